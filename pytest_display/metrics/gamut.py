"""Colour gamuts: the area and volume of IEC 62715-5-1, and the volume, rings and coverage of IDMS, 5.32."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics._slices import Crossings, crossings, shared_volume
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.colorimetry import Array, lab, xyz_from_xy

__all__ = ["Gamut", "cube_surface", "gamut_area", "hull_gamut", "idms_gamut", "reference_gamut"]

_FEWEST_LEVELS = 5
_FLAT = 1e-3
_TURNS = np.arange(3)[:, None]
_D50 = np.array([0.9642, 1.0, 0.8249])
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
_FROM_BRADFORD = np.linalg.inv(_BRADFORD)
_D65 = (0.3127, 0.3290)
_REFERENCES = {
    "sRGB": ((0.640, 0.330), (0.300, 0.600), (0.150, 0.060)),
    "P3": ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060)),
    "BT.2020": ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046)),
}


def gamut_area(primaries: ArrayLike) -> Array:
    """The triangle of the u'v' of red, green and blue, in percent of the spectral locus (6.3.4)."""
    red, green, blue = np.moveaxis(np.asarray(primaries, dtype=float), -2, 0)
    one, other = red - blue, green - blue
    return np.asarray(256.1 * np.abs(one[..., 0] * other[..., 1] - other[..., 0] * one[..., 1]))


@dataclass(frozen=True, eq=False)
class Gamut:
    """A closed surface in CIELAB."""

    lab: Array
    triangles: Array
    """Three rows of ``lab`` each, anticlockwise as seen from outside."""

    @cached_property
    def volume(self) -> float:
        """The tetrahedra from each triangle to any one point add up to it."""
        (l0, l1, l2), (a0, a1, a2), (b0, b1, b2) = self.lab.T.take(self.triangles.T, axis=1)
        return float(l0 @ (a1 * b2 - a2 * b1) + l1 @ (a2 * b0 - a0 * b2) + l2 @ (a0 * b1 - a1 * b0)) / 6

    def rings(self) -> Array:
        """Radii for L* = 1 to 100 (rows) at hues of 0.5° to 359.5°. A ring's area is the volume below it."""
        chroma, sign = self._crossings
        return np.asarray(np.sqrt(np.maximum((sign * chroma**2).sum(axis=0).cumsum(axis=0), 0)))

    def coverage(self, reference: Gamut) -> float:
        """The percentage of the reference's volume that lies inside this gamut."""
        theirs = reference._crossings
        return 100 * shared_volume(self._crossings, theirs) / shared_volume(theirs, theirs)

    @cached_property
    def _crossings(self) -> Crossings:
        return crossings(self.lab, self.triangles)


def hull_gamut(xyz: ArrayLike, longest: float = 10.0) -> Gamut:
    """Annex A: the convex hull in XYZ, against the brightest colour as white.

    Its faces curve in CIELAB, so they are split until no edge spans more than ``longest`` in L*, a* or b*.
    Raises ``ValueError`` for colours that span no volume.
    """
    from scipy.spatial import ConvexHull

    colours = np.asarray(xyz, dtype=float)
    white = colours[colours[:, 1].argmax()]
    if not (np.isfinite(colours).all() and (white > 0).all()):
        raise ValueError("the brightest colour needs an X, Y and Z above zero")
    points = colours / white
    spread = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    if len(points) < 4 or spread[-1] <= _FLAT * spread[0]:
        raise ValueError("the colours lie in one plane of XYZ, and span no volume")
    hull = ConvexHull(points)
    one, two, three = points[hull.simplices.T]
    outwards = (np.cross(two - one, three - one) * hull.equations[:, :3]).sum(axis=1) > 0
    triangles = np.where(outwards[:, None], hull.simplices, hull.simplices[:, ::-1])

    # Points and triangles lie along the last axis, because numpy is slow to reduce a short one.
    points, labs, triangles, done = points.T, lab(points, 1.0).T, triangles.T, []
    while triangles.size:
        corners = labs.take(triangles, axis=1)
        spans = np.abs(corners - corners.take((1, 2, 0), axis=1)).max(axis=0)
        is_split = spans.max(axis=0) > longest
        done.append(triangles[:, ~is_split])
        split = np.flatnonzero(is_split)
        start, end, apex = triangles[(spans[:, split].argmax(axis=0) + _TURNS) % 3, split]
        # Neighbours halve a shared edge at the same point, so the surface stays closed.
        middles = (points.take(start, axis=1) + points.take(end, axis=1)) / 2
        middle = np.arange(len(split)) + points.shape[1]
        points, labs = np.hstack([points, middles]), np.hstack([labs, lab(middles.T, 1.0).T])
        triangles = np.concatenate([[start, middle, apex], [middle, end, apex]], axis=1)
    return Gamut(labs.T, np.hstack(done).T)


