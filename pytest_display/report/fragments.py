"""Parts of the report for another tool's page. All text in them is escaped."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from markupsafe import escape

from pytest_display.model.record import Result, RunRecord
from pytest_display.report import standing
from pytest_display.report.clauses import Clause
from pytest_display.report.page import chapters_of
from pytest_display.report.tables import limit_of, value_of
from pytest_display.report.templating import template
from pytest_display.report.text import showable


def _macros() -> Any:
    return template("fragments.html").module


def cells_of(result: Result) -> list[str]:
    """Its value and its limits."""
    return [
        str(escape(showable(text))).replace("\n", "<br>") for text in (value_of(result), limit_of(result))
    ]


def result_fragment(result: Result, key: str, simulated: bool, figures: bool) -> str:
    """``key`` must be unique on the page."""
    clause = Clause([result], key)
    return str(_macros().result(clause, clause.blocks(figures), simulated))


def summary_fragment(record: RunRecord | None, simulated: bool, lines: Sequence[str] = ()) -> str:
    """With the figures that join several cases, since no one test's row can show those."""
    chapters = chapters_of(record) if record else []
    joined = [clause for chapter in chapters for clause in chapter.clauses if _joins_cases(clause)]
    outcome = record and standing.of_run(record)
    return str(_macros().summary(record, outcome, chapters, joined, simulated, lines))


def _joins_cases(clause: Clause) -> bool:
    titles = [title for result in clause.results for title in {each.title for each in result.exhibits}]
    return len(set(titles)) < len(titles)
