"""The sheets in the content.xml of an OpenDocument spreadsheet (.ods)."""

from __future__ import annotations

import re
from xml.parsers import expat

from pytest_display.formats.syntax.grid import Allowance, Grid, Span, cell_text
from pytest_display.formats.syntax.sheet import LONGEST_LABEL, Row

_CELLS = ("table:table-cell", "table:covered-table-cell")
_NOT_CELL_TEXT = ("office:annotation", "draw:frame", "table:shapes")
_ERROR = re.compile(r"#[A-Z]|Err:")
_TIME = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def opendocument_grids(content: bytes, name: str) -> list[Grid]:
    handler, parser = _Handler(Allowance(name)), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = handler.start, handler.end
    parser.CharacterDataHandler = handler.characters
    parser.Parse(content, True)
    return handler.grids


def _count(attributes: dict[str, str], what: str) -> int:
    return max(1, int(attributes.get(f"table:number-{what}", 1)))


class _Handler:
    """Empty cells and rows are only counted, as a sheet ends with a million of them."""

    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.grids: list[Grid] = []
        self.rows: list[Row] = []
        self.merged: list[Span] = []
        self.cells: list[str] = []
        self.cell: dict[str, str] = {}
        self.hidden_styles: set[str] = set()
        self.style = self.text = ""
        self.line = self.repeats = self.column = self.aside = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self.aside or tag in _NOT_CELL_TEXT:
            self.aside += 1
        elif tag in _CELLS:
            self.cell, self.text = attributes, ""
        elif tag in ("text:p", "text:s", "text:tab", "text:line-break"):
            self.characters(" ")
        elif tag == "table:table-row":
            self.cells, self.column, self.repeats = [], 0, _count(attributes, "rows-repeated")
        elif tag == "table:table":
            self.rows, self.merged, self.line = [], [], 1
            if attributes.get("table:style-name") not in self.hidden_styles:
                self.allowance.spend(1000)
                self.grids.append(Grid(attributes.get("table:name", ""), self.rows, self.merged))
        elif tag == "style:style":
            self.style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self.hidden_styles.add(self.style)

    def characters(self, text: str) -> None:
        if not self.aside and len(self.text) <= LONGEST_LABEL:
            self.text += text

    def end(self, tag: str) -> None:
        if self.aside:
            self.aside -= 1
        elif tag in _CELLS:
            self._add_cell()
        elif tag == "table:table-row":
            if self.cells:
                self.allowance.spend(len(self.cells) * (self.repeats - 1))
                self.rows += [(self.line + step, self.cells) for step in range(self.repeats)]
            self.line += self.repeats

    def _add_cell(self) -> None:
        repeats = _count(self.cell, "columns-repeated")
        if value := self._value():
            self.allowance.spend(self.column + repeats - len(self.cells))
            self.cells += [""] * (self.column - len(self.cells)) + [value] * repeats
            down, across = _count(self.cell, "rows-spanned"), _count(self.cell, "columns-spanned")
            if down * across > 1:
                self.merged.append(
                    (range(self.line, self.line + down), range(self.column, self.column + across))
                )
        self.column += repeats

    def _value(self) -> str:
        cell, text = self.cell, self.text.strip()
        if "office:value" in cell and not _ERROR.match(text):
            in_percent = cell.get("office:value-type") == "percentage"
            return cell_text(float(cell["office:value"]), "%" * in_percent)
        if time := _TIME.fullmatch(cell.get("office:time-value", "")):
            return f"{time[1]}:{time[2]:0>2}:{time[3]:0>2}"
        unsaved = "" if "office:value-type" in cell else cell.get("table:formula", "")
        return cell_text(cell.get("office:date-value") or text or (unsaved if not self.text else ""))
