"""Klein K-10 and K-10A colorimeters."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from typing import Any, ClassVar

from pytest_display.bench.devices import Sample
from pytest_display.bench.meters.common import Garbled, Silent
from pytest_display.bench.meters.serial_meter import SerialMeter
from pytest_display.model.errors import Misread
from pytest_display.model.meter import MeterInfo

# The payload is binary, so only its length says where an answer ends.
_FIFTEEN_BYTES = re.compile(rb"(?:P0.{16}<.>)*(?!P0)(.{15})", re.DOTALL)
_READING = re.compile(rb"N5(.{3})(.{3})(.{3}).<(.)>", re.DOTALL)
_FIRMWARE = re.compile(rb"P2([ -~]{8})<.>", re.DOTALL)
_ACKNOWLEDGED = re.compile(rb"<.>", re.DOTALL)
_GOOD, _AIMING_LIGHTS = b"0", b"L"
_STATUS = {
    _AIMING_LIGHTS: "its aiming lights are on",
    b"u": "it is still changing range",
    b"v": "it is still changing range",
    b"w": "overload, the light is too bright",
    b"t": "its black level is zero",
    b"s": "its black level is overdriven",
    b"b": "its black level is excessive",
    b"X": "a firmware error",
    b"B": "a firmware error",
}
_TRIES = 6
_ACKNOWLEDGE_S = 0.5


def decode(value: bytes) -> float:
    """A sign bit, 15 bits of magnitude and a signed exponent."""
    magnitude = int.from_bytes(value[:2], "big") & 0x7FFF
    exponent = int.from_bytes(value[2:], "big", signed=True)
    return math.ldexp(-magnitude if value[0] & 0x80 else magnitude, exponent - 16)


class K10(SerialMeter):
    title = "Klein K-10"
    port_settings: ClassVar[dict[str, Any]] = {"baudrate": 9600}
    who_are_you = "P0"
    identity = re.compile(rb"P0(K[-V][ -~]{5})(.{9})<.>", re.DOTALL)
    worst_case_s = 5.0

    def set_up(self, identity: re.Match[bytes]) -> MeterInfo:
        firmware = self.optional(self._firmware, "P2") or ""
        self._set("J8")
        return MeterInfo(
            f"Klein {identity[1].decode().strip()}",
            serial=identity[2].decode("ascii", "ignore").strip(" \0"),
            firmware=firmware,
            seconds_per_reading=0.3,
            declared={"kind": "colorimeter"},
        )

    def measure(self) -> Sample:
        # The first answer may still show the previous patch.
        stale = True
        for _ in range(_TRIES):
            *values, status = self._reading()
            if status == _GOOD and not stale:
                x, y, z = map(decode, values)
                return Sample((x, y, z))
            if stale := status == _AIMING_LIGHTS:
                self._set("L0")
        shown = ascii(status.decode("latin-1"))
        raise Misread(f"the K-10 reports status {shown}: {_STATUS.get(status, 'see its manual')}")

    def _reading(self) -> tuple[bytes, ...]:
        self.send("N5")
        answer = self.link.frame(_FIFTEEN_BYTES, self.timeout_s)[1]
        if not (reading := _READING.fullmatch(answer)):
            raise Garbled(answer)
        return reading.groups()

    def _firmware(self, command: str, timeout_s: float) -> str:
        self.send(command)
        return self.link.expect(_FIRMWARE, timeout_s)[1].decode().strip()

    def _set(self, command: str) -> None:
        """Some units acknowledge a setting, and some do not."""
        self.send(command)
        with suppress(Silent):
            self.link.expect(_ACKNOWLEDGED, _ACKNOWLEDGE_S)
