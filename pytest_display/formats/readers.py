"""Reads a file of any format that we or other packages know, chosen by its content."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from pytest_display.formats.corrections import apply_correction
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import Reader, ReadHints
from pytest_display.formats.syntax.sheet import text_sheet
from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.formats.syntax.workbook import is_workbook, workbook_sheets
from pytest_display.formats.tables.starter import starting_entry
from pytest_display.formats.tables.table import TABLE_FORMAT, TableReader, read_sheets
from pytest_display.formats.tables.table_cells import tidy_label
from pytest_display.formats.tools import hcfr
from pytest_display.formats.tools.bcs import BcsReader
from pytest_display.formats.tools.cxf import CxfReader
from pytest_display.formats.tools.dcmtk import DcmtkReader
from pytest_display.formats.tools.displaycal import DisplayCalReader
from pytest_display.formats.tools.hcfr import HcfrReader
from pytest_display.formats.tools.icc import IccReader
from pytest_display.formats.tools.logs import LogReader
from pytest_display.formats.tools.pacsdisplay import PacsDisplayReader
from pytest_display.formats.tools.ti3 import CgatsReader
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Dataset, Sweep
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.registry import Registry
from pytest_display.model.signal import Signal


class WorkbookReader:
    def recognises(self, file: InputFile) -> bool:
        return is_workbook(file)

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        sheets = workbook_sheets(file)
        if wanted := hints.entry.sheet:
            titles = [sheet.title for sheet in sheets]
            if not (sheets := [sheet for sheet in sheets if sheet.title.lower() == wanted.lower()]):
                raise InputError(
                    f"there is no sheet {shown(wanted)}", remedy=suggest(wanted, titles), file=file.name
                )
        if export := hcfr.recognised(sheets):
            return hcfr.read_sheets(export, Findings(file, hints, "HCFR workbook"))
        return read_sheets(sheets, Findings(file, hints, f"{TABLE_FORMAT} (workbook)"))


_JOURNAL = "journal"
READERS = Registry(
    "format", "pytest_display.formats", {_JOURNAL: "pytest_display.formats.own.journal:JournalReader"}
)
# Profiles and reports hold CGATS text, so they are asked first.
_SPECIFIC: tuple[Reader, ...] = (
    IccReader(),
    DisplayCalReader(),
    CxfReader(),
    BcsReader(),
    CgatsReader(),
    HcfrReader(),
    PacsDisplayReader(),
    DcmtkReader(),
)
_TABLES: tuple[Reader, ...] = (WorkbookReader(), LogReader(), TableReader())
_FOR_ANY_FORMAT = {*NUMBER_COLUMNS, *TEXT_COLUMNS, "simulated", "relative"}


def read_data(entry: DataEntry, folder: Path, signal: Signal | None) -> Dataset:
    """``signal`` is the display's. For a bare file it is None, and ``Dataset.display`` has the file's."""
    file = InputFile.open(folder / entry.file)
    reader = _reader_of(file)
    # A wild value overflows on its way to the check that refuses it.
    with np.errstate(all="ignore"):
        # Readers bring codes to a depth and a range. The curve changes no code.
        data = reader.read(file, ReadHints(entry, signal and replace(signal, transfer="sdr")))
    data = _with_transfer(data, signal, file)
    if not data.sweeps or not data.sweeps[0].source.format.startswith(TABLE_FORMAT):
        data = _with_entry(data, entry, file)
    if entry.correction:
        return apply_correction(
            data, entry.correction, folder, lambda name: read_data(DataEntry(file=name), folder, signal)
        )
    return data


def _with_transfer(data: Dataset, signal: Signal | None, file: InputFile) -> Dataset:
    recorded = data.display.get("transfer")
    if signal and recorded not in (None, signal.transfer):
        cause = f"it was recorded with the transfer {recorded}, but the display's is {signal.transfer}"
        raise InputError(cause, remedy="Correct display.transfer, or name other readings.", file=file.path)
    return data.with_transfer(signal.transfer if signal else recorded or "sdr")


def entry_to_start_from(path: Path, error: InputError) -> list[str]:
    """Lines of a display file for a table that ``error`` refused; none for a file of another kind."""
    if "limit of" in error.cause:
        return []
    with suppress(InputError):
        reader = _reader_of(file := InputFile.open(path))
        if isinstance(reader, WorkbookReader | TableReader):
            sheets = workbook_sheets(file) if is_workbook(file) else [text_sheet(file)]
            return starting_entry(path.as_posix(), sheets, error)
    return []


@cache
def _other_readers() -> tuple[Reader, ...]:
    return tuple(READERS.load(name)() for name in READERS.names() if name != _JOURNAL)


def _reader_of(file: InputFile) -> Reader:
    for reader in (*_SPECIFIC, *_other_readers()):
        if reader.recognises(file):
            return reader
    if file.head.lstrip().startswith("{"):
        return READERS.load(_JOURNAL)()
    for reader in _TABLES:
        if reader.recognises(file):
            return reader
    cause = "the file holds no readings that are understood: it is neither text nor of a known format"
    raise InputError(cause, remedy="Export the readings as CSV or .ti3.", file=file.name)


def _with_entry(data: Dataset, entry: DataEntry, file: InputFile) -> Dataset:
    """Applies the constants to a format with a layout of its own, and names its source."""
    constants = entry.constants.given()
    keys = [
        key
        for key in ("columns", "series", "patches", "block", "where", "grid", "merged", "missing")
        if getattr(entry, key)
    ]
    if keys := keys + [f"constants.{name}" for name in constants if name not in _FOR_ANY_FORMAT]:
        cause = f"{keys[0]} is for readings tables, and this file has a layout of its own"
        raise InputError(cause, remedy="Remove it from the data entry.", file=file.name)
    marks = {mark: True for mark in ("simulated", "relative") if constants.pop(mark, False)}

    def finished(sweep: Sweep) -> Sweep:
        own = sweep.source
        source = replace(own, name=own.name or entry.file, sha256=own.sha256 or file.sha256, **marks)  # type: ignore[arg-type]
        if not constants:
            return replace(sweep, source=source)
        columns = {name: getattr(sweep, name) for name in (*NUMBER_COLUMNS, *TEXT_COLUMNS)}
        columns |= {name: tidy_label(name, v) if name in TEXT_COLUMNS else v for name, v in constants.items()}
        parts = (sweep.signal, sweep.rgb, sweep.xyz)
        return Sweep.of(source, *parts, label=sweep.label, line=sweep.line, spectra=sweep.spectra, **columns)

    return replace(data, sweeps=tuple(map(finished, data.sweeps)))
