"""One display on its way from files and readings to results."""

from __future__ import annotations

import traceback
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from pytest_display.evidence.view import Usage
from pytest_display.formats.own.logo import read_logo
from pytest_display.formats.syntax.text import Ledger, noting_in
from pytest_display.judging.cases import Case
from pytest_display.judging.evaluate import evaluate, stopped
from pytest_display.judging.trials import is_declared
from pytest_display.model.dataset import Dataset
from pytest_display.model.errors import DisplayError, InputError
from pytest_display.model.record import Result
from pytest_display.run.loading import load_cases, load_inputs
from pytest_display.run.shared_inputs import SharedInputs


class Run:
    def __init__(self, path: Path, shared: SharedInputs, own_tests: bool = False) -> None:
        """With ``own_tests``, more cases may come from the user's test files."""
        self.shared, self.started = shared, datetime.now().astimezone()
        self.logo = ""
        self.interrupted = False
        self.cut_short = False
        """Measuring stopped at the first miss."""
        self.ledger: Ledger = dict(shared.ledger)
        with noting_in(self.ledger):
            self.inputs, self.document = load_inputs(path, shared)
            self.cases = load_cases(self.inputs, self.document, shared)
            if logo := self.inputs.file.lab.logo:
                self.logo = read_logo(path.parent / logo)
        self.selected = [case for case in self.cases if shared.options.selects(case.requirement.id)]
        if (
            shared.options.instrument
            and shared.limits
            and not (shared.options.only or self.inputs.file.standards)
        ):
            # With nothing claimed or selected, the limits say what is worth an operator's time.
            self.selected = [
                c for c in self.cases if any(e.matches(c.requirement.id, c.params) for e in shared.limits)
            ]
        self.offered = tuple(self.selected)
        """What our options select. pytest's own, such as -k, may select fewer."""
        self.other_tests = 0
        """The exit code that the user's plain tests call for."""
        self.results: dict[tuple[str, str], Result] = {}
        self.problems: list[DisplayError] = []
        shared.check_limits(self.cases, self.inputs, own_pending=own_tests)
        if not own_tests:
            shared.check_globs([case.requirement.id for case in self.cases])
        if not shared.options.instrument:
            self.check_decision_rule()

    def use(self, dataset: Dataset) -> None:
        self.inputs = replace(self.inputs, dataset=dataset)

    def forget_readings(self) -> None:
        self.use(Dataset())
        self.ledger.clear()

    def check_decision_rule(self) -> None:
        if self.inputs.guarded and not is_declared(self.inputs.conditions.meter):
            remedy = "Declare meter.accuracy_percent and meter.accuracy_xy, or use the simple rule."
            raise self.document.error(
                "a guard band needs the meter's uncertainty", ("decision_rule",), remedy
            )

    def evaluate(
        self, case: Case, fixtures: Mapping[str, Any] | None = None, usage: Usage | None = None
    ) -> Result:
        try:
            with noting_in(self.ledger):
                return evaluate(case, self.inputs, fixtures, usage)
        except Exception as error:
            return self.stopped(case, error)

    def stopped(self, case: Case, why: Exception) -> Result:
        """The result of a test that ``why`` kept from running, or from ending."""
        try:
            result = stopped(case, self.inputs, why)
        except InputError as error:
            result = stopped(case, self.inputs, why := error)
        result.bad_input = isinstance(why, InputError)
        if result.status == "error" and not isinstance(why, DisplayError):
            result.finding = f"the test broke: {type(why).__name__}: {why}"
            result.notes.append("".join(traceback.format_exception(why, limit=-4)))
        return result

    def judge_the_rest(self) -> None:
        for case in self.selected:
            if case.key not in self.results:
                self.results[case.key] = self.evaluate(case)
