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
from pytest_display.bench.follow import PlanFollower
from pytest_display.bench.journal import LIVE, Journal
from pytest_display.bench.logs import can_go_on, log_name
from pytest_display.bench.missing import still_needed
from pytest_display.bench.plan import LogRun, Plan, Pose, tidy
from pytest_display.bench.plausibility import Tolerance
from pytest_display.bench.route import on_stage, refuse_lost_stage
from pytest_display.formats.own.journal import NAME
from pytest_display.formats.syntax.text import noting_in
from pytest_display.model.dataset import Dataset, Source, Sweep
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.needs import Log
from pytest_display.model.wording import count, duration
from pytest_display.run.display_run import Run
from pytest_display.run.misses import Misses
from pytest_display.run.preflight import Preflight, needs_of, plan_of
from pytest_display.run.recording import overdue_meter
from pytest_display.run.resuming import header_of, meter_identity, refuse_changes, retake
from pytest_display.run.stakes import Stakes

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
        simulation_of(run.document, file.simulator, chosen, known),
        file.display,
        not options.unattended,
        bool(file.bench.log_meter),
    )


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
        with _signals_as_ctrl_c():
            told = None if devices.source else _check_and_open(run, devices, journal)
            _follow_plan(run, devices, journal, stop_at_miss, told)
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


def _check_and_open(run: Run, devices: Devices, journal: Journal) -> list[str]:
    """Returns what was said before the meter was opened."""
    average = run.inputs.file.bench.average
    preflight = Preflight.before_opening(run, devices, lambda needs: still_needed(needs, journal, average))
    preflight.logged_s = _logged_s(preflight.plan, journal)
    preflight.refuse()
    preflight.refuse_folder(journal.path.parent)
    notes = preflight.notes()

    def once_the_source_is_open() -> None:
        preflight.refuse()
        for note in notes:
            devices.operator.tell(note)
        refuse_lost_stage(devices.positioner, preflight.plan, journal)

    devices.open(once_the_source_is_open)
    return notes


def _logged_s(plan: Plan, journal: Journal) -> float:
    logs = (journal.logs.get(log_name(step.pose)) for step in plan.steps if isinstance(step, LogRun))
    return sum(max(each.last_due_s, 0) for each in logs if each)


def _follow_plan(
    run: Run, devices: Devices, journal: Journal, stop_at_miss: bool, told: list[str] | None
) -> None:
    """``told`` is None where the devices were open already, as at a station."""
    file, reused, source = run.inputs.file, run.inputs.dataset.sweeps, devices.open()
    live = [Sweep.of(source, file.display.signal, [], [])]
    if journal.sources:
        refuse_changes(meter_identity(journal.sources[LIVE]), meter_identity(asdict(source)), journal.path)
        # Its own logs say how long the display needs to warm up again.
        timed = [*chain(*journal.procedures.values())]
        sweeps = journal.dataset().sweeps
        earlier = [sweeps[LIVE], *([sweeps[journal.log_meter]] if journal.log_meter and journal.tied else [])]
        live = [each.rows(each.is_log & ~np.isin(each.line, timed)) for each in earlier]
    run.use(Dataset((*live, *reused), room=devices.room))
    run.check_decision_rule()
    if journal.last_time is not None:
        devices.recall(journal.last_time, journal.last_power_on)
    needs = needs_of(run)
    if going := {name for name, log in journal.logs.items() if can_go_on(log, devices.clock.now())}:
        # A log that can go on is finished, even where its beginning would settle the test.
        for case, wanted in needs.items():
            logs = [need for need in case.needs(run.inputs) if isinstance(need, Log) and need not in wanted]
            wanted += [log for log in logs if log_name(Pose.of(tidy(log.stimulus))) in going]
    retake(run.shared.options.retake, journal, file.display.signal)
    plan = plan_of(still_needed(chain(*needs.values()), journal, file.bench.average), devices, file.bench)
    if told is not None:
        _announce(Preflight(run, devices, needs, plan, _logged_s(plan, journal)), source, told)
    journal.begin(source, devices.room, reused)
    instructions = {k: v for each in run.inputs.standards.values() for k, v in each.instructions.items()}
    bench = Bench(devices, journal, file, instructions, Tolerance.of(run.inputs.conditions.meter))
    misses = Misses(run, needs, journal)
    follower = PlanFollower(plan, bench, Stakes(run, needs, journal, devices), misses.first, stop_at_miss)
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


def _announce(preflight: Preflight, source: Source, told: list[str]) -> None:
    """The open meter may know more than its name did."""
    plan, tell = preflight.plan, preflight.devices.operator.tell
    preflight.refuse()
    for note in preflight.notes():
        if note not in told:
            tell(note)
    if source.meter:
        work = f"{count(plan.readings, 'reading')} at {count(plan.placements, 'placement')}"
        tell(f"{source.meter.model}: {work}, about {duration(preflight.total_s)}.")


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
