"""Measures one display: from its selected tests to a plan, and from the plan to a journal."""

from __future__ import annotations

import json
import signal as signals
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Any

from pytest_display.bench.journal import LIVE, Journal
from pytest_display.bench.measurement import (
    Measurement,
    is_met,
    possible_with,
    refuse_undrawable,
    still_needed,
)
from pytest_display.bench.plan import Plan, make_plan
from pytest_display.bench.rig import SIMULATOR, Rig, real_rig
from pytest_display.bench.workplace import Workplace
from pytest_display.formats.journal import NAME
from pytest_display.formats.ledger import noting_in
from pytest_display.judging.cases import Case
from pytest_display.judging.subject import Subject
from pytest_display.model.dataset import Dataset, Source, Sweep
from pytest_display.model.errors import BenchFault, InputError, suggest
from pytest_display.model.needs import CHECK, SEARCH, Need, Question
from pytest_display.model.record import Status
from pytest_display.model.wording import count, duration
from pytest_display.run.recording import overdue_meter
from pytest_display.run.unit import Unit
from pytest_display.version import __version__


def rig_for(unit: Unit, has_terminal: bool) -> Rig:
    """Touches no hardware."""
    options, file = unit.job.options, unit.subject.file
    name, _, presets = (options.instrument or "").partition(":")
    if name.lower() != SIMULATOR:
        attended, folder = has_terminal and not options.unattended, unit.subject.path.parent
        with noting_in(unit.ledger):
            rig = real_rig(options.instrument or "", options.patterns, file, folder, attended)
        if not (attended or options.unattended):
            remedy = "Run it in one, or add --display-unattended to read the centre only."
            raise InputError("a live run needs a terminal for its prompts, and there is none", remedy=remedy)
        if rig.by_hand and not attended:
            raise InputError("'manual' needs a person", remedy="Leave --display-unattended out.")
        return rig
    from pytest_display.bench.simulator.bench import simulated_rig
    from pytest_display.bench.simulator.settings import all_presets, simulation_of

    chosen = presets.replace(",", "+").split("+") if presets else []
    known = all_presets(unit.job.standards.load_all()) if chosen or file.simulator else {}
    return simulated_rig(
        simulation_of(unit.document, file.simulator, chosen, known), file.display, not options.unattended
    )


def needs_of(unit: Unit) -> dict[Case, list[Need]]:
    """While ``unit`` holds only what the run reuses. A test which that settles needs nothing more."""
    subject = unit.subject
    reuses = any(map(len, subject.dataset.sweeps))

    def wanted(case: Case) -> list[Need]:
        needs = [n for n in case.needs(subject) if not (isinstance(n, Question) and _attested(n, subject))]
        # A question about the test as a whole only stands in for what is not declared.
        others = [n for n in needs if not (isinstance(n, Question) and n.key == case.requirement.id)]
        if (len(others) < len(needs) or (needs and reuses)) and (
            result := unit.evaluate(case)
        ).status.evaluated:
            return [] if result.sources and not result.attested else others
        return needs

    return {case: wanted(case) for case in worth_measuring(unit)}


def _attested(question: Question, subject: Subject) -> bool:
    return not {question.key, question.key.partition("/")[0]}.isdisjoint(subject.file.attested)


def worth_measuring(unit: Unit) -> list[Case]:
    """With nothing claimed or selected, a limits file says which tests matter."""
    job, subject = unit.job, unit.subject
    if subject.file.standards or job.options.only or not job.limits:
        return unit.selected
    return [
        case
        for case in unit.selected
        if subject.is_claimed(case.requirement.standard)
        or any(e.matches(case.requirement.id, case.params) for e in job.limits)
    ]


def plan_for(unit: Unit, rig: Rig) -> Plan:
    """The whole plan, as far as it is known before the meter is open. It refuses what cannot be drawn."""
    file = unit.subject.file
    plan = make_plan(chain(*needs_of(unit).values()), possible_with(rig, file.bench))
    refuse_undrawable(plan, rig, file.display.signal)
    return plan


def measure(unit: Unit, rig: Rig, folder: Path, stop_at_miss: bool = False) -> None:
    """Leaves the journal's readings in ``unit``. A fault or Ctrl-C goes into its ``problems``, and a bad
    option or file is raised."""
    reused, journal = unit.subject.dataset, Journal(folder / NAME, header := _header(unit))
    try:
        _refuse_changes(journal.header, header, journal.path)
        if (
            overdue := overdue_meter(unit.subject, date.today())
        ) and unit.subject.file.production.overdue_meter == "stop":
            raise BenchFault(overdue, remedy="Calibrate it, and update meter.calibration_due.")
        if not rig.source:
            plan_for(unit, rig)
        with _signals_as_ctrl_c():
            _follow_plan(unit, rig, journal, reused, stop_at_miss)
    except KeyboardInterrupt:
        unit.interrupted = True
        unit.problems.append(BenchFault("the run was interrupted"))
    except BenchFault as fault:
        unit.problems.append(fault)
    finally:
        rig.operator.leave()
        journal.close()
    with noting_in(unit.ledger):
        unit.use(journal.dataset())


