"""S and the tone curves from their readings, or the reason why these cannot be right."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pytest_display import Array, Judge, NotMeasured, Stimulus, Untrustworthy, some
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.colorimetry import xy

from .charts import Chart
from .colours import PEAKS, PRIMARIES, STEPS, peaks, whole

FEWEST_POINTS = 5
# A fall of up to 1 % of the peak and 2 % of the value is noise.
_NOISE, _RELATIVE_NOISE = 0.01, 0.02
# Flat is a gain of under 1 % of the peak over a quarter of the range that ends in the upper half.
_FLAT_RISE, _FLAT_SPAN, _HALF = 0.01, 0.25, 0.5
_AGAIN = "Check that the patches reached the display and that the meter settled, and measure them again."


def matrix_s(chart: Chart) -> tuple[Array, Array]:
    """S, and the XYZ of red, green, blue and white."""
    xyz = chart.xyz(peaks(chart.signal))
    try:
        return primary_matrix(xyz), xyz
    except ValueError as fault:
        places = [f"{name} ({x:.4f}, {y:.4f})" for name, (x, y) in zip(PEAKS, xy(xyz), strict=True)]
        raise Untrustworthy(f"{fault}: x, y are {', '.join(places)}", remedy=_AGAIN) from None


@dataclass(frozen=True)
class Ramp:
    """One channel alone."""

    channel: int
    codes: Array
    levels: Array
    values: Array
    """X, Y and Z, each over its own value at M. NaN where that is zero, or was not read."""
    column: int
    """The one that linearises: the channel's own, or Y where only luminance was read."""

    @property
    def name(self) -> str:
        return PRIMARIES[self.channel]

    @property
    def curve(self) -> Array:
        """A row of levels and a row of values. Without a reading of black, it starts from zero."""
        curve = np.array([self.levels, self.values[:, self.column]])
        return curve if self.levels[0] == 0 else np.column_stack([(0, 0), curve])

    @cached_property
    def flat(self) -> tuple[int, int] | None:
        """The first and the last reading of its first flat stretch."""
        highest = np.maximum.accumulate(self.values[:, self.column])
        last = np.searchsorted(highest, highest + _FLAT_RISE) - 1
        found = np.flatnonzero((self.levels[last] - self.levels > _FLAT_SPAN) & (self.levels[last] > _HALF))
        return (int(found[0]), int(last[found[0]])) if len(found) else None

    @property
    def clips_from(self) -> int | None:
        """The code from which it stays at its peak. Some real displays do so in the upper half."""
        if self.flat and self.levels[self.flat[0]] > _HALF and self.flat[1] == len(self.codes) - 1:
            return int(self.codes[self.flat[0]])
        return None


def tone_ramps(chart: Chart, luminance_will_do: bool = False) -> list[Ramp]:
    signal = chart.signal
    if any(len(codes) < FEWEST_POINTS or codes[-1] != signal.white for codes in chart.layout.ramps):
        lacking = lacking_steps(chart)
        raise NotMeasured(f"needs the tone curves, each channel alone: {some(lacking)}", lacking)
    ramps = []
    for channel, codes in enumerate(chart.layout.ramps):
        stimuli = chart.stimuli(whole(np.where(np.arange(3) == channel, codes[:, None], signal.black)))
        try:
            xyz, column = own_readings(chart, stimuli, channel), channel
        except NotMeasured:
            if not luminance_will_do:
                raise
            xyz, column = chart.readings.luminance(stimuli)[:, None] * (np.nan, 1, np.nan), 1
        values = xyz / np.where(xyz[-1] > 0, xyz[-1], np.nan)
        ramps.append(Ramp(channel, codes, signal.levels(codes), values, column))
        _check(ramps[-1])
    return ramps


def own_readings(chart: Chart, ramp: list[Stimulus], channel: int) -> Array:
    """Three blacks among single readings are the first steps of red, green and blue, and not repeats."""
    xyz, blacks = chart.readings.xyz(ramp), chart.readings.repeats(ramp[0])
    is_black = ramp[0].rgb == chart.signal.colour("black")
    if (
        is_black
        and len(blacks) == 3
        and len(chart.readings.repeats(ramp[1])) == 1
        and np.isfinite(blacks).all()
    ):
        xyz[0] = blacks[channel]
    return xyz


def lacking_steps(chart: Chart) -> list[str]:
    pairs = zip(PRIMARIES, chart.layout.lacking_codes(STEPS), strict=True)
    lacking = {name: [str(int(code + 0.5)) for code in codes] for name, codes in pairs if len(codes)}
    return [f"{name} at code {some(codes).replace(';', ',')}" for name, codes in lacking.items()]


def _check(ramp: Ramp) -> None:
    codes, values, letter = ramp.codes, ramp.values[:, ramp.column], "XYZ"[ramp.column]

    def fault(words: str) -> Untrustworthy:
        return Untrustworthy(f"the tone curve of {ramp.name} {words}", remedy=_AGAIN)

    if np.isnan(values[-1]):
        raise fault(f"has no {letter} at its peak, code {codes[-1]}")
    highest = np.maximum.accumulate(values)
    if len(fallen := np.flatnonzero(highest - values > _NOISE + _RELATIVE_NOISE * np.abs(highest))):
        start, end = int(values[: fallen[0]].argmax()), int(fallen[0])
        raise fault(
            f"falls from code {codes[start]} to code {codes[end]}:"
            f" {letter} goes from {values[start]:.4f} to {values[end]:.4f} of the peak"
        )
    if ramp.flat and not ramp.clips_from:
        start, end = ramp.flat
        raise fault(
            f"is flat from code {codes[start]} to code {codes[end]}:"
            f" {letter} stays at {values[start]:.3f} of the peak"
        )


def mind_the_clipping(ramps: list[Ramp], judge: Judge) -> None:
    if clipped := [f"{ramp.name} from code {ramp.clips_from}" for ramp in ramps if ramp.clips_from]:
        judge.indicative(f"the display clips, or the patches stopped changing: flat are {some(clipped)}")
