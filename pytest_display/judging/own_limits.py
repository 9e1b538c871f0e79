"""The user's own limits and allowed drift, beside the standard's limit."""

from __future__ import annotations

import math
from collections.abc import Iterator

from pytest_display.judging.decision import GuardBand, Shortfall, describe, hold_to
from pytest_display.judging.terms import Terms
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.limits import between
from pytest_display.model.limits_file import LimitEntry
from pytest_display.model.record import Bound, Check, Result, Status
from pytest_display.model.wording import some

OWN_LIMIT, DRIFT = "own limit", "drift"


def apply_own_limits(
    result: Result, terms: Terms, earlier: Result | None, compared: bool, guard: GuardBand, short: Shortfall
) -> None:
    """``earlier`` is this test's result in the baseline, and ``compared`` says that there is a baseline."""
    by_standard, standard_binds = result.status, result.binding
    result.standard_status, result.binding = by_standard, True
    if by_standard is Status.NOT_APPLICABLE:
        result.status = Status.NOT_MEASURED
        result.finding = f"the limits file bounds this, but it does not apply: {result.finding}"
    if not (by_standard.evaluated or by_standard is Status.INDICATIVE):
        return
    for entry in terms.own:
        result.own_limits += _checks(result, entry, earlier, compared, guard, whole=by_standard.evaluated)
    missed, unknown = ([describe(c) for c in result.own_limits if c.met is state] for state in (False, None))
    # Only the value is the worst of the readings: any other figure may yet change either way.
    if any(short.lets_stand(c) and (not short or c.text == f"{OWN_LIMIT}:") for c in result.own_limits):
        result.status = Status.FAIL
        result.finding += f"; not met: {some(missed)}"
    elif short and not (by_standard is Status.FAIL and standard_binds):
        result.status = Status.INDICATIVE
        if missed:
            result.warnings.append(f"{result.name} misses on readings that cannot decide it: {some(missed)}.")
        for line in result.own_limits:
            line.met = None
    elif by_standard is Status.INDICATIVE:
        return
    elif by_standard is Status.FAIL and standard_binds:
        result.finding += "; a looser limit of your own does not replace the standard's"
    elif by_standard is Status.FAIL and result.value is None and unknown:
        # A miss that leaves no value must not give way to another sweep's pass.
        result.finding += "; so there is no value to hold to your limit"
    elif unknown:
        result.status = Status.INDICATIVE
        result.finding += f"; undecided: {some(unknown)}"
    else:
        result.status = Status.PASS
        result.finding += f"; met: {some([describe(line) for line in result.own_limits])}"


def _checks(
    result: Result, entry: LimitEntry, earlier: Result | None, compared: bool, guard: GuardBand, whole: bool
) -> Iterator[Check]:
    figures, part = result.figures(), entry.part.lower()
    before = earlier.figures() if earlier and earlier.status.evaluated else {}
    chosen = [name for name in figures if f"{name.lower()}.".startswith((f"{part}.", f"value.{part}."))]
    # A part that is in words this time, as it is only indicative, leaves its limit undecided.
    if not chosen and whole and part not in ("value", *map(str.lower, result.details)):
        cause = f"the limits file names the part {entry.part!r}, which {result.name} does not have"
        raise InputError(cause, remedy=suggest(entry.part, figures))
    if not chosen:
        yield Check(OWN_LIMIT, None, limit=entry.limit, note="the result has no number to hold to it")
    for name in chosen:
        detail = result.details.get(name.partition(".")[0])
        unit, label = detail.unit if detail else result.unit, "" if name == "value" else f" of {name}"
        bound = detail.bound if detail else result.bound
        if entry.limit:
            span = guard.of(name, figures[name], entry.limit)
            yield hold_to(f"{OWN_LIMIT}{label}:", figures[name], unit, entry.limit, span, bound)
        if entry.drift is not None and (compared or not entry.limit):
            change = figures[name] - before[name] if name in before else None
            line = hold_to(f"{DRIFT}{label}:", change, unit, between(-entry.drift or 0.0, entry.drift))
            line.note = (
                ""
                if change is not None
                else "the baseline has no such value"
                if compared
                else "needs --display-baseline"
            )
            if earlier and change is not None:
                was = earlier.details.get(name.partition(".")[0]) or earlier
                if bound or was.bound:
                    line.met = _within(
                        entry.drift, _span(before[name], was.bound), _span(figures[name], bound)
                    )
                    line.note = "a bound is no value" * (line.met is None)
            yield line


def _span(figure: float, bound: Bound) -> tuple[float, float]:
    """Where the true value may lie. What is bounded from above is an amount of light, and not below zero."""
    return min(figure, 0) if bound == "upper" else figure, math.inf if bound == "lower" else figure


def _within(drift: float, then: tuple[float, float], now: tuple[float, float]) -> bool | None:
    least, most = now[0] - then[1], now[1] - then[0]
    if least > drift or most < -drift:
        return False
    return True if max(-least, most) <= drift else None
