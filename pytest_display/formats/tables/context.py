"""What a sheet says of its readings outside their columns: in its name, its titles or a column of units."""

from __future__ import annotations

import re

from pytest_display.formats.syntax.text import shown
from pytest_display.formats.tables.headings import UNITS, light_unit_in, unit_key
from pytest_display.formats.tables.layout import Column
from pytest_display.formats.tables.table_cells import Cells

_UNIT_HEADING = re.compile(r"(?:\w+[ _])?(?:units?|einheit|unités?|unidad|单位|単位)", re.IGNORECASE)
# "Operator: FL" names no unit. "Target 35 fL" and "Converted from fL" do not name the table's.
_OF_UNITS = re.compile(
    r"^(?!.*(?:convert|\bfrom\b)).*(?:\b(?:units?|einheit|luminance|leuchtdichte|brightness|lv|y)\b|lambert|"
    r"(?:\bin |[(\[])(?:f|[mk]?cd|nit))",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"\d[ ,;\t]*[(\[]?(?:f[a-z.-]*l\w*|[mk]?cd|nits?)", re.IGNORECASE)
_NORMALISED = re.compile(r"(?<!not )\bnormali[sz]ed\b(?!\W*(?:no|false)\b)|relative luminance", re.IGNORECASE)
_ANGLE = re.compile(
    r"(?:viewing angle|off.axis|theta|θ)\W{0,4}[1-8]?[1-90](?<!\D0) ?(?:°|deg)", re.IGNORECASE
)
_UNIT_LINE = re.compile(r"\W*units?\b[ :=]*(.+)", re.IGNORECASE)
_NO_LUMINANCE = ("lx", "lux", "fc", "lm", "cdft2")
_HIGHEST_SHARE = 110


def stated_scale(cells: Cells, luminance: Column, highest: float) -> float:
    """The factor to cd/m² of a luminance that has no unit of its own."""
    table, findings = cells.table, cells.findings
    if any(re.search(r"[a-df-z%]", cell.lower()) for cell in table.sample(luminance.index)):
        return 1.0
    titles = (line for line in table.titles if _OF_UNITS.search(line))
    units = {light_unit_in(_FIGURE.sub(" ", line)): shown(line) for line in titles}
    stated = {found[1]: shown(line) for line in table.titles if (found := _UNIT_LINE.fullmatch(line))}
    for index, heading in enumerate(table.headings):
        if _UNIT_HEADING.fullmatch(heading):
            stated |= {cell: f"{shown(cell)} under {table.title(index)}" for cell in set(table.cells(index))}
    for text, where in sorted(stated.items()):
        if (unit := unit_key(text)) in _NO_LUMINANCE:
            raise table.error(
                f"{where} is not a unit of luminance that is read", "Convert the readings to cd/m²."
            )
        if unit in ("%", "percent"):
            findings.mark_relative(f"The unit is {where}")
        units[light_unit_in(text)] = where
    scales = {UNITS["Lv"][unit]: where for unit, where in sorted(units.items()) if unit}
    if len(scales) > 1:
        cause = (
            f"the unit of {table.title(luminance.index)} is unclear: {' and '.join(scales.values())} differ"
        )
        raise table.error(cause, "Give the unit in the heading, as Y [fL], or in each cell.")
    for scale, where in scales.items():
        if scale != 1:
            findings.assume(f"The readings were multiplied by {scale:.5g} for the unit in {where}.")
        return scale
    if highest <= _HIGHEST_SHARE and (line := next(filter(_NORMALISED.search, table.titles), "")):
        findings.mark_relative(f"The table stands under {shown(line)}")
    return 1.0


def mind_angle(cells: Cells) -> None:
    layout = cells.layout
    line = next(filter(_ANGLE.search, cells.table.titles), "")
    if line and not (layout.named("theta") or "theta" in layout.constants):
        cells.findings.warn(
            f"{shown(line)} is ignored, so all rows count as read on axis. "
            "If they were not, give theta and phi under constants in a data entry."
        )
