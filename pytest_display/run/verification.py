"""Judges a run's readings again, and finds where the stored results differ."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pytest_display.formats.own import journal
from pytest_display.formats.results import read_results, to_json
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.record import Result, RunRecord
from pytest_display.run.display_run import Run
from pytest_display.run.options import Options
from pytest_display.run.recording import STOPPED_BEFORE, record_of
from pytest_display.run.shared_inputs import SharedInputs

_COMPARED = ("status", "binding", "value", "unit", "limit", "details", "grades", "own_limits", "uncertainty")


@dataclass
class Verification:
    stored: RunRecord
    differences: list[str] = field(default_factory=list)
    unchecked: list[str] = field(default_factory=list)
    """Requirements whose tests are not loaded."""


def verify(folder: Path, standards: Sequence[Path] = ()) -> Verification:
    stored = read_results(folder)
    if "display" not in stored.options:
        raise InputError("this run judged nothing", remedy=" ".join(stored.problems), file=folder)
    places = {each.path: folder / each.copy if each.copy else Path(each.path) for each in stored.inputs}
    outcome = Verification(stored, list(_changed_inputs(stored, places)))

    def place(name: str) -> Path | None:
        return places.get(stored.options[name]) if name in stored.options else None

    live = "instrument" in stored.options
    data = [folder / journal.NAME] if live else [places[path] for path in stored.options.get("data", ())]
    display = place("display") or Path(stored.options["display"])
    given: dict[str, Any] = {name: stored.options.get(name) for name in ("serial", "lot", "operator")}
    given |= {name: place(name) for name in ("limits", "baseline")}
    only = tuple(stored.options.get("only", ()))
    options = Options(display, tuple(data), only=only, standard=tuple(standards), **given)
    run = Run(display, SharedInputs(options), own_tests=True)
    before = {result.key: result for result in stored.results}
    run.selected = [case for case in run.cases if case.key in before]
    for case in run.selected:
        if before[case.key].finding != STOPPED_BEFORE:
            run.results[case.key] = run.evaluate(case)
    run.problems = [BenchFault(text) for text in stored.problems]
    again = record_of(run)

    after = {result.key: result for result in again.results}
    outcome.unchecked = list(dict.fromkeys(r.requirement for key, r in before.items() if key not in after))
    for key in after.keys() & before.keys():
        outcome.differences += _differences(before[key], after[key])
    stored.display = {"transfer": "sdr", **stored.display}  # Older results do not name it.
    overall = ["simulated", "verdicts", "display"] + (
        [] if outcome.unchecked or stored.problems else ["exit_code"]
    )
    for name in overall:
        if getattr(stored, name) != getattr(again, name):
            outcome.differences.append(
                f"{name}: stored {getattr(stored, name)}, recomputed {getattr(again, name)}"
            )
    return outcome


def _changed_inputs(stored: RunRecord, places: dict[str, Path]) -> Iterator[str]:
    """The run's own copies, and the originals of its readings where they are still there."""
    readings = {source.sha256 for source in stored.sources}
    for each in stored.inputs:
        original = Path(each.path)
        also = each.sha256 in readings and each.copy != journal.NAME and original.is_file()
        for path in dict.fromkeys([places[each.path], *([original] if also else [])]):
            if InputFile.open(path).sha256 != each.sha256:
                yield f"{path} has changed since the run"


def _differences(stored: Result, again: Result) -> Iterator[str]:
    for name in _COMPARED:
        was, now = (to_json(getattr(result, name)) for result in (stored, again))
        if not _same(was, now):
            yield f"{stored.name}: {name} stored as {str(was)[:80]}, recomputed as {str(now)[:80]}"
            return


def _same(one: Any, other: Any) -> bool:
    """Another machine may round the last digits otherwise."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same, one, other))
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-7, abs_tol=1e-9)
    return bool(one == other)
