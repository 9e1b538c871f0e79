"""The code values of the patterns, for any signal. Tech 3325 gives them at 10 bits, narrow range."""

from __future__ import annotations

from dataclasses import dataclass

from pytest_display import Rgb, Signal
from pytest_display.metrics.ycbcr import levels_from_ycbcr

STUDIO = Signal(10, "narrow")
GREYS = (64, 86, *range(138, 919, 52), 940)
"""The 19 greys of clause 2.3, at 10 bits."""
SUPER_WHITE = 1019


def code(studio_code: int, signal: Signal) -> int:
    """A 10-bit code in another signal. Full range has black and white at its ends."""
    nearest = signal.code(float(STUDIO.levels(studio_code)))
    # At 8 bits 1019 would round to 255, which video reserves for timing.
    return min(nearest, signal.top - 1) if signal.range == "narrow" else nearest


def grey(studio_code: int, signal: Signal) -> Rgb:
    value = code(studio_code, signal)
    return (value, value, value)


def greys(signal: Signal) -> tuple[int, ...]:
    """The 19 greys as this signal's codes, black first."""
    return tuple(code(studio_code, signal) for studio_code in GREYS)


def super_white(signal: Signal) -> int | None:
    """The code of 109 % white. Full range has none."""
    return code(SUPER_WHITE, signal) if signal.range == "narrow" else None


@dataclass(frozen=True)
class Colour:
    """One of the 15 test colours. The table's luminance and u'v' hold for BT.709 and gamma 2.35."""

    number: int
    name: str
    ycbcr: tuple[int, int, int]
    """At 10 bits."""
    luminance_percent: float
    uv: tuple[float, float]

    @property
    def skin_tone(self) -> bool:
        return self.name.endswith("skin")

    def rgb(self, signal: Signal) -> Rgb:
        """The whole R'G'B' codes that are sent."""
        red, green, blue = (signal.code(level) for level in levels_from_ycbcr(self.ycbcr))
        return (red, green, blue)


# The figures are those of the table of test colours in EBU Tech 3325 (2008), © European Broadcasting Union.
TEST_COLOURS = (
    Colour(1, "dark skin", (381, 470, 578), 9.6, (0.2530, 0.5015)),
    Colour(2, "light skin", (636, 457, 599), 37.7, (0.2366, 0.4931)),
    Colour(3, "light greyish red", (582, 478, 592), 29.8, (0.2364, 0.4848)),
    Colour(4, "light yellow green", (577, 340, 480), 29.9, (0.1807, 0.5452)),
    Colour(5, "light bluish green", (579, 544, 411), 29.8, (0.1629, 0.4552)),
    Colour(6, "light violet", (586, 597, 543), 30.1, (0.2087, 0.4157)),
    Colour(7, "foliage", (433, 443, 487), 13.4, (0.1813, 0.5207)),
    Colour(8, "medium red", (460, 465, 703), 19.4, (0.3248, 0.4974)),
    Colour(9, "medium green", (658, 380, 370), 43.6, (0.1505, 0.5329)),
    Colour(10, "medium blue", (470, 639, 468), 17.2, (0.1791, 0.3706)),
    Colour(11, "dark red", (319, 490, 616), 6.5, (0.3046, 0.4895)),
    Colour(12, "dark green", (487, 422, 396), 19.9, (0.1462, 0.5321)),
    Colour(13, "dark blue", (321, 617, 491), 6.0, (0.1825, 0.3422)),
    Colour(14, "medium yellow red", (655, 349, 673), 43.5, (0.2726, 0.5273)),
    Colour(15, "medium purple", (494, 601, 593), 20.0, (0.2349, 0.4034)),
)
