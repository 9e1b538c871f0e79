"""Writes a display's record into its folder."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from pytest_display.formats import results
from pytest_display.formats.own import journal
from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.formats.syntax.text import Ledger
from pytest_display.model.record import RunRecord

REPORT = "report.html"
INPUTS = "run-inputs"


def write_outputs(record: RunRecord, folder: Path, report: bool, durable: bool = True) -> None:
    """A report of an earlier run must not stay beside these results."""
    (folder / REPORT).unlink(missing_ok=True)
    write_atomically(folder / results.NAME, results.results_text(record), durable)
    if report:
        write_report(record, folder)


def write_report(record: RunRecord, folder: Path) -> Path:
    from pytest_display.report.page import render_report

    write_atomically(folder / REPORT, render_report(record))
    return folder / REPORT


def keep_inputs(record: RunRecord, ledger: Ledger, folder: Path) -> None:
    """Copies the inputs, laid out as they were, so that the folder can be verified on its own."""
    files = dict(zip((each.path for each in record.inputs), ledger.values(), strict=True))
    own_journal = os.path.abspath(folder / journal.NAME)
    outside = [Path(path).parent for path in files if path != own_journal]
    # Without a common root, as on two drives, or without room, the originals have to do.
    with suppress(ValueError, OSError):
        root = os.path.commonpath(outside)
        for each in record.inputs:
            if each.path == own_journal and "instrument" in record.options:
                each.copy = journal.NAME
                continue
            copy = Path(INPUTS, os.path.relpath(each.path, root))
            if ".." not in copy.parts:
                (folder / copy).parent.mkdir(parents=True, exist_ok=True)
                (folder / copy).write_bytes(files[each.path].content)
                each.copy = copy.as_posix()
