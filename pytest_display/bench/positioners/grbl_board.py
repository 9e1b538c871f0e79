"""One board that runs Grbl 1.1. It never unlocks an alarm, and changes no setting."""

from __future__ import annotations

import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

from pytest_display.bench.meters.common import Garbled, Silent, numbers
from pytest_display.bench.meters.link import Link
from pytest_display.model.errors import BenchFault

ANSWER_S = 5.0
POLL_S = 0.1
ASK_AGAIN_S = 0.5
GREETING_S = 2.5
"""Opening the port resets most boards, and they take this long to start."""
STALL_S = 20.0
HOMING_S = 300.0
_LETTERS = "XYZABC"
_RESET, _HOLD, _STATUS = b"\x18", b"!", b"?"
_LINE = re.compile(rb"([^\r\n]+)[\r\n]")
_GREETING = re.compile(r"Grbl(HAL)? \d")
_GREETED = re.compile(rb"Grbl(HAL)? \d.*\n")
_ALARMS = {
    "1": "a limit switch was hit",
    "2": "the target is past its soft limits",
    "3": "it was reset in a move",
}
_ALARMS |= dict.fromkeys(("6", "7", "8", "9", "10"), "homing failed")
_ERRORS = {
    "5": "Homing is off on the board ($22). Switch it on, or leave bench.stage.home out.",
    "9": "It is locked by an alarm. Find the cause, and home it.",
    "20": "Grbl itself has only the axes X, Y and Z. Give a further axis the port of a second board.",
}
_AFTER_ALARM = "Find the cause. Then home it, or allow that with 'home: true' under bench.stage."


@dataclass(frozen=True)
class Status:
    state: str
    position: dict[str, float]
    """Machine positions, by letter."""


