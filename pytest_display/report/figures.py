"""From exhibits to drawings."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from itertools import zip_longest

import numpy as np

from pytest_display.model.exhibits import Exhibit, Headline, Plot, PolarMap, ScreenMap, Swatches, Table
from pytest_display.report.drawing import Cell, Drawing, Grid
from pytest_display.report.maps import draw_polar, draw_screen
from pytest_display.report.merging import merged
from pytest_display.report.plots import draw_plot
from pytest_display.report.solid import draw_solid
from pytest_display.report.swatches import draw_swatches
from pytest_display.report.text import figure, is_number, plain

HALF_PAGE = 54
"""In characters of a table's row."""


def drawings_of(exhibits: Iterable[Exhibit], key: str) -> list[Drawing]:
    """``key`` must be unique on the page."""
    exhibits = [each for each in exhibits if not isinstance(each, Headline)]
    with suppress(TypeError, ValueError):
        exhibits = merged(exhibits)
    return [draw(exhibit, f"{key}/{at}") for at, exhibit in enumerate(exhibits)]


def draw(exhibit: Exhibit, key: str) -> Drawing:
    try:
        with np.errstate(all="ignore"):
            if isinstance(exhibit, Table):
                return _draw_table(exhibit)
            if isinstance(exhibit, Plot):
                return draw_plot(exhibit, key)
            if isinstance(exhibit, Swatches):
                return draw_swatches(exhibit)
            if isinstance(exhibit, Headline):
                return Drawing(exhibit.title, captions=[exhibit.text, exhibit.caption])
            if isinstance(exhibit, ScreenMap):
                return draw_screen(exhibit)
            return draw_polar(exhibit) if isinstance(exhibit, PolarMap) else draw_solid(exhibit)
    except Exception as error:  # Anybody's test can hand in an exhibit, and none may cost the report.
        why = f"This could not be drawn ({type(error).__name__}: {error}). Its data is in results.json."
        return Drawing(exhibit.title, captions=[exhibit.caption, why])


def _draw_table(table: Table) -> Drawing:
    rows, count = plain(table.rows), len(table.columns)
    decimals = [*table.decimals, *[None] * count]
    kinds = ["n" if any(is_number(row[at]) for row in rows if at < len(row)) else "" for at in range(count)]
    cells = [
        [Cell(figure(value, decimals=decimals[at]), kinds[at]) for at, value in enumerate(row)]
        for row in rows
    ]
    grid = Grid([Cell(name, kind) for name, kind in zip(table.columns, kinds, strict=True)], cells)
    return table_drawing(table.title, grid, table.caption)


def table_drawing(title: str, grid: Grid, caption: str = "") -> Drawing:
    heads = [[Cell(max(cell.text.split(), key=len, default="")) for cell in grid.columns]]
    columns = zip_longest(*heads, *grid.rows, fillvalue=Cell(""))
    width = sum(max(len(cell.text) for cell in column) + 3 for column in columns)
    return Drawing(title, grid=grid, captions=[caption], wide=width > HALF_PAGE)
