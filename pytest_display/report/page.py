"""``report.html`` of one display."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from pytest_display.model.record import Result, RunRecord, StandardRecord, Status
from pytest_display.model.wording import parameters
from pytest_display.report import facts, standing
from pytest_display.report.clauses import (
    Clause,
    change_of,
    clauses_of,
    grid_of,
    status_cell,
    title_of,
    value_of,
)
from pytest_display.report.drawing import Cell, Grid
from pytest_display.report.templating import template
from pytest_display.report.text import bounds, figure, plain, signed, with_unit

MOST_MARGINS, MOST_FOUND, MOST_CHANGES = 5, 10, 15
_LOGO = re.compile(r"data:image/(png|jpeg|svg\+xml);base64,[A-Za-z0-9+/=]+")


@dataclass
class Chapter:
    standard: StandardRecord
    clauses: list[Clause]
    verdict: standing.Standing | None

    @property
    def name(self) -> str:
        title, edition = self.standard.title, self.standard.edition
        return f"{title}:{edition}" if edition.isdecimal() else ", ".join(filter(None, (title, edition)))

    @property
    def shown(self) -> list[Clause]:
        return [clause for clause in self.clauses if clause.shown]


def render_report(record: RunRecord) -> str:
    chapters = chapters_of(record)
    clauses = [clause for chapter in chapters for clause in chapter.clauses]
    titles = {chapter.standard.id: chapter.standard.title for chapter in chapters}
    serial = record.display.get("serial")
    name = " ".join(str(record.display[key]) for key in ("maker", "model") if record.display.get(key))
    return template("page.html").render(
        record=record,
        simulated=record.simulated,
        lab=record.lab,
        logo=record.logo if _LOGO.fullmatch(record.logo) else "",
        name=name or "Unnamed display",
        serial=f"serial {serial}" if serial else "",
        outcome=standing.of_run(record),
        chapters=chapters,
        margins=_margins(clauses, titles) if record.verdicts else _found(clauses, titles),
        changes=_changes(record.results, titles),
        deviations=list(_deviations(clauses, titles)),
        facts=facts,
        value_of=value_of,
        bounds=bounds,
        signed=signed,
    )


def chapters_of(record: RunRecord) -> list[Chapter]:
    standards = {standard.id: standard for standard in record.standards}
    for id in (*record.verdicts, *(result.standard for result in record.results)):
        standards.setdefault(id, StandardRecord(id, id))
    clauses = sorted(clauses_of(record.results), key=_in_clause_order)
    chapters = [
        Chapter(
            standard,
            [clause for clause in clauses if clause.worst.standard == id],
            standing.of_verdict(standard, record.verdicts[id]) if id in record.verdicts else None,
        )
        for id, standard in standards.items()
    ]
    return [chapter for chapter in chapters if chapter.clauses or chapter.verdict]


def _in_clause_order(clause: Clause) -> list[float]:
    found = re.match(r"\d+(\.\d+)*", clause.number)
    return [float(part) for part in found[0].split(".")] if found else [float("inf")]


def _where(result: Result, titles: dict[str, str]) -> list[Cell]:
    """The clause and the requirement. The standard is named where there are several."""
    clause = f"{titles[result.standard] if len(titles) > 1 else ''} {result.clause}".strip()
    name = ": ".join(filter(None, (title_of(result.requirement), parameters(result.params))))
    return [Cell(clause, "faint tight"), Cell(name)]


def _margins(clauses: list[Clause], titles: dict[str, str]) -> Grid | None:
    """Each requirement's tightest limit, the user's own included."""
    tightest = []
    for clause in clauses:
        held = [
            entry for result in clause.results if result.status.evaluated for entry in _held(result, titles)
        ]
        tightest += sorted(held, key=lambda entry: entry[0])[:1]
    rows = [row for _, row in sorted(tightest, key=lambda entry: entry[0])[:MOST_MARGINS]]
    return grid_of(["Clause", "Requirement", "Value", "Limit", "Margin", "Result"], rows)


def _held(result: Result, titles: dict[str, str]) -> Iterator[tuple[tuple[bool, float], list[Cell]]]:
    state = standing.of_result(result)
    lines = [("", value_of(result), result.limit, result.margin)] + [
        (
            f" ({c.text.removesuffix(':')})",
            with_unit(figure(c.value, c.limit), c.unit),
            c.limit,
            c.limit.margin(c.value),
        )
        for c in result.own_limits
        if c.limit and c.value is not None
    ]
    for whose, value, limit, margin in lines:
        if limit and margin is not None:
            clause, name = _where(result, titles)
            numbers = (Cell(text, "n") for text in (value, bounds(limit), signed(margin)))
            rank = (state is not standing.FAIL, standing.room_left(limit, margin))
            yield rank, [clause, Cell(name.text + whose), *numbers, status_cell(state)]


def _found(clauses: list[Clause], titles: dict[str, str]) -> Grid | None:
    """For a survey: each requirement's gravest figure."""
    each = [[r for r in standing.gravest_first(clause.shown) if r.value is not None] for clause in clauses]
    rows = [
        [
            *_where(r, titles),
            Cell(value_of(r), "n long"),
            Cell(bounds(r.limit), "n"),
            status_cell(standing.of_result(r)),
        ]
        for r in standing.gravest_first(results[0] for results in each if results)[:MOST_FOUND]
    ]
    return grid_of(["Clause", "Requirement", "Value", "Limit", "Result"], rows)


def _changes(results: list[Result], titles: dict[str, str]) -> tuple[int, int, Grid | None]:
    """How many values were compared with a baseline, how many moved, and those that moved most."""

    def share(result: Result) -> float:
        change = change_of(result)
        size = max(map(abs, [*(result.limit.ends if result.limit else ()), result.baseline])) if change else 0
        return abs(change) / size if change and size else float("inf")

    compared = [result for result in results if result.baseline is not None]
    moved = [result for result in compared if plain(result.baseline) != plain(result.value)]
    moved.sort(
        key=lambda r: (r.status is not Status.FAIL and r.value is not None, change_of(r) is None, -share(r))
    )
    rows = [
        [
            *_where(r, titles),
            Cell(with_unit(figure(r.baseline), r.unit), "n long"),
            Cell(value_of(r), "n long"),
            Cell(signed(change_of(r)), "n"),
            status_cell(standing.of_result(r)),
        ]
        for r in moved[:MOST_CHANGES]
    ]
    return (
        len(compared),
        len(moved),
        grid_of(["Clause", "Requirement", "Baseline", "Now", "Change", "Result"], rows),
    )


def _deviations(clauses: list[Clause], titles: dict[str, str]) -> Iterator[tuple[str, str]]:
    for clause in clauses:
        place = " ".join(filter(None, (_where(clause.worst, titles)[0].text, clause.title)))
        yield from ((place, text) for text in clause.shared(lambda result: result.deviations))
