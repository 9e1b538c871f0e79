"""Measures one display: from its selected tests to a plan, and from the plan to a journal."""

from __future__ import annotations

import signal as signals
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from datetime import date
from itertools import chain
from pathlib import Path

import numpy as np

from pytest_display.bench.bench import Bench
from pytest_display.bench.connect import SIMULATOR, Devices, real_devices
from pytest_display.bench.follow import (
    PlanFollower,
    possible_with,
    refuse_undrawable,
    still_needed,
)
from pytest_display.bench.journal import LIVE, Journal
from pytest_display.bench.plan import Plan, make_plan
from pytest_display.bench.route import on_stage, routed
from pytest_display.formats.own.journal import NAME
from pytest_display.formats.syntax.text import noting_in
from pytest_display.judging.cases import Case
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.plausibility import Tolerance
from pytest_display.model.dataset import Dataset, Source, Sweep
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.needs import Need, Question
from pytest_display.model.record import Status
from pytest_display.model.wording import count, duration
from pytest_display.run.display_run import Run
from pytest_display.run.misses import Misses
from pytest_display.run.recording import overdue_meter
from pytest_display.run.resuming import header_of, meter_identity, refuse_changes, retake

INTERRUPTED = "the run was interrupted"


def devices_for(run: Run, has_terminal: bool) -> Devices:
    """Touches no hardware."""
    options, file = run.shared.options, run.inputs.file
    name, _, presets = (options.instrument or "").partition(":")
    if name.lower() != SIMULATOR:
        attended, folder = has_terminal and not options.unattended, run.inputs.path.parent
        with noting_in(run.ledger):
            devices = real_devices(options.instrument or "", options.patterns, file, folder, attended)
        if not (attended or options.unattended):
            remedy = "Run it in one, or add --display-unattended to read the centre only."
            raise InputError("a live run needs a terminal for its prompts, and there is none", remedy=remedy)
        if devices.by_hand and not attended:
            raise InputError("'manual' needs a person", remedy="Leave --display-unattended out.")
        return devices
    from pytest_display.bench.simulator.bench import simulated_devices
    from pytest_display.bench.simulator.settings import all_presets, simulation_of

    chosen = presets.replace(",", "+").split("+") if presets else []
    known = all_presets(run.shared.standards.load_all()) if chosen or file.simulator else {}
    return simulated_devices(
        simulation_of(run.document, file.simulator, chosen, known), file.display, not options.unattended
    )


def needs_of(run: Run) -> dict[Case, list[Need]]:
    """While ``run`` holds only what the run reuses. A test which that settles needs nothing more."""
    inputs = run.inputs
    reuses = any(map(len, inputs.dataset.sweeps))

    def wanted(case: Case) -> list[Need]:
        needs = [n for n in case.needs(inputs) if not (isinstance(n, Question) and _attested(n, inputs))]
        # A question about the test as a whole only stands in for what is not declared.
        others = [n for n in needs if not (isinstance(n, Question) and n.key == case.requirement.id)]
        if (len(others) < len(needs) or (needs and reuses)) and (
            result := run.evaluate(case)
        ).status.evaluated:
            return [] if result.sources and not result.attested else others
        return needs

    return {case: wanted(case) for case in run.selected}


def _attested(question: Question, inputs: Inputs) -> bool:
    return not {question.key, question.key.partition("/")[0]}.isdisjoint(inputs.file.attested)


def plan_for(run: Run, devices: Devices) -> Plan:
    """The whole plan, as far as it is known before the meter is open. It refuses what cannot be drawn."""
    file = run.inputs.file
    plan = make_plan(chain(*needs_of(run).values()), possible_with(devices, file.bench))
    refuse_undrawable(plan, devices, file.display.signal)
    return routed(plan, devices.positioner)


