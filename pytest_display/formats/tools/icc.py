"""The readings that a display's ICC profile was made from, where it carries them."""

from __future__ import annotations

import struct
import zlib

from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile, decode
from pytest_display.formats.syntax.xml_file import LARGEST_XML, root_tag
from pytest_display.formats.tools.cxf import add_cxf
from pytest_display.formats.tools.ti3 import add_cgats
from pytest_display.model.dataset import Dataset

MOST_TAGS = 1_000
_TAG_TABLE = 132
_COPY = "Copy the profile again."


class IccReader:
    def recognises(self, file: InputFile) -> bool:
        return file.content[36:40] == b"acsp"

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        findings = Findings(file, hints, "")
        tags = _tags(file.content, findings)
        if file.content[12:16] != b"mntr":
            raise findings.error("the profile holds no readings of a display", "Name a display's profile.")
        findings.display = {"model": _description(tags.get("dmdd")), "maker": _description(tags.get("dmnd"))}
        for signature in ("targ", "CxF ", "CIED", "DevD"):
            content = _payload(tags.get(signature), findings)
            name = f"{file.name}, tag {signature.strip()}"
            if root_tag(decode(content[:4096])) == "cxf":
                findings.format = "ICC profile with CxF readings"
                add_cxf(content, name, findings)
            elif b"BEGIN_DATA_FORMAT" in content:
                findings.format = "ICC profile with CGATS readings"
                add_cgats(decode(content), name, findings)
            else:
                continue
            findings.assume("The readings inside the profile are used, not its curves or its luminance tag.")
            return findings.dataset()
        cause = "the profile holds no readings, only the model that was fitted to them"
        raise findings.error(
            cause, "Name the measurement file that it was made from, or measure the display."
        )


def _tags(content: bytes, findings: Findings) -> dict[str, memoryview]:
    count = int.from_bytes(content[_TAG_TABLE - 4 : _TAG_TABLE])
    if count > MOST_TAGS:
        raise findings.error(
            f"the profile is damaged: {count:,} tags are past the limit of {MOST_TAGS:,}", _COPY
        )
    end = _TAG_TABLE + 12 * count
    if len(content) < end:
        raise findings.error("the profile is cut short inside its table of tags", _COPY)
    tags = {}
    for signature, offset, size in struct.iter_unpack(">4sII", content[_TAG_TABLE:end]):
        name = signature.decode("latin-1")
        if offset + size > len(content):
            cause = (
                f"the profile is cut short: tag {name!r} ends at byte {offset + size:,} of {len(content):,}"
            )
            raise findings.error(cause, _COPY)
        tags[name] = memoryview(content)[offset : offset + size]
    return tags


def _payload(tag: memoryview | None, findings: Findings) -> bytes:
    if tag is None:
        return b""
    too_large = f"the profile's readings are past the limit of {LARGEST_XML >> 20} MiB"
    if len(tag) > LARGEST_XML:
        raise findings.error(too_large, "Check that it is the right file.")
    if bytes(tag[:4]) not in (b"ZXML", b"zxml", b"zut8"):
        return bytes(tag[8:]).rstrip(b"\0")
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(tag[8 if bytes(tag[8:9]) == b"\x78" else 12 :], LARGEST_XML + 1)
    except zlib.error:
        raise findings.error("the profile's packed readings are damaged", _COPY) from None
    if len(content) > LARGEST_XML:
        raise findings.error(f"unpacked, {too_large}", "Check that it is the right file.")
    if not unpacker.eof:
        raise findings.error("the profile's packed readings are cut short", _COPY)
    return content.rstrip(b"\0")


def _description(tag: memoryview | None) -> str:
    """The text of a version 2 ``desc`` or the first of a version 4 ``mluc``."""
    content, text = bytes(tag[:4096]) if tag else b"", ""
    if content.startswith(b"desc"):
        text = content[12 : 12 + int.from_bytes(content[8:12])].decode("latin-1")
    elif content.startswith(b"mluc"):
        size, offset = int.from_bytes(content[20:24]), int.from_bytes(content[24:28])
        text = content[offset : offset + size].decode("utf-16-be", errors="replace")
    return "".join(filter(str.isprintable, text)).strip()[:200]
