"""PS3.14, 7.1 and annexes C and E: the grey series against the target curve."""

from __future__ import annotations

import numpy as np

from pytest_display import (
    MEASURE,
    REPORT,
    Array,
    Conditions,
    Display,
    Evidence,
    Judge,
    NotMeasured,
    Readings,
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.colorimetry import uv

from . import figures, scopes
from .ambient import Ambient, ambient_for, with_room_light
from .claim import DicomClaim
from .curve import BRIGHTEST, DARKEST, Response, furthest, index_at

D65_UV = (0.19783, 0.46833)
DARKEST_COLOURED, FEWEST_FOR_LUM = 5, 64


def nearest_to(greys: Evidence, count: int = 18) -> Evidence:
    """To so many equal steps. No level is interpolated."""
    return greys.only(np.unique(np.abs(greys.levels[:, :1] - np.linspace(0, 1, count)).argmin(axis=0)))


def response(greys: Evidence, ambient: Ambient) -> Response:
    if greys.levels[0, 0] > 0.01 or greys.levels[-1, 0] < 0.99:
        raise NotMeasured("needs black and white, which fix the target curve")
    found = Response(greys.rgb[:, 0], ambient.seen(greys.luminance))
    black, white = found.luminance.reshape(-1, len(greys))[0, [0, -1]]
    if black < DARKEST or white > BRIGHTEST:
        raise NotMeasured(
            f"DICOM's curve runs from {DARKEST:g} to {BRIGHTEST:g} cd/m² only, and with the room's light the"
            f" display runs from {black:.4g} to {white:.4g}"
        )
    if white <= black:
        raise Untrustworthy("white is no brighter than black", remedy="Check the order of the readings.")
    return found


@with_room_light(
    "dicom.contrast-response",
    clause="7.1, C.2",
    level=MEASURE,
    unit="%",
    evidence={"greys": scopes.calibrated_series},
    open_points=["ambient", "levels", "contrast", "range"],
)
def test_contrast_response(
    greys: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """The contrast of each of the 17 steps between 18 equal levels, over that of the target curve, less 1.
    The value is the size of the worst."""
    ambient = ambient_for(greys, readings, display, claim, conditions, judge)
    judged = response(nearest_to(greys), ambient)
    judge(100 * np.abs(judged.errors), at=judged.steps)

    judge.detail("signed error", 100 * furthest(judged.errors), "%")
    for finer in (nearest_to(greys, 52), greys) if len(greys) > 52 else (greys,) * (len(greys) > 18):
        judge.detail(f"error on {len(finer)} levels", 100 * furthest(response(finer, ambient).errors), "%")
    judge.draw(figures.response, judged, response(greys, ambient), judge.limit)


@with_room_light(
    "dicom.jnd",
    called="just-noticeable differences",
    clause="E",
    level=REPORT,
    unit="JND",
    evidence={"greys": scopes.series},
    sdr_only=True,
    open_points=["ambient", "contrast", "range"],
)
def test_jnd(
    greys: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """The just-noticeable differences from black to white, their mean for each code, and the step of the 17
    whose own number is furthest from the target's."""
    found = response(nearest_to(greys), ambient_for(greys, readings, display, claim, conditions, judge))
    judge(found.span, at="span")
    judge.detail("JND per level", found.span / np.ptp(found.codes))
    shown = np.diff(index_at(np.clip(found.luminance, DARKEST, BRIGHTEST)))
    judge.detail("worst step", 100 * furthest(shown / np.diff(found.indices) - 1), "%")


@with_room_light(
    "dicom.lum-fit",
    called="evenness of steps (LUM and FIT)",
    clause="C.2",
    level=REPORT,
    unit="JND",
    evidence={"greys": scopes.series},
    sdr_only=True,
    open_points=["ambient", "range"],
)
def test_lum_fit(
    greys: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """LUM is the standard deviation of the JNDs in each step of a series of 64 levels or more. FIT is what
    polynomials of order 0 to 3 leave of it: ideally none does better than a constant."""
    if len(greys) < FEWEST_FOR_LUM:
        raise NotMeasured(f"needs {FEWEST_FOR_LUM} levels or more; live, set standards.dicom.levels to 256")
    found = response(greys, ambient_for(greys, readings, display, claim, conditions, judge))
    aim = np.diff(found.indices)
    jnds = aim * (1 + found.errors)
    judge(jnds.std(axis=-1, ddof=1), at="LUM")

    if np.ptp(np.diff(found.codes)) > 1:
        judge.indicative("the levels are not in equal steps")
    judge.detail("mean deviation", (jnds - aim).mean(axis=-1), "JND")
    judge.detail("largest deviation", np.abs(jnds - aim).max(axis=-1), "JND")
    fits = [fitted(jnds, order) for order in range(4)]
    for order, fit in enumerate(fits):
        left = ((jnds - fit) ** 2).sum(axis=-1) / (len(greys) - 2 - order)
        judge.detail(f"FIT of order {order}", np.sqrt(left), "JND")
    judge.draw(figures.lum_fit, found.codes[1:], jnds, fits)


def fitted(values: Array, order: int) -> Array:
    """The least-squares polynomial along the last axis."""
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, values.shape[-1]), order + 1))[0]
    return np.asarray(values @ basis @ basis.T)


@requirement(
    "dicom.white-point",
    level=REPORT,
    unit="Δu′v′",
    worst="highest",
    evidence={"greys": scopes.series},
    across_sweeps=True,
    open_points=["levels", "sources"],
)
def test_white_point(greys: Evidence, judge: Judge) -> None:
    """The distance in u'v' from D65 of each of the 18 greys, leaving out those that read under 5 cd/m²."""
    if not greys.absolute:
        raise NotMeasured("needs cd/m², but the readings are relative")
    judged, every = (
        each.only(each.measured[:, 1] >= DARKEST_COLOURED) for each in (nearest_to(greys), greys)
    )
    if not len(coloured := judged.only(judged.has_colour)):
        raise NotMeasured(f"needs the colour of greys of {DARKEST_COLOURED} cd/m² or more")
    judge(from_d65(coloured), at=coloured)

    if len(coloured) < len(judged):
        judge.gap("some greys hold luminance only")
    if len(every := every.only(every.has_colour)) > len(coloured):
        judge.detail("worst of all levels", from_d65(every).max(axis=-1), "Δu′v′")
    judge.draw(figures.white_point, every, from_d65(every), judge.limit)


def from_d65(greys: Evidence) -> Array:
    return np.asarray(np.linalg.norm(uv(greys.xyz) - D65_UV, axis=-1))
