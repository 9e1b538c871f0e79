"""From what a test handed in to a status, and the sentence that explains it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from pytest_display.judging.terms import Terms
from pytest_display.model.dataset import Answer
from pytest_display.model.limits import Limit
from pytest_display.model.record import Bound, Check, Result, Status, numbers_in
from pytest_display.model.requirement import SHALL, SHOULD
from pytest_display.model.wording import number, parameters, quantity, some

Span = tuple[float, float]
UNKNOWN: Span = (math.nan, math.nan)
_BOUNDS = {"lower": "at least ", "upper": "at most ", "": ""}


def figure_name(text: str, grade: str) -> str:
    """Of the number in a line of a checklist."""
    return f"check: {text}: {grade}"


@dataclass
class Intervals:
    """Where the true values of a result's figures lie."""

    spans: dict[str, Span] = field(default_factory=dict)
    unknown: set[str] = field(default_factory=set)
    """Figures that hang on a repeatability which is not declared."""
    reach: Span | None = None
    """Where the value is the worst of many: the ends of all their intervals."""


@dataclass(frozen=True)
class GuardBand:
    """What a value has to clear besides its limit. Without intervals, the decision rule is simple."""

    intervals: Intervals | None = None
    lenient: bool = False
    """For a condition of the set-up, which is often only declared."""

    def of(self, name: str, value: float | None, limit: Limit, declared: bool = False) -> Span | None:
        """``declared`` is for a figure that needs no uncertainty unless it comes from readings."""
        if not (found := self.intervals) or isinstance(value, int):
            return None
        if name in found.spans:
            return (
                found.reach if name == "value" and found.reach and len(limit.ends) == 2 else found.spans[name]
            )
        return None if self.lenient or (declared and name not in found.unknown) else UNKNOWN


def hold_to(
    text: str, value: float | None, unit: str, limit: Limit, span: Span | None = None, bound: Bound = ""
) -> Check:
    """One number against one limit. With a ``span``, all of that must be within it."""
    line = Check(text, None, value, unit, limit, bound=bound)
    if value is None:
        return line
    # Light that is too dark to read is under the floor, so the true value is never on its bound.
    line.met = (replace(limit, exclusive=False) if bound else limit).admits(value)
    unclear = line.met and span is not None and not all(map(limit.admits, span))
    if bound:
        open_end, closed_end = (limit.high, limit.low) if bound == "lower" else (limit.low, limit.high)
        beyond = open_end is not None and (value > open_end if bound == "lower" else value < open_end)
        within = (
            line.met and closed_end is not None and (open_end is None or (bound == "upper" and open_end <= 0))
        )
        if not (beyond or (within and not unclear)):
            line.met, line.note = (
                None,
                f"{'a lower' if bound == 'lower' else 'an upper'} bound cannot decide this limit",
            )
    elif unclear and span is UNKNOWN:
        line.met, line.note = None, "its uncertainty is unknown, so no guard band can be applied"
    elif unclear and span:
        width = max(abs(end - value) for end in span if not limit.admits(end))
        line.met, line.note = (
            False,
            f"within the limit, but nearer to it than the guard band U = {number(width)}",
        )
    return line


def describe(line: Check) -> str:
    words = line.text
    if line.value is not None:
        words += f" {_BOUNDS[line.bound]}{quantity(line.value, line.unit, line.limit)}, limit {line.limit}"
    words += f" for {line.grade}" if line.grade else ""
    return f"{words} ({line.note})" if line.note else words


def against_limits(
    result: Result, terms: Terms, by_grade: Mapping[str, float | None], guard: GuardBand
) -> list[Check]:
    """Fills in the grades. Returns the value's checks against the limit that decides its status."""
    numbers = dict(numbers_in(result.value, "value"))

    def held(name: str, value: float | None, limit: Limit, text: str = "") -> Check:
        span = guard.of(name, value, limit, declared=name not in numbers)
        return hold_to(text, value, result.unit if name in numbers else "", limit, span, result.bound)

    for line in result.checks if guard.intervals and not guard.lenient else ():
        if line.limit and line.met:
            span = guard.of(figure_name(line.text, line.grade), line.value, line.limit, declared=True)
            guarded = hold_to(line.text, line.value, line.unit, line.limit, span, line.bound)
            line.met, line.note = guarded.met, guarded.note
    for grade, limit in terms.grade_limits.items():
        name, value = (grade, by_grade[grade]) if grade in by_grade else ("value", numbers.get("value"))
        line = held(name, value, limit, grade)
        others = [each for each in result.checks if each.grade == grade and each.level is SHALL]
        if line.met is not False and (worst := min(others, key=_severity, default=line)).met is not True:
            line.met = worst.met
            if worst is not line:
                words = describe(replace(worst, grade=""))
                line.note = f"{'not met' if worst.met is False else 'not known'}: {words}"
        result.grades.append(line)
    if terms.grade_limits:
        choices = [line for line in result.grades if line.text in terms.judged_by]
        met, unknown = ([line for line in choices if line.met is state] for state in (True, None))
        return met[:1] or unknown[:1] or choices[-1:]
    if terms.limit and result.value is not None and not numbers:
        raise TypeError(f"the limit {terms.limit} cannot decide the value {result.value!r}")
    return [held(name, value, terms.limit) for name, value in numbers.items()] if terms.limit else []


