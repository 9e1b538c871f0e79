"""A requirement's results as the tables, notes and figures of its section."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from pytest_display.model.record import Check, Result, Status
from pytest_display.model.requirement import Level
from pytest_display.model.wording import parameters, some
from pytest_display.report import standing
from pytest_display.report.drawing import Cell, Drawing, Grid
from pytest_display.report.figures import drawings_of
from pytest_display.report.text import (
    GAP,
    bounds,
    capitalised,
    figure,
    is_number,
    plain,
    probability,
    signed,
    with_unit,
)

_EMPTY = ("", GAP)
_LEVELS = {Level.MEASURE: "to be measured", Level.REPORT: "to be reported"}


def grid_of(columns: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Grid | None:
    """Without the columns that are empty in every row."""
    rows = list(rows)
    used = [at for at in range(len(columns)) if any(row[at].text not in _EMPTY for row in rows)]
    heads = [Cell(columns[at], "n" * ("n" in rows[0][at].kind.split())) for at in used]
    return Grid(heads, [[row[at] for at in used] for row in rows]) if used else None


def status_cell(state: standing.Standing) -> Cell:
    return Cell(state.text, f"status {state.tone}")


def value_of(result: Result) -> str:
    value = plain(result.value)
    if isinstance(value, list) and value and all(isinstance(row, list) for row in value):
        return f"{len(value)} × {len(value[0])} values"
    return with_unit("≥\u00a0" * result.lower_bound + figure(value, result.limit), result.unit)


def title_of(requirement: str) -> str:
    return capitalised(requirement.partition(".")[2].replace("-", " ").replace(" up", "-up"))


@dataclass
class Clause:
    results: list[Result]
    anchor: str

    def __post_init__(self) -> None:
        first = self.results[0]
        self.id, self.number, self.title = first.requirement, first.clause, title_of(first.requirement)
        self.rule = next((result.rule for result in self.results if result.rule), "")
        self.worst = standing.gravest_first(self.results)[0]
        self.standing = standing.of_result(self.worst)
        absent = (Status.NOT_MEASURED, Status.NOT_APPLICABLE)
        self.shown = [
            r for r in self.results if r.status not in absent or r.checks or r.details or r.exhibits
        ]
        self.lacking = [result for result in self.results if result.status is Status.NOT_MEASURED]

    @property
    def terms(self) -> str:
        levels = dict.fromkeys(_LEVELS.get(result.level, str(result.level)) for result in self.results)
        return " / ".join(levels) + ", a condition of the set-up" * self.worst.condition

    @property
    def tally(self) -> str:
        counts = Counter(standing.of_result(result).word for result in standing.gravest_first(self.results))
        return ", ".join(f"{n} {word}" for word, n in counts.items()) if len(self.results) > 1 else ""

    @property
    def values(self) -> Grid | None:
        mixed = len({result.level for result in self.shown}) > 1
        columns = [
            "Case",
            "Where",
            "Level",
            "Value",
            "U",
            "Limit",
            "Margin",
            "P",
            "Baseline",
            "Change",
            "Result",
        ]
        rows = [
            [
                Cell(parameters(r.params)),
                Cell(r.at, "faint"),
                Cell(r.level if mixed else "", "faint"),
                Cell(value_of(r), "n" if len(value_of(r)) < 24 else "n long"),
                Cell(_uncertainty(r, "value"), "n"),
                Cell(bounds(r.limit), "n"),
                Cell(signed(r.margin), "n"),
                Cell(probability(r.conformity), "n"),
                Cell(figure(r.baseline), "n long"),
                Cell(signed(change_of(r)), "n"),
                status_cell(standing.of_result(r)),
            ]
            for r in self.shown
        ]
        grid = grid_of(columns, rows)
        return grid if grid and len(grid.columns) > 1 else None

    @property
    def tables(self) -> list[Drawing]:
        found = [
            *self._matrices(),
            ("Classes and grades", self._checks("Grade", lambda result: result.grades)),
            ("Own limits and allowed drift", self._checks("Limit on", lambda result: result.own_limits)),
            ("Checks", self._checks("Check", lambda result: result.checks)),
            ("Details", self._details()),
        ]
        return [Drawing(title, grid=grid, wide=len(grid.columns) > 3) for title, grid in found if grid]

    def _matrices(self) -> Iterator[tuple[str, Grid]]:
        for result in self.shown:
            value = plain(result.value)
            if isinstance(value, list) and value and all(isinstance(row, list) for row in value):
                rows = [[Cell(figure(part, decimals=4), "n") for part in row] for row in value]
                yield ", ".join(filter(None, ("Value", parameters(result.params)))), Grid([], rows)

    def _checks(self, heading: str, lines_of: Callable[[Result], list[Check]]) -> Grid | None:
        rows = [
            [
                Cell(parameters(result.params)),
                Cell(line.text.removesuffix(":") + " (should)" * (line.level is Level.SHOULD)),
                Cell(with_unit(figure(line.value, line.limit), line.unit), "n"),
                Cell(bounds(line.limit), "n"),
                Cell("; ".join(filter(None, (line.note, line.limit and line.limit.source))), "faint"),
                status_cell(standing.of_check(line)),
            ]
            for result in self.shown
            for line in lines_of(result)
        ]
        return grid_of(["Case", heading, "Value", "Limit", "Note or source", "Result"], rows)

    def _details(self) -> Grid | None:
        having = [result for result in self.shown if result.details]
        names = list(dict.fromkeys(name for result in having for name in result.details))

        def cell(result: Result, name: str) -> Cell:
            if not (detail := result.details.get(name)):
                return Cell(GAP, "n")
            spread = _uncertainty(result, name)
            text = figure(detail.value) + (f" ±\u00a0{spread}" if spread != GAP else "")
            return Cell(with_unit(text, detail.unit), "n" if len(text) < 24 else "n long")

        if len(having) > 3 and len(names) < 8:
            rows = [[Cell(parameters(r.params)), *(cell(r, name) for name in names)] for r in having]
            return grid_of(["Case", *names], rows)
        rows = [[Cell(name), *(cell(result, name) for result in having)] for name in names]
        return grid_of(["Quantity", *(parameters(result.params) or "Value" for result in having)], rows)

    @property
    def remarks(self) -> list[tuple[str, str]]:
        """A heading and a sentence each. One that several cases share stands once."""
        kinds: dict[str, Callable[[Result], Iterable[str]]] = {
            "Finding": _findings,
            "Indicative": lambda r: re.findall(r"\bindicative: (.*)", r.finding, re.DOTALL),
            "Not measured": lambda r: [r.finding] * (r.status is Status.NOT_MEASURED),
            "Not applicable": lambda r: [r.finding] * (r.status is Status.NOT_APPLICABLE),
            "Deviation": lambda r: r.deviations,
            "No limit": lambda r: (
                [f"None is on file for {', '.join(r.no_limit_for)}."] * bool(r.no_limit_for)
            ),
            "Limit": lambda r: (
                [f"From {r.limit.source}"] if r.limit and r.limit.source and not r.grades else []
            ),
            "Note": lambda r: r.notes,
        }
        return [(kind, words) for kind, texts_of in kinds.items() for words in self.shared(texts_of)]

    def shared(self, texts_of: Callable[[Result], Iterable[str]]) -> list[str]:
        cases: dict[str, list[str]] = {}
        for result in self.results:
            for text in texts_of(result):
                cases.setdefault(text, []).append(parameters(result.params))
        return [
            capitalised(
                text if len(names) >= len(self.results) or names[0] in text else f"{text} [{some(names, 3)}]"
            )
            for text, names in cases.items()
        ]

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(name for result in self.results for name in result.sources))

    @property
    def open_points(self) -> list[str]:
        return list(dict.fromkeys(name for result in self.results for name in result.open_points))

    @cached_property
    def drawings(self) -> list[Drawing]:
        return drawings_of((exhibit for result in self.results for exhibit in result.exhibits), self.anchor)


def clauses_of(results: Iterable[Result]) -> list[Clause]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.requirement, []).append(result)
    return [Clause(group, re.sub(r"[^\w.-]", "_", id)) for id, group in groups.items()]


def change_of(result: Result) -> float | None:
    return result.value - result.baseline if is_number(result.value) and is_number(result.baseline) else None


def _uncertainty(result: Result, name: str) -> str:
    """Two figures, as JCGM 100 advises; for a value of many parts, the largest."""
    spreads = [
        u for key, u in result.uncertainty.items() if f"{key}.".startswith(f"{name}.") and is_number(u)
    ]
    if not spreads:
        return GAP
    text = f"{float(f'{max(spreads):.2g}'):f}".rstrip("0").rstrip(".")
    return text if name in result.uncertainty else f"≤\u00a0{text}"


def _findings(result: Result) -> list[str]:
    """Where the row of the table does not tell it all."""
    told = result.status in (Status.PASS, Status.REPORTED) and not result.attested
    told |= result.status is Status.INDICATIVE and "indicative: " in result.finding
    return [] if told or result.status in (Status.NOT_MEASURED, Status.NOT_APPLICABLE) else [result.finding]
