"""The ``pytest-display`` command. Each subcommand is a module with ``add_arguments`` and ``run``."""

from __future__ import annotations

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from typing import Any, TextIO, cast

from pytest_display.model.errors import DisplayError, Exit
from pytest_display.model.terminal_text import printable
from pytest_display.version import __version__

COMMANDS = {
    "demo": "judge a simulated example display, and say where its report is",
    "init": "ask what the display is for, and write its display file",
    "doctor": "find meters and screens, take one reading, and say what is wrong",
    "jog": "move a stage to the centre of the screen, and print its keys",
    "plan": "list the readings, placements and time of a live run, without touching hardware",
    "limits": "list the named sets of limits, or print one",
    "station": "judge one unit after another at a factory gate",
    "inspect": "show what is understood of a measurement file",
    "convert": "write a measurement file as a readings table or a .ti3",
    "patterns": "export a standard's test patterns as image or video files",
    "profile": "write an ICC profile from a run's IEC 61966-5 results",
    "report": "build a run's report again from its folder",
    "trend": "draw past runs' values over time, and say what is drifting toward a limit",
    "verify": "check a run's results and report against its readings, and list any difference",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.color = False  # From Python 3.14, help would hold escape codes.

    def exit(self, status: int = 0, message: str | None = None) -> None:  # type: ignore[override]
        # argparse's 2 would read as "the run cannot be relied on".
        super().exit(Exit.BAD_INPUT if status else 0, message)


class _TextOnly:
    """Whatever a command prints stays text. rich draws on the stream itself."""

    def __init__(self, stream: TextIO) -> None:
        self.rich_proxied_file = stream

    def write(self, text: str) -> int:
        try:
            self.rich_proxied_file.write(printable(text))
            self.rich_proxied_file.flush()
        except BrokenPipeError:
            # A reader such as head has seen enough. The work goes on, and the exit code stays true.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.rich_proxied_file.fileno())
        return len(text)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.rich_proxied_file, name)


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # The demo's output is pytest's, with its colours.
    out: Any = sys.stdout if words == ["demo"] else _TextOnly(sys.stdout)
    with redirect_stdout(out), redirect_stderr(cast(TextIO, _TextOnly(sys.stderr))):
        return _run(words)


def _run(words: list[str]) -> int:
    parser = _Parser(prog="pytest-display", description="Helpers for runs of pytest --display=FILE.")
    parser.add_argument("--version", action="version", version=f"pytest-display {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            module = import_module(f"{__name__}.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    options = parser.parse_args(words or ["--help"])
    try:
        return int(options.run(options))
    except DisplayError as error:
        print(f"pytest-display: {error}", file=sys.stderr)
        return int(error.exit_code)
    except KeyboardInterrupt:
        print("pytest-display: interrupted", file=sys.stderr)
        return int(Exit.UNRELIABLE)
