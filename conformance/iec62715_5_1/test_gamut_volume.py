"""Clause 7.4 and annex A: the gamut's volume in CIELAB, and beside it the volume of IDMS."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pytest_display import (
    MEASURE,
    Array,
    Axis,
    Conditions,
    Display,
    Judge,
    Plot,
    Readings,
    Series,
    Solid,
    Stimulus,
    Table,
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xy
from pytest_display.metrics.gamut import (
    Gamut,
    cube_surface,
    gamut_area,
    hull_gamut,
    idms_gamut,
    reference_gamut,
)

from .claim import DARK, FlexibleClaim, each_scene
from .dark import DarkRoom, emissive
from .reflection import WHITE_STANDARD
from .scenes import InScene, for_scene
from .screen import EIGHT, PRIMARIES, WINDOW, applies, window, windows
from .white import temperature

SRGB_VOLUME = 8.21e5
IDMS_LEVELS = 11
REFERENCES = ("sRGB", "P3", "BT.2020")
SECONDARIES = {"cyan": ("green", "blue"), "magenta": ("red", "blue"), "yellow": ("red", "green")}
_DRAWN_EDGE = 25


def dark_and_each_scene(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"scene": DARK}, *each_scene(claim)]


def eight_colours(
    display: Display, claim: FlexibleClaim, conditions: Conditions, scene: str
) -> Iterator[Stimulus]:
    applies("red", claim)
    if scene != DARK:
        yield from for_scene(scene, EIGHT, display, claim, conditions)
        return
    emissive(claim)
    yield from (window(colour, display) for colour in EIGHT)
    if claim.gamut_surface:
        codes = cube_surface([display.signal.code(level) for level in np.linspace(0, 1, IDMS_LEVELS)])
        # The first is black, which is read already.
        yield from (Stimulus(tuple(rgb), area=WINDOW) for rgb in codes[1:].tolist())


@requirement(
    "iec62715-5-1.gamut-volume",
    clause="7.4, annex A",
    level=MEASURE,
    params=dark_and_each_scene,
    needs=eight_colours,
    open_points=["gamut-volume", "scenes"],
)
def test_gamut_volume(
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    conditions: Conditions,
    scene: str,
    judge: Judge,
) -> None:
    """The CIELAB volume of the colours' convex hull in XYZ, with the brightest colour as white."""
    applies("red", claim)
    if scene == DARK:
        emissive(claim)
        corners, colours = dark_colours(DarkRoom(readings, display, judge), judge)
    else:
        corners = colours = InScene(scene, EIGHT, readings, display, claim, conditions, judge).xyz
    try:
        volume = hull_gamut(colours).volume
    except ValueError as why:
        remedy = "Check the readings. For a display without primaries, set monochrome."
        raise Untrustworthy(str(why), remedy=remedy) from None
    judge(volume)

    judge.detail("of sRGB", 100 * volume / SRGB_VOLUME, "%")
    judge.detail("colours", len(colours))
    judge.detail("gamut area", gamut_area(uv(corners[1:4])), "%")
    white_x, white_y = xy(corners[0]).tolist()
    judge.detail("white x", white_x)
    judge.detail("white y", white_y)
    judge.detail("white CCT", temperature(corners[0]), "K")
    if not judge.shows:
        return
    drawn = hull_gamut(colours, _DRAWN_EDGE)
    rows = [[scene, name, *xyz] for name, xyz in zip(EIGHT, corners.tolist(), strict=True)]
    unit = "In cd/m²." if readings.absolute or scene != DARK else "Relative."
    judge.show(
        Table("Colours of the gamut", ["Scene", "Colour", "X", "Y", "Z"], rows, [None, None, 3, 3, 3], unit),
        Solid(f"Gamut: {scene}", drawn.lab.round(2), drawn.triangles),
    )


def dark_colours(room: DarkRoom, judge: Judge) -> tuple[Array, Array]:
    """XYZ of the eight colours, and of all that were read as patches of their size."""
    readings, signal = room.readings, room.display.signal
    basic = ("white", *PRIMARIES, "black")
    shown = windows(readings, judge, room.display, *basic)
    known = dict(zip(basic, room.xyz(shown), strict=True))
    for name, (one, other) in SECONDARIES.items():
        if readings.has(secondary := shown[0].but(rgb=signal.colour(name))):
            (known[name],) = room.xyz([secondary])
        else:
            judge.indicative(f"{name} was not read, and is taken as the sum of {one} and {other}")
            known[name] = known[one] + known[other] - known["black"]
    corners = np.array([known[name] for name in EIGHT])
    diffuser = diffuser_beside(room, corners[0], judge)
    eight = {signal.colour(name) for name in EIGHT}
    others = [
        each
        for each in readings.find(shown[0], "rgb")
        if each.rgb not in eight and signal.black <= min(each.rgb) and max(each.rgb) <= signal.white
        if not np.isnan(readings.xyz(each, or_luminance=True)[0])
    ]
    if not others:
        return corners, corners
    colours = np.vstack([corners, room.xyz(others)])
    rgb = [*map(signal.colour, EIGHT), *(each.rgb for each in others)]
    if surface := idms_gamut(rgb, colours, diffuser):
        describe_idms(surface, judge)
    return corners, colours


def diffuser_beside(room: DarkRoom, white: Array, judge: Judge) -> Array | None:
    """A reflective display's IDMS file holds the perfect diffuser, and does not say how it was lit."""
    standard = window("black", room.display).but(target=WHITE_STANDARD)
    if not room.readings.has(standard) or room.readings.luminance(standard) < white[1]:
        return None
    judge.indicative("the white standard outshines white, so the colours were not read in the dark")
    return room.readings.xyz(standard)


def describe_idms(surface: Gamut, judge: Judge) -> None:
    judge.detail("IDMS volume", surface.volume)
    judge.detail("IDMS colours", len(surface.lab))
    for name in REFERENCES:
        judge.detail(
            f"IDMS coverage of {name.replace('.', '')}", surface.coverage(reference_gamut(name)), "%"
        )
    if not judge.shows:
        return
    hues = np.arange(0, 361, 3) % 360
    turns = np.exp(1j * np.radians(hues + 0.5))

    def ring(label: str, radii: Array, style: Any = "line") -> Series:
        points = (radii[hues] * turns).round(1)
        return Series(label, points.real, points.imag, style)

    *inner, outer = surface.rings()[9::10]
    series = [ring("", radii, "guide") for radii in inner]
    series += [ring("the display", outer), ring("sRGB", reference_gamut("sRGB").rings()[-1])]
    caption = "One ring for each 10 of L*. The area inside a ring is the IDMS volume below that lightness."
    judge.show(Plot("IDMS gamut rings", Axis("a*RSS"), Axis("b*RSS"), series, equal=True, caption=caption))
