"""``report.html`` of one display."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import PurePath

from pytest_display.model.record import RunRecord, StandardRecord
from pytest_display.report import facts, standing, tables
from pytest_display.report.clauses import Clause, clauses_of
from pytest_display.report.drawing import Grid
from pytest_display.report.overview import Overview, grade_matrix
from pytest_display.report.survey import headlines_of, is_survey, unanswered
from pytest_display.report.survey_page import SurveyPage
from pytest_display.report.templating import template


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

    @property
    def lacking(self) -> list[Clause]:
        return [clause for clause in self.clauses if clause.lacking]

    @property
    def grades(self) -> Grid | None:
        return grade_matrix(self.clauses, self.standard.grades) if self.verdict else None


def render_report(record: RunRecord) -> str:
    chapters = chapters_of(record)
    clauses = [clause for chapter in chapters for clause in chapter.clauses]
    titles = {chapter.standard.id: chapter.standard.title for chapter in chapters}
    serial = record.display.get("serial")
    name = " ".join(str(record.display[key]) for key in ("maker", "model") if record.display.get(key))
    is_certified = record.verdicts and "target" not in record.options
    is_of_a_file = len(record.sources) == 1 and not (is_certified or "instrument" in record.options)
    surveyed = is_survey(record)
    return template("survey.html" if surveyed else "page.html").render(
        survey=surveyed and SurveyPage(record, clauses, titles),
        headlines=headlines_of(record),
        unanswered=unanswered(record),
        guesses=[*dict.fromkeys(what for result in record.results for what in result.guesses)],
        record=record,
        simulated=record.simulated,
        lab=record.lab,
        logo=facts.logo_of(record),
        name=name or (PurePath(record.sources[0].name).name if is_of_a_file else "Unnamed display"),
        serial=f"serial {serial}" if serial else "",
        outcome=standing.of_run(record),
        chapters=chapters,
        tally=standing.tally(record.results),
        binding=any(result.binding for result in record.results),
        overview=Overview(clauses, titles),
        facts=facts,
        tables=tables,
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
