"""``pytest-display report``: a run's report again, from its results."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from pytest_display.formats.own.summary_table import units_in
from pytest_display.formats.own.table_writer import as_text
from pytest_display.formats.results import NAME, read_results
from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.record import FORMAT, RunRecord
from pytest_display.model.wording import count
from pytest_display.report.fleet import render_fleet_report
from pytest_display.run.folder import REPORT, SUMMARY
from pytest_display.run.outputs import write_report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="RUN", help="the folder of a run, or of a fleet's run")


def run(options: argparse.Namespace) -> int:
    path: Path = options.folder
    folder = path.parent if path.name == NAME else path
    if (folder / NAME).is_file():
        print(f"Report: {write_report(read_results(folder), folder).resolve()}")
        return Exit.MET
    if not (units := sorted(each.parent for each in folder.glob(f"*/{NAME}"))):
        remedy = "Name the folder that a run wrote, as with --display-out."
        raise InputError(f"there is no {NAME} here", remedy=remedy, file=path)
    return _report_fleet(folder, units)


def _report_fleet(folder: Path, units: list[Path]) -> int:
    records, code = {}, Exit.MET
    if (folder / SUMMARY).is_file() and (listed := units_in(InputFile.open(folder / SUMMARY).text)):
        for unit in (unit for unit in units if as_text(unit.name) not in listed):
            print(f"warning: {unit} is left out, as it is no unit of {SUMMARY}", file=sys.stderr)
        units = [unit for unit in units if as_text(unit.name) in listed]
        if len(units) < len(listed):
            cause = f"it lists {count(len(listed), 'unit')}, and only {len(units)} of them have results here"
            raise InputError(
                cause, remedy="Put the others back, or judge the fleet again.", file=folder / SUMMARY
            )
    for unit in units:
        try:
            write_report(record := read_results(unit), unit)
        except InputError as error:
            print(f"pytest-display: {error}", file=sys.stderr)
            code = error.exit_code
            record = RunRecord(FORMAT, False, {}, [], code, problems=[str(error)])
        for result in record.results:
            result.exhibits = []
        records[unit.name] = record
    if not (folder / SUMMARY).exists() and any("fleet" in record.options for record in records.values()):
        cause = f"this fleet has no {SUMMARY}, so its run did not end, and units may be missing"
        raise InputError(cause, remedy="Judge the fleet again.", file=folder)
    write_atomically(folder / REPORT, render_fleet_report(dict(sorted(records.items())), links=True))
    print(f"Report of {count(len(records), 'unit')}: {(folder / REPORT).resolve()}")
    return code
