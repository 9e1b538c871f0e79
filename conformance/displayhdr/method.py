"""What follows from a claim for one display: the codes and the metadata of its pictures."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from pytest_display import (
    Array,
    Conditions,
    Display,
    InputError,
    NotApplicable,
    Rgb,
    Signal,
    StaticMetadata,
    Undeclared,
)
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.colorimetry import xyz_from_xy
from pytest_display.metrics.transfer import pq_level, pq_light

from .claim import HdrClaim, Primaries
from .edid import read_edid
from .tiers import TRUE_BLACK, number_of, tracking_codes

Gamut: TypeAlias = tuple[tuple[float, float], ...]
"""x and y of red, green, blue and white."""
T = TypeVar("T")

SIGNAL = Signal(10, "full", "pq")
D65 = (0.3127, 0.3290)
BT709: Gamut = ((0.640, 0.330), (0.300, 0.600), (0.150, 0.060), D65)
P3: Gamut = ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060), D65)
BT2020: Gamut = ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046), D65)
_PQ_PEAK = 10_000.0
_SMALL_MM = 20 * 25.4
# An EDID holds luminance in steps of 2.2 %, and x and y in steps of 1/1024.
_SAME_PEAK, _SAME_XY = 0.022, 0.001


@dataclass(frozen=True)
class Method:
    tier: str | None
    """None in a survey, where white is the highest code."""
    edition: str
    peak: float
    """M, in cd/m²."""
    gamut: Gamut = P3
    signal: Signal = SIGNAL
    aspect: float = 16 / 9
    resolution: tuple[int, int] = (3840, 2160)
    small_checkerboard: bool = False
    flat: bool = False
    more_tracking_codes: tuple[int, ...] = ()
    colour_whites: tuple[int, ...] = (50, 100, 200)

    @property
    def is_true_black(self) -> bool:
        return bool(self.tier and self.tier.startswith(TRUE_BLACK))

    @property
    def area(self) -> int:
        """Of a patch, in percent."""
        return 10 if self.edition == "1.1" else 8

    @property
    def white(self) -> Rgb:
        return self.grey(self.peak)

    @property
    def black(self) -> Rgb:
        return self.signal.grey(0)

    @property
    def tracking_codes(self) -> list[int]:
        more = self.more_tracking_codes * (self.edition == "1.2")
        return sorted({*tracking_codes(self.tier, self.edition), *more})

    def grey(self, luminance: float) -> Rgb:
        return self.signal.grey(float(pq_level(luminance)))

    def at_code(self, code: int) -> Rgb:
        """The grey that the CTS names by its code."""
        return self.signal.grey(code / SIGNAL.white)

    def codes(self, light: Array) -> Rgb:
        """Of linear BT.2020."""
        red, green, blue = map(self.signal.code, pq_level(light).tolist())
        return red, green, blue

    def primary(self, channel: int) -> Rgb:
        """Appendix D."""
        return self.codes(np.linalg.solve(_matrix(BT2020), self.peak * _matrix(self.gamut)[:, channel]))

    def metadata(self, lit: float) -> StaticMetadata:
        red, green, blue, white = self.gamut
        return StaticMetadata(
            self.peak, self.peak * lit, self.peak, primaries=(red, green, blue), white=white
        )


@cache
def _matrix(gamut: Gamut) -> Array:
    return primary_matrix(xyz_from_xy(gamut))


def asked_for(levels: Array) -> Array:
    """The XYZ that PQ levels of BT.2020 stand for."""
    return np.asarray(pq_light(levels) @ _matrix(BT2020).T)


@cache
def chart_colours() -> Array:
    """Linear BT.2020, for a white of 1."""
    return (
        pq_light(np.loadtxt(Path(__file__).with_name("colours.csv"), delimiter=",", encoding="utf-8")) / 100
    )


def _declared(claim: HdrClaim, conditions: Conditions) -> tuple[float | None, Gamut]:
    """The EDID's own figures, which the keys may repeat but not replace."""
    given = claim.primaries
    peak, gamut = claim.peak_cd_m2, given and (given.red, given.green, given.blue, given.white)
    if not claim.edid:
        return peak, gamut or P3
    edid, remedy = (
        read_edid(conditions.folder / claim.edid),
        "Leave that key out, or name this display's EDID.",
    )
    if peak and edid.peak and abs(peak / edid.peak - 1) > _SAME_PEAK:
        cause = f"it declares a peak of {edid.peak:.0f} cd/m², but peak_cd_m2 is {peak:g}"
        raise InputError(cause, remedy=remedy, file=claim.edid)
    if gamut and np.abs(np.subtract(gamut, edid.chromaticities)).max() > _SAME_XY:
        raise InputError("it declares other primaries than the key primaries", remedy=remedy, file=claim.edid)
    try:
        Primaries.model_validate(dict(zip(Primaries.model_fields, edid.chromaticities, strict=True)))
    except ValueError:
        remedy = "Leave edid out, and give peak_cd_m2 and primaries."
        raise InputError(
            "its primaries do not lie around its white", remedy=remedy, file=claim.edid
        ) from None
    return edid.peak or peak, edid.chromaticities


def method_of(display: Display, claim: HdrClaim, conditions: Conditions) -> Method:
    peak, gamut = _declared(claim, conditions)
    if claim.small_checkerboard:
        if not (display.width_mm and display.height_mm):
            raise InputError(
                f"small_checkerboard {Undeclared('display.width_mm', 'display.height_mm')}",
                remedy="Add them.",
            )
        if math.hypot(display.width_mm, display.height_mm) >= _SMALL_MM:
            raise InputError("small_checkerboard is for displays under 20 inches", remedy="Leave it out.")
    return Method(
        claim.tier,
        claim.cts,
        min(peak or (number_of(claim.tier) if claim.tier else _PQ_PEAK), _PQ_PEAK),
        gamut,
        display.signal,
        display.aspect,
        display.resolution or Method.resolution,
        claim.small_checkerboard,
        claim.ground == "flat",
        tuple(claim.more_tracking_codes),
        claim.colour_whites_cd_m2,
    )


def by_method(function: Callable[..., T]) -> Callable[..., T]:
    """Lets a function of the method, and of a test's parameters, serve in ``requirement``."""
    remembered = lru_cache(256)(function)

    def stated(display: Display, claim: HdrClaim, conditions: Conditions, params: Mapping[str, Any]) -> T:
        if display.transfer != "pq":
            raise NotApplicable("DisplayHDR is for a PQ signal: claim it, or set display.transfer")
        return remembered(method_of(display, claim, conditions), **params)

    return stated
