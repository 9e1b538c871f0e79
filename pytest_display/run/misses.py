"""Judges a live run while the meter is still there, so that a miss can be checked before it stands."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

from pytest_display.bench.journal import LIVE, Journal
from pytest_display.bench.missing import is_met, planned_stimuli
from pytest_display.bench.patch_reader import Changed
from pytest_display.judging.cases import Case
from pytest_display.judging.terms import terms_of
from pytest_display.model.needs import Need, Stimulus
from pytest_display.model.record import Status
from pytest_display.run.display_run import Run


class Misses:
    def __init__(self, run: Run, needs: Mapping[Case, list[Need]], journal: Journal) -> None:
        self._run, self._needs, self._journal = run, needs, journal
        self._passed: set[Case] = set()
        self._discards = journal.discards

    def first(self, stops_the_run: bool) -> list[Stimulus] | None:
        """The readings behind the miss that has the fewest, among the tests that have all they need.

        Unless a miss ``stops_the_run``, only those matter that could be read again and decide the exit code.
        """
        run, journal, average = self._run, self._journal, self._run.inputs.file.bench.average
        if self._discards != journal.discards:
            self._passed, self._discards = set(), journal.discards
        ready = {
            case: planned_stimuli(needs, journal)
            for case, needs in self._needs.items()
            if case not in self._passed and all(is_met(need, journal, average) for need in needs)
        }
        if not stops_the_run:
            ready = {case: ready[case] for case in self._binding(ready) if ready[case]}
        if ready:
            run.use(journal.dataset())
        for case in sorted(ready, key=lambda case: len(ready[case])):
            result = run.evaluate(case)
            if (result.binding and result.status is Status.FAIL) or (
                stops_the_run and result.status is Status.ERROR
            ):
                return ready[case]
            self._passed.add(case)
        return None

    def _binding(self, cases: Iterable[Case]) -> list[Case]:
        terms = {case: terms_of(case, self._run.inputs) for case in cases}
        return [case for case, each in terms.items() if each.decides or each.own]

    def refuse_if_decided_by(self, drift: float) -> None:
        """Slow change may be the display's warming or a computer's dimming, so it must decide nothing."""
        run, now = self._run, self._journal.dataset()
        live, cases = now.sweeps[LIVE], self._binding(self._needs)
        at_first = replace(now, sweeps=(replace(live, xyz=live.xyz / drift), *now.sweeps[1:]))
        outcomes = []
        for dataset in (at_first, now):
            run.use(dataset)
            outcomes.append(any(r.binding and r.status is Status.FAIL for r in map(run.evaluate, cases)))
        if outcomes[0] != outcomes[1]:
            cause = (
                f"the display's light drifted by {drift - 1:+.0%} during the run, and the outcome hangs on it"
            )
            raise Changed(cause, remedy=Changed.advice)
