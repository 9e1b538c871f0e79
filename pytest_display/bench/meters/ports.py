"""Serial ports, and the meters that they say they are. Nothing here sends a byte."""

from __future__ import annotations

import re
from dataclasses import dataclass

from pytest_display.model.errors import InputError

_KONICA_MINOLTA_CA410 = (0x132B, 0x210D)
_COLORIMETRY_RESEARCH = 0x2799
# A Klein's USB numbers are those of any FTDI cable, and Photo Research's are not published.
_BY_USB_NAME = {
    "pr670": r"\bPR-?670\b",
    "pr655": r"\bPR-?655\b|Photo Research",
    "k10": r"\bKV?-?10(-?A)?\b|\bKlein\b",
}
_SAME_PROTOCOL = {"pr670": "pr655", "cr250": "cr100"}


@dataclass(frozen=True)
class Port:
    device: str
    description: str
    instrument: str | None
    """The name for ``--instrument``, where the port identifies itself as a meter."""


def serial_ports() -> list[Port]:
    from serial.tools.list_ports import comports

    ports = []
    for port in sorted(comports(), key=lambda port: port.device):
        names = (port.manufacturer, port.product or port.description)
        description = " ".join(name for name in names if name and name not in ("n/a", port.name))
        ports.append(Port(port.device, description, _instrument(port.vid, port.pid, description)))
    return ports


def _instrument(vendor: int | None, product: int | None, description: str) -> str | None:
    if (vendor, product) == _KONICA_MINOLTA_CA410:
        return "ca410"
    if vendor == _COLORIMETRY_RESEARCH:
        return "cr250" if re.search(r"CR-?[23]\d\d", description) else "cr100"
    return next((name for name, mark in _BY_USB_NAME.items() if re.search(mark, description, re.I)), None)


def find_port(instrument: str) -> str:
    """The one port that identifies itself as a meter of this family."""
    ports = serial_ports()
    family = _SAME_PROTOCOL.get(instrument, instrument)
    fitting = [p for p in ports if p.instrument and _SAME_PROTOCOL.get(p.instrument, p.instrument) == family]
    if len(fitting) == 1:
        return fitting[0].device
    cause = "several serial ports identify themselves" if fitting else "no serial port identifies itself"
    remedy = f"Name the port: --instrument={instrument}:PORT. {listed(fitting or ports)}"
    raise InputError(f"{cause} as a {instrument}", remedy=remedy)


def listed(ports: list[Port]) -> str:
    names = ", ".join(port.device for port in ports)
    return f"Ports here: {names}." if ports else "This computer shows no serial port."
