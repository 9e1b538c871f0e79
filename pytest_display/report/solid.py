"""Draws a gamut ``Solid`` from two sides, each triangle in about its own colour."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display.metrics.colorimetry import Array
from pytest_display.model.exhibits import Solid
from pytest_display.report.drawing import Drawing
from pytest_display.report.maps import WIDTH, label, svg_of

HEIGHT = 215
MOST_TRIANGLES = 2500
_TILT = np.radians(22)
_L_STRETCH = 2.0
_XYZ_TO_SRGB = np.array([[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.2040, 1.0570]])


def draw_solid(solid: Solid) -> Drawing:
    lab = np.asarray(solid.lab, dtype=float).reshape(-1, 3)
    faces = lab[np.asarray(solid.triangles, dtype=int).reshape(-1, 3)]
    faces = _coarsened(faces[np.isfinite(faces).all(axis=(1, 2))])
    views = [svg_of(solid.title, HEIGHT, _view(faces, turn)) for turn in (-60, 120)]
    note = "Seen from opposite sides, with L* at twice the scale of a* and b*. The colours are only a guide."
    return Drawing(solid.title, views[0] + views[1], captions=[solid.caption, note], wide=True)


def _coarsened(faces: Array) -> Array:
    """Moves corners onto an ever wider lattice, where small triangles vanish."""
    step, kept = 2.0, faces
    while len(kept) > MOST_TRIANGLES:
        kept = np.unique(np.rint(faces / step) * step, axis=0)
        kept = kept[(kept != np.roll(kept, 1, axis=1)).any(axis=2).all(axis=1)]
        step *= 1.3
    return kept


def _view(faces: Array, turn: float) -> Iterator[str]:
    cos, sin = np.cos(np.radians(turn)), np.sin(np.radians(turn))
    right, towards, up = np.array([0, -sin, cos]), np.array([0, cos, sin]), np.array([_L_STRETCH, 0, 0])
    rising = np.cos(_TILT) * up - np.sin(_TILT) * towards
    camera = np.column_stack([right, -rising, np.cos(_TILT) * towards + np.sin(_TILT) * up])
    reach = max(150.0, float(np.ceil(np.abs(faces[..., 1:]).max() / 50) * 50))
    floor = np.array([(0, a, b) for a, b in ((-1, -1), (-1, 1), (1, 1), (1, -1))]) * reach
    extent = (np.vstack([floor, faces.reshape(-1, 3), [(128, 0, 0)]]) @ camera)[:, :2]
    zoom = (np.array([WIDTH - 24, HEIGHT - 16]) / np.ptp(extent, axis=0)).min()
    shift = np.array([WIDTH, HEIGHT]) / 2 - zoom * (extent.min(axis=0) + extent.max(axis=0)) / 2

    def on_page(points: Array) -> Array:
        return (points @ camera)[..., :2] * zoom + shift

    def path(points: Array) -> str:
        return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in points.tolist())

    for at in np.arange(-reach, reach + 1, 50):
        for line in ([(0, at, -reach), (0, at, reach)], [(0, -reach, at), (0, reach, at)]):
            yield f'<path d="{path(on_page(np.array(line)))}" class="{"axis" if at == 0 else "floor"}"/>'
    yield f'<path d="{path(on_page(np.array([(0, 0, 0), (120, 0, 0)])))}" class="axis"/><g class="solid">'
    faces = faces[np.argsort(faces.mean(axis=1) @ camera[:, 2], kind="stable")]
    for corners, colour in zip(on_page(faces), _colours(faces.mean(axis=1)), strict=True):
        yield f'<path d="{path(corners)}z" color="{colour}"/>'
    x, y = on_page(np.array([125, 0, 0]))
    yield "</g>" + label(x, y, "L*", "halo")
    for a, b in ((np.sign(cos), 0), (0, np.sign(sin))):
        x, y = on_page(np.array([0, a, b]) * reach * 1.16)
        yield label(x, y, f"{'a*' if a else 'b*'} {'+' if a + b > 0 else '−'}{reach:g}", "halo")


def _colours(lab: Array) -> list[str]:
    f = (lab[:, :1] + 16) / 116 + lab[:, 1:] @ [[1 / 500, 0, 0], [0, 0, -1 / 200]]
    xyz = np.where(f > 6 / 29, f**3, (f - 4 / 29) * 108 / 841) * (0.9505, 1, 1.089)
    codes = np.rint(255 * (xyz @ _XYZ_TO_SRGB.T).clip(0, 1) ** (1 / 2.2)).astype(int)
    return [f"#{r:02x}{g:02x}{b:02x}" for r, g, b in codes.tolist()]
