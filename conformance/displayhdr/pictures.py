"""Each picture of the CTS, with the places at which it is read."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np

from pytest_display import CENTRE, Array, Box, Canvas, Picture, Position, Rgb, Signal, Stimulus
from pytest_display.metrics.transfer import pq_light

from .method import Method, chart_colours
from .stars import MEAN_CD_M2, Stars

PREFIX = "displayhdr-"
PRIMARIES = ("red", "green", "blue")
SEARCH_FROM = {50: 450, 5: 253}
"""The code at which the search for each level of the checkerboard starts."""
TRUE_BLACK_CHECKER_CD_M2 = 500
CRUSH_CODES = (0, 47, 64, 99, 120)
SDR_MODE = "sdr-mode"
_PATCH_LIT, _CHECKER_LIT = 0.1, 0.5


def _picture(method: Method, name: str, *boxes: Box, lit: float = _PATCH_LIT) -> Picture:
    return Picture(method.signal, method.black, boxes, PREFIX + name, metadata=method.metadata(lit))


def _read(picture: Picture, position: Position = CENTRE, area: float = 100.0) -> Stimulus:
    return Stimulus(picture.colour_at(position), position, area=area, pattern=picture.name, picture=picture)


def _as(read: Stimulus, more: object) -> Stimulus:
    """Its picture is asked for and exported under a name that tells it from others of its pattern."""
    assert read.picture
    return read.but(picture=replace(read.picture, name=f"{read.pattern}-{more}"))


def _square(method: Method, share: float, rgb: Rgb, centre: Position = CENTRE) -> Box:
    return Box.around(centre, math.sqrt(share / method.aspect), math.sqrt(share * method.aspect), rgb)


def _middle(box: Box) -> Position:
    return box.x + box.width / 2, box.y + box.height / 2


def _on_stars(method: Method, picture: Picture, brightest: float, *within: Box) -> Picture:
    grey = method.grey(min(MEAN_CD_M2, brightest))
    if method.flat:
        boxes = (*(replace(box, rgb=grey) for box in within), *picture.boxes)
        picture = replace(picture, name=f"{picture.name}-flat", boxes=boxes)
    else:
        picture = replace(
            picture, name=f"{picture.name}-stars", artwork=Stars(method.signal, brightest, within)
        )
    return picture if within else replace(picture, ground=grey)


def full_screen(method: Method, name: str, rgb: Rgb) -> Stimulus:
    return _read(replace(_picture(method, name, lit=1), ground=rgb))


def rest(method: Method, like: Stimulus) -> Picture:
    """Black, with the metadata of the picture that follows."""
    metadata = like.picture.metadata if like.picture else None
    return Picture(method.signal, method.black, name=f"{PREFIX}black", metadata=metadata)


def patch(method: Method, name: str, rgb: Rgb, stars: float = 0) -> Stimulus:
    """``stars`` is the most light of the star field that CTS 1.2 puts behind it."""
    if method.edition == "1.1":
        return _read(
            _picture(method, name, *Picture.patch(method.signal, rgb, method.area).boxes), area=method.area
        )
    picture = _picture(method, name, _square(method, method.area / 100, rgb))
    if 0 < stars < 5:
        picture = replace(picture, name=f"{picture.name}-stars", ground=rgb)
    elif stars:
        picture = _on_stars(method, picture, stars)
    return _read(picture, area=method.area)


def peak(method: Method) -> Stimulus:
    return patch(method, "peak", method.white, stars=100)


def tracking(method: Method, code: int) -> Stimulus:
    stars = min(float(pq_light(code / 1023)), 100)
    return _as(patch(method, "tracking", method.at_code(code), stars), code)


def primary(method: Method, channel: int, area: int) -> Stimulus:
    read = (full_screen if area == 100 else patch)(method, "primary", method.primary(channel))
    return _as(read, f"{PRIMARIES[channel]}-{area}")


def colours(method: Method, white: int) -> list[Stimulus]:
    reads = (patch(method, "colours", method.codes(white * each), stars=100) for each in chart_colours())
    return [_as(read, f"{white}-{number}") for number, read in enumerate(reads, 1)]


def corners(method: Method) -> list[Stimulus]:
    """The centre, and the two squares."""
    squares = [_square(method, 0.05, method.white, corner) for corner in ((0, 1), (1, 0))]
    return [_read(_picture(method, "corners", *squares), at) for at in (CENTRE, *map(_middle, squares))]


def checkerboard(method: Method, level: int | None, code: float) -> tuple[list[Stimulus], list[Stimulus]]:
    """Its two central whites, and its two central blacks. True Black's has no ``level``."""
    name, (width, height) = f"checker-{level}" if level else "checker", method.resolution

    def board(across: list[float], down: list[float], mirrored: bool = False) -> list[Stimulus]:
        cells = [
            Box(
                left,
                top,
                right - left,
                bottom - top,
                (code,) * 3 if (column + row + mirrored) % 2 else method.black,
            )
            for (column, (left, right)), (row, (top, bottom)) in product(
                enumerate(pairwise(across)), enumerate(pairwise(down))
            )
        ]
        lit = [cell for cell in cells if cell.rgb != method.black]
        picture = _picture(method, name + "-mirror" * mirrored, *lit, lit=_CHECKER_LIT)
        return [_as(_read(picture, at), f"code-{code}") for at in map(_middle, cells) if is_central(*at)]

    if method.small_checkerboard:
        column, row = round(0.32 * width) / width, math.floor(0.26 * height) / height
        edges = [0, 0.5 - column, 0.5, 0.5 + column, 1], [0, row, 1 - row, 1]
        reads = [*board(*edges), *board(*edges, mirrored=True)]
    else:
        reads = board([at / 6 for at in range(7)], [at / 4 for at in range(5)])
    blacks = [each for each in reads if each.rgb == method.black]
    return [each for each in reads if each not in blacks] or blacks[:2], blacks[:2]


