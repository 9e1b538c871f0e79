"""Uniformity, as AAPM's TG18 and TG270 give it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import REPORT, Array, Conditions, Display, Evidence, Judge, Readings

from . import figures, scopes
from .ambient import Ambient, ambient_for, with_room_light
from .claim import DicomClaim


def each_level(
    places: Evidence, ambient: Ambient, display: Display, judge: Judge
) -> Iterator[tuple[str, Evidence, Array]]:
    """Its name, its places, and L′ along the last axis, with the centre before them."""
    for code in np.unique(places["centre"].rgb[:, 0]):
        level = places.only(places["centre"].rgb[:, 0] == code)
        seen = ambient.seen(np.concatenate([level["centre"].luminance[..., :1], level.luminance], axis=-1))
        judge.draw(figures.screen_map, name := f"grey {code}", level, seen, display)
        yield name, level, seen


@with_room_light(
    "dicom.uniformity-mld",
    called="uniformity between extremes (MLD)",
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
    ambient, found = ambient_for(places, readings, display, claim, conditions, judge), {}
    for name, _, seen in each_level(places, ambient, display, judge):
        found[name] = 200 * np.ptp(seen, axis=-1) / (seen.max(axis=-1) + seen.min(axis=-1))
        judge.detail(name, found[name], "%")
    judge(np.stack([*found.values()], axis=-1), at=[*found])


@with_room_light(
    "dicom.uniformity-ludm",
    called="uniformity about the median (LUDM)",
    level=REPORT,
    unit="%",
    worst="highest",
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
    ambient, found, whole = ambient_for(places, readings, display, claim, conditions, judge), {}, []
    for name, level, seen in each_level(places, ambient, display, judge):
        cells = 1 + scopes.serving(scopes.AROUND, level.position)
        whole += [name] * bool(cells.all())
        # Further readings around a dark spot must not draw the median towards it.
        median = np.median(seen[..., [0, *cells]] if cells.all() else seen, axis=-1, keepdims=True)
        found[name] = 100 * np.abs(seen / median - 1).max(axis=-1)
        judge.detail(name, found[name], "%")
    if not whole:
        judge.indicative("no level has the nine cells that fix its median")
    judge(np.stack([found[name] for name in whole or found], axis=-1), at=whole or [*found])
