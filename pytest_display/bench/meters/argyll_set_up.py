"""From the display file's options to spotread's flags, and what is really in effect under them."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from pytest_display.bench.devices import Connection
from pytest_display.bench.meters.argyll_list import Entry
from pytest_display.bench.meters.common import mention_unused_options
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.errors import InputError
from pytest_display.model.meter import MeterInfo

_TWO_RESOLUTIONS = ("i1pro", "colormunki")
_LOWEST_HZ, _HIGHEST_HZ = 5, 150
_NON_REFRESH_TYPES = ("n", "l")


class SetUp:
    def __init__(self, connection: Connection, entry: Entry, version: str) -> None:
        self._connection, self._options = connection, connection.options
        self._entry, self._version = entry, version
        self._hertz = self._options.refresh_hz if entry.has_refresh_mode else None
        self._correction = self._correction_file()
        self._refuse_bad_options()

    @property
    def finds_refresh_rate(self) -> bool:
        """Argyll looks for it in the first reading alone, and keeps what it found, even if nothing."""
        return self._entry.has_refresh_mode and not self._hertz

    def _correction_file(self) -> Path | None:
        """The file for -X. A matrix for a spectroradiometer is left to the bench, as Argyll refuses it."""
        if not self._options.correction:
            return None
        path = InputFile.open(self._connection.folder / self._options.correction).path.resolve()
        if self._entry.kind != "spectroradiometer":
            return path
        if path.suffix.lower() == ".ccss":
            cause = f"a .ccss corrects a colorimeter, and the {self._entry.title} is none"
            raise InputError(cause, remedy="Remove it.", key="bench.meter.correction")
        return None

    def _refuse_bad_options(self) -> None:
        options, instrument = self._options, self._entry.instrument
        if re.match(r"[012]\.", self._version) and options.high_resolution and instrument == "colormunki":
            cause = f"ArgyllCMS {self._version} gives a ColorMunki the wrong luminance at high resolution"
            raise InputError(cause, remedy="Install 3.0.0 or later.", key="bench.meter.high_resolution")
        kind = options.display_type or ""
        if len(kind) > 1 and kind[0] != "_":
            cause = f"spotread would take {kind!r} as {kind[0]!r}"
            remedy = "Give one letter, or _ and one letter, as spotread -? lists them."
            raise InputError(cause, remedy=remedy, key="bench.meter.display_type")
        if self._hertz and not _LOWEST_HZ <= self._hertz <= _HIGHEST_HZ:
            cause = f"ArgyllCMS takes {_LOWEST_HZ} to {_HIGHEST_HZ} Hz, not {self._hertz:g}"
            remedy = "Give a whole fraction of the rate, such as 120 for 240 Hz."
            raise InputError(cause, remedy=remedy, key="bench.meter.refresh_hz")

    def flags(self) -> list[str]:
        flags = ["-v", "-c", str(self._entry.number), "-e"]
        if self._entry.kind == "spectroradiometer":
            flags += ["-s", "-H"] if self._options.high_resolution else ["-s"]
        # A rate counts only under a refresh type.
        if kind := self._options.display_type or (self._hertz and "r"):
            flags += ["-y", kind]
        if self._hertz:
            flags += ["-Y", f"R:{self._hertz:g}"]
        if self._correction:
            flags += ["-X", str(self._correction)]
        if not self._connection.person.present:
            # A stored calibration serves until it expires.
            flags.append("-N")
        return flags

    def describe(self, greeting: str) -> MeterInfo:
        def field(name: str) -> str:
            found = re.search(rf"{name}:[ \t]*(.*)", greeting, re.IGNORECASE)
            return found[1].strip("' \t") if found else ""

        options, entry = self._options, self._entry
        typed = bool(options.display_type) and "type ignored" not in greeting
        self._tell_what_is_overruled(typed)
        # spotread ends rather than go on without its -X file, so its first prompt is the proof.
        applied = self._correction.name if self._correction else ""
        if typed and not options.correction:
            applied = f"display type {options.display_type}"
        return MeterInfo(
            entry.model or field("Instrument Type") or entry.title,
            serial=field("Serial (?:Number|No)"),
            firmware=", ".join(
                filter(None, [field("Firmware version"), f"ArgyllCMS {self._version}".strip()])
            ),
            spectral=entry.kind == "spectroradiometer",
            correction=applied,
            declared=self._declared(),
        )

    def _tell_what_is_overruled(self, typed: bool) -> None:
        tell, kind = self._connection.person.tell, self._options.display_type
        obeyed = {
            "display_type": typed,
            "high_resolution": self._entry.instrument in _TWO_RESOLUTIONS,
            "refresh_hz": bool(self._hertz),
        }
        mention_unused_options(self._connection, self._entry.title, filter(obeyed.get, obeyed))
        if self._correction and typed:
            tell(
                f"{self._correction.name} overrides bench.meter.display_type, and sets the refresh mode too."
            )
        if self._correction and self._hertz:
            tell(f"bench.meter.refresh_hz counts only if {self._correction.name} is for a refresh display.")
        elif self._hertz and kind in _NON_REFRESH_TYPES:
            tell(f"bench.meter.refresh_hz has no effect under the non-refresh display_type {kind}.")

    def _declared(self) -> dict[str, Any]:
        declared: dict[str, Any] = {"kind": self._entry.kind} if self._entry.kind else {}
        if self._entry.instrument in _TWO_RESOLUTIONS:
            step_nm = 10 / 3 if self._options.high_resolution else 10.0
            declared |= {"wavelengths_nm": (380.0, 730.0), "wavelength_step_nm": step_nm}
        return declared
