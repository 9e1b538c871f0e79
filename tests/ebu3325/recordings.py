"""Readings of a monitor that follows closed forms, written from the standard's figures alone."""

import csv

import numpy as np

from tests.harness import judge_tables, result_of

STUDIO = {"width_mm": 640, "height_mm": 360, "resolution": [1920, 1080], "bit_depth": 10, "range": "narrow"}
SUB_BLACK = {"ebu3325.ringing/sub-black": "pass"}
D65 = (0.1978, 0.4683)
GREYS = [64, 86, *range(138, 919, 52), 940]
GREYS_8_BITS = [16, 22, 35, 48, 61, 74, 87, 100, 113, 126, 139, 152, 165, 178, 191, 204, 217, 230, 235]
POINTS = {1: (0.5, 0.5), 2: (0.5, 0.1), 5: (0.5, 0.9), 9: (0.9, 0.5), 12: (0.1, 0.5)}
POINTS |= {3: (0.697, 0.3), 4: (0.697, 0.7), 6: (0.303, 0.7), 7: (0.303, 0.3)}
POINTS |= {8: (0.9, 0.1), 10: (0.9, 0.9), 13: (0.1, 0.9), 11: (0.1, 0.1)}
PRIMARIES = {"red": (940, 64, 64), "green": (64, 940, 64), "blue": (64, 64, 940)}
BT709_UV = {"red": (0.4507, 0.5229), "green": (0.125, 0.5625), "blue": (0.1754, 0.1579)}


def row(rgb, luminance, uv=D65, point=1, **more):
    rgb = rgb if isinstance(rgb, tuple) else (rgb,) * 3
    colour = {"u'": uv[0], "v'": uv[1]} if uv else {}
    x, y = POINTS[point]
    return {"rgb": rgb, **colour, "Y": luminance, "pos_x": x, "pos_y": y, **more}


def blacks(values, **more):
    values = np.broadcast_to(values, 4).tolist()
    return [row(64, value, point=point, **more) for point, value in zip((2, 5, 9, 12), values, strict=True)]


def greys(gamma=2.4, black=0.02, white=100, codes=GREYS, **more):
    """Annex 1's formula gives exactly ``gamma`` on these."""
    low, high = codes[0], codes[-1]
    return [row(c, black * (c != high) + white * ((c - low) / (high - low)) ** gamma, **more) for c in codes]


def example(shared, name):
    with (shared / "standards" / "examples" / f"ebu3325-{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def rgb_of(listed):
    """BT.709, written out."""
    luma = (int(listed["luma_10bit"]) - 64) / 876
    cb, cr = ((int(listed[name]) - 512) / 896 for name in ("Cb_10bit", "Cr_10bit"))
    levels = (luma + 1.5748 * cr, luma - 0.187324 * cb - 0.468124 * cr, luma + 1.8556 * cb)
    return tuple(round(64 + 876 * level) for level in levels)


def colour_row(listed, du=0.0, dv=0.0, dy=0.0, **more):
    uv = (float(listed["u_prime"]) + du, float(listed["v_prime"]) + dv)
    return row(rgb_of(listed), float(listed["Y_percent"]) + dy, uv, **more)


def thirteen(odd=0, luminance=80, uv=D65, **more):
    return [row(940, *((luminance, uv) if n == odd else (80, D65)), point=n, **more) for n in POINTS]


def judged(folder, name, *tables, claim=None, display=STUDIO, **sections):
    claims = {"ebu3325": claim or {}}
    return judge_tables(
        folder, *tables, only=f"ebu3325.{name}", standards=claims, display=display, **sections
    )


def result(folder, name, *tables, params=None, **keys):
    return result_of(judged(folder, name, *tables, **keys), f"ebu3325.{name}", **(params or {}))


def grades_met(found):
    return {int(line.text[-1]): line.met for line in found.grades}
