"""The viewing cone of clause 4.3: which directions lie in it, and when they cover it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pytest_display import Array, Columns, Display, NotMeasured, Undeclared

from .claim import IsoClaim

LARGEST_STEP = 10.0
_NEAR, _BRACKET = 2.0, 15.0
"""An azimuth is covered by a ray this near to it, or by two around it that are at most this far apart."""
_THETA_OFF = 0.05
_NARROWEST_MM, _LOWEST_MM = 100, 50


def azimuths(display: Display) -> tuple[float, ...]:
    """The eight multiples of 45°, and the four that point at the corners."""
    corner = math.degrees(math.atan(1 / display.aspect))
    corners = [round(phi, 1) for phi in (corner, 180 - corner, 180 + corner, 360 - corner)]
    return tuple(sorted([*range(0, 360, 45), *(corners if abs(corner - 45) > _NEAR else [])]))


def _turn(phi: Array, azimuth: float | Array) -> Array:
    return (phi - azimuth + 180) % 360 - 180


def cone_of(display: Display, claim: IsoClaim, azimuth: float | None = None) -> Cone:
    sizes = (display.width_mm, display.height_mm, claim.viewing_distance_mm, claim.step_deg)
    return _cone(*sizes, claim.round_cone == "up", claim.design_direction[0] != 0, azimuths(display), azimuth)


@dataclass(frozen=True)
class Cone:
    width: float | None
    height: float | None
    distance: float
    step: float
    rounds_up: bool
    with_normal: bool
    """The normal is a direction like any other, as it is not the design viewing direction."""
    twelve: tuple[float, ...]
    sector: float | None
    """Only the directions that are nearest to this azimuth."""

    @property
    def azimuths(self) -> tuple[float, ...]:
        return self.twelve if self.sector is None else (self.sector,)

    def check_size(self) -> None:
        if self.width and self.height and (self.width < _NARROWEST_MM or self.height < _LOWEST_MM):
            size = f"{self.width:g} × {self.height:g} mm"
            raise NotMeasured(
                f"a picture of {size} has no cone: the size looks like cm or inches. Give it in mm"
            )

    def theta_max(self, azimuth: float) -> float:
        """The angle under which the edge of the screen is seen along an azimuth."""
        if not (self.width and self.height):
            raise Undeclared("display.width_mm", "display.height_mm")
        self.check_size()
        across, up = (max(abs(part(math.radians(azimuth))), 1e-9) for part in (math.cos, math.sin))
        corner = azimuth % 45 and azimuth in self.twelve
        span = math.hypot(self.width, self.height) if corner else min(self.width / across, self.height / up)
        return math.degrees(math.atan(span / 2 / self.distance))

    def _rounded(self, reach: float, step: float) -> float:
        steps = math.ceil(reach / step - 1e-9) if self.rounds_up else math.floor(reach / step + 0.5)
        return max(steps, 1) * step

    def planned(self) -> Iterator[dict[str, float]]:
        """The directions of a live run."""
        yield from [{"theta": 0.0, "phi": 0.0}] * self.with_normal
        for azimuth in self.azimuths:
            steps = round(self._rounded(self.theta_max(azimuth), self.step) / self.step)
            yield from ({"theta": n * self.step, "phi": azimuth} for n in range(1, steps + 1))

    def _along(self, thetas: Array, azimuth: float) -> tuple[float, str]:
        """How far out a ray is judged, and why it does not cover the cone along this azimuth."""
        reach, thetas = self.theta_max(azimuth), np.unique(thetas)
        steps = np.diff(thetas, prepend=0)
        step = min(steps[thetas <= reach + _THETA_OFF].max(initial=0) or thetas[0], LARGEST_STEP)
        edge = self._rounded(reach, step)
        last = min(int(thetas.searchsorted(min(edge, reach) - _THETA_OFF)), len(thetas) - 1)
        gap = ""
        if (largest := steps[: last + 1].max()) > LARGEST_STEP + _THETA_OFF:
            gap = f"has a step of {largest:g}°, and the method has {LARGEST_STEP:g}° or less"
        elif thetas[last] < min(edge, reach) - _THETA_OFF:
            gap = f"ends at {thetas[last]:g}°, and the cone at {edge:g}°"
        return max(edge, reach, 0 if gap else thetas[last]) + _THETA_OFF, gap

    def _gap(self, views: Columns, azimuth: float) -> tuple[Array, str]:
        """The directions that cover an azimuth, and why they do not; empty if they do."""
        theta = views.theta
        turn = np.where(theta > 0, _turn(views.phi, azimuth), np.nan)
        near = np.abs(turn) <= _NEAR
        gap = self._along(theta[near], azimuth)[1] if near.any() else "has no readings"
        rays = np.unique(turn[np.abs(turn) <= _BRACKET].round()) if gap else turn[:0]
        whole = [ray for ray in rays if not self._along(theta[turn.round() == ray], azimuth)[1]]
        around = [
            max((r for r in whole if r < 0), default=-np.inf),
            min((r for r in whole if r > 0), default=np.inf),
        ]
        return (np.isin(turn.round(), around), "") if around[1] - around[0] <= _BRACKET else (near, gap)

    def gap_at(self, views: Columns, azimuth: float) -> str:
        gap = self._gap(views, azimuth)[1]
        return gap and f"azimuth {azimuth:g}° {gap}"

    def gaps(self, views: Columns) -> Iterator[str]:
        if self.with_normal and not (views.theta == 0).any():
            yield "the normal was not read"
        yield from filter(None, (self.gap_at(views, azimuth) for azimuth in self.azimuths))

    def _in_sector(self, views: Columns) -> Array:
        if self.sector is None:
            return views.theta > 0
        nearest = np.abs(_turn(views.phi[:, None], np.array(self.twelve))).argmin(axis=1)
        return (views.theta > 0) & (nearest == self.twelve.index(self.sector))

    def holds(self, views: Columns) -> Array:
        """Every direction inside the cone, at any azimuth."""
        theta, phi = views.theta, views.phi
        inside, ours = (theta == 0) & self.with_normal, self._in_sector(views)
        for ray in np.unique(phi[ours].round()):
            on_ray = (theta > 0) & (np.abs(_turn(phi, ray)) <= 1)
            rim = self._along(theta[on_ray], float(np.median(phi[ours & (phi.round() == ray)])))[0]
            inside |= ours & on_ray & (theta <= rim)
        for azimuth in self.azimuths if (theta > 0).any() else ():
            if (covering := self._gap(views, azimuth)[0]).any():
                inside |= covering & (theta <= self._along(theta[covering], azimuth)[0])
        return inside

    def leaves_out(self, views: Columns) -> Array:
        return self._in_sector(views) & ~self.holds(views)


# Equal cones are one object, so that what is selected by its methods is selected once.
_cone = lru_cache(maxsize=64)(Cone)
