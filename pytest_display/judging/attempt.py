"""One run of a case's test, on one view of one sweep, and the result that follows from it."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pytest_display.evidence.readings import Readings
from pytest_display.evidence.view import Usage
from pytest_display.judging.decision import (
    GuardBand,
    Intervals,
    Shortfall,
    against_limits,
    attest,
    conformity,
    decide,
)
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.judge import Judge
from pytest_display.judging.own_limits import OWN_LIMIT, apply_own_limits
from pytest_display.judging.terms import Terms
from pytest_display.judging.trials import Trials, is_declared
from pytest_display.judging.uncertainty import Disturb, intervals_of
from pytest_display.model.errors import NotApplicable, NotMeasured, Undeclared, Untrustworthy
from pytest_display.model.record import Result, Status
from pytest_display.model.requirement import call

_STOPS: dict[type[Exception], Status] = {
    NotMeasured: Status.NOT_MEASURED,
    NotApplicable: Status.NOT_APPLICABLE,
    Untrustworthy: Status.ERROR,
    AssertionError: Status.FAIL,
}
STOPS = tuple(_STOPS)


@dataclass(eq=False)
class Attempt:
    terms: Terms
    inputs: Inputs
    arguments: Mapping[str, Any]
    readings: Readings
    from_fixtures: bool = False
    """The user's own fixtures took readings for it, and those cannot be varied."""
    at_least: bool = False
    """Its value is a lower bound, though the test does not say so."""
    result: Result = field(init=False)
    _judge: Judge | None = None
    _scopes: dict[str, Any] = field(default_factory=dict)
    _intervals: Intervals | None = None

    @property
    def usage(self) -> Usage:
        return self.readings._usage

    def again(self, **view: Any) -> Attempt:
        """A new attempt on the same readings, seen otherwise."""
        readings = replace(self.readings, _view=replace(self.readings._view, **view), _usage=Usage())
        return Attempt(self.terms, self.inputs, self.arguments, readings, self.from_fixtures, self.at_least)

    def _call(self, judge: Judge, readings: Readings) -> None:
        case, arguments = self.terms.case, {**self.arguments, "readings": readings, "judge": judge}
        case.check_signal(self.inputs)
        # A division by zero ends as NaN or infinity, which the judge refuses.
        with np.errstate(all="ignore"):
            for name, state in case.requirement.evidence.items():
                if name not in self._scopes:
                    self._scopes[name] = call(state, arguments)
                arguments[name] = readings.take(self._scopes[name])
            call(case.requirement.function, arguments)

    def run(self, shows: bool = True) -> Attempt:
        self.result = result = self.terms.blank()
        usage, declared = self.usage, self.terms.case.requirement
        try:
            self._call(judge := Judge(result, self.terms, usage, shows), self.readings)
            if result.value is None and not (result.checks or result.details or result.exhibits or not shows):
                raise Untrustworthy("the test handed nothing to judge", remedy="Call judge(value) in it.")
            if any(checked.sweep.source.relative for checked in usage.taken):
                _refuse_cd_m2(result)
        except STOPS as why:
            return self.stop(why)
        self._judge = judge
        result.lower_bound |= self.at_least
        guard = GuardBand(self._find_intervals() if self.inputs.guarded else None, declared.condition)
        word = self.inputs.answers.get(declared.id) if declared.attestable else None
        short = Shortfall([*usage.gaps], [*usage.stand_ins], declared.worst)
        decide(result, self.terms, against_limits(result, self.terms, judge._by_grade, guard), short, word)
        result.open_points, result.missing = list(declared.open_points), list(usage.missing)
        self._finish(guard, short)
        return self

    def stop(self, why: Exception) -> Attempt:
        self.result = result = self.terms.blank()
        if isinstance(why, Undeclared) and result.decides:
            raise self.terms.case.undeclared(why, self.inputs) from None
        result.status = next((s for kind, s in _STOPS.items() if isinstance(why, kind)), Status.ERROR)
        result.finding = str(why) or "an assertion of the test failed"
        result.missing = getattr(why, "missing", [])
        self._finish(GuardBand(), Shortfall((), (), ""))
        return self

    def _finish(self, guard: GuardBand, short: Shortfall) -> None:
        result, inputs, terms, declared = self.result, self.inputs, self.terms, self.terms.case.requirement
        if result.status is not Status.NOT_MEASURED:
            result.sources = [checked.sweep.name for checked in self.usage.taken] + list(
                self.usage.answer_sources
            )
            if self.usage.unknown:
                result.notes.append("The patch size or pattern of the readings was not recorded.")
        can_attest = declared.attestable and result.status not in (Status.ERROR, Status.NOT_APPLICABLE)
        if can_attest and (word := inputs.answers.get(declared.id)):
            attest(result, word)
        elif can_attest and result.status is Status.NOT_MEASURED:
            result.finding += f"; or attest {declared.id}"
        if result.status.evaluated or result.refuses:
            result.binding = terms.binding
            result.decides = terms.decides or (bool(terms.required) and result.status is not Status.FAIL)
        result.deviations += terms.amendments
        result.warnings += [*terms.amendments, *terms.refusals]
        earlier = inputs.baseline.get(result.key) if inputs.baseline else None
        result.baseline = earlier.value if earlier else None
        if earlier and earlier.status.evaluated and not result.status.evaluated:
            result.binding = True
            if result.status is Status.NOT_APPLICABLE:
                result.status = Status.NOT_MEASURED
            result.finding += "; the baseline has a result for it"
        if terms.own:
            apply_own_limits(result, terms, earlier, inputs.baseline is not None, guard, short)
        if result.status.evaluated and declared.clause:
            result.finding += f" ({declared.clause})"

    def add_uncertainty(self) -> None:
        """Only the attempt that stands needs it, unless a guard band decides."""
        if not self._judge:
            return
        result, found = self.result, self._find_intervals()
        figures = result.figures() | {grade: v for grade, v in self._judge._by_grade.items() if v is not None}
        for name in (name for name in figures if name in found.spans):
            below, above = figures[name] - found.spans[name][0], found.spans[name][1] - figures[name]
            result.uncertainty[name] = max(below, above)
            if abs(below - above) > 0.1 * max(below, above):
                result.intervals[name] = found.spans[name]
        if "value" in found.unknown:
            result.notes.append("Its uncertainty is unknown: declare the meter's repeatability.")
        # The probability is of the limits that bound the value itself, and not another figure.
        other_figure = any(grade in self._judge._by_grade for grade in self.terms.judged_by)
        standard = result.limit if result.margin is not None and not other_figure else None
        own = [line.limit for line in result.own_limits if line.text == f"{OWN_LIMIT}:"]
        if (
            (limits := [each for each in (standard, *own) if each])
            and "value" in found.spans
            and not result.bound
        ):
            result.conformity = conformity(result.value, found.spans["value"], limits)

    def _find_intervals(self) -> Intervals:
        if self._intervals is None:
            assert self._judge
            meter, value = self.inputs.conditions.meter, self.result.value
            self._intervals = Intervals()
            of_checks = self.inputs.guarded and not self.result.condition
            if self.usage.taken and self.usage.took_xyz and is_declared(meter) and not self.from_fixtures:
                self._intervals = intervals_of(
                    self._judge, Trials(meter, self.usage.taken), self._rerun, of_checks
                )
            if (given := self._judge._uncertainty) is not None:
                self._intervals.spans["value"] = (value - given, value + given)
        return self._intervals

    def _rerun(self, judge: Judge, disturb: Disturb, batch: bool) -> None:
        with suppress(*() if batch else STOPS):
            self._call(judge, self.again(disturb=disturb, batch=batch).readings)


def _refuse_cd_m2(result: Result) -> None:
    if "cd/m²" in result.unit:
        raise NotMeasured("needs cd/m², but the readings are relative")
    result.details = {name: detail for name, detail in result.details.items() if "cd/m²" not in detail.unit}
    result.exhibits = [each for each in result.exhibits if "cd/m²" not in repr(each)]
    for line in result.checks:
        if "cd/m²" in line.unit:
            line.met = line.value = None
    result.notes.append("The readings are relative, so figures in cd/m² are left out.")
