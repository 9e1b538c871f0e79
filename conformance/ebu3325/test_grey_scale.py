"""Clauses 2.3 and 2.4, and annex 1: gamma and the colour of the greys."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
import pytest

from pytest_display import (
    REPORT,
    SHALL,
    Axis,
    Display,
    Judge,
    NotMeasured,
    Plot,
    Readings,
    Series,
    Stimulus,
    Table,
    requirement,
)
from pytest_display.metrics.cieluv import luv
from pytest_display.metrics.colorimetry import uv

from .claim import EbuClaim
from .figures import circles, dots
from .grades import graded
from .patterns import GREYS, SUPER_WHITE
from .stimuli import any_black, full_black, grey_patch, nearest, white_patch

BETWEEN = GREYS[1:-1]
"""Black and white have no gamma."""
JUDGED = [code for code in BETWEEN if 0.1 <= (code - 64) / 876 <= 0.9]
CHANNELS = {"grey": (1, 1, 1), "red": (1, 0, 0), "green": (0, 1, 0), "blue": (0, 0, 1)}
JUDGED_FROM_CD_M2 = 1.0
_HALF_A_STEP = 0.028
_FAMILY = tuple(f"ebu-4-{number}" for number in range(1, 21))


class Ramp:
    """The recorded levels of grey, or of one channel, in patches like ``white``."""

    def __init__(self, readings: Readings, display: Display, white: Stimulus, channel: str = "grey") -> None:
        self._readings, self._display, self._signal = readings, display, display.signal
        self._like, self._driven = white.but(aliases=(*white.aliases, *_FAMILY)), CHANNELS[channel]
        self.top = self._at(self._signal.white).but(aliases=(*white.aliases, f"ebu-5-{channel}"))

    def _at(self, code: float) -> Stimulus:
        red, green, blue = (code if driven else self._signal.black for driven in self._driven)
        return self._like.but(rgb=(red, green, blue))

    def wanted(self, studio_code: int) -> Stimulus:
        return self._at(grey_patch(studio_code, self._display).rgb[0])

    def near(self, studio_code: int) -> Stimulus | None:
        """The reading of this level, or the nearest one within half a step of the 19."""
        if self._readings.has(wanted := self.wanted(studio_code)):
            return wanted
        signal, (red, green, blue) = self._signal, self._driven
        others = (
            read
            for read in self._readings.find(self._like, "rgb")
            if signal.black < (code := max(read.rgb)) != signal.white
            and read.rgb == tuple(code if driven else signal.black for driven in (red, green, blue))
        )
        return nearest(wanted.rgb, others, _HALF_A_STEP * (signal.white - signal.black))

    def follows(self, read: Stimulus, studio_code: int) -> bool:
        """Another rounding of the same level does."""
        return abs(max(read.rgb) - max(self.wanted(studio_code).rgb)) <= 1

    def level(self, read: Stimulus) -> float:
        return float(self._signal.levels(max(read.rgb)))

    def gamma(self, read: Stimulus, black: float) -> float | None:
        """Annex 1 divides by white, and not by white less black. None at or below black."""
        luminance, white = self._readings.luminance([read, self.top]).tolist()
        if luminance <= black or self.level(read) >= 1:
            return None
        return math.log((luminance - black) / white) / math.log(self.level(read))


def ramp_white(readings: Readings, display: Display, judge: Judge) -> Stimulus:
    """White in the size of the greys: the method's patch or, as indicative, another."""
    white = white_patch(display)
    if len(readings.find(white.but(aliases=(*white.aliases, *_FAMILY)), "rgb")) > 2:
        return white
    sizes = readings.find(white, "area")
    best = max(sizes, key=lambda each: len(readings.find(each, "rgb")), default=white)
    if abs(best.area - white.area) < 0.25 or len(readings.find(best, "rgb")) <= 2:
        return white
    judge.indicative(f"the patch covers {best.area:g} %, and the method has {white.area:.3g} %")
    return best


@requirement(
    "ebu3325.gamma",
    clause="2.3, annex 1",
    level=lambda code: SHALL if code in JUDGED else REPORT,
    limit=lambda code, claim: graded("gamma", nominal=claim.gamma) if code in JUDGED else None,
    needs=lambda display, code: [full_black(display), grey_patch(code, display), white_patch(display)],
    open_points=["gamma"],
)
@pytest.mark.parametrize("code", BETWEEN)
def test_gamma(readings: Readings, display: Display, claim: EbuClaim, code: int, judge: Judge) -> None:
    """At each grey, γ = log((L − Lblack) / Lwhite) / log((code − 64) / 876). It is judged from 10 to 90 %
    of the signal."""
    white = ramp_white(readings, display, judge)
    ramp, dark = Ramp(readings, display, white), any_black(readings, full_black(display))
    grey = ramp.near(code) or ramp.wanted(code)
    luminance, black, _ = readings.luminance([grey, dark, ramp.top]).tolist()
    if not ramp.follows(grey, code):
        judge.indicative(f"the grey is code {grey.rgb[0]}, and the method has {ramp.wanted(code).rgb[0]}")
    if (gamma := ramp.gamma(grey, black)) is not None:
        judge(gamma)
    elif code in JUDGED:
        judge.check(f"grey {grey.rgb[0]} is brighter than black ({luminance:.3g} against {black:.3g})", False)
    else:
        raise NotMeasured(f"grey {grey.rgb[0]} is no brighter than black, so it has no gamma")
    judge.detail("luminance", luminance, "cd/m²")

    ramps = {channel: Ramp(readings, display, white, channel) for channel in CHANNELS if channel != "grey"}
    ramps = {"grey": ramp} | {channel: each for channel, each in ramps.items() if readings.has(each.top)}
    for channel, each in ramps.items():
        if channel != "grey" and readings.has(read := each.wanted(code)):
            judge.detail(f"gamma of {channel}", each.gamma(read, black))
    # One of the levels draws the plots for all.
    if judge.shows and code == next((each for each in JUDGED if ramp.near(each)), None):
        judge.show(*gamma_plots(readings, ramps, black, claim.gamma, judge))


