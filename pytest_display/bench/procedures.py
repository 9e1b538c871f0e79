"""Follows a procedure. Its steps hang together, so one that breaks starts again."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import cycle

from pytest_display.bench.bench import Bench
from pytest_display.bench.checks import Checks
from pytest_display.bench.devices import Sample
from pytest_display.bench.operator import Reply, Task
from pytest_display.bench.patch_reader import Spoilt
from pytest_display.bench.plan import Pose, stimuli_in, stimuli_of, tidy
from pytest_display.bench.prompt import Guide
from pytest_display.bench.search import lowest_code
from pytest_display.model.errors import BenchFault, Misread
from pytest_display.model.needs import SEARCH, CodeSearch, Hold, Procedure, ProcedureStep, Stimulus, Timed
from pytest_display.model.picture import Picture
from pytest_display.model.wording import duration

_SHIFT_EVERY_S, _LOOK_EVERY_S = 0.5, 5.0
_MOST_LOST = 0.02
"""The share of its time for which a held picture may be out of view."""
_CORNERS = ((1, 0), (1, 1), (0, 1), (0, 0))
_USUAL_RESOLUTION = (3840, 2160)


class _Skipped(Exception):
    """The operator would not place the meter."""


class _Broken(BenchFault):
    """The procedure was not kept. Another try may keep it."""


def follow_procedure(
    procedure: Procedure, bench: Bench, checks: Checks, take: Callable[[Stimulus], None]
) -> bool:
    """Says whether the operator went along with it. ``take`` reads a step that has no time to keep."""
    operator, journal, name = bench.devices.operator, bench.journal, procedure.name
    if procedure.warning and operator.carry_out(Task((procedure.warning,))) is not Reply.DONE:
        return False
    plain = [tidy(step) for step in procedure.steps if isinstance(step, Stimulus)]
    tries_left, done, left_s = bench.options.retries, bench.done, bench.ends_at - bench.devices.clock.now()
    while True:
        earlier = [row.line for each in plain for row in journal.rows.get(each, ())]
        journal.discard([*earlier, *journal.procedures.get(name, ())], f"{name} was started again")
        bench.done, bench.ends_at = done, bench.devices.clock.now() + left_s
        try:
            _Attempt(procedure, bench, checks, take).run()
            return True
        except _Skipped:
            pass
        except (_Broken, Spoilt) as fault:
            if not procedure.is_timed:
                raise
            journal.discard(journal.procedures.get(name, ()), fault.cause)
            bench.reader.moved()
            if isinstance(fault, _Broken) and (tries_left := tries_left - 1) >= 0:
                bench.warn(f"A procedure was started again: {fault.cause}.")
                continue
            if operator.mend(fault) is Reply.DONE:
                continue
            bench.warn(f"Skipped after a fault: {fault.cause}.")
        return False


class _Attempt:
    def __init__(
        self, procedure: Procedure, bench: Bench, checks: Checks, take: Callable[[Stimulus], None]
    ) -> None:
        self._procedure, self._bench, self._checks, self._take = procedure, bench, checks, take
        self._name, self._now = procedure.name, bench.devices.clock.now
        self._series_began: dict[Stimulus, float] = {}

    def run(self) -> None:
        bench, timed = self._bench, self._procedure.is_timed
        first = next(stimuli_of(self._procedure), None)
        if first and timed:
            self._place(first)
            self._checks.before_reading(first)
        lagged = bench.reader.lagging
        with bench.devices.operator.undisturbed():
            self._follow(self._procedure.steps)
        if bench.reader.lagging and not lagged:
            raise _Broken(f"the meter lagged in {self._name}", remedy="Raise bench.settle_s.")
        if first and timed:
            bench.note({"kind": "finished", "procedure": self._name})
            self._checks.after_reading(first, timed=True)

    def _follow(self, steps: Sequence[ProcedureStep]) -> None:
        bench = self._bench
        for at, step in enumerate(steps):
            # The meter is placed before a rest, so that the reading can follow it at once.
            if coming := next(stimuli_in(steps[at:] if self._procedure.is_timed else [step]), None):
                self._place(coming)
            if isinstance(step, Hold):
                self._hold(step)
            elif isinstance(step, Timed):
                self._series(step)
            elif isinstance(step, CodeSearch):
                self._follow(tuple(step.then(self._search(step))))
            else:
                self._take(tidy(step))
                bench.done += 1

    def _place(self, stimulus: Stimulus) -> None:
        bench, pose = self._bench, Pose.of(tidy(stimulus))
        if (pose.state, pose.placement) == (bench.devices.state, bench.devices.placement):
            return
        if self._procedure.is_timed:
            bench.reader.show(Picture(bench.signal, bench.signal.grey(0)))
        if bench.arrange(pose.state, pose.placement) is not Reply.DONE:
            raise _Skipped

    def _hold(self, step: Hold) -> None:
        """A burn-in behind a lock screen or another window would spare the display."""
        bench, patterns = self._bench, self._bench.devices.patterns
        if not (isinstance(patterns, Guide) and (check := getattr(patterns, "check", None))):
            bench.hold(step.picture, step.seconds, self._name)
            return
        bench.reader.show(step.picture)
        patterns.uncover()
        end, lost_s = self._now() + step.seconds, 0.0
        while (seen := self._now()) < end - 1e-6:
            bench.wait_until(min(seen + _LOOK_EVERY_S, end), self._name)
            try:
                check()
            except Misread as misread:
                patterns.uncover()
                if (lost_s := lost_s + self._now() - seen) > max(
                    _MOST_LOST * step.seconds, 2 * _LOOK_EVERY_S
                ):
                    cause = f"{self._name} lost {duration(lost_s)} of its picture: {misread.cause}"
                    raise _Broken(cause, remedy=misread.remedy) from None
                bench.warn(f"The picture of {self._name} was briefly out of view.")

    def _series(self, step: Timed) -> None:
        bench, stimulus = self._bench, tidy(step.stimulus)
        bench.show_progress(self._name)
        bench.reader.show(stimulus.shown(bench.signal))
        free = shown = self._now()
        began = self._series_began.setdefault(stimulus, shown)
        for number, due in enumerate(sorted(step.times_s), 1):
            if shown + due > self._now():
                # A calibration that fits between two readings costs no series.
                bench.reader.prepare()
            self._wait(step, shown + due, f"{self._name}, reading {number} of {len(step.times_s)}")
            sample = bench.sample(stimulus, timed=True)
            if (late := bench.reader.began - max(shown + due, free)) > step.within_s:
                raise _Broken(
                    f"a reading of {self._name} began {late:.1f} s after its time,"
                    f" and {duration(step.within_s)} are allowed",
                    remedy="Unless a calibration delayed it, lower bench.settle_s, or use a quicker meter or"
                    " pattern source.",
                )
            bench.write(stimulus, sample, time_s=round(bench.reader.began - began, 3), procedure=self._name)
            bench.done, free = bench.done + 1, self._now()
        self._wait(step, shown + step.lasts_s, self._name)

    def _wait(self, step: Timed, until: float, why: str) -> None:
        bench = self._bench
        if step.shift_px and not bench.devices.by_hand:
            picture = step.stimulus.shown(bench.signal)
            width, height = bench.display.resolution or _USUAL_RESOLUTION
            shifts = cycle(
                [
                    _shifted(picture, x * step.shift_px / width, y * step.shift_px / height)
                    for x, y in _CORNERS
                ]
            )
            while (next_shift := self._now() + _SHIFT_EVERY_S) < until:
                bench.wait_until(next_shift, why)
                bench.devices.patterns.show(next(shifts))
        bench.wait_until(until, why)

    def _search(self, search: CodeSearch) -> int:
        bench = self._bench
        samples: dict[tuple[int, int], Sample] = {}

        def luminance(place: int, code: int) -> float:
            if (place, code) not in samples:
                trial = tidy(tuple(search.reads(code))[place]).but(phase=SEARCH)
                self._place(trial)
                samples[place, code] = bench.read(trial, procedure=self._name)
            return samples[place, code].xyz[1]

        places = len(tuple(search.reads(search.start)))
        highest = bench.signal.white if search.highest is None else search.highest
        code = lowest_code(search.luminance, search.start, bench.signal.black, highest, places, luminance)
        for place, stimulus in enumerate(search.reads(code)):
            bench.write(tidy(stimulus), samples[place, code], procedure=self._name)
        bench.done += len(list(stimuli_in([replace(search, then=lambda code: ())])))
        return code


def _shifted(picture: Picture, right: float, down: float) -> Picture:
    """A box at an edge stays on the screen."""
    boxes = tuple(
        replace(box, x=min(box.x + right, 1 - box.width), y=min(box.y + down, 1 - box.height))
        for box in picture.boxes
    )
    return replace(picture, boxes=boxes)
