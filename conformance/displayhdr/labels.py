"""Which picture a recorded ``pattern`` or ``phase`` names, however people spell it."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from pytest_display import Array, Columns

PLAIN, FOREIGN = "", "foreign"
PATCHES = (PLAIN, "peak", "flash", "sustained", "tracking", "primary", "colours", "crush")
"""The pictures that are told by their codes and their size."""
_PICTURES = {
    "corners": "corner corners",
    "checker": "checker checkers checkerboard chequerboard chessboard dimming",
    "static-contrast": "static",
    "halves": "halves sdr",
    "subtitle": "subtitle subtitles",
    "flash": "flash flashes",
    "sustained": "sustained long",
    "peak": "peak",
    "tracking": "tracking",
    "crush": "crush",
    "primary": "primary primaries gamut red green blue",
    "colours": "colours colors",
}
_OTHER_WORDS = (
    "displayhdr display vesa hdr pq true test pattern patch window box square full screen fullscreen field"
    " white black grey gray colour color luminance centre center level code pc percent contrast duration"
    " flicker on off mirror 6x4 4x3 star stars starfield flat"
)
_KNOWN = frozenset(" ".join([*_PICTURES.values(), _OTHER_WORDS]).split())
_TIER_NUMBERS = frozenset({"400", "500", "600", "1000", "1400"})


@dataclass(frozen=True)
class Label:
    picture: str
    words: frozenset[str]

    @property
    def tells_size(self) -> bool:
        """A number in the name may be another size."""
        numbers = {word for word in self.words if word.isdecimal()} - _TIER_NUMBERS
        return self.picture in ("peak", "flash", "sustained", "crush") and not numbers


def _label(text: str) -> Label:
    words = frozenset(re.findall(r"\d+x\d+|\d+|[^\W\d_]+", text))
    if not all(word in _KNOWN or word.isdecimal() for word in words):
        return Label(FOREIGN, words)
    return Label(next((name for name, own in _PICTURES.items() if words & {*own.split()}), PLAIN), words)


@lru_cache(maxsize=1024)
def label_of(pattern: str, phase: str) -> Label:
    """A pattern of unknown words is some other picture. A phase of unknown words says nothing."""
    by_pattern, by_phase = _label(pattern), _label(phase)
    if by_pattern.picture == FOREIGN or by_phase.picture == FOREIGN:
        return by_pattern
    return Label(by_pattern.picture or by_phase.picture, by_pattern.words | by_phase.words)


class Labels:
    """Of some points. Each question is answered with a mask."""

    def __init__(self, points: Columns) -> None:
        places: dict[tuple[str, str], int] = {}
        texts = zip(points.text("pattern").tolist(), points.text("phase").tolist(), strict=True)
        self._of = np.array([places.setdefault(pair, len(places)) for pair in texts], int)
        self._labels = [label_of(*pair) for pair in places]

    def name(self, *pictures: str) -> Array:
        return np.array([each.picture in pictures for each in self._labels], bool)[self._of]

    def say(self, *words: str) -> Array:
        return np.array([not each.words.isdisjoint(words) for each in self._labels], bool)[self._of]

    @property
    def tell_size(self) -> Array:
        return np.array([each.tells_size for each in self._labels], bool)[self._of]
