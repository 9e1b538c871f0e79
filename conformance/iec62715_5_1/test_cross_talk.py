"""Clause 6.6: cross-talk."""

from __future__ import annotations

import numpy as np
import pytest

from pytest_display import MEASURE, Display, Evidence, Judge, NotMeasured, Readings, requirement

from . import figures, scopes
from .claim import FlexibleClaim
from .dark import DarkRoom


@requirement(
    "iec62715-5-1.cross-talk",
    called="cross-talk",
    clause="6.6",
    level=MEASURE,
    unit="%",
    worst="highest",
    evidence={"greys": scopes.boxes},
    sdr_only=True,
    open_points=["cross-talk"],
)
@pytest.mark.parametrize("colour", ["white", "black"])
def test_cross_talk(
    greys: Evidence, colour: str, readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge
) -> None:
    """How far a box in line with the centre of a grey field (5 to 8) moves its luminance from the bias,
    which is the mean with a box on a diagonal (1 to 4): 100 · max |L − bias| / bias."""
    if (greys.covering[:4] < 0).any():
        raise NotMeasured(f"needs the grey beside each of the {colour} boxes 1 to 4, for the bias")
    luminance = DarkRoom(readings, display, claim, judge).luminance(greys)
    bias = luminance[..., :4].mean(axis=-1)
    changes = 100 * np.abs(luminance[..., 4:] / bias[..., None] - 1)
    judge(changes, at=[f"{colour} box {n}" for n in 5 + np.flatnonzero(greys.covering[4:] >= 0)])

    judge.detail("bias", bias, "cd/m²")
    judge.detail("grey code", greys.rgb[0, 0])
    judge.detail("steps to the boxes", claim.cross_talk.steps)
    judge.draw(figures.cross_talk, colour, luminance, greys.covering, bias)