def measure(run: Run, devices: Devices, folder: Path, stop_at_miss: bool = False) -> None:
    """Leaves the journal's readings in ``run``. A fault or Ctrl-C goes into its ``problems``, and a bad
    option or file is raised."""
    journal = Journal(folder / NAME, header := header_of(run))
    lines = journal.lines
    try:
        refuse_changes(journal.header, header, journal.path)
        overdue = overdue_meter(run.inputs, date.today())
        if overdue and run.inputs.file.production.overdue_meter == "stop":
            raise BenchFault(overdue, remedy="Calibrate it, and update meter.calibration_due.")
        if not devices.source:
            plan_for(run, devices)
        with _signals_as_ctrl_c():
            _follow_plan(run, devices, journal, stop_at_miss)
    except KeyboardInterrupt:
        run.interrupted = True
        run.problems.append(BenchFault(INTERRUPTED))
    except BenchFault as fault:
        run.problems.append(fault)
    except InputError:
        raise
    except Exception as error:
        # Whatever a driver raises, the readings so far must be judged and the way to resume told.
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"the bench failed in {Path(place.filename).name}, line {place.lineno}: {error!r}"
        run.problems.append(BenchFault(cause, remedy="Check the devices and their cables."))
    finally:
        devices.operator.leave()
        if journal.lines > lines and run.problems and not run.interrupted:
            with suppress(BenchFault):
                journal.end(BenchFault(str(run.problems[-1])))
        journal.close()
    with noting_in(run.ledger):
        run.use(journal.dataset())


def _follow_plan(run: Run, devices: Devices, journal: Journal, stop_at_miss: bool) -> None:
    file, reused, was_open = run.inputs.file, run.inputs.dataset.sweeps, bool(devices.source)
    source = devices.open()
    live = Sweep.of(source, file.display.signal, [], [])
    if journal.sources:
        refuse_changes(meter_identity(journal.sources[LIVE]), meter_identity(asdict(source)), journal.path)
        # Its own logs say how long the display needs to warm up again.
        earlier = journal.dataset().sweeps[LIVE]
        live = earlier.rows(earlier.is_log & ~np.isin(earlier.line, [*chain(*journal.procedures.values())]))
    run.use(Dataset((live, *reused), room=devices.room))
    run.check_decision_rule()
    needs = needs_of(run)
    retake(run.shared.options.retake, journal, file.display.signal)
    journal.begin(source, devices.room, reused)
    if journal.last_time is not None:
        devices.recall(journal.last_time, journal.last_power_on)
    plan = make_plan(
        still_needed(chain(*needs.values()), journal, file.bench.average), possible_with(devices, file.bench)
    )
    plan = routed(plan, devices.positioner)
    if not was_open:
        _announce(plan, devices, source, run)
    instructions = {k: v for each in run.inputs.standards.values() for k, v in each.instructions.items()}
    bench = Bench(devices, journal, file, instructions, Tolerance.of(run.inputs.conditions.meter))
    misses = Misses(run, needs, journal)
    follower = PlanFollower(plan, bench, misses.first, stop_at_miss)
    try:
        with on_stage(devices, plan, journal):
            follower.run()
    except KeyboardInterrupt:
        if follower.checks.owed:
            journal.end(BenchFault(INTERRUPTED))
        raise
    run.cut_short = follower.cut_short
    if follower.checks.drift != 1:
        misses.refuse_if_decided_by(follower.checks.drift)
    journal.end(None)


def _announce(plan: Plan, devices: Devices, source: Source, run: Run) -> None:
    if source.meter:
        bench = run.inputs.file.bench
        seconds = plan.seconds(
            bench.settle_s + source.meter.seconds_per_reading * bench.average, devices.operator.present
        )
        work = f"{count(plan.readings, 'reading')} at {count(plan.placements, 'placement')}"
        devices.operator.tell(f"{source.meter.model}: {work}, about {duration(seconds)}.")
        if plan.left_out:
            devices.operator.tell(f"Left out, as nobody is present: {count(len(plan.left_out), 'step')}.")
    for result in (run.evaluate(case) for case in run.selected if case.requirement.condition):
        if result.decides and result.status is Status.FAIL:
            devices.operator.tell(
                f"Warning: this run can give no verdict. {result.requirement}: {result.finding}"
            )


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
