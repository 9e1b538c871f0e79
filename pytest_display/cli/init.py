"""``pytest-display init``: a display file from a few answers and what the computer knows."""

from __future__ import annotations

import argparse
import math
import shlex
import subprocess
import sys
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import yaml
from jinja2 import Environment

from pytest_display.bench import keyboard
from pytest_display.bench.sources.web.invitation import FOR_OTHER_DEVICES
from pytest_display.bench.sources.window.source import describe_screen, find_screens
from pytest_display.cli.doctor import find_meters
from pytest_display.cli.purposes import Purpose, installed_purposes
from pytest_display.model.errors import DisplayError, Exit, InputError, suggest
from pytest_display.model.terminal_text import inert
from pytest_display.run.options import USUAL_FILE

_OTHER_DEVICE = "A phone, tablet or television, through its browser"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, nargs="?", default=Path(USUAL_FILE), help=f"default: {USUAL_FILE}")
    parser.add_argument(
        "--for",
        dest="purpose",
        metavar="WORD",
        help="what the display is for: a standard, or a word of the list",
    )


def run(options: argparse.Namespace) -> int:
    path: Path = options.file
    if path.exists():
        raise InputError("this file exists already", remedy="Give another name.", file=path)
    if not path.parent.is_dir():
        raise InputError("cannot be written (there is no such folder)", remedy="Check the folder.", file=path)
    purposes = list(installed_purposes())
    first, later = _choose_claims(purposes, options.purpose)
    display, patterns = _choose_display()
    meter = _choose_meter()
    name = subprocess.list2cmdline([str(path)]) if sys.platform == "win32" else shlex.quote(str(path))
    command = f"pytest --display={name} --instrument={meter or 'i1pro'}{patterns}"
    trial = f"pytest --display={name} --instrument=sim"
    others = {later.standard.id: later} if later else {}
    for each in purposes:
        if each.standard is not first.standard:
            others.setdefault(each.standard.id, each)
    environment = Environment(trim_blocks=True, keep_trailing_newline=True)
    environment.filters["yaml"] = _inline
    template = environment.from_string((files(__package__) / "dut.yaml.jinja").read_text(encoding="utf-8"))
    texts = {"command": inert(command), "trial": inert(trial), "name": inert(name)}
    facts = {**texts, "meter": meter, "display": display}
    _write(path, template.render(**facts, first=first, later=later, others=others.values()))

    print(f"\nWrote {path}. Its first run takes {first.work}:\n  {command}")
    print(f"To try it with no hardware:\n  {trial}")
    if later:
        print(f"For {later.standard.title} ({later.work}), see its line under 'standards' in the file.")
    return Exit.MET


def _choose_claims(purposes: list[Purpose], word: str | None) -> tuple[Purpose, Purpose | None]:
    """The claim of the first run; and the one that was wanted, if that is too much to begin with."""
    if word:
        wanted = _named(word, purposes)
    elif keyboard.has_terminal():
        purposes = sorted(purposes, key=lambda each: not each.is_short)
        wanted = purposes[_choose("What is the display for?", list(map(_offer, purposes)))]
    else:
        wanted = next((each for each in purposes if each.is_short), purposes[0])
    if wanted.is_short or not (short := [each for each in purposes if each.is_short]):
        return wanted, None
    question = "That is for later. What shall a short first run, at the centre, compare the display with?"
    return short[_choose(question, list(map(_offer, short)))], wanted


def _offer(purpose: Purpose) -> str:
    return f"{purpose.words} ({purpose.work})"


def _named(word: str, purposes: list[Purpose]) -> Purpose:
    wanted = word.strip().casefold()
    found = [each for each in purposes if wanted in (each.standard.id, *map(str, each.claim.values()))]
    if found := found or [each for each in purposes if wanted in each.words.casefold()]:
        return found[0]
    remedy = suggest(word, [each.standard.id for each in purposes])
    raise InputError(f"nothing that is installed is for {word!r}", remedy=remedy, key="--for")


def _choose_display() -> tuple[dict[str, Any], str]:
    """The keys of ``display``, and the option that shows patterns on it."""
    try:
        screens = find_screens()
    except DisplayError as error:
        print(f"\nNo screen was found: {error}")
        screens = []
    names = [describe_screen(screen) for screen in screens]
    if not (screens or keyboard.has_terminal()):
        return {}, ""
    index = _choose("Which display is it?", [*(names or ["This computer's own screen"]), _OTHER_DEVICE])
    if index == max(len(screens), 1):
        return {}, f" {FOR_OTHER_DEVICES}"
    if not screens:
        return {}, ""
    print(f"Screen: {names[index]}")
    option = f" --display-patterns=window:{index + 1}" if len(screens) > 1 else ""
    return display_keys(screens[index]), option


def display_keys(screen: dict[str, Any]) -> dict[str, Any]:
    keys = {key: screen[key].strip() for key in ("model", "maker", "serial") if screen[key].strip(" 0")}
    keys["resolution"] = [screen["width"], screen["height"]]
    across, down = screen["size_mm"]
    # Televisions and projectors report nothing, or only their shape, such as 16 by 9.
    if min(across, down) >= 20 and (across, down) != (160, 90):
        for width, height in ((across, down), (down, across)):
            if math.isclose(width / height, screen["width"] / screen["height"], rel_tol=0.05):
                return keys | {"width_mm": round(width), "height_mm": round(height)}
    return keys


def _choose_meter() -> str | None:
    notes: list[str] = []
    print("Looking for meters.", flush=True)
    meters = find_meters(lambda mark, text: notes.append(f"  {text}") if mark == "note" else None)
    if not meters:
        print(
            "No meter was found. Plug one in, and 'pytest-display doctor' gives its --instrument.",
            *notes,
            sep="\n",
        )
        return None
    chosen = list(meters)[_choose("Which meter?", list(meters.values()))]
    print(f"Meter: {meters[chosen]}")
    return chosen


def _choose(question: str, offers: Sequence[str]) -> int:
    """The first, where there is no choice or nobody to ask."""
    if len(offers) == 1 or not keyboard.has_terminal():
        return 0
    numbers = [str(number) for number in range(1, len(offers) + 1)]
    print(f"\n{question}", *(f"{n:>4}  {offer}" for n, offer in zip(numbers, offers, strict=True)), sep="\n")
    while True:
        print(f"1 to {len(offers)} (Enter: 1) > ", end="", flush=True)
        if (typed := keyboard.read_line().lower() or "1") == "q":
            raise KeyboardInterrupt
        if typed in numbers:
            return numbers.index(typed)


def _inline(value: Any) -> str:
    """As YAML on one line, whatever a display calls itself."""
    style = '"' if isinstance(value, str) else None
    text = yaml.safe_dump(
        [value],
        default_flow_style=True,
        default_style=style,
        allow_unicode=True,
        sort_keys=False,
        width=10**6,
    )
    return text.strip()[1:-1]


def _write(path: Path, text: str) -> None:
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror})", remedy="Check the folder.", file=path
        ) from None
