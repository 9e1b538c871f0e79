"""The grey scale."""

from __future__ import annotations

import numpy as np

from pytest_display import REPORT, Array, Display, Evidence, Judge, NotMeasured, Readings, requirement
from pytest_display.metrics.colorimetry import uv
from pytest_display.metrics.itp import itp

from . import figures, headlines, scopes
from .aiming import compare, mind_the_others, state_area
from .claim import AccuracyClaim
from .comparison import Comparison
from .targets import D65, TARGETS

_MID_TONES = (0.095, 0.905)
_CLIPPED = 0.98
# Above this level, a step's gamma is mostly the meter's noise.
_TOO_NEAR_WHITE = 0.96


def _steps(greys: Comparison) -> Array:
    """The greys that are judged. Black has no colour, and in most targets no light to compare with."""
    steps = greys.judged & ~greys.is_black
    if not (steps & (greys.is_hdr | ~scopes.whites(greys.patches.levels))).any():
        raise NotMeasured("needs greys between black and white")
    return steps


@requirement(
    "accuracy.eotf",
    level=REPORT,
    unit="%",
    worst="largest",
    evidence={"patches": scopes.GREYS},
    open_points=["left-out", "signed", "area"],
)
def test_eotf(
    patches: Evidence, readings: Readings, display: Display, claim: AccuracyClaim, judge: Judge
) -> None:
    """Each grey has the luminance that the target's curve asks for: the largest 100 · (Y / target − 1)."""
    greys = compare(patches, readings, display, claim, judge)
    steps = _steps(greys)
    light, wanted = patches.luminance[..., steps], greys.wanted[..., steps, 1]
    judge(errors := 100 * (light / wanted - 1), at=patches.only(steps))

    if greys.is_hdr:
        each = 720 * (itp(D65 * light[..., None]) - itp(D65 * wanted[..., None]))[..., 0]
        judge.detail("largest 720·ΔI", np.abs(each).max(axis=-1))
        first = int(np.argmax(patches.measured[:, 1] >= _CLIPPED * patches.measured[:, 1].max()))
        clips = int(patches.rgb[first, 0]) if first < len(patches) - 1 else None
        judge.detail("clips from code", clips)
        judge.draw(headlines.tracking, greys, errors, clips)
    else:
        levels = patches.exact_levels[steps, 1]
        each = np.log(light / greys.white[..., 1]) / np.log(
            np.where(levels < _TOO_NEAR_WHITE, levels, np.nan)
        )
        middle = (levels > _MID_TONES[0]) & (levels < _MID_TONES[1])
        gamma = np.median(each[..., middle], axis=-1) if middle.any() else None
        judge.detail("gamma", gamma)
        judge.draw(headlines.gamma, gamma)
    judge.draw(figures.curve, greys, steps, errors, each, display.signal)


@requirement(
    "accuracy.grey-balance",
    level=REPORT,
    unit="ΔE00",
    worst="highest",
    evidence={"patches": scopes.GREYS},
    open_points=["left-out", "area"],
)
def test_grey_balance(
    patches: Evidence, readings: Readings, display: Display, claim: AccuracyClaim, judge: Judge
) -> None:
    """The worst difference of a grey from D65 at that grey's own luminance. In HDR it is ΔE ITP."""
    # The targets of one signal share their white, so nothing here has to be guessed.
    target = TARGETS[claim.target or ("srgb" if display.transfer == "sdr" else display.transfer)]
    greys = Comparison(target, claim, patches, patches.xyz_or_nan)
    mind_the_others(greys, readings, display.signal, judge)
    lit = patches.only(_steps(greys) & (patches.measured[:, 1] > 0))
    judge(errors := greys.difference(lit.xyz, D65 * lit.xyz[..., 1:2]), at=lit, unit=greys.unit)

    away = np.linalg.norm(uv(lit.xyz) - uv(D65), axis=-1)
    judge.detail("largest Δu'v'", away.max(axis=-1))
    state_area(patches, judge)
    judge.draw(figures.grey_balance, greys, lit, errors, away)
