"""A requirement's results as the tables, notes and figures of its section."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from pytest_display.model.record import Result, Status
from pytest_display.model.requirement import Level
from pytest_display.model.wording import parameters, some
from pytest_display.report import standing, tables
from pytest_display.report.drawing import Drawing
from pytest_display.report.figures import drawings_of, table_drawing
from pytest_display.report.text import title_of

_LEVELS = {Level.MEASURE: "to be measured", Level.REPORT: "to be reported"}
_ABSENT = (Status.NOT_MEASURED, Status.NOT_APPLICABLE)


@dataclass
class Clause:
    results: list[Result]
    anchor: str

    def __post_init__(self) -> None:
        first, results = self.results[0], self.results
        self.id, self.number, self.title = first.requirement, first.clause, title_of(first)
        self.rule = next((result.rule for result in results if result.rule), "")
        self.worst = standing.gravest_first(results)[0]
        self.standing = standing.of_result(self.worst)
        self.tally = standing.tally(results) if len(results) > 1 else ""
        self.shown = list(filter(_has_something_to_show, results))
        self.lacking = [result for result in results if result.status is Status.NOT_MEASURED]
        self.values = tables.values_table(self.shown)
        self.details, self._details_table = tables.details_of(self.shown)
        self.sources = list(dict.fromkeys(name for result in results for name in result.sources))
        self.open_points = list(dict.fromkeys(name for result in results for name in result.open_points))

    @property
    def terms(self) -> str:
        levels = dict.fromkeys(_LEVELS.get(result.level, str(result.level)) for result in self.results)
        return " / ".join(levels) + ", a condition of the set-up" * self.worst.condition

    def blocks(self, figures: bool = True) -> list[Drawing]:
        """What decides comes first, then the pictures, then the values behind them."""
        own = ((result, line) for result in self.shown for line in result.own_limits)
        checks = ((result, line) for result in self.shown for line in result.checks)
        deciding = [
            *tables.matrices(self.shown),
            ("Limits by class or grade", tables.grades_table(self.shown)),
            ("Own limits and allowed drift", tables.checks_table("Kind", own)),
            ("Checks", tables.checks_table("Check", checks)),
        ]
        rest = [*(self.drawings if figures else ())]
        rest += [table_drawing("Details", self._details_table)] if self._details_table else []
        rest.sort(key=lambda drawing: not drawing.svg)
        return [table_drawing(title, grid) for title, grid in deciding if grid] + rest

    @property
    def remarks(self) -> list[tuple[str, str]]:
        """A heading and a sentence each."""
        kinds: dict[str, Callable[[Result], Iterable[str]]] = {
            "Finding": _findings,
            "Indicative": lambda r: re.findall(r"\bindicative: (.*)", r.finding, re.DOTALL),
            "Not measured": lambda r: [r.finding] * (r.status is Status.NOT_MEASURED),
            "Not applicable": lambda r: [r.finding] * (r.status is Status.NOT_APPLICABLE),
            "Deviation": lambda r: r.deviations,
            "Source of limit": lambda r: (
                [r.limit.source] if r.limit and r.limit.source and not r.grades else []
            ),
            "Note": lambda r: r.notes,
        }
        found = [(kind, words) for kind, texts_of in kinds.items() for words in self.shared(texts_of)]
        unlimited = dict.fromkeys(grade for result in self.results for grade in result.no_limit_for)
        return found + [("No limit on file", ", ".join(unlimited))] * bool(unlimited)

    def shared(self, texts_of: Callable[[Result], Iterable[str]]) -> list[str]:
        """Each text once, with its cases unless it names its case or holds for all."""
        cases: dict[str, list[Result]] = {}
        for result in self.results:
            for text in texts_of(result):
                cases.setdefault(text, []).append(result)
        found = []
        for text, results in cases.items():
            for_all = len(results) == len(self.results) or list(map(id, results)) == list(map(id, self.shown))
            named = len(results) == 1 and all(str(value) in text for value in results[0].params.values())
            names = some([parameters(result.params) for result in results], 3)
            found.append(text if for_all or named else f"{text} [{names}]")
        return found

    @cached_property
    def drawings(self) -> list[Drawing]:
        return drawings_of((exhibit for result in self.results for exhibit in result.exhibits), self.anchor)


def clauses_of(results: Iterable[Result]) -> list[Clause]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.requirement, []).append(result)
    return [Clause(group, re.sub(r"[^\w.-]", "_", id)) for id, group in groups.items()]


def _has_something_to_show(result: Result) -> bool:
    """A checklist of which nothing is known is worth its room only where the verdict waits for it."""
    checks = [line for line in result.checks if line.met is not None or result.binding or result.decides]
    return result.status not in _ABSENT or bool(checks or result.exhibits)


def _findings(result: Result) -> list[str]:
    """Where the row of the table does not tell it all."""
    told = result.status in (Status.PASS, Status.REPORTED) and not result.attested
    told |= result.status is Status.INDICATIVE and "indicative: " in result.finding
    return [] if told or result.status in _ABSENT else [result.finding]
