"""Recovering the bit depth and range of a file's R, G and B, and bringing them to the display's."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from pytest_display.model.signal import Array, Signal

_DEPTHS = (8, 10, 12, 16)
FULL_RANGE = tuple(Signal(depth) for depth in _DEPTHS[:3])
NARROW_RANGE = tuple(Signal(depth, "narrow") for depth in _DEPTHS[:3])
# Percentages with two decimals miss their 8-bit code by up to 0.013.
_ROUNDING = 0.015


@dataclass(frozen=True)
class Codes:
    rgb: Array
    signal: Signal
    assumption: str = ""
    sent: Signal | None = None
    """The file's own, where its codes were converted."""


def is_grey(rgb: Array, code: float) -> Array:
    return np.asarray((np.abs(rgb - code) < 1e-3).all(axis=1))


def likely_signal(rgb: Array) -> Signal:
    """The least depth that holds these codes; narrow if they have its white and neither end of full range."""
    highest = rgb.max()
    depth = next((depth for depth in _DEPTHS if highest < 1 << depth), 16)
    narrow = Signal(depth, "narrow")
    inside = rgb.min() > 0 and highest < narrow.top
    return narrow if inside and is_grey(rgb, narrow.white).any() else Signal(depth)


def _snapped(codes: Array) -> Array:
    whole = np.round(codes)
    return np.where(np.abs(codes - whole) < _ROUNDING, whole, codes) + 0.0


def from_levels(
    values: Array, white: float, wanted: Signal | None, likely: tuple[Signal, ...] = FULL_RANGE
) -> Codes:
    """Codes for R, G and B that run from 0 to ``white``."""
    levels = np.clip(values / white, -1e6, 1e6)
    said = f"R, G and B run from 0 to {white:g} in the file"
    if wanted:
        return Codes(_snapped(wanted.codes(levels)), wanted, f"{said}, and were converted to {wanted}.")
    for signal in likely:
        rgb = _snapped(signal.codes(levels))
        if (rgb == np.round(rgb)).all():
            return Codes(rgb, signal, f"{said}, and fit {signal}, which is assumed.")
    signal = likely[0]
    return Codes(_snapped(signal.codes(levels)), signal, f"{said}, with no bit depth; {signal} is assumed.")


def from_codes(rgb: Array, own: Signal, wanted: Signal | None) -> Codes:
    """Codes that are known to be in the signal ``own``."""
    if wanted is None or wanted == own:
        return Codes(rgb, own)
    said = f"R, G and B are {own} in the file, and were converted to {wanted}."
    return Codes(_snapped(wanted.codes(own.levels(rgb))), wanted, said, own)


def from_any_scale(rgb: Array, wanted: Signal | None) -> Codes:
    """R, G and B on a scale that only their white gives away."""
    for white in (1, 100):
        if rgb.max() == white:
            return from_levels(rgb, white, wanted)
    own = likely_signal(rgb)
    codes = from_codes(rgb, own, wanted)
    said = f"R, G and B run from {rgb.min():g} to {rgb.max():g}, and are taken as {own}."
    return Codes(codes.rgb, codes.signal, codes.assumption or said, codes.sent)
