"""XML as a small tree with line numbers. No entity is expanded, and nothing is fetched."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from pytest_display.formats.syntax.text import shown
from pytest_display.model.errors import InputError

LARGEST_XML = 32 << 20
MOST_TAGS = 1_000_000
DEEPEST = 64
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")


@dataclass(slots=True)
class Element:
    file: str
    tag: str
    """In lower case and without its prefix, as are the names of ``attributes``."""
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list[Element] = field(default_factory=list)

    def all(self, tag: str) -> Iterator[Element]:
        for child in self.children:
            if child.tag == tag:
                yield child
            elif child.children:
                yield from child.all(tag)

    def first(self, tag: str) -> Element | None:
        return next(self.all(tag), None)

    def error(self, cause: str, remedy: str = "Export the file again.") -> InputError:
        return InputError(cause, remedy=remedy, file=self.file, line=self.line)

    def numbers(self, *names: str) -> list[float]:
        """The values of the children, or else the attributes, of these names."""
        values = []
        for name in names:
            holder = self.first(name)
            text = holder.text if holder else self.attributes.get(name, "")
            try:
                values.append(float(text.replace(",", ".").replace("_", " ")))
            except ValueError:
                values.append(math.nan)
            if not abs(values[-1]) < 1e15:
                raise (holder or self).error(
                    f"{shown(text.strip())} as {name} of <{self.tag}> is not a number"
                )
        return values


def root_tag(text: str) -> str:
    """Of text that is XML; else empty."""
    start = text[:4096].lstrip()
    found = _ROOT.search(re.sub(r"<!--.*?-->", "", start, flags=re.DOTALL)) if start.startswith("<") else None
    return found[1].lower() if found else ""


def refuse_large_xml(content: bytes, name: str) -> None:
    if len(content) > LARGEST_XML or content.count(b"<") > MOST_TAGS:
        cause = f"the XML is past the limit of {LARGEST_XML >> 20} MiB or {MOST_TAGS:,} tags"
        raise InputError(cause, remedy="Check that it is the right file.", file=name)


def parse_xml(text: str, name: str) -> Element:
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    path = [Element(name, "", {}, 0)]

    def refuse(cause: str) -> InputError:
        return InputError(cause, remedy="Export the file again.", file=name, line=parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(path) > DEEPEST:
            raise refuse(f"the XML is nested past the limit of {DEEPEST} levels")
        plain = {key.rpartition(":")[2].lower(): value for key, value in attributes.items()}
        element = Element(name, tag.rpartition(":")[2].lower(), plain, parser.CurrentLineNumber)
        path[-1].children.append(element)
        path.append(element)

    def data(characters: str) -> None:
        if len(path[-1].text) < 1000 and not characters.isspace():
            path[-1].text += characters

    def doctype(_name: str, system: str | None, _public: str | None, has_subset: int) -> None:
        if system or has_subset:
            raise refuse("the XML declares a document type or entities, which are never read")

    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = data, doctype
    try:
        parser.Parse(text.strip("\0 \n").encode("utf-8", errors="replace"), True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})"
        raise InputError(
            cause, remedy="Copy or export the file again.", file=name, line=error.lineno
        ) from None
    return path[0].children[0]
