"""``pytest-display verify``: recomputes a run's results from its readings."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from pytest_display.formats.results import NAME
from pytest_display.judging.verdict import gravest
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.wording import count, some
from pytest_display.run.summary import printable
from pytest_display.run.verification import verify
from pytest_display.version import __version__


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="RUN", help="the folder of a run, or of a fleet")
    parser.add_argument(
        "--display-standard", type=Path, action="append", default=[], metavar="DIR", help="as in the run"
    )


def run(options: argparse.Namespace) -> int:
    top = options.folder.parent if options.folder.name == NAME else options.folder
    units = [] if (top / NAME).exists() else sorted(file.parent for file in top.glob(f"*/{NAME}"))
    return gravest([_verify(folder, options.display_standard) for folder in units or [top]])


def _verify(folder: Path, standards: list[Path]) -> Exit:
    try:
        outcome = verify(folder, standards)
    except InputError as error:
        print(printable(f"pytest-display: {error}"), file=sys.stderr)
        return Exit.BAD_INPUT
    stored, lines = outcome.stored, outcome.differences[:]
    if outcome.unchecked:
        lines.append(f"not recomputed, as their tests are not loaded: {some(outcome.unchecked)}")
    if outcome.differences and stored.version != __version__:
        lines.append(f"the run was made with version {stored.version}, and this is {__version__}")
    said = count(len(outcome.differences), "difference") if outcome.differences else "no difference"
    head = f"{folder}: {said} in {count(len(stored.results), 'result')}{' (SIMULATED)' * stored.simulated}"
    print(printable("\n  ".join([head, *lines])))
    return Exit.MISSED if outcome.differences else Exit.INCOMPLETE if outcome.unchecked else Exit.MET
