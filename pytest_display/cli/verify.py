"""``pytest-display verify``: recomputes a run's results from its readings."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from pytest_display.judging.verdict import gravest
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.record import RunRecord
from pytest_display.model.wording import count
from pytest_display.run.folder import JOURNAL, RESULTS, SUMMARY
from pytest_display.run.verification import Verification, verify, verify_fleet
from pytest_display.version import __version__

MOST_LINES = 20
_BY_CHECKSUM_ALONE = (
    "the times of judging, the version, the options, the inputs' paths, and what spoilt a run"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="RUN", help="the folder of a run, or of a fleet")
    parser.add_argument(
        "--display-standard", type=Path, action="append", default=[], metavar="DIR", help="as in the run"
    )


def run(options: argparse.Namespace) -> int:
    top = options.folder.parent if options.folder.name == RESULTS else options.folder
    signs = (RESULTS,) if (top / SUMMARY).exists() else (RESULTS, JOURNAL)
    begun = {file.parent for name in signs for file in top.glob(f"*/{name}")}
    units = [] if (top / RESULTS).exists() else sorted(begun)
    codes, records = [], {}
    for folder in units or [top]:
        try:
            if folder.is_dir() and not (folder / RESULTS).exists():
                remedy = "A run that was refused or killed leaves none, and moves any before it to earlier/."
                raise InputError(f"there is no {RESULTS} here", remedy=remedy, file=folder)
            stored, found = verify(folder, options.display_standard)
        except InputError as error:
            print(f"pytest-display: {error}", file=sys.stderr)
            codes.append(Exit.BAD_INPUT)
            continue
        _tell(folder, count(len(stored.results), "result"), [stored], found)
        if left_out := stored.options.get("left_out"):
            print(f"  the run had deselected {count(left_out, 'test')}")
        codes.append(found.exit_code)
        for result in stored.results:
            result.exhibits = []
        records[folder.name] = stored
    is_fleet = (top / SUMMARY).exists() or any("fleet" in each.options for each in records.values())
    if units and is_fleet and Exit.BAD_INPUT not in codes:
        _tell(top, "the fleet's summary", list(records.values()), found := verify_fleet(top, records))
        codes.append(found.exit_code)
    if records:
        print(f"Cannot be recomputed: {_BY_CHECKSUM_ALONE}.")
        print("From version 0.2 a checksum covers these. It is no signature.")
    return gravest(codes)


def _tell(folder: Path, what: str, records: list[RunRecord], found: Verification) -> None:
    others = sorted({record.version for record in records} - {__version__})
    said = f"{count(len(found.edits), 'difference')} in {what}" if found.edits else f"no difference in {what}"
    if found.unchecked and not found.edits:
        said = f"no sign of an edit in {what}, but not all can be confirmed"
    print(f"{folder}: {said}{' (SIMULATED)' * any(record.simulated for record in records)}")
    _list(found.edits)
    if others:
        remedy = ": verify it with that version" if found.unchecked else ""
        print(f"  the run was made with version {', '.join(others)}, and this is {__version__}{remedy}")
    _list(found.unchecked)


def _list(lines: list[str]) -> None:
    for line in lines[:MOST_LINES]:
        print(f"  {line}")
    if len(lines) > MOST_LINES:
        print(f"  and {len(lines) - MOST_LINES} more")
