"""What a resumed run must share with its beginning, and what it takes again."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from pytest_display.bench.connect import SIMULATOR
from pytest_display.bench.journal import Journal
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.needs import CHECK, SEARCH
from pytest_display.model.signal import Signal
from pytest_display.run.display_run import Run
from pytest_display.version import __version__


def header_of(run: Run) -> dict[str, Any]:
    options, file = run.shared.options, run.inputs.file
    instrument = (options.instrument or "").lower()
    simulated = instrument.partition(":")[0] == SIMULATOR
    settings = {
        "instrument": instrument if simulated else instrument.partition(":")[0],
        "pattern source": "" if simulated else options.patterns.lower().partition(":")[0],
        "meter": file.bench.meter.model_dump(mode="json", exclude_defaults=True, exclude={"timeout_s"}),
        "simulator": file.simulator if simulated else {},
    }
    settings |= {"log meter": file.bench.log_meter.lower().partition(":")[0]} if file.bench.log_meter else {}
    display = file.display.model_dump(mode="json", exclude_none=True)
    started = run.started.isoformat(timespec="seconds")
    header = {"version": __version__, "simulated": simulated, "started": started}
    return header | json.loads(json.dumps({"display": display, "settings": settings}))


def meter_identity(source: dict[str, Any]) -> dict[str, Any]:
    return {"meter": {key: source["meter"][key] for key in ("model", "serial", "correction")}}


def refuse_changes(recorded: dict[str, Any], now: dict[str, Any], path: Path) -> None:
    for section in ("display", "settings", "meter"):
        before, after = recorded.get(section, {}), now.get(section, {})
        if section == "display" and before:
            before = {"transfer": "sdr"} | before  # Older runs do not name it.
        for key in dict.fromkeys([*before, *after]):
            if before.get(key) != after.get(key):
                cause = f"this run began with {before.get(key)!r}, and now it is {after.get(key)!r}"
                remedy = "Resume with the same display, meter and settings, or start a new run."
                raise InputError(cause, remedy=remedy, file=path, key=f"{section}.{key}")


def retake(names: Sequence[str], journal: Journal, signal: Signal) -> None:
    """A name is a reading's description, one of its lines, a question's key or a procedure's name."""
    taken = [(key, [line]) for key, line in journal.answered.items()]
    taken += [(name, list(lines)) for name, lines in journal.procedures.items() if lines]
    for read, rows in journal.rows.items():
        if rows and read.phase not in (CHECK, SEARCH):
            taken.append((read.describe(signal), [row.line for row in rows]))
    gone = []
    for name in names:
        wanted = name.strip().lower()
        if not (found := [lines for text, lines in taken if wanted in (text.lower(), *map(str, lines))]):
            remedy = suggest(name, [text for text, _ in taken])
            raise InputError(
                f"there is no answer, or reading outside a log, {name!r}", remedy=remedy, file=journal.path
            )
        gone += [line for lines in found for line in lines]
    journal.discard(gone, "it was named for retaking")
