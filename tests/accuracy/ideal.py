"""Displays that are exactly on a target, by colour-science's own colour spaces and curves."""

from itertools import product

import numpy as np

from pytest_display.metrics._colour_science import colour_science
from tests.harness import judge_tables

SPACES = {"srgb": "ITU-R BT.709", "bt709": "ITU-R BT.709", "display-p3": "Display P3", "p3-pq": "Display P3"}
SPACES |= {"adobe-rgb": "Adobe RGB (1998)"}
CUBE = sorted({*product((0, 128, 255), repeat=3), *((code,) * 3 for code in range(0, 256, 51))})
TEN_BITS = {"bit_depth": 10}


@np.errstate(all="ignore")
def light(target, levels, white=100.0, black=0.0):
    colour = colour_science()
    space, models = colour.RGB_COLOURSPACES[SPACES.get(target, "ITU-R BT.2020")], colour.models
    if target in ("bt709", "bt2020"):
        linear = models.eotf_BT1886(levels, black, white)
    elif target == "hlg":
        linear = models.eotf_BT2100_HLG(levels, black, white)
    elif target.endswith("pq"):
        linear = models.eotf_ST2084(levels)
    else:
        linear = white * (levels ** (563 / 256) if target == "adobe-rgb" else models.eotf_sRGB(levels))
    return np.nan_to_num(linear) @ colour.normalised_primary_matrix(space.primaries, (0.3127, 0.329)).T


def rows(target="srgb", codes=CUBE, top=255, white=100.0, black=0.0, gains=None, **columns):
    """``gains`` are factors on XYZ, by code."""
    xyz = light(target, np.array(codes) / top, white, black)
    return [
        {"rgb": rgb, "xyz": each * np.array((gains or {}).get(rgb, 1)), **columns}
        for rgb, each in zip(codes, xyz, strict=True)
    ]


def greys(*codes):
    return [(code,) * 3 for code in codes]


def judged(folder, *tables, target="srgb", claim=None, **sections):
    return judge_tables(
        folder, *tables, standards={"accuracy": {"target": target, **(claim or {})}}, **sections
    )
