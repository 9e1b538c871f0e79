"""Clause 11: spatial non-uniformity."""

from __future__ import annotations

import numpy as np

from pytest_display import (
    CENTRE,
    MEASURE,
    Display,
    Judge,
    Readings,
    ScreenMap,
    Stimulus,
    Table,
    requirement,
    some,
)
from pytest_display.metrics.colorimetry import lab, uv

_FIFTHS = (0.1, 0.3, 0.5, 0.7, 0.9)
POINTS = [(x, y) for y in _FIFTHS for x in _FIFTHS]


def grid(centre: Stimulus) -> dict[str, Stimulus]:
    return {str(number): centre.but(position=point) for number, point in enumerate(POINTS, 1)}


@requirement(
    "iec61966-5.uniformity",
    clause="11",
    level=MEASURE,
    unit="Δu′v′",
    needs=lambda display: grid(Stimulus(display.signal.colour("white"))).values(),
    open_points=["cielab"],
)
def test_uniformity(readings: Readings, display: Display, judge: Judge) -> None:
    """Full white at 25 points, against point 13 at the centre, which is also the reference white. The value
    is the worst Δu'v'."""
    centre, points = points_read(readings, Stimulus(display.signal.colour("white")), judge)
    xyz, white = readings.xyz(points.values()), readings.xyz(centre)
    shift, (lightness, a, b) = uv(xyz) - uv(white), lab(xyz, white).T
    distance, lightness, chroma = np.hypot(*shift.T), lightness - 100, np.hypot(a, b)
    judge(distance, at=[f"point {name}" for name in points])

    judge.detail("worst ΔL*", lightness[np.abs(lightness).argmax()])
    judge.detail("worst ΔC*ab", chroma.max())
    judge.note("For the interpretation of these figures, see ISO 9241-8.")
    figures = np.column_stack([shift, distance, lightness, chroma]).tolist()
    positions = [point.position for point in points.values()]
    names = [name if name.isdecimal() else "" for name in points]
    caption = "Against the centre, as the viewer sees the screen."
    judge.show(
        Table(
            "Differences from the centre",
            ["Point", "Δu′", "Δv′", "Δu′v′", "ΔL*", "ΔC*ab"],
            [[name, *row] for name, row in zip(points, figures, strict=True)],
            [None, 4, 4, 4, 2, 2],
        ),
        ScreenMap("Chromaticity", positions, distance, "Δu′v′", display.aspect, None, names, caption),
        ScreenMap("Lightness", positions, lightness, "ΔL*", display.aspect, None, names, caption),
    )


def points_read(readings: Readings, full: Stimulus, judge: Judge) -> tuple[Stimulus, dict[str, Stimulus]]:
    """The centre and the 25 points or, as indicative, the places that were read, in any one size of patch."""
    if readings.has((points := grid(full)).values()):
        return full, points
    sizes = [full, *readings.find(full, "area")]
    centre = max(sizes, key=lambda each: len(readings.find(each, "position")))
    found = readings.find(centre, "position")
    if not any(np.abs(np.subtract(each.position, CENTRE)).max() > 0.02 for each in found):
        return full, points
    if centre.area != full.area:
        judge.indicative(f"white is a patch of {centre.area:g} %, and the method has the full screen")
    points = {name: point for name, point in grid(centre).items() if readings.has(point)}
    if len(points) >= min(len(found), len(POINTS)):
        if lacking := [name for name in grid(centre) if name not in points]:
            judge.indicative(f"the grid lacks point {some(lacking)}")
        return centre, points
    judge.indicative(f"{len(found)} positions were read, of which {len(points)} are among the 25 points")
    found.sort(key=lambda each: each.position[::-1])
    return centre, {"({:.3g}, {:.3g})".format(*each.position): each for each in found}
