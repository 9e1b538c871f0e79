"""``pytest-display demo``: judges the example display, or hands out the example files."""

from __future__ import annotations

import argparse
import shutil
from pathlib import Path

import pytest

from pytest_display.judging.standards import shipped
from pytest_display.model.errors import Exit, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--copy", type=Path, metavar="DIR", help="copy the example files to a new folder instead"
    )


def run(options: argparse.Namespace) -> int:
    examples = shipped("fixtures")
    if not options.copy:
        return int(
            pytest.main(
                [
                    f"--display={examples / 'proof-27.yaml'}",
                    "--noconftest",
                    "--assert=plain",
                    "-p",
                    "no:cacheprovider",
                ]
            )
        )
    try:
        shutil.copytree(examples, options.copy)
    except OSError as error:
        raise InputError(
            f"cannot be made ({error.strerror})", remedy="Name a new folder.", file=options.copy
        ) from None
    print(f"The examples are in {options.copy}. Each says at its top how to run it.")
    return Exit.MET
