"""``report.html`` of a fleet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from urllib.parse import quote

import numpy as np

from pytest_display.model.errors import Exit
from pytest_display.model.record import RunRecord, Status
from pytest_display.model.wording import some
from pytest_display.report import fleet_figures, standing
from pytest_display.report.capability import Characteristic, characteristics_of, cpk, outside
from pytest_display.report.drawing import Cell, Grid
from pytest_display.report.facts import facts_of, logo_of
from pytest_display.report.templating import template
from pytest_display.report.text import bounds, figure, moment, when

MOST_PLOTTED = 4
CAPABLE = 1.33


@dataclass
class _Unit:
    stem: str
    record: RunRecord

    def __post_init__(self) -> None:
        record = self.record
        self.passed = record.exit_code == Exit.MET
        self.standing = standing.of_exit(record.exit_code)
        self.link = f"./{quote(self.stem, safe='', errors='surrogateescape')}/report.html"
        self.time = moment(record.measured[0]) if record.measured else None
        missed = [] if self.passed else [r for r in record.results if r.status is Status.FAIL]
        counted = [r for r in missed if r.binding] or [r for r in missed if r.decides]
        self.failed = list(dict.fromkeys(result.requirement for result in counted))

    @property
    def causes(self) -> list[str]:
        return (
            []
            if self.passed
            else (self.record.exit_code == Exit.MISSED and self.failed) or [self.standing.word]
        )

    @property
    def why(self) -> str:
        results = [] if self.passed else self.record.results
        errors = [r.finding for r in results if r.status is Status.ERROR][:1]
        lacking = [r.requirement for r in results if (r.binding or r.decides) and not r.status.settled]
        needs = [f"no result for {some(list(dict.fromkeys(lacking)), 3)}"] * bool(lacking)
        return some(self.record.problems or errors or self.failed or needs)


def render_fleet_report(records: Mapping[str, RunRecord], links: bool) -> str:
    """``records`` are by the stem of their display file. With ``links``, each has a report in that folder."""
    units = [_Unit(stem, record) for stem, record in records.items()]
    trusted = [unit for unit in units if unit.record.exit_code not in (Exit.BAD_INPUT, Exit.UNRELIABLE)]
    times = sorted(unit.time for unit in trusted if unit.time)
    by_time = len(times) == len(trusted) and len(set(times)) > 1
    if by_time:
        trusted.sort(key=lambda unit: unit.time.timestamp() if unit.time else 0)
    order = fleet_figures.Order.of(times if by_time else [], len(trusted))
    measures = characteristics_of(enumerate(unit.record for unit in trusted))
    every = list(records.values())
    first = next((record for record in every if record.lab), None)
    warnings = Counter(text for record in every for text in record.warnings)
    return template("fleet.html").render(
        units=units,
        passed=sum(unit.passed for unit in units),
        tally=Counter(unit.standing for unit in units).most_common(),
        simulated=sum(record.simulated for record in every),
        mixed=any(record.results and not record.simulated for record in every),
        lab={key: words for key, words in (first.lab if first else {}).items() if key != "report_number"},
        logo=logo_of(first) if first else "",
        name=_distinct(record.display.get("model") for record in every) or "Fleet",
        about=_about(every),
        warnings=[f"{text} ({n} of {len(units)} units)" for text, n in warnings.most_common(5)],
        more_warnings=len(warnings) - 5,
        pareto=_pareto(units),
        lots=_yield_by_lot(units),
        left_out=len(units) - len(trusted),
        by_time=by_time,
        drawings=[each for measure in _weakest(measures) for each in fleet_figures.plots_of(measure, order)],
        capability=_capability(measures, order),
        capable=CAPABLE,
        links=links,
    )


def _distinct(texts: Iterable[object]) -> str:
    return some(list(dict.fromkeys(str(text) for text in texts if text)), 3)


def _about(records: list[RunRecord]) -> list[tuple[str, str]]:
    stamps = sorted((time, stamp) for r in records for stamp in r.measured if (time := moment(stamp)))
    verdicts = Counter(
        f"{each.title}: {r.verdicts[each.id]}"
        for r in records
        for each in r.standards
        if each.id in r.verdicts
    )
    return facts_of(
        {
            "verdicts": "\n".join(f"{verdict} ({n})" for verdict, n in sorted(verdicts.items())),
            **{key: _distinct(r.production.get(key) for r in records) for key in ("station", "operator")},
            "meter": _distinct(record.meter.get("model") for record in records),
            "measured": when(stamps[0][1], stamps[-1][1]) if stamps else "not recorded",
            "judged": when(max((record.finished for record in records), default="")),
            "decision_rule": _distinct(record.decision_rule for record in records),
            "software": f"pytest-display {_distinct(record.version for record in records)}",
        }
    )


def _percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}\u00a0%"


def _pareto(units: list[_Unit]) -> Grid | None:
    causes = Counter(cause for unit in units for cause in unit.causes)
    rows, so_far = [], 0
    for cause, n in causes.most_common():
        bar = fleet_figures.pareto_bar(so_far / causes.total(), n / causes.total())
        so_far += n
        numbers = (str(n), _percent(n, len(units)), _percent(so_far, causes.total()))
        rows.append([Cell(cause), Cell(bar, "bar"), *(Cell(text, "n") for text in numbers)])
    heads = [Cell("Cause"), Cell("Share of all causes, and running total")]
    return (
        Grid([*heads, *(Cell(name, "n") for name in ("Units", "Of all units", "Running"))], rows)
        if rows
        else None
    )


def _yield_by_lot(units: list[_Unit]) -> Grid | None:
    lots: dict[str, list[bool]] = {}
    for unit in units:
        lots.setdefault(unit.record.production.get("lot", ""), []).append(unit.passed)
    rows = [
        [
            Cell(lot or "not stated"),
            *(Cell(str(n), "n") for n in (len(each), sum(each), _percent(sum(each), len(each)))),
        ]
        for lot, each in lots.items()
    ]
    return (
        Grid([Cell("Lot"), *(Cell(name, "n") for name in ("Units", "Passed", "Yield"))], rows)
        if any(lots)
        else None
    )


def _weakest(measures: list[Characteristic]) -> list[Characteristic]:
    """At most one of each requirement."""
    chosen: dict[str, Characteristic] = {}
    for measure in sorted(measures, key=lambda m: (-m.misses, m.lowest_cpk, min(m.values) == max(m.values))):
        chosen.setdefault(measure.result.requirement, measure)
    return [measure for measure in chosen.values() if len(measure.values) > 1][:MOST_PLOTTED]


def _capability(measures: list[Characteristic], order: fleet_figures.Order) -> Grid | None:
    rows = []
    for measure in measures:
        values = measure.values
        spread = float(np.std(values, ddof=1)) if len(values) > 1 else None
        start = [
            Cell(", ".join(filter(None, (fleet_figures.name_of(measure), measure.unit)))),
            *(Cell(figure(each), "n") for each in (len(values), np.mean(values), spread)),
            *(Cell(svg, "spark") for svg in fleet_figures.sparks_of(measure, order)),
        ]
        for (whose, limit), held in measure.held.items():
            index, missed = cpk(held, limit), outside(held, limit)
            weak = index is not None and index < CAPABLE
            rows.append(
                [
                    *start,
                    Cell(f"{whose} {bounds(limit)}", "n"),
                    Cell(str(missed), "n missed" if missed else "n"),
                    Cell("△\u00a0" * weak + figure(index, decimals=2), "n open" if weak else "n"),
                ]
            )
            start = [Cell("")] * len(start)
        rows += [] if measure.held else [[*start, *[Cell(figure(None), "n")] * 3]]
    names = ("Value", "Units", "Mean", "s", "Distribution", "Trend", "Limit", "Outside", "Cpk")
    kinds = ("", "n", "n", "n", "", "", "n", "n", "n")
    return Grid(list(map(Cell, names, kinds)), rows) if rows else None
