"""``pytest-display doctor``: find meters and screens, take one reading, and name each remedy."""

from __future__ import annotations

import argparse
import shutil
import sys
import textwrap
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from pytest_display.bench.connect import SIMULATOR
from pytest_display.bench.devices import Connection, Meter, Person, Sample
from pytest_display.bench.meters import METERS
from pytest_display.bench.meters.argyll_list import list_meters
from pytest_display.bench.meters.ports import serial_ports
from pytest_display.bench.sources.window import list_screens
from pytest_display.bench.terminal import TerminalPerson
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.formats.tools.ccmx import read_ccmx
from pytest_display.model.display_file import DisplayFile
from pytest_display.model.errors import DisplayError, Exit, InputError, Misread, TooDark
from pytest_display.model.meter import MeterInfo
from pytest_display.run.options import USUAL_FILE, usual_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--instrument", metavar="NAME[:PORT]", help="try this meter, and look for no other")
    parser.add_argument(
        "--display",
        metavar="FILE",
        type=Path,
        default=usual_file(),
        help=f"set the meter up as this display file's bench.meter says (default: {USUAL_FILE})",
    )


def run(options: argparse.Namespace) -> int:
    settings, person = DisplayFile(), TerminalPerson()
    if options.display:
        document = read_yaml(options.display)
        settings = document.validate(DisplayFile, document.content)
    if options.instrument:
        if (name := options.instrument.partition(":")[0].lower()) == SIMULATOR:
            print("The simulator needs no meter and no screen. To see it work: pytest-display demo")
            return Exit.MET
        # A misspelt name is refused before anything is tried.
        METERS.load(name)

    print("Screens")
    _show_screens()
    instruments = [options.instrument] if options.instrument else _find_meters()
    if not instruments:
        _line("problem", "No meter was found. Plug one in, or name it: --instrument=NAME:PORT")
        _line("", f"NAME is one of {', '.join(METERS.names())}.")
        return Exit.UNRELIABLE

    outcomes = {}
    for instrument in instruments:
        name, _, port = instrument.partition(":")
        folder = options.display.parent if options.display else Path()
        connection = Connection(name.lower(), port, person, settings.display, settings.bench.meter, folder)
        print(f"\nA reading with {instrument}", flush=True)
        outcomes[instrument] = _try_meter(connection, settings.bench.retries)
    if working := [instrument for instrument, outcome in outcomes.items() if outcome == Exit.MET]:
        print(f"\nTo measure: pytest --display={options.display or USUAL_FILE} --instrument={working[0]}")
    return max(outcomes.values())


def _line(mark: str, text: object) -> None:
    margin, lines = f"  {mark:9}", [str(text)]
    if sys.stdout.isatty():
        width = max(shutil.get_terminal_size().columns - len(margin), 20)
        lines = textwrap.wrap(lines[0], width, break_long_words=False, break_on_hyphens=False)
    print(margin + f"\n{' ' * len(margin)}".join(lines), flush=True)


def _show_screens() -> None:
    """No screen is no fault: a pattern generator needs none."""
    try:
        for screen in list_screens():
            _line("found", screen)
    except DisplayError as error:
        _line("note", error)


def _find_meters() -> list[str]:
    print("\nMeters", flush=True)
    found = find_meters(_line)
    for instrument, description in found.items():
        _line("found", f"{description}: --instrument={instrument}")
    return list(found)


def find_meters(say: Callable[[str, str], object]) -> dict[str, str]:
    """Descriptions, by what ``--instrument`` takes. ``say`` gets a mark and a remark."""
    found = {}
    try:
        listing = list_meters()
    except DisplayError as error:
        say("note", f"{error} Only the i1Pro, i1Display, ColorMunki, Spyder and argyll need it.")
    else:
        say("found", f"ArgyllCMS {listing.version} ({listing.program})")
        for entry in listing.meters:
            alike = sum(other.instrument == entry.instrument for other in listing.meters)
            by_name = alike == 1 and entry.instrument != "argyll"
            found[entry.instrument if by_name else f"{entry.instrument}:{entry.number}"] = entry.model
    for port in serial_ports():
        if port.instrument:
            found[f"{port.instrument}:{port.device}"] = port.description or port.instrument
        else:
            named = f"{port.device} ({port.description})" if port.description else port.device
            say("note", f"{named} does not identify itself as a meter, and was left alone.")
    return found


def _try_meter(connection: Connection, retries: int) -> Exit:
    meter: Meter = METERS.load(connection.name)(connection)
    try:
        with closing(meter):
            info = meter.open()
            _show_identity(info, connection)
            _read_once(meter, connection.person, retries, simulated=info.simulated)
    except TooDark:
        _line("note", "The meter answers, but sees too little light. Take its cap off, and aim it at white.")
    except DisplayError as error:
        _line("problem", error)
        return error.exit_code
    return Exit.MET


def _show_identity(info: MeterInfo, connection: Connection) -> None:
    facts = {"serial": info.serial, "firmware": info.firmware, "correction": info.correction}
    _line("ok", ", ".join([info.model, *(f"{name} {fact}" for name, fact in facts.items() if fact)]))
    if (wanted := connection.options.correction) and not info.correction:
        if wanted.lower().endswith(".ccss"):
            cause = f"the {info.model} cannot apply {wanted}"
            raise InputError(cause, remedy="Use a .ccmx file.", key="bench.meter.correction")
        read_ccmx(connection.folder / wanted)
        _line("note", f"This reading is without {wanted}, which a run applies afterwards.")


def _read_once(meter: Meter, person: Person, retries: int, *, simulated: bool) -> None:
    if person.present:
        person.confirm("Aim the meter at something white on the screen.")
    for tries_left in range(retries, -1, -1):
        started = time.monotonic()
        try:
            sample = meter.read()
        except Misread as error:
            if isinstance(error, TooDark) or not tries_left:
                raise
            _line("note", f"{error}. Trying again.")
        else:
            mark = " (simulated)" if simulated else ""
            _line("ok", f"{_describe(sample)}, in {time.monotonic() - started:.1f} s{mark}")
            if sample.warning:
                _line("note", f"The meter warns: {sample.warning}.")
            return


def _describe(sample: Sample) -> str:
    x, y, z = sample.xyz
    if y <= 0 or x + y + z <= 0:
        raise TooDark("no light")
    text = f"{y:.{2 if y >= 1 else 4}f} cd/m², x {x / (x + y + z):.4f}, y {y / (x + y + z):.4f}"
    if sample.spectrum:
        grid = sample.spectrum.wavelengths
        text += f", a spectrum of {len(grid)} values from {grid[0]:g} to {grid[-1]:g} nm"
    return text
