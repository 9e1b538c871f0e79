"""YAML files, read so that every value keeps its spelling and its line."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import yaml

from pytest_display.formats.syntax.text import InputFile, code_page_is_guessed
from pytest_display.model.errors import InputError
from pytest_display.model.section import Document, KeyPath

LARGEST_FILE = 1 << 20
MOST_VALUES = 50_000
DEEPEST = 20
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read_yaml(path: Path) -> Document:
    file = InputFile.open(path, LARGEST_FILE)
    # Text that is pasted from a page or a mail brings no-break spaces along.
    text = file.text.replace("\xa0", " ")
    try:
        _refuse_excess(text, path)
        root = yaml.compose(text, Loader=_Loader)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"this is not valid YAML ({getattr(error, 'problem', None) or 'it is not text'})"
        remedy = "Indent with spaces, and put quotes round text that holds a colon or starts with a symbol."
        raise InputError(cause, remedy=remedy, file=path, line=mark.line + 1 if mark else None) from None
    lines: dict[KeyPath, int] = {}

    def plain(node: yaml.Node, at: KeyPath) -> Any:
        line = node.start_mark.line + 1
        lines.setdefault(at, line)
        if len(lines) > MOST_VALUES or len(at) > DEEPEST:
            raise _excess(path, line)
        if isinstance(node, yaml.ScalarNode):
            return None if not node.style and node.value in ("", "~", "null") else node.value
        if isinstance(node, yaml.SequenceNode):
            return [plain(item, (*at, index)) for index, item in enumerate(node.value)]
        mapping = {}
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarNode):
                raise InputError("a key must be plain text", remedy="Put it in quotes.", file=path, line=line)
            here = (*at, key.value.lower())
            # Under "columns", y and Y are two keys.
            if key.value in mapping or (here in lines and at[-1:] != ("columns",)):
                cause, remedy = f"this key is repeated from line {lines[here]}", "Keep one of the two."
                raise InputError(cause, remedy=remedy, file=path, line=line, key=key.value)
            lines[here] = line
            mapping[key.value] = plain(value, here)
        return mapping

    return Document(path, None if root is None else plain(root, ()), lines, code_page_is_guessed(file))


def _refuse_excess(text: str, path: Path) -> None:
    """Composing recurses, so depth is checked on the flat stream of events first."""
    depth = 0
    for count, event in enumerate(yaml.parse(text, Loader=_Loader)):
        depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
        if depth > DEEPEST or count > 3 * MOST_VALUES:
            raise _excess(path, event.start_mark.line + 1 if event.start_mark else 0)


def _excess(path: Path, line: int) -> InputError:
    cause = f"the file holds more than {MOST_VALUES} values or {DEEPEST} levels"
    return InputError(cause, remedy="Put readings in a table, and name it under data.", file=path, line=line)
