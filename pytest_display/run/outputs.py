"""Writes a display's record into its folder."""

from __future__ import annotations

import hashlib
import os
import traceback
from contextlib import suppress
from pathlib import Path

from pytest_display.formats.results import results_text
from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.formats.syntax.text import Ledger
from pytest_display.model.errors import BenchFault, DisplayError
from pytest_display.model.record import RunRecord
from pytest_display.run.display_run import Run
from pytest_display.run.folder import INPUTS, JOURNAL, REPORT, RESULTS
from pytest_display.run.recording import record_of


def write_run(run: Run, folder: Path, report: bool) -> RunRecord:
    """What cannot be written spoils the run, and whatever is then in the folder says so."""
    options = run.shared.options

    def gathered() -> RunRecord:
        record = record_of(run)
        if not options.is_fleet:
            _keep_inputs(record, run.ledger, folder)
        return record

    record = gathered()
    try:
        # A fleet's can be computed again, so a thousand of them need not each wait for the disk.
        write_outputs(record, folder, report, durable=not options.is_fleet)
    except (Exception, KeyboardInterrupt) as error:
        run.problems.append(not_written(error))
        record = gathered()
        with suppress(DisplayError, OSError):
            write_outputs(record, folder, report=False)
    return record


def not_written(error: BaseException) -> BenchFault:
    expected = isinstance(error, DisplayError | OSError | KeyboardInterrupt)
    told = (str(error) or "interrupted") if expected else "".join(traceback.format_exception(error))
    return BenchFault(f"the outputs were not all written: {told}")


def write_outputs(record: RunRecord, folder: Path, report: bool, durable: bool = True) -> None:
    """The results come last: once they are there, their exit code holds."""
    folder.mkdir(exist_ok=True)
    for name in (RESULTS, REPORT):
        if (folder / name).is_file():
            (folder / name).unlink()
    if report:
        record.report_sha256 = hashlib.sha256(write_report(record, folder).read_bytes()).hexdigest()
    write_atomically(folder / RESULTS, results_text(record), durable)


def write_report(record: RunRecord, folder: Path) -> Path:
    from pytest_display.report.page import render_report

    write_atomically(folder / REPORT, render_report(record))
    return folder / REPORT


def _keep_inputs(record: RunRecord, ledger: Ledger, folder: Path) -> None:
    """Copies the inputs, laid out as they were, so that the folder can be verified on its own."""
    files = dict(zip((each.path for each in record.inputs), ledger.values(), strict=True))
    own_journal = os.path.abspath(folder / JOURNAL)
    outside = [Path(path).parent for path in files if path != own_journal]
    # Without a common root, as on two drives, or without room, the originals have to do.
    with suppress(ValueError, OSError, BenchFault):
        root = os.path.commonpath(outside)
        for each in record.inputs:
            if each.path == own_journal and "instrument" in record.options:
                each.copy = JOURNAL
                continue
            copy = Path(INPUTS, os.path.relpath(each.path, root))
            if ".." not in copy.parts:
                (folder / copy).parent.mkdir(parents=True, exist_ok=True)
                if os.path.abspath(folder / copy) != each.path:
                    write_atomically(folder / copy, files[each.path].content, durable=False)
                each.copy = copy.as_posix()
