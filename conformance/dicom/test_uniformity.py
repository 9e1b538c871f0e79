"""Uniformity, as AAPM's TG18 and TG270 give it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pytest_display import REPORT, Array, Conditions, Display, Evidence, Judge, Readings

from . import figures, scopes
from .ambient import Ambient, ambient_for, with_room_light
from .claim import DicomClaim


def judge_each_level(
    formula: Callable[[Array], Array], places: Evidence, ambient: Ambient, display: Display, judge: Judge
) -> None:
    """``formula`` takes a level's L′ along the last axis, with the centre first."""
    found = {}
    for code in np.unique(places["centre"].rgb[:, 0]):
        level = places.only(places["centre"].rgb[:, 0] == code)
        seen = ambient.seen(np.concatenate([level["centre"].luminance[..., :1], level.luminance], axis=-1))
        found[name := f"grey {code}"] = formula(seen)
        judge.detail(name, found[name], "%")
        judge.draw(figures.screen_map, name, level, seen, display)
    judge(np.stack([*found.values()], axis=-1), at=[*found])


@with_room_light(
    "dicom.uniformity-mld",
    level=REPORT,
    unit="%",
    worst="highest",
    evidence={"places": scopes.four_corners},
    open_points=["ambient", "uniformity", "sources"],
)
def test_uniformity_mld(
    places: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """The maximum luminance deviation, 200·(highest − lowest) / (highest + lowest), over the centre and the
    four corners. The value is the worse of levels 26 and 204."""

    def deviation(seen: Array) -> Array:
        return np.asarray(200 * np.ptp(seen, axis=-1) / (seen.max(axis=-1) + seen.min(axis=-1)))

    ambient = ambient_for(places, readings, display, claim, conditions, judge)
    judge_each_level(deviation, places, ambient, display, judge)


@with_room_light(
    "dicom.uniformity-ludm",
    level=REPORT,
    unit="%",
    evidence={"places": scopes.eight_ninths},
    open_points=["ambient", "uniformity", "sources"],
)
def test_uniformity_ludm(
    places: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """The largest deviation from the median of a 3 × 3 grid, in percent of that median. The value is the
    worst of levels 30, 120 and 210."""

    def deviation(seen: Array) -> Array:
        return np.asarray(100 * np.abs(seen / np.median(seen, axis=-1, keepdims=True) - 1).max(axis=-1))

    ambient = ambient_for(places, readings, display, claim, conditions, judge)
    judge_each_level(deviation, places, ambient, display, judge)
