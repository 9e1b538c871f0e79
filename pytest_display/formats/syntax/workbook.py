"""Workbooks as sheets of text. Formulas are never run: the value that was saved with them counts."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import timedelta
from typing import Any

from pytest_display.formats.syntax.grid import AS_CSV, Allowance, Grid, Span, as_sheets, cell_text
from pytest_display.formats.syntax.opendocument import opendocument_grids
from pytest_display.formats.syntax.sheet import Sheet, column_index, too_large
from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.model.errors import InputError

LARGEST_UNPACKED = 64 << 20
MOST_PARTS = 2_000
_HIGHEST_RATIO = 100
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_OPENDOCUMENT = "content.xml"
_SAVED_RESULT = re.compile(rb'</f><v>[^<]|t="str"><f')
_MERGED = re.compile(rb"""mergeCell\s+ref=["']\$?([A-Z]{1,3})\$?(\d{1,7}):\$?([A-Z]{1,3})\$?(\d{1,7})""")
_SAVE = "Save it again as .xlsx or CSV, without a password."


def is_workbook(file: InputFile) -> bool:
    return file.content.startswith((_ZIP, _OLE))


def workbook_sheets(file: InputFile) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            sheets = as_sheets(file.name, _zipped(file) if file.content.startswith(_ZIP) else _xls(file))
    except InputError:
        raise
    except Exception as error:  # The libraries answer a damaged file with errors of every kind.
        cause = f"this is not a workbook, or it is damaged or cut short ({shown(error)})"
        raise InputError(cause, remedy=_SAVE, file=file.name) from None
    if not sheets:
        raise InputError("the file holds no readings: it has no sheet", remedy=_SAVE, file=file.name)
    return sheets


def _zipped(file: InputFile) -> Iterable[Grid]:
    parts = dict(_checked_parts(file))
    if _OPENDOCUMENT in parts:
        return opendocument_grids(parts[_OPENDOCUMENT], file.name)
    # A script's workbook has formulas without results. They are shown as text, and so never pass for empty.
    calculated = all(b"</f>" not in part or _SAVED_RESULT.search(part) for part in parts.values())
    return _xlsx(file, calculated, {name: _MERGED.findall(part) for name, part in parts.items()})


def _xlsx(file: InputFile, calculated: bool, merged: dict[str, list[tuple[bytes, ...]]]) -> Iterator[Grid]:
    import openpyxl

    def text(cell: Any) -> str:
        return "" if cell.value is None else cell_text(cell.value, cell.number_format or "")

    def span(left: bytes, top: bytes, right: bytes, bottom: bytes) -> Span:
        return range(int(top), int(bottom) + 1), range(
            column_index(left.decode()), column_index(right.decode()) + 1
        )

    content = io.BytesIO(file.content)
    sheet: Any
    for sheet in openpyxl.load_workbook(content, read_only=True, data_only=calculated, keep_links=False):
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()
            rows = ([text(cell) for cell in row] for row in sheet.iter_rows())
            # A sheet that is read as a stream does not tell its merged cells.
            yield Grid(
                sheet.title, enumerate(rows, 1), (span(*ends) for ends in merged[sheet._worksheet_path])
            )


def _checked_parts(file: InputFile) -> Iterator[tuple[str, bytes]]:
    """zipfile never unpacks more than a part's declared size, so the declared sizes can be trusted."""
    limits = f"{LARGEST_UNPACKED >> 20} MiB, {MOST_PARTS:,} parts or {_HIGHEST_RATIO} times its size"
    too_much = InputError(f"the workbook unpacks past the limit of {limits}", remedy=AS_CSV, file=file.name)
    if file.content.count(b"PK\x01\x02") > MOST_PARTS:
        raise too_much
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        parts, allowance = archive.infolist(), Allowance(file.name)
        allowed = min(LARGEST_UNPACKED, max(4 << 20, _HIGHEST_RATIO * len(file.content)))
        if sum(part.file_size for part in parts) > allowed:
            raise too_much
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unknown compression")
            with archive.open(part) as packed:
                content = packed.read(LARGEST_UNPACKED).replace(b"\0", b"")
            if part.filename.endswith((".xml", ".rels")) and b"<!DOCTYPE" in content:
                raise InputError("the workbook declares XML entities", remedy=AS_CSV, file=file.name)
            if part.filename == _OPENDOCUMENT or b"sheetData" in content:
                allowance.spend(content.count(b"<c ") + content.count(b"<c>"))
                yield part.filename, content


def _xls(file: InputFile) -> Iterator[Grid]:
    import xlrd

    if len(file.content) > LARGEST_UNPACKED:
        raise too_large(file.name)
    book = xlrd.open_workbook(
        file_contents=file.content,
        logfile=io.StringIO(),
        on_demand=True,
        ragged_rows=True,
        formatting_info=True,
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#ERROR"))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return cell_text(cell.value)
        known = cell.xf_index < len(book.xf_list) and book.format_map.get(
            book.xf_list[cell.xf_index].format_key
        )
        style = (known and known.format_str) or ""
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return cell_text(cell.value, style)
        if re.search(r"\[[hms]+\]", style, re.IGNORECASE):
            return cell_text(timedelta(days=cell.value))
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return cell_text(moment.time() if cell.value < 1 else moment)

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:
            rows = ([text(cell) for cell in row] for row in sheet.get_rows())
            merged = [(range(top + 1, end + 1), range(*across)) for top, end, *across in sheet.merged_cells]
            yield Grid(sheet.name, enumerate(rows, 1), merged)
