"""A prompt laid out for one screen, as data that the window and the page both draw. Lengths are pixels."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from pytest_display.bench.devices import Placement
from pytest_display.bench.prompt import STOP, Cover, Prompt

Card = dict[str, Any]
Point = tuple[float, float]
Area = tuple[float, float, float, float]

# Near a mid grey, so that the panel neither cools nor burns in while the meter is moved.
GROUND, INK, FAINT, ACCENT = "#505050", "#f4f4f4", "#c4c4c4", "#ffc83c"
_RINGS = (1.5, 5, 9, 13)
_ARROW = 17


def card_of(prompt: Prompt, number: int, width: int, height: int) -> Card:
    """Each panel holds paragraphs as (text, size, colour). The first also takes the keys and the entry."""
    unit = min(width, height) / 100
    size = unit * (3.6 if width > height else 4.6)
    lines = [(line, size, INK) for line in prompt.lines]
    notes = [(note, 0.7 * size, ACCENT if note.startswith("Warning") else INK) for note in prompt.notes]
    status = [(prompt.status, 0.6 * size, FAINT)] if prompt.status else []
    lines_and_rings: dict[str, list[Any]] = {"lines": [], "rings": []}
    if prompt.cover is Cover.EDGE:
        words = [(text, 0.6 * size, colour) for text, _, colour in (*notes, *status)]
        # It wanders, so that hours of it leave no mark on an OLED.
        across, tall = (0.5 if width > height else 0.9) * width, 1.2 * size * (1 + len(words))
        panels = [(((width - across) * (number % 7) / 6, height - tall, across, tall), words)]
    elif prompt.cover is Cover.ALL:
        main, spare = _clear_of(prompt.placement or Placement(), width, height, unit)
        if prompt.placement:
            lines_and_rings = _target(prompt.placement, width, height, unit)
        if prompt.placement and prompt.placement.theta and width > height:
            left, top, across, tall = main
            main = (left, top, across - tall, tall)
            lines_and_rings["lines"] += _tilt(prompt.placement.theta, (left + across - tall, top), tall, unit)
        panels = [(main, lines), (spare, notes + status)]
    else:
        panels = [(_band(0.66, 0.32, width, height), status + notes + lines)]
    choices = {**prompt.choices, STOP: prompt.choices.get(STOP, "stop for now")}
    return {
        "number": number,
        "ground": GROUND if prompt.cover is Cover.ALL else None,
        "paper": GROUND,
        "panels": panels[:1] + [panel for panel in panels[1:] if panel[1]],
        **lines_and_rings,
        "size": size,
        "choices": list(choices.items()),
        "entry": prompt.entry,
        "asks": bool(prompt.choices or prompt.entry),
        "can_hide": prompt.cover in (Cover.PART, Cover.ON_DEMAND),
        "hidden": prompt.cover is Cover.ON_DEMAND,
    }


def _band(top: float, tall: float, width: int, height: int) -> Area:
    margin = 0.12 if width > height else 0.03
    return (margin * width, top * height, (1 - 2 * margin) * width, tall * height)


def _clear_of(placement: Placement, width: int, height: int, unit: float) -> tuple[Area, Area]:
    """Two areas that neither the meter nor a hand covers: for the instruction, and for the rest."""
    y, reach = placement.position[1], (_ARROW + 1) * unit / height
    above, below = (0.02, y - reach - 0.02), (y + reach, 0.98 - y - reach)
    (top, tall), spare = (above, below) if y >= 0.5 else (below, above)
    if spare[1] < 0.2:
        spare, top, tall = (top, 0.36 * tall), top + 0.38 * tall, 0.62 * tall
    return _band(top, tall, width, height), _band(*spare, width, height)


def _towards(start: Point, length: float, degrees: float) -> Point:
    angle = math.radians(degrees)
    return start[0] + length * math.cos(angle), start[1] - length * math.sin(angle)


def _target(placement: Placement, width: int, height: int, unit: float) -> dict[str, list[Any]]:
    """The meter hides the centre, so the lines cross the whole screen and the rings go beyond its body."""
    x, y = centre = (placement.position[0] * width, placement.position[1] * height)
    lines = [((0.0, y), (width, y), unit / 6, FAINT), ((x, 0.0), (x, height), unit / 6, FAINT)]
    if placement.theta:
        # An arrow to the side on which the meter stands.
        tip = _towards(centre, _ARROW * unit, placement.phi)
        ends = [centre, *(_towards(tip, 2.5 * unit, placement.phi + barb) for barb in (-150, 150))]
        lines += [(end, tip, 0.7 * unit, ACCENT) for end in ends]
    return {"lines": lines, "rings": [(centre, radius * unit, unit / 3, INK) for radius in _RINGS]}


def _tilt(theta: float, corner: Point, side: float, unit: float) -> list[Any]:
    """The screen from its edge, its normal, and the meter's line of sight."""
    foot, reach = (corner[0] + 0.3 * side, corner[1] + 0.8 * side), 0.62 * side
    arc = [_towards(foot, reach / 2, 90 - abs(theta) * step / 12) for step in range(13)]
    return [
        (_towards(foot, 0.25 * side, 180), _towards(foot, 0.65 * side, 0), 0.7 * unit, INK),
        (foot, _towards(foot, reach, 90), unit / 4, FAINT),
        *((start, end, unit / 4, FAINT) for start, end in pairwise(arc)),
        (foot, _towards(foot, reach, 90 - abs(theta)), 0.7 * unit, ACCENT),
    ]
