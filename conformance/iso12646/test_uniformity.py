"""Clause 4.2: uniformity."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pytest

from pytest_display import (
    CENTRE,
    SHOULD,
    Array,
    Display,
    Judge,
    Limit,
    Readings,
    ScreenMap,
    Stimulus,
    Table,
    at_most,
    below,
    per,
    requirement,
)
from pytest_display.metrics.colorimetry import delta_e00

from .levels import LEVELS, greys, nominal, recorded

GRID = [((column + 0.5) / 5, (row + 0.5) / 5) for row in range(5) for column in range(5)]


def on_grid(*stimuli: Stimulus) -> list[Stimulus]:
    return [stimulus.but(position=position) for stimulus in stimuli for position in GRID]


@requirement(
    "iso12646.tone-uniformity",
    clause="4.2.2",
    level=per("level", {"white": SHOULD, "grey": SHOULD}),
    unit="ΔE00",
    limit=per("level", dict.fromkeys(["white", "grey"], at_most(4))),
    needs=lambda display, level: [nominal("white", display), *on_grid(nominal(level, display))],
    any_area=True,
    open_points=["levels"],
)
@pytest.mark.parametrize("level", LEVELS)
def test_tone_uniformity(readings: Readings, display: Display, level: str, judge: Judge) -> None:
    """Each cell of the 5 × 5 grid looks like the centre at the same level. The centre's white is the
    reference white at every level."""
    white = nominal("white", display)
    centre = recorded(level, white, ("position",), readings, display, judge)
    cells = cells_of(readings, judge, centre)
    differences = delta_e00(readings.xyz(cells), readings.xyz(centre), white=readings.xyz(white))
    judge(differences, at=[f"{level} at {place(cell)}" for cell in cells])

    show(judge, display, f"ΔE00 at {level}", cells, differences, "ΔE00", judge.limit)
    if level == "white" and judge.shows:
        show_other_levels(readings, display, judge, cells)


@requirement(
    "iso12646.tonality",
    clause="4.2.3",
    level=SHOULD,
    limit=below(0.10),
    needs=lambda display: on_grid(nominal("white", display), nominal("grey", display)),
    any_area=True,
    open_points=["levels"],
)
def test_tonality(readings: Readings, display: Display, judge: Judge) -> None:
    """In each cell, the ratio R of grey to white stays near the centre's: T = |R / R(centre) − 1|."""
    white = nominal("white", display)
    grey = recorded("grey", white, ("position",), readings, display, judge)
    cells = cells_of(readings, judge, white, grey)
    ratio = readings.luminance([cell.but(rgb=grey.rgb) for cell in cells]) / readings.luminance(cells)
    tonality = np.abs(ratio / (readings.luminance(grey) / readings.luminance(white)) - 1)
    judge(tonality, at=[f"T at {place(cell)}" for cell in cells])

    show(judge, display, "Tonality T", cells, tonality, "T", judge.limit)


def cells_of(readings: Readings, judge: Judge, centre: Stimulus, *partners: Stimulus) -> list[Stimulus]:
    """The 24 outer cells or, as indicative, the other places at which the partners were read too."""

    def complete(cells: list[Stimulus]) -> bool:
        return readings.has([cell.but(rgb=each.rgb) for each in (centre, *partners) for cell in cells])

    cells = [cell for cell in on_grid(centre) if cell.position != CENTRE]
    if complete(cells):
        return cells
    found = readings.find(centre, "position")
    others = [
        cell for cell in found if max(abs(at - 0.5) for at in cell.position) > 0.02 and complete([cell])
    ]
    if not others:
        return cells
    lacking = [cell for cell in cells if not complete([cell])]
    if len(lacking) < 4:
        judge.indicative(f"the 5 × 5 grid lacks {', '.join(map(place, lacking))}")
    else:
        judge.indicative(f"{len(others) + 1} positions were read, and the method has the 25 of a 5 × 5 grid")
    return sorted(others, key=lambda cell: cell.position[::-1])


def place(cell: Stimulus) -> str:
    return f"({cell.position[0]:.3g}, {cell.position[1]:.3g})"


def show(
    judge: Judge,
    display: Display,
    title: str,
    cells: Sequence[Stimulus],
    values: Array,
    unit: str,
    limit: Limit | None,
) -> None:
    positions = [cell.position for cell in cells]
    caption = "Against the centre, as the viewer sees the screen."
    judge.show(ScreenMap(title, positions, values, unit, display.aspect, limit, caption=caption))


def show_other_levels(readings: Readings, display: Display, judge: Judge, cells: list[Stimulus]) -> None:
    """Every grey that was read in these cells, the standard's three included."""
    white = nominal("white", display)
    columns = {}
    for centre in reversed(greys(readings, white)):
        if readings.has(here := [cell.but(rgb=centre.rgb) for cell in cells]):
            columns[f"code {centre.rgb[0]}"] = delta_e00(
                readings.xyz(here), readings.xyz(centre), white=readings.xyz(white)
            )
    rows = [
        [place(cell), *values]
        for cell, values in zip(cells, np.transpose([*columns.values()]).tolist(), strict=True)
    ]
    judge.show(Table("ΔE00 of each cell", ["Position", *columns], rows, [None, *[2] * len(columns)]))
