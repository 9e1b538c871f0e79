"""Clause 14: display area ratio characteristics."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from pytest_display import (
    MEASURE,
    Axis,
    Display,
    Judge,
    NotMeasured,
    Readings,
    Stimulus,
    Table,
    requirement,
    some,
)
from pytest_display.metrics.colorimetry import xy

from .plots import luminance_and_chromaticity


def windows(display: Display) -> list[Stimulus]:
    return [Stimulus(display.signal.colour("white"), area=area) for area in range(5, 101, 5)]


@requirement(
    "iec61966-5.area-ratio", clause="14", level=MEASURE, unit="%", needs=windows, open_points=["area-ratio"]
)
def test_area_ratio(readings: Readings, display: Display, judge: Judge) -> None:
    """A centred white patch of 5, 10 … 100 % of the area. The value is the luminance of the largest, in
    percent of the smallest's."""
    readings, wanted = readings.allowing(unrecorded=False), windows(display)
    lacking = [f"{each.area:g} %" for each in wanted if not readings.has(each)]
    if lacking and len(found := readings.find(wanted[0], "area")) > 1:
        wanted = found
        judge.indicative(f"white was not read at {some(lacking)} of the area")
    luminance, areas = readings.luminance(wanted), np.array([each.area for each in wanted])
    judge(100 * luminance[-1] / luminance[0], at=f"{areas[-1]:g} % over {areas[0]:g} % of the area")

    xyz = luminance[:, None] * (np.nan, 1, np.nan)
    with suppress(NotMeasured):
        xyz = readings.xyz(wanted)
    if np.isnan(xyz).any():
        judge.indicative("the readings hold luminance only")
    judge.detail("lowest", luminance.min(), "cd/m²")
    judge.detail("highest", luminance.max(), "cd/m²")
    label = "Luminance, cd/m²" if readings.absolute else "Luminance, relative"
    along, up = Axis("Area, %", (0, 100)), Axis(label, (0, 1.1 * luminance.max()))
    rows = np.column_stack([areas, luminance, xy(xyz)])
    judge.show(
        *luminance_and_chromaticity("Area ratio", along, areas, xyz, up, "marked"),
        Table(
            "White against area",
            ["Area, %", label, "x", "y"],
            np.where(np.isnan(rows), np.array(None), rows).tolist(),
            [1, 2, 4, 4],
        ),
    )
