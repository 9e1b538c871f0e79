"""Runs one case on all the data, and gives its result. Stations and ``verify`` use it without pytest.

A test is attempted on every sweep, in every way that the sweep can serve it, and on each repeat that differs
from the others. The worst attempt stands.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pytest_display.evidence.account import DRAWN, SERVED, UNTRUSTED, WANTING, ranges_of
from pytest_display.evidence.agreement import Dispute, each_repeat, worst_of
from pytest_display.evidence.borrowing import with_references
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import Layout
from pytest_display.evidence.strays import strays_in, twins_of
from pytest_display.evidence.view import Usage, View
from pytest_display.judging.attempt import Attempt
from pytest_display.judging.cases import Case
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.terms import terms_of
from pytest_display.model.record import Result, Status
from pytest_display.model.signal import Array
from pytest_display.model.wording import number, some

_PRECEDENCE = [
    Status.ERROR,
    Status.FAIL,
    Status.PASS,
    Status.REPORTED,
    Status.NOT_APPLICABLE,
    Status.INDICATIVE,
    Status.NOT_MEASURED,
]
_NEXT_TO_NONE = 1e-6
_USES = {Status.ERROR: UNTRUSTED, Status.NOT_MEASURED: WANTING, Status.NOT_APPLICABLE: WANTING}


def evaluate(
    case: Case, inputs: Inputs, fixtures: Mapping[str, Any] | None = None, fixture_usage: Usage | None = None
) -> Result:
    """``fixtures`` are the test's further arguments; ``fixture_usage`` is what they took from the data."""
    arguments = {**case.arguments(inputs), **(fixtures or {})}
    first = Attempt(
        terms_of(case, inputs), inputs, arguments, inputs.readings(standard=case.requirement.standard)
    )
    stands: Attempt | None = None
    merged = _Merged()
    for attempt in _attempts(first, fixture_usage):
        merged.add(attempt)
        stands = min(stands or attempt, attempt, key=_worst_first)
    assert stands
    if stands.terms.decides or stands.terms.own:
        for checked, rows in merged.left_out.items():
            _against_left_out(stands, checked, np.unique(np.concatenate(rows)), merged)
    if stands.result.status is Status.PASS:
        for other in (each for each in inputs.sweeps if not merged.served(each)):
            stands = _against_strays(stands, other, merged)
    stands.add_uncertainty()
    return merged.into(stands)


def stopped(case: Case, inputs: Inputs, why: Exception) -> Result:
    """The result of a case whose test did not get to run."""
    return Attempt(terms_of(case, inputs), inputs, {}, inputs.readings()).stop(why).result


def _attempts(base: Attempt, fixture_usage: Usage | None) -> Iterator[Attempt]:
    declared, sweeps = base.terms.case.requirement, base.inputs.sweeps
    fruitless: set[Layout] = set()
    for chosen in [sweeps] if declared.across_sweeps else [[each] for each in sweeps]:
        if (layout := chosen[0].layout) in fruitless:
            continue
        made = list(_in_each_way(base, fixture_usage, _sweeps=chosen))
        if declared.any_area:
            settled = made[0].result.status.settled
            sizes = {size: None for each in chosen for size in each.layout.other_sizes(spread=settled)}
            for size in sizes if declared.worst or not settled else ():
                made += _in_each_way(base, fixture_usage, _sweeps=chosen, _size=size)
        yield from made
        if not made[0].usage.looked:
            return
        # What the columns alone rule out, they rule out for every sweep that is laid out alike.
        if not any(each.usage.read_light or each.usage.wanting for each in made):
            fruitless.add(layout)


def _in_each_way(base: Attempt, fixture_usage: Usage | None, **readings: Any) -> Iterator[Attempt]:
    readings["_chromaticity_only"] = base.terms.case.requirement.chromaticity_only
    first = Attempt(
        base.terms, base.inputs, base.arguments, replace(base.readings, _usage=Usage(), **readings)
    )
    if fixture_usage and fixture_usage.taken:
        first.from_fixtures = True
        first.usage.inherit(fixture_usage)
    yield _on_each_repeat(first.run())
    for way in range(1, first.usage.ways):
        yield _on_each_repeat(first.again(way=way).run())


