"""Runs one case on the data and gives its result. Stations and ``verify`` use it without pytest."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pytest_display.judging.cases import Case
from pytest_display.judging.decision import against_limits, attest, conformity, decide
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.judge import Judge
from pytest_display.judging.own_limits import OWN_LIMIT, apply_own_limits
from pytest_display.judging.readings import Readings, Usage
from pytest_display.judging.terms import Terms, terms_of
from pytest_display.judging.uncertainty import Disturbance, expanded_uncertainty, is_declared
from pytest_display.model.errors import NotApplicable, NotMeasured, Undeclared, Untrustworthy
from pytest_display.model.record import Result, Status
from pytest_display.model.requirement import call

# Of the results that several sweeps give, the one that comes first here stands.
_PRECEDENCE = [
    Status.ERROR,
    Status.FAIL,
    Status.PASS,
    Status.REPORTED,
    Status.NOT_APPLICABLE,
    Status.INDICATIVE,
    Status.NOT_MEASURED,
]
_STOPS: dict[type[Exception], Status] = {
    NotMeasured: Status.NOT_MEASURED,
    NotApplicable: Status.NOT_APPLICABLE,
    Untrustworthy: Status.ERROR,
    AssertionError: Status.FAIL,
}
STOPS = tuple(_STOPS)


def evaluate(
    case: Case,
    inputs: Inputs,
    fixtures: Mapping[str, Any] | None = None,
    fixture_usage: Usage | None = None,
) -> Result:
    """``fixtures`` are the test's further arguments; ``fixture_usage`` is what they took from the data."""
    trial = _Trial(
        terms_of(case, inputs), inputs, {**case.arguments(inputs), **(fixtures or {})}, fixture_usage
    )
    declared = case.requirement
    results = []
    for indexes in [list(inputs.guards)] if declared.across_sweeps else [[each] for each in inputs.guards]:
        readings = inputs.readings(indexes)
        found = [trial.result(readings)]
        if declared.any_area and not found[0].status.settled:
            parts = [part for index in indexes for part in index.by_area]
            found += [trial.result(inputs.readings([part])) for part in parts]
        results += found
        if not readings._usage.looked:
            break
    if len(results) == 1:
        return results[0]
    result = min(results, key=_worst_first)
    if (rivals := len({(*each.sources,) for each in results if each.status.evaluated})) > 1:
        result.notes.append(f"{rivals} sweeps give a result. The worst stands, or else the first.")
    return result


def stopped(case: Case, inputs: Inputs, why: Exception) -> Result:
    """The result of a case whose test did not get to run."""
    trial = _Trial(terms_of(case, inputs), inputs, {}, None)
    return trial.finish(trial.stop(trial.terms.blank(), why), Usage())


def _worst_first(result: Result) -> tuple[float, ...]:
    held = [line for line in result.own_limits if line.limit and line.value is not None]
    margins = [line.limit.margin(line.value) for line in held if line.limit] or [result.margin or 0.0]
    grades_met = sum(line.met is not False for line in result.grades)
    by_standard = _PRECEDENCE.index(result.standard_status or result.status)
    return _PRECEDENCE.index(result.status), by_standard, grades_met, min(margins), len(result.missing)


