"""Photo Research PR-655 and PR-670 spectroradiometers."""

from __future__ import annotations

import re
import time
from contextlib import suppress
from typing import Any, ClassVar

import numpy as np

from pytest_display.bench.devices import Sample
from pytest_display.bench.meters.common import Garbled, Silent, grace_s, numbers, triple
from pytest_display.bench.meters.serial_meter import QUERY_S, SerialMeter
from pytest_display.model.errors import BenchFault, Misread, TooDark
from pytest_display.model.meter import MeterInfo
from pytest_display.model.signal import Array
from pytest_display.model.spectrum import Spectrum

_TOO_DARK = -8
_STATUS = {
    -1: "the light is not steady",
    -2: "overload, the light is too bright",
    -3: "it cannot synchronise to the light",
    -4: "adaptive exposure failed",
    _TOO_DARK: "the light is too weak",
    -9: "a synchronisation error",
    -10: "it cannot synchronise to the light",
    -12: "adaptive exposure timed out",
}
_LUMINANCE = 0
_UNITS_FIELD = 5


class PhotoResearch(SerialMeter):
    title = "PR-655 or PR-670"
    port_settings: ClassVar[dict[str, Any]] = {"baudrate": 9600}
    who_are_you = "D111"
    identity = re.compile(rb"0+, *PR-? ?(\d{3}[ -~]*?) *[\r\n]")
    command_pause_s = 0.05
    byte_pause_s: ClassVar[float] = 0.05
    leave_pause_s: ClassVar[float] = 0.5
    # A minute, and a light and a dark exposure of the longest kind.
    worst_case_s = 60 + 2 * 6
    uses: tuple[str, ...] = ("refresh_hz",)

    def write(self, data: bytes) -> None:
        """The meter does not understand bytes that arrive together."""
        for index in range(len(data)):
            if index:
                time.sleep(self.byte_pause_s)
            self.link.send(data[index : index + 1])

    def greet(self) -> re.Match[bytes]:
        # A meter that a crashed run left in remote mode would not answer PHOTO.
        self.write(b"Q")
        time.sleep(self.leave_pause_s)
        self.write(b"PHOTO")
        # It may have been too busy to leave, and then answers the roll call all the same.
        with suppress(Silent):
            self.link.expect(re.compile(b"REMOTE MODE"), grace_s(self.timeout_s))
        return super().greet()

    def set_up(self, identity: re.Match[bytes]) -> MeterInfo:
        model = f"PR-{identity[1].decode()}"
        self._force_metric_units()
        # The meter starts from whatever was last chosen on its front panel.
        for command in ("SO2", "SE0", "SN1"):
            self.optional(self._ask, command)
        hertz = self.options.refresh_hz
        self.apply(self._ask, "refresh_hz", *(["SS3", f"SK{round(hertz):03}"] if hertz else ["SS0"]))
        if model.startswith("PR-670"):
            self.uses = ("refresh_hz", "speed")
            extended = self.options.speed == "slow"
            self.apply(self._ask, "speed", f"SH{extended:d}")
            if extended:
                self.worst_case_s = 60 + 2 * 30
        self._grid = self._wavelengths(usual_step=4 if model.startswith("PR-655") else 2)
        return MeterInfo(
            f"Photo Research {model}",
            serial=",".join(self.optional(self._ask, "D110") or ()),
            firmware=",".join(self.optional(self._ask, "D114") or ()),
            spectral=True,
            seconds_per_reading=5.0,
            declared={
                "kind": "spectroradiometer",
                "wavelengths_nm": (float(self._grid[0]), float(self._grid[-1])),
                "wavelength_step_nm": float(self._grid[1] - self._grid[0]),
            },
        )

    def measure(self) -> Sample:
        quantity, x, y, z = numbers(self._ask("M2", self.timeout_s), 4)
        if quantity != _LUMINANCE:
            raise self.fault("does not measure luminance", "Fit a lens, and choose it on the meter.")
        return Sample((x, y, z), self._spectrum())

    def close(self) -> None:
        if hasattr(self, "link"):
            time.sleep(self.command_pause_s)
            with suppress(BenchFault):
                self.write(b"Q")
        super().close()

    def _force_metric_units(self) -> None:
        """Readings in fL and in cd/m² look alike."""
        if self.optional(self._ask, "SU1", QUERY_S) is None:
            set_up = self.optional(self._ask, "D601") or []
            if set_up[_UNITS_FIELD : _UNITS_FIELD + 1] != ["1"]:
                raise self.fault("cannot be set to cd/m², and may read in fL", "Choose metric units on it.")

    def _wavelengths(self, usual_step: int) -> Array:
        with suppress(Garbled):
            first, last, step = triple((self.optional(self._ask, "D120") or [])[2:5])
            if 0 < first < last < 3000 and 0.1 <= step <= last - first:
                return np.arange(first, last + step / 2, step)
        return np.arange(380.0, 781.0, usual_step)

    def _spectrum(self) -> Spectrum:
        self._ask("D5", QUERY_S)
        values = []
        for expected in self._grid:
            line = self.line()
            wavelength, value = numbers(line.split(","), 2)
            if abs(wavelength - expected) > 0.5:
                raise Garbled(line)
            values.append(value)
        return Spectrum(self._grid, np.array(values))

    def _ask(self, command: str, timeout_s: float) -> list[str]:
        """The fields that follow a good status."""
        self.send(command)
        line = self.line(timeout_s)
        status, *fields = (field.strip() for field in line.split(","))
        if not re.fullmatch(r"[-+]?[0-9]{1,8}", status):
            raise Garbled(line)
        if code := int(status):
            # Some errors are followed by the lines of a report.
            self.link.drain()
            error = TooDark if code == _TOO_DARK else Misread
            raise error(f"the meter reports status {code}: {_STATUS.get(code, 'see its manual')}")
        return fields
