"""The life of a meter on a serial port: connect, read, get back in step after a fault, release."""

from __future__ import annotations

import re
import time
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

from pytest_display.bench.devices import Connection, Sample
from pytest_display.bench.meters.common import (
    Garbled,
    Silent,
    chosen_options,
    grace_s,
    mention_unused_options,
)
from pytest_display.bench.meters.link import Link
from pytest_display.bench.meters.ports import find_port
from pytest_display.model.errors import BenchFault, InputError, Misread
from pytest_display.model.meter import MeterInfo

QUERY_S = 5.0
OPTIONAL_QUERY_S = 1.5
ROLL_CALL_S = 1.0
_MOST_WRONG_ANSWERS = 8

T = TypeVar("T")


class SerialMeter(ABC):
    title: ClassVar[str]
    port_settings: ClassVar[dict[str, Any]]
    who_are_you: ClassVar[str]
    identity: ClassVar[re.Pattern[bytes]]
    """The answer to ``who_are_you``, which looks like no other answer."""
    command_pause_s: ClassVar[float] = 0.0
    worst_case_s: float
    """The longest that a reading may take."""
    uses: tuple[str, ...] = ()
    """The options that this meter obeys."""
    link: Link

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.options = connection.options
        self._sent = ""
        self._in_step = True

    @abstractmethod
    def set_up(self, identity: re.Match[bytes]) -> MeterInfo: ...

    @abstractmethod
    def measure(self) -> Sample: ...

    @property
    def timeout_s(self) -> float:
        return self.options.timeout_s or self.worst_case_s

    def open(self) -> MeterInfo:
        self.link = Link(self.connection.port or find_port(self.connection.name), self.port_settings)
        try:
            info = self.set_up(self.greet())
        except Silent:
            raise self.fault("does not answer") from None
        except Garbled as answer:
            raise self.fault(f"gives a garbled answer, {answer}") from None
        mention_unused_options(self.connection, info.model, self.uses)
        return info

    def greet(self) -> re.Match[bytes]:
        return self.roll_call(min(QUERY_S, grace_s(self.timeout_s)))

    def read(self) -> Sample:
        if not self._in_step:
            self._recover(self.timeout_s, "was interrupted")
        # Stays false if Ctrl-C comes while the answer is still on its way.
        self._in_step = False
        try:
            sample = self.measure()
        except Misread:
            self._in_step = True
            raise
        except Silent:
            problem, busy_s = f"gave no reading within {self.timeout_s:g} s", 0.0
        except Garbled as answer:
            problem, busy_s = f"gave a garbled answer, {answer}", self.timeout_s
        else:
            self._in_step = True
            return sample
        self._recover(busy_s, problem)
        raise Misread(f"the {self.title} {problem}")

    def close(self) -> None:
        if hasattr(self, "link"):
            self.link.close()

    def roll_call(self, patience_s: float) -> re.Match[bytes]:
        """Ask who is there until the meter says. It answers in order, so no older answer can follow."""
        deadline, wrong = time.monotonic() + patience_s, []
        while True:
            self.send(self.who_are_you)
            try:
                identity = self.link.expect(self.identity, min(ROLL_CALL_S, patience_s))
            except Silent:
                if self.link.unread:
                    wrong.append(self.link.unread)
                if time.monotonic() > deadline or len(wrong) >= _MOST_WRONG_ANSWERS:
                    raise Garbled(wrong[-1]) if wrong else Silent() from None
            else:
                self.link.drain()
                return identity

    def send(self, command: str) -> None:
        if self.command_pause_s:
            time.sleep(self.command_pause_s)
        self.link.discard()
        self._sent = command
        self.write(f"{command}\r".encode("ascii"))

    def write(self, data: bytes) -> None:
        self.link.send(data)

    def line(self, timeout_s: float = QUERY_S) -> str:
        """The next line that is neither an echo nor left over from a roll call."""
        deadline = time.monotonic() + timeout_s
        while (left := deadline - time.monotonic()) > 0:
            line = self.link.line(left)
            if line not in ("", self._sent) and not self.identity.search(f"{line}\r".encode("latin-1")):
                return line
        raise Silent

    def optional(self, ask: Callable[[str, float], T], command: str, timeout_s: float = 0) -> T | None:
        """The answer to a command that some models and firmware lack, or None."""
        try:
            return ask(command, timeout_s or OPTIONAL_QUERY_S)
        except Misread:
            return None
        except (Silent, Garbled):
            self.roll_call(QUERY_S)
            return None

    def apply(self, ask: Callable[[str, float], object], option: str, *commands: str) -> None:
        """Set an option. A refusal matters only where the user asked for the setting."""
        chosen = option in chosen_options(self.options)
        for command in commands:
            if self.optional(ask, command, QUERY_S if chosen else 0) is None and chosen:
                cause = f"the {self.title} does not accept {getattr(self.options, option)}"
                raise InputError(cause, remedy="Change it, or remove it.", key=f"bench.meter.{option}")

    def fault(self, problem: str, remedy: str = "") -> BenchFault:
        remedy = remedy or f"Check that it is a {self.title}, that it is switched on, and its cable."
        return BenchFault(f"the meter on {self.link.address} {problem}", remedy=remedy)

    def _recover(self, busy_s: float, problem: str) -> None:
        try:
            self.roll_call(busy_s + grace_s(self.timeout_s))
        except (Silent, Garbled):
            remedy = "Check its cable and its power. If it is only slow, raise bench.meter.timeout_s."
            raise self.fault(f"{problem}, and no longer answers", remedy) from None
        self._in_step = True
