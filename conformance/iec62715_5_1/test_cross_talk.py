"""Clause 6.6: cross-talk."""

from __future__ import annotations

import numpy as np
import pytest

from pytest_display import MEASURE, Display, InputError, Judge, Readings, Stimulus, Table, requirement

from .claim import FlexibleClaim
from .cross_talk import GREY, pictures
from .dark import DarkRoom, emissive

_ABOUT = 0.01


def beside_each_box(display: Display, claim: FlexibleClaim, colour: str) -> list[Stimulus]:
    emissive(claim)
    signal = display.signal
    code = claim.cross_talk.code or signal.code(GREY)
    if not signal.black < code < signal.white:
        raise InputError(f"cross_talk.code {code} is no grey of {signal}", remedy="Give one between the two.")
    grey = (code, code, code)
    shown = pictures(signal, colour, grey, claim.cross_talk.steps)
    return [Stimulus(grey, pattern=picture.name, picture=picture) for picture in shown]


@requirement(
    "iec62715-5-1.cross-talk",
    clause="6.6",
    level=MEASURE,
    unit="%",
    needs=beside_each_box,
    open_points=["cross-talk"],
)
@pytest.mark.parametrize("colour", ["white", "black"])
def test_cross_talk(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> None:
    """How far a box in line with the centre of a grey field (5 to 8) moves its luminance from the bias,
    which is the mean with a box on a diagonal (1 to 4): 100 · max |L − bias| / bias."""
    planned, named = beside_each_box(display, claim, colour), readings.allowing(unrecorded=False)
    wanted = planned[0].rgb[0]
    recorded = [] if named.has(planned) else [each.rgb[0] for each in named.find(planned[0], "rgb")]
    code = min(recorded, key=lambda code: abs(code - wanted), default=wanted)
    if abs(code - wanted) > _ABOUT * (display.signal.white - display.signal.black):
        judge.indicative(f"the grey is code {code}, and cross_talk.code is {wanted}")
    luminance = DarkRoom(named, display, judge).luminance([each.but(rgb=(code,) * 3) for each in planned])
    bias = luminance[:4].mean()
    changes = 100 * np.abs(luminance - bias) / bias
    judge(changes[4:], at=[f"{colour} box {n}" for n in range(5, 9)])

    judge.detail("bias", bias, "cd/m²")
    judge.detail("grey code", code)
    judge.detail("steps to the boxes", claim.cross_talk.steps)
    columns = ["Box", *map(str, range(1, 9)), "Bias"]
    judge.show(Table("Luminance at P0, cd/m²", columns, [[colour, *luminance, bias]], [None, *[3] * 9]))
