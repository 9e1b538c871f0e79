"""``pytest-display init``: a commented display file to start from."""

from __future__ import annotations

import argparse
from pathlib import Path

from pytest_display.judging.standards import shipped
from pytest_display.model.errors import Exit, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, nargs="?", default=Path("dut.yaml"), help="default: dut.yaml")


def run(options: argparse.Namespace) -> int:
    path: Path = options.file
    try:
        with path.open("xb") as file:
            file.write((shipped("fixtures") / "template.yaml").read_bytes())
    except FileExistsError:
        raise InputError("this file exists already", remedy="Give another name.", file=path) from None
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror})", remedy="Check the folder.", file=path
        ) from None
    print(
        f"Wrote {path}. Fill it in, then try it with no hardware:\n  pytest --display={path} --instrument=sim"
    )
    return Exit.MET
