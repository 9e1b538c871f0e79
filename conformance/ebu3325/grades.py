"""The three grades and their limits. A limits file may amend Tech 3320's, and only tighten Tech 3325's."""

from __future__ import annotations

from collections.abc import Callable

from pytest_display import Graded, Limit, above, at_least, at_most, below, between

GRADES = GRADE_1, GRADE_2, GRADE_3 = ("grade 1", "grade 2", "grade 3")
EDITION = "Tech 3320 v3.0"


def _own(*limits: Limit) -> Graded:
    return Graded(dict(zip(GRADES, limits, strict=True)))


def _tech_3320(clause: str, kind: Callable[..., Limit], *figures: float) -> Graded:
    limits = [kind(figure, source=f"{EDITION}, {clause}") for figure in figures]
    return Graded(dict(zip(GRADES, limits, strict=False)), correctable=True)


def _about(nominal: float, source: str) -> Limit:
    return between(nominal - 0.1, nominal + 0.1, source=source)


# Tech 3325's own.
METHOD_WHITE = {GRADE_1: 80, GRADE_2: 80, GRADE_3: 250}
LOWEST_WHITE = at_most(70)
HIGHEST_WHITE = _own(at_least(100), at_least(200), at_least(250))
HIGHEST_IN_BRIGHT_ROOMS = _own(at_least(100), at_least(200), at_least(400))
NOT_CLIPPED = _own(*[above(1.01)] * 3)
INSIDE = _own(*[at_most(0)] * 3)
QUADRILATERALS = {
    "red": [(0.461, 0.527), (0.461, 0.518), (0.431, 0.513), (0.431, 0.531)],
    "green": [(0.133, 0.566), (0.128, 0.545), (0.115, 0.563), (0.120, 0.569)],
    "blue": [(0.186, 0.159), (0.180, 0.143), (0.166, 0.159), (0.173, 0.183)],
}

# Tech 3320's: the clause, the kind of limit, and the figures of grades 1, 2 and 3.
BLACK = _tech_3320("5.2", below, 0.05, 0.4, 0.7)
FULL_SCREEN_CONTRAST = _tech_3320("5.3", above, 2000, 500, 300)
SIMULTANEOUS_CONTRAST = _tech_3320("5.3", above, 200, 100, 100)
GAMMA = {2.4: _tech_3320("5.4", _about, 2.4, 2.4), 2.35: _tech_3320("5.4, annex A", _about, 2.35, 2.35)}
GREY_SCALE = _tech_3320("5.5", at_most, 0.5, 1, 1.5)
COLOURS = _tech_3320("5.6", at_most, 4, 7, 7)
SKIN_TONES = _tech_3320("5.6", at_most, 2.6, 7, 7)
WHITE_POINT = _tech_3320("5.7", at_most, 1.3, 4, 4)
COLOUR_OFF_AXIS = _tech_3320("5.8", below, 6, 6, 9)
CONTRAST_LOSS = {
    (30, 15): _tech_3320("5.8", at_most, 20, 20, 35),
    (45, 20): _tech_3320("5.8", at_most, 50, 50, 50),
}
LUMINANCE_UNIFORMITY = _tech_3320("5.14", at_most, 5, 5, 5)
CRT_UNIFORMITY = _tech_3320("5.14, for a CRT", at_most, 20, 20, 20)
COLOUR_UNIFORMITY = Graded(
    {
        **_tech_3320("5.14", at_most, 2.6, 4, 4).limits,
        GRADE_1: at_most(1.3, source="the corrigendum to Tech 3320 v4.1, in place of v3.0's 2.6"),
    },
    correctable=True,
)
SMALL_AREA = _tech_3320("5.14, annex C", at_most, 5, 20, 35)
STREAKING = _tech_3320("5.16", at_most, 0.5, 1, 2)
STABLE_WHITE_POINT = _tech_3320("5.7, 5.17", at_most, 1.3, 4, 4)
STABLE_BLACK = _tech_3320("5.2, 5.17", below, 0.05, 0.4, 0.7)
PIXEL_CLASS = _tech_3320("5.18", at_most, 1, 1, 2)
CENTRAL_DEFECTS = _tech_3320("5.18", at_most, 0, 0, 0)
CLUSTERS = _tech_3320("5.18", at_most, 0, 0, 0)
NO_LIMIT = Graded(correctable=True)

# These two tables are from secondary sources.
# On the curve of a noise rating NR, an octave band has a + b·NR dB.
BANDS_HZ = [31.5, 63, 125, 250, 500, 1000, 2000, 4000, 8000]
NR_A = (55.4, 35.5, 22.0, 12.0, 4.8, 0, -3.5, -6.1, -8.0)
NR_B = (0.681, 0.790, 0.870, 0.930, 0.974, 1.000, 1.015, 1.025, 1.030)
# ISO 13406-2, per million pixels: lit, dark, sub-pixel, clusters of lit or dark, clusters of sub-pixels.
PIXEL_CLASSES = {
    "I": (0, 0, 0, 0, 0),
    "II": (2, 2, 5, 0, 2),
    "III": (5, 15, 50, 0, 5),
    "IV": (50, 150, 500, 5, 50),
}
