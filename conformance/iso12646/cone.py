"""The viewing cone of clause 4.3: how far it reaches, and which recorded directions lie in it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from pytest_display import Display, Readings, Stimulus, Undeclared

from .claim import IsoClaim

LARGEST_STEP = 10.0
MAIN_AZIMUTHS = (0, 45, 90, 135, 180, 225, 270, 315)
# Recorded angles are often rounded to a whole degree.
_AZIMUTH_OFF, _THETA_OFF = 1.0, 0.05


def azimuths(display: Display) -> list[float]:
    """The eight multiples of 45°, and the four that point at the corners."""
    corner = math.degrees(math.atan(1 / display.aspect))
    corners = [round(phi, 1) for phi in (corner, 180 - corner, 180 + corner, 360 - corner)]
    return sorted([*MAIN_AZIMUTHS, *(corners if abs(corner - 45) > 2 * _AZIMUTH_OFF else [])])


def theta_max(azimuth: float, display: Display, claim: IsoClaim) -> float:
    """The angle under which the edge of the screen is seen along an azimuth."""
    width, height = display.width_mm, display.height_mm
    if not (width and height):
        raise Undeclared("display.width_mm", "display.height_mm")
    if azimuth % 90 == 0:
        span = height if azimuth % 180 else width
    else:
        span = min(width, height) * math.sqrt(2) if azimuth % 45 == 0 else math.hypot(width, height)
    return math.degrees(math.atan(span / 2 / claim.viewing_distance_mm))


def _steps(reach: float, step: float, claim: IsoClaim) -> int:
    return max(
        1, math.ceil(reach / step - 1e-9) if claim.round_cone == "up" else math.floor(reach / step + 0.5)
    )


def design_view(stimulus: Stimulus, claim: IsoClaim) -> Stimulus:
    theta, phi = claim.design_direction
    return stimulus.but(theta=theta, phi=phi)


def planned(stimulus: Stimulus, azimuth: float, display: Display, claim: IsoClaim) -> list[Stimulus]:
    """The directions of a live run along one azimuth. The normal is one, unless it is the reference."""
    steps = _steps(theta_max(azimuth, display, claim), claim.step_deg, claim)
    first = 0 if claim.design_direction[0] else 1
    return [stimulus.but(theta=n * claim.step_deg, phi=azimuth if n else 0) for n in range(first, steps + 1)]


@dataclass(frozen=True)
class Ray:
    """The recorded directions along one azimuth, from the normal outwards."""

    azimuth: float
    views: list[Stimulus]
    inside: list[bool]
    gap: str
    """Why they do not cover the cone; empty if they do."""


def ray(
    azimuth: float, levels: Sequence[Stimulus], readings: Readings, display: Display, claim: IsoClaim
) -> Ray:
    """The directions in which all of ``levels`` were read."""
    views = [
        view
        for view in readings.find(levels[0], "theta", "phi")
        if view.theta and abs((view.phi - azimuth + 180) % 360 - 180) <= _AZIMUTH_OFF
        if all(readings.has(view.but(rgb=other.rgb)) for other in levels[1:])
    ]
    if not views:
        return Ray(azimuth, [], [], f"azimuth {azimuth:g}° has no readings")
    reach, thetas = theta_max(azimuth, display, claim), [view.theta for view in views]
    within = [0.0, *(theta for theta in thetas if theta <= reach + _THETA_OFF)]
    step = max((b - a for a, b in pairwise(within)), default=thetas[0])
    edge = _steps(reach, step, claim) * step
    last = next((theta for theta in thetas if theta >= min(edge, reach) - _THETA_OFF), None)
    largest = max(b - a for a, b in pairwise([0.0, *(theta for theta in thetas if theta <= (last or 90))]))
    gap = ""
    if largest > LARGEST_STEP + _THETA_OFF:
        gap = f"azimuth {azimuth:g}° has a step of {largest:g}°, and the method has {LARGEST_STEP:g}° or less"
    elif last is None:
        gap = f"azimuth {azimuth:g}° ends at {thetas[-1]:g}°, and the cone at {edge:g}°"
    rim = max(edge, reach, 0 if gap else last or 0) + _THETA_OFF
    inside = [theta <= rim for theta in thetas]
    if claim.design_direction[0] and readings.has(normal := [level.but(theta=0, phi=0) for level in levels]):
        views, inside = [normal[0], *views], [True, *inside]
    return Ray(azimuth, views, inside, gap)
