"""From the needs of all selected tests to one list of steps, with the fewest changes between them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import TypeAlias

from pytest_display.bench.devices import Placement
from pytest_display.bench.operator import State
from pytest_display.model.needs import (
    CodeSearch,
    Hold,
    Log,
    Need,
    Procedure,
    ProcedureStep,
    Question,
    Search,
    Stimulus,
    Timed,
    WarmUp,
)

SECONDS_PER_CHANGE = 15.0
SECONDS_PER_QUESTION = 20.0
# What a search for a code usually takes, at its first place and at each other.
_TRIALS = (10, 3)


def tidy(stimulus: Stimulus) -> Stimulus:
    """In the one spelling that makes equal readings equal."""
    red, green, blue = (math.floor(code + 0.5) for code in stimulus.rgb)
    theta, (x, y) = round(abs(float(stimulus.theta)), 3), stimulus.position
    return stimulus.but(
        rgb=(red, green, blue),
        position=(round(float(x), 4), round(float(y), 4)),
        theta=theta,
        phi=round(float(stimulus.phi) + 180 * (stimulus.theta < 0), 3) % 360 if theta else 0.0,
        area=round(float(stimulus.area), 3),
    )


@dataclass(frozen=True)
class Pose:
    """All that a person or a stage has to arrange for a reading."""

    state: State = field(default_factory=State)
    placement: Placement = field(default_factory=Placement)

    @classmethod
    def of(cls, read: Stimulus) -> Pose:
        placement = Placement(read.position, read.theta, read.phi, read.roll, read.turn)
        return cls(State(read.setting, read.light, read.target), placement)


@dataclass(frozen=True)
class Take:
    stimulus: Stimulus
    share: float | None = None
    """The stimulus takes the grey that gives this share of white."""
    searches: bool = False
    """That grey is searched for here."""


@dataclass
class Stop:
    pose: Pose
    takes: list[Take]


@dataclass
class LogRun:
    """All that is logged after one power-on."""

    pose: Pose
    samples: dict[float, list[Stimulus]]
    """By time since power-on, rising."""
    off_s: float

    @property
    def size(self) -> int:
        return sum(map(len, self.samples.values()))


Step: TypeAlias = LogRun | WarmUp | Stop | Question | Procedure


@dataclass
class Plan:
    steps: list[Step]
    left_out: list[Step] = field(default_factory=list)
    """What needs a person, when nobody is present."""

    @property
    def readings(self) -> int:
        return sum(len(list(stimuli_of(step))) for step in self.steps)

    @property
    def placements(self) -> int:
        """How often the meter is placed or turned, the first time included."""
        places = [pose.placement for step in self.steps for pose in poses_of(step)]
        return bool(places) + sum(one != other for one, other in pairwise(places))

    def seconds(self, per_reading: float, attended: bool = True) -> float:
        """Without the wait for warm-up, which depends on how long the display has been on."""
        return sum(seconds_of(step, per_reading, attended) for step in self.steps)


def stimuli_of(step: Step) -> Iterator[Stimulus]:
    if isinstance(step, Stop):
        yield from (take.stimulus for take in step.takes)
    elif isinstance(step, LogRun):
        yield from (stimulus for stimuli in step.samples.values() for stimulus in stimuli)
    elif isinstance(step, Procedure):
        yield from stimuli_in(step.steps)


def parts_of(steps: Iterable[ProcedureStep]) -> Iterator[Stimulus | Hold | Timed]:
    """With each search taken to end where it starts."""
    for step in steps:
        if isinstance(step, CodeSearch):
            for at, read in enumerate(step.reads(step.start)):
                yield from [read] * _TRIALS[at > 0]
            yield from parts_of(step.then(step.start))
        else:
            yield step


def stimuli_in(steps: Iterable[ProcedureStep]) -> Iterator[Stimulus]:
    for part in parts_of(steps):
        if isinstance(part, Timed):
            yield from [tidy(part.stimulus)] * len(part.times_s)
        elif isinstance(part, Stimulus):
            yield tidy(part)


def poses_of(step: Step) -> list[Pose]:
    return [step.pose] if isinstance(step, Stop | LogRun) else [Pose.of(each) for each in stimuli_of(step)]


def seconds_of(step: Step, per_reading: float, attended: bool) -> float:
    if isinstance(step, LogRun):
        return max(step.samples)
    if isinstance(step, Question):
        return SECONDS_PER_QUESTION
    changes = len(list(groupby(poses_of(step)))) * SECONDS_PER_CHANGE * attended
    if isinstance(step, Procedure):
        return changes + sum(_seconds_of_part(part, per_reading) for part in parts_of(step.steps))
    return changes + per_reading * len(list(stimuli_of(step)))


def _seconds_of_part(part: Stimulus | Hold | Timed, per_reading: float) -> float:
    if not isinstance(part, Timed):
        return part.seconds if isinstance(part, Hold) else per_reading
    end = 0.0
    for due in sorted(part.times_s):
        end = max(end, due) + per_reading
    return max(end, part.lasts_s)


def make_plan(needs: Iterable[Need], possible: Callable[[Step], bool] = lambda step: True) -> Plan:
    """Logs come first, as they start from cold; what disturbs the display's state comes last."""
    every = list(needs)
    questions = list({need.key: need for need in every if isinstance(need, Question)}.values())
    warm_ups = [need for need in every if isinstance(need, WarmUp)]
    stops = _stops(every)
    steps: list[Step] = [question for question in questions if question.when == "start"]
    steps += _log_runs([need for need in every if isinstance(need, Log)])
    procedures = {need.name: need for need in every if isinstance(need, Procedure)}.values()
    harmless = [each for each in procedures if each.is_timed and not each.warning]
    if warm_ups and (stops or procedures):
        picture = next((each.picture for each in warm_ups if each.picture), None)
        steps.append(WarmUp(max(each.seconds for each in warm_ups), picture))
    late = [question for question in questions if question.when == "end"]
    here = Pose()
    for stage in range(_OFF + 1):
        for stop in _tour([stop for at, stop in stops if at == stage], here):
            steps.append(stop)
            here = stop.pose
        if stage == _MAIN:
            steps += harmless
        if stage == _END:
            steps += [question for question in late if not question.setting]
        if stage == _OTHER_SETTINGS:
            steps += sorted((q for q in late if q.setting not in ("", "off")), key=lambda q: q.setting)
            steps += [each for each in procedures if each not in harmless]
    steps += [question for question in late if question.setting == "off"]
    return Plan([step for step in steps if possible(step)], [step for step in steps if not possible(step)])


