"""What a column's heading means: its name in our table, and its unit."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from pytest_display.formats.tables.names import shown_by
from pytest_display.model.dataset import TEXT_COLUMNS

FOOT_LAMBERT = 1 / (math.pi * 0.3048**2)
RELATIVE_UNITS = ("%", "percent", "norm", "normalised", "normalized", "rel", "relative", "au")
LABELS = (
    *TEXT_COLUMNS,
    "sweep",
    "range",
    "simulated",
    "relative",
    "meter",
    "applied_correction",
    "ambient_included",
)
LIGHT = ("x", "y", "z", "Lv", "u'", "v'")
NO_READING = re.compile(
    r"δ|(?<![a-z])(?:targets?|ref|reference|aims?|expected|ideal|nominal|predicted|fit|fitted|model|calc|calculated|"
    r"theory|theoretical|spec|specs|limits?|tolerance|delta|de|d|error|err|diff|difference|dev|deviation|std|stdev|"
    r"sd|ratio|contrast|gamma|cct|min|max|ambient|pos|position|lut|gain)(?![a-z])"
)
"""Words that tell figures which were not read from a display."""
# In a title, these may only say what the readings are for.
_NO_READINGS_HEADING = re.compile(
    r"(?<![a-z])(?:desired|wanted|required|goal|setpoint|soll\w*|gsdf|log|ln)(?![a-z])|目标|目標"
)
_SHARE = re.compile(r"(?<![a-z])(?:rel|relative|norm|normali[sz]ed)(?![a-z])|^[yl]v? ?/ ?[yl]")


def _units(*groups: tuple[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in groups for name in names.split()}


_LIGHT = _units(
    ("cdm2 cdm-2 cdm cdperm2 cdsqm nit nits nt", 1),
    ("fl ftl ft-l ftlambert footlambert footlamberts foot-lambert foot-lamberts", FOOT_LAMBERT),
    ("mcdm2", 1e-3),
    ("kcdm2", 1e3),
    (" ".join(RELATIVE_UNITS), 1),
)
_TIME = _units(
    ("s sec secs second seconds", 1),
    ("ms", 1e-3),
    ("min mins minute minutes", 60),
    ("h hr hrs hour hours", 3600),
)
_ANGLE = _units(("deg degree degrees °", 1), ("rad radians", 180 / math.pi))
_PLACE = _units(("% percent", 0.01), ("0-1 01 fraction", 1))
UNITS: dict[str, dict[str, float]] = {
    **dict.fromkeys(("x", "y", "z", "Lv"), _LIGHT),
    **dict.fromkeys(("time_s", "on_s", "time"), _TIME),
    **dict.fromkeys(("theta", "phi"), _ANGLE),
    **dict.fromkeys(("pos_x", "pos_y"), _PLACE),
    "area": _units(("% percent", 1)),
    "room_c": _units(("°c c degc celsius", 1)),
    "cct": _units(("k °k kelvin", 1)),
}
"""The factor to our unit, by column."""
_KNOWN_UNITS = {unit for units in UNITS.values() for unit in units}
_SPELLINGS = {
    "R": "r red rgbr coder rcode",
    "G": "g green rgbg codeg gcode",
    "B": "b blue rgbb codeb bcode",
    "x": "x xyzx ciex cie1931x sx",
    "y": "y xyzy ciey cie1931y sy",
    "z": "z xyzz ciez sz",
    "Lv": "lv luminance lum leuchtdichte luminancia luminanza 亮度 輝度",
    "u'": "u' uprime cieu' cie1976u' ud",
    "v'": "v' vprime ciev' cie1976v' vd",
    "pos_x": "posx positionx xpos xposition",
    "pos_y": "posy positiony ypos yposition",
    "theta": "theta θ inclination",
    "phi": "phi φ azimuth",
    "area": "area patcharea",
    "time_s": "times",
    "time": "time t elapsed elapsedtime",
    "on_s": "ons",
    "room_c": "roomc",
    "cct": "cct tcp tc lt tk cctk tcpk tck colortemp colourtemp colortemperature colourtemperature",
    "taken_at": "takenat timestamp datetime date",
    "bit_depth": "bitdepth",
    "serial": "serial",
    "ambient_cd_m2": "ambientcdm2",
    **{label: label.replace("_", "") for label in LABELS},
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_BRACKETED = re.compile(r"(.+?)\s*[\[({]((?:[^\])}]|[\])}](?!\s*[\[({]))*)[\])}]")
_WORD = re.compile(r"[^\W\d_]+['*]?|\d+(?:[.,]\d+)? ?%?")
_LIGHT_FILLERS = (
    "cie 1931 31 1976 76 xyz xyy yxy ucs tristimulus chromaticity coordinate measured meas actual value of"
)
_CODE_FILLERS = "value code input in rgb signal patch level target drive device stimulus digital source"
# Of several such columns, the first named here says what was shown.
_LEVELS = [
    "intensityout",
    "code",
    "codevalue",
    "ddl",
    "pixelvalue",
    "rgb",
    "rgbvalue",
    "greylevel",
    "graylevel",
    "gl",
    "level",
    "levels",
    "inputlevel",
    "signallevel",
    "stimuluslevel",
    "drivelevel",
    "greyvalue",
    "grayvalue",
    "input",
    "inputvalue",
    "stimulus",
    "signal",
    "drive",
    "amplitude",
    "dac",
    "greyscale",
    "grayscale",
    "graustufe",
    "灰阶",
    "階調",
    "intensity",
    "intensityin",
    "ire",
    "percent",
    "%white",
    "%stimulus",
    "grey",
    "gray",
]
# "Digital driving level", "gun value", "p-value". A level of brightness or backlight is a setting.
_LEVEL_PHRASE = re.compile(
    r"(?:(?:input|digital|video|(?:8|10|12|16)bit)*(?:gr[ae]y(?:scale)?|pixel|gun|driv(?:e|ing)|input|digital|rgb|dac|"
    r"signal|stimulus|code)(?:code|count|intensity|level|value){1,2}|[pb](?:it)?value)s?"
)
# "Wx", "RLv" and "Yw", as panel makers write them.
_CHANNEL_AND_LIGHT = re.compile(r"([wrgb])(x|y|z|lv|u'|v')|(x|y|z|lv|u'|v')([wrgb])", re.IGNORECASE)
_BAND = re.compile(r"(?:spec|spectral|nm|λ)?[ _]?(\d{3,4}(?:[.,]\d+)?)[ _]?(?:nm)?")
_TWO_WORDS = re.compile(r"(?<=foot) (?=lambert)", re.IGNORECASE)
_LONGEST = 120


@dataclass(frozen=True)
class Heading:
    text: str
    name: str = ""
    """Empty for a column that we do not know. X, Y and Z are "x", "y" and "z", as their case may be lost."""
    unit: str = ""
    capital: bool = False
    """Written as X, Y or Z."""
    wavelength: float = 0.0
    tag: str = ""
    """What a heading of light says besides, in lower case: the ``white`` of ``Y_white``, the 2 of ``Lv2``."""

    @property
    def scale(self) -> float | None:
        """None for a unit that the column cannot have."""
        return UNITS[self.name].get(self.unit) if self.unit and self.name in UNITS else 1.0


def _plain(text: str) -> str:
    primed = re.sub("[′’‘`´ʹ]", "'", text)
    return "".join(c for c in unicodedata.normalize("NFKC", primed) if c.isprintable()).strip("# ")


def unit_key(text: str) -> str:
    return re.sub(r"[\s/^*·._\[\]()?\ufffd]", "", _plain(text).lower().replace("−", "-"))


def is_unit(text: str) -> bool:
    return unit_key(text) in _KNOWN_UNITS


def split_unit(text: str) -> tuple[str, str]:
    """``Lv [cd/m²]``, ``Lv cd/m2``, ``elapsed_min`` or ``t/s`` as a name and a unit."""
    plain = _plain(text)
    if bracketed := _BRACKETED.fullmatch(plain):
        return bracketed[1], unit_key(bracketed[2])
    for gap in re.finditer(r"\s+in\s+|[\s_/,]+|(?=%)", plain):
        is_share = plain[gap.end() :] == "%" and plain[gap.start() - 1].isdigit()
        if gap.start() and is_unit(plain[gap.end() :]) and not is_share:
            return plain[: gap.start()], unit_key(plain[gap.end() :])
    return plain, ""


def _name(text: str) -> str:
    return _NAMES.get(re.sub(r"[\s_.\-/]", "", text.lower()), "")


@lru_cache(maxsize=8192)
def understand(text: str) -> Heading:
    if len(text) > _LONGEST:
        return Heading(text)
    stem, unit = (_plain(text), "") if _name(_plain(text)) else split_unit(text)
    if (band := _BAND.fullmatch(stem.lower())) and 200 <= (nm := float(band[1].replace(",", "."))) <= 1200:
        return Heading(text, wavelength=nm)
    name = _name(stem)
    if unit in ("%", "percent") and re.fullmatch(
        r"(?:window|patch|box)[ _]?(?:size|area)|window", stem.lower()
    ):
        name = "area"
    if not name and not unit and (alone := unit_key(stem)) in ("seconds", "minutes", "hours", "cdm2", "nits"):
        name, unit = "time" if alone in _TIME else "Lv", alone
    if name in LIGHT and unit and unit not in _LIGHT and (shown_by(unit) or not _tag(_WORD.findall(unit))):
        return _of_several_words(text, f"{stem} {unit}", "")
    if not name or (name in ("R", "G", "B") and _is_absolute(unit)):
        return _of_several_words(text, stem, unit)
    if name == "time" and unit in _TIME:
        name = "time_s"
    elif name == "time" and stem.lower() == "t":
        name = "cct" if unit == "k" else ""  # Konica Minolta's name for the colour temperature.
    return Heading(text, name, unit, stem[-1:].isupper())


def _is_absolute(unit: str) -> bool:
    return unit in _LIGHT and unit not in RELATIVE_UNITS


def _tag(words: list[str]) -> str:
    return " ".join(
        word.strip() for word in words if word.strip() not in _LIGHT_FILLERS.split() and _name(word) != "Lv"
    )


def _of_several_words(text: str, stem: str, unit: str) -> Heading:
    """``CIE1931 X`` is X. ``White Y``, ``Y2`` and ``Red (cd/m²)`` are light with a tag."""
    if joined := _CHANNEL_AND_LIGHT.fullmatch(stem):
        stem = " ".join(filter(None, joined.groups()))
    written = _WORD.findall(stem)
    words = [word.lower() for word in written]
    rest = [word for word in words if word not in _CODE_FILLERS.split()]
    if len(rest) == 1 and _name(rest[0]) in ("R", "G", "B") and not _is_absolute(unit):
        return Heading(text, _name(rest[0]), unit)
    name = quantity_in(stem)
    is_no_reading = NO_READING.search(stem.lower()) or _NO_READINGS_HEADING.search(stem.lower())
    if is_no_reading or len(words) > 6 or not (name or _is_absolute(unit)):
        return Heading(text, unit=unit)
    unit = unit or ("relative" if _SHARE.search(stem.lower()) else "")
    own = next((word for word in written if _name(word) in LIGHT), "")
    tag = _tag(
        [word for word in words if word not in (own.lower(), "l", "brightness") or (word == "y" and not own)]
    )
    # Without a quantity's own name, it may be a setting beside the readings.
    return Heading(text, name or "Lv", unit, own[-1:].isupper(), tag=tag or ("" if own else stem.lower()))


def quantity_in(text: str) -> str:
    """The one quantity of light that a heading or title names, or nothing."""
    words = [word.lower() for word in _WORD.findall(_plain(text))]
    names = {_name(word) for word in words} & set(LIGHT)
    if names == {"y", "Lv"} or (not names and len(words) > 1 and {"l", "brightness"} & set(words)):
        return "Lv"
    return names.pop() if len(names) == 1 else ""


def light_unit_in(text: str) -> str:
    found = (unit_key(word) for word in re.split(r"[\s,;:=()\[\]]+", _TWO_WORDS.sub("-", text[:1000])))
    return next(filter(_is_absolute, found), "")


@lru_cache(maxsize=8192)
def level_rank(heading: str) -> int | None:
    """None unless the heading is one for grey levels; the lower, the surer."""
    stem, unit = split_unit(heading[:_LONGEST])
    if _is_absolute(unit) or unit in ("v", "mv", "ma"):
        return None
    for text in (heading[:_LONGEST], stem):
        if (key := re.sub(r"[\s_.\-/]", "", _plain(text).lower())) in _LEVELS:
            return _LEVELS.index(key)
    return len(_LEVELS) if _LEVEL_PHRASE.fullmatch(key) else None
