"""The tables that sum a run up: what is nearest its limit, what was found, what moved, which grade is met."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from pytest_display.model.record import Check, Result, Status, numbers_in
from pytest_display.model.wording import parameters
from pytest_display.report import standing
from pytest_display.report.clauses import Clause
from pytest_display.report.drawing import Cell, Grid
from pytest_display.report.tables import (
    change_of,
    grid_of,
    limit_of,
    margin_of,
    numeric,
    status_cell,
    uncertainty_of,
    value_of,
)
from pytest_display.report.text import GAP, bounds, figure, plain, shortened, signed, title_of, with_unit

MOST_MARGINS, MOST_FOUND, MOST_CHANGES = 5, 10, 15


@dataclass
class Overview:
    clauses: list[Clause]
    titles: dict[str, str]
    """Of the standards, by id."""

    def _where(self, result: Result, part: str = "") -> list[Cell]:
        standard = self.titles[result.standard] if len(self.titles) > 1 else ""
        clause = ", ".join(filter(None, (standard, result.clause)))
        case = ", ".join(filter(None, (parameters(result.params), part.removesuffix(":"))))
        name = ": ".join(filter(None, (title_of(result), case)))
        return [Cell(clause, "faint tight"), Cell(shortened(name, 70))]

    @property
    def margins(self) -> Grid | None:
        """Each requirement's tightest limit, the user's own included. Misses come first."""
        tightest = []
        for clause in self.clauses:
            held = [entry for result in clause.results for entry in self._held(result)]
            tightest += sorted(held, key=lambda entry: entry[0])[:1]
        rows = [row for _, row in sorted(tightest, key=lambda entry: entry[0])[:MOST_MARGINS]]
        return grid_of(["Clause", "Requirement", "Value", "U", "Limit", "Margin", "Result"], rows)

    def _held(self, result: Result) -> Iterator[tuple[tuple[int, float], list[Cell]]]:
        state = standing.of_result(result)
        rank = {standing.ERROR: 0, standing.FAIL: 1, standing.ADVISORY: 2}.get(state, 3)

        def row(part: str, *numbers: str) -> list[Cell]:
            return [*self._where(result, part), *map(numeric, numbers), status_cell(state)]

        if result.status.evaluated and result.limit and result.margin is not None:
            alone = replace(result, own_limits=[])
            numbers = (value_of(alone), uncertainty_of(alone), limit_of(alone), margin_of(alone))
            yield (rank, standing.room_left(result.limit, result.margin)), row("", *numbers)
        elif rank < 3:
            yield (rank, math.inf), row("", *[GAP] * 4)
        missed = [line for line in result.checks if line.met is False and result.status is Status.FAIL]
        for line in (*result.own_limits, *missed):
            if line.limit and line.value is not None:
                margin = line.limit.margin(line.value)
                value = with_unit(figure(line.value, line.limit), line.unit)
                cells = row(
                    line.text,
                    value,
                    GAP,
                    bounds(line.limit),
                    signed(margin, like=figure(line.value, line.limit)),
                )
                yield (rank, standing.room_left(line.limit, margin)), cells
            elif line.met is False:
                yield (rank, 0.0), row(line.text, *[GAP] * 4)

    @property
    def found(self) -> Grid | None:
        """For a survey: each requirement's gravest figure."""
        each = [[r for r in standing.gravest_first(c.shown) if _is_a_figure(r)] for c in self.clauses]
        rows = [
            [
                *self._where(r),
                numeric(shortened(value_of(r), 40)),
                numeric(limit_of(r)),
                status_cell(standing.of_result(r)),
            ]
            for r in standing.gravest_first(results[0] for results in each if results)[:MOST_FOUND]
        ]
        return grid_of(["Clause", "Requirement", "Value", "Limit", "Result"], rows)

    @property
    def compared(self) -> list[Result]:
        return [result for clause in self.clauses for result in clause.results if result.baseline is not None]

    @property
    def moved(self) -> list[Result]:
        """Misses and values that are gone come first, then the largest changes against their limits."""

        def rank(result: Result) -> tuple[bool, float]:
            change, ends = change_of(result), result.limit.ends if result.limit else ()
            share = abs(change) / (max(map(abs, (*ends, result.baseline))) or 1) if change else 0.0
            return result.status is not Status.FAIL and result.value is not None, -share

        return sorted((r for r in self.compared if plain(r.baseline) != plain(r.value)), key=rank)

    @property
    def changes(self) -> Grid | None:
        rows = [
            [
                *self._where(r),
                numeric(with_unit(shortened(figure(r.baseline), 40), r.unit)),
                numeric(with_unit(shortened(figure(r.value), 40), r.unit)),
                numeric(signed(change_of(r))),
                status_cell(standing.of_result(r)),
            ]
            for r in self.moved[:MOST_CHANGES]
        ]
        return grid_of(["Clause", "Requirement", "Baseline", "Now", "Change", "Result"], rows)

    @property
    def deviations(self) -> list[tuple[str, str]]:
        return [
            (f"{self._where(clause.worst)[0].text} {clause.title}".strip(), text)
            for clause in self.clauses
            for text in clause.shared(_deviations_of)
        ]


def _is_a_figure(result: Result) -> bool:
    return result.status is not Status.NOT_MEASURED and 0 < len([*numbers_in(result.value, "")]) <= 3


def _deviations_of(result: Result) -> list[str]:
    """A condition of the set-up that was missed is one too."""
    return [*result.deviations, *[result.finding] * (result.condition and result.status is Status.FAIL)]


def grade_matrix(clauses: Sequence[Clause], grades: Sequence[str]) -> Grid | None:
    """How each requirement with graded limits stands in each grade."""

    def cell(clause: Clause, grade: str) -> Cell:
        graded = [(r, line) for r in clause.results for line in r.grades if line.text == grade]
        if not graded and any(grade in result.no_limit_for for result in clause.results):
            return Cell("no limit on file", "faint")
        if not graded and not clause.lacking:
            return Cell(GAP, "faint")
        state = standing.of_grade([*graded, *((result, Check(grade, None)) for result in clause.lacking)])
        cited = any(line.limit and line.limit.source for _, line in graded)
        return Cell(state.text + "\u00a0†" * cited, f"status {state.tone}")

    rows = [
        [Cell(clause.number, "faint"), Cell(clause.title), *(cell(clause, grade) for grade in grades)]
        for clause in clauses
        if any(result.grades or result.no_limit_for for result in clause.results)
    ]
    return grid_of(["Clause", "Requirement", *grades], rows) if len(rows) > 1 else None
