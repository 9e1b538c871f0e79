"""A survey as the display's data sheet: what its page and its terminal summary both say."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pytest_display.model.exhibits import Headline
from pytest_display.model.record import Check, Result, RunRecord, Status, numbers_in
from pytest_display.model.wording import parameters
from pytest_display.report import standing
from pytest_display.report.text import SPACES, bounds, figure, with_unit

MOST_LIMITS = 3
"""Of a miss, the nearest."""


def is_survey(record: RunRecord) -> bool:
    """Whoever selects tests, or compares them with a baseline, wants them in full."""
    asked = record.verdicts or {"only", "baseline", "limits"} & set(record.options)
    return bool(record.results) and not (asked or any(result.binding for result in record.results))


def headlines_of(record: RunRecord) -> list[Headline]:
    """Where a standard is claimed, only its own."""
    results = (r for r in record.results if not record.verdicts or r.standard in record.verdicts)
    return [each for result in results for each in result.exhibits if isinstance(each, Headline)]


def unanswered(record: RunRecord) -> Iterator[str]:
    """Why a standard lacks the first picture of its data sheet."""
    for standard in (each for each in record.standards if each.data_sheet):
        first = next((r for r in record.results if r.requirement == standard.data_sheet[0]), None)
        if first and first.status is Status.NOT_MEASURED:
            yield f"{standard.title} has no figure: it {first.finding}."


@dataclass(frozen=True)
class Miss:
    """A requirement's worst case among those that miss a limit."""

    result: Result
    value: str
    limit: str
    """With the grades that it is for."""
    state: standing.Standing


def case_of(result: Result) -> str:
    """A standard may number its cases in another bit depth, but the place is in the file's own codes."""
    if result.at and "code" in result.params:
        return result.at
    return parameters({name: SPACES.get(str(value), value) for name, value in result.params.items()})


def misses_of(results: Sequence[Result]) -> list[Miss]:
    """Those that rest on whole readings come first."""
    found: dict[str, Miss] = {}
    for result in standing.gravest_first(r for r in results if r.status is not Status.NOT_MEASURED):
        if result.requirement not in found and (miss := _miss(result)):
            found[result.requirement] = miss
    order = {result.requirement: at for at, result in enumerate(results)}
    return sorted(found.values(), key=lambda m: (m.state is standing.INDICATIVE, order[m.result.requirement]))


def _miss(result: Result) -> Miss | None:
    if not (result.status.evaluated or result.status is Status.INDICATIVE):
        return None
    state = standing.ADVISORY if result.status.evaluated else standing.INDICATIVE
    own = Check("", None, result.value, result.unit, result.limit, bound=result.bound)
    lines = [(line.text, "", line) for line in result.grades if _misses(line)]
    if not result.grades and result.margin is not None and _misses(own):
        lines = [("", "", own)]
    lines = [each for each in lines if _is_outside(each[2])] or [
        *((line.grade, line.text, line) for line in result.checks if _misses(line)),
        *lines,
    ]
    if not lines:
        return Miss(result, result.finding, "", state) if result.status is Status.FAIL else None
    _, text, first = lines[0]
    grades: dict[str, list[str]] = {}
    lines = [each for each in lines if each[1] == text]
    if len(lines) > MOST_LIMITS:
        lines.sort(key=lambda each: -_margin(each[2]))
    for grade, _, line in lines:
        grades.setdefault(bounds(line.limit) if line.limit else "not met", []).append(grade)
    limits = [f"{limit} ({', '.join(names)})" if any(names) else limit for limit, names in grades.items()]
    if len(limits) > MOST_LIMITS + 1:
        limits[MOST_LIMITS:] = [f"and {len(limits) - MOST_LIMITS} stricter"]
    unit = first.unit or (result.unit if first.value == result.value else "")
    sign = {"lower": "≥ ", "upper": "≤ ", "": ""}[first.bound]
    is_figure = len([*numbers_in(first.value, "")]) == 1
    value = with_unit(sign + figure(first.value, first.limit), unit) if is_figure else ""
    return Miss(result, " ".join(filter(None, (text, value))), "; ".join(limits), state)


def _margin(line: Check) -> float:
    return line.limit.margin(line.value) if line.limit and isinstance(line.value, int | float) else 0.0


def _is_outside(line: Check) -> bool:
    return bool(line.limit and isinstance(line.value, int | float) and not line.limit.admits(line.value))


def _misses(line: Check) -> bool:
    """An indicative figure leaves ``met`` open, though it is outside its limit."""
    return line.met is False or (line.met is None and not line.bound and _is_outside(line))