_START, _SEARCH, _MAIN, _END, _OTHER_SETTINGS, _OFF = range(6)


def _stage(take: Take) -> int:
    read = take.stimulus
    if read.setting:
        return _OFF if read.setting == "off" else _OTHER_SETTINGS
    return {"start": _START, "end": _END}.get(read.phase, _SEARCH if take.searches else _MAIN)


def _stops(needs: list[Need]) -> list[tuple[int, Stop]]:
    takes = [Take(tidy(need)) for need in needs if isinstance(need, Stimulus)]
    for search in (need for need in needs if isinstance(need, Search)):
        takes += [Take(tidy(each), search.share, not at) for at, each in enumerate(search.stimuli)]
    # A standard that knows of a bend says how to turn the display, and that holds for every reading there.
    turns = {take.stimulus.position: take.stimulus.turn for take in takes if any(take.stimulus.turn)}
    takes = [
        replace(t, stimulus=t.stimulus.but(turn=turns.get(t.stimulus.position, (0.0, 0.0)))) for t in takes
    ]
    stops: dict[tuple[int, Pose], list[Take]] = defaultdict(list)
    for take in sorted(dict.fromkeys(takes), key=_stage):
        stage, pose = _stage(take), Pose.of(take.stimulus)
        # While the meter is there anyway, it takes all that the main part wants from that pose.
        earlier = [at for at in (_START, _SEARCH) if (at, pose) in stops]
        stops[earlier[0] if earlier and stage <= _MAIN else stage, pose].append(take)
    return [
        (stage, Stop(pose, sorted(takes, key=lambda take: (take.share is not None, not take.searches))))
        for (stage, pose), takes in stops.items()
    ]


def _tour(stops: list[Stop], here: Pose) -> Iterator[Stop]:
    """Each time, the stop that is least work to reach."""
    while stops:
        stop = min(stops, key=lambda each: _work(here, each.pose))
        stops.remove(stop)
        here = stop.pose
        yield stop


def _work(one: Pose, other: Pose) -> tuple[float, ...]:
    start, end = one.placement, other.placement
    changes = [
        getattr(one.state, kind) != getattr(other.state, kind) for kind in ("setting", "light", "target")
    ]
    if end.theta:
        # A goniometer is swung outwards along one azimuth, and then set to the next.
        return (*changes, start != end, 1, (end.phi - start.phi) % 360, end.theta)
    # Row by row from the top, each row the other way round, as one would read a grid by hand.
    (x, y), row_changes = end.position, end.position[1] != start.position[1] or start == Placement()
    return (
        *changes,
        start != end,
        0,
        row_changes,
        y,
        abs(x - start.position[0]) if start != Placement() else x,
    )


def _log_runs(logs: list[Log]) -> list[LogRun]:
    runs: dict[Pose, LogRun] = {}
    for log in logs:
        stimulus = tidy(log.stimulus)
        run = runs.setdefault(Pose.of(stimulus), LogRun(Pose.of(stimulus), {}, 0.0))
        run.off_s = max(run.off_s, log.off_s)
        for time_s in log.times_s:
            if stimulus not in (due := run.samples.setdefault(float(time_s), [])):
                due.append(stimulus)
    for run in runs.values():
        run.samples = dict(sorted(run.samples.items()))
    return list(runs.values())
