"""Clause 4.2: uniformity."""

from __future__ import annotations

import numpy as np
import pytest

from pytest_display import SHOULD, Display, Evidence, Judge, Readings, at_most, below, per, requirement
from pytest_display.metrics.colorimetry import delta_e00

from . import figures, scopes
from .levels import LEVELS


@requirement(
    "iso12646.tone-uniformity",
    clause="4.2.2",
    level=per("level", {"white": SHOULD, "grey": SHOULD}),
    required=per("level", {"white": True, "grey": True}),
    unit="ΔE00",
    limit=per("level", dict.fromkeys(["white", "grey"], at_most(4))),
    worst="highest",
    evidence={"cells": scopes.grid},
    any_area=True,
    open_points=["levels"],
)
@pytest.mark.parametrize("level", LEVELS)
def test_tone_uniformity(
    cells: Evidence, level: str, readings: Readings, display: Display, judge: Judge
) -> None:
    """Each cell of the 5 × 5 grid looks like the centre at the same level. The centre's white is the
    reference white at every level. The grid shall be checked, though its limit is informative."""
    cells = scopes.coloured(cells, judge)
    differences = delta_e00(cells.xyz, cells["centre"].xyz, white=cells["centre's white"].xyz)
    judge(differences, at=cells)

    judge.draw(figures.screen_map, f"ΔE00 at {level}", cells, differences, "ΔE00", display, judge.limit)
    if level == "white":
        judge.draw(figures.every_grey, cells, readings, display)
    else:
        judge.detail(f"{level} code", cells.rgb[0, 0])


@requirement(
    "iso12646.tonality",
    clause="4.2.3",
    level=SHOULD,
    limit=below(0.10),
    worst="highest",
    evidence={"greys": scopes.grey_and_white_grid},
    any_area=True,
    open_points=["levels"],
)
def test_tonality(greys: Evidence, display: Display, judge: Judge) -> None:
    """In each cell, the ratio R of grey to white stays near the centre's: T = |R / R(centre) − 1|."""
    ratio = greys.luminance / greys["white"].luminance
    tonality = np.abs(ratio / (greys["centre"].luminance / greys["centre's white"].luminance) - 1)
    judge(tonality, at=greys)

    judge.detail("grey code", greys.rgb[0, 0])
    judge.draw(figures.screen_map, "Tonality T", greys, tonality, "T", display, judge.limit)
