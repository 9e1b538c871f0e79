"""``trend.csv``: one value of one run a row."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from pytest_display.formats.own.table_writer import as_text
from pytest_display.model.history import Limits, PastRun

_OF_THE_RUN = "serial,model,time,dated_by,simulated,exit_code,meter,run"
_OF_THE_VALUE = "requirement,name,unit,status,limit_min,limit_max,value,uncertainty,baseline"


def trend_table(runs: Iterable[PastRun]) -> str:
    """A thousand runs repeat their words on a hundred thousand rows, so each is put together once."""

    @cache
    def about(requirement: str, name: str, unit: str, status: str, limits: Limits) -> str:
        low = max((limit.low for _, limit in limits if limit.low is not None), default=None)
        high = min((limit.high for _, limit in limits if limit.high is not None), default=None)
        return ",".join([*map(_cell, (requirement, name, unit, status)), _number(low), _number(high)])

    rows = [f"{_OF_THE_RUN},{_OF_THE_VALUE}"]
    for run in runs:
        when = (run.time.isoformat(timespec="seconds"), run.dated_by)
        how = (str(run.simulated).lower(), str(run.exit_code), _cell(run.meter), _cell(str(run.path)))
        start = ",".join([_cell(run.serial), _cell(run.model), *when, *how])
        for each in run.values:
            status = "lower bound" if each.rough and each.status != "indicative" else each.status
            words = about(each.requirement, each.name, each.unit, status, each.limits)
            rows.append(
                f"{start},{words},{each.number!r},{_number(each.uncertainty)},{_number(each.baseline)}"
            )
    return "\n".join([*rows, ""])


def _number(value: float | None) -> str:
    return "" if value is None else repr(value)


def _cell(text: str) -> str:
    text = as_text(text, longest=4096)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text else text
