"""From codes to XYZ and back, on arrays."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.colour_model.stored import parts_of
from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.formats.tools.icc_writer import CURVE_POINTS, matrix_profile
from pytest_display.metrics.characterisation import (
    interpolate_tone,
    linear_from_xyz,
    linearise,
    xyz_from_linear,
)
from pytest_display.model.signal import Array, Signal

# In X, Y and Z, as a share of white's luminance.
_IN_GAMUT = 1e-4
_INVERSE_POINTS = 2**14 + 1
_BLOCK = 2**15


@dataclass(frozen=True, eq=False, kw_only=True)
class ColourModel:
    """A display as IEC 61966-5 describes it: X'Y'Z' = S·T·d. Get one from ``load``.

    Colours lie along the last axis of an array of any shape. Codes are in the display's own depth and range.
    """

    s: Array = field(repr=False)
    """The primaries, 3 × 3."""
    t: Array = field(repr=False)
    """The interaction of the channels, 3 × 8."""
    curves: tuple[Array, ...] = field(repr=False)
    """For red, green and blue: a row of levels from 0 to 1, and a row of R', G' or B'."""
    signal: Signal
    white_luminance: float | None
    """In cd/m²; None where the readings were relative."""
    name: str = ""
    simulated: bool = False
    """The readings were simulated, so the model says nothing of a real display."""
    indicative: bool = False
    """The readings followed the method only in part."""

    @classmethod
    def load(cls, run: str | PathLike[str]) -> ColourModel:
        """From a run's folder or its ``results.json``. ``InputError`` names what the run lacks."""
        return cls(**parts_of(Path(run)))

    def predict(self, codes: ArrayLike, *, relative: bool = False) -> Array:
        """XYZ in cd/m² or, if ``relative``, with Y = 1 at white.

        Codes may be fractional. In narrow range, those beyond black and white count as black and white.
        """
        given, scaled = _colours(codes), self.s * self._scale(relative)
        if (given < 0).any() or (given > self.signal.top).any():
            raise ValueError(f"codes run from 0 to {self.signal.top} on this display: {self.signal}")
        rows, xyz = given.reshape(-1, 3), np.empty((given.size // 3, 3))
        for block in _blocks(len(rows)):
            xyz[block] = xyz_from_linear(
                linearise(self.signal.levels(rows[block]), self.curves), scaled, self.t
            )
        return xyz.reshape(given.shape)

    def inverse(self, xyz: ArrayLike, *, relative: bool = False) -> tuple[Array, Array]:
        """The unrounded codes that give each XYZ, and whether it is in gamut.

        Out of gamut, each channel is clipped to its range. ``relative`` is as in ``predict``.
        """
        wanted = _colours(xyz) / self._scale(relative)
        rows = wanted.reshape(-1, 3)
        linear = np.empty(rows.shape)
        for block in _blocks(len(rows)):
            linear[block] = linear_from_xyz(np.nan_to_num(rows[block], posinf=0, neginf=0), self.s, self.t)
        levels = np.column_stack([_levels(*pair) for pair in zip(self.curves, linear.T, strict=True)])
        codes = np.where(np.isfinite(rows).all(axis=1, keepdims=True), self.signal.codes(levels), np.nan)
        codes = codes.reshape(wanted.shape)
        return codes, np.abs(self.predict(codes, relative=True) - wanted).max(axis=-1) <= _IN_GAMUT

    def write_icc(self, path: str | PathLike[str]) -> None:
        """Writes S and the tone curves as an ICC matrix/curve profile. Such a profile cannot hold T."""
        levels = np.linspace(0, 1, CURVE_POINTS)
        curves = np.array([interpolate_tone(curve, levels) for curve in self.curves])
        marks = [
            mark
            for mark, applies in (("SIMULATED", self.simulated), ("Indicative", self.indicative))
            if applies
        ]
        description = ": ".join(
            [*marks, f"{self.name or 'Display'} (IEC 61966-5 matrix and curves, without T)"]
        )
        write_atomically(Path(path), matrix_profile(self.s, curves, description, self.white_luminance))

    def _scale(self, relative: bool) -> float:
        if relative:
            return 1.0
        if self.white_luminance is None:
            raise ValueError("the readings were relative, so the model knows no cd/m²: pass relative=True")
        return self.white_luminance


def _colours(given: ArrayLike) -> Array:
    values = np.asarray(given, dtype=float)
    if values.shape[-1:] != (3,):
        raise ValueError(f"a colour is three numbers along the last axis, but the shape is {values.shape}")
    return values


def _blocks(count: int) -> Iterator[slice]:
    """Small enough to stay in the processor's cache."""
    return (slice(start, start + _BLOCK) for start in range(0, count, _BLOCK))


def _levels(curve: Array, linear: Array) -> Array:
    """The first level, from the curve's lowest point on, that gives each value or comes nearest."""
    levels = np.union1d(np.linspace(0, 1, _INVERSE_POINTS), curve[0])
    values = interpolate_tone(curve, levels)
    lowest = min(int(values.argmin()), len(values) - 2)
    levels, values = levels[lowest:], values[lowest:]
    highest = np.maximum.accumulate(values)
    linear = np.clip(linear, highest[0], highest[-1])
    after = np.maximum(np.searchsorted(highest, linear), 1)
    rise = values[after] - values[after - 1]
    share = np.divide(linear - values[after - 1], rise, out=np.zeros(len(linear)), where=rise > 0)
    return np.clip(levels[after - 1] + share * (levels[after] - levels[after - 1]), 0, 1)