def _on_each_repeat(mean: Attempt) -> Attempt:
    """The mean of repeats stands, unless one that differs from it fares worse."""
    stands, disputes = mean, mean.usage.disputes
    if mean.result.value is None and not mean.result.checks and not mean.result.status.evaluated:
        return mean
    limited = mean.terms.limit or mean.terms.grade_limits or mean.terms.own or mean.result.checks
    for single in each_repeat(disputes) if limited or mean.result.value is None else ():
        other = mean.again(single=single).run(shows=False)
        if _fares(other.result) < _fares(mean.result):
            stands = min(stands, other, key=lambda each: (_fares(each.result), _worst_first(each)))
    if stands is not mean:
        stands = stands.again().run()
    if limited and mean.usage.doubtful:
        ends = (stands.again(doubtful_at=share).run(shows=False) for share in (1, _NEXT_TO_NONE))
        if any(
            _fares(each.result) != _fares(stands.result) for each in ends if not _is_on_limit(each.result)
        ):
            stands = stands.again()
            stands.usage.stand_ins["the result hangs on a reading that is too dark for the meter"] = None
            stands.run()
    if disputes:
        named = [_named(each) for each in worst_of(disputes)[:3]]
        outcome = (
            "The value is of their mean, and any limit holds alike for each"
            if stands is mean
            else "The worst stands"
        )
        stands.result.notes.append(
            f"Repeats differ by more than the meter explains: {some(named, 3)}. {outcome}."
        )
    return stands


def _against_strays(stands: Attempt, other: CheckedSweep, merged: _Merged) -> Attempt:
    """A sweep that lacks its own references decides nothing. But a pass that its readings would undo is
    named, and does not stand if no difference between two meters can explain them."""
    for own, taken in stands.usage.taken.items():
        rows = np.concatenate([points.rows for points in taken])
        if not (strays := strays_in(other, own)) or not len(rows := rows[strays.differ[rows]]):
            continue
        if stands.again(borrowed={own: strays.xyz}).run(shows=False).result.status is not Status.FAIL:
            continue
        row = rows[strays.apart[rows].argmax()]
        cause = f"it misses with {own.name_of(row)} as {other.name} has it"
        merged.warn(
            f"{stands.result.name} is met in {own.name}, but {cause}. Measure again, or leave one out."
        )
        if strays.apart[row]:
            stands = stands.again()
            stands.usage.stand_ins[cause] = None
            stands.run().result.doubted = True
            break
    return stands


def _against_left_out(stands: Attempt, checked: CheckedSweep, rows: Array, merged: _Merged) -> None:
    """Readings that were left out cannot fail a display, but one that they speak against does not pass."""
    result = stands.result
    if not result.status.evaluated or result.status is Status.FAIL:
        return
    twins = (twins_of(own, checked)[1] for own in stands.usage.taken)
    if not merged.served(checked) and any(np.isin(rows, each).all() for each in twins):
        # They are strays, and their twins show how far two meters may account for them.
        return
    sized = not stands.terms.case.requirement.any_area
    sweep = with_references(checked, rows, stands.usage.references, sized)
    borrowed = CheckedSweep(sweep, stands.inputs.conditions.meter, checked.name)
    for attempt in _in_each_way(stands, None, _sweeps=[borrowed], _size=None, _view=View()):
        other = attempt.result
        for line in result.grades:
            line.met = None if line.met and line.text in other.refuses else line.met
        if missed := other.status in (Status.FAIL, Status.ERROR):
            result.status, result.doubted = Status.INDICATIVE, True
            result.finding += f"; indicative: readings of {checked.name} speak against it"
            if result.standard_status and other.standard_status in (None, other.status):
                result.standard_status = Status.INDICATIVE
        if missed or set(other.refuses) - set(result.refuses):
            miss = other.finding.partition("; a miss, although")[0].rstrip(".")
            merged.warn(
                f"{result.name} misses on readings of {checked.name} that lack their reference or patch size:"
                f" {miss}. Add what they lack to that file, or leave them out."
            )
            return


