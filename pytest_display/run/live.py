"""Measures one display: from its selected tests to a plan, and from the plan to a journal."""

from __future__ import annotations

import signal as signals
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import date
from itertools import chain
from pathlib import Path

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
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.needs import Need, Question
from pytest_display.model.record import Status
from pytest_display.model.wording import count, duration
from pytest_display.run.recording import overdue_meter
from pytest_display.run.resuming import header_of, meter_identity, refuse_changes, retake
from pytest_display.run.unit import Unit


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

    return {case: wanted(case) for case in unit.selected}


def _attested(question: Question, subject: Subject) -> bool:
    return not {question.key, question.key.partition("/")[0]}.isdisjoint(subject.file.attested)


def plan_for(unit: Unit, rig: Rig) -> Plan:
    """The whole plan, as far as it is known before the meter is open. It refuses what cannot be drawn."""
    file = unit.subject.file
    plan = make_plan(chain(*needs_of(unit).values()), possible_with(rig, file.bench))
    refuse_undrawable(plan, rig, file.display.signal)
    return plan


def measure(unit: Unit, rig: Rig, folder: Path, stop_at_miss: bool = False) -> None:
    """Leaves the journal's readings in ``unit``. A fault or Ctrl-C goes into its ``problems``, and a bad
    option or file is raised."""
    journal = Journal(folder / NAME, header := header_of(unit))
    try:
        refuse_changes(journal.header, header, journal.path)
        overdue = overdue_meter(unit.subject, date.today())
        if overdue and unit.subject.file.production.overdue_meter == "stop":
            raise BenchFault(overdue, remedy="Calibrate it, and update meter.calibration_due.")
        if not rig.source:
            plan_for(unit, rig)
        with _signals_as_ctrl_c():
            _follow_plan(unit, rig, journal, stop_at_miss)
    except KeyboardInterrupt:
        unit.interrupted = True
        unit.problems.append(BenchFault("the run was interrupted"))
    except BenchFault as fault:
        unit.problems.append(fault)
    except InputError:
        raise
    except Exception as error:
        # Whatever a driver raises, the readings so far must be judged and the way to resume told.
        place = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"the bench failed in {Path(place.filename).name}, line {place.lineno}: {error!r}"
        unit.problems.append(BenchFault(cause, remedy="Check the devices and their cables."))
    finally:
        rig.operator.leave()
        journal.close()
    with noting_in(unit.ledger):
        unit.use(journal.dataset())


def _follow_plan(unit: Unit, rig: Rig, journal: Journal, stop_at_miss: bool) -> None:
    file, reused, was_open = unit.subject.file, unit.subject.dataset.sweeps, bool(rig.source)
    source = rig.open()
    live = Sweep.of(source, file.display.signal, [], [])
    if journal.sources:
        refuse_changes(meter_identity(journal.sources[LIVE]), meter_identity(asdict(source)), journal.path)
        # Its own logs say how long the display needs to warm up again.
        live = (earlier := journal.dataset().sweeps[LIVE]).rows(earlier.is_log)
    unit.use(Dataset((live, *reused), room=rig.room))
    unit.check_decision_rule()
    needs = needs_of(unit)
    retake(unit.job.options.retake, journal, file.display.signal)
    journal.begin(source, rig.room, reused)
    if journal.last_time is not None:
        rig.recall(journal.last_time, journal.last_power_on)
    plan = make_plan(
        still_needed(chain(*needs.values()), journal, file.bench.average), possible_with(rig, file.bench)
    )
    if not was_open:
        _announce(plan, rig, source, unit)
    instructions = {k: v for each in unit.subject.standards.values() for k, v in each.instructions.items()}
    enough = _first_miss(unit, needs, journal) if stop_at_miss else lambda: False
    Measurement(plan, Workplace(rig, journal, file, instructions), enough).run()


def _first_miss(unit: Unit, needs: dict[Case, list[Need]], journal: Journal) -> Callable[[], bool]:
    """Judges each test as soon as all that it needs is in."""
    waiting, average = dict(needs), unit.subject.file.bench.average

    def has_missed() -> bool:
        ready = [case for case, wanted in waiting.items() if all(is_met(n, journal, average) for n in wanted)]
        if ready and not unit.cut_short:
            unit.use(journal.dataset())
            results = [unit.evaluate(case) for case in ready]
            unit.cut_short = any(
                r.status is Status.ERROR or (r.binding and r.status is Status.FAIL) for r in results
            )
        for case in ready:
            del waiting[case]
        return unit.cut_short

    return has_missed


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
    for result in (unit.evaluate(case) for case in unit.selected if case.requirement.condition):
        if result.decides and result.status is Status.FAIL:
            rig.operator.tell(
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
