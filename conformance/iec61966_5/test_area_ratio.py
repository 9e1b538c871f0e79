"""Clause 14: display area ratio characteristics."""

from __future__ import annotations

from pytest_display import MEASURE, Evidence, Judge, requirement

from . import figures, scopes


@requirement(
    "iec61966-5.area-ratio",
    clause="14",
    level=MEASURE,
    unit="%",
    evidence={"windows": scopes.windows},
    open_points=["area-ratio"],
)
def test_area_ratio(windows: Evidence, judge: Judge) -> None:
    """A centred white patch of 5, 10 … 100 % of the area. The value is the luminance of the largest, in
    percent of the smallest's."""
    luminance, areas = windows.luminance, windows.area
    judge(100 * luminance[..., -1] / luminance[..., 0], at=f"{areas[-1]:g} % over {areas[0]:g} % of the area")

    if not windows.has_colour.all():
        judge.gap("the readings hold luminance only")
    judge.detail("lowest", luminance.min(axis=-1), "cd/m²")
    judge.detail("highest", luminance.max(axis=-1), "cd/m²")
    judge.draw(figures.area_ratio, windows)
