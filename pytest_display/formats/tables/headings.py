"""What a column's heading means: its name in our table, and its unit."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from pytest_display.model.dataset import TEXT_COLUMNS
from pytest_display.model.signal import COLOURS

FOOT_LAMBERT = 1 / (math.pi * 0.3048**2)
RELATIVE_UNITS = ("%", "percent", "norm", "normalised", "normalized", "rel", "relative", "au")
LABELS = (*TEXT_COLUMNS, "sweep", "range", "simulated", "relative", "meter", "applied_correction")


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
    "Lv": "lv luminance lum",
    "u'": "u' uprime cieu' cie1976u' ud",
    "v'": "v' vprime ciev' cie1976v' vd",
    "pos_x": "posx positionx xpos xposition",
    "pos_y": "posy positiony ypos yposition",
    "theta": "theta θ",
    "phi": "phi φ azimuth",
    "area": "area patcharea",
    "time_s": "times",
    "time": "time t elapsed elapsedtime",
    "on_s": "ons",
    "room_c": "roomc",
    "cct": "cct tcp tc lt tk cctk tcpk tck colortemp colourtemp colortemperature colourtemperature",
    "taken_at": "takenat timestamp datetime date",
    "bit_depth": "bitdepth",
    **{label: label.replace("_", "") for label in LABELS},
}
_NAMES = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_BRACKETED = re.compile(r"(.+?)\s*[\[({](.*)[\])}]")
_BAND = re.compile(r"(?:spec|spectral|nm|λ)?[ _]?(\d{3,4}(?:[.,]\d+)?)[ _]?(?:nm)?")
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
    colour: str = ""
    """As in ``Y_white``."""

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
        if gap.start() and is_unit(plain[gap.end() :]):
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
    name, colour = _name(stem), ""
    if not name and not unit and (alone := unit_key(stem)) in ("seconds", "minutes", "hours", "cdm2", "nits"):
        name, unit = "time" if alone in _TIME else "Lv", alone
    words = re.split(r"[\s_]+", stem)
    if not name and len(words) == 2:
        for named, other in (words, words[::-1]):
            if other.lower() in COLOURS and _name(named) in ("x", "y", "z", "Lv", "u'", "v'"):
                name, colour, stem = _name(named), other.lower(), named
    if name == "time" and unit in _TIME:
        name = "time_s"
    elif name == "time" and stem.lower() == "t":
        name = "cct" if unit == "k" else ""  # Konica Minolta's name for the colour temperature.
    return Heading(text, name, unit, stem[-1:].isupper(), colour=colour)
