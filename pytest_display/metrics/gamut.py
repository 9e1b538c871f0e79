"""Colour gamuts: the area and volume of IEC 62715-5-1, and the volume, rings and coverage of IDMS, 5.32."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics._slices import Crossings, crossings, holds, shared_volume
from pytest_display.metrics.characterisation import primary_matrix
from pytest_display.metrics.colorimetry import Array, lab, xyz_from_xy

__all__ = ["Gamut", "Hull", "cube_surface", "gamut_area", "hull_gamut", "idms_gamut", "reference_gamut"]

_FEWEST_LEVELS = 5
_FLAT = 1e-3
_SAMPLED = 400
_TURNS = np.arange(3)[:, None]
_LAB_OF_ROOTS = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]])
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
        # A long dot product would wake BLAS's threads, which takes longer than the sum on a busy machine.
        return (
            float((l0 * (a1 * b2 - a2 * b1) + l1 * (a2 * b0 - a0 * b2) + l2 * (a0 * b1 - a1 * b0)).sum()) / 6
        )

    def rings(self) -> Array:
        """Radii for L* = 1 to 100 (rows) at hues of 0.5° to 359.5°. A ring's area is the volume below it."""
        chroma, sign = self._crossings
        return np.asarray(np.sqrt(np.maximum((sign * chroma**2).sum(axis=0).cumsum(axis=0), 0)))

    def coverage(self, reference: Gamut) -> float:
        """The percentage of the reference's volume that lies inside this gamut."""
        theirs = reference._crossings
        return 100 * shared_volume(self._crossings, theirs) / shared_volume(theirs, theirs)

    def change_to(self, moved: Array, within: Gamut | None = None) -> Array:
        """The volume gained, to first order, where ``lab`` has moved a little; or only that ``within``
        another gamut. Takes leading axes."""
        if np.array_equal(moved, self.lab):
            return np.zeros(())
        slopes = (
            self._slopes if within is None else self._slopes * holds(within._crossings, self.lab)[:, None]
        )
        return np.asarray(np.einsum("...ij,ij->...", moved - self.lab, slopes))

    @cached_property
    def _slopes(self) -> Array:
        """Of the volume against each point: a third of each of its triangles' areas, along the normal."""
        one, two, three = self.lab[self.triangles.T]
        thirds = np.cross(two - one, three - one) / 6
        return _summed(self.triangles.T, np.tile(thirds, (3, 1)), len(self.lab))

    @cached_property
    def _crossings(self) -> Crossings:
        return crossings(self.lab, self.triangles)