def _is_on_limit(result: Result) -> bool:
    """A reading under the floor never quite reaches it, so it cannot miss a strict limit by equalling it."""
    limit = result.limit
    return bool(
        limit and limit.exclusive and result.margin is not None and abs(result.margin) < 1e-9 * limit.ends[0]
    )


def _named(dispute: Dispute[CheckedSweep]) -> str:
    light = dispute.xyz[dispute.points.rows, 1]
    return f"{dispute.sweep.name_of(dispute.points.rows[0])}, {number(light.min())} to {number(light.max())}"


def _fares(result: Result) -> tuple[int, ...]:
    """Lower for a worse outcome, whatever the margin. Of one sweep's repeats, doubt outranks a pass."""

    def rank(status: Status) -> int:
        return {Status.ERROR: 0, Status.FAIL: 1, Status.PASS: 3, Status.REPORTED: 3}.get(status, 2)

    grades = sum({False: 0, None: 1, True: 2}[line.met] for line in result.grades)
    return rank(result.status), rank(result.standard_status or result.status), grades


def _worst_first(attempt: Attempt) -> tuple[float, ...]:
    result, worst = attempt.result, attempt.terms.case.requirement.worst
    value = result.value if isinstance(result.value, float) else 0.0
    unlimited = {"highest": -value, "lowest": value, "largest": -abs(value)}.get(worst, 0.0)
    margins = [line.margin for line in result.own_limits if line.limit and line.value is not None]
    grades_met = sum(line.met is not False for line in result.grades)
    ranks = (_PRECEDENCE.index(each) for each in (result.status, result.standard_status or result.status))
    return (
        *ranks,
        grades_met,
        min(margins or [result.margin or 0.0]),
        len(result.missing),
        attempt.usage.lacked,
        unlimited,
    )


class _Merged:
    """What the attempts that do not stand still have to say."""

    def __init__(self) -> None:
        self._rows: dict[str, dict[Any, list[Any]]] = {}
        self.left_out: dict[CheckedSweep, list[Array]] = {}
        self._refusals: dict[str, Any] = {}
        self._warnings: dict[str, None] = {}
        self._rivals: set[tuple[str, ...]] = set()
        self._whole = self._spectra = False

    def add(self, attempt: Attempt) -> None:
        result, usage = attempt.result, attempt.usage
        taken = {checked: [points.rows for points in each] for checked, each in usage.taken.items()}
        for use, found in (
            (_USES.get(result.status, SERVED), taken),
            (DRAWN, usage.drawn),
            (WANTING, usage.wanting),
        ):
            for checked, rows in found.items():
                self._rows.setdefault(use, {}).setdefault(checked, []).extend(rows)
        for checked, rows in usage.left_out.items():
            self.left_out.setdefault(checked, []).extend(rows)
        self._refusals |= {line.text: line for line in result.grades if line.text in result.refuses}
        self._warnings |= dict.fromkeys(result.warnings)
        self._spectra |= usage.read_spectra
        if (result.standard_status or result.status).evaluated:
            self._rivals.add((*result.sources,))
            self._whole |= not result.partial

    def served(self, checked: CheckedSweep) -> bool:
        return checked in self._rows.get(SERVED, ())

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    def into(self, stands: Attempt) -> Result:
        result, terms = stands.result, stands.terms
        result.readings = {
            use: {checked.name: ranges_of(rows, len(checked.sweep)) for checked, rows in found.items()}
            for use, found in self._rows.items()
        }
        result.grades = [
            line if line.text in result.refuses else self._refusals.get(line.text, line)
            for line in result.grades
        ]
        result.refuses, result.warnings = list(self._refusals), list(self._warnings)
        needed = terms.decides if terms.required is None else terms.required
        result.unfinished = (result.partial and needed and not self._whole) or terms.awaits_limit
        if needed and terms.case.requirement.sdr_only and stands.inputs.file.display.transfer != "sdr":
            # No class or grade is earned by leaving out its tone curve.
            result.unfinished = bool(getattr(stands.inputs.standards.get(result.standard), "grades", ()))
        result.spectral = self._spectra
        if len(self._rivals) > 1:
            result.notes.append(
                f"{len(self._rivals)} sweeps give a result. The worst stands, or else the first."
            )
        return result
