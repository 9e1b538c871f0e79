"""``pytest-display station``: scan a serial, get PASS or FAIL, next."""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace

from rich.console import Console

from pytest_display.bench.keyboard import has_terminal
from pytest_display.bench.prompt import Prompt
from pytest_display.bench.terminal import TerminalPerson
from pytest_display.judging.verdict import gravest
from pytest_display.model.errors import DisplayError, Exit, InputError
from pytest_display.model.terminal_text import printable
from pytest_display.model.wording import count
from pytest_display.run.folder import RUNS
from pytest_display.run.options import Options, add_options
from pytest_display.run.shared_inputs import SharedInputs
from pytest_display.run.station import ERROR, WORDS, Station
from pytest_display.run.summary import summary_of

_LETTERS = {
    "A": " ### |#   #|#####|#   #|#   #",
    "E": "#####|#    |#### |#    |#####",
    "F": "#####|#    |#### |#    |#    ",
    "I": "#####|  #  |  #  |  #  |#####",
    "L": "#    |#    |#    |#    |#####",
    "O": " ### |#   #|#   #|#   #| ### ",
    "P": "#### |#   #|#### |#    |#    ",
    "R": "#### |#   #|#### |#  # |#   #",
    "S": " ####|#    | ### |    #|#### ",
    "T": "#####|  #  |  #  |  #  |  #  ",
}
_STYLES = {"PASS": "bold green", "RETEST": "bold yellow"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_options(parser.add_argument, without=("data", "resume", "retake", "serial"), display_as_argument=True)
    parser.add_argument(
        "-x", "--exitfirst", action="store_true", help="stop measuring a unit at its first miss"
    )


def run(arguments: argparse.Namespace) -> int:
    options = Options.parsed(vars(arguments))
    if not options.instrument:
        raise InputError("a station measures live", remedy="Add --instrument.")
    options = replace(options, out=options.out or RUNS / "station")
    assert options.out
    station = Station(SharedInputs(options), options.out, has_terminal(), arguments.exitfirst)
    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    codes: set[int] = set()
    try:
        meter = station.devices.open().meter
        console.print(
            printable(f"{meter and meter.model}: {count(station.plan.readings, 'reading')} a unit.")
        )
        while not station.interrupted and (serial := _scan(station, console)) is not None:
            if serial:
                codes.add(_test(station, serial, console))
    except KeyboardInterrupt:
        console.print()
    finally:
        station.close()
    return gravest(codes) if codes else Exit.INCOMPLETE


def _scan(station: Station, console: Console) -> str | None:
    request, operator = (
        "Put the next unit in place, and scan its serial (Ctrl-C ends)",
        station.devices.operator,
    )
    if isinstance(operator, TerminalPerson) and operator.desk.guide and has_terminal():
        # The window may have the keyboard, and with it the scanner.
        console.print()
        return operator.desk.put(Prompt(entry=request))
    console.print(f"\n{request} > ", style="cyan", end="")
    line = sys.stdin.buffer.readline()
    if not has_terminal():
        console.print()
    return line.decode(sys.stdin.encoding, "replace").strip().lstrip("\ufeff") if line else None


def _test(station: Station, serial: str, console: Console) -> int:
    try:
        record, folder = station.test(serial)
    except DisplayError as error:
        _banner(ERROR, console)
        console.print(printable(f"{ERROR}: {error}"), style="red")
        _show_on_display(station, f"{ERROR}: {error}")
        return error.exit_code
    for text, tone in summary_of(record):
        console.print(printable(text), style=tone or None)
    _banner(word := WORDS.get(Exit(record.exit_code), ERROR), console)
    console.print(printable(f"{word}{' (SIMULATED)' * record.simulated}  {serial}  {folder}"), style="bold")
    _show_on_display(station, f"{word}  {serial}")
    return record.exit_code


def _show_on_display(station: Station, text: str) -> None:
    if isinstance(operator := station.devices.operator, TerminalPerson):
        operator.desk.notes.append(text)


def _banner(word: str, console: Console) -> None:
    block = "██" if printable("█") == "█" else "##"
    console.print()
    for parts in zip(*(_LETTERS[letter].split("|") for letter in word), strict=True):
        console.print(
            " ".join(parts).replace(" ", "  ").replace("#", block), style=_STYLES.get(word, "bold red")
        )
    console.print()
