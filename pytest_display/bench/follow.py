"""Follows a plan, taking only what the journal lacks."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from pytest_display.bench.bench import Bench
from pytest_display.bench.connect import Devices
from pytest_display.bench.journal import Journal
from pytest_display.bench.logs import STILL_COLD_S, log_name, take_log
from pytest_display.bench.operator import Reply, State, Task
from pytest_display.bench.patch_reader import LaggedAllAlong, Spoilt
from pytest_display.bench.plan import (
    LogRun,
    Plan,
    Pose,
    Step,
    Stop,
    Take,
    poses_of,
    seconds_of,
    stimuli_of,
    tidy,
)
from pytest_display.bench.search import find_grey
from pytest_display.model.display_file import BenchOptions
from pytest_display.model.errors import InputError
from pytest_display.model.needs import (
    SEARCH,
    Hold,
    Log,
    Need,
    Procedure,
    Question,
    Search,
    Stimulus,
    WarmUp,
)
from pytest_display.model.signal import Signal
from pytest_display.model.wording import duration, number, some


def possible_with(devices: Devices, options: BenchOptions) -> Callable[[Step], bool]:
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


def refuse_undrawable(plan: Plan, devices: Devices, signal: Signal) -> None:
    pictures = {each.shown(signal): each.describe(signal) for step in plan.steps for each in stimuli_of(step)}
    for step in plan.steps:
        holds = [part for part in step.steps if isinstance(part, Hold)] if isinstance(step, Procedure) else []
        pictures |= {hold.picture: hold.picture.name for hold in holds}
    if reasons := {
        why: name for picture, name in pictures.items() if (why := devices.patterns.cannot_draw(picture))
    }:
        cause = (
            f"the pattern source cannot draw {some([f'{name}: {why}' for why, name in reasons.items()], 2)}"
        )
        raise InputError(cause, remedy="Choose another --display-patterns, or leave those tests out.")
    asked = [step.picture for step in plan.steps if isinstance(step, Question) and step.picture]
    if names := list(dict.fromkeys(each.name for each in asked if devices.patterns.cannot_draw(each))):
        devices.operator.tell(
            f"The pattern source cannot draw {', '.join(names)}. Export them with 'pytest-display patterns',"
            " and play them when asked."
        )


def is_met(need: Need, journal: Journal, average: int) -> bool:
    if isinstance(need, Stimulus):
        return len(journal.rows.get(tidy(need), ())) >= average
    if isinstance(need, Search):
        rgb = journal.found.get(need.share)
        return rgb is not None and all(is_met(each.but(rgb=rgb), journal, average) for each in need.stimuli)
    if isinstance(need, Log):
        state = journal.logs.get(log_name(Pose.of(tidy(need.stimulus))))
        return state is not None and state.last_due_s >= max(need.times_s)
    if isinstance(need, Procedure):
        return all(is_met(each, journal, average) for each in stimuli_of(need))
    return not isinstance(need, Question) or need.key in journal.answered


def still_needed(needs: Iterable[Need], journal: Journal, average: int) -> list[Need]:
    """A place that lacks a reading keeps all of its own, so that retaking it takes them all."""
    every: list[Need] = []
    for need in needs:
        found = journal.found.get(need.share) if isinstance(need, Search) else None
        every += (
            [each.but(rgb=found) for each in need.stimuli] if found and isinstance(need, Search) else [need]
        )
    open_ = {
        id(need): need for need in every if isinstance(need, WarmUp) or not is_met(need, journal, average)
    }
    places = {(Pose.of(tidy(need)), need.phase) for need in open_.values() if isinstance(need, Stimulus)}
    return [
        need
        for need in every
        if ((Pose.of(tidy(need)), need.phase) in places if isinstance(need, Stimulus) else id(need) in open_)
    ]


class PlanFollower:
    def __init__(self, plan: Plan, bench: Bench, enough: Callable[[], bool] = lambda: False) -> None:
        """``enough`` is asked after each reading or other step, and ends the run."""
        self._plan, self._bench, self._journal, self._enough = plan, bench, bench.journal, enough
        self._skipped_kinds: set[object] = set()
        self._taken: list[int] = []
        """The places in the plan of the stops that were read."""
        meter = bench.devices.source.meter if bench.devices.source else None
        reading_s = meter.seconds_per_reading if meter else 0.0
        self._per_reading = bench.options.settle_s + reading_s * bench.options.average
        self._over = False

    def run(self) -> None:
        bench, steps, at = self._bench, self._plan.steps, 0
        attended = bench.devices.operator.present and not bench.devices.positioner
        seconds = [seconds_of(step, self._per_reading, attended) for step in steps]
        sizes = [len(list(stimuli_of(step))) for step in steps]
        bench.total = sum(sizes)
        self._over = self._enough()
        while at < len(steps) and not self._over:
            bench.done, bench.ends_at = sum(sizes[:at]), bench.devices.clock.now() + sum(seconds[at:])
            try:
                at = self._follow(at)
            except LaggedAllAlong:
                rows = [row for rows in self._journal.rows.values() for row in rows]
                self._journal.discard(
                    [r.line for r in rows if r.line >= bench.first_line], "the meter lagged"
                )
                at = min([at, *self._taken])
            self._over = self._over or self._enough()

    def _follow(self, at: int) -> int:
        """Returns the place of the step to follow next."""
        step = self._plan.steps[at]
        if isinstance(step, Stop):
            return self._stop(step, at)
        if isinstance(step, LogRun):
            take_log(step, self._bench)
        elif isinstance(step, WarmUp):
            self._warm_up(step)
        elif isinstance(step, Question):
            self._ask(step)
        else:
            with self._bench.devices.operator.undisturbed():
                self._procedure(step)
        return at + 1

    def _stop(self, stop: Stop, at: int) -> int:
        bench, pose = self._bench, stop.pose
        kind = (pose.state, bool(pose.placement.theta))
        if kind in self._skipped_kinds or not any(map(self._is_due, stop.takes)):
            return at + 1
        bench.check_unchanged()
        reply = bench.arrange(pose.state, pose.placement, can_retake=bool(self._taken), can_skip_rest=True)
        if reply is Reply.RETAKE:
            back = self._taken.pop()
            last = self._plan.steps[back]
            assert isinstance(last, Stop)
            self._retake(last)
            bench.forget_placement()
            return back
        if reply is Reply.SKIP_REST:
            self._skipped_kinds.add(kind)
        if reply is Reply.DONE:
            for take in stop.takes:
                if not self._over and self._is_due(take):
                    self._take(take)
                    self._over = self._enough()
                bench.done += 1
            self._taken.append(at)
            self._tell_readings(stop)
        return at + 1

    def _retake(self, stop: Stop) -> None:
        rows = [
            row
            for read in map(self._resolved, stop.takes)
            if read
            for row in self._journal.rows.get(read, ())
        ]
        self._journal.discard([row.line for row in rows], "the operator retook them")

    def _tell_readings(self, stop: Stop) -> None:
        """So that the operator can see a slip, and retake it."""
        bench = self._bench
        taken = [
            (read, rows)
            for read in map(self._resolved, stop.takes)
            if read and (rows := self._journal.rows.get(read))
        ]
        if taken and bench.devices.operator.present:
            lights = [f"{bench.signal.describe(read.rgb)}: {number(rows[-1].xyz[1])}" for read, rows in taken]
            bench.devices.operator.tell(f"Read, in cd/m²: {some(lights, 5)}")

    def _resolved(self, take: Take) -> Stimulus | None:
        if take.share is None:
            return take.stimulus
        rgb = self._journal.found.get(take.share)
        return rgb and take.stimulus.but(rgb=rgb)

    def _is_due(self, take: Take) -> bool:
        stimulus = self._resolved(take)
        return not is_met(stimulus, self._journal, self._bench.options.average) if stimulus else take.searches

    def _take(self, take: Take) -> None:
        """An operator who is there may put a fault right, or skip the patch."""
        while True:
            try:
                if take.share is not None and not self._resolved(take):
                    self._search(take.stimulus, take.share)
                while (stimulus := self._resolved(take)) and self._is_due(take):
                    self._bench.read(stimulus)
                return
            except Spoilt as fault:
                self._bench.reader.moved()
                if self._bench.devices.operator.mend(fault) is not Reply.DONE:
                    self._bench.warn(f"Skipped after a fault: {fault.cause}.")
                    return

    def _search(self, base: Stimulus, share: float) -> None:
        bench, trial = self._bench, base.but(phase=SEARCH)
        white = base.but(rgb=bench.signal.colour("white"))
        known = self._journal.rows.get(white)
        top = known[0].xyz[1] if known else bench.read(trial.but(rgb=white.rgb)).xyz[1]
        code = find_grey(
            share, bench.signal, lambda code: bench.read(trial.but(rgb=(code,) * 3)).xyz[1] / top
        )
        self._journal.append({"kind": "found", "share": share, "rgb": [code] * 3})

    def _warm_up(self, warm_up: WarmUp) -> None:
        bench, operator = self._bench, self._bench.devices.operator
        if bench.power_on is None and (on_for := operator.seconds_on()) is not None:
            bench.power_on = bench.devices.clock.now() - on_for
        if (
            bench.power_on is None
            or (left := bench.power_on + warm_up.seconds - bench.devices.clock.now()) <= 0
        ):
            return
        text = (
            f"The display needs another {duration(left)} to warm up. Go on to wait, or skip to measure now."
        )
        if not operator.present or operator.carry_out(Task((text,))) is Reply.DONE:
            drawable = warm_up.picture and not bench.devices.patterns.cannot_draw(warm_up.picture)
            white = Stimulus(bench.signal.colour("white")).shown(bench.signal)
            bench.reader.show(warm_up.picture if warm_up.picture and drawable else white)
            bench.ends_at += left
            bench.wait_until(bench.power_on + warm_up.seconds, "warming up")

    def _ask(self, question: Question) -> None:
        bench = self._bench
        if (
            question.key in self._journal.answered
            or bench.arrange(State(question.setting), None) is not Reply.DONE
        ):
            return
        if question.picture and bench.devices.patterns.cannot_draw(question.picture):
            question = replace(question, text=f"Play the pattern {question.picture.name}. {question.text}")
        elif question.picture:
            bench.reader.show(question.picture)
        if answer := bench.devices.operator.answer(question):
            self._journal.add_answer(question.key, answer)

    def _procedure(self, procedure: Procedure) -> None:
        """Its steps hang together, so one that was interrupted starts again."""
        bench = self._bench
        if (
            procedure.warning
            and bench.devices.operator.carry_out(Task((procedure.warning,))) is not Reply.DONE
        ):
            return
        earlier = [row.line for each in stimuli_of(procedure) for row in self._journal.rows.get(each, ())]
        self._journal.discard(earlier, f"{procedure.name} was started again")
        for part in procedure.steps:
            if isinstance(part, Hold):
                bench.reader.show(part.picture)
                bench.wait_until(bench.devices.clock.now() + part.seconds, procedure.name)
                continue
            pose = Pose.of(stimulus := tidy(part))
            if bench.arrange(pose.state, pose.placement) is not Reply.DONE:
                return
            self._take(Take(stimulus))
            bench.done += 1