def gamma_plots(
    readings: Readings, ramps: dict[str, Ramp], black: float, nominal: float, judge: Judge
) -> Iterator[Plot]:
    gammas, luminances = [], []
    for channel, ramp in ramps.items():
        if reads := list(dict.fromkeys(filter(None, map(ramp.near, BETWEEN)))):
            percent, colour = [100 * ramp.level(read) for read in reads], "" if channel == "grey" else channel
            gammas.append(
                Series(channel, percent, [ramp.gamma(read, black) for read in reads], "marked", colour)
            )
            light = [black, *readings.luminance([*reads, ramp.top])]
            luminances.append(Series(channel, [0, *percent, 100], light, "marked", colour))
    signal, curve = Axis("Signal, %", (0, 100)), np.linspace(0, 1, 41)
    ideal = Series(f"γ = {nominal:g}", 100 * curve, luminances[0].y[-1] * curve**nominal + black, "guide")
    light_axis = Axis("Luminance, cd/m²" if readings.absolute else "Luminance, relative")
    yield Plot("Luminance against level", signal, light_axis, [*luminances, ideal])
    ends = judge.limit.ends if judge.limit else ()
    across, up = [10, 90, None] * len(ends), [each for end in ends for each in (end, end, None)]
    span = (nominal - 0.3, nominal + 0.3)
    yield Plot(
        "Gamma against level", signal, Axis("γ", span), [*gammas, Series("limit", across, up, "limit")]
    )


def scale_codes(display: Display) -> list[int]:
    return [*BETWEEN, *([SUPER_WHITE] if display.range == "narrow" else [])]


@requirement(
    "ebu3325.grey-scale",
    clause="2.4",
    unit="Δu*v*",
    limit=graded("grey-scale"),
    needs=lambda display: [
        white_patch(display),
        *(grey_patch(code, display) for code in scale_codes(display)),
    ],
    open_points=["cieluv", "grey-scale"],
)
def test_grey_scale(readings: Readings, display: Display, judge: Judge) -> None:
    """Each grey of 1 cd/m² or more, from code 86 to super white, has the colour of the monitor's white."""
    ramp = Ramp(readings, display, ramp_white(readings, display, judge))
    found = {code: read for code in scale_codes(display) if (read := ramp.near(code))}
    greys = list(dict.fromkeys(found.values())) or [ramp.wanted(code) for code in scale_codes(display)]
    xyz, white = readings.xyz(greys), readings.xyz(ramp.top)
    if not readings.absolute:
        judge.indicative("the readings are relative, so white is taken as 100 cd/m²")
    judged = xyz[:, 1] * (1 if readings.absolute else 100 / white[1]) >= JUDGED_FROM_CD_M2
    if not judged.any():
        raise NotMeasured(f"needs a grey of {JUDGED_FROM_CD_M2:g} cd/m² or more")
    offsets = luv(xyz, white[1], neutral=uv(white))[:, 1:]
    errors, codes = np.hypot(*offsets.T), np.array([grey.rgb[0] for grey in greys])
    judge(errors[judged], at=[f"grey {code}" for code in codes[judged]])

    # A grey under one that is too dark to be judged is not missed.
    too_dark = max((code for code in codes[~judged] if code < codes[judged].min()), default=0)
    lacking = [
        str(ramp.wanted(code).rgb[0])
        for code in scale_codes(display)
        if ramp.wanted(code).rgb[0] > too_dark and not (code in found and ramp.follows(found[code], code))
    ]
    if lacking:
        judge.indicative(f"the method has greys that were not read: {', '.join(lacking)}")

    worst = np.flatnonzero(judged)[errors[judged].argmax()]
    names = [str(code) if at == worst else "" for at, code in enumerate(codes) if judged[at]]
    series = [dots("greys", offsets[judged], names=names), *circles(judge.grade_limits)]
    caption = "u'v' from the monitor's white, times 13 L*, so that one circle serves every grey."
    judge.show(
        Plot("Greys in the tolerance circles", Axis("Δu*"), Axis("Δv*"), series, equal=True, caption=caption)
    )
    columns = ["Code", "cd/m²" if readings.absolute else "Y", "u'", "v'", "Δu*v*", "Judged"]
    rows = zip(codes, xyz[:, 1], *uv(xyz).T, errors, np.where(judged, "yes", "no"), strict=True)
    judge.show(Table("Grey scale", columns, [list(row) for row in rows], [0, 3, 4, 4, 2, None]))
