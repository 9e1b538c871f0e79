"""What the report shows."""

from __future__ import annotations

import numpy as np

from pytest_display import Array, Axis, Evidence, Limit, Plot, Series, Table
from pytest_display.metrics.colorimetry import uv, xy, xyz_from_xy

from .method import Gamut


def over_time(title: str, readings: Evidence, limit: Limit | None) -> Plot | None:
    timed = readings.only(np.flatnonzero(~np.isnan(readings.time_s)))
    if len(timed) < 2:
        return None
    timed = timed.only(np.argsort(timed.time_s))
    seconds = timed.time_s - timed.time_s[0]
    unit, size = ("min", 60) if seconds[-1] > 300 else ("s", 1)
    series = [Series("", seconds / size, timed.luminance, "marked")]
    return Plot(title, Axis(f"Time from the first reading, {unit}"), Axis("Luminance, cd/m²"), series, limit)


def gamut(primaries: list[Evidence], area: int, space: str, target: Gamut) -> Plot:
    def triangle(label: str, corners: Array, measured: bool) -> Series:
        u, v = corners[[0, 1, 2, 0]].T
        return Series(label, u, v, "marked" if measured else "guide")

    read = uv([each.measured.mean(axis=0) for each in primaries])
    size = "full screen" if area == 100 else f"{area} % patch"
    series = [triangle(size, read, True), triangle(space, uv(xyz_from_xy(target)), False)]
    return Plot("Gamut", Axis("u'"), Axis("v'"), series, equal=True, locus="uv")


def tracking(code: int, grey: Evidence, target: Array, errors: Array) -> Table:
    read = grey.xyz[errors.argmax()]
    row = [code, target[errors.argmax(), 1], read[1], *xy(read), errors.max()]
    return Table(
        "Tracking", ["Code", "Target, cd/m²", "Read, cd/m²", "x", "y", "ΔE ITP"], [row], [0, 2, 2, 4, 4, 2]
    )


def colour_errors(level: int, errors: Array) -> Plot:
    series = [Series(f"white of {level} cd/m²", np.arange(1, len(errors) + 1), errors, "points")]
    return Plot("Error of each colour", Axis("Colour"), Axis("ΔTP"), series)


def rises(times_ms: Array, shares: Array, starts_ms: Array, longest_ms: float) -> Plot:
    series = []
    for number, start in enumerate(starts_ms[:10], 1):
        near = np.flatnonzero(np.abs(times_ms - start - longest_ms) <= 1.5 * longest_ms + 10)
        near = near[:: max(1, len(near) // 200)]
        series.append(Series(f"rise {number}", times_ms[near] - start, 100 * shares[near]))
    return Plot("Rise of the peak patch", Axis("Time from 10 %, ms"), Axis("Light, % of final"), series)
