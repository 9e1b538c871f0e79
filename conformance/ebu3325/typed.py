"""Figures that the operator types in a live run. Each parser raises ``ValueError`` with what it wants."""

from __future__ import annotations

import re

from .claim import Delay, Interfaces, PixelDefects, octave_bands
from .grades import BANDS_HZ

_NUMBER = r"-?\d{1,9}(?:[.,]\d+)?"


def _entries(text: str) -> list[tuple[str, list[str]]]:
    """``name: words; name: words``. The name may be left out."""
    parts = [part.rpartition(":") for part in text.split(";") if part.strip()] or [("", "", "")]
    return [(name.strip(), [word.rstrip(",") for word in rest.split()]) for name, _, rest in parts]


def _number(word: str) -> float:
    if not re.fullmatch(_NUMBER, word):
        raise ValueError(f"{word!r} is not a number")
    return float(word.replace(",", "."))


def delays(text: str) -> list[Delay]:
    found = []
    for name, words in _entries(text):
        if len(words) != 1 + (words[-1:] == ["ms"]) or _number(words[0]) < 0:
            raise ValueError("give each delay as a name, a colon and the milliseconds")
        found.append(Delay(format=name, ms=_number(words[0])))
    return found


def noise(text: str) -> dict[str, dict[float, float]]:
    found = {}
    for count, (name, words) in enumerate(_entries(text), 1):
        name = name or f"position {count}"
        if len(words) != len(BANDS_HZ) or name in found:
            raise ValueError(f"give each position once, with {len(BANDS_HZ)} levels; - is a band not read")
        levels = {band: _number(word) for band, word in zip(BANDS_HZ, words, strict=True) if word != "-"}
        found[name] = octave_bands(levels)
    return found


def pixel_defects(text: str) -> PixelDefects:
    words = text.replace(",", " ").split()
    if len(words) not in (5, 6) or not all(re.fullmatch(r"\d{1,9}", w) for w in words):
        raise ValueError("give 6 whole numbers")
    return PixelDefects(**dict(zip(PixelDefects.model_fields, map(int, words), strict=False)))


def interfaces(text: str) -> Interfaces:
    inputs, _, report = (part.strip() for part in text.rpartition(";"))
    if not (inputs and report):
        raise ValueError("give the interfaces, a semicolon and the report")
    return Interfaces(inputs=inputs, report=report)
