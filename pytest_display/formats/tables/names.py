"""Patches and places as people name them: ``Red 75 %``, ``grey 128``, ``#ff8000``, ``top left``."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from pytest_display.model.signal import COLOURS, Rgb

_GREY = "grey"
_SPELLINGS = {
    "white": "w weiss weiß blanc blanco 白 白色",
    "black": "k bk blk schwarz noir negro 黑 黑色 黒",
    "red": "r rot rouge rojo 红 红色 赤",
    "green": "g grün gruen vert verde 绿 绿色 緑",
    "blue": "b blau bleu azul 蓝 蓝色 青",
    "cyan": "c",
    "magenta": "m",
    "yellow": "y gelb jaune amarillo 黄 黄色",
    _GREY: "gray grau gris 灰 灰色 gl l level code",
}
_COLOURS = {word: name for name, others in _SPELLINGS.items() for word in (name, *others.split())}
_FILLERS = {"full", "field", "screen", "patch", "primary", "pure", "at", "point"}
_OF_A_RAMP = "channel kanal colour color farbe ramp scale gamma tone curve response luminance only of the"
_WORD = re.compile(r"[^\W\d_]+|\d+(?:[.,]\d+)?(?: ?(?:%|ire\b))?|[^\s_()\[\]-]")
_HEX = re.compile(r"(?:#|0x)([0-9a-f]{6})")
_TRIPLE = re.compile(r"(?:rgb)?\W{0,2}" + r"(?:, *|[; /_]+)".join([r"(\d{1,5}(?:\.\d+)?)"] * 3) + r"\W{0,2}")
_WHITES = (1, 100, 235, 255, 940, 1023, 3760, 4095, 65535)
_ACROSS = {"left": 1 / 6, "right": 5 / 6}
_DOWN = {"top": 1 / 6, "upper": 1 / 6, "bottom": 5 / 6, "lower": 5 / 6}
_PLACE_WORD = "left|right|top|upper|bottom|lower|centre|center|middle|mid|corner"


@dataclass(frozen=True)
class Shown:
    """What a name tells of a patch. A row may name its colour, and the column its level."""

    colour: str = ""
    level: Rgb | None = None
    is_share: bool = False
    """``level`` runs from 0 to 1; else it is on the scale of the table's codes."""

    @property
    def lit(self) -> Rgb:
        return COLOURS.get(self.colour, (1, 1, 1))

    @property
    def lacks_level(self) -> bool:
        return self.level is None and self.colour == _GREY


def shown_by(text: str) -> Shown | None:
    plain = text.strip().lower() if len(text) < 40 else ""
    if found := _HEX.fullmatch(plain):
        red, green, blue = bytes.fromhex(found[1])
        return Shown("", (red / 255, green / 255, blue / 255), True)
    if found := _TRIPLE.fullmatch(plain):
        return Shown("", (float(found[1]), float(found[2]), float(found[3])))
    words = [word for word in _WORD.findall(plain) if word not in _FILLERS]
    colours = [_COLOURS[word] for word in words if word in _COLOURS]
    numbers = [word for word in words if word[0] in "0123456789"]
    if not words or len(colours) > 1 or len(numbers) > 1 or len(colours) + len(numbers) < len(words):
        return None
    if not numbers:
        return Shown(colours[0])
    digits = numbers[0].rstrip("% ire")
    is_share = digits != numbers[0]
    level = float(digits.replace(",", ".")) / (100 if is_share else 1)
    return Shown("".join(colours), (level, level, level), is_share)


def patches_named(texts: Iterable[str]) -> dict[str, Shown]:
    """Those of ``texts`` that name a patch beyond doubt, given the others."""
    found = {text: shown for text in texts if (shown := shown_by(text))}
    colours = {shown.colour for shown in found.values()}
    numbered = {text: s.level[0] for text, s in found.items() if s.level and s.colour and not s.is_share}
    # "Grey 3" is more likely a third step than code 3. B may be black, G grey and Y a luminance.
    top = max(numbered.values(), default=0)
    doubted = set(numbered if top < 100 else ())
    # "White 1000" and "White 6500" are in cd/m² and kelvin.
    if top > 255 and top not in _WHITES:
        doubted |= {text for text in numbered if found[text].colour == "white"}
    if not colours >= {"red", "green", "blue"}:
        doubted |= {
            text
            for text in found
            if re.search(r"(?<![a-z])[bgycm](?![a-z])", text.lower()) and found[text].colour
        }
    return {text: shown for text, shown in found.items() if text not in doubted}


def channel_in(titles: Iterable[str]) -> str:
    """The one colour that a title such as ``Red channel`` gives to a table of levels, or nothing."""
    found = set()
    for title in titles:
        words = set(re.findall(r"[^\W\d_]+", title.lower())) - {*_OF_A_RAMP.split(), *_FILLERS}
        if len(words) == 1 and (word := words.pop()) not in ("c", "m", "y", "l"):
            found.add(_COLOURS.get(word, ""))
    found -= {"", _GREY, "black"}
    return found.pop() if len(found) == 1 else ""


def are_levels(patches: Iterable[Shown]) -> bool:
    """Bare numbers over columns are levels if they end at a white. Others may count repeats, or be angles."""
    bare = {shown.level[0] for shown in patches if shown.level and not (shown.colour or shown.is_share)}
    return not bare or (max(bare) in _WHITES and not is_count(sorted(bare)))


def is_count(numbers: list[float]) -> bool:
    return (
        len(numbers) > 0 and numbers[0] in (0, 1) and all(n == numbers[0] + i for i, n in enumerate(numbers))
    )


def place_named(text: str) -> tuple[float, float] | None:
    """The centre of that cell of a 3 × 3 grid."""
    plain = re.sub(r"[\s_-]", "", text.lower()[:40])
    words = re.findall(_PLACE_WORD, plain)
    across, down = ([side[word] for word in words if word in side] for side in (_ACROSS, _DOWN))
    if not words or "".join(words) != plain or len(across) > 1 or len(down) > 1:
        return None
    return None if "corner" in words and not (across and down) else ([*across, 0.5][0], [*down, 0.5][0])
