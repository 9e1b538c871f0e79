"""Clauses 2.3 and 2.4, and annex 1: gamma and the colour of the greys."""

from __future__ import annotations

import numpy as np
import pytest

from pytest_display import REPORT, SHALL, Array, Display, Evidence, Judge, NotMeasured, Readings, requirement
from pytest_display.metrics.cieluv import luv
from pytest_display.metrics.colorimetry import uv
from pytest_display.metrics.tone import point_gamma

from . import figures, grades, scopes
from .claim import EbuClaim
from .scopes import BETWEEN, JUDGED
from .test_levels import UNDER_THE_METHOD

JUDGED_FROM_CD_M2 = 1.0
_LEVELS = (np.array(BETWEEN) - 64) / 876
_HALF_A_STEP = 0.03
_NOISE = 0.02


def nearest_code(levels: Array) -> Array:
    """For each grey, the method's that it is reported under. One from 10 to 90 % goes to a judged one."""
    codes = np.take(BETWEEN, np.abs(levels[:, None] - _LEVELS).argmin(axis=1))
    return np.where((levels >= 0.1) & (levels <= 0.9), codes.clip(JUDGED[0], JUDGED[-1]), codes)


def rises(ramp: Evidence) -> bool:
    """No grey is darker than a lower one by more than noise, or level with one that is clearly lower."""
    black, white = (ramp[end].measured[0, 1] for end in ("black", "white"))
    levels = np.append([0, 1], ramp.levels[:, 0])
    light = np.append([black, white], ramp.measured[:, 1])[order := levels.argsort()]
    ideal = white * np.minimum(levels[order], 1) ** 2.4
    noise, brightest = _NOISE * (ideal + abs(black)) + ramp.floor, np.maximum.accumulate(light)
    lower = np.searchsorted(ideal, ideal - 2 * noise) - 1
    # A meter reads a clipped grey a shade above its neighbour half of the time.
    apart = (lower < 0) | (light > brightest[lower] + noise / 4)
    return bool(((light >= brightest - noise) & apart).all())


@requirement(
    "ebu3325.gamma",
    clause="2.3, annex 1",
    level=lambda code: SHALL if code in JUDGED else REPORT,
    limit=lambda code, claim: grades.GAMMA.get(claim.gamma, grades.GAMMA[2.4]) if code in JUDGED else None,
    worst="furthest",
    evidence={"ramp": scopes.stretch},
    sdr_only=True,
    open_points=["gamma"],
)
@pytest.mark.parametrize("code", BETWEEN)
def test_gamma(
    ramp: Evidence, code: int, readings: Readings, display: Display, claim: EbuClaim, judge: Judge
) -> None:
    """At each grey, γ = log((L − Lblack) / Lwhite) / log((code − 64) / 876). It is judged from 10 to 90 %
    of the signal, and the ramp rises throughout."""
    levels, wanted = ramp.levels[:, 0], scopes.grey(code, display).rgb[0]
    away = np.abs(levels - display.signal.levels(wanted))
    nearest = (np.arange(len(ramp)) == away.argmin()) & (away <= _HALF_A_STEP)
    own = nearest_code(levels) == code if code in JUDGED else nearest
    if not len(greys := ramp.only(own & (levels < 1))):
        raise NotMeasured(f"needs grey {wanted}", [f"grey {wanted}"])
    black = greys["black"].measured[0, 1]
    if code in JUDGED and not rises(ramp):
        judge.check("the ramp rises", dict.fromkeys(judge.grade_limits, False))
    if claim.gamma not in grades.GAMMA:
        judge.warn(f"A nominal gamma of {claim.gamma:g} earns no EBU grade, so gamma is held to 2.4.")
    if (greys.measured[:, 1] > black).all():
        light = (greys.luminance, greys["black"].luminance, greys["white"].luminance)
        judge(point_gamma(greys.levels[:, 0], *light), at=greys)
    else:
        judge.check(
            f"grey {wanted} is brighter than black", dict.fromkeys(judge.grade_limits, False) or False
        )

    judge.detail("luminance", greys.luminance[..., np.abs(greys.rgb[:, 0] - wanted).argmin()], "cd/m²")
    if judge.shows:
        channels = figures.channel_ramps(readings.peek(scopes.channels(display)), black)
        for name, (level, _, gamma) in channels.items():
            for at in np.flatnonzero(level == display.signal.levels(wanted)):
                judge.detail(f"gamma of {name}", gamma[at])
        if code == 502:
            judge.draw(figures.tone_curves, readings, display, channels, claim.gamma, judge.limit)


@requirement(
    "ebu3325.grey-scale",
    clause="2.4",
    unit="Δu*v*",
    limit=grades.GREY_SCALE,
    worst="highest",
    evidence={"greys": scopes.greys},
    open_points=["cieluv", "dim-greys"],
)
def test_grey_scale(greys: Evidence, judge: Judge) -> None:
    """Each grey of 1 cd/m² or more, from code 86 to super white, has the colour of the monitor's white."""
    if not greys.absolute:
        judge.indicative("the readings are relative, so white is taken as 100 cd/m²")
    light = greys.measured[:, 1] * (1 if greys.absolute else 100 / greys["white"].measured[:, 1])
    bright, seen = light >= JUDGED_FROM_CD_M2, greys.has_colour & ~greys.too_dark
    if not (bright & seen).any():
        raise NotMeasured(f"needs the colour of a grey of {JUDGED_FROM_CD_M2:g} cd/m² or more")
    if (bright & ~seen).any():
        judge.gap("some greys hold luminance only")
    coloured, judged = greys.only(seen), bright[seen]
    white = coloured["white"].xyz
    offsets = luv(coloured.xyz, white[..., 1:2], neutral=uv(white))[..., 1:]
    errors = np.linalg.norm(offsets, axis=-1)
    judge(errors[..., judged], at=coloured.only(judged))

    # A dimmer white takes greys out of the judgement. Unless they are within the limit too, it is open.
    shares, as_read = greys.measured[:, 1] / greys["white"].measured[:, 1], np.atleast_2d(errors)[0]
    for grade, limit in judge.grade_limits.items():
        level = grades.METHOD_WHITE[grade]
        hidden = ~bright & (shares * UNDER_THE_METHOD * level >= JUDGED_FROM_CD_M2)
        if (hidden & ~seen).any() or not limit.admits(as_read[hidden[seen]].max(initial=0)):
            judge.check(f"the darker greys with white at {level} cd/m²", {grade: None})

    judge.draw(figures.grey_scale, coloured, offsets, judged, judge.grade_limits)
