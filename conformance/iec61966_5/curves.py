"""S and the tone curves from their readings, or the reason why these cannot be right."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from pytest_display import Array, Display, Evidence, Judge, Readings, Untrustworthy
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.colorimetry import xy

from . import scopes
from .colours import PEAKS, PRIMARIES

RAMPS = {name: partial(scopes.ramp, name) for name in PRIMARIES}
# A fall of up to 1 % of the peak and 2 % of the value is noise.
_NOISE, _RELATIVE_NOISE = 0.01, 0.02
# Flat is a gain of under 1 % of the peak over a quarter of the range that ends in the upper half.
_FLAT_RISE, _FLAT_SPAN, _HALF = 0.01, 0.25, 0.5
_AGAIN = "Check that the patches reached the display and that the meter settled, and measure them again."


def matrix_s(peaks: Evidence) -> Array:
    try:
        return primary_matrix(peaks.xyz)
    except ValueError as fault:
        places = [
            f"{name} ({x:.4f}, {y:.4f})" for name, (x, y) in zip(PEAKS, xy(peaks.measured), strict=True)
        ]
        raise Untrustworthy(f"{fault}: x, y are {', '.join(places)}", remedy=_AGAIN) from None


@dataclass(frozen=True)
class Ramp:
    """One channel alone, from black."""

    name: str
    codes: Array
    levels: Array
    values: Array
    """X, Y and Z, each over its own value at M. NaN where that is zero, or was not read."""
    measured: Array
    """The same, without an axis of trials."""
    column: int
    """The one that linearises: the channel's own, or Y where only luminance was read."""

    @property
    def curve(self) -> tuple[Array, Array]:
        return self.levels, self.values[..., self.column]


def tone_curves(channels: list[Evidence], readings: Readings, display: Display, judge: Judge) -> list[Ramp]:
    ramps, signal = [], display.signal
    ranks = np.argsort(np.argsort([steps.measured[0, 1] for steps in channels], kind="stable"))
    for channel, (name, steps) in enumerate(zip(PRIMARIES, channels, strict=True)):
        black = _own_black(steps, ranks[channel], readings.beside(steps), display)
        if not len(black):
            judge.gap(f"the tone curves lack {name} at code {signal.black}")
        values, measured = (_normalised(black, steps, light) for light in ("xyz_or_nan", "measured"))
        codes = np.append(signal.black, steps.rgb[:, channel])
        column = channel if steps.has_colour.all() and black.has_colour.all() else 1
        ramps.append(Ramp(name, codes, signal.levels(codes), values, measured, column))
        _check(ramps[-1], judge)
    return ramps


def _own_black(steps: Evidence, rank: int, sweep: Readings, display: Display) -> Evidence:
    """Three blacks among single readings start the three ramps, as in the standard's example, and are no
    repeats. The darkest goes with the darkest first step, and so on."""
    singly = scopes.black(display).but(each=True)
    if len(sweep.peek(singly)) != 3 or len(sweep.peek(steps.scope.but(each=True))) >= 2 * len(steps):
        return sweep.take(scopes.black(display))
    blacks = sweep.take(singly)
    return blacks.only(np.lexsort(blacks.measured.T[[0, 2, 1]])[[rank]])


def _normalised(black: Evidence, steps: Evidence, light: str) -> Array:
    """Without a reading of black, a curve starts from zero."""
    lit = getattr(steps, light)
    xyz = np.concatenate([getattr(black, light) if len(black) else 0 * lit[..., :1, :], lit], axis=-2)
    return np.asarray(xyz / np.where(xyz[..., -1:, :] > 0, xyz[..., -1:, :], np.nan))


def _check(ramp: Ramp, judge: Judge) -> None:
    codes, levels, values, letter = ramp.codes, ramp.levels, ramp.measured[:, ramp.column], "XYZ"[ramp.column]

    def fault(words: str) -> Untrustworthy:
        return Untrustworthy(f"the tone curve of {ramp.name} {words}", remedy=_AGAIN)

    if np.isnan(values[-1]):
        raise fault(f"has no {letter} at its peak, code {codes[-1]}")
    highest = np.maximum.accumulate(values)
    for end in np.flatnonzero(highest - values > _NOISE + _RELATIVE_NOISE * np.abs(highest))[:1]:
        start = values[:end].argmax()
        raise fault(
            f"falls from code {codes[start]} to code {codes[end]}:"
            f" {letter} goes from {values[start]:.4f} to {values[end]:.4f} of the peak"
        )
    ends = np.searchsorted(highest, highest + _FLAT_RISE) - 1
    for start in np.flatnonzero((levels[ends] - levels > _FLAT_SPAN) & (levels[ends] > _HALF))[:1]:
        if levels[start] <= _HALF or ends[start] < len(codes) - 1:
            raise fault(
                f"is flat from code {codes[start]} to code {codes[ends[start]]}:"
                f" {letter} stays at {values[start]:.3f} of the peak"
            )
        # Some real displays do clip in the upper half.
        judge.indicative(f"the display clips {ramp.name} from code {codes[start]}, or the patches stopped")
