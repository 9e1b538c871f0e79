"""A panel built from a known S and T, and the standard's colours, written without the code under test."""

import numpy as np

from tests.harness import judge_tables, result_of

# BT.709 primaries and D65, as IEC 61966-2-1 prints them.
S = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
# Each row adds up to 1 and no channel leaks into another, so that the peaks give S.
T = np.array(
    [
        [0, 1.06, 0, 0, -0.05, 0.01, -0.04, 0.02],
        [0, 0, 1.04, 0, -0.03, -0.02, 0.02, -0.01],
        [0, 0, 0, 1.05, 0.01, -0.04, -0.05, 0.03],
    ]
)
GAMMAS = np.array([2.2, 2.4, 2.0])
WHITE = 200.0


def terms(linear):
    r, g, b = linear
    return np.array([1, r, g, b, r * g, g * b, b * r, r * g * b])


def light(rgb, black=0, white=255):
    return WHITE * S @ T @ terms(((np.array(rgb) - black) / (white - black)) ** GAMMAS)


def ramps(bits=8, steps=32):
    codes = [min(i * 2**bits // steps, 2**bits - 1) for i in range(1, steps + 1)]
    return [(0, 0, 0)] + [tuple(code * (at == lit) for at in range(3)) for lit in range(3) for code in codes]


def thirty_two(bits=8):
    d = [k * 2 ** (bits - 3) for k in range(8)] + [2**bits - 1]
    colours = [(code,) * 3 for code in d[1:]]
    for lit in ("R", "G", "B", "RG", "RB", "GB"):
        for high, low in ((4, 0), (6, 2), (8, 0), (8, 4)):
            colours.append(tuple(d[high if letter in lit else low] for letter in "RGB"))
    return colours


def rows_of(colours, black=0, white=255, **columns):
    return [{"rgb": rgb, "xyz": light(rgb, black, white), **columns} for rgb in dict.fromkeys(colours)]


def chart(bits=8, steps=32, **columns):
    return rows_of(ramps(bits, steps) + thirty_two(bits), white=2**bits - 1, **columns)


def judged(folder, name, *tables, claim=None, **sections):
    id = f"iec61966-5.{name}"
    return result_of(
        judge_tables(folder, *tables, only=id, standards={"iec61966-5": claim or {}}, **sections), id
    )


def example_tables(shared):
    """The standard's peaks, tone table and 32 colours, as three tables of plain readings."""
    peaks, tone, colours = (
        np.loadtxt(shared / f"standards/examples/iec61966-5-{name}.csv", delimiter=",", skiprows=1)
        for name in ("peaks", "tone", "colours")
    )
    return (
        [{"rgb": row[:3], "xyz": row[3:]} for row in peaks],
        [
            {"rgb": row[0] * np.eye(3)[at], "xyz": row[1:].reshape(3, 3)[at] * peaks[at, 3:]}
            for at in range(3)
            for row in tone
        ],
        [{"rgb": row[:3], "xyz": row[3:] * peaks[3, 4]} for row in colours],
    )
