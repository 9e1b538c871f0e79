"""White and black."""

from __future__ import annotations

import numpy as np

from pytest_display import MEASURE, REPORT, Display, Evidence, Judge, NotMeasured, Readings, requirement
from pytest_display.metrics.colorimetry import delta_e00, uv, xy
from pytest_display.metrics.temperature import cct_duv

from . import figures, headlines, scopes
from .aiming import state_area
from .comparison import may_go_higher, white_of
from .targets import D65


@requirement(
    "accuracy.luminance",
    level=REPORT,
    unit="cd/m²",
    evidence={"greys": scopes.BRIGHTEST},
    across_sweeps=True,
    open_points=["area"],
)
def test_luminance(greys: Evidence, readings: Readings, display: Display, judge: Judge) -> None:
    """White or, in HDR, the brightest grey at any patch size."""
    white = white_of(greys, is_hdr := display.transfer != "sdr")
    is_bound = may_go_higher(greys, display.transfer)
    judge(luminance := greys.luminance[..., white], at=greys.describe(white), lower_bound=is_bound)

    state_area(greys, judge)
    judge.draw(headlines.luminance, luminance, greys.area[white], is_hdr, is_bound)
    judge.draw(figures.against_area, readings, display.signal)


@requirement("accuracy.black", level=REPORT, unit="cd/m²", evidence={"black": scopes.BLACK})
def test_black(black: Evidence, judge: Judge) -> None:
    """The luminance of black. One that is too dark for the meter is at most its floor."""
    judge(luminance := black.at_most[..., 0], upper_bound=black.too_dark[0])

    judge.draw(headlines.black, luminance, black.too_dark[0])


@requirement(
    "accuracy.contrast", level=REPORT, unit=":1", evidence={"ends": scopes.ENDS}, open_points=["area"]
)
def test_contrast(ends: Evidence, display: Display, judge: Judge) -> None:
    """White, or in HDR the brightest grey, over black."""
    if not len(black := ends.only(scopes.blacks(ends.levels))):
        raise NotMeasured("needs black, in the same file as white")
    contrast = ends.luminance[..., white_of(ends, display.transfer != "sdr")] / black.at_most[..., 0]
    is_bound = bool(black.too_dark[0]) or may_go_higher(ends, display.transfer)
    judge(contrast, lower_bound=is_bound)

    state_area(ends, judge)
    judge.draw(headlines.contrast, contrast, is_bound)


@requirement("accuracy.white", level=MEASURE, unit="ΔE00", evidence={"greys": scopes.WHITE})
def test_white(greys: Evidence, display: Display, judge: Judge) -> None:
    """How far white is from D65, the white of every target, at equal luminance."""
    white = greys.only(np.array([white_of(greys, display.transfer != "sdr")])).xyz[..., 0, :]
    d65 = D65 * white[..., 1:2]
    judge(error := delta_e00(white, d65, white=d65))

    kelvin, duv = np.moveaxis(cct_duv(white), -1, 0)
    judge.detail("Δu'v'", np.linalg.norm(uv(white) - uv(D65), axis=-1))
    judge.detail("x", xy(white)[..., 0])
    judge.detail("y", xy(white)[..., 1])
    judge.detail("CCT", kelvin, "K")
    judge.detail("Duv", duv)
    if greys.absolute:
        judge.detail("luminance", white[..., 1], "cd/m²")
    judge.draw(headlines.white_point, white, kelvin, error)
