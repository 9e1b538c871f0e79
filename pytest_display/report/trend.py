"""``trend.html``: displays' values over time, with what needs attention first."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pytest_display.model.errors import Exit
from pytest_display.model.wording import count
from pytest_display.report import standing
from pytest_display.report.drawing import Cell, Drawing, Grid
from pytest_display.report.drift import HORIZON, Course, History, Outlook
from pytest_display.report.facts import Facts, facts_of
from pytest_display.report.standing import Standing
from pytest_display.report.templating import template
from pytest_display.report.text import GAP, bounds, figure, signed, when, with_unit
from pytest_display.report.trend_chart import MOST_METER_MARKS, Charts
from pytest_display.version import __version__

MOST_CHARTS, MOST_RUNS = 400, 24
"""On the page, and in a display's list."""
YEAR = 365.25 * 86400
_PERIODS = (("year", YEAR), ("month", YEAR / 12), ("day", 86400), ("hour", 3600), ("minute", 60))
OUTLOOKS = {
    Outlook.OUTSIDE: Standing("outside", "✕", "bad"),
    Outlook.DRIFTING: Standing("drifting", "△", "open"),
    Outlook.NEARER: Standing("nearer", "≈", "open"),
    Outlook.CLEAR: Standing("within", "✓", "good"),
    Outlook.NO_LIMIT: Standing("no limit", "•", "plain"),
}
_DATED_BY = {"measuring": "", "judging": " (judged)", "file": " (file’s date)"}


def name_of(history: History) -> str:
    serial = f"serial {history.serial}" if history.serial else "no serial"
    return f"{history.model or 'Unnamed display'}, {serial}"


def standing_of(history: History) -> Standing:
    if outside := history.having(Outlook.OUTSIDE):
        return Standing(f"{len(outside)} outside a limit", "✕", "bad")
    if (code := history.runs[history.last_place].exit_code) == Exit.MISSED or not history.runs[-1].reliable:
        return Standing(
            "the last run failed" if code == Exit.MISSED else "the last run is unreliable", "!", "bad"
        )
    if drifting := history.having(Outlook.DRIFTING):
        return Standing(f"{len(drifting)} drifting toward a limit", "△", "open")
    if nearer := history.having(Outlook.NEARER):
        return Standing(f"{len(nearer)} nearer to a limit", "≈", "open")
    if not any(course.fit for course in history.courses):
        return Standing("too few runs for a trend", "○", "quiet")
    if any(course.fit for course in history.having(Outlook.CLEAR)):
        return Standing("no drift toward a limit", "✓", "good")
    return Standing("no limit to drift toward", "•", "plain")


def prospect_of(course: Course) -> str:
    """Counted from the value's last run."""
    if course.outlook not in (Outlook.DRIFTING, Outlook.NEARER):
        return ""
    for name, size in _PERIODS:
        if course.seconds_left >= 2 * size:
            return f"in {count(round(course.seconds_left / size), name)}"
    return "now"


