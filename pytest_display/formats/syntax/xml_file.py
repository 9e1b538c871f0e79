"""XML as a small tree with line numbers. No entity is expanded, and nothing is fetched."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from xml.parsers import expat

from pytest_display.formats.syntax.text import shown
from pytest_display.model.errors import InputError

LARGEST_XML = 32 << 20
MOST_TAGS = 1_000_000
DEEPEST = 64
_NONE: Mapping[str, str] = {}
_ROOT = re.compile(r"<(?:[\w.-]+:)?([A-Za-z_][\w.-]*)")


@dataclass(slots=True)
class Element:
    file: str
    tag: str
    """In lower case and without its prefix, as are the names of ``attributes``."""
    attributes: Mapping[str, str]
    line: int
    text: str = ""
    children: Sequence[Element] = ()
    """A list only once there are some, which saves a third of the memory."""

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
    if len(content) > LARGEST_XML or max(map(content.count, (b"<", b'="', b"='"))) > MOST_TAGS:
        cause = f"the XML is past the limit of {LARGEST_XML >> 20} MiB or {MOST_TAGS:,} tags or attributes"
        raise InputError(cause, remedy="Check that it is the right file.", file=name)


def parse_xml(text: str, name: str, names: str) -> Element:
    """Keeps the root, and the tags and attributes that ``names`` lists. Others pass their children up."""
    wanted = {word: word for word in names.split()}
    parser = expat.ParserCreate("utf-8", intern=None)
    parser.buffer_text = True
    path = [Element(name, "", _NONE, 0)]

    def refuse(cause: str) -> InputError:
        return InputError(cause, remedy="Export the file again.", file=name, line=parser.CurrentLineNumber)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(path) > DEEPEST:
            raise refuse(f"the XML is nested past the limit of {DEEPEST} levels")
        parent, plain = path[-1], tag.rpartition(":")[2].lower()
        if plain not in wanted and len(path) > 1:
            path.append(parent)
            return
        kept = {
            word: v for key, v in attributes.items() if (word := wanted.get(key.rpartition(":")[2].lower()))
        }
        path.append(Element(name, wanted.get(plain, plain), kept or _NONE, parser.CurrentLineNumber))
        if not isinstance(parent.children, list):
            parent.children = []
        parent.children.append(path[-1])

    def data(characters: str) -> None:
        if path[-1] is not path[-2] and len(path[-1].text) < 1000 and not characters.isspace():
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
