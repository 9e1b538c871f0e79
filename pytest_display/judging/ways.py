"""Every attempt that a test is owed: on each sweep, in each way, and on each repeat that differs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pytest_display.evidence.agreement import Dispute, each_repeat, worst_of
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import Layout
from pytest_display.evidence.view import Usage
from pytest_display.judging.attempt import Attempt
from pytest_display.model.record import Result, Status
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


def attempts_of(base: Attempt, fixture_usage: Usage | None) -> Iterator[Attempt]:
    declared, sweeps = base.terms.case.requirement, base.inputs.sweeps
    fruitless: set[Layout] = set()
    for chosen in [sweeps] if declared.across_sweeps else [[each] for each in sweeps]:
        if (layout := chosen[0].layout) in fruitless:
            continue
        made = list(in_each_way(base, fixture_usage, _sweeps=chosen))
        if declared.any_area:
            settled = made[0].result.status.settled
            sizes = {size: None for each in chosen for size in each.layout.other_sizes(spread=settled)}
            for size in sizes if declared.worst or not settled else ():
                made += in_each_way(base, fixture_usage, _sweeps=chosen, _size=size)
        yield from made
        if not made[0].usage.looked:
            return
        # What the columns alone rule out, they rule out for every sweep that is laid out alike.
        if not any(each.usage.read_light or each.usage.wanting for each in made):
            fruitless.add(layout)


def in_each_way(base: Attempt, fixture_usage: Usage | None, **readings: Any) -> Iterator[Attempt]:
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
    if mean.usage.may_misuse_a_bound and mean.result.status is Status.ERROR:
        mean = _as_bound(mean) or mean
    stands, disputes = mean, mean.usage.disputes
    if mean.result.value is None and not mean.result.checks and not mean.result.status.evaluated:
        return mean
    limited = mean.terms.limit or mean.terms.grade_limits or mean.terms.own or mean.result.checks
    for single in each_repeat(disputes) if limited or mean.result.value is None else ():
        other = mean.again(single=single).run(shows=False)
        if _fares(other.result) < _fares(mean.result):
            stands = min(stands, other, key=lambda each: (_fares(each.result), worst_first(each)))
    if stands is not mean:
        stands = stands.again().run()
    if limited and mean.usage.may_misuse_a_bound and not stands.at_least:
        ends = _at_both_ends(stands)
        if any(_fares(each) != _fares(stands.result) for each in ends if not _is_on_limit(each)):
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


def _at_both_ends(attempt: Attempt) -> Iterator[Result]:
    """With the readings that are too dark at the most that they can be, and then at next to none."""
    return (attempt.again(doubtful_at=share).run(shows=False).result for share in (1, _NEXT_TO_NONE))


def _as_bound(attempt: Attempt) -> Attempt | None:
    """A test that divides by a reading of zero has a bound: its value with that reading at the floor."""
    most, least = (each.value for each in _at_both_ends(attempt))
    if not (isinstance(most, float) and isinstance(least, float) and least > most > 0):
        return None
    bounded = attempt.again(doubtful_at=1)
    bounded.at_least = True
    return bounded.run()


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


def worst_first(attempt: Attempt) -> tuple[float, ...]:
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
