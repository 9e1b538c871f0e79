"""Colorimetry Research CR-100 colorimeters and CR-250 spectroradiometers."""

from __future__ import annotations

import re
import time
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np

from pytest_display.bench.devices import Sample
from pytest_display.bench.meters.common import Garbled, Silent, numbers, triple
from pytest_display.bench.meters.serial_meter import QUERY_S, SerialMeter
from pytest_display.model.errors import Misread, TooDark
from pytest_display.model.meter import MeterInfo
from pytest_display.model.spectrum import Spectrum

_REPLY = re.compile(r"(OK|ER):(-?[0-9]{1,8}):([^:]*):(.*)")
_TOO_DARK = -305
_HARDWARE_FAULTS = range(-336, -330)
_WARNINGS = {
    100: "too dark for automatic sync",
    101: "the light is constant, so there is nothing to sync to",
    102: "no sync found",
    103: "the sync signal is too weak to rely on",
}
_SPEEDS = {"slow": 0, "normal": 1, "fast": 2}
_USUAL_RANGE_NM = (380.0, 780.0)
_USUAL_COUNTS = (101, 201, 401)
_MOST_VALUES = 5000
_END_OF_SPECTRUM_S = 0.3


def _warning(code: str, description: str = "") -> str:
    known = _WARNINGS.get(int(code)) if re.fullmatch(r"[0-9]{1,8}", code) else None
    return known or f"warning {code} {description}".strip()


