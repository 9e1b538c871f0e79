"""The readings of clause 2, on the patterns of clause 1.2, and the recorded ones that stand for them."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from pytest_display import CENTRE, Display, Judge, Picture, Readings, Rgb, Signal, Stimulus

from .patterns import BLACK_POINTS, GREYS, SUPER_WHITE, catalogue, patch_area, point, without_caption

_catalogue = lru_cache(maxsize=8)(catalogue)


def pattern(name: str, display: Display) -> Picture | None:
    """None where the display's range has no such pattern."""
    return _catalogue(display.signal, display.aspect).get(name)


@lru_cache(maxsize=512)
def _on(name: str, number: int, signal: Signal, aspect: float, aliases: tuple[str, ...]) -> Stimulus:
    picture, position = without_caption(_catalogue(signal, aspect)[name]), point(number, aspect)
    area = patch_area(aspect) if picture.boxes else 100.0
    read = Stimulus(picture.colour_at(position), position, area=area, picture=picture)
    # A flat field or one patch on black stays a plain stimulus, so that other standards share it.
    return read.but(pattern=name) if len(picture.boxes) > 1 else read.but(aliases=(name, *aliases))


def on(name: str, display: Display, number: int = 1, *aliases: str) -> Stimulus:
    """A pattern, read at one of the 13 points."""
    return _on(name, number, display.signal, display.aspect, aliases)


def white_patch(display: Display) -> Stimulus:
    return on("ebu-3-1", display, 1, "ebu-4-19", "ebu-4", "ebu-5")


def grey_patch(studio_code: int, display: Display) -> Stimulus:
    if studio_code == GREYS[-1]:
        return white_patch(display)
    return on(f"ebu-4-{(*GREYS, SUPER_WHITE).index(studio_code) + 1}", display, 1, "ebu-4")


def full_white(display: Display, number: int = 1) -> Stimulus:
    return on("ebu-3-white", display, number)


def full_black(display: Display, number: int = 1) -> Stimulus:
    return on("ebu-3-black", display, number, "ebu-4-1", "ebu-4")


def pattern_1_blacks(display: Display) -> list[Stimulus]:
    return [on("ebu-1", display, number) for number in BLACK_POINTS]


def any_black(readings: Readings, black: Stimulus) -> Stimulus:
    """A black patch on black is a black screen, whatever its size."""
    return next(iter([] if readings.has(black) else readings.find(black, "area")), black)


def same_size(readings: Readings, judge: Judge, wanted: list[Stimulus]) -> list[Stimulus]:
    """``wanted`` or, as indicative, the same patches in the nearest size that was recorded."""
    found = readings.in_any_size(wanted)
    if found[0].area != wanted[0].area:
        judge.indicative(f"the patch covers {found[0].area:g} %, and the method has {wanted[0].area:.3g} %")
    return found


def nearest(rgb: Rgb, recorded: Iterable[Stimulus], within: float) -> Stimulus | None:
    """The reading whose codes are nearest to ``rgb``, if none is off by more than ``within``."""

    def off_by(each: Stimulus) -> float:
        return max(abs(each.rgb[0] - rgb[0]), abs(each.rgb[1] - rgb[1]), abs(each.rgb[2] - rgb[2]))

    found = min(recorded, key=off_by, default=None)
    return found if found and off_by(found) <= within else None


def as_rounded(readings: Readings, wanted: Stimulus, within: int = 1) -> Stimulus:
    """``wanted`` or, where it was not read, another rounding of its codes from Y'CbCr or from 10 bits."""
    if readings.has(wanted):
        return wanted
    return nearest(wanted.rgb, readings.find(wanted, "rgb"), within) or wanted


def off_centre(read: Stimulus) -> bool:
    return max(abs(at - middle) for at, middle in zip(read.position, CENTRE, strict=True)) > 0.02
