"""The display's own light: readings less the room's background (5.2.1), and blacks too dark to read."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pytest_display import Array, Display, Evidence, Judge, Readings, Scope, Untrustworthy

from . import scopes
from .claim import FlexibleClaim

MOST_BACKGROUND = 0.01
BLACK_OVER_BACKGROUND = 20
# What is left of two readings that differ by less than this share is noise.
_RESOLVED = 0.01
_CLEARLY_LIT = 0.4
_ROOM_VARIES, _NOISE_FLOORS = 0.2, 5
NOT_REFLECTIVE = (
    "iec62715-5-1: the display is claimed to be reflective, but gives light with no lamp on."
    " It is judged as emissive: remove reflective, or name the light of those readings."
)


def _spots(points: Evidence) -> Array:
    """Place and direction, scaled so that the screen's width is as far as a right angle."""
    turned = points.theta / 90 * np.exp(1j * np.radians(points.phi))
    return np.column_stack([points.position, turned.real, turned.imag])


class DarkRoom:
    def __init__(self, readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge) -> None:
        self._readings, self._display = readings, display
        self.off = readings.take(scopes.switched_off(display.signal))
        self._over = np.zeros(0, bool)
        if len(self.off):
            self._over = (self.off.measured[:, 1] > self.allowed) & ~self.off.too_dark
        self.subtracts = bool(self._over.any())
        if self.subtracts:
            judge.note(f"The room's background of {self.off.measured[:, 1].max():.3g} cd/m² is subtracted.")
        if claim.reflective:
            judge.warn(NOT_REFLECTIVE)

    @cached_property
    def black(self) -> float | None:
        """The display's own, without the background."""
        black = self._readings.peek(Scope(scopes.black_screen(self._display), least=0))
        if not len(black):
            return None
        room = max(self.off.measured[self._nearest(black)[0], 1], 0.0) if len(self.off) else 0.0
        if (seen := max(black.measured[0, 1], 0.0)) < (1 - _ROOM_VARIES) * room - _NOISE_FLOORS * black.floor:
            cause = f"the switched-off screen reads {room:.3g}, and black in the same room only {seen:.3g}"
            raise Untrustworthy(cause, remedy="Measure both again, in the same light.")
        return max(float(seen - room), 0.0)

    @property
    def allowed(self) -> float:
        most = MOST_BACKGROUND if self.off.absolute else 0.0
        return most if self.black is None else min(most, self.black / BLACK_OVER_BACKGROUND)

    def xyz_or_nan(self, points: Evidence) -> Array:
        return (
            self._less(points, points.xyz_or_nan, self.off.xyz_or_nan)
            if self.subtracts
            else points.xyz_or_nan
        )

    def xyz(self, points: Evidence) -> Array:
        return self._less(points, points.xyz, self.off.xyz_or_nan) if self.subtracts else points.xyz

    def luminance(self, points: Evidence) -> Array:
        return self.xyz_or_nan(points)[..., 1]

    def measured(self, points: Evidence) -> Array:
        """XYZ, the same in every trial."""
        return self._less(points, points.measured, self.off.measured) if self.subtracts else points.measured

    def at_most(self, black: Evidence) -> tuple[Array, Array]:
        """Its luminance or, where it is too dark or lost in the room's light, the most that it can be; and
        where that is so."""
        if not self.subtracts:
            return black.at_most, black.too_dark
        own = self.measured(black)[:, 1]
        noise = _RESOLVED * (black.measured[:, 1] - own)
        lost = black.too_dark | (own <= noise)
        return np.where(lost, np.maximum(np.maximum(noise, -own), black.floor), self.luminance(black)), lost

    def _nearest(self, points: Evidence) -> Array:
        if len(self.off) == 1:
            return np.zeros(len(points), int)
        return np.asarray(np.abs(_spots(points)[:, None] - _spots(self.off)).sum(axis=-1).argmin(axis=1))

    def _less(self, points: Evidence, xyz: Array, off: Array) -> Array:
        if points.only(np.arange(len(points))[:1]).text("target").tolist() == [scopes.COLOUR_ONLY]:
            raise Untrustworthy("the room's light cannot be subtracted from readings without luminance")
        nearest = self._nearest(points)
        drowned = points.measured[:, 1] <= (self.off.measured[:, 1] * self._over)[nearest]
        for point in np.flatnonzero(drowned & (points.levels.max(axis=1) >= _CLEARLY_LIT))[:1]:
            cause = f"{points.describe(point)} is no brighter than the switched-off screen"
            raise Untrustworthy(cause, remedy="Darken the room, and measure both again.")
        # A background that was read as luminance alone is taken as neutral.
        off = np.where(np.isnan(off), off[..., 1:2], off) * self._over[:, None]
        return np.asarray(xyz - off[..., nearest, :])
