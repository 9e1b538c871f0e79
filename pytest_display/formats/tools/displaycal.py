"""DisplayCAL's measurement and uniformity reports. They are searched as text; their scripts never run."""

from __future__ import annotations

import html
import math
import re

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.stamps import stamp_or_nan
from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.formats.syntax.xml_file import refuse_large_xml, root_tag
from pytest_display.formats.tools.ti3 import add_cgats
from pytest_display.model.dataset import Dataset
from pytest_display.model.signal import Signal

_LEVELS = (255, 192, 128, 64)
_INPUT = re.compile(r"""<input\b(?:[^<>"']++|"[^"]*+"|'[^'<>]*+')*+>""", re.IGNORECASE)
_ATTRIBUTE = re.compile(r"""\s(name|value)\s*=\s*(?:"([^"]*+)"|'([^']*+)')""", re.IGNORECASE)
_TITLE = re.compile(r"<title>([^<]{0,1000})<", re.IGNORECASE)
_CELLS = r"""\{\s*+["']?\d++["']?\s*+:\s*+\[\s*+\{"""
_RESULTS = re.compile(rf"\bresults\s*+=\s*+(?={_CELLS})")
_CELL = re.compile(r"""[{,]\s*+["']?(\d{1,4})["']?\s*+:\s*+\[""")
_END = re.compile(r"\}\s*+,?\s*+\]\s*+,?\s*+\}")
_XYZ = re.compile(r"""["']XYZ["']\s*+:\s*+[\[(]([^\[\]()]{0,200})[\])]""")
_SAVE = "Save the report again from DisplayCAL."


class DisplayCalReader:
    def recognises(self, file: InputFile) -> bool:
        return root_tag(file.head) == "html" or bool(re.match(rf"\s*+(results\s*=\s*)?{_CELLS}", file.head))

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        refuse_large_xml(file.content, file.name)
        findings, text = Findings(file, hints, "DisplayCAL uniformity report"), file.text
        title = html.unescape(found[1]) if (found := _TITLE.search(text)) else ""
        if "FF_data_in" in text:
            findings.format = "DisplayCAL measurement report"
            _add_measurements(text, title, findings)
        elif (results := _RESULTS.search(text)) or not root_tag(text):
            _add_uniformity(text, results.end() if results else 0, title, findings)
        else:
            cause = (
                "the file holds no readings: it is not a whole measurement or uniformity report of DisplayCAL"
            )
            raise findings.error(cause, "Name such a report, or the file that this page was made from.")
        return findings.dataset()


def _name_display(text: str, findings: Findings) -> None:
    """``DELL U2718Q @ 3840, 0, 3840x2160``: the model, then the screen's place and size on the desktop."""
    findings.display["model"] = text.partition(" @ ")[0].strip().removeprefix("N/A")


def _add_measurements(text: str, title: str, findings: Findings) -> None:
    fields, line = {}, 0
    for tag in _INPUT.finditer(text):
        attributes = {name.lower(): double or single for name, double, single in _ATTRIBUTE.findall(tag[0])}
        fields[attributes.get("name")] = html.unescape(attributes.get("value", ""))
        if attributes.get("name") == "FF_data_in" and not line:
            line = text.count("\n", 0, tag.start()) + 1
    if not line:
        raise findings.error("the report is cut short before the end of its readings", _SAVE)
    # DisplayCAL escapes these twice.
    for name in ("FF_display", "FF_instrument", "FF_correction_matrix"):
        fields[name] = html.unescape(fields.get(name, ""))
    _name_display(fields.get("FF_display", ""), findings)
    findings.meter = fields.get("FF_instrument", "").partition(" — ")[0].removeprefix("N/A")
    if (correction := fields.get("FF_correction_matrix", "")) not in ("", "None", "N/A"):
        findings.corrections.append(f"{correction}, applied by DisplayCAL")
    if title.startswith("Self Check"):
        findings.simulated = True
        findings.assume("A self check report is calculated from a profile; nothing in it was measured.")
    # The table's own keywords come later, and so take precedence.
    white = fields.get("FF_whitepoint", "").split()
    header = f'LUMINANCE_XYZ_CDM2 "{" ".join(white)}"' if len(white) == 3 else ""
    kind, _, rest = fields["FF_data_in"].partition("\n")
    created = " ".join(fields.get("FF_datetime", "").split())
    padding = "\n" * max(0, line - 3)
    add_cgats(f'{kind}\n{header}\nCREATED "{created}"\n{padding}{rest}', findings.file.name, findings)


def _add_uniformity(text: str, start: int, title: str, findings: Findings) -> None:
    line = text.count("\n", 0, start) + 1
    if not (end := _END.search(text, start, start + (1 << 20))):
        raise findings.error("the uniformity readings are cut short", _SAVE, line)
    _, *pieces = _CELL.split(text[start : end.end()])
    cells = {int(index): _XYZ.findall(body) for index, body in zip(pieces[::2], pieces[1::2], strict=True)}
    rows, columns = _grid(text[max(0, start - 200) : start], len(cells), findings)
    if len(pieces) != 2 * rows * columns or sorted(cells) != list(range(rows * columns)):
        raise findings.error(f"{len(cells)} cells do not fill the grid of {rows} × {columns}", _SAVE, line)
    xyz = []
    for index, readings in sorted(cells.items()):
        if len(readings) != len(_LEVELS):
            raise findings.error(f"cell {index} has {len(readings)} readings, not four", _SAVE, line)
        for reading in readings:
            try:
                x, y, z = map(float, reading.split(","))
            except ValueError:
                raise findings.error(f"{shown(reading)} in cell {index} is not an XYZ", _SAVE, line) from None
            xyz.append((x, y, z))
    _, display, date = [*title.split(" — "), "", ""][:3]
    _name_display(display, findings)
    findings.assume("The four readings of a cell are DisplayCAL's greys 255, 192, 128 and 64, in cd/m².")
    findings.assume(
        "Each was read at its cell's centre, with only that cell lit, in a window taken as the screen."
    )
    row, column = np.divmod(np.repeat(np.arange(len(cells)), len(_LEVELS)), columns)
    rgb = np.tile(np.array(_LEVELS, dtype=float)[:, None], (len(cells), 3))
    findings.add(
        codes.from_codes(rgb, Signal(), findings.hints.signal),
        np.array(xyz),
        pos_x=(column + 0.5) / columns,
        pos_y=(row + 0.5) / rows,
        taken_at=stamp_or_nan(date),
        line=line,
    )


def _grid(before: str, count: int, findings: Findings) -> tuple[int, int]:
    rows, columns = (re.search(rf"\b{name}\s*=\s*(\d{{1,2}})\b", before) for name in ("rows", "cols"))
    if rows and columns:
        return int(rows[1]), int(columns[1])
    if (side := math.isqrt(count)) ** 2 != count or not count:
        raise findings.error(f"the {count} cells could form several grids", "Name the whole HTML report.")
    findings.assume(f"The {count} cells are taken as a grid of {side} × {side}.")
    return side, side
