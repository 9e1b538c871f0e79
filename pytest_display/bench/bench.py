"""The bench at work: where the meter is, what has been read, and how long the rest will take."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from pytest_display.bench.connect import Devices
from pytest_display.bench.devices import Placement, Sample
from pytest_display.bench.instructions import placement_steps, state_steps
from pytest_display.bench.journal import Journal
from pytest_display.bench.operator import Reply, State, Task
from pytest_display.bench.patch_reader import LaggedAllAlong, PatchReader, Stuck
from pytest_display.bench.plan import Pose
from pytest_display.bench.route import move_stage
from pytest_display.judging.plausibility import alike, emits
from pytest_display.model.display_file import DisplayFile
from pytest_display.model.errors import InputError
from pytest_display.model.needs import CHECK, PLAIN_PATCH, Stimulus
from pytest_display.model.picture import CENTRE
from pytest_display.model.wording import number

# After a longer break, the display may have been off, and a log would have too long a gap.
LONGEST_BREAK_S = 30 * 60
UNCHANGED_WITHIN = 0.03
# Small, so that a power limit does not make the top greys read alike.
_CHECK_AREA = 10.0
_PROGRESS_EVERY_S = 5.0


class Bench:
    def __init__(
        self, devices: Devices, journal: Journal, file: DisplayFile, instructions: Mapping[str, str]
    ) -> None:
        self.devices, self.journal, self.options, self.signal = (
            devices,
            journal,
            file.bench,
            file.display.signal,
        )
        self.reader = PatchReader(devices, self.signal, file.bench, self.warn)
        self.power_on = self._known_power_on()
        self._earlier = [
            (read, rows[0]) for read, rows in journal.rows.items() if rows and read.phase != CHECK
        ]
        self.done, self.total, self.ends_at = 0, 0, 0.0
        self.first_line = journal.lines + 1
        self._display, self._instructions = file.display, instructions
        if not (devices.operator.present or devices.positioner):
            devices.placement = Placement()
        elif devices.placement != Placement():
            # For a new unit, the meter is taken off any point but the centre.
            devices.placement = None
        self._unchecked = file.bench.signal_check and not devices.by_hand
        self._same_light: list[tuple[int, Sample]] = []
        self._warned: set[str] = set()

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

    def check_unchanged(self) -> None:
        """Once, on resuming: new readings are compared with old ones, so the display must be as it was."""
        earlier, self._earlier = self._earlier, []
        plain = [
            (read, row) for read, row in earlier if read.pattern == PLAIN_PATCH and Pose.of(read) == Pose()
        ]
        whites = [(read, row) for read, row in plain if read.rgb == self.signal.colour("white")]
        if not (whites and self.options.signal_check) or self.arrange(State(), Placement()) is not Reply.DONE:
            return
        white, then = whites[0]
        if not alike(now := self.reader.read(white).xyz, then.xyz, UNCHANGED_WITHIN):
            was, found = (", ".join(map(number, xyz)) for xyz in (then.xyz, now))
            raise InputError(
                f"white has changed by over {UNCHANGED_WITHIN:.0%}, from XYZ {was} to {found}",
                remedy="Restore its settings, let it warm up, and resume again; or start a new run.",
                file=self.journal.path,
                line=then.line,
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
            steps += placement_steps(self.devices.placement, placement, self._display)
        if steps or more:
            task = Task((*steps, *more), state, placement if moves else None, **offers)
            self.reader.moved()
            if (reply := self.devices.operator.carry_out(task)) is not Reply.DONE:
                return reply
        self.devices.state, self.devices.placement = state, placement or self.devices.placement
        return Reply.DONE

    def forget_placement(self) -> None:
        self.devices.placement = None

    def read(self, stimulus: Stimulus, *, in_log: bool = False, **columns: Any) -> Sample:
        """Reads, and writes the reading down."""
        self.show_progress(stimulus.describe(self.signal))
        try:
            sample = self.reader.read(stimulus)
            now = self.devices.clock.now()
            if self._unchecked and emits(stimulus) and not stimulus.theta:
                sample = self._check_signal(stimulus, sample)
        except Stuck:
            if not in_log:
                self.journal.discard([line for line, _ in self._same_light[1:]], "the patterns were stuck")
            self._same_light = []
            raise
        if self.power_on is not None and stimulus.setting != "off":
            columns["time_s" if in_log else "on_s"] = round(max(now - self.power_on, 0.0), 3)
        columns |= {"taken_at": round(now, 3), "room_c": self.devices.thermometer()}
        line = self.journal.add_reading(stimulus, sample, **columns)
        if in_log or not (self._same_light and alike(self._same_light[-1][1].xyz, sample.xyz)):
            self._same_light = []
        self._same_light.append((line, sample))
        if sample.warning:
            self.warn(f"The meter warned: {sample.warning}")
        return sample

    def _check_signal(self, first: Stimulus, sample: Sample) -> Sample:
        """Before anything is believed: the screen follows the patterns, promptly and in the right range.

        The readings go into the journal, where the judge's guards look for a range mismatch.
        """
        signal, scale = self.signal, 2 ** (self.signal.bit_depth - 8)
        telling = (0,) if signal.range == "narrow" else (round(16 * scale), round(235 * scale))
        area = _CHECK_AREA if first.position == CENTRE else first.area
        plain = first.but(picture=None, pattern=PLAIN_PATCH, phase=CHECK, area=area)
        checks = [plain.but(rgb=(code, code, code)) for code in (signal.white, signal.black, *telling)]
        try:
            samples = [self.reader.read(check) for check in checks]
        except LaggedAllAlong:
            samples = [self.reader.read(check) for check in checks]
        self._unchecked = False
        for check, checked in zip(checks, samples, strict=True):
            self.journal.add_reading(check, checked, taken_at=round(self.devices.clock.now(), 3))
        return self.reader.read(first) if self.reader.lagging else sample

    def wait_until(self, moment: float, why: str) -> None:
        while (left := moment - self.devices.clock.now()) > 1e-6:
            self.show_progress(why, waiting=True)
            self.devices.clock.sleep(min(left, _PROGRESS_EVERY_S))

    def show_progress(self, doing: str, waiting: bool = False) -> None:
        self.devices.operator.progress(
            self.done, self.total, max(self.ends_at - self.devices.clock.now(), 0), doing, waiting
        )