class Hull:
    """Annex A: the convex hull of colours in XYZ, against a white.

    Its faces curve in CIELAB, so they are split until no edge spans more than ``longest`` in L*, a* or b*.
    Raises ``ValueError`` for colours that span no volume.
    """

    def __init__(self, xyz: ArrayLike, white: ArrayLike, longest: float = 10.0) -> None:
        from scipy.spatial import ConvexHull

        colours, white = np.asarray(xyz, dtype=float), np.asarray(white, dtype=float)
        if not (np.isfinite(colours).all() and (white > 0).all()):
            raise ValueError("white needs an X, Y and Z above zero")
        points = colours / white
        spread = np.linalg.eigvalsh(np.cov(points.T)) if len(points) >= 4 else np.zeros(3)
        if spread[0] <= _FLAT**2 * spread[-1]:
            raise ValueError("the colours lie in one plane of XYZ, and span no volume")
        hull = ConvexHull(points)
        one, two, three = points[hull.simplices.T]
        outwards = (np.cross(two - one, three - one) * hull.equations[:, :3]).sum(axis=1) > 0
        faces = np.where(outwards[:, None], hull.simplices, hull.simplices[:, ::-1])
        self._rows, faces = np.unique(faces, return_inverse=True)
        self._corners, self._faces = points[self._rows], faces.reshape(-1, 3)
        self._points, self._halved, self.gamut = self._split(longest)

    def coarser(self, longest: float) -> Gamut:
        """The same hull in fewer triangles, to draw."""
        return self._split(longest)[2]

    def volume_near(self, xyz: Array, white: Array) -> Array:
        """The volume, to first order, where the same colours have moved a little. Takes leading axes."""
        if xyz.ndim == 2 and np.array_equal(xyz[self._rows] / white, self._corners):
            return np.asarray(self.gamut.volume)
        moved = xyz[..., self._rows, :] / white[..., None, :]
        volume = self.gamut.volume + np.einsum("...ij,ij->...", moved - self._corners, self._slopes)
        return np.asarray(volume + self._bulge(moved.reshape(-1, *self._corners.shape)).reshape(volume.shape))

    def _split(self, longest: float) -> tuple[Array, list[Array], Gamut]:
        """All points in XYZ, the edges that were halved in each round, and the surface."""
        # Points and triangles lie along the last axis, because numpy is slow to reduce a short one.
        points, labs, triangles = self._corners.T, lab(self._corners, 1.0).T, self._faces.T
        done, halved = [], []
        while triangles.size:
            corners = labs.take(triangles, axis=1)
            spans = np.abs(corners - corners.take((1, 2, 0), axis=1)).max(axis=0)
            is_split = spans.max(axis=0) > longest
            done.append(triangles[:, ~is_split])
            split = np.flatnonzero(is_split)
            start, end, apex = edges = triangles[(spans[:, split].argmax(axis=0) + _TURNS) % 3, split]
            halved.append(edges[:2])
            # Neighbours halve a shared edge at the same point, so the surface stays closed.
            middles = (points.take(start, axis=1) + points.take(end, axis=1)) / 2
            middle = np.arange(len(split)) + points.shape[1]
            points, labs = np.hstack([points, middles]), np.hstack([labs, lab(middles.T, 1.0).T])
            triangles = np.concatenate([[start, middle, apex], [middle, end, apex]], axis=1)
        return points.T, halved, Gamut(labs.T, np.hstack(done).T)

    @cached_property
    def _point_slopes(self) -> Array:
        """Of the volume against each point's X, Y and Z."""
        steepness = np.maximum(self._points, (6 / 29) ** 3) ** (-2 / 3) / 3
        return np.asarray(self.gamut._slopes @ _LAB_OF_ROOTS * steepness)

    @cached_property
    def _slopes(self) -> Array:
        """The same for the corners alone: each middle hands its own back to its two ends."""
        slopes = self._point_slopes
        for ends in reversed(self._halved):
            kept = len(slopes) - ends.shape[1]
            slopes = slopes[:kept] + _summed(ends, np.tile(slopes[kept:] / 2, (2, 1)), kept)
        return slopes

    def _bulge(self, moved: Array) -> Array:
        """An additive display has four corners in one plane, and noise can only bend such a face outwards.
        This is the volume between the old faces and the true hull. It is left out for the smallest moves."""
        from scipy.spatial import ConvexHull

        gained, steps = np.zeros(len(moved)), np.abs(moved - self._corners).sum(axis=(1, 2))
        far = np.flatnonzero(steps > 0.1 * steps.max() + 1e-9)
        shifts, known = np.empty((len(self._points), len(far), 3), np.float32), len(self._corners)
        shifts[:known] = (moved[far] - self._corners).transpose(1, 0, 2)
        for start, end in self._halved:
            shifts[known : known + len(start)] = (shifts[start] + shifts[end]) / 2
            known += len(start)
        # Some points stand for all, each for an equal share of the surface.
        shares = np.linalg.norm(self._point_slopes, axis=1).cumsum()
        chosen = shares.searchsorted(shares[-1] * (np.arange(_SAMPLED) + 0.5) / _SAMPLED)
        sample = self._points[chosen, None] + shifts[chosen]
        for nth, at in enumerate(far):
            planes = ConvexHull(moved[at]).equations
            gained[at] = -shares[-1] * (planes[:, :3] @ sample[:, nth].T + planes[:, 3:]).max(axis=0).mean()
        return gained


def hull_gamut(xyz: ArrayLike, longest: float = 10.0, white: ArrayLike | None = None) -> Gamut:
    """The surface of a ``Hull``. Give the display's peak ``white``, or else the brightest colour serves."""
    colours = np.asarray(xyz, dtype=float)
    return Hull(colours, colours[colours[:, 1].argmax()] if white is None else white, longest).gamut


def _summed(rows: Array, values: Array, count: int) -> Array:
    """For each of so many rows, the sum of the values that name it."""
    return np.column_stack([np.bincount(rows.ravel(), part, count) for part in values.reshape(-1, 3).T])


def cube_surface(levels: ArrayLike) -> Array:
    """Every R, G, B of these levels that lies on the cube's surface: 602 colours for 11 levels."""
    steps = np.asarray(levels)
    return np.asarray(steps[_cube(len(steps))[0]])


def idms_gamut(rgb: ArrayLike, xyz: ArrayLike, white: ArrayLike | None = None) -> Gamut | None:
    """The measured surface of the RGB cube, adapted to D50 by Bradford's transform.

    None unless the colours hold that surface, at five levels or more. Other colours are passed over.
    ``white`` is the display's own by default; for a reflective display, give the perfect diffuser's XYZ.
    Leading axes of ``xyz`` pass into ``lab``, for ``Gamut.change_to``.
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
    surface = colours.take(rows, axis=-2)
    adapted = surface[..., -1, :] if white is None else np.asarray(white, dtype=float)
    gains = _BRADFORD @ _D50 / (adapted @ _BRADFORD.T)
    return Gamut(lab(surface @ (_BRADFORD.T * gains[..., None, :] @ _FROM_BRADFORD.T), _D50), triangles)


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
