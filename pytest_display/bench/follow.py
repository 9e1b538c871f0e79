"""Follows a plan, taking only what the journal lacks."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

from pytest_display.bench.bench import Bench
from pytest_display.bench.checks import Checks
from pytest_display.bench.logs import take_log
from pytest_display.bench.missing import is_met
from pytest_display.bench.operator import Reply, State, Task
from pytest_display.bench.patch_reader import Changed, Spoilt
from pytest_display.bench.plan import (
    LogRun,
    Plan,
    Pose,
    Step,
    Stop,
    Take,
    seconds_of,
    stimuli_of,
)
from pytest_display.bench.procedures import follow_procedure
from pytest_display.bench.prompt import Guide
from pytest_display.bench.questions import ask
from pytest_display.bench.search import find_grey
from pytest_display.model.dataset import Answer
from pytest_display.model.needs import (
    SEARCH,
    Procedure,
    Question,
    Stimulus,
    WarmUp,
)
from pytest_display.model.wording import duration, number, some


class Advice(Protocol):
    """What only the tests know. To regret is to take back, on being told the cost."""

    def hint(self, question: Question, key: str) -> str: ...

    def regrets_skipping(self, steps: Sequence[Step]) -> bool: ...

    def regrets_answer(self, question: Question, answer: Answer | None) -> bool: ...


class PlanFollower:
    def __init__(
        self,
        plan: Plan,
        bench: Bench,
        advice: Advice,
        miss: Callable[[bool], list[Stimulus] | None],
        stop_at_miss: bool,
    ) -> None:
        """``miss`` gives the readings behind a test that has failed so far, if one has."""
        self._steps, self._bench, self._journal = plan.steps, bench, bench.journal
        self._advice, self._miss, self._stop_at_miss = advice, miss, stop_at_miss
        stops = [step for step in plan.steps if isinstance(step, Stop)]
        self.checks = Checks(bench, [each for stop in stops for each in stimuli_of(stop)])
        self.cut_short = False
        self._skipped: set[object] = set()
        """Takes, kinds of stop, and the places in the plan of steps that are not to come up again."""
        self._taken: list[int] = []
        """The places in the plan of the stops that were read."""
        self._discards = self._journal.discards

    def run(self) -> None:
        """Whenever readings are discarded, it goes through the plan again for what is then missing."""
        bench, steps, at = self._bench, self._steps, 0
        meter = bench.devices.source.meter if bench.devices.source else None
        per_reading = (
            bench.options.settle_s + (meter.seconds_per_reading if meter else 0) * bench.options.average
        )
        attended = bench.devices.operator.present and not bench.devices.positioner
        seconds = [seconds_of(step, per_reading, attended) for step in steps]
        sizes = [len(list(stimuli_of(step))) for step in steps]
        bench.total = sum(sizes)
        self._look_for_miss()
        while at <= len(steps) and not self.cut_short:
            bench.done, bench.ends_at = sum(sizes[:at]), bench.devices.clock.now() + sum(seconds[at:])
            if at == len(steps):
                self._finish()
            elif at not in self._skipped:
                self._follow(at)
            at, self._discards = 0 if self._must_go_back() else at + 1, self._journal.discards

    def _must_go_back(self) -> bool:
        return self._journal.discards != self._discards

    def _finish(self) -> None:
        self.checks.before_moving_to(None)
        if self._stop_at_miss:
            self._look_for_miss()
        elif self.checks.active and not self._must_go_back() and (stimuli := self._miss(False)):
            self.checks.confirm(stimuli)

    def _look_for_miss(self) -> None:
        if not self._stop_at_miss or self._must_go_back() or (stimuli := self._miss(True)) is None:
            return
        self.checks.before_moving_to(None)
        if not self._must_go_back():
            self.checks.confirm(stimuli)
        self.cut_short = not self._must_go_back()

    def _follow(self, at: int) -> None:
        step = self._steps[at]
        if not self._is_open(step):
            return
        watched = isinstance(step, Stop) or (isinstance(step, Procedure) and step.is_timed)
        if watched or isinstance(step, Question | Procedure):
            self.checks.before_moving_to(next(stimuli_of(step), None) if watched else None)
        if self._must_go_back():
            return
        if isinstance(step, Stop):
            self._stop(step, at)
            return
        while not self._carry_out(step) and self._advice.regrets_skipping([step]):
            pass
        if not (isinstance(step, Procedure) and step.name in self._journal.finished):
            self._skipped.add(at)
        self._look_for_miss()

    def _carry_out(self, step: LogRun | WarmUp | Question | Procedure) -> bool:
        """Says whether the operator went along with it."""
        if isinstance(step, LogRun):
            return take_log(step, self._bench, self.checks)
        if isinstance(step, WarmUp):
            return self._warm_up(step)
        if isinstance(step, Question):
            return self._ask(step)
        return follow_procedure(
            step, self._bench, self.checks, lambda each: self._take(Take(each), checked=False)
        )

    def _is_open(self, step: Step) -> bool:
        if isinstance(step, Stop):
            return _kind(step) not in self._skipped and any(map(self._is_due, step.takes))
        if isinstance(step, Question):
            return step.key not in self._journal.answered
        return not (isinstance(step, Procedure) and step.name in self._journal.finished)

    def _stop(self, stop: Stop, at: int) -> None:
        bench, pose = self._bench, stop.pose
        reply = bench.arrange(pose.state, pose.placement, can_retake=bool(self._taken), can_skip_rest=True)
        if reply is Reply.RETAKE:
            last = self._steps[self._taken.pop()]
            assert isinstance(last, Stop)
            self._retake(last)
            bench.forget_placement()
            self._discards = -1
        elif reply is not Reply.DONE:
            rest = [
                each for each in self._steps[at:] if isinstance(each, Stop) and _kind(each) == _kind(stop)
            ]
            if self._advice.regrets_skipping(rest if reply is Reply.SKIP_REST else [stop]):
                self._stop(stop, at)
            else:
                self._skipped.add(_kind(stop) if reply is Reply.SKIP_REST else at)
        else:
            for take in stop.takes:
                if self._is_due(take) and not (self.cut_short or self._must_go_back()):
                    # Confirming a miss may have had a stage move the meter.
                    bench.arrange(pose.state, pose.placement)
                    self._take(take)
                    self._look_for_miss()
                bench.done += 1
            self._taken.append(at)
            self._tell_readings(stop)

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
        if take in self._skipped:
            return False
        stimulus = self._resolved(take)
        return not is_met(stimulus, self._journal, self._bench.options.average) if stimulus else take.searches

    def _take(self, take: Take, checked: bool = True) -> None:
        """An operator who is there may put a fault right, or skip the patch."""
        while True:
            try:
                if checked:
                    self.checks.before_reading(take.stimulus)
                while take.share is not None and not self._resolved(take):
                    self._search(take.stimulus, take.share)
                while (stimulus := self._resolved(take)) and self._is_due(take):
                    self._bench.read(stimulus)
                if checked:
                    self.checks.after_reading(take.stimulus)
                return
            except Changed:
                raise
            except Spoilt as fault:
                self._bench.reader.moved()
                if self._bench.devices.operator.mend(
                    fault
                ) is not Reply.DONE and not self._advice.regrets_skipping(
                    [Stop(Pose.of(take.stimulus), [take])]
                ):
                    self._bench.warn(f"Skipped after a fault: {fault.cause}.")
                    self._skipped.add(take)
                    return

    def _search(self, base: Stimulus, share: float) -> None:
        bench, trial = self._bench, base.but(phase=SEARCH)
        white = base.but(rgb=bench.signal.colour("white"))
        known, discards = self._journal.rows.get(white), self._journal.discards
        top = known[0].xyz[1] if known else bench.read(trial.but(rgb=white.rgb)).xyz[1]
        code = find_grey(
            share, bench.signal, lambda code: bench.read(trial.but(rgb=(code,) * 3)).xyz[1] / top
        )
        if discards == self._journal.discards:
            bench.note({"kind": "found", "share": share, "rgb": [code] * 3})

    def _warm_up(self, warm_up: WarmUp) -> bool:
        bench, operator = self._bench, self._bench.devices.operator
        if bench.power_on is None and (on_for := operator.seconds_on()) is not None:
            bench.power_on = bench.devices.clock.now() - on_for
        if (
            bench.power_on is None
            or (left := bench.power_on + warm_up.seconds - bench.devices.clock.now()) <= 0
        ):
            return True
        text = (
            f"The display needs another {duration(left)} to warm up. Go on to wait, or skip to measure now."
        )
        if operator.present and operator.carry_out(Task((text,))) is not Reply.DONE:
            return False
        drawable = warm_up.picture and not bench.devices.patterns.cannot_draw(warm_up.picture)
        white = Stimulus(bench.signal.colour("white")).shown(bench.signal)
        bench.ends_at += left
        bench.hold(
            warm_up.picture if warm_up.picture and drawable else white,
            bench.power_on + warm_up.seconds - bench.devices.clock.now(),
            "warming up",
        )
        return True

    def _ask(self, question: Question) -> bool:
        devices = self._bench.devices
        # A display that shows the prompts cannot show this one once it is off.
        unseen = isinstance(devices.patterns, Guide) and question.setting == "off" != devices.state.setting
        ahead = [f"Look, and switch it on again to answer this: {question.text}"] if unseen else []
        if self._bench.arrange(State(question.setting), None, *ahead) is not Reply.DONE:
            return False
        answer = ask(question, self._bench, self._advice.hint)
        while self._advice.regrets_answer(question, answer):
            answer = ask(question, self._bench, self._advice.hint)
        if answer:
            self._journal.add_answer(question.key, answer)
        return True


def _kind(stop: Stop) -> object:
    return stop.pose.state, bool(stop.pose.placement.theta)
