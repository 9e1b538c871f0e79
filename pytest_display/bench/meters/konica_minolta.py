"""Konica Minolta CA-410 probes, connected directly."""

from __future__ import annotations

import re
from typing import Any, ClassVar

from pytest_display.bench.devices import Sample
from pytest_display.bench.meters.common import Garbled, triple
from pytest_display.bench.meters.serial_meter import QUERY_S, SerialMeter
from pytest_display.model.errors import Misread, TooDark
from pytest_display.model.meter import MeterInfo

_NOT_ZEROED, _LIGHT_LEAK = "ER10", "ER21"
_ERRORS = {
    _NOT_ZEROED: "it is not zeroed, or does not know the command",
    "ER20": "there is no external sync signal",
    _LIGHT_LEAK: "light leaks in during zero calibration",
    "ER22": "the light is too bright for its range",
    "ER31": "a memory fault",
    "ER99": "a firmware fault",
}
_BELOW_RANGE = 4
_WARNINGS = {
    1: "calibrated with another probe",
    2: "the temperature has drifted since zero calibration",
    _BELOW_RANGE: "below the guaranteed range",
    8: "no periodicity found",
    64: "low battery",
}
_SPEEDS = {"slow": 0, "fast": 1, "normal": 3}
_NO_VALUE = -99999999
_ZEROING_S = 30.0


class _Refused(Misread):
    def __init__(self, code: str) -> None:
        super().__init__(f"the CA-410 reports {code}: {_ERRORS.get(code, 'see its manual')}")
        self.code = code


class CA410(SerialMeter):
    title = "CA-410"
    port_settings: ClassVar[dict[str, Any]] = {
        "baudrate": 38400,
        "bytesize": 7,
        "parity": "E",
        "stopbits": 2,
        "rtscts": True,
    }
    who_are_you = "IDO,0,1"
    identity = re.compile(rb"OK\d\d,(CA-[ -~]*)\r")
    # A flicker reading may be set to run with each colour reading.
    worst_case_s = 75.0
    uses = ("refresh_hz", "speed")

    def set_up(self, identity: re.Match[bytes]) -> MeterInfo:
        fields = [field.strip() for field in identity[1].decode().split(",")]
        product, _, probe, firmware, serial = (fields + [""] * 4)[:5]
        if self.optional(self._ask, "LUS,1", QUERY_S) is None and self._state(6) != "1":
            raise self.fault("cannot be set to cd/m², and may read in fL", "Switch it off and on.")
        # Channel 0 is the maker's calibration.
        if self.optional(self._ask, "MCH,0") is None:
            self.connection.person.tell(
                "The CA-410 did not confirm channel 0: a stored correction may apply."
            )
        hertz = self.options.refresh_hz
        self.apply(self._ask, "refresh_hz", f"SCS,4,{hertz:.2f}" if hertz else "SCS,3")
        self.apply(self._ask, "speed", f"FSC,{_SPEEDS[self.options.speed]}")
        if self._state(23) != "2":
            self._zero()
        return MeterInfo(
            f"Konica Minolta {product}" + (f" ({probe})" if probe else ""),
            serial=serial,
            firmware=firmware,
            seconds_per_reading=0.5,
            declared={"kind": "colorimeter"},
        )

    def measure(self) -> Sample:
        try:
            status, *fields = self._ask("MES,2", self.timeout_s)
        except _Refused as refusal:
            if refusal.code != _NOT_ZEROED:
                raise
            self._zero()
            status, *fields = self._ask("MES,2", self.timeout_s)
        if len(fields) != 10:
            raise Garbled(",".join([status, *fields]))
        flags, xyz = int(status[2:]), triple(fields[-3:])
        if _NO_VALUE in xyz:
            raise (TooDark if flags & _BELOW_RANGE else Misread)(f"the CA-410 gave no value ({status})")
        warning = "; ".join(text for flag, text in _WARNINGS.items() if flags & flag)
        return Sample(xyz, warning=warning or (f"status {status}" if flags else ""))

    def _zero(self) -> None:
        """The probe notices stray light itself, so the operator is needed only then."""
        person = self.connection.person
        person.tell("Zeroing the CA-410, which takes about 10 s.")
        for attempt in range(3):
            if attempt:
                person.confirm("Light leaks into the CA-410. Cover the probe.")
            try:
                self._ask("ZRC", _ZEROING_S)
            except _Refused as refusal:
                cause = refusal.cause
                if refusal.code != _LIGHT_LEAK or not person.present:
                    break
            else:
                if attempt:
                    person.confirm("Uncover the probe, and put it back on the screen.")
                return
        remedy = "Cover the probe, and zero it with pytest-display doctor."
        raise self.fault(f"failed its zero calibration ({cause})", remedy)

    def _state(self, number: int) -> str:
        return ",".join((self.optional(self._ask, f"STR,{number}") or [])[1:])

    def _ask(self, command: str, timeout_s: float) -> list[str]:
        """The fields of a good answer, its status first."""
        self.send(command)
        line = self.line(timeout_s)
        fields = [field.strip() for field in line.rstrip(",").split(",")]
        if re.fullmatch(r"ER[0-9]{2}", fields[0]):
            raise _Refused(fields[0])
        if not re.fullmatch(r"OK[0-9]{2}", fields[0]):
            raise Garbled(line)
        return fields
