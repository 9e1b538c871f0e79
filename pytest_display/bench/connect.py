"""The devices of a live run, chosen by name and opened once."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pytest_display.bench.devices import Connection, Meter, PatternSource, Placement, Positioner
from pytest_display.bench.meters import METERS
from pytest_display.bench.meters.known import Known, known_of
from pytest_display.bench.operator import Operator, State
from pytest_display.bench.positioners import POSITIONERS
from pytest_display.bench.positioners.grbl import GrblStage
from pytest_display.bench.prompt import Guide
from pytest_display.bench.sources import SOURCES
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.tools.ccmx import read_ccmx
from pytest_display.model.dataset import LIVE_FORMAT, Source
from pytest_display.model.display_file import DisplayFile
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.meter_options import MeterOptions
from pytest_display.model.registry import Registry
from pytest_display.model.signal import Array

SIMULATOR = "sim"


class Clock:
    def now(self) -> float:
        return time.time()

    def sleep(self, seconds: float) -> None:
        time.sleep(max(seconds, 0.0))


@dataclass
class Devices:
    meter: Meter
    patterns: PatternSource
    operator: Operator
    positioner: Positioner | None = None
    clock: Clock = field(default_factory=Clock)
    by_hand: bool = False
    """A person types the readings or shows the patterns, so readings of our own would waste their time."""
    correction: Path | None = None
    thermometer: Callable[[], float | None] = lambda: None
    room: Mapping[str, Any] = field(default_factory=dict)
    recall: Callable[[float, float | None], None] = lambda last_time, power_on: None
    """Tells a simulator where an interrupted run stood."""
    instrument: str = ""
    """The meter's name in the option."""
    log_meter: Meter | None = None
    log_instrument: str = ""
    known_as: Known | None = None
    """Replaces what the name tells."""
    source: Source | None = None
    """Once open."""
    matrix: Array | None = None
    """A correction that the meter's driver leaves to us."""
    state: State = field(default_factory=State)
    """This and the next outlast a unit, as the lamp and the meter stay where they were."""
    placement: Placement | None = None
    _opened: ExitStack = field(default_factory=ExitStack)

    @property
    def known(self) -> Known:
        meter = self.source and self.source.meter
        return self.known_as or known_of(meter.model if meter else "", self.instrument)

    @property
    def known_of_log_meter(self) -> Known | None:
        known = known_of(self.log_instrument)
        return (known if known.certain else replace(known, name="second meter")) if self.log_meter else None

    def open(self, before_the_meter: Callable[[], None] = lambda: None) -> Source:
        if self.source:
            return self.source
        # First, so that the display shows what the other devices ask.
        self._opened.callback(self.patterns.close)
        patterns = self.patterns.open()
        if self.positioner:
            self._opened.callback(self.positioner.close)
        before_the_meter()
        if isinstance(self.positioner, GrblStage):
            self.positioner.open()
        if isinstance(self.patterns, Guide):
            self.operator.tell("Connecting to the meter.")
        self._opened.callback(self.meter.close)
        info = self.meter.open()
        if self.correction and not info.correction:
            if InputFile.open(self.correction).text.lstrip().startswith("CCSS"):
                cause = f"the {info.model} cannot apply a .ccss"
                raise InputError(cause, remedy="Use a .ccmx, or no correction.", file=self.correction)
            self.matrix = read_ccmx(self.correction)
            info = replace(info, correction=f"matrix of {self.correction.name}")
        self.source = Source(
            "",
            LIVE_FORMAT,
            simulated=info.simulated,
            meter=info,
            corrections=(info.correction,) if info.correction else (),
            pattern_source=patterns,
        )
        return self.source

    @contextmanager
    def logging(self, log_meter: Meter) -> Iterator[Source]:
        """The second meter is open only while it is needed."""
        first = self.open()
        with closing(log_meter):
            info = log_meter.open()
            corrections = (info.correction,) if info.correction else ()
            yield replace(first, meter=info, corrections=corrections, tied_to=(first.meter or info).model)

    def close(self) -> None:
        self.operator.leave()
        self.source = None
        self._opened.close()


def real_devices(instrument: str, patterns: str, file: DisplayFile, folder: Path, attended: bool) -> Devices:
    """Touches no hardware."""
    from pytest_display.bench.terminal import TerminalPerson

    person = TerminalPerson(attended)

    def device(registry: Registry, option: str, options: MeterOptions = file.bench.meter) -> Any:
        name, _, port = option.partition(":")
        if registry is METERS and name.lower() not in (names := METERS.names()):
            raise InputError(f"there is no instrument {name!r}", remedy=suggest(name, [*names, SIMULATOR]))
        timeout = file.bench.connect_timeout_s
        connection = Connection(name.lower(), port, person, file.display, options, folder, timeout)
        return registry.load(name.lower())(replace(connection, stage=file.bench.stage))

    meter, source = device(METERS, instrument), device(SOURCES, patterns)
    if (transfer := file.display.transfer) not in getattr(source, "transfers", ("sdr",)):
        cause = f"{patterns.partition(':')[0]!r} cannot send an HDR signal ({transfer.upper()})"
        remedy = "Use pgenerator:HOST or resolve; or manual, with 'pytest-display patterns --format hdr10'."
        raise InputError(cause, remedy=remedy, key="--display-patterns")
    person.desk.guide = source if isinstance(source, Guide) else None
    correction = folder / file.bench.meter.correction if file.bench.meter.correction else None
    if correction:
        InputFile.open(correction)
    if file.bench.stage.axes and not file.bench.positioner:
        remedy = "Add 'positioner: grbl:PORT' under bench, or remove the stage."
        raise InputError("no board is named for this stage", remedy=remedy, key="bench.stage")
    stage = device(POSITIONERS, file.bench.positioner) if file.bench.positioner else None
    person.desk.by_hand = by_hand = "manual" in (instrument.lower(), patterns.lower())
    devices = Devices(meter, source, person, stage, by_hand=by_hand, correction=correction)
    devices.instrument = instrument.lower().partition(":")[0]
    if second := file.bench.log_meter:
        devices.log_instrument = second.lower().partition(":")[0]
        if devices.log_instrument not in (names := set(METERS.names()) - {"manual"}):
            cause = f"there is no meter {devices.log_instrument!r} that could take a log"
            raise InputError(cause, remedy=suggest(devices.log_instrument, names), key="bench.log_meter")
        # The first meter's correction would be wrong for this one, and the tie takes its place.
        devices.log_meter = device(METERS, second, MeterOptions(refresh_hz=file.bench.meter.refresh_hz))
    return devices