def search_from(method: Method, level: int | None) -> int:
    grey = method.at_code(SEARCH_FROM[level]) if level else method.grey(TRUE_BLACK_CHECKER_CD_M2)
    return round(min(grey, method.white)[0])


def is_central(x: Array | float, y: Array | float) -> Array:
    """Within the central cells of either checkerboard."""
    return np.asarray((np.abs(x - 0.5) < 1 / 6) & (np.abs(y - 0.5) < 1 / 4))


def static_contrast(method: Method) -> list[Stimulus]:
    """Its white, and then its blacks. Tiers from 1000 up have the picture for dimming in two dimensions."""
    square, tall = _square(method, 0.08, method.white), 1 / method.aspect
    if method.tier not in ("400", "500", "600"):
        square = replace(square, x=0.03 * tall)
        edges = [(0, 0, 1, 0.03), (0, 0.97, 1, 0.03), (0, 0, 0.03, 1), (0.97, 0, 0.03, 1)]
        picture = _picture(method, "static-contrast", *(Box(*edge, method.white) for edge in edges), square)
        return [_read(picture, _middle(square)), _read(picture, (0.97 - 0.47 * tall, 0.5))]
    side, inset = math.sqrt(0.3), _square(method, 0.05, method.black)
    fields = [Box(corner, corner, side, side, method.black) for corner in (0, 1 - side)]
    picture = _on_stars(method, _picture(method, "static-contrast", square), 10, *fields)
    x, y = inset.width / 2, inset.height / 2
    return [_read(picture, at) for at in (CENTRE, (1 - x, y), (x, 1 - y))]


def halves(method: Method, sdr: bool) -> list[Stimulus]:
    """The lit half, and the black one."""
    left = Box(0, 0, 0.5, 1, method.signal.grey(1) if sdr else method.grey(200))
    picture = _picture(method, "halves" + "-sdr" * sdr, left, lit=0.5)
    return [_read(picture, (x, 0.5)).but(setting=SDR_MODE * sdr) for x in (0.25, 0.75)]