@dataclass
class _Chapter:
    history: History
    most_charts: int

    def __post_init__(self) -> None:
        history, runs = self.history, self.history.runs
        self.name, self.standing = name_of(history), standing_of(history)
        self.simulated = sum(run.simulated for run in runs)
        self.period = when(runs[0].time.isoformat(), runs[-1].time.isoformat())
        span = history.seconds[-1] - history.seconds[0]
        self._per = next((each for each in _PERIODS if span >= each[1]), _PERIODS[-1])
        self.urgent = history.having(Outlook.OUTSIDE, Outlook.DRIFTING, Outlook.NEARER)
        self.others = history.having(Outlook.CLEAR, Outlook.NO_LIMIT)
        charts = Charts(history)
        drawn = history.courses[: self.most_charts] if len(runs) > 1 else []
        self.drawings = [
            Drawing(_title(each), charts.draw(each), captions=[_caption(each)]) for each in drawn
        ]
        self.legend = charts.legend

    @property
    def facts(self) -> Facts:
        history, last = self.history, self.history.runs[-1]
        named = history.baseline and when(history.baseline.time.isoformat())
        own = any(course.latest.baseline is not None for course in history.courses)
        return facts_of(
            {
                "period": self.period,
                "last_run": "; ".join([standing.of_exit(last.exit_code).word, *_verdicts(last.verdicts)]),
                "baseline": f"the run of {named}"
                if named
                else "that of the last run"
                if own
                else "the first run",
                "meter": last.meter or "not stated",
            }
        )

    @property
    def warnings(self) -> list[str]:
        runs = self.history.runs
        left_out = sum(not run.reliable for run in runs)
        undated = sum(run.dated_by != "measuring" for run in runs)
        found = {
            "These runs name no serial, so they may be of different units.": not self.history.serial,
            f"Left out, as unreliable or with a bad input: {count(left_out, 'run')}.": left_out,
            f"Drawn, but left out of the drift, as simulated: {count(self.simulated, 'run')}.": (
                self.simulated and not runs[self.history.last_place].simulated
            ),
            f"Dated by their judging or file, as the readings have no time: {count(undated, 'run')}.": (
                undated
            ),
        }
        return [text for text, applies in found.items() if applies and len(runs) > 1]

    @property
    def meter_changes(self) -> Facts:
        runs = self.history.runs
        return [
            (f"M{number}", f"From {when(runs[at].time.isoformat())}: {runs[at].meter or 'not stated'}")
            for number, at in list(enumerate(self.history.meter_changes, 1))[-MOST_METER_MARKS:]
        ]

    @property
    def first_meter(self) -> str:
        return self.history.runs[self.history.first_place].meter or "not stated"

    def table_of(self, courses: Sequence[Course]) -> Grid:
        names = ["Runs", "Baseline", "Latest", "Change", f"Drift a {self._per[0]}", "Limit", "Reached"]
        names = names if courses is self.urgent else names[:-1]
        rows = [self._row(course) for course in courses]
        heads = [Cell("Value"), *(Cell(name, "n") for name in names), Cell("Result")]
        return Grid(heads, [[*row[: len(names) + 1], row[-1]] for row in rows])

    def _row(self, course: Course) -> list[Cell]:
        latest, state, fit = course.latest, OUTLOOKS[course.outlook], course.fit
        shown = figure(float(latest.number), course.limit)
        numbers = (
            str(len(course.counted)),
            figure(float(course.baseline)),
            "≈\u00a0" * latest.rough + shown,
            signed(latest.number - course.baseline, shown),
            signed(fit.slope * self._per[1]) if fit and (fit.beyond_scatter or prospect_of(course)) else GAP,
            bounds(course.limit),
            prospect_of(course) or GAP,
        )
        name = _title(course) + " (from an earlier run)" * course.stale
        return [Cell(name), *(Cell(text, "n") for text in numbers), Cell(state.text, f"status {state.tone}")]

    @property
    def runs(self) -> Grid:
        rows = []
        for run in reversed(self.history.runs[-MOST_RUNS:]):
            state = standing.of_exit(run.exit_code)
            time = when(run.time.isoformat()) + _DATED_BY[run.dated_by] + " SIMULATED" * run.simulated
            words = (time, str(run.path.parent), ", ".join(_verdicts(run.verdicts)))
            rows.append([*map(Cell, words), Cell(state.text, f"status {state.tone}")])
        return Grid(list(map(Cell, ("Time", "Folder", "Verdicts", "Result"))), rows)


def _verdicts(verdicts: dict[str, str]) -> list[str]:
    return [f"{standard}: {verdict}" for standard, verdict in verdicts.items()]


def _title(course: Course) -> str:
    return ", ".join(filter(None, (course.latest.name, course.latest.unit)))


def _caption(course: Course) -> str:
    latest = with_unit(figure(float(course.latest.number), course.limit), course.latest.unit)
    state = f"{OUTLOOKS[course.outlook].text}: " if course.outlook is not Outlook.NO_LIMIT else ""
    limit = f", limit {bounds(course.limit)}" if course.limit else ""
    prospect = f", reached {words} at this rate" if (words := prospect_of(course)) else ""
    return f"{state}latest {latest}{limit}{prospect}"


def render_trend(histories: Sequence[History], warnings: Sequence[str] = ()) -> str:
    """``warnings`` tell of runs that are not on the page."""
    followed = sum(len(history.runs) > 1 for history in histories)
    chapters = [_Chapter(history, max(MOST_CHARTS // max(followed, 1), 2)) for history in histories]
    return template("trend.html").render(
        chapters=chapters,
        runs=sum(len(history.runs) for history in histories),
        simulated=sum(chapter.simulated for chapter in chapters),
        warnings=warnings,
        most_runs=MOST_RUNS,
        horizon=HORIZON,
        version=__version__,
    )
