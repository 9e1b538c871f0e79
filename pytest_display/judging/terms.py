"""The terms on which one case is judged: its level, the limits that apply, and whether they bind."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import reduce

from pytest_display.judging.cases import Case
from pytest_display.judging.inputs import Inputs
from pytest_display.model.limits import Graded, Limit, UnknownLimit
from pytest_display.model.limits_file import LimitEntry
from pytest_display.model.record import Result, Status
from pytest_display.model.requirement import MEASURE, SHALL, SHOULD, Level, call


@dataclass
class Terms:
    case: Case
    level: Level
    strict: bool
    decides: bool
    binding: bool
    required: bool | None
    """Replaces the two above while there is no miss: whether the verdict needs a result at all."""
    limit: Limit | None = None
    own: list[LimitEntry] = field(default_factory=list)
    grade_limits: dict[str, Limit] = field(default_factory=dict)
    """Best grade first."""
    judged_by: list[str] = field(default_factory=list)
    """The grades of which one must be met for a pass."""
    no_limit_for: list[str] = field(default_factory=list)
    for_grades: list[LimitEntry] = field(default_factory=list)
    """The entries of the limits file that name a grade."""
    amendments: dict[str, None] = field(default_factory=dict)
    """Where those replace a figure of the standard's."""
    refusals: dict[str, None] = field(default_factory=dict)
    """Where they may not."""
    awaits_limit: bool = False
    """The verdict needs a limit that nobody has supplied."""

    def amended(self, graded: Graded, part: str = "value", grades: Iterable[str] = ()) -> dict[str, Limit]:
        """Each grade's limit. A limits file may replace a correctable one, and can only tighten any other."""
        found, name = {}, self.case.requirement.id + f" ({part})" * (part != "value")
        for grade in grades or graded.limits:
            limit = graded.limits.get(grade)
            named = [e for e in self.for_grades if e.names_grade(grade) and e.part.lower() == part.lower()]
            if not (own := named[-1].limit if named else None):
                own = limit
            elif graded.correctable and limit:
                own = _keeping_ends(limit, own)
                self.amendments[f"AMENDED LIMIT: {name}, {grade}, is {own} ({own.source}), not {limit}."] = (
                    None
                )
            elif limit and (own := tighter(limit, own)) is limit:
                self.refusals[f"The limits file cannot loosen {name}: {limit} is the standard's own."] = None
            if own:
                found[grade] = own
        return found

    def blank(self) -> Result:
        """The result before the test has run. One that is never given a value does not pass."""
        declared = self.case.requirement
        return Result(
            declared.id,
            self.case.recorded_params,
            declared.clause,
            Status.NOT_MEASURED,
            self.binding if self.required is None else self.required,
            None,
            declared.unit,
            rule=declared.rule,
            level=self.level,
            condition=declared.condition,
            decides=self.decides if self.required is None else self.required,
            limit=self.limit,
            no_limit_for=self.no_limit_for,
            called=declared.called,
        )


def _keeping_ends(limit: Limit, amendment: Limit) -> Limit:
    """An amendment replaces the ends that it gives, and lifts no other."""
    low = limit.low if amendment.low is None else amendment.low
    high = limit.high if amendment.high is None else amendment.high
    if low is not None and high is not None and low > high:
        low = high = amendment.ends[0]
    return replace(amendment, low=low, high=high)


def tighter(limit: Limit, other: Limit) -> Limit:
    low = max((end for end in (limit.low, other.low) if end is not None), default=None)
    high = min((end for end in (limit.high, other.high) if end is not None), default=None)
    if (low, high) == (limit.low, limit.high) or (low is not None and high is not None and low > high):
        return limit
    return Limit(low, high, limit.exclusive, other.source)


def _supply(terms: Terms, reported: Limit | None, grade: str | None) -> None:
    """A limits file supplies an unknown limit by bounding the value on its worse side."""
    declared = terms.case.requirement
    entries = [*terms.own, *(each for each in terms.for_grades if grade and each.names_grade(grade))]
    supplied = [
        (each, replace(limit, source=limit.source or "limits file"))
        for each in entries
        if (limit := each.limit)
        and each.part.lower() == "value"
        and {"highest": limit.high, "lowest": limit.low}.get(declared.worst, 0) is not None
    ]
    if not supplied:
        terms.limit, terms.awaits_limit = reported, terms.decides
        terms.no_limit_for = [grade or declared.standard] * terms.decides
        terms.decides = terms.binding = False
        return
    used, limits = zip(*supplied, strict=True)
    terms.limit = limit = reduce(tighter, limits)
    terms.own = [
        each for each in terms.own if each not in used or each.drift is not None or not terms.decides
    ]
    if reported and tighter(limit, reported) is not limit:
        own, other = (f"{each} ({each.source})" for each in (limit, reported))
        terms.amendments[f"LOOSER LIMIT: {declared.id} is held to {own}, and not to {other}."] = None


def _on_both_signs(entry: LimitEntry) -> LimitEntry:
    if entry.part == "value" and entry.min is None and entry.max is not None and entry.max >= 0:
        return entry.model_copy(update={"min": -entry.max})
    return entry


def terms_of(case: Case, inputs: Inputs) -> Terms:
    standard = case.requirement.standard
    claim, level, limit = inputs.claim(standard), case.level(inputs), case.limit(inputs)
    counts = level in (SHALL, MEASURE) or (level is SHOULD and claim.strict)
    decides = counts and inputs.is_claimed(standard)
    entries = [entry for entry in inputs.limits if entry.matches(case.requirement.id, case.params)]
    own = [entry for entry in entries if not entry.grade]
    if case.requirement.worst == "largest":
        own = [_on_both_signs(entry) for entry in own]
    required = case.requirement.required
    required = call(required, case.arguments(inputs)) if callable(required) else required
    required = required and inputs.is_claimed(standard)
    terms = Terms(case, level, claim.strict, decides, decides, required, own=own)
    terms.for_grades = [entry for entry in entries if entry.grade]
    if isinstance(limit, UnknownLimit):
        _supply(terms, limit.reported, claim.claimed_grade)
        return terms
    if not isinstance(limit, Graded):
        terms.limit = limit
        return terms

    grades = inputs.standards[standard].grades if standard in inputs.standards else tuple(limit.limits)
    terms.grade_limits = terms.amended(limit, grades=grades)
    terms.no_limit_for = [grade for grade in grades if limit.correctable and grade not in terms.grade_limits]
    wanted = [claim.claimed_grade] if claim.claimed_grade else grades
    terms.judged_by = [grade for grade in wanted if grade in terms.grade_limits]
    terms.decides = decides and bool(terms.grade_limits)
    terms.binding = terms.decides and len(terms.judged_by) == len(wanted)
    if limit.advise and not terms.judged_by:
        terms.judged_by = list(terms.grade_limits)
    terms.limit = terms.grade_limits[terms.judged_by[-1]] if terms.judged_by else None
    return terms
