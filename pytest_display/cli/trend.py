"""``pytest-display trend``: past results as one page and one table."""

from __future__ import annotations

import argparse
import gc
import sys
from pathlib import Path

from pytest_display.formats.own.past_run import read_past_run
from pytest_display.formats.own.trend_table import trend_table
from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.history import PastRun
from pytest_display.model.wording import count, quantity
from pytest_display.report.drift import History, Outlook, histories_of, identity
from pytest_display.report.trend import OUTLOOKS, name_of, prospect_of, render_trend, standing_of
from pytest_display.run.folder import RESULTS
from pytest_display.run.past_runs import past_runs

PAGE, TABLE = "trend.html", "trend.csv"
MOST_DISPLAYS, MOST_VALUES = 10, 3


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "runs", type=Path, nargs="+", metavar="RUN", help="a run's folder or results, or a folder of runs"
    )
    parser.add_argument(
        "--out",
        "--display-out",
        type=Path,
        default=Path(),
        metavar="DIR",
        help=f"receives {PAGE} and {TABLE} (default: here)",
    )
    parser.add_argument(
        "--baseline", "--display-baseline", type=Path, metavar="RUN", help="the run to compare with"
    )


def run(options: argparse.Namespace) -> int:
    # All that is read lives to the end, so looking for garbage would only take time.
    gc.disable()
    try:
        return _write_trend(options.runs, options.out, options.baseline)
    finally:
        gc.enable()


def _write_trend(named: list[Path], out: Path, baseline: Path | None) -> int:
    found = past_runs(named)
    if not found.runs:
        raise found.unreadable[0]
    histories = histories_of(found.runs, _baseline(baseline, found.runs) if baseline else None)
    warnings = [str(error) for error in found.unreadable]
    if found.repeated:
        warnings.append(f"{count(found.repeated, 'run')} with the same time, readings and values as another.")
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"this folder cannot be made ({error.strerror})"
        raise InputError(cause, remedy="Choose another place with --out.", file=out) from None
    write_atomically(out / TABLE, trend_table(run for each in histories for run in each.runs), durable=False)
    write_atomically(out / PAGE, render_trend(histories, warnings), durable=False)
    for warning in warnings:
        print(f"Left out: {warning}", file=sys.stderr)
    for history in histories[:MOST_DISPLAYS]:
        _tell(history)
    if len(histories) > MOST_DISPLAYS:
        print(f"and {count(len(histories) - MOST_DISPLAYS, 'more display')}")
    print(f"Table: {(out / TABLE).resolve()}\nReport: {(out / PAGE).resolve()}")
    return Exit.BAD_INPUT if found.unreadable else Exit.MET


def _baseline(path: Path, runs: list[PastRun]) -> PastRun:
    baseline = read_past_run(path / RESULTS if path.is_dir() else path)
    if identity(baseline) not in map(identity, runs):
        cause = "the baseline is of another model or serial than these runs"
        raise InputError(cause, remedy="Name a run of the same display.", file=path)
    if not baseline.reliable or (baseline.simulated and not all(run.simulated for run in runs)):
        raise InputError("this run is simulated, or cannot be relied on", remedy="Name another.", file=path)
    return baseline


def _tell(history: History) -> None:
    simulated = sum(run.simulated for run in history.runs)
    mark = f"   {simulated} SIMULATED" if simulated else ""
    print(f"{name_of(history)}: {count(len(history.runs), 'run')}, {standing_of(history).word}{mark}")
    for course in history.having(Outlook.OUTSIDE, Outlook.DRIFTING, Outlook.NEARER)[:MOST_VALUES]:
        prospect = f", reached {words}" if (words := prospect_of(course)) else ""
        state, latest = OUTLOOKS[course.outlook].word, course.latest
        value = quantity(float(latest.number), latest.unit, course.limit)
        print(f"  {state:<9}{latest.name}: {value}, limit {course.limit}{prospect}")
