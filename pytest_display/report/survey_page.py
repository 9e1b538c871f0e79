"""The parts of a survey's page. Their number is capped, so more standards make it no longer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pytest_display.model.exhibits import Exhibit, Headline, Plot, Swatches, Table
from pytest_display.model.record import Result, RunRecord, Status
from pytest_display.report import standing
from pytest_display.report.clauses import Clause
from pytest_display.report.drawing import Cell, Drawing, Grid
from pytest_display.report.figures import drawings_of
from pytest_display.report.survey import Miss, case_of, misses_of
from pytest_display.report.tables import grid_of, limit_of, numeric, status_cell, uncertainty_of, value_of
from pytest_display.report.text import shortened, title_of

MOST_PICTURES, FEWEST_FURTHER = 8, 2


@dataclass
class SurveyPage:
    record: RunRecord
    clauses: Sequence[Clause]
    titles: Mapping[str, str]

    def __post_init__(self) -> None:
        self._missed = misses_of(self.record.results)
        self._on_sheet = [id for standard in self.record.standards for id in standard.data_sheet]
        by_id = {clause.id: clause.results for clause in self.clauses}
        firsts = (next((r.exhibits for r in by_id.get(id, ()) if r.exhibits), []) for id in self._on_sheet)
        self._sheet = [each for exhibits in firsts for each in exhibits if _is_picture(each)][:MOST_PICTURES]

    @property
    def pictures(self) -> list[Drawing]:
        """The data sheet's. Swatches take the width of the page, so they come last."""
        halves = [each for each in self._sheet if not isinstance(each, Swatches)]
        wide = [each for each in self._sheet if isinstance(each, Swatches)][:1]
        return drawings_of([*halves, *wide], "sheet")

    @property
    def further_pictures(self) -> list[Drawing]:
        """One of each other requirement, as far as the data sheet leaves room: maps first, then misses."""
        missed = {miss.result.requirement for miss in self._missed}
        offers = []
        for clause in (clause for clause in self.clauses if clause.id not in self._on_sheet):
            exhibits = [each for result in clause.results for each in result.exhibits if _is_picture(each)]
            if exhibits:
                rank = isinstance(exhibits[0], Plot), clause.id not in missed
                offers.append((rank, clause, [each for each in exhibits if each.title == exhibits[0].title]))
        drawings = []
        room = max(MOST_PICTURES - 2 - len(self._sheet), FEWEST_FURTHER)
        for _, clause, exhibits in sorted(offers, key=lambda offer: offer[0])[:room]:
            drawings.append(drawing := drawings_of(exhibits, clause.anchor)[0])
            drawing.title = f"{self.titles[clause.worst.standard]}: {drawing.title}"
        return sorted(drawings, key=lambda drawing: drawing.wide)

    @property
    def misses(self) -> Grid | None:
        def row(miss: Miss) -> list[Cell]:
            where = ", ".join(filter(None, (self.titles[miss.result.standard], miss.result.clause)))
            limit = numeric(miss.limit.replace("; ", "\n"))
            return [
                Cell(where, "faint"),
                _name(miss.result),
                numeric(miss.value),
                limit,
                status_cell(miss.state),
            ]

        return grid_of(["Standard", "Requirement", "Value", "Limit", "Result"], map(row, self._missed))

    @property
    def errors(self) -> list[str]:
        return list(dict.fromkeys(r.finding for r in self.record.results if r.status is Status.ERROR))

    def found(self, standard: str) -> Grid | None:
        """A row for each requirement that has a result and misses nothing; for a data sheet, each case."""
        missed = {miss.result.requirement for miss in self._missed}
        whole = any(id.startswith(f"{standard}.") for id in self._on_sheet)
        rows = []
        for clause in (c for c in self.clauses if c.worst.standard == standard and c.id not in missed):
            had = [r for r in clause.results if r.status.evaluated or r.status is Status.INDICATIVE]
            had = [r for r in had if r.value is not None or r.checks]
            had = had if whole and len(had) <= 4 else standing.gravest_first(had)[:1]
            for result in had:
                numbers = (shortened(value_of(result), 16), uncertainty_of(result), _limit(result))
                rows.append([_name(result), *map(numeric, numbers), status_cell(standing.of_result(result))])
        return grid_of(["Requirement", "Value", "U", "Limit", "Result"], rows)


def _name(result: Result) -> Cell:
    return Cell(shortened(": ".join(filter(None, (title_of(result), case_of(result)))), 60))


def _limit(result: Result) -> str:
    """Where grades differ, it says whose limit this is."""
    whose = [line.text for line in result.grades if line.limit == result.limit]
    return limit_of(result) + (f"\n({whose[0]})" if 0 < len(whose) < len(result.grades) else "")


def _is_picture(exhibit: Exhibit) -> bool:
    return not isinstance(exhibit, Table | Headline)