class GrblBoard:
    def __init__(self, port: str) -> None:
        self.port = port
        self._link = Link(port, {"baudrate": 115200}, "stage")
        self._offset: list[float] | None = None
        self._started = self.alarmed = False
        self._unanswered = 0

    def greet(self) -> Status:
        """Waits out a move that an earlier run left under way. A reset is the last resort, as it ends one."""
        for wake, patience_s in ((_STATUS, GREETING_S), (_STATUS, ASK_AGAIN_S), (_RESET, ANSWER_S)):
            self._link.send(wake)
            with suppress(Silent):
                self._link.expect(re.compile(rb"Grbl(HAL)? \d.*\n|<\w.*>"), patience_s)
                break
        else:
            raise self.fault("does not answer", "Check the port and its power, and that it runs Grbl 1.1.")
        status = self._rest(STALL_S)
        # Answers to the earlier run may still be on their way.
        self._link.drain()
        self._started = True
        return status

    def status(self) -> Status:
        if self.alarmed:
            return Status("Alarm", {})
        # A work position is of use only with its offset, which comes with one status in up to thirty.
        for _ in range(40):
            if status := self._parsed(self._status_line()):
                return status
        raise self.fault("does not tell its machine position", "Set $10=1 on it.")

    def require_idle(self, status: Status) -> None:
        if status.state == "Alarm":
            raise self.fault("is locked by an alarm", _AFTER_ALARM)
        if status.state != "Idle":
            raise self.fault(f"is in the state {status.state}", "Release its hold or close its door.")

    def home(self) -> None:
        if self.alarmed:
            # After a limit, it hears nothing but a reset.
            self._reset()
        self._send("$H")
        try:
            self._await_answer(HOMING_S, "homing")
        except KeyboardInterrupt:
            # Homing heeds no hold.
            self._link.send(_RESET)
            raise

    def _await_answer(self, timeout_s: float, what: str) -> None:
        deadline = time.monotonic() + timeout_s
        while self._unanswered:
            if time.monotonic() > deadline:
                raise self.fault(f"has not confirmed {what} in {timeout_s:g} s")
            self._hear(POLL_S)

    def start_move(self, target: Mapping[str, float], feed: float | None, settle_s: float) -> None:
        words = " ".join(f"{letter}{position:.3f}" for letter, position in target.items())
        # G53 takes machine positions, whatever offsets another program has left.
        self._send(f"G21 G90 G94 G53 G1 {words} F{feed:.0f}" if feed else f"G21 G90 G53 G0 {words}")
        self._await_answer(ANSWER_S, "a move")
        # A move's "ok" means only that it is queued. That of a dwell comes when all before it is done.
        self._send(f"G4 P{max(settle_s, 0.01):g}")

    def arrival(self, settle_s: float) -> Status:
        self._hear(POLL_S)
        self.require_idle(status := self._rest(STALL_S + settle_s))
        return status

    def halt(self) -> Status:
        """Brakes, and forgets the rest of the move. A reset keeps the position once the stage stands."""
        if self.alarmed:
            return self.status()
        self._link.send(_HOLD)
        deadline = time.monotonic() + ANSWER_S
        while (status := self.status()).state not in ("Hold:0", "Idle", "Alarm"):
            if time.monotonic() > deadline:
                raise self.fault("does not stop", "Switch it off.")
            self._hear(POLL_S)
        if status.state != "Alarm":
            self._reset()
        return status

    def _reset(self) -> None:
        self._link.send(_RESET)
        self.alarmed, self._unanswered = False, 0
        with suppress(Silent):
            self._link.expect(_GREETED, ANSWER_S)

    def close(self) -> None:
        self._link.close()

    def fault(self, problem: str, remedy: str = "Check its cable and its power.") -> BenchFault:
        return BenchFault(f"the stage on {self.port} {problem}", remedy=remedy)

    def _rest(self, stall_s: float) -> Status:
        """Waits for as long as the stage keeps moving."""
        last, since = None, time.monotonic()
        while True:
            answered, status = not self._unanswered, self.status()
            moving = status.state in ("Run", "Jog", "Home")
            if status.state == "Alarm" or (answered and not moving):
                return status
            if status.position != last:
                last, since = status.position, time.monotonic()
            elif time.monotonic() - since > stall_s:
                raise self.fault(
                    f"has not moved for {stall_s:g} s, in the state {status.state}", "See what holds it."
                )
            if moving or self._unanswered:
                self._hear(POLL_S)

    def _send(self, line: str) -> None:
        self._unanswered += 1
        # CR LF would count as two lines, and draw two answers.
        self._link.send(f"{line}\n".encode("ascii"))

    def _status_line(self) -> str:
        deadline = time.monotonic() + ANSWER_S
        while self._link.has_unread() and self._hear(POLL_S):
            if time.monotonic() > deadline:
                raise self.fault("talks without end", "Check that it runs Grbl 1.1.")
        while time.monotonic() < deadline:
            self._link.send(_STATUS)
            while (line := self._hear(ASK_AGAIN_S)) and time.monotonic() < deadline:
                if line.startswith("<"):
                    return line
        raise self.fault("no longer answers")

    def _hear(self, timeout_s: float) -> str:
        """The next line, or none. What it says of a fault is raised."""
        try:
            line = self._link.expect(_LINE, timeout_s)[1].decode("ascii", errors="replace").strip()
        except Silent:
            return ""
        kind, _, code = line.partition(":")
        if kind == "ALARM":
            self.alarmed, self._unanswered = True, 0
            raise self.fault(f"raised alarm {code[:8]}: {_ALARMS.get(code, 'see its manual')}", _AFTER_ALARM)
        if kind == "error" and self._unanswered:
            self._unanswered = 0
            raise self.fault(
                f"refused a command, with error {code[:8]}", _ERRORS.get(code, "See Grbl's list of errors.")
            )
        if self._started and _GREETING.match(line):
            self._unanswered = 0
            raise self.fault("has reset, and may have lost its position")
        if line == "ok":
            self._unanswered = max(self._unanswered - 1, 0)
        return line or " "

    def _parsed(self, line: str) -> Status | None:
        state, *parts = line.strip("<>").split("|")
        if not parts:
            raise self.fault(f"gives the status {line[:60]!r}", "It needs Grbl 1.1 or later.")
        texts = {name: text.split(",") for name, _, text in (part.partition(":") for part in parts)}
        try:
            fields = {
                name: numbers(texts[name], len(texts[name]))
                for name in ("MPos", "WPos", "WCO")
                if name in texts
            }
        except Garbled:
            return None
        self._offset = fields.get("WCO", self._offset)
        if not (position := fields.get("MPos")) and self._offset and "WPos" in fields:
            position = [
                round(work + offset, 3) for work, offset in zip(fields["WPos"], self._offset, strict=False)
            ]
        return Status(state, dict(zip(_LETTERS, position, strict=False))) if position else None
