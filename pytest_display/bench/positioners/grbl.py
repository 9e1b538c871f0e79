"""A stage of one or more Grbl boards. It moves only from a position that it has reason to trust."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

from pytest_display.bench.devices import Connection, Placement
from pytest_display.bench.positioners.geometry import Machine, beyond_travel, in_words, target_of
from pytest_display.bench.positioners.grbl_board import GrblBoard
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.wording import count

WITHIN = 0.25
"""In machine units: a position is a whole number of steps, so it is seldom the target exactly."""


class GrblStage:
    def __init__(self, connection: Connection) -> None:
        self._connection, self.options = connection, connection.stage
        if not connection.port:
            remedy = "Write grbl:PORT, such as grbl:/dev/ttyUSB0 or grbl:COM3."
            raise InputError("the stage's port is missing", remedy=remedy, key="bench.positioner")
        if not self.options.axes:
            remedy = "'pytest-display jog' finds the centre, and prints the keys."
            raise InputError("the stage has no axes", remedy=remedy, key="bench.stage")
        self._letters: dict[str, dict[str, str]] = {}
        """By port, the letter of each of its axes."""
        for name, axis in self.options.axes.items():
            letters = self._letters.setdefault(axis.port or connection.port, {})
            if axis.axis in letters.values():
                remedy = "Give it another letter, or the port of another board."
                raise InputError(f"{axis.axis} is taken", remedy=remedy, key=f"bench.stage.{name}.axis")
            letters[name] = axis.axis
        self._boards: list[GrblBoard] = []
        self._at: Machine | None = None
        """Where it stands, once that is trusted."""
        self._note: Callable[[Mapping[str, Any]], None] = lambda entry: None

    def target(self, placement: Placement) -> Machine | None:
        return target_of(placement, self.options, self._connection.display)

    def reaches(self, placement: Placement) -> bool:
        return self.target(placement) is not None

    def refuse_beyond_travel(self, targets: Iterable[Machine]) -> None:
        every = list(targets)
        for name, axis in self.options.axes.items():
            if outside := [each for each in every if name in beyond_travel(each, self.options)]:
                low, high = (end(each[name] for each in every) for end in (min, max))
                needed = f"{low:g}" if low == high else f"{low:g} to {high:g}"
                raise InputError(
                    f"{count(len(outside), 'target')} would leave the travel of {min(axis.travel):g} to"
                    f" {max(axis.travel):g}: this axis is needed at {needed}",
                    remedy="Move the display, correct the axis's keys, or leave those tests out.",
                    key=f"bench.stage.{name}.travel",
                )

    def open(self) -> None:
        for port in list(self._letters)[len(self._boards) :]:
            self._boards.append(board := GrblBoard(port))
            known = board.greet().position
            for name, letter in self._letters[port].items():
                if letter not in known:
                    cause = f"the board on {port} has only the axes {', '.join(known)}"
                    remedy = "Give this axis the port of a second board."
                    raise InputError(cause, remedy=remedy, key=f"bench.stage.{name}.axis")

    def position(self) -> Machine:
        """What the boards say, which must be idle."""
        found: Machine = {}
        for board in self._boards:
            board.require_idle(status := board.status())
            found |= self._named(board, status.position)
        return {name: found[name] for name in self.options.axes}

    def refuse_if_lost(self, last: Mapping[str, Any] | None) -> None:
        """Moves nothing. A stage that may home is never lost."""
        if self._at is None and not self.options.home:
            found = self.position()
            if last:
                self._require_as_noted(found, last)

    def begin(self, last: Mapping[str, Any] | None, note: Callable[[Mapping[str, Any]], None]) -> None:
        """``last`` is what ``note`` was last given in this run, before it was interrupted."""
        self._note = note
        self.refuse_if_lost(last)
        if self._at is None and self.options.home:
            self._connection.person.tell("Homing the stage.")
            self.home()
        elif self._at is None:
            found = self.position()
            if not (last or any(found.values())):
                self._ask_about_zero()
            self._at = found
        note({"at": self._at})

    def home(self) -> None:
        for board in self._boards:
            board.home()
        self._at = self.position()

    def _ask_about_zero(self) -> None:
        person = self._connection.person
        text = "The stage says zero, as it does wherever it stands after a reset. See that it is at its zero."
        (person.confirm if person.present else person.tell)(text)

    def _require_as_noted(self, found: Machine, last: Mapping[str, Any]) -> None:
        ends = [last[key] for key in ("at", "from", "to") if isinstance(last.get(key), dict)]
        for board in self._boards:
            own = {name: found[name] for name in self._letters[board.port]}
            fits = [_near(own, end) for end in ends]
            # Zero is also what a board says that was reset on its way to zero, or from there.
            if not (any(fits) and (all(fits) or any(own.values()))):
                noted = ("between " if len(ends) > 1 else "at ") + " and ".join(map(in_words, ends))
                raise board.fault(
                    f"says {in_words(own)}, but the run left it {noted}",
                    "Allow homing with 'home: true' under bench.stage. Without switches, put it at its zero,"
                    " reset it, and say so with 'pytest-display jog FILE --at-zero=RUN'.",
                )

    def move(self, placement: Placement) -> None:
        if self._at is None or (target := self.target(placement)) is None:
            raise BenchFault("the stage was sent where it cannot go, or before its position was known")
        self.go_to(target)

    def go_to(self, target: Machine) -> None:
        self.refuse_beyond_travel([target])
        start = self._require_at(self._at) if self._at else self.position()
        target, options = start | target, self.options
        moving = [b for b in self._boards if any(target[n] != start[n] for n in self._letters[b.port])]
        if not moving:
            return
        self._note({"from": start, "to": target})
        with self._halting_on_trouble():
            for board in moving:
                letters = self._letters[board.port]
                board.start_move(
                    {letters[name]: target[name] for name in letters}, options.feed, options.settle_s
                )
            for board in moving:
                board.arrival(options.settle_s)
        self._at = self._require_at(target)
        self._note({"at": target})

    def park(self) -> None:
        """A stage that does not home goes back to zero, since that is what it will say after a reset."""
        zero = dict.fromkeys(self.options.axes, 0.0)
        if self._at and not self.options.home and not beyond_travel(zero, self.options):
            self.go_to(zero)

    def close(self) -> None:
        for board in self._boards:
            board.close()
        self._boards, self._at = [], None

    @property
    def is_alarmed(self) -> bool:
        return any(board.alarmed for board in self._boards)

    def _require_at(self, expected: Machine) -> Machine:
        if not _near(found := self.position(), expected):
            remedy = "See that nothing else moves it, and that it reports millimetres ($13=0)."
            raise BenchFault(f"the stage is at {in_words(found)}, not {in_words(expected)}", remedy=remedy)
        return expected

    @contextmanager
    def _halting_on_trouble(self) -> Iterator[None]:
        """Ctrl-C must stop the motors too, and so must one board's fault the others'."""
        try:
            yield
        except (KeyboardInterrupt, BenchFault) as trouble:
            stands: Machine = {}
            for board in self._boards:
                with suppress(BenchFault):
                    if (status := board.halt()).state != "Alarm":
                        stands |= self._named(board, status.position)
            # After a fault, what a board says is not to be trusted.
            if isinstance(trouble, KeyboardInterrupt) and self._at and stands.keys() == self._at.keys():
                self._note({"at": stands})
            raise

    def _named(self, board: GrblBoard, position: Mapping[str, float]) -> Machine:
        return {name: position[letter] for name, letter in self._letters[board.port].items()}


def _near(found: Machine, expected: Mapping[str, Any]) -> bool:
    return all(
        isinstance(at := expected.get(name), int | float) and abs(found[name] - at) <= WITHIN
        for name in found
    )