@dataclass
class _Trial:
    terms: Terms
    inputs: Inputs
    arguments: Mapping[str, Any]
    fixture_usage: Usage | None

    @property
    def guarded(self) -> bool:
        return self.inputs.file.decision_rule == "guard-band"

    def run(self, readings: Readings, result: Result) -> Judge:
        judge = Judge(result, self.terms.limit, self.terms.grade_limits, shows=not readings._disturbance)
        # A division by zero ends as NaN or infinity, which the judge refuses.
        with np.errstate(all="ignore"):
            call(
                self.terms.case.requirement.function, {**self.arguments, "readings": readings, "judge": judge}
            )
        return judge

    def result(self, readings: Readings) -> Result:
        result, usage, declared = self.terms.blank(), readings._usage, self.terms.case.requirement
        if self.fixture_usage:
            usage.indexes |= self.fixture_usage.indexes
        try:
            judge = self.run(readings, result)
            if result.value is None and not (result.checks or result.details or result.exhibits):
                raise Untrustworthy("the test handed nothing to judge", remedy="Call judge(value) in it.")
            if any(index.sweep.source.relative for index in usage.indexes):
                _refuse_cd_m2(result)
        except STOPS as why:
            return self.finish(self.stop(self.terms.blank(), why), usage)
        if usage.groups and not result.lower_bound and is_declared(self.inputs.conditions.meter):
            result.uncertainty = self.uncertainty(readings, judge)
        word = self.inputs.answers.get(declared.id) if declared.attestable else None
        held = against_limits(result, self.terms, judge._by_grade, self.guarded)
        decide(result, self.terms, held, judge._partial, word)
        result.open_points = list(declared.open_points)
        return self.finish(result, usage)

    def stop(self, result: Result, why: Exception) -> Result:
        if isinstance(why, Undeclared) and result.decides:
            raise self.terms.case.undeclared(why, self.inputs) from None
        result.status = next((s for kind, s in _STOPS.items() if isinstance(why, kind)), Status.ERROR)
        result.finding = str(why) or "an assertion of the test failed"
        result.missing = getattr(why, "missing", [])
        return result

    def finish(self, result: Result, usage: Usage) -> Result:
        inputs, declared = self.inputs, self.terms.case.requirement
        if result.status is not Status.NOT_MEASURED:
            result.sources = [index.sweep.name for index in usage.indexes] + list(usage.answer_sources)
            if usage.unrecorded:
                result.notes.append("The patch size or pattern of the readings was not recorded.")
        can_attest = declared.attestable and result.status not in (Status.ERROR, Status.NOT_APPLICABLE)
        if can_attest and (word := inputs.answers.get(declared.id)):
            attest(result, word)
        elif can_attest and result.status is Status.NOT_MEASURED:
            result.finding += f"; or attest {declared.id}"
        if result.status is Status.FAIL or (result.status.evaluated and not self.terms.required):
            result.binding, result.decides = self.terms.binding, self.terms.decides
        earlier = inputs.baseline.get(result.key) if inputs.baseline else None
        result.baseline = earlier.value if earlier else None
        if earlier and earlier.status.evaluated and not result.status.evaluated:
            result.binding = True
            if result.status is Status.NOT_APPLICABLE:
                result.status = Status.NOT_MEASURED
            result.finding += "; the baseline has a result for it"
        if self.guarded and result.margin is not None and not result.uncertainty:
            result.notes.append("This value has no known uncertainty, so no guard band applies to it.")
        if self.terms.own:
            apply_own_limits(result, self.terms, earlier, inputs.baseline is not None, self.guarded)
        result.conformity = self.conformity(result)
        if result.status.evaluated and declared.clause:
            result.finding += f" ({declared.clause})"
        return result

    def conformity(self, result: Result) -> float | None:
        """Against the limits that bound the value itself, and not another figure of the result."""
        other_figure = any(grade in result.uncertainty for grade in self.terms.judged_by)
        standard = result.limit if result.margin is not None and not other_figure else None
        own = [line.limit for line in result.own_limits if line.text == f"{OWN_LIMIT}:"]
        limits = [limit for limit in (standard, *own) if limit]
        if not limits or "value" not in result.uncertainty:
            return None
        return conformity(result.value, result.uncertainty["value"], limits)

    def uncertainty(self, readings: Readings, judge: Judge) -> dict[str, float]:
        def figures(judge: Judge) -> dict[str, float]:
            by_grade = {grade: value for grade, value in judge._by_grade.items() if value is not None}
            return judge._result.figures() | by_grade

        def run_again() -> dict[str, float]:
            try:
                return figures(self.run(disturbed, self.terms.blank()))
            except STOPS:
                return {}

        if not (nominal := figures(judge)):
            return {}
        disturbance = Disturbance(self.inputs.conditions.meter, readings._usage.groups)
        disturbed = replace(readings, _usage=Usage(), _disturbance=disturbance)
        return expanded_uncertainty(nominal, disturbance, run_again)


def _refuse_cd_m2(result: Result) -> None:
    if "cd/m²" in result.unit:
        raise NotMeasured("needs cd/m², but the readings are relative")
    result.details = {name: detail for name, detail in result.details.items() if "cd/m²" not in detail.unit}
    result.exhibits = [each for each in result.exhibits if "cd/m²" not in repr(each)]
    for line in result.checks:
        if "cd/m²" in line.unit:
            line.met = line.value = None
    result.notes.append("The readings are relative, so figures in cd/m² are left out.")
