"""``pytest-display report``: a run's report again, from its results."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from pytest_display.formats.results import NAME, read_results
from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.record import FORMAT, RunRecord
from pytest_display.model.wording import count
from pytest_display.report.fleet import render_fleet_report
from pytest_display.run.outputs import REPORT, write_report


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
    write_atomically(folder / REPORT, render_fleet_report(dict(sorted(records.items())), links=True))
    print(f"Report of {count(len(records), 'unit')}: {(folder / REPORT).resolve()}")
    return code