def crush(method: Method) -> list[Stimulus]:
    return [_as(full_screen(method, "crush", method.at_code(code)), code) for code in CRUSH_CODES]


# Letters of straight strokes, so that any source can draw them: x, y, width and height on a grid of 3 × 5.
_STEM, _TOP, _BAR, _FOOT, _POST = (0, 0, 1, 5), (0, 0, 3, 1), (0, 2, 3, 1), (0, 4, 3, 1), (1, 0, 1, 5)
_LETTERS = {"T": [_TOP, _POST], "I": [_POST], "L": [_STEM, _FOOT], "E": [_STEM, _TOP, _BAR, _FOOT]}
_LETTERS |= {"H": [_STEM, _BAR, (2, 0, 1, 5)], "F": [_STEM, _TOP, _BAR], " ": []}
_SUBTITLE = "LIFT THE LITTLE TITLE"


def subtitle(method: Method, on: bool) -> Stimulus:
    across, down = (64 / 5 / pixels for pixels in method.resolution)
    left, top = 0.5 - 2 * len(_SUBTITLE) * across, 0.92 - 5 * down
    text = [
        Box(left + (4 * at + x) * across, top + y * down, width * across, height * down, method.grey(200))
        for at, letter in enumerate(_SUBTITLE * on)
        for x, y, width, height in _LETTERS[letter]
    ]
    square = _square(method, 0.08, method.grey(10))
    boxes = [box for box in text if box.x >= 0 and box.x + box.width <= 1]
    return _read(_on_stars(method, _picture(method, f"subtitle-{'on' if on else 'off'}", square, *boxes), 10))


@dataclass(frozen=True)
class _Ramps:
    """The darkest quarter of the signal, cut to 6, 8 and 10 bits from the top down."""

    signal: Signal

    def __call__(self, canvas: Canvas) -> Array:
        steps = np.array([16, 4, 1])[np.arange(canvas.height) * 3 // canvas.height, None]
        codes = np.arange(canvas.width) * 256 // canvas.width // steps * steps
        return np.broadcast_to(self.signal.codes(codes / 1023)[..., None], (canvas.height, canvas.width, 3))


def ramps(method: Method) -> Picture:
    return replace(_picture(method, "bit-depth"), artwork=_Ramps(method.signal))


def warm_up(method: Method) -> Picture:
    return full_screen(method, "warm-up", method.grey(180)).shown(method.signal)


def _every(method: Method, spread: Sequence[int]) -> Iterator[Stimulus]:
    yield from (peak(method), *(full_screen(method, name, method.white) for name in ("flash", "sustained")))
    yield corners(method)[0]
    for level, more in product([None] if method.is_true_black else SEARCH_FROM, spread):
        yield from checkerboard(method, level, min(search_from(method, level) + more, method.white[0]))[0]
    yield from (primary(method, channel, area) for area in (method.area, 100) for channel in range(3))
    yield from (tracking(method, code) for code in method.tracking_codes)
    if method.edition == "1.2":
        yield from (patch(method, "rise-time", method.white), *static_contrast(method), *crush(method))
        yield from (each for white in method.colour_whites for each in colours(method, white))
        yield from (each for on in (False, True) for each in (*halves(method, on), subtitle(method, on)))


def catalogue(
    method: Method, signal: Signal, aspect: float, spread: Sequence[int] = range(-15, 32)
) -> dict[str, Picture]:
    """``spread`` gives the checkerboards' codes, from where each search starts."""
    method = replace(method, signal=replace(signal, transfer="pq"), aspect=aspect)
    shown = (each.shown(method.signal) for each in _every(method, spread))
    return {each.name: each for each in (warm_up(method), rest(method, peak(method)), *shown, ramps(method))}
