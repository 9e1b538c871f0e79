"""What a live run will do, and all that can be said against it before the meter is calibrated."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from pytest_display.bench.connect import Devices
from pytest_display.bench.logs import STILL_COLD_S
from pytest_display.bench.operator import State
from pytest_display.bench.plan import (
    LogRun,
    Plan,
    Pose,
    Step,
    make_plan,
    parts_of,
    poses_of,
    seconds_of,
    stimuli_of,
)
from pytest_display.bench.route import routed
from pytest_display.judging.cases import Case
from pytest_display.judging.terms import terms_of
from pytest_display.model.dataset import LIVE_FORMAT, Source, Sweep
from pytest_display.model.display_file import BenchOptions
from pytest_display.model.errors import InputError
from pytest_display.model.meter import MeterInfo
from pytest_display.model.needs import Hold, Log, Need, Procedure, Question, Timed, WarmUp
from pytest_display.model.record import Status
from pytest_display.model.wording import count, duration, listed, some
from pytest_display.run.display_run import Run
from pytest_display.run.stakes import at_stake, standards_of

HOUR_S = 3600
# A reading with a spectrum in steps of 1 nm; a report and its inputs.
_BYTES_A_READING, _BYTES_BESIDES = 5_000, 5_000_000


def needs_of(run: Run) -> dict[Case, list[Need]]:
    """While ``run`` holds only what the run reuses. A test which that settles needs nothing more."""
    sweeps = run.inputs.dataset.sweeps
    has_logs, has_others = (
        any(each.is_log.any() for each in sweeps),
        any(not each.is_log.all() for each in sweeps),
    )

    def wanted(case: Case) -> list[Need]:
        needs = [each for need in case.needs(run.inputs) for each in _unanswered(need, run)]
        # A question about the test as a whole only stands in for what is not declared.
        others = [n for n in needs if not (isinstance(n, Question) and n.key == case.requirement.id)]
        reuses = has_others or (has_logs and any(isinstance(n, Log | Procedure) for n in needs))
        if (len(others) < len(needs) or (needs and reuses)) and (
            result := run.evaluate(case)
        ).status.evaluated:
            return [] if result.sources and not result.attested else others
        return [] if _logs_unasked(case, needs, run) else needs

    return {case: wanted(case) for case in run.selected}


def _unanswered(need: Need, run: Run) -> list[Need]:
    if not isinstance(need, Question):
        return [need]
    if not {need.key, need.key.partition("/")[0]}.isdisjoint(run.inputs.file.attested):
        return []
    sections = {"display": run.inputs.file.display} | vars(run.inputs.conditions)

    def is_declared(key: str) -> bool:
        section, _, name = key.partition(".")
        return getattr(sections.get(section), name, None) not in (None, {})

    return [replace(need, parts=tuple(part for part in need.parts if not is_declared(part[1])))]


def _logs_unasked(case: Case, needs: list[Need], run: Run) -> bool:
    """Logs of hours come only with a claim, or where a limit or the selection names their very test."""
    id = case.requirement.id
    named = id in run.shared.options.only or any(
        entry.matches(id, case.params) for entry in run.inputs.limits
    )
    long = any(isinstance(need, Log) and max(need.times_s) >= HOUR_S for need in needs)
    return long and not (named or run.inputs.is_claimed(case.requirement.standard))


def plan_of(needs: list[Need], devices: Devices, options: BenchOptions) -> Plan:
    return routed(make_plan(needs, _possible_with(devices, options)), devices.positioner)


def _possible_with(devices: Devices, options: BenchOptions) -> Callable[[Step], bool]:
    """With nobody present, the meter stays at the centre unless a stage moves it."""

    def possible(step: Step) -> bool:
        if devices.operator.present or isinstance(step, WarmUp):
            return True
        if isinstance(step, Question) or (isinstance(step, Procedure) and step.warning):
            return False
        if isinstance(step, LogRun) and (
            options.on_for_min is None or options.on_for_min * 60 > STILL_COLD_S
        ):
            return False
        stage = devices.positioner
        return all(
            pose == Pose() or (pose.state == State() and stage and stage.reaches(pose.placement))
            for pose in poses_of(step)
        )

    return possible


@dataclass
class Preflight:
    run: Run
    devices: Devices
    needs: dict[Case, list[Need]]
    plan: Plan
    logged_s: float = 0.0
    """How much of its logs a resumed run already has."""

    @classmethod
    def before_opening(
        cls, run: Run, devices: Devices, rest: Callable[[list[Need]], list[Need]] = list
    ) -> Preflight:
        """What is known of the meter's model stands in for the meter. ``rest`` drops what is already in."""
        dataset, known = run.inputs.dataset, devices.known
        source = Source("", LIVE_FORMAT, meter=MeterInfo(known.name, declared=dict(known.certain)))
        run.use(
            replace(
                dataset,
                room={**dataset.room, **devices.room},
                sweeps=(Sweep.of(source, run.inputs.file.display.signal, [], []), *dataset.sweeps),
            )
        )
        try:
            needs = needs_of(run)
            plan = plan_of(rest([*chain(*needs.values())]), devices, run.inputs.file.bench)
            return cls(copy(run), devices, needs, plan)
        finally:
            run.use(dataset)

    @property
    def seconds_per_reading(self) -> float:
        meter = (self.devices.source and self.devices.source.meter) or MeterInfo("")
        return meter.seconds_per_reading

    def seconds(self, step: Step) -> float:
        bench, devices = self.run.inputs.file.bench, self.devices
        per_reading = bench.settle_s + self.seconds_per_reading * bench.average
        return seconds_of(step, per_reading, devices.operator.present and not devices.positioner)

    def _ends(self) -> Iterator[tuple[Step, float]]:
        """When each step is over, from the start of the run."""
        on_for, clock = self.run.inputs.file.bench.on_for_min, -self.logged_s
        for step in self.plan.steps:
            clock += self.seconds(step)
            if isinstance(step, WarmUp) and on_for is not None and not self.logged_s:
                clock = max(clock, step.seconds - 60 * on_for)
            yield step, clock

    @property
    def total_s(self) -> float:
        return max((end for _, end in self._ends()), default=0.0)

    def refuse(self) -> None:
        """Raises what would stop the run later, after it has cost time."""
        signal, patterns, steps = self.run.inputs.file.display.signal, self.devices.patterns, self.plan.steps
        parts = [part for step in steps if isinstance(step, Procedure) for part in parts_of(step.steps)]
        pictures = {each.shown(signal): each.describe(signal) for step in steps for each in stimuli_of(step)}
        pictures |= {part.picture: part.picture.name or "a rest" for part in parts if isinstance(part, Hold)}
        if reasons := {
            why: name for picture, name in pictures.items() if (why := patterns.cannot_draw(picture))
        }:
            undrawable = [f"{name}: {why}" for why, name in reasons.items()]
            cause = f"the pattern source cannot draw {some(undrawable, 2)}"
            raise InputError(cause, remedy="Choose another --display-patterns, or leave those tests out.")
        settle_s = self.run.inputs.file.bench.settle_s
        if late := [part.within_s for part in parts if isinstance(part, Timed) and part.within_s <= settle_s]:
            cause = (
                f"a timed reading must begin within {min(late):g} s, and patches settle for {settle_s:g} s"
            )
            raise self.run.document.error(cause, ("bench", "settle_s"), "Lower it, or leave those tests out.")
        self._refuse_to_outlast_calibration()

    def _refuse_to_outlast_calibration(self) -> None:
        if self.devices.operator.present:
            return
        main, second = self.devices.known, self.devices.known_of_log_meter
        for step, end in self._ends():
            logs = isinstance(step, LogRun)
            known = second if logs and second else main
            if not (
                known.calibration_s and end > known.calibration_s and any(True for _ in stimuli_of(step))
            ):
                continue
            ways = ["Run it with an operator"]
            ways += ["have a meter that needs no calibration take the log (bench.log_meter)"] * logs
            raise InputError(
                f"the {known.name}'s calibration lasts {duration(known.calibration_s)}, and this unattended"
                f" run needs that meter until {duration(end)} after its start",
                remedy=f"{'; '.join(ways)}; use another meter; or split the run with --display-only, and give"
                " the log's readings.jsonl to the rest as data.",
            )

    def notes(self) -> list[str]:
        """For whoever starts the run, the gravest in time first."""
        return [*self._on_logs(), *self._on_calibration(), *self._on_verdicts(), *self._on_patterns()]

    def _on_logs(self) -> Iterator[str]:
        run, logs = self.run, [step for step in self.plan.steps if isinstance(step, LogRun)]
        if (seconds := sum(map(self.seconds, logs))) >= HOUR_S:
            cases = [case for case, needs in self.needs.items() if any(isinstance(n, Log) for n in needs)]
            off = f", after {duration(off_s)} switched off" if (off_s := logs[0].off_s) else ""
            yield (
                f"This run begins with a log of {duration(seconds)} from power-on{off}, for"
                f" {listed(standards_of(run, cases))}. An earlier log under data would save it."
            )
        idle = [case for case, needs in self.needs.items() if not needs]
        if unasked := [case for case in idle if _logs_unasked(case, case.needs(run.inputs), run)]:
            titles = dict.fromkeys(run.inputs.standards[case.requirement.standard].title for case in unasked)
            yield f"Logs of hours come only with a claim, so those of {listed(titles)} are left out."

    def _on_calibration(self) -> Iterator[str]:
        main, second = self.devices.known, self.devices.known_of_log_meter
        logs = sum(self.seconds(step) for step in self.plan.steps if isinstance(step, LogRun))
        if logs and second:
            yield f"The {second.name} takes the log, and is tied to the {main.name} by a reading of white."
        known = second if logs and second else main
        if not (known.calibration_s and self.devices.operator.present):
            return
        lasts = f"The {known.name}'s calibration lasts {duration(known.calibration_s)}"
        if times := int((logs - self.logged_s) // known.calibration_s):
            moments = [duration(known.calibration_s * (n + 1)) for n in range(times)]
            moments = moments if times < 4 else [*moments[:2], f"and so on until {moments[-1]}"]
            yield (
                f"{lasts}, so you are needed {count(times, 'time')} during the log, to renew it: after about"
                f" {', '.join(moments)}. A colorimeter under bench.log_meter would spare you that."
            )
        elif self.total_s > known.calibration_s and known is main:
            yield f"{lasts}, so you will be asked to renew it that often."

    def _on_verdicts(self) -> Iterator[str]:
        run = self.run
        for case in run.selected:
            if not (terms_of(case, run.inputs).decides or case.requirement.condition):
                continue
            result, titles = run.evaluate(case), standards_of(run, [case])[0]
            if result.bad_input:
                raise InputError(result.finding)
            if result.decides and result.status is Status.FAIL and (result.condition or result.binding):
                outcome = "there can be no verdict on" if result.condition else "the display already fails"
                yield f"Warning: {outcome} {titles}: {result.in_words}, {result.finding}"
            elif result.decides and result.status is Status.NOT_MEASURED and not self.needs[case]:
                yield f"Warning: no reading can complete {titles}. Clause {result.clause}: {result.finding}"
        if left_out := self.plan.left_out:
            titles = listed(standards_of(run, at_stake(run, self.needs, left_out)), "or")
            cost = f" So there will be no verdict on {titles}." if titles else ""
            yield f"Left out, as nobody is present: {count(len(left_out), 'step')}.{cost}"
        if any(isinstance(step, LogRun) for step in left_out):
            yield "An unattended log needs a cold display: switch it on, and set bench.on_for_min to 0."
        asked = {key for step in self.plan.steps if isinstance(step, Question) for _, key in step.parts}
        for key, (value, source) in self.devices.known.offered.items():
            if f"meter.{key}" in asked:
                yield f"Known of the {self.devices.known.name}: meter.{key} is about {value} ({source})."

    def _on_patterns(self) -> Iterator[str]:
        asked = [step.picture for step in self.plan.steps if isinstance(step, Question) and step.picture]
        if names := dict.fromkeys(each.name for each in asked if self.devices.patterns.cannot_draw(each)):
            yield (
                f"The pattern source cannot draw {', '.join(names)}. Export them with"
                " 'pytest-display patterns', and play them when asked."
            )

    def refuse_folder(self, folder: Path) -> None:
        """It need not exist yet."""
        there = next(each for each in (folder, *folder.absolute().parents) if os.path.lexists(each))
        remedy = "Choose another place with --display-out."
        if not (there.is_dir() and os.access(there, os.W_OK | os.X_OK)):
            raise InputError("the run's folder cannot be written", remedy=remedy, file=folder)
        needed, free = self.plan.readings * _BYTES_A_READING + _BYTES_BESIDES, shutil.disk_usage(there).free
        if free < needed:
            cause = f"the run may need {needed / 1e6:.0f} MB, and its disk has {free / 1e6:.0f} MB free"
            raise InputError(cause, remedy=remedy, file=folder)
