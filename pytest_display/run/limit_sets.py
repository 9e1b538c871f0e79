"""What ``--display-limits`` names: a limits file, or a set that ships with a standard."""

from __future__ import annotations

import os
from pathlib import Path

from pytest_display.formats.syntax.text import noting_in
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.judging.standards import Standards
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.limits_file import FORMAT, LimitEntry, LimitsFile
from pytest_display.model.record import LimitSet
from pytest_display.model.section import Document


def file_or_set(path: Path, standards: Standards) -> Path:
    """A bare name is a set's, unless a file has it."""
    is_bare = not path.suffix and os.path.abspath(path.parent) == os.path.abspath(".")
    if not is_bare or (os.path.exists(path) and not path.is_dir()):  # noqa: PTH110
        return path
    return set_named(path.name, standards)


def set_named(name: str, standards: Standards) -> Path:
    if name.lower() not in standards.limit_sets:
        remedy = suggest(name.lower(), standards.limit_sets)
        raise InputError(f"no file and no set of limits is named {name!r}", remedy=remedy)
    return standards.limit_sets[name.lower()]


def limits_in(document: Document, standards: Standards) -> tuple[list[LimitEntry], LimitSet | None]:
    """Its entries, and what it says of itself. A copy keeps a set's name only while it is unchanged."""
    content = document.content
    if not content:
        raise document.error("the file holds no limits", (), "Add some, or leave --display-limits out.")
    if isinstance(content, list):
        return [document.validate(LimitEntry, entry, (at,)) for at, entry in enumerate(content)], None
    version = str(content.get("format", "")) if isinstance(content, dict) else ""
    if version.isdecimal() and int(version) > FORMAT:
        raise document.error(
            f"format {version} is newer than this release reads", ("format",), "Upgrade pytest-display."
        )
    file = document.validate(LimitsFile, content)
    if not (file.title or file.source or file.second_hand):
        return file.limits, None
    with noting_in({}):
        same = (name for name, path in standards.limit_sets.items() if read_yaml(path).content == content)
        return file.limits, LimitSet(next(same, ""), file.title, file.source, file.second_hand)
