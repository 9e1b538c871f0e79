"""Finds the results of past runs, and reads each run once."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from pytest_display.formats.own.past_run import read_past_run
from pytest_display.model.errors import InputError
from pytest_display.model.history import PastRun
from pytest_display.run.folder import INPUTS, RESULTS


@dataclass
class PastRuns:
    runs: list[PastRun] = field(default_factory=list)
    unreadable: list[InputError] = field(default_factory=list)
    repeated: int = 0
    """Copies, and the same readings judged again to the same values."""


def past_runs(named: Iterable[Path]) -> PastRuns:
    found, distinct = PastRuns(), {}
    for path in {os.path.realpath(file): file for each in named for file in _results_in(each)}.values():
        try:
            run = read_past_run(path)
        except InputError as error:
            found.unreadable.append(error)
            continue
        key = (run.serial, run.model, run.time, run.readings, run.reliable, *(v.number for v in run.values))
        found.repeated += key in distinct
        distinct[key] = run
    found.runs = list(distinct.values())
    return found


def _results_in(named: Path) -> Iterator[Path]:
    """At any depth. A run's copy of its baseline is no run."""
    if not named.is_dir():
        yield named
        return
    any_found = False
    for folder, inner, files in os.walk(named):
        inner[:] = sorted(name for name in inner if name != INPUTS and not name.startswith("."))
        if RESULTS in files:
            any_found = True
            yield Path(folder, RESULTS)
    if not any_found:
        remedy = "Name runs' folders, a folder that holds them, or their files."
        raise InputError(f"there is no {RESULTS} here", remedy=remedy, file=named)
