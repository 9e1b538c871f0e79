"""From what a test handed in to a status, and the sentence that explains it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from pytest_display.judging.terms import Terms
from pytest_display.model.dataset import Answer
from pytest_display.model.limits import Limit
from pytest_display.model.record import Check, Result, Status, numbers_in
from pytest_display.model.requirement import SHALL, SHOULD
from pytest_display.model.wording import number, parameters, quantity, some


def hold_to(
    text: str, value: float | None, unit: str, limit: Limit, guard: float, lower_bound: bool = False
) -> Check:
    """One number against one limit, with the limit moved inwards by ``guard``."""
    line = Check(text, None, value, unit, limit)
    if value is None:
        return line
    line.met = limit.admits(value, guard)
    if lower_bound and (not line.met if limit.high is None else value <= limit.high):
        line.met, line.note = None, "a lower bound cannot decide this limit"
    elif not line.met and limit.admits(value):
        line.note = f"within the limit, but nearer to it than the guard band U = {number(guard)}"
    return line


def describe(line: Check) -> str:
    words = line.text
    if line.value is not None:
        words += f" {quantity(line.value, line.unit, line.limit)}, limit {line.limit}"
    return f"{words} ({line.note})" if line.note else words


def against_limits(
    result: Result, terms: Terms, by_grade: Mapping[str, float | None], guarded: bool
) -> list[Check]:
    """Fills in the grades. Returns the value's checks against the limit that decides its status."""
    numbers = dict(numbers_in(result.value, "value"))

    def held(name: str, value: float | None, limit: Limit, text: str = "") -> Check:
        guard = result.uncertainty.get(name, 0.0) if guarded else 0.0
        return hold_to(text, value, result.unit if name in numbers else "", limit, guard, result.lower_bound)

    for grade, limit in terms.grade_limits.items():
        name, value = (grade, by_grade[grade]) if grade in by_grade else ("value", numbers.get("value"))
        result.grades.append(held(name, value, limit, grade))
    if terms.grade_limits:
        choices = [line for line in result.grades if line.text in terms.judged_by]
        met, unknown = ([line for line in choices if line.met is state] for state in (True, None))
        return met[:1] or unknown[:1] or choices[-1:]
    if terms.limit and result.value is not None and not numbers:
        raise TypeError(f"the limit {terms.limit} cannot decide the value {result.value!r}")
    return [held(name, value, terms.limit) for name, value in numbers.items()] if terms.limit else []


def decide(
    result: Result, terms: Terms, held: Sequence[Check], partial: Sequence[str], word: Answer | None
) -> None:
    """``partial`` says why the figure is only indicative, and ``word`` is what a person attested."""
    hard = SHOULD if terms.level is SHOULD or terms.strict else SHALL
    deciding = [line for line in result.checks if line.level in (SHALL, hard)]
    missed = [describe(line) for line in deciding if line.met is False]
    unknown = [line.text for line in deciding if line.met is None]
    result.deviations += [describe(c) for c in result.checks if c.met is False and c not in deciding]
    if missed:
        for line in result.grades:
            line.met = False
    worst = min(held, key=_severity, default=None)
    if worst and worst.limit and worst.value is not None:
        result.limit, result.margin = worst.limit, worst.limit.margin(worst.value)
    words = [text for text in (_value_words(result, worst), some(missed)) if text]
    if missed:
        words[-1] = f"not met: {words[-1]}"

    if partial:
        result.status = Status.INDICATIVE
        words.append(f"indicative: {'; '.join(partial)}")
    elif missed or (worst and worst.met is False):
        result.status = Status.FAIL
    elif unknown and not word:
        result.status = Status.NOT_MEASURED
        words.append(f"not known: {some(unknown)}")
    elif (worst and worst.met is None) or (terms.limit and not worst):
        result.status = Status.NOT_MEASURED if result.value is None else Status.INDICATIVE
        words += [] if worst and worst.note else ["the figure that the limit applies to is not known"]
    else:
        judged = worst or (deciding and terms.level in (SHALL, SHOULD) and not terms.grade_limits)
        result.status = Status.PASS if judged else Status.REPORTED
        result.attested = bool(unknown)
        if unknown:
            words.append(f"attested: {some(unknown)}")
        elif not words:
            met = sum(line.met is True for line in result.checks)
            words.append(f"{met} of {len(result.checks)} checks met" if result.checks else "recorded")
    result.finding = "; ".join(words)


def attest(result: Result, word: Answer) -> None:
    """A person's word stands in for what is not measured, and their "no" always stands."""
    contradicted = (result.margin or 0) < 0 or any(c.met is False and c.level is SHALL for c in result.checks)
    if not word.passed or not (result.status.evaluated or contradicted):
        status = Status.PASS if word.passed else Status.FAIL
        result.status, result.attested, result.missing = status, True, []
        result.finding = f"attested as {status}" + (f": {word.note}" if word.note else "")
    elif [line.value for line in result.checks] == [None] and result.value is None:
        result.attested = True
        result.finding = "attested as pass" + (f": {word.note}" if word.note else "")
    elif word.note:
        result.notes.append(f"Attested: {word.note}")
    result.sources = list(dict.fromkeys([*result.sources, word.source]))


def _severity(line: Check) -> tuple[int, float]:
    margin = line.limit.margin(line.value) if line.limit and line.value is not None else 0.0
    return [False, None, True].index(line.met), margin


def _value_words(result: Result, worst: Check | None) -> str:
    if result.value is None:
        return ""
    words = ("at least " if result.lower_bound else "") + quantity(result.value, result.unit, result.limit)
    if place := result.at or parameters(result.params):
        words = f"{place}: {words}"
    if worst:
        other = worst.value is not None and worst.value != result.value
        words += f", judged on {number(worst.value, worst.limit)}" if other else ""
        words += f", limit {worst.limit}" + (f" for {worst.text}" if worst.text else "")
        words += f": {worst.note}" if worst.note else ""
    return words


def conformity(value: float, expanded: float, limits: Sequence[Limit]) -> float:
    """The share of a normal distribution that lies within all the limits (JCGM 106, clause 7)."""
    if expanded == 0:
        return float(all(limit.admits(value) for limit in limits))
    low = max((limit.low for limit in limits if limit.low is not None), default=-math.inf)
    high = min((limit.high for limit in limits if limit.high is not None), default=math.inf)
    spread = expanded / 2 * math.sqrt(2)
    return max(0.0, (math.erf((high - value) / spread) - math.erf((low - value) / spread)) / 2)
