"""``pytest-display convert``: a measurement file as our readings table, or as a .ti3."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path

from pytest_display.cli.inspect import read_named
from pytest_display.formats.own.table_writer import table_text
from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.formats.tools.ti3_writer import ti3_readings, ti3_text
from pytest_display.model.dataset import Dataset
from pytest_display.model.errors import Exit, InputError
from pytest_display.run.options import USUAL_FILE, named_or_usual


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        nargs="?",
        metavar="FILE",
        help=f"a measurement or display file (default: {USUAL_FILE})",
    )
    parser.add_argument("output", type=Path, metavar="OUTPUT", help="ends in .csv or .ti3")
    parser.add_argument("--force", action="store_true", help="replace OUTPUT if it exists")


def run(options: argparse.Namespace) -> int:
    options.file = named_or_usual(options.file)
    output: Path = options.output
    if output.suffix.lower() not in (".csv", ".ti3"):
        raise InputError(
            "this is not a format that is written", remedy="End it in .csv or .ti3.", file=output
        )
    if not output.parent.is_dir() or output.is_dir():
        raise InputError(
            "this is no place for a file", remedy="Name a file in an existing folder.", file=output
        )
    data = Dataset.join(read_named(options.file))
    if not data.sweeps:
        raise InputError("the file holds no readings", remedy="Name a measured file.", file=options.file)
    if output.exists():
        inputs = [options.file, *(options.file.parent / source.name for source in data.sources)]
        if any(path.exists() and path.samefile(output) for path in inputs):
            raise InputError("this file is being read", remedy="Give the output another name.", file=output)
        if not options.force:
            raise InputError("this file exists", remedy="Give another name, or --force.", file=output)
    total = sum(map(len, data.sweeps))
    if output.suffix.lower() == ".csv":
        sweeps, text = data.sweeps, table_text(data)
    else:
        sweeps = (ti3_readings(data, str(options.file)),)
        text = ti3_text(sweeps[0], dict(data.display))
    write_atomically(output, text)
    marks = [mark for mark in ("simulated", "relative") if any(getattr(s.source, mark) for s in sweeps)]
    written = sum(map(len, sweeps))
    print(f"Wrote {written} readings to {output}" + (f", marked as {' and '.join(marks)}." if marks else "."))
    warnings = list(data.warnings)
    if written < total:
        warnings.append(
            f"{total - written} readings are left out: a .ti3 holds one sweep of plain patches of one size, "
            "at the centre and on axis. A .csv holds them all."
        )
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    return Exit.MET
