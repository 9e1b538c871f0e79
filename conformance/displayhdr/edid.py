"""What an EDID declares: its chromaticities (VESA E-EDID) and its HDR static metadata (CTA-861)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from pytest_display import InputError, InputFile

_HEADER = bytes.fromhex("00ffffffffffff00")
_BLOCK, _LARGEST = 128, 1 << 20
_CTA, _DISPLAY_ID, _CTA_IN_DISPLAY_ID = 0x02, 0x70, 0x81
_EXTENDED, _HDR_STATIC = 7, 6
_HEX_LINE = re.compile(
    r"\s*(?:(?:0x)?[0-9a-f]+\s*[:|])?((?:[\s,]*(?:0x)?[0-9a-f]{2}){8,})[\s,]*", re.IGNORECASE
)
_REMEDY = "Save the whole EDID again, as bytes or in hex, with the display in its HDR mode."


@dataclass(frozen=True)
class Edid:
    chromaticities: tuple[tuple[float, float], ...]
    """Red, green, blue and white."""
    flags_pq: bool
    flags_type_1: bool
    peak: float | None


def read_edid(path: Path) -> Edid:
    file = InputFile.open(path, _LARGEST)
    data = file.content if file.content.startswith(_HEADER) else _from_hex(file.text)
    if not data.startswith(_HEADER) or len(data) < _BLOCK:
        raise InputError("this is no EDID", remedy=_REMEDY, file=path)
    blocks = [data[at : at + _BLOCK] for at in range(0, len(data) - _BLOCK + 1, _BLOCK)]
    if len(blocks) <= data[126]:
        raise InputError(f"it has {len(blocks)} of its {data[126] + 1} blocks", remedy=_REMEDY, file=path)
    for number, block in enumerate(blocks):
        if sum(block) % 256 and (number <= data[126] or block[0] in (_CTA, _DISPLAY_ID)):
            raise InputError(f"the checksum of block {number} is wrong", remedy=_REMEDY, file=path)
    low = int.from_bytes(data[25:27])
    shares = [(high << 2 | low >> (14 - 2 * at) & 3) / 1024 for at, high in enumerate(data[27:35])]
    found = (each for block in blocks[1:] for run in _collections(block) for each in _hdr_blocks(run))
    curves, types, peak = next(found, b"").ljust(3, b"\0")[:3]
    points = tuple(zip(shares[::2], shares[1::2], strict=True))
    return Edid(points, bool(curves & 4), bool(types & 1), 50 * 2 ** (peak / 32) if peak else None)


def _from_hex(text: str) -> bytes:
    rows = (found[1] for line in text.splitlines() if (found := _HEX_LINE.fullmatch(line)))
    return bytes.fromhex(re.sub(r"0x|[\s,]", "", "".join(rows).lower()))


def _collections(block: bytes) -> Iterator[bytes]:
    """Of CTA's data blocks, which a DisplayID extension may carry too."""
    if block[0] == _CTA:
        yield block[4 : block[2]]
    at, end = 5, min(5 + block[2], _BLOCK - 2) * (block[0] == _DISPLAY_ID)
    while at + 3 <= end:
        start, at = at, at + 3 + block[at + 2]
        if block[start] == _CTA_IN_DISPLAY_ID:
            yield block[start + 3 : at]


def _hdr_blocks(collection: bytes) -> Iterator[bytes]:
    while collection:
        tag, length = divmod(collection[0], 32)
        payload, collection = collection[1 : 1 + length], collection[1 + length :]
        if tag == _EXTENDED and payload[:1] == bytes([_HDR_STATIC]):
            yield payload[1:]