def cube_surface(levels: ArrayLike) -> Array:
    """Every R, G, B of these levels that lies on the cube's surface: 602 colours for 11 levels."""
    steps = np.asarray(levels)
    return np.asarray(steps[_cube(len(steps))[0]])


def idms_gamut(rgb: ArrayLike, xyz: ArrayLike, white: ArrayLike | None = None) -> Gamut | None:
    """The measured surface of the RGB cube, adapted to D50 by Bradford's transform.

    None unless the colours hold that surface, at five levels or more. Other colours are passed over.
    ``white`` is the display's own by default; for a reflective display, give the perfect diffuser's XYZ.
    """
    codes, colours = np.ascontiguousarray(np.transpose(rgb), dtype=float), np.asarray(xyz, dtype=float)
    red, green, blue = codes
    diagonal = green == blue
    levels = np.array(
        sorted({*green[diagonal & (red == red.min())]} & {*green[diagonal & (red == red.max())]})
    )
    count = len(levels)
    if count < _FEWEST_LEVELS or len(red) < 6 * (count - 1) ** 2 + 2:
        return None
    steps = np.minimum(levels.searchsorted(codes), count - 1)
    _, wanted, triangles = _cube(count)
    keys = np.where(
        (levels[steps] == codes).all(axis=0), (steps[0] * count + steps[1]) * count + steps[2], -1
    )
    order = keys.argsort(kind="stable")
    rows = order[np.minimum(keys[order].searchsorted(wanted), len(keys) - 1)]
    if (keys[rows] != wanted).any():
        return None
    surface = colours[rows]
    adapted = surface[-1] if white is None else np.asarray(white, dtype=float)
    to_d50 = (_FROM_BRADFORD * (_BRADFORD @ _D50 / (_BRADFORD @ adapted))) @ _BRADFORD
    return Gamut(lab(surface @ to_d50.T, _D50), triangles)


@cache
def reference_gamut(name: str) -> Gamut:
    """The gamut "sRGB", "P3" or "BT.2020" with a D65 white, sampled as ``idms_gamut`` samples a display."""
    matrix = primary_matrix(xyz_from_xy([*_REFERENCES[name], _D65]))
    rgb = cube_surface(np.linspace(0, 1, 11))
    srgb_curve = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    gamut = idms_gamut(rgb, (rgb**2.4 if name == "BT.2020" else srgb_curve) @ matrix.T)
    assert gamut
    return gamut


@cache
def _cube(count: int) -> tuple[Array, Array, Array]:
    """The surface's points as steps of R, G and B; their rising keys; and the triangles between them."""
    across, down = np.indices((count, count))
    faces = np.array(
        [
            np.roll(face, axis, axis=0)
            for axis in range(3)
            for face in ([across * 0, down, across], [across * 0 + count - 1, across, down])
        ]
    )
    keys, points = np.unique((faces[:, 0] * count + faces[:, 1]) * count + faces[:, 2], return_inverse=True)
    grid = points.reshape(6, count, count)
    low, right, below, high = grid[:, :-1, :-1], grid[:, 1:, :-1], grid[:, :-1, 1:], grid[:, 1:, 1:]
    # IDMS splits each cell along this diagonal. The other gives up to 0.6 % more or less.
    triangles = np.stack([[low, right, below], [right, high, below]], axis=1).reshape(3, -1).T
    return np.column_stack(np.unravel_index(keys, (count,) * 3)), keys, triangles
