"""The display's own light: readings less the room's background (5.2.1), and blacks too dark to read."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pytest_display import (
    Array,
    Conditions,
    Display,
    NotApplicable,
    Readings,
    Stimulus,
    Untrustworthy,
)

from .claim import FlexibleClaim
from .remarks import Listener
from .screen import applies, full, window

MOST_BACKGROUND = 0.01
BLACK_OVER_BACKGROUND = 20
_ASSUMED_FLOOR = 0.01
# What is left of two readings that differ by less than this share is noise.
_RESOLVED = 0.01


def emissive(claim: FlexibleClaim) -> None:
    if claim.reflective:
        raise NotApplicable("a reflective display has no light of its own")


def in_the_dark(claim: FlexibleClaim, stimuli: Iterable[Stimulus]) -> list[Stimulus]:
    return [] if claim.reflective else list(stimuli)


def the_window(display: Display, claim: FlexibleClaim, colour: str) -> list[Stimulus]:
    applies(colour, claim)
    return in_the_dark(claim, [window(colour, display)])


def switched_off(display: Display) -> Stimulus:
    return Stimulus(full("black", display).rgb, setting="off")


@dataclass
class DarkRoom:
    readings: Readings
    display: Display
    judge: Listener

    @cached_property
    def background(self) -> Array | None:
        """XYZ of the room light that the switched-off screen reflects; None if it was not read."""
        (off,) = self.readings.in_any_size([switched_off(self.display)])
        return self.readings.xyz(off, or_luminance=True) if self.readings.has(off) else None

    @cached_property
    def black(self) -> float | None:
        """The display's own, without the background."""
        (black,) = self.readings.in_any_size([full("black", self.display)])
        if not self.readings.has(black):
            return None
        room = 0.0 if self.background is None else max(self.background[1], 0.0)
        return max(float(self.readings.luminance(black) - room), 0.0)

    @property
    def allowed(self) -> float:
        most = MOST_BACKGROUND if self.readings.absolute else 0.0
        return most if self.black is None else min(most, self.black / BLACK_OVER_BACKGROUND)

    @cached_property
    def subtracted(self) -> Array:
        if self.background is None or self.background[1] <= self.allowed:
            return np.zeros(3)
        self.judge.note(f"The room's background of {self.background[1]:.3g} cd/m² is subtracted.")
        # A background that was read as luminance alone is taken as neutral.
        return np.where(np.isnan(self.background), self.background[1], self.background)

    def luminance(self, wanted: Sequence[Stimulus]) -> Array:
        return self._less_background(self.readings.luminance(wanted)[:, None], wanted, slice(1, 2))[:, 0]

    def xyz(self, wanted: Sequence[Stimulus]) -> Array:
        return self._less_background(self.readings.xyz(wanted), wanted, slice(None))

    def contrast(self, white: float, black: float, conditions: Conditions) -> tuple[float, bool]:
        """White over black, and whether that is only a lower bound."""
        declared = conditions.meter.floor if self.readings.absolute else None
        floor = max(declared or 0.0, _RESOLVED * float(self.subtracted[1]))
        if black > 0 and black >= floor:
            return white / black, False
        if not declared:
            floor = max(floor, _ASSUMED_FLOOR * (1.0 if self.readings.absolute else white / 100))
        return white / floor, True

    def _less_background(self, values: Array, wanted: Sequence[Stimulus], part: slice) -> Array:
        own: Array = values - self.subtracted[part]
        if self.subtracted[1]:
            signal = self.display.signal
            for stimulus, luminance in zip(wanted, own[:, own.shape[1] // 2], strict=True):
                if luminance <= 0 and max(stimulus.rgb) >= signal.code(0.4):
                    cause = f"{stimulus.describe(signal)} is no brighter than the switched-off screen"
                    raise Untrustworthy(cause, remedy="Darken the room, and measure both again.")
        return own
