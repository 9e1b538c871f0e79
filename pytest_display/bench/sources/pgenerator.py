"""PGenerator, the Raspberry Pi HDMI generator. Its output is set for the signal, and put back afterwards."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Mapping
from contextlib import suppress

from pytest_display.bench.devices import Connection
from pytest_display.bench.sources.generator import Address, Generator, Patch
from pytest_display.bench.sources.pgenerator_link import PGeneratorLink
from pytest_display.model.errors import BenchFault
from pytest_display.model.hdr import BT709, BT2020, P3, StaticMetadata
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Signal
from pytest_display.patterns.raster import pixel_box

PORT = 85
RELOCK_S = 3.0
"""A display shows nothing for a while after the generator has restarted its output."""
_RANGE, _FULL = "RGB_QUANT_RANGE", "2"
# As Linux numbers HDMI's colour spaces.
_BT709, _BT2020 = 2, 9
_DOLBY_VISION = ("DV_STATUS", "IS_LL_DOVI", "IS_STD_DOVI")
_MASTERING_PRIMARIES = (BT709, BT2020, P3)


def command(patch: Patch, width: int, height: int) -> str:
    lines, columns = pixel_box(patch.box, width, height)
    shape = "RECTANGLE10bit" if patch.bit_depth == 10 else "RECTANGLE"
    size = f"{columns.stop - columns.start},{lines.stop - lines.start}"
    rgb, ground = (",".join(map(str, codes)) for codes in (patch.rgb, patch.ground))
    return f"RGB={shape};{size};0;{rgb};{ground};0,0,{columns.start},{lines.start};-1"


def _output_settings(signal: Signal) -> dict[str, int]:
    hdr = signal.transfer != "sdr"
    settings = dict.fromkeys(_DOLBY_VISION, 0) | {"MAX_BPC": _bits(signal), "COLOR_FORMAT": 0}
    settings |= {
        "IS_SDR": int(not hdr),
        "IS_HDR": int(hdr),
        "EOTF": {"sdr": 0, "pq": 2, "hlg": 3}[signal.transfer],
    }
    if hdr:
        settings |= {"COLORIMETRY": _BT2020, _RANGE: int(_FULL)}
    return settings | (_metadata_settings(StaticMetadata()) if signal.transfer == "pq" else {})


def _metadata_settings(metadata: StaticMetadata) -> dict[str, int]:
    misses = [sum(map(math.dist, known, metadata.primaries)) for known in _MASTERING_PRIMARIES]
    return {
        "PRIMARIES": misses.index(min(misses)),
        "MAX_LUMA": round(metadata.peak),
        "MIN_LUMA": round(metadata.black * 10_000),
        "MAX_CLL": round(metadata.max_cll),
        "MAX_FALL": round(metadata.max_fall),
    }


def _bits(signal: Signal) -> int:
    return 8 if signal.bit_depth <= 8 else 10


def _listed(settings: Mapping[str, str]) -> str:
    return ", ".join(f"{key} {value}" for key, value in settings.items())


class PGenerator(Generator):
    depths = (8, 10)

    def __init__(self, connection: Connection) -> None:
        self._connection, self._signal = connection, connection.display.signal
        self._link = PGeneratorLink(
            Address.parse(connection.port, Address("", PORT), "pgenerator:HOST[:PORT]")
        )
        self._size = (0, 0)
        self._metadata = StaticMetadata()
        self._as_found: dict[str, str] = {}
        """The settings that we changed, with their earlier values."""

    def open(self) -> str:
        link, signal, tell = self._link, self._signal, self._connection.person.tell
        link.connect(self._connection.connect_timeout_s)
        self.check()
        reply = link.ask("CMD:GET_RESOLUTION")
        if not (size := re.match(r"OK:([1-9]\d{1,4})x([1-9]\d{1,4})", reply)):
            raise link.fault(f"gave {reply[:60]!r} as its resolution", "Check its cable to the display.")
        # Its Limited output squeezes codes that are narrow already: 10-bit 64 leaves as 119.
        if (found := self._setting(_RANGE)) not in (_FULL, None) and signal.transfer == "sdr":
            raise link.fault(
                "is not set to Full range, so it would change the codes",
                "Set its RGB range to Full, for a narrow-range display too.",
            )
        self._metadata, self._size = StaticMetadata(), (int(size[1]), int(size[2]))
        wanted = _output_settings(signal)
        wide = signal.transfer == "sdr" and self._setting("COLORIMETRY") == str(_BT2020)
        if wide and self._setting("IS_SDR") == "0":
            # It is left from HDR, and would have the display widen every colour.
            wanted["COLORIMETRY"], wide = _BT709, False
        unknown = self._configure(wanted)
        if self._as_found:
            tell(f"The PGenerator's output was changed for this run. It had {_listed(self._as_found)}.")
        if signal.range == "narrow":
            tell("Set the display's input range to narrow (limited) by hand: the PGenerator signals Full.")
        output = f"{signal.transfer.upper()}, {_bits(signal)}-bit RGB, Full range"
        if unknown or found is None:
            tell(f"Warning: the PGenerator does not tell its output. See that it is {output}.")
            output = "output not confirmed"
        elif signal.transfer == "pq":
            output += ", the nearest standard mastering primaries"
        if wide:
            tell(
                "Warning: the PGenerator is set to flag its SDR as BT.2020, so the display may widen colours."
            )
            output += ", flagged as BT.2020"
        return f"PGenerator at {link.address}, {size[1]} × {size[2]}, {output}"

    def show(self, picture: Picture) -> None:
        patch = Patch.of(picture, self.depths)
        if self._signal.transfer == "pq" and picture.metadata and picture.metadata != self._metadata:
            self._configure(_metadata_settings(picture.metadata))
            self._metadata = picture.metadata
        if not (reply := self._link.ask(command(patch, *self._size))).startswith("OK"):
            raise self._link.fault(f"refused a patch, with {reply[:60]!r}", "Restart it.")

    def check(self) -> None:
        if (reply := self._link.ask("IS_ALIVE")) != "ALIVE":
            raise self._link.fault(
                f"answered IS_ALIVE with {reply[:60]!r}", "Check the address and the port."
            )

    def _setting(self, key: str) -> str | None:
        found = re.fullmatch(
            r"OK:\s*(\d{1,9}(?:\.\d{1,9})?)", self._link.ask(f"CMD:GET_PGENERATOR_CONF_{key}")
        )
        return found[1] if found else None

    def _configure(self, wanted: Mapping[str, int]) -> list[str]:
        """Returns the keys that this PGenerator does not know."""
        found = {key: self._setting(key) for key in wanted}
        unknown = [key for key, value in found.items() if value is None and key not in _DOLBY_VISION]
        if unknown and self._signal.transfer != "sdr":
            raise self._link.fault(f"cannot be switched to HDR: it has no setting {unknown[0]}", "Update it.")
        if differing := {key: was for key, was in found.items() if was and float(was) != wanted[key]}:
            self._as_found = differing | self._as_found
            self._set({key: str(wanted[key]) for key in differing})
            time.sleep(RELOCK_S)
        return unknown

    def _set(self, settings: Mapping[str, str]) -> None:
        for key, value in settings.items():
            self._link.ask(f"CMD:SET_PGENERATOR_CONF_{key}:{value}")
        if not (reply := self._link.ask("RESTARTPGENERATOR:", patience=3)).startswith("OK"):
            raise self._link.fault(f"refused to restart its output, with {reply[:60]!r}", "Restart it.")
        for key, value in settings.items():
            if (now := self._setting(key)) is None or float(now) != float(value):
                raise self._link.fault(f"keeps {key} at {now}, and not {value}", "Set that on the generator.")

    def close(self) -> None:
        if self._link.is_up and all(self._size):
            # It keeps its last patch, which could burn in.
            with suppress(BenchFault):
                black = Patch.of(Picture(self._signal, self._signal.grey(0)), self.depths)
                self._link.ask(command(black, *self._size), patience=0.1)
        if self._as_found:
            self._restore()
        self._link.quit()

    def _restore(self) -> None:
        """The settings are stored on the device, so after a fault we connect again to put them back."""
        # Dolby Vision goes last, since it overrules the others.
        settings = dict(sorted(self._as_found.items(), key=lambda setting: setting[0] in _DOLBY_VISION))
        self._as_found = {}
        for _ in range(2):
            with suppress(BenchFault):
                if not self._link.is_up:
                    self._link.connect(self._connection.connect_timeout_s)
                self._set(settings)
                return
        self._connection.person.tell(
            f"Warning: the PGenerator's output could not be put back. Set {_listed(settings)} on it."
        )
