"""S and the tone curves from their readings, or the reason why these cannot be right."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_display import Array, NotMeasured, Stimulus, Untrustworthy
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.colorimetry import xy

from .charts import Chart, some
from .colours import PEAKS, PRIMARIES, STEPS, peaks, whole

FEWEST_POINTS = 5
# A fall of up to 1 % of the peak and 2 % of the value is noise.
_NOISE, _RELATIVE_NOISE = 0.01, 0.02
# A curve is flat where it gains under 1 % of the peak over a quarter of the range, above the foot.
_FLAT_RISE, _FLAT_SPAN, _FOOT = 0.01, 0.25, 0.5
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


def tone_ramps(chart: Chart, luminance_will_do: bool = False) -> list[Ramp]:
    signal = chart.signal
    if any(len(codes) < FEWEST_POINTS or codes[-1] != signal.white for codes in chart.ramps):
        lacking = lacking_steps(chart)
        raise NotMeasured(f"needs the tone curves, each channel alone: {some(lacking)}", lacking[:25])
    ramps = []
    for channel, codes in enumerate(chart.ramps):
        stimuli = chart.stimuli(whole(np.where(np.arange(3) == channel, codes[:, None], signal.black)))
        try:
            xyz, column = own_readings(chart, stimuli, channel), channel
        except NotMeasured:
            if not luminance_will_do:
                raise
            xyz, column = chart.readings.luminance(stimuli)[:, None] * (np.nan, 1, np.nan), 1
        values = xyz / np.where(xyz[-1] > 0, xyz[-1], np.nan)
        ramps.append(ramp := Ramp(channel, codes, signal.levels(codes), values, column))
        if fault := _fault(ramp):
            raise Untrustworthy(f"the tone curve of {ramp.name} {fault}", remedy=_AGAIN)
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
    pairs = zip(PRIMARIES, chart.lacking_codes(STEPS), strict=True)
    return [f"{name} at code {int(code + 0.5)}" for name, codes in pairs for code in codes]


def _fault(ramp: Ramp) -> str:
    codes, levels, values, letter = ramp.codes, ramp.levels, ramp.values[:, ramp.column], "XYZ"[ramp.column]
    if np.isnan(values[-1]):
        return f"has no {letter} at its peak, code {codes[-1]}"
    highest = np.maximum.accumulate(values)
    if len(fallen := np.flatnonzero(highest - values > _NOISE + _RELATIVE_NOISE * np.abs(highest))):
        to = fallen[0]
        start = values[:to].argmax()
        return (
            f"falls from code {codes[start]} to code {codes[to]}:"
            f" {letter} goes from {values[start]:.4f} to {values[to]:.4f} of the peak"
        )
    last = np.searchsorted(highest, highest + _FLAT_RISE) - 1
    if len(flat := np.flatnonzero((levels[last] - levels > _FLAT_SPAN) & (levels[last] > _FOOT))):
        start = flat[0]
        return (
            f"is flat from code {codes[start]} to code {codes[last[start]]}:"
            f" {letter} stays at {values[start]:.3f} of the peak"
        )
    return ""