class ColorimetryResearch(SerialMeter):
    title = "CR-100 or CR-250"
    port_settings: ClassVar[dict[str, Any]] = {"baudrate": 115200}
    who_are_you = "RC Model"
    identity = re.compile(rb"OK:0:RC Model:([ -~]+)[\r\n]")
    command_pause_s = 0.05
    spectrum_pause_s = 0.2
    worst_case_s = 15.0
    uses: tuple[str, ...] = ("refresh_hz",)

    def set_up(self, identity: re.Match[bytes]) -> MeterInfo:
        model = identity[1].decode().strip()
        serial, firmware = self._text("RC ID"), self._text("RC Firmware")
        spectroradiometer = bool(re.search(r"CR-?[23]", model))
        version = re.match(r"(\d+)\.(\d+)", firmware)
        # Spectra and speeds came with firmware 1.17.
        self._spectral = spectroradiometer and not (version and (int(version[1]), int(version[2])) < (1, 17))
        for command in ("SM ExposureMode 0", "SM ExposureX 1"):
            self.optional(self._ask, command)
        hertz = self.options.refresh_hz
        sync = ["SM SyncMode 2", f"SM SyncFreq {hertz:g}"] if hertz else ["SM SyncMode 0"]
        self.apply(self._ask, "refresh_hz", *sync)
        declared: dict[str, Any] = {"kind": "spectroradiometer" if spectroradiometer else "colorimeter"}
        if spectroradiometer:
            # A light and a dark exposure of 30 s each.
            self.worst_case_s = 70.0
            declared["wavelengths_nm"] = _USUAL_RANGE_NM
        else:
            for command in ("SM Mode 0", "SM RangeMode 0"):
                self.optional(self._ask, command)
        self._forget_earlier_use(spectroradiometer)
        self._refuse_other_than_radiance()
        if self._spectral:
            self.uses = ("refresh_hz", "speed")
            self.apply(self._ask, "speed", f"SM Speed {_SPEEDS[self.options.speed]}")
        self._tells_warnings = True
        return MeterInfo(
            f"Colorimetry Research {model}{self._filters()}",
            serial=serial,
            firmware=firmware,
            spectral=self._spectral,
            seconds_per_reading=3.0 if spectroradiometer else 1.0,
            declared=declared,
        )

    def measure(self) -> Sample:
        code, _ = self._ask("M", self.timeout_s)
        later_code, text = self._ask("RM XYZ", QUERY_S)
        xyz = triple(text.split(","))
        own = code or later_code
        warnings = dict.fromkeys([*([_warning(str(own))] if own else []), *self._stored_warnings()])
        try:
            return Sample(xyz, self._spectrum() if self._spectral else None, "; ".join(warnings))
        finally:
            time.sleep(self.spectrum_pause_s * self._spectral)

    def _stored_warnings(self) -> list[str]:
        if not self._tells_warnings:
            return []
        text = self._text("RM Warnings")
        self._tells_warnings = bool(text)
        return [_warning(*row[:2]) for row in self._rows(text)]

    def _rows(self, count: str) -> list[list[str]]:
        """A list comes as the number of its rows, and then the rows."""
        if not count.isdecimal():
            return []
        if len(count) > 2:
            raise Garbled(count)
        return [[cell.strip() for cell in self.line().split(",")] for _ in range(int(count))]

    def _forget_earlier_use(self, spectroradiometer: bool) -> None:
        """These outlive a connection, and change the readings without a word. Old firmware lacks some."""
        if not self.optional(self._ask, "SM UserCalibMode 0"):
            self.optional(self._ask, "SM MatrixMode 0")
        if spectroradiometer:
            self.optional(self._ask, "SM CMF 0")
        if longest := re.match(r"[0-9]+(\.[0-9]+)?", self._text("RC MaxExposure")):
            self.optional(self._ask, f"SM MaxAutoExposure {float(longest[0]):g}")

    def _refuse_other_than_radiance(self) -> None:
        if (accessory := self._text("RS Accessory")) in ("", "Standard"):
            return
        kinds = {row[1]: row[2] for row in self._rows(self._text("RC Accessory")) if len(row) > 2}
        self.link.drain()
        if (kind := kinds.get(accessory, "unknown")).lower() != "radiance":
            problem = f"is set to the accessory {accessory} ({kind}), which does not read radiance"
            raise self.fault(problem, "Fit the standard lens, and select it in the maker's software.")

    def _filters(self) -> str:
        """The meter cannot see whether they are fitted, and scales its readings for them."""
        names = ", ".join(
            name for name in re.split(r" *, *", self._text("RS Filter")) if name not in ("", "None")
        )
        if names:
            self.connection.person.tell(f"The meter is set to the filter {names}. See that it is fitted.")
        return names and f" with filter {names}"

    def _spectrum(self) -> Spectrum:
        _, header = self._ask("RM Spectrum", QUERY_S)
        first, last, step, count = numbers(header.split(","), 4)
        if last > first:
            if not 1 < count <= _MOST_VALUES or abs(first + step * (count - 1) - last) > step / 2:
                raise Garbled(header)
            lines = [self.line() for _ in range(int(count))]
        else:
            # Some firmware leaves the header's range empty, and no line marks the end.
            (first, last), lines = _USUAL_RANGE_NM, [self.line()]
            with suppress(Silent):
                while len(lines) < (count if count in _USUAL_COUNTS else _MOST_VALUES):
                    lines.append(self.line(_END_OF_SPECTRUM_S))
            if len(lines) not in _USUAL_COUNTS or (count in _USUAL_COUNTS and len(lines) != count):
                raise Garbled(f"a spectrum of {len(lines)} values")
        return Spectrum(np.linspace(first, last, len(lines)), np.array(numbers(lines, len(lines))))

    def _text(self, query: str) -> str:
        return (self.optional(self._ask, query) or (0, ""))[1]

    def _ask(self, command: str, timeout_s: float) -> tuple[int, str]:
        """The warning code, or 0, and the value."""
        self.send(command)
        deadline = time.monotonic() + timeout_s
        while True:
            line = self.line(deadline - time.monotonic())
            if not (reply := _REPLY.fullmatch(line)):
                raise Garbled(line)
            code, name, value = int(reply[2]), reply[3], reply[4].strip()
            # The name tells a late answer from this command's. Only settings vary in how they are named.
            if name in (command, "Invalid command") or command.startswith("SM "):
                break
        if code in _HARDWARE_FAULTS:
            raise self.fault(f"reports fault {code}: {value}", "Switch it off and on, or have it serviced.")
        if code < 0 or (reply[1] == "ER" and code not in _WARNINGS):
            raise (TooDark if code == _TOO_DARK else Misread)(f"the meter reports error {code}: {value}")
        return code, value
