"""How results and runs stand: a word, a sign and a tone, so that none relies on its colour."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from pytest_display.model.errors import Exit
from pytest_display.model.limits import Limit
from pytest_display.model.record import Check, Result, RunRecord, StandardRecord, Status


@dataclass(frozen=True)
class Standing:
    word: str
    sign: str
    tone: str

    @property
    def text(self) -> str:
        return f"{self.sign}\u00a0{self.word}"


ERROR, FAIL = Standing("error", "!", "bad"), Standing("fail", "✕", "bad")
ADVISORY, INDICATIVE = Standing("advisory", "△", "open"), Standing("indicative", "≈", "open")
NOT_MEASURED, NOT_APPLICABLE = (
    Standing("not measured", "○", "quiet"),
    Standing("not applicable", "–", "quiet"),
)
PASS, ATTESTED = Standing("pass", "✓", "good"), Standing("attested", "✓", "good")
REPORTED = Standing("reported", "•", "plain")
_GRAVEST_FIRST = [ERROR, FAIL, ADVISORY, INDICATIVE, ATTESTED, PASS, REPORTED, NOT_MEASURED, NOT_APPLICABLE]
_BY_WORD = {standing.word: standing for standing in _GRAVEST_FIRST}
_RUNS: dict[int, Standing] = {
    Exit.MET: Standing("Every selected, binding requirement is met.", "✓", "good"),
    Exit.MISSED: Standing("The display missed a binding requirement.", "✕", "bad"),
    Exit.UNRELIABLE: Standing("This run cannot be relied on.", "!", "bad"),
    Exit.BAD_INPUT: Standing("An option or a file of this run is wrong.", "!", "bad"),
    Exit.INCOMPLETE: Standing("Results that are needed are missing.", "○", "open"),
}
_EXITS: dict[int, Standing] = {
    Exit.MET: PASS,
    Exit.MISSED: FAIL,
    Exit.BAD_INPUT: Standing("bad input", "!", "bad"),
    Exit.INCOMPLETE: Standing("incomplete", "○", "open"),
}


def of_exit(code: int) -> Standing:
    """A run in one word."""
    return _EXITS.get(code, Standing("unreliable", "!", "bad"))


def of_result(result: Result) -> Standing:
    if result.status is Status.FAIL and not result.binding:
        return ADVISORY
    if result.status is Status.PASS and result.attested:
        return ATTESTED
    return _BY_WORD[result.status.replace("-", " ")]


def gravest_first(results: Iterable[Result]) -> list[Result]:
    """A missing result that the verdict needs comes before any that passed."""

    def rank(result: Result) -> tuple[float, float]:
        needed = result.status is Status.NOT_MEASURED and (result.binding or result.decides)
        share = room_left(result.limit, result.margin) if result.limit and result.margin is not None else 1e9
        return 1.5 if needed else _GRAVEST_FIRST.index(of_result(result)), share

    return sorted(results, key=rank)


def tally(results: Iterable[Result]) -> str:
    counts = Counter(map(of_result, results))
    return ", ".join(f"{counts[state]} {state.word}" for state in _GRAVEST_FIRST if counts[state])


def room_left(limit: Limit, margin: float) -> float:
    """The margin as a share of the limit, or of half its width, so that units can be compared."""
    size = (limit.ends[1] - limit.ends[0]) / 2 if len(limit.ends) == 2 else abs(limit.ends[0])
    return margin / size if size else margin


def of_check(line: Check) -> Standing:
    if line.met is None:
        return Standing("not known", "○", "quiet")
    return Standing("met", "✓", "good") if line.met else Standing("not met", "✕", "bad")


def of_grade(lines: Iterable[tuple[Result, Check]]) -> Standing:
    """Of several cases. A figure that is only indicative neither meets nor misses a grade."""
    met = [
        line.met if (result.standard_status or result.status).evaluated else None for result, line in lines
    ]
    return of_check(Check("", False if False in met else None if None in met or not met else True))


def of_verdict(standard: StandardRecord, verdict: str) -> Standing:
    if verdict == "incomplete":
        return Standing(verdict, "○", "open")
    grades, claimed = standard.grades, standard.claimed_grade
    if claimed and claimed in grades and verdict in grades[grades.index(claimed) + 1 :]:
        return Standing(f"{verdict}, not {claimed}", "✕", "bad")
    return FAIL if verdict == FAIL.word else Standing(verdict, "✓", "good")


def of_run(record: RunRecord) -> Standing:
    if record.exit_code == Exit.MET and not any(result.binding for result in record.results):
        return Standing("Nothing in this run is binding.", "•", "plain")
    return _RUNS.get(record.exit_code, _RUNS[Exit.UNRELIABLE])
