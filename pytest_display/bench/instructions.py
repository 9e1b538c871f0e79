"""What the operator is told: words for a change of state or placement, and a sketch."""

from __future__ import annotations

import math
from collections.abc import Mapping

from pytest_display.bench.devices import Placement
from pytest_display.bench.operator import State
from pytest_display.model.display_file import Display
from pytest_display.model.picture import CENTRE

_USUAL = {
    "setting": "Switch the display on, in the settings that are being judged.",
    "light": "Switch the lamp off, and keep the room dark.",
    "target": "Take the white standard away, so that the meter reads the screen.",
    "off": "Switch the display off.",
    "white-standard": "Put the white standard in the place of the screen, under the meter.",
}
_SIDES = ("right", "upper right", "top", "upper left", "left", "lower left", "bottom", "lower right")


def state_steps(before: State, after: State, instructions: Mapping[str, str]) -> list[str]:
    steps = []
    for kind in ("setting", "light", "target"):
        if (word := getattr(after, kind)) != getattr(before, kind):
            known = instructions.get(word) or _USUAL.get(word or kind)
            if not known and word.startswith("white-"):
                known = f"Set the display's white to {word[6:]} cd/m², or as near as it goes."
            steps.append(known or f"Change the {kind} to: {word}.")
    return steps


def placement_steps(before: Placement | None, after: Placement, display: Display) -> list[str]:
    steps = []
    if before is None or (before.position, before.turn) != (after.position, after.turn):
        steps.append(_position_words(after, display))
    if after.theta:
        side = _SIDES[round(after.phi / 45) % 8]
        steps.append(
            f"Swing the meter {after.theta:.3g}° from the normal, to the {side} as you face the screen"
            f" (azimuth {after.phi:.4g}°). Keep it aimed at the same spot."
        )
    elif before is None or before.theta:
        steps.append("Keep the meter square to the screen.")
    if after.roll != (before.roll if before else 0):
        steps.append(f"Turn the meter about its own axis, to {after.roll:g}° from its usual position.")
    return steps


def _position_words(placement: Placement, display: Display) -> str:
    x, y = placement.position
    if placement.position == CENTRE:
        return "Aim the meter at the centre of the screen."
    if display.width_mm and display.height_mm:
        where = f"{x * display.width_mm:.0f} mm from the left and {y * display.height_mm:.0f} mm from the top"
    else:
        where = f"{x:.0%} from the left and {y:.0%} from the top"
    if not any(placement.turn):
        return f"Aim the meter at the point {where}."
    right, up = placement.turn
    angle, way = (right, ("left", "right")[right > 0]) if right else (up, ("bottom", "top")[up > 0])
    return (
        f"Turn the display {abs(angle):.1f}° about its centre of curvature, so that its {way} side faces"
        f" the meter, and read the point {where}."
    )


def sketch(placement: Placement, width: int = 25, height: int = 5) -> list[str]:
    """The screen from the front: X is the spot, and M the meter where it is off the normal."""
    cells = [[" "] * width for _ in range(height)]
    x, y = placement.position

    def mark(across: float, down: float, sign: str) -> None:
        cells[min(max(int(down * height), 0), height - 1)][min(max(int(across * width), 0), width - 1)] = sign

    if placement.theta:
        phi = math.radians(placement.phi)
        for reach, sign in ((0.12, "."), (0.24, "."), (0.36, "."), (0.48, "M")):
            mark(x + reach * math.cos(phi), y - reach * math.sin(phi), sign)
    mark(x, y, "X")
    edge = f"+{'-' * width}+"
    return [edge, *(f"|{''.join(row)}|" for row in cells), edge]