@dataclass(frozen=True)
class Shortfall:
    """How the readings fall short of the method."""

    gaps: Sequence[str]
    stand_ins: Sequence[str]
    worst: str
    """Which reading the limit is on, as the requirement has it."""

    def __bool__(self) -> bool:
        return bool(self.gaps or self.stand_ins)

    def __str__(self) -> str:
        return some([*self.stand_ins, *self.gaps], 3)

    def lets_stand(self, miss: Check) -> bool:
        """A gap can hide a miss, but cannot undo one: more readings only make the worst one worse."""
        if miss.met is not False or self.stand_ins or (self.gaps and not self.worst):
            return False
        if not (
            self.gaps and miss.limit and miss.value is not None and len(miss.limit.ends) and miss.margin < 0
        ):
            return True
        too_high = miss.limit.high is not None and miss.value >= miss.limit.high
        return self.worst == "furthest" or too_high == (self.worst == "highest")


def decide(
    result: Result, terms: Terms, held: Sequence[Check], short: Shortfall, word: Answer | None
) -> None:
    """``word`` is what a person attested."""
    hard = SHOULD if terms.level is SHOULD or terms.strict else SHALL
    ungraded = [line for line in result.checks if not line.grade]
    deciding = [line for line in ungraded if line.level in (SHALL, hard)]
    missed = [describe(line) for line in deciding if line.met is False]
    unknown = [describe(line) if line.note else line.text for line in deciding if line.met is None]
    result.deviations += [describe(c) for c in ungraded if c.met is False and c.level not in (SHALL, hard)]
    if missed:
        for line in result.grades:
            line.met = False
    worst = min(held, key=_severity, default=None)
    if worst and worst.limit and worst.value is not None:
        result.limit, result.margin = worst.limit, worst.margin
    words = [text for text in (_value_words(result, worst), some(missed)) if text]
    if missed:
        words[-1] = f"not met: {words[-1]}"
    is_miss = bool(missed or (worst and worst.met is False))
    stands = (missed and short.lets_stand(Check("", False))) or (worst and short.lets_stand(worst))
    result.refuses = [line.text for line in result.grades if short.lets_stand(line)]
    result.partial = bool(short)

    if is_miss and stands:
        result.status = Status.FAIL
        words += [f"a miss, although {short}"] * bool(short)
    elif short:
        result.status = Status.INDICATIVE
        if is_miss and terms.decides:
            result.warnings.append(
                f"{result.name} misses on readings that cannot decide it: {words[-1]}; {short}."
            )
        words.append(f"indicative: {short}")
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
    if not word.passed or not (result.status.evaluated or contradicted or result.refuses):
        status = Status.PASS if word.passed else Status.FAIL
        result.status, result.attested, result.missing, result.partial = status, True, [], False
        result.finding = f"attested as {status}" + (f": {word.note}" if word.note else "")
        for line in result.grades:
            line.met = word.passed
    elif [line.value for line in result.checks] == [None] and result.value is None and not contradicted:
        result.attested = True
        result.finding = "attested as pass" + (f": {word.note}" if word.note else "")
    elif word.note:
        result.notes.append(f"Attested: {word.note}")
    result.sources = list(dict.fromkeys([*result.sources, word.source]))


def _severity(line: Check) -> tuple[int, float]:
    return [False, None, True].index(line.met), line.margin


def _value_words(result: Result, worst: Check | None) -> str:
    if result.value is None:
        return worst.note if worst and worst.met is False else ""
    words = _BOUNDS[result.bound] + quantity(result.value, result.unit, result.limit)
    if place := result.at or parameters(result.params):
        words = f"{place}: {words}"
    if worst:
        other = worst.value is not None and worst.value != result.value
        names = [f"{name} " for name, detail in result.details.items() if detail.value == worst.value]
        words += f", judged on {''.join(names[-1:])}{number(worst.value, worst.limit)}" if other else ""
        words += f", limit {worst.limit}" + (f" for {worst.text}" if worst.text else "")
        words += f": {worst.note}" if worst.note else ""
    return words


def conformity(value: float, span: Span, limits: Sequence[Limit]) -> float:
    """The share of a normal distribution that lies within all the limits (JCGM 106, clause 7). Each of its
    halves is as wide as the interval is on that side."""

    def below(end: float) -> float:
        width = abs(span[end > value] - value) / 2 * math.sqrt(2)
        return (1 + math.erf((end - value) / width)) / 2 if width else float(end >= value)

    if span[0] == span[1]:
        return float(all(limit.admits(value) for limit in limits))
    low = max((limit.low for limit in limits if limit.low is not None), default=-math.inf)
    high = min((limit.high for limit in limits if limit.high is not None), default=math.inf)
    return max(0.0, below(high) - below(low))
