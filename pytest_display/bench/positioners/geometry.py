"""From where the meter should look, and from which direction, to the machine position of each axis."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TypeAlias

from pytest_display.bench.devices import Placement
from pytest_display.model.display_file import Display
from pytest_display.model.errors import InputError
from pytest_display.model.picture import CENTRE
from pytest_display.model.stage_options import StageOptions

Machine: TypeAlias = dict[str, float]
"""Machine positions, by the keys of ``bench.stage``."""

_NO_MOVE = 1e-3


def target_of(placement: Placement, stage: StageOptions, display: Display) -> Machine | None:
    """None where the stage lacks an axis for it. The target may still lie outside the travel."""
    if any(placement.turn):
        return None
    axes = stage.axes
    targets = [
        {name: round(axis.centre + axis.scale * way.get(name, 0), 3) for name, axis in axes.items()}
        for way in _ways(placement, stage, display)
        if all(name in axes or abs(amount) < _NO_MOVE for name, amount in way.items())
    ]
    return min(targets, key=lambda target: len(beyond_travel(target, stage)), default=None)


def beyond_travel(target: Machine, stage: StageOptions) -> list[str]:
    return [name for name, position in target.items() if not stage.axes[name].allows(position)]


def in_words(machine: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {position}".removesuffix(".0") for name, position in machine.items())


def _ways(placement: Placement, stage: StageOptions, display: Display) -> list[Machine]:
    """Millimetres and degrees from the centre. An arm on a turntable has several ways to one direction."""
    theta, phi = math.radians(placement.theta), math.radians(placement.phi)
    right, up, out = math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi), math.cos(theta)
    x, y = (
        _from_centre(placement, display) if stage.x or stage.y else (float(placement.position != CENTRE), 0.0)
    )
    way = {"x": x + stage.pivot_mm * right / out, "y": y + stage.pivot_mm * up / out, "roll": placement.roll}
    if not placement.theta:
        return [way]
    if not stage.theta:
        return [way | {"pan": math.degrees(math.atan2(right, out)), "tilt": math.degrees(math.asin(up))}]
    return [
        way | {"theta": placement.theta * (-1) ** abs(halves), "phi": placement.phi + 180 * halves}
        for halves in (0, -2, -1, 1, -3)
    ]


def _from_centre(placement: Placement, display: Display) -> tuple[float, float]:
    if placement.position == CENTRE:
        return 0.0, 0.0
    if not (display.width_mm and display.height_mm):
        remedy = "Give display.width_mm and display.height_mm."
        raise InputError("the stage needs the size of the picture", remedy=remedy, key="bench.stage")
    x, y = placement.position
    return (x - 0.5) * display.width_mm, (0.5 - y) * display.height_mm
