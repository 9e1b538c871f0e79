"""Clause 11: spatial non-uniformity."""

from __future__ import annotations

from itertools import compress

import numpy as np

from pytest_display import MEASURE, Display, Evidence, Judge, requirement
from pytest_display.metrics.colorimetry import lab, uv

from . import figures, scopes


@requirement(
    "iec61966-5.uniformity",
    clause="11",
    level=MEASURE,
    unit="Δu′v′",
    worst="highest",
    evidence={"points": scopes.grid},
    open_points=["cielab"],
)
def test_uniformity(points: Evidence, display: Display, judge: Judge) -> None:
    """Full white at 25 points, against point 13 at the centre, which is also the reference white. The value
    is the worst Δu'v'."""
    xyz, white, coloured = points.xyz_or_nan, points["centre"].xyz, points.has_colour
    shift, cielab = uv(xyz) - uv(white), lab(xyz, white)
    distance = np.linalg.norm(shift, axis=-1)
    lightness, chroma = cielab[..., 0] - 100, np.linalg.norm(cielab[..., 1:], axis=-1)
    numbers = {at: str(number) for number, at in enumerate(points.covering.tolist(), 1)}
    names = [numbers.get(at) or f"({x:.3g}, {y:.3g})" for at, (x, y) in enumerate(points.position.tolist())]
    judge(distance[..., coloured], at=[f"point {name}" for name in compress(names, coloured)])

    if not coloured[points.covering[points.covering >= 0]].all():
        judge.gap("some of the 25 points hold luminance only")
    furthest = np.abs(lightness).argmax(axis=-1, keepdims=True)
    judge.detail("worst ΔL*", np.take_along_axis(lightness, furthest, axis=-1)[..., 0])
    judge.detail("worst ΔC*ab", chroma[..., coloured].max(axis=-1))
    judge.note("For the interpretation of these figures, see ISO 9241-8.")
    judge.draw(figures.uniformity, names, points, [shift, distance, lightness, chroma], display)