def _follow_plan(unit: Unit, rig: Rig, journal: Journal, reused: Dataset, stop_at_miss: bool) -> None:
    file, was_open, source = unit.subject.file, bool(rig.source), rig.open()
    known = Dataset((Sweep.of(source, file.display.signal, [], []), *reused.sweeps), room=rig.room)
    unit.use(known)
    unit.check_decision_rule()
    needs = needs_of(unit)
    if journal.sources:
        _refuse_changes(_meter_identity(journal.sources[LIVE]), _meter_identity(asdict(source)), journal.path)
    _retake(unit.job.options.retake, journal, unit.subject)
    journal.begin(source, rig.room, reused.sweeps)
    if journal.last_time is not None:
        rig.recall(journal.last_time, max((log.power_on for log in journal.logs.values()), default=None))
    left = still_needed(chain(*needs.values()), journal, file.bench.average)
    plan = make_plan(left, possible_with(rig, file.bench))
    if not was_open:
        _announce(plan, rig, source, unit)
    instructions = {
        k: v for standard in unit.subject.standards.values() for k, v in standard.instructions.items()
    }

    def has_missed() -> bool:
        ready = [
            case
            for case, wanted in needs.items()
            if all(is_met(n, journal, file.bench.average) for n in wanted)
        ]
        if ready := [case for case in ready if needs.pop(case)]:
            unit.use(journal.dataset())
        results = map(unit.evaluate, ready)
        unit.cut_short = any(
            r.status is Status.ERROR or (r.binding and r.status is Status.FAIL) for r in results
        )
        return unit.cut_short

    enough = (lambda: unit.cut_short or has_missed()) if stop_at_miss else (lambda: False)
    Measurement(plan, Workplace(rig, journal, file, instructions), enough).run()


def _announce(plan: Plan, rig: Rig, source: Source, unit: Unit) -> None:
    if source.meter:
        bench = unit.subject.file.bench
        seconds = plan.seconds(
            bench.settle_s + source.meter.seconds_per_reading * bench.average, rig.operator.present
        )
        work = f"{count(plan.readings, 'reading')} at {count(plan.placements, 'placement')}"
        rig.operator.tell(f"{source.meter.model}: {work}, about {duration(seconds)}.")
        if plan.left_out:
            rig.operator.tell(f"Left out, as nobody is present: {count(len(plan.left_out), 'step')}.")


def _header(unit: Unit) -> dict[str, Any]:
    options, file = unit.job.options, unit.subject.file
    instrument = (options.instrument or "").lower()
    simulated = instrument.partition(":")[0] == SIMULATOR
    settings = {
        "instrument": instrument if simulated else instrument.partition(":")[0],
        "pattern source": "" if simulated else options.patterns.lower().partition(":")[0],
        "meter": file.bench.meter.model_dump(mode="json", exclude_defaults=True, exclude={"timeout_s"}),
        "simulator": file.simulator if simulated else {},
    }
    display = file.display.model_dump(mode="json", exclude_none=True)
    started = unit.started.isoformat(timespec="seconds")
    header = {"version": __version__, "simulated": simulated, "started": started}
    return header | json.loads(json.dumps({"display": display, "settings": settings}))


def _meter_identity(source: dict[str, Any]) -> dict[str, Any]:
    return {"meter": {key: source["meter"][key] for key in ("model", "serial", "correction")}}


def _refuse_changes(recorded: dict[str, Any], now: dict[str, Any], path: Path) -> None:
    for section in ("display", "settings", "meter"):
        before, after = recorded.get(section, {}), now.get(section, {})
        for key in dict.fromkeys([*before, *after]):
            if before.get(key) != after.get(key):
                cause = f"this run began with {before.get(key)!r}, and now it is {after.get(key)!r}"
                remedy = "Resume with the same display, meter and settings, or start a new run."
                raise InputError(cause, remedy=remedy, file=path, key=f"{section}.{key}")


def _retake(names: Sequence[str], journal: Journal, subject: Subject) -> None:
    signal = subject.file.display.signal
    lines = []
    for name in names:
        taken = {
            read: rows for read, rows in journal.rows.items() if rows and read.phase not in (CHECK, SEARCH)
        }
        chosen = [
            rows
            for read, rows in taken.items()
            if name.strip().lower() in (read.describe(signal).lower(), *(str(row.line) for row in rows))
        ]
        if not chosen:
            remedy = suggest(name, [read.describe(signal) for read in taken])
            raise InputError(f"there is no reading {name!r} outside a log", remedy=remedy, file=journal.path)
        lines += [row.line for rows in chosen for row in rows]
    journal.discard(lines, "it was named for retaking")


@contextmanager
def _signals_as_ctrl_c() -> Iterator[None]:
    """So that a closed terminal or a 'kill' releases the meter and says how to resume."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signals, name) for name in names if hasattr(signals, name)]
    earlier = {
        n: signals.signal(n, signals.default_int_handler)
        for n in numbers
        if signals.getsignal(n) == signals.SIG_DFL
    }
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signals.signal(number, handler)
