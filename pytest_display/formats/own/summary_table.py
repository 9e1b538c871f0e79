"""``summary.csv``: a fleet, one unit a row."""

from __future__ import annotations

import csv
import io
import math
from collections.abc import Mapping

from pytest_display.formats.own.table_writer import as_text
from pytest_display.model.record import RunRecord, Status

_COLUMNS = (
    "unit",
    "serial",
    "model",
    "lot",
    "station",
    "operator",
    "result",
    "exit_code",
    "simulated",
    "verdicts",
    "failed",
    "problem",
)


def summary_table(records: Mapping[str, RunRecord]) -> str:
    """A value's cell is empty unless its test was evaluated, since the table has no room for a caveat."""
    names: dict[tuple[str, str], str] = {}
    values = []
    for record in records.values():
        found = {}
        for result in record.results:
            value = result.value
            if result.status.evaluated and isinstance(value, int | float) and math.isfinite(value):
                if (key := result.key) not in names:
                    names[key] = result.name
                found[key] = repr(float(value)).removesuffix(".0")
        values.append(found)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([*_COLUMNS, *map(as_text, names.values())])
    for (stem, record), found in zip(records.items(), values, strict=True):
        writer.writerow([*_about(stem, record), *(found.get(key, "") for key in names)])
    return text.getvalue()


def _about(stem: str, record: RunRecord) -> list[str]:
    who = [record.display.get(key, "") for key in ("serial", "model")]
    who += [record.production.get(key, "") for key in ("lot", "station", "operator")]
    failed = (r.requirement for r in record.results if r.binding and r.status is Status.FAIL)
    errors = (r.finding for r in record.results if r.status is Status.ERROR)
    why = (
        ", ".join(f"{standard}: {verdict}" for standard, verdict in record.verdicts.items()),
        ", ".join(dict.fromkeys(failed)),
        " ".join(record.problems) or next(errors, ""),
    )
    return [
        *map(as_text, (stem, *who)),
        {0: "pass", 1: "fail", 5: "incomplete"}.get(record.exit_code, "error"),
        str(int(record.exit_code)),
        "true" if record.simulated else "false",
        *map(as_text, why),
    ]


def units_in(text: str) -> list[str]:
    """The column ``unit``, as it is written. Empty for a table that is no summary."""
    heads, *rows = [row for row in csv.reader(io.StringIO(text)) if row] or [[]]
    return [row[0] for row in rows] if tuple(heads[:3]) == _COLUMNS[:3] else []
