"""``pytest-display limits``: the sets that ``--display-limits`` takes by name."""

from __future__ import annotations

import argparse
import textwrap
from pathlib import Path

from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.judging.standards import Standards
from pytest_display.model.wording import parameters
from pytest_display.run.limit_sets import limits_in, set_named


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="print this set as a limits file")
    parser.add_argument(
        "--display-standard",
        metavar="DIR",
        type=Path,
        action="append",
        default=[],
        help="the folder of a standard of your own",
    )


def run(options: argparse.Namespace) -> int:
    standards = Standards(options.display_standard)
    if options.name:
        print(set_named(options.name, standards).read_text(encoding="utf-8"), end="")
        return 0
    for name, path in standards.limit_sets.items():
        entries, about = limits_in(read_yaml(path), standards)
        print(name)
        print(
            textwrap.fill(
                str(about or "It names no source."), 100, initial_indent="  ", subsequent_indent="  "
            )
        )
        for entry in entries:
            case = f" [{parameters(entry.where)}]" if entry.where else ""
            part = f" ({entry.part})" if entry.part != "value" else ""
            print(f"    {entry.requirement}{case}{part} {entry.limit or f'drift ≤ {entry.drift:g}'}")
        print()
    print("Use one with --display-limits=NAME. To change one: pytest-display limits NAME > my-limits.yaml")
    return 0
