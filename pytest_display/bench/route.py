"""A plan on a stage: within its travel, by a short route, and with a person for what it cannot do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import groupby, product

import numpy as np

from pytest_display.bench.connect import Devices
from pytest_display.bench.devices import Placement, Positioner
from pytest_display.bench.journal import Journal
from pytest_display.bench.plan import Plan, Step, Stop, poses_of
from pytest_display.bench.positioners.grbl import GrblStage
from pytest_display.model.errors import BenchFault
from pytest_display.model.needs import ENDS
from pytest_display.model.signal import Array

_PARTS = (("position", "turn"), ("theta", "phi"), ("roll",))


def share_of(stage: Positioner, placement: Placement) -> Placement | None:
    """As much of a placement as the stage can do, with the rest as at the centre."""
    choices = product(*([placement, Placement()] for _ in _PARTS))
    return next(filter(stage.reaches, map(_mixed, choices)), None)


def move_stage(stage: Positioner, before: Placement | None, after: Placement) -> Placement | None:
    """Has the stage do its share. Returns where the meter then is: what was set by hand has stayed."""
    # Another package's stage may hold no meter while a person does.
    share = share_of(stage, after) if isinstance(stage, GrblStage) or stage.reaches(after) else None
    if share is None:
        return before
    stage.move(share)
    if not (before and isinstance(stage, GrblStage)):
        return share
    staged = share_of(stage, before)
    by_hand = [any(getattr(before, name) != getattr(staged, name) for name in part) for part in _PARTS]
    return _mixed([before if held else share for held in by_hand])


def _mixed(sources: Sequence[Placement]) -> Placement:
    return Placement(
        **{name: getattr(each, name) for part, each in zip(_PARTS, sources, strict=True) for name in part}
    )


def routed(plan: Plan, stage: Positioner | None) -> Plan:
    """Refuses a plan that would leave the travel, and orders the stops whose order is free."""
    if not isinstance(stage, GrblStage):
        return plan
    places = dict.fromkeys(pose.placement for step in plan.steps for pose in poses_of(step))
    targets = {
        place: stage.target(share_of(stage, place) or Placement()) or {} for place in [Placement(), *places]
    }
    stage.refuse_beyond_travel(targets.values())

    def free_among(step: Step) -> object:
        if not (isinstance(step, Stop) and stage.reaches(step.pose.placement)):
            return None
        fixed = any(take.searches or take.stimulus.phase in ENDS for take in step.takes)
        return None if fixed else step.pose.state

    steps: list[Step] = []
    for state, group in groupby(plan.steps, free_among):
        stops = list(group)
        if state:
            here = next(
                (poses[-1].placement for each in reversed(steps) if (poses := poses_of(each))), Placement()
            )
            points = [targets[place] for place in (here, *(poses_of(each)[0].placement for each in stops))]
            stops = [
                stops[at - 1] for at in short_path(np.array([list(each.values()) for each in points]))[1:]
            ]
        steps += stops
    return replace(plan, steps=steps)


def short_path(points: Array) -> list[int]:
    """An order that starts at the first point: the better of two first guesses, each untangled."""
    apart = np.linalg.norm(points[:, None] - points[None], axis=-1)
    nearest, left = [0], list(range(1, len(points)))
    while left:
        nearest.append(left.pop(int(apart[nearest[-1], left].argmin())))
    paths = [_untangled(np.array(guess), apart) for guess in (range(len(points)), nearest)]
    return [int(at) for at in min(paths, key=lambda path: apart[path[:-1], path[1:]].sum())]


def _untangled(path: Array, apart: Array) -> Array:
    """Reverses stretches for as long as that shortens the path (2-opt)."""
    shortened = True
    while shortened:
        shortened = False
        for first in range(1, len(path) - 1):
            before, lasts, afters = path[first - 1], path[first:], path[first + 1 :]
            gains = apart[before, path[first]] - apart[before, lasts]
            gains[:-1] += apart[lasts[:-1], afters] - apart[path[first], afters]
            if gains[best := int(gains.argmax())] > 1e-6:
                path[first : first + best + 1] = path[first : first + best + 1][::-1].copy()
                shortened = True
    return path


def refuse_lost_stage(stage: Positioner | None, plan: Plan, journal: Journal) -> None:
    """Before anyone calibrates a meter for a run that cannot move."""
    if isinstance(stage, GrblStage) and plan.placements:
        stage.open()
        stage.refuse_if_lost(journal.last_stage)


@contextmanager
def on_stage(devices: Devices, plan: Plan, journal: Journal) -> Iterator[None]:
    """Around the following of a plan: the stage's position is made sure of first, and it is parked last."""
    stage, operator = devices.positioner, devices.operator
    places = [pose.placement for step in plan.steps for pose in poses_of(step)]
    if not (isinstance(stage, GrblStage) and places):
        yield
        return
    if journal.last_stage and operator.present and not all(map(stage.reaches, places)):
        operator.confirm("See that the meter sits on the stage as it did at the start, square to the screen.")
    stage.begin(journal.last_stage, lambda entry: journal.append({"kind": "stage", **entry}))
    yield
    devices.placement = None
    try:
        stage.park()
    except BenchFault as fault:
        operator.tell(f"Warning: all is measured, but {fault.cause}.")
