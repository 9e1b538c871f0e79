"""The horizontal and vertical viewing angles of clause 2.7, and the θ and φ that a goniometer takes."""

from __future__ import annotations

from collections.abc import Callable
from math import asin, atan2, cos, degrees, hypot, radians, sin, tan

Angles = tuple[float, float]


def theta_phi(horizontal: float, vertical: float) -> Angles:
    """Each angle is that of the direction's projection on its own plane. Right and up are positive."""
    right, up = tan(radians(horizontal)), tan(radians(vertical))
    return degrees(atan2(hypot(right, up), 1)), degrees(atan2(up, right)) % 360


def _vector(theta: float, phi: float) -> tuple[float, float, float]:
    slant = sin(radians(theta))
    return slant * cos(radians(phi)), slant * sin(radians(phi)), cos(radians(theta))


def projected(theta: float, phi: float) -> Angles:
    right, up, out = _vector(theta, phi)
    return degrees(atan2(right, out)), degrees(atan2(up, out))


def turned_then_tilted(theta: float, phi: float) -> Angles:
    right, up, out = _vector(theta, phi)
    return degrees(atan2(right, out)), degrees(asin(up))


def tilted_then_turned(theta: float, phi: float) -> Angles:
    right, up, out = _vector(theta, phi)
    return degrees(asin(right)), degrees(atan2(up, out))


CONVENTIONS: tuple[Callable[[float, float], Angles], ...] = (
    projected,
    turned_then_tilted,
    tilted_then_turned,
)
"""The ways in which a recording may have come by its θ and φ."""
