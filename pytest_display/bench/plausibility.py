"""What any working display does, as checks on pairs of readings while they are taken."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from pytest_display.evidence.agreement import DEFAULT_FLOOR
from pytest_display.evidence.impossible import BRIGHT, LIT
from pytest_display.model.meter import MeterData
from pytest_display.model.needs import Stimulus
from pytest_display.model.signal import Rgb, Signal

Xyz = tuple[float, float, float] | list[float]


@dataclass(frozen=True)
class Tolerance:
    """How far two readings of the same light may differ."""

    share: float = 0.02
    floor: float = DEFAULT_FLOOR
    """cd/m²"""

    @classmethod
    def of(cls, meter: MeterData) -> Tolerance:
        return cls(max(cls.share, (meter.repeatability_percent or 0) / 100), max(cls.floor, meter.floor or 0))

    def within(self, share: float, one: Xyz, other: Xyz) -> bool:
        """Luminance alone is compared where X and Z are NaN."""
        pairs = zip(one, other, strict=True)
        return not any(abs(a - b) > share * max(a, b, one[1], other[1], 0) + self.floor for a, b in pairs)

    def agree(self, one: Xyz, other: Xyz) -> bool:
        return self.within(self.share, one, other)

    def steady(self, one: Xyz, other: Xyz, times: float = 1.0) -> bool:
        """For readings that are minutes apart, with the meter placed anew."""
        return self.within(2 * times * self.share, one, other)


@lru_cache(maxsize=4096)
def expected_share(rgb: Rgb, signal: Signal) -> float:
    """Roughly the share of white's luminance. It only has to tell dark from bright."""
    black, span = signal.black, signal.white - signal.black
    red, green, blue = (min(max((code - black) / span, 0.0), 1.0) ** 2.2 for code in rgb)
    return 0.21 * red + 0.72 * green + 0.07 * blue


def emits(stimulus: Stimulus) -> bool:
    """The reading is of the display's own light alone."""
    return not (stimulus.light or stimulus.target or stimulus.setting == "off")


def is_lit(stimulus: Stimulus, signal: Signal) -> bool:
    """A reading of zero cannot be right."""
    if stimulus.light:
        return bool(stimulus.target) and not stimulus.light.endswith("-off")
    return emits(stimulus) and expected_share(stimulus.rgb, signal) >= LIT


def alike(one: Xyz, other: Xyz, within: float = 0.01) -> bool:
    """Luminance alone is compared where X and Z are NaN."""
    scale = within * max(one[1], other[1])
    return scale > 0 and not any(abs(a - b) > scale for a, b in zip(one, other, strict=True))


def far_apart(one: Stimulus, other: Stimulus, signal: Signal) -> bool:
    """No display shows these two alike. Under a power limit, a small grey can match a large white."""
    # In HDR, a peak or a power limit may flatten all above half the signal.
    top = signal.top if signal.transfer == "sdr" else signal.code(0.5)
    darker, brighter = sorted((one.rgb, other.rgb), key=sum)
    # A monochrome display may show a colour as the grey of any of its codes.
    low, high = (expected_share((min(code, top),) * 3, signal) for code in (max(darker), min(brighter)))
    same_size = (one.area, one.pattern) == (other.area, other.pattern)
    return high >= BRIGHT and high > 3 * low and (same_size or low < BRIGHT)


def outshines(low: Rgb, low_y: float, high: Rgb, high_y: float, signal: Signal) -> bool:
    """A clearly lower drive reads clearly brighter, as when the meter lags one patch behind."""
    if low_y <= 1.1 * high_y or high_y <= 0 or any(a > b for a, b in zip(low, high, strict=True)):
        return False
    high_share = expected_share(high, signal)
    return high_share >= BRIGHT and expected_share(low, signal) < 0.7 * high_share
