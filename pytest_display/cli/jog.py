"""``pytest-display jog``: move a stage until the meter is on the centre, and print the keys for that."""

from __future__ import annotations

import argparse
import re
import sys
from contextlib import closing
from pathlib import Path

import yaml

from pytest_display.bench.devices import Connection
from pytest_display.bench.journal import Journal
from pytest_display.bench.operator import Operator
from pytest_display.bench.positioners.geometry import Machine, in_words
from pytest_display.bench.positioners.grbl import GrblStage
from pytest_display.formats.own.journal import NAME
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.model.display_file import DisplayFile
from pytest_display.model.errors import BenchFault, Exit, InputError, suggest
from pytest_display.model.stage_options import StageAxis, StageOptions
from pytest_display.run.folder import RunFolder

_STEP = re.compile(r"([a-z]+) *([-+]?[0-9]{1,5}(?:[.,][0-9]{1,3})?)")
_UNKNOWN_TRAVEL = (-1e5, 1e5)
_HELP = """Type a step, such as 'x 10' or 'y -0.5', and Enter. An empty line repeats it.
'home' homes the stage, 'centre' goes to the file's centre, and 'done' prints the keys."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "display",
        nargs="?",
        type=Path,
        metavar="FILE",
        help="a display file (default: dut.yaml, if there is one)",
    )
    add("--port", help="of the board, if not that of bench.positioner")
    add(
        "--axes",
        default="x=X,y=Y",
        help="what each letter moves, where the file has no bench.stage (default: x=X,y=Y)",
    )
    add(
        "--at-zero",
        type=Path,
        metavar="RUN",
        help="move nothing, and note in that run that the stage is at zero",
    )


def run(options: argparse.Namespace) -> int:
    file, path = DisplayFile(), options.display or Path("dut.yaml")
    if options.display or path.exists():
        document = read_yaml(path)
        file = document.validate(DisplayFile, document.content)
    declared = file.bench.stage
    if options.at_zero:
        return _note_zero(options.at_zero, declared)
    if not (port := options.port or (file.bench.positioner or "").partition(":")[2]):
        raise InputError(
            "no stage is named", remedy="Give --port, or bench.positioner: grbl:PORT in the file."
        )
    keys = declared if declared.axes else declared.model_copy(update=_axes(options.axes))
    with closing(GrblStage(Connection("grbl", port, Operator(), file.display, stage=keys))) as stage:
        stage.open()
        print(_HELP)
        if not declared.axes:
            print("The travel is not known, so take care. Visit both ends of each axis, then the centre.")
        visited, homed = _jog(stage, has_centre=bool(declared.axes))
    _print_keys(port, keys, visited, keep_travel=bool(declared.axes), homed=homed)
    return Exit.MET


def _axes(text: str) -> dict[str, StageAxis]:
    names = [
        name for name, field in StageOptions.model_fields.items() if "StageAxis" in str(field.annotation)
    ]
    axes = {}
    for name, _, letter in (part.strip().partition("=") for part in text.lower().split(",")):
        if name not in names or letter not in tuple("xyzabc"):
            remedy = suggest(name, names) if name not in names else "Write it as x=X,y=Y,pan=Z."
            raise InputError(f"{name}={letter} is no axis with its letter", remedy=remedy, key="--axes")
        axes[name] = StageAxis.model_validate({"axis": letter, "centre": 0, "travel": _UNKNOWN_TRAVEL})
    return axes


def _jog(stage: GrblStage, has_centre: bool) -> tuple[list[Machine], bool]:
    """Every position at which the stage stood, and whether it was homed."""
    visited: list[Machine] = []
    homed, typed = False, ""
    while True:
        try:
            visited.append(stage.position())
            print(f"{in_words(visited[-1])} > ", end="", flush=True)
        except BenchFault as fault:
            print(f"{fault.cause}\nType home > ", end="", flush=True)
        line = sys.stdin.readline()
        typed = line.strip().lower() or (typed if _STEP.fullmatch(typed) else "")
        if not line or typed in ("done", "q"):
            return [*visited, stage.position()], homed
        try:
            if typed == "home":
                stage.home()
                # Only the first homing moves the zero.
                visited, homed = visited if homed else [], True
            elif typed in ("centre", "center") and has_centre:
                stage.go_to({name: axis.centre for name, axis in stage.options.axes.items()})
            elif (step := _STEP.fullmatch(typed)) and step[1] in stage.options.axes:
                distance = float(step[2].replace(",", ".")) * stage.options.axes[step[1]].scale
                stage.go_to({step[1]: round(stage.position()[step[1]] + distance, 3)})
            else:
                print(f"The axes are {', '.join(stage.options.axes)}. {_HELP}")
        except InputError as error:
            print(f"Not moved: {error.cause}.")
        except BenchFault as fault:
            # Whoever looks for the ends of the travel will meet a switch.
            if typed != "home" and not stage.is_alarmed:
                raise
            print(fault)
            typed = ""


def _print_keys(
    port: str, keys: StageOptions, visited: list[Machine], keep_travel: bool, homed: bool
) -> None:
    stage = keys.model_dump(mode="json", exclude_defaults=True)
    if homed:
        stage["home"] = True
    for name in keys.axes:
        seen = [each[name] for each in visited]
        stage[name] |= {"centre": seen[-1]} | ({} if keep_travel else {"travel": [min(seen), max(seen)]})
    print(f"\n\nbench:\n  {yaml.safe_dump({'positioner': f'grbl:{port}'}).strip()}\n  stage:")
    for name, value in stage.items():
        text = yaml.safe_dump([value], default_flow_style=True, sort_keys=False, width=200).strip()[1:-1]
        print(f"    {name}: {text}")
    if not keep_travel:
        print("# Add 'scale: -1' to an axis that went left or down for a positive step.")
    if not stage.get("home"):
        print("# These count from the board's zero. If it resets, put the stage back there before a run.")


def _note_zero(folder: Path, stage: StageOptions) -> int:
    if not (stage.axes and (folder / NAME).is_file()):
        raise InputError("this needs a display file with bench.stage, and a run's folder", file=folder)
    held = RunFolder(folder)
    try:
        with closing(Journal(folder / NAME, {})) as journal:
            journal.append({"kind": "stage", "at": dict.fromkeys(stage.axes, 0.0), "by": "the operator"})
    finally:
        held.release()
    print(f"Noted. Go on with --display-resume={folder}.")
    return Exit.MET
