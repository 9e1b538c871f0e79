"""Excel workbooks as sheets of text. Formulas are never run: the value that was saved with them counts."""

from __future__ import annotations

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from pytest_display.formats.syntax.sheet import MOST_COLUMNS, Row, Sheet, too_large
from pytest_display.formats.syntax.text import MOST_LINES, InputFile, shown
from pytest_display.model.errors import InputError

LARGEST_UNPACKED = 64 << 20
MOST_PARTS = 2_000
MOST_CELLS = 3_000_000
_HIGHEST_RATIO = 100
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_AS_CSV = "Save the sheet with the readings as CSV."
_SAVED_RESULT = re.compile(rb'</f><v>[^<]|t="str"><f')
_SAVE = "Save it again as .xlsx or CSV, without a password."


def is_workbook(file: InputFile) -> bool:
    return file.content.startswith((_ZIP, _OLE))


def workbook_sheets(file: InputFile) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            grids = _xlsx(file) if file.content.startswith(_ZIP) else _xls(file)
            sheets = _as_sheets(file.name, grids)
    except InputError:
        raise
    except Exception as error:  # The libraries answer a damaged file with errors of every kind.
        cause = f"this is not a workbook, or it is damaged or cut short ({shown(error)})"
        raise InputError(cause, remedy=_SAVE, file=file.name) from None
    if not sheets:
        raise InputError("the file holds no readings: it has no sheet", remedy=_SAVE, file=file.name)
    return sheets


def _as_sheets(name: str, grids: Iterable[tuple[str, Iterable[list[str]]]]) -> list[Sheet]:
    sheets, cell_count = [], 0
    for title, grid in grids:
        rows: list[Row] = []
        for line, cells in enumerate(grid, 1):
            cell_count += len(cells)
            if cell_count > MOST_CELLS:
                raise _too_many_cells(name)
            if line > MOST_LINES or any(cells[MOST_COLUMNS:]):
                raise too_large(name)
            if any(cells):
                rows.append((line, cells[:MOST_COLUMNS]))
        sheets.append(_sheet(f"{name}, sheet {shown(title)}", title or "Sheet", rows))
    return sheets


def _sheet(name: str, title: str, rows: list[Row]) -> Sheet:
    return Sheet(name, lambda _: ((line, cells.copy()) for line, cells in rows), "\t", title, len(rows))


def _text(value: Any, number_format: str = "") -> str:
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).replace("\0", "")
    if "%" in number_format and '%"' not in number_format and "\\%" not in number_format:
        return f"{value * 100:.15g}%"
    text = repr(value).removesuffix(".0")
    # A fourth decimal shows that the point does not group thousands.
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


def _xlsx(file: InputFile) -> Iterator[tuple[str, Iterable[list[str]]]]:
    # A script's workbook has formulas without results. They are shown as text, and so never pass for empty.
    uncalculated = [b"</f>" in part and not _SAVED_RESULT.search(part) for part in _checked_parts(file)]
    import openpyxl

    book = openpyxl.load_workbook(
        io.BytesIO(file.content), read_only=True, data_only=not any(uncalculated), keep_links=False
    )
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()
            yield sheet.title, ([_xlsx_text(cell) for cell in row] for row in sheet.iter_rows())


def _xlsx_text(cell: Any) -> str:
    return "" if cell.value is None else _text(cell.value, cell.number_format or "")


def _checked_parts(file: InputFile) -> Iterator[bytes]:
    """zipfile never unpacks more than a part's declared size, so the declared sizes can be trusted."""
    limits = f"{LARGEST_UNPACKED >> 20} MiB, {MOST_PARTS:,} parts or {_HIGHEST_RATIO} times its size"
    too_much = InputError(f"the workbook unpacks past the limit of {limits}", remedy=_AS_CSV, file=file.name)
    if file.content.count(b"PK\x01\x02") > MOST_PARTS:
        raise too_much
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        parts, cell_count = archive.infolist(), 0
        allowed = min(LARGEST_UNPACKED, max(4 << 20, _HIGHEST_RATIO * len(file.content)))
        if sum(part.file_size for part in parts) > allowed:
            raise too_much
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unknown compression")
            with archive.open(part) as packed:
                content = packed.read(LARGEST_UNPACKED).replace(b"\0", b"")
            if part.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in content:
                raise InputError("the workbook declares XML entities", remedy=_AS_CSV, file=file.name)
            if "worksheets/" in part.filename:
                cell_count += content.count(b"<c ") + content.count(b"<c>")
                if cell_count > MOST_CELLS:
                    raise _too_many_cells(file.name)
                yield content


def _too_many_cells(name: str) -> InputError:
    cause = f"the workbook has more than the limit of {MOST_CELLS:,} cells"
    return InputError(cause, remedy=_AS_CSV, file=name)


def _xls(file: InputFile) -> Iterator[tuple[str, Iterable[list[str]]]]:
    import xlrd

    if len(file.content) > LARGEST_UNPACKED:
        raise too_large(file.name)
    book = xlrd.open_workbook(
        file_contents=file.content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        is_date = cell.ctype == xlrd.XL_CELL_DATE
        return _text(xlrd.xldate_as_datetime(cell.value, book.datemode) if is_date else cell.value)

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:
            yield sheet.name, ([text(cell) for cell in row] for row in sheet.get_rows())
