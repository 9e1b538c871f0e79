"""Clause 5.4.1: the meter."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from pytest_display import (
    SHOULD,
    Array,
    Columns,
    Conditions,
    Display,
    Judge,
    Limit,
    Need,
    Question,
    Readings,
    Scope,
    at_least,
    at_most,
    below,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xy

from .claim import IsoClaim
from .levels import nominal

REPEATS = 10
REPEATS_COLOUR, REPEATS_PERCENT = below(0.001), below(0.5)
ROLLED_XY, ROLLED_PERCENT = at_most(0.002), at_most(5)
ID = "iso12646.instrument"
_LEAST_UV_PER_XY = 0.47
"""Near white, a step in u′v′ is at least this much of that in xy, and never as long."""


def _repeats(points: Columns) -> Array:
    return np.char.startswith(points.text("phase").astype(str), "repeat-")


def _rolls(points: Columns) -> Array:
    return np.char.startswith(points.text("phase").astype(str), "roll-")


def repeated(display: Display) -> Scope:
    cover = [nominal("white", display).but(phase=f"repeat-{n + 1}") for n in range(REPEATS)]
    return Scope(cover, ["phase"], where=_repeats, each=True, least=0)


def rolled(display: Display) -> Scope:
    cover = [nominal("white", display).but(phase=f"roll-{roll}", roll=roll) for roll in range(0, 150, 30)]
    return Scope(cover, ["phase"], where=_rolls, least=0)


def outranking(declared: float | None, measured: float, whole: bool, limit: Limit) -> float | None:
    """Part of a measurement can show a miss, but not a pass."""
    return measured if math.isfinite(measured) and (whole or not limit.admits(measured)) else declared


def questions(claim: IsoClaim, conditions: Conditions) -> Iterator[tuple[str, str]]:
    kind, measured = conditions.meter.kind, claim.check_meter
    yield "Is the room dark?", "room.dark"
    yield "Is the half angle of the meter's sensing cone 5° or less?", "meter.half_angle_deg"
    yield "Does the meter's field hold 150 pixels or more, and in contact span 4 mm?", "meter.field_mm"
    yield "Does the meter read an incandescent lamp's x and y to within 0.002?", "meter.accuracy_xy"
    if not measured:
        key = "meter.repeatability_uv" if kind == "spectroradiometer" else "meter.repeatability_xy"
        yield "Does the meter repeat its chromaticity to better than 0.001?", key
        yield "Does the meter repeat its luminance to better than 0.5 %?", "meter.repeatability_percent"
    if kind is None:
        yield "Is the meter a colorimeter, or a spectroradiometer that meets clause 5.4.1?", "meter.kind"
    if kind == "spectroradiometer":
        yield "Does the meter read from 400 to 720 nm?", "meter.wavelengths_nm"
        yield "Are the meter's wavelengths right to better than 1 nm?", "meter.wavelength_uncertainty_nm"
        yield "Is the meter's bandwidth 10 nm or less?", "meter.bandwidth_nm"
    if kind == "spectroradiometer" and not measured:
        yield "Does polarisation change the meter's luminance by 5 % or less?", "meter.polarisation_percent"
        yield "Does polarisation change the meter's x and y by 0.002 or less?", "meter.polarisation_xy"


def needs(display: Display, claim: IsoClaim, conditions: Conditions) -> Iterator[Need | Scope]:
    text = "Do the meter and the room meet ISO 12646, 5.4.1?"
    yield Question(ID, text, when="start", parts=tuple(questions(claim, conditions)))
    if claim.check_meter:
        yield from (repeated(display), rolled(display))


@requirement(ID, clause="5.4.1", needs=needs, condition=True, attestable=True, open_points=["meter"])
def test_instrument(readings: Readings, display: Display, conditions: Conditions, judge: Judge) -> None:
    """The meter meets the standard's table, by its declared data or as measured on the bench. The cone is
    read in a dark room, and all else there or in contact."""
    meter, pixel = conditions.meter, display.pixel_area_mm2
    judge.check("half angle of the sensing cone", meter.half_angle_deg, at_most(5), "°")
    judge.check("half angle of the sensing cone", meter.half_angle_deg, at_most(2.5), "°", level=SHOULD)
    pixels = math.pi * (meter.field_mm / 2) ** 2 / pixel if meter.field_mm and pixel else None
    judge.check("pixels in the field", pixels, at_least(150))
    if meter.contact or (meter.contact is None and not meter.distance_mm):
        judge.check("diameter of the field, in contact", meter.field_mm, at_least(4), "mm")
    judge.check("xy accuracy on an incandescent source", meter.accuracy_xy, at_most(0.002))
    judge.check("dark room", conditions.room.dark)

    spectral = meter.kind == "spectroradiometer"
    chromaticity = meter.repeatability_uv if spectral else meter.repeatability_xy
    if chromaticity is None:
        least = _LEAST_UV_PER_XY * (meter.repeatability_xy or 0) if spectral else meter.repeatability_uv
        chromaticity = outranking(None, least or 0, False, REPEATS_COLOUR)
    percent = meter.repeatability_percent
    if len(found := readings.take(repeated(display))) > 1 and found.measured[:, 1].min() > 80:
        xyz, whole = found.measured, len(found) >= REPEATS
        # Of fewer readings, the least that ten could scatter.
        spread = 2 * math.sqrt(min((len(found) - 1) / (REPEATS - 1), 1))
        scatter = spread * (uv(xyz) if spectral else xy(xyz)).std(axis=0, ddof=1).max()
        chromaticity = outranking(chromaticity, scatter, whole, REPEATS_COLOUR)
        scatter = 100 * spread * xyz[:, 1].std(ddof=1) / xyz[:, 1].mean()
        percent = outranking(percent, scatter, whole, REPEATS_PERCENT)
        judge.note(f"Repeatability was measured on {len(found)} readings.")
    judge.check(f"repeatability of {'u′v′' if spectral else 'xy'}", chromaticity, REPEATS_COLOUR)
    judge.check("repeatability of luminance", percent, REPEATS_PERCENT, "%")

    if meter.kind is None:
        judge.check("kind of meter", None)
    of_spectra = (
        meter.wavelengths_nm,
        meter.bandwidth_nm,
        meter.wavelength_uncertainty_nm,
        meter.polarisation_percent,
        meter.polarisation_xy,
    )
    if spectral or (meter.kind is None and any(of_spectra)):
        check_spectroradiometer(readings, display, conditions, judge)


def check_spectroradiometer(
    readings: Readings, display: Display, conditions: Conditions, judge: Judge
) -> None:
    meter = conditions.meter
    first, last = meter.wavelengths_nm or (None, None)
    judge.check("first wavelength", first, at_most(400), "nm")
    judge.check("last wavelength", last, at_least(720), "nm")
    judge.check("wavelength uncertainty", meter.wavelength_uncertainty_nm, below(1), "nm")
    judge.check("wavelength uncertainty", meter.wavelength_uncertainty_nm, below(0.5), "nm", level=SHOULD)
    judge.check("bandwidth", meter.bandwidth_nm, at_most(10), "nm")
    judge.check("bandwidth", meter.bandwidth_nm, at_most(5), "nm", level=SHOULD)

    percent, chromaticity = meter.polarisation_percent, meter.polarisation_xy
    if len(found := readings.take(rolled(display))) > 1:
        read, whole = np.column_stack([found.measured[:, 1], xy(found.measured)]), min(found.covering) >= 0
        # Missing azimuths could move the mean, at best to the middle of the range.
        mean = read.mean(axis=0) if whole else (read.min(axis=0) + read.max(axis=0)) / 2
        off = np.abs(read - mean).max(axis=0)
        percent = outranking(percent, 100 * off[0] / mean[0], whole, ROLLED_PERCENT)
        chromaticity = outranking(chromaticity, off[1:].max(), whole, ROLLED_XY)
        judge.note(f"Polarisation was measured at {len(found)} azimuths.")
    judge.check("polarisation: luminance", percent, ROLLED_PERCENT, "%")
    judge.check("polarisation: xy", chromaticity, ROLLED_XY)
