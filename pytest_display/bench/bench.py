"""The bench at work: where the meter is, what has been read, and how long the rest will take."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pytest_display.bench.connect import Devices
from pytest_display.bench.devices import Placement, Sample
from pytest_display.bench.instructions import placement_steps, state_steps
from pytest_display.bench.journal import Journal
from pytest_display.bench.operator import Reply, State, Task
from pytest_display.bench.patch_reader import SAME_PICTURE, Lagged, PatchReader, Stuck
from pytest_display.bench.plan import Pose
from pytest_display.bench.plausibility import Tolerance, Xyz, alike
from pytest_display.bench.route import move_stage
from pytest_display.model.display_file import DisplayFile
from pytest_display.model.needs import Stimulus
from pytest_display.model.picture import Picture

# After a longer break, the display may have been off, and a log would have too long a gap.
LONGEST_BREAK_S = 30 * 60
_PROGRESS_EVERY_S = 5.0


class Bench:
    def __init__(
        self,
        devices: Devices,
        journal: Journal,
        file: DisplayFile,
        instructions: Mapping[str, str],
        tolerance: Tolerance,
    ) -> None:
        self.devices, self.journal, self.tolerance = devices, journal, tolerance
        self.options, self.display, self.signal = file.bench, file.display, file.display.signal
        self.reader = self.reader_for(devices)
        self.power_on = self._known_power_on()
        self.unchecked: list[int] = []
        """The journal's lines, outside logs, that no check has vouched for yet."""
        self.done, self.total, self.ends_at = 0, 0, 0.0
        self.first_line = journal.lines + 1
        self._instructions = instructions
        if not (devices.operator.present or devices.positioner):
            devices.placement = Placement()
        elif devices.placement != Placement():
            # For a new unit, the meter is taken off any point but the centre.
            devices.placement = None
        self._same_light: list[tuple[int, Sample]] = []
        self._warned: set[str] = set()

    def reader_for(self, devices: Devices) -> PatchReader:
        return PatchReader(devices, self.signal, self.options, self.tolerance, self.warn)

    def _known_power_on(self) -> float | None:
        """``on_for_min`` is of a run's start. After a break, an operator is asked."""
        now, on_for, last = self.devices.clock.now(), self.options.on_for_min, self.journal.last_time
        if last is None:
            return None if on_for is None else now - on_for * 60
        return (
            None
            if self.devices.operator.present or now - last > LONGEST_BREAK_S
            else self.journal.last_power_on
        )

    def warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            self.journal.warn(text)
            self.devices.operator.tell(f"Warning: {text}")

    def arrange(self, state: State, placement: Placement | None, *more: str, **offers: bool) -> Reply:
        """Has the stage or the operator make the changes, and do ``more``. Asks nothing without need."""
        steps = state_steps(self.devices.state, state, self._instructions)
        stage = self.devices.positioner
        moves = placement is not None and placement != self.devices.placement
        if placement and moves and stage:
            self.devices.placement = move_stage(stage, self.devices.placement, placement)
            moves = placement != self.devices.placement
        if placement and moves:
            steps += placement_steps(self.devices.placement, placement, self.display)
        if steps or more:
            task = Task((*steps, *more), state, placement if moves else None, **offers)
            self.reader.moved()
            if (reply := self.devices.operator.carry_out(task)) is not Reply.DONE:
                return reply
        self.devices.state, self.devices.placement = state, placement or self.devices.placement
        return Reply.DONE

    def reaches(self, pose: Pose) -> bool:
        """With no person's help."""
        stage, here = self.devices.positioner, self.devices.placement
        staged = stage and stage.reaches(pose.placement) and stage.reaches(here or Placement())
        return pose.state == self.devices.state and bool(staged or pose.placement == here)

    def forget_placement(self) -> None:
        self.devices.placement = None

    def sample(self, stimulus: Stimulus, *, timed: bool = False, expected: Xyz | None = None) -> Sample:
        """Reads, and discards the earlier readings that this one casts doubt on."""
        self.show_progress(stimulus.describe(self.signal))
        try:
            try:
                sample = self.reader.read(stimulus, timed=timed, expected=expected)
            except Lagged:
                self.discard_unchecked("the meter lagged")
                sample = self.reader.read(stimulus, timed=timed, expected=expected)
        except Stuck:
            stuck = self.reader.first_try.xyz
            same = {line for line, each in self._same_light if alike(each.xyz, stuck, SAME_PICTURE)}
            self.journal.discard(same.intersection(self.unchecked), "the patterns were stuck")
            self._same_light = []
            raise
        if sample.warning:
            self.warn(f"The meter warned: {sample.warning}")
        return sample

    def write(self, stimulus: Stimulus, sample: Sample, **columns: Any) -> None:
        now, in_log = self.devices.clock.now(), "log" in columns
        if self.power_on is not None and stimulus.setting != "off":
            columns["time_s" if in_log else "on_s"] = round(max(now - self.power_on, 0.0), 3)
        columns |= {"taken_at": round(now, 3), "room_c": self.devices.thermometer()}
        line = self.journal.add_reading(stimulus, sample, **columns)
        same = self._same_light and alike(self._same_light[0][1].xyz, sample.xyz, SAME_PICTURE)
        if "time_s" in columns or not same:
            self._same_light = []
        if "time_s" not in columns:
            self._same_light.append((line, sample))
        if not in_log:
            self.unchecked.append(line)

    def read(self, stimulus: Stimulus, **columns: Any) -> Sample:
        self.write(stimulus, sample := self.sample(stimulus), **columns)
        return sample

    def note(self, entry: dict[str, Any]) -> None:
        """Journals what stands and falls with the readings before it."""
        self.journal.append(entry)
        self.unchecked.append(self.journal.lines)

    def discard_unchecked(self, why: str) -> None:
        self.journal.discard(self.unchecked, why)
        self.unchecked.clear()

    def hold(self, picture: Picture, seconds: float, why: str) -> None:
        self.reader.show(picture)
        self.wait_until(self.devices.clock.now() + seconds, why)

    def wait_until(self, moment: float, why: str) -> None:
        while (left := moment - self.devices.clock.now()) > 1e-6:
            self.show_progress(why, waiting=True)
            self.devices.clock.sleep(min(left, _PROGRESS_EVERY_S))

    def show_progress(self, doing: str, waiting: bool = False) -> None:
        self.devices.operator.progress(
            self.done, self.total, max(self.ends_at - self.devices.clock.now(), 0), doing, waiting
        )
