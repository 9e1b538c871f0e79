"""Clause 7.4 and annex A: the gamut's volume in CIELAB, and beside it the volume of IDMS."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pytest_display import (
    MEASURE,
    Array,
    Conditions,
    Display,
    Evidence,
    Judge,
    Readings,
    Scope,
    Stimulus,
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xy
from pytest_display.metrics.gamut import Hull, gamut_area, idms_gamut, reference_gamut

from . import figures, scopes
from .claim import DARK, FlexibleClaim, each_scene
from .dark import DarkRoom
from .scenes import Ambient, for_scene
from .screen import EIGHT, SECONDARIES
from .white import temperature

SRGB_VOLUME = 8.21e5
REFERENCES = ("sRGB", "P3", "BT.2020")
# Cyan, magenta and yellow, from white, red, green, blue and black.
_MIXED = np.array([[0, 0, 1, 1, -1], [0, 1, 0, 1, -1], [0, 1, 1, 0, -1]])


class Colours(NamedTuple):
    """The eight in their order, and after them all else that was read."""

    xyz: Array
    measured: Array
    distinct: int
    illumination: str


def dark_and_each_scene(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"scene": DARK}, *each_scene(claim)]


def eight_colours(
    readings: Readings, display: Display, claim: FlexibleClaim, conditions: Conditions, scene: str
) -> Iterator[Scope | Stimulus]:
    if scene == DARK:
        return scopes.corners(readings, display, claim)
    return for_scene(scene, EIGHT, display, claim, conditions)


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
    """The CIELAB volume of the colours' convex hull in XYZ, against peak white."""
    if scene == DARK:
        colours = in_the_dark(readings, display, claim, judge)
    else:
        seen = Ambient(EIGHT, readings, display, claim, conditions, judge).judged_in(scene)
        colours = Colours(seen.xyz, seen.measured, len(EIGHT), f"In cd/m², under {seen.illumination}.")
    hull, white = hull_of(colours.measured.tobytes()), colours.xyz[..., 0, :]
    judge(volume := hull.volume_near(colours.xyz, white))

    judge.detail("of sRGB", 100 * volume / SRGB_VOLUME, "%")
    judge.detail("colours", colours.distinct)
    judge.detail("gamut area", gamut_area(uv(colours.xyz[..., 1:4, :])), "%")
    judge.detail("white x", xy(white)[..., 0])
    judge.detail("white y", xy(white)[..., 1])
    judge.detail("white CCT", temperature(white, colours.measured[0]), "K")
    judge.draw(figures.gamut, scene, colours.illumination, colours.measured[: len(EIGHT)], hull)


@lru_cache(maxsize=2)
def hull_of(measured: bytes) -> Hull:
    """It is kept for the trials of uncertainty, which move its corners."""
    colours = np.frombuffer(measured).reshape(-1, 3)
    try:
        return Hull(colours, colours[0])
    except ValueError as why:
        remedy = "Check the readings. For a display without primaries, set monochrome."
        raise Untrustworthy(str(why), remedy=remedy) from None


def in_the_dark(readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge) -> Colours:
    basic, mixed, every = map(readings.take, scopes.gamut_in_the_dark(readings, display, claim))
    room, read = DarkRoom(readings, display, claim, judge), mixed.covering >= 0
    for at in np.flatnonzero(~read):
        judge.indicative(f"{SECONDARIES[at]} was not read, and is taken as the sum of its primaries")

    def in_order(light: Any) -> Array:
        five = light(basic)
        secondaries = _MIXED @ five
        secondaries[..., read, :] = light(mixed)
        return np.concatenate([five[..., :4, :], secondaries, five[..., 4:, :], light(every)], axis=-2)

    xyz, measured = in_order(room.xyz), in_order(room.measured)
    diffuser = readings.take(scopes.diffuser_beside(display.signal))
    if outshines := bool((diffuser.measured[:, 1] >= measured[0, 1]).any()):
        judge.indicative("the white standard outshines white, so the colours were not read in the dark")
    report_idms(every, diffuser if outshines else None, room, judge)
    unit = "In cd/m²" if basic.absolute else "Relative"
    return Colours(xyz, measured, len(every) + int((~read).sum()), f"{unit}, in the dark.")


def report_idms(every: Evidence, diffuser: Evidence | None, room: DarkRoom, judge: Judge) -> None:
    whites = (None, None) if diffuser is None else (diffuser.measured[0], diffuser.xyz[..., 0, :])
    measured, xyz = room.measured(every), room.xyz(every)
    if not (surface := idms_gamut(every.rgb, measured, whites[0])):
        return
    moved = ((xyz is not measured and idms_gamut(every.rgb, xyz, whites[1])) or surface).lab
    judge.detail("IDMS volume", surface.volume + surface.change_to(moved))
    judge.detail("IDMS colours", len(surface.lab))
    for name in REFERENCES:
        other = reference_gamut(name)
        coverage = surface.coverage(other) + 100 * surface.change_to(moved, other) / other.volume
        judge.detail(f"IDMS coverage of {name.replace('.', '')}", coverage, "%")
    judge.draw(figures.rings, surface)
