"""Our readings of what IEC 62715-5-1 leaves open, the operator's instructions, and simulated displays."""

from __future__ import annotations

from pytest_display import Standard

from .claim import FlexibleClaim

OPEN_POINTS = {
    "points": "The points are centres of a 5 × 5 grid, with P9 above P0; no value depends on their names."
    " A recorded reading within 7 % of the screen's width and height of a point stands for it. Where nine"
    " points were read, nine are used.",
    "zero-black": "A black that reads zero, or below the meter's floor, is replaced by that floor, and the"
    " contrast is a lower bound. Without meter.floor, it is taken as 0.01 cd/m², or for relative readings as"
    " 0.01 % of white.",
}

STANDARD = Standard(
    id="iec62715-5-1",
    title="IEC 62715-5-1",
    edition="2017",
    subject="Optical performance of flexible displays",
    claim=FlexibleClaim,
    open_points=OPEN_POINTS,
)
