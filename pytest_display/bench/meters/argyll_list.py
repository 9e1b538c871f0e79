"""Finding ArgyllCMS, and the meters that it sees."""

from __future__ import annotations

import os
import re
import shutil
import sys
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path

from pytest_display.bench.devices import Connection
from pytest_display.bench.meters.common import Silent
from pytest_display.bench.meters.dialogue import Dialogue, Ended
from pytest_display.bench.meters.ports import serial_ports
from pytest_display.model.errors import BenchFault

LISTING_S = 30.0
_LISTING_WITHOUT_USB_S = 8.0
_PAUSE_WITHOUT_USB_S = 1.0
# Whole names: "ColorMunki" is part of three.
_FAMILIES = {
    "i1pro": r"(GretagMacbeth|X-Rite) i1 ?Pro.*",
    "i1display": r"(GretagMacbeth|X-Rite) i1 ?Display.*",
    "colormunki": r"X-Rite (ColorMunki|i1 ?Studio)",
    "spyder": r".*Spyder.*",
}
_OTHER_SPECTRAL = r"JETI.*|.*Spectro(lino|Scan).*|.*\bEX1"
_OTHER_COLORIMETERS = r".*(Smile|Huey|ColorHug2?|K-10|DTP9[24])"
_ENTRY = re.compile(r"^\s*(\d+) = '(.*?)(?: \((.*)\))?'( !! Disabled.*)?\s*$", re.MULTILINE)
_SILENT_CORRECTIONS = ("ARGYLL_COLMTER_CAL_SPEC_SET", "ARGYLL_COLMTER_COR_MATRIX")
_SPARED = "ARGYLL_EXCLUDE_SERIAL_SCAN"
_INSTALL = {"linux": "sudo apt install argyll", "darwin": "brew install argyll-cms"}


@dataclass(frozen=True)
class Entry:
    number: int
    path: str
    model: str
    """Empty for a port on which no meter was recognised."""
    disabled: bool = False

    @property
    def title(self) -> str:
        return self.model or f"meter at {self.path}"

    @property
    def has_refresh_mode(self) -> bool:
        return self.instrument == "i1display" or bool(re.fullmatch(r".*Spyder[2-5]|JETI.*", self.model))

    @property
    def instrument(self) -> str:
        """The name for ``--instrument``."""
        return next((name for name, whole in _FAMILIES.items() if re.fullmatch(whole, self.model)), "argyll")

    @property
    def kind(self) -> str | None:
        if self.instrument in ("i1pro", "colormunki") or re.fullmatch(_OTHER_SPECTRAL, self.model):
            return "spectroradiometer"
        if self.instrument != "argyll" or re.fullmatch(_OTHER_COLORIMETERS, self.model):
            return "colorimeter"
        return None


@dataclass(frozen=True)
class Listing:
    program: str
    version: str
    entries: list[Entry]
    environment: dict[str, str]
    """The entries' numbers hold only under this environment."""

    @property
    def meters(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.model]


def list_meters(probe: str | None = None) -> Listing:
    """Argyll sends probes to serial ports. ``probe`` allows it one port, or "*" for all."""
    if not (program := shutil.which("spotread")):
        install = _INSTALL.get(sys.platform, "from argyllcms.com")
        remedy = f"Install ArgyllCMS ({install}), and put its bin folder on the PATH."
        raise BenchFault("ArgyllCMS's spotread was not found", remedy=remedy)
    environment = {name: value for name, value in os.environ.items() if name not in _SILENT_CORRECTIONS}
    environment["ARGYLL_NOT_INTERACTIVE"] = "1"
    if probe != "*" and (spared := [port for port in _ports() if not (probe and _same(port, probe))]):
        environment[_SPARED] = ";".join(filter(None, [environment.get(_SPARED), *spared]))
    without_usb = sys.platform == "linux" and not any(Path("/dev/bus/usb").glob("*"))
    with closing(Dialogue([program, "-?"], environment)) as dialogue:
        try:
            wait_s, usage = min(LISTING_S, _LISTING_WITHOUT_USB_S) if without_usb else LISTING_S, ""
            if without_usb and not probe:
                # It has nothing to probe, so a pause where the list should begin is the hang.
                with suppress(Ended):
                    usage = dialogue.expect(re.compile(r"(?=-c listno)"), wait_s)[0]
                    dialogue.expect(re.compile(r"\A(?=.*\n.)"), _PAUSE_WITHOUT_USB_S)
            usage += dialogue.rest(wait_s)
        except Silent:
            remedy = "Unplug the meter, and plug it in again."
            if without_usb:
                remedy = (
                    "It does so where no USB bus is visible: pass /dev/bus/usb into the container or, "
                    "for a serial meter, create the folder /dev/bus/usb/001."
                )
            raise BenchFault("ArgyllCMS's spotread hangs while it looks for meters", remedy=remedy) from None
    entries = [Entry(int(n), path, model, bool(off)) for n, path, model, off in _ENTRY.findall(usage)]
    version = re.search(r"Version (\S+)", usage)
    if not version and not entries:
        cause = f"{program} does not run as expected ({usage.strip()[:200] or 'it prints nothing'})"
        raise BenchFault(cause, remedy="Install ArgyllCMS again.")
    return Listing(program, version[1] if version else "", entries, environment)


def choose_meter(connection: Connection) -> tuple[Listing, Entry]:
    name, port = connection.name, connection.port
    # A number is one from the user's own "spotread -?", which probes every port.
    listing = list_meters("*" if port.isdecimal() else port)
    if name == "argyll" and not port and not listing.meters and _SPARED in listing.environment:
        listing = list_meters("*")
    fitting = [
        entry
        for entry in (listing.entries if port else listing.meters)
        if name in ("argyll", entry.instrument)
        and (not port or port == str(entry.number) or _same(port, entry.path))
    ]
    if not fitting:
        wanted = ("meter" if name == "argyll" else name) + (f" at {port}" if port else "")
        others = "; ".join(f"{e.model} (--instrument={e.instrument}:{e.number})" for e in listing.meters)
        remedy = (
            f"It finds: {others}." if others else "Plug the meter in, and close other programs that use it."
        )
        raise BenchFault(f"ArgyllCMS finds no {wanted}", remedy=remedy)
    entry = min(fitting, key=lambda entry: entry.disabled)
    if entry.disabled:
        raise BenchFault(
            f"the {entry.model} lacks its firmware", remedy="Install it with ArgyllCMS's oeminst."
        )
    if len(fitting) > 1:
        others = ", ".join(f"--instrument={name}:{e.number} ({e.model})" for e in fitting if e != entry)
        connection.person.tell(f"Using the {entry.model} at {entry.path}. Also here: {others}.")
    return listing, entry


def _ports() -> list[str]:
    nodes = (str(node) for kind in ("ttyUSB*", "ttyHS*", "rfcomm*") for node in Path("/dev").glob(kind))
    return sorted({*nodes, *(port.device for port in serial_ports())})


def _same(one: str, other: str) -> bool:
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
