"""Rows of a readings table for an ideal sRGB display, and a short way to judge them."""

import numpy as np

from tests.harness import judge_tables, result_of

ID = "iec62715-5-1"
SRGB = np.array([[41.239, 21.264, 1.933], [35.758, 71.517, 11.919], [18.048, 7.219, 95.053]]) / 100
COLOURS = {
    "white": (255, 255, 255),
    "red": (255, 0, 0),
    "green": (0, 255, 0),
    "blue": (0, 0, 255),
    "cyan": (0, 255, 255),
    "magenta": (255, 0, 255),
    "yellow": (255, 255, 0),
    "black": (0, 0, 0),
}
WHITE, BLACK = COLOURS["white"], COLOURS["black"]
FIVE = [(0.5, 0.5), (0.1, 0.1), (0.9, 0.1), (0.1, 0.9), (0.9, 0.9)]
NINE = [*FIVE, (0.5, 0.1), (0.5, 0.9), (0.1, 0.5), (0.9, 0.5)]


def own_light(colour, white=200.0, black=0.0):
    return np.array(COLOURS[colour]) / 255 @ SRGB * (white - black) + SRGB.sum(axis=0) * black


def windows(white=200.0, black=0.0, **columns):
    return [{"rgb": rgb, "xyz": own_light(name, white, black), **columns} for name, rgb in COLOURS.items()]


def at_places(places, luminances, **columns):
    pairs = zip(places, luminances, strict=True)
    return [{"rgb": WHITE, "Y": luminance, "pos_x": x, "pos_y": y, **columns} for (x, y), luminance in pairs]


def judged(folder, name, *tables, claim=None, where=None, **sections):
    record = judge_tables(folder, *tables, only=f"{ID}.{name}", standards={ID: claim or {}}, **sections)
    return result_of(record, f"{ID}.{name}", **(where or {}))


def detail(result, name):
    return result.details[name].value


def column(result, title, heading):
    (table,) = [each for each in result.exhibits if each.title == title]
    return [row[list(table.columns).index(heading)] for row in table.rows]
