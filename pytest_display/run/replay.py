"""Judges a stored run again, from the inputs that its folder keeps."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from pytest_display.formats.own import journal
from pytest_display.formats.results import to_json
from pytest_display.formats.syntax.text import InputFile, noting_in
from pytest_display.model.dataset import Dataset
from pytest_display.model.errors import BenchFault, Exit, InputError
from pytest_display.model.record import RunRecord
from pytest_display.report.text import moment
from pytest_display.run.display_run import Run
from pytest_display.run.folder import EARLIER, JOURNAL, RESULTS
from pytest_display.run.options import Options
from pytest_display.run.recording import STOPPED_BEFORE, record_of
from pytest_display.run.shared_inputs import SharedInputs

NOT_RECOMPUTED = ("version", "started", "finished", "inputs", "options", "problems", "report_sha256")
"""Keys of the record that say how a run went, and follow from no input."""


def places_of(stored: RunRecord, folder: Path) -> dict[str, Path]:
    """Where each input is now, by where it was. Readings are never set aside with the other outputs."""
    home = folder.resolve().parents[1] if folder.resolve().parent.name == EARLIER else folder
    places = {}
    for each in stored.inputs:
        kept = folder / each.copy
        places[each.path] = (kept if kept.exists() else home / each.copy) if each.copy else Path(each.path)
    return places


class Replay:
    """``record`` is what this version finds. Results whose tests are not loaded are taken as they are."""

    def __init__(self, stored: RunRecord, folder: Path, standards: Sequence[Path]) -> None:
        self._stored, self._places = stored, places_of(stored, folder)
        display = self._place(stored.options["display"])
        run = Run(display, SharedInputs(self._options(display, standards)), own_tests=True)
        if "instrument" in stored.options:
            self._use_journal(run)
        run.started = moment(stored.started) or run.started
        self._judge(run)
        self.opened = list(run.ledger)
        self.record = record_of(run)

    def _place(self, was: str) -> Path:
        """A baseline may have been named by its folder."""
        return self._places.get(was) or self._places.get(os.path.join(was, RESULTS)) or Path(was)  # noqa: PTH118

    def _options(self, display: Path, standards: Sequence[Path]) -> Options:
        kept = self._stored.options
        given: dict[str, Any] = {
            name: kept[name] for name in Options.__dataclass_fields__ if name in kept and name != "display"
        }
        given |= {name: self._place(kept[name]) for name in ("limits", "baseline") if name in kept}
        given |= {"data": tuple(map(self._place, kept.get("data", ()))), "only": tuple(kept.get("only", ()))}
        return Options(display.parent if "fleet" in kept else display, standard=tuple(standards), **given)

    def _use_journal(self, run: Run) -> None:
        own = [self._places[each.path] for each in self._stored.inputs if each.copy == JOURNAL]
        with noting_in(run.ledger):
            run.use(journal.dataset_of(journal.parse(InputFile.open(own[0]))) if own else Dataset())

    def _judge(self, run: Run) -> None:
        stored = self._stored
        before = {result.key: result for result in stored.results}
        absent = {case.key for case in run.offered if case.key not in before}
        if len(absent) != stored.options.get("left_out", 0):
            # 0.1 counted none, and named only those of a claim.
            named = stored.deselected if is_without_checksum(stored) else ()
            absent &= {case.key for case in run.offered if case.requirement.id in named}
        run.selected = [case for case in run.offered if case.key not in absent]
        stopped = {key for key, result in before.items() if result.finding.startswith(STOPPED_BEFORE)}
        for case in (case for case in run.selected if case.key not in stopped):
            result, was = run.evaluate(case), before.get(case.key)
            # An attestation also stands in for a test that was never reached.
            if not (stopped and was and was.attested and to_json(was) != to_json(result)):
                run.results[case.key] = result
        gone = run.inputs.baseline or {}
        foreign = [r for r in stored.results if r.standard not in run.shared.standards.ids]
        foreign = [r for r in foreign if r.key not in gone or r.status.evaluated or r.rule]
        self.without_tests = list(dict.fromkeys(result.requirement for result in foreign))
        run.results |= {result.key: replace(result) for result in foreign}
        found_again = {result.finding for result in stored.results if result.bad_input}
        kind = InputError if stored.exit_code == Exit.BAD_INPUT else BenchFault
        run.problems = [kind(text) for text in stored.problems if text not in found_again]
        run.other_tests = stored.options.get("other_tests", 0)


def is_without_checksum(stored: RunRecord) -> bool:
    return stored.version.startswith("0.1.")
