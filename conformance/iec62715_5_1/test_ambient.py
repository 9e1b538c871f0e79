"""Clauses 7.1 to 7.3: reflectance, and contrast and colour in ambient light."""

from __future__ import annotations

import math
from typing import Any

import pytest

from pytest_display import MEASURE, Conditions, Display, Judge, Readings, requirement

from . import figures
from .claim import FlexibleClaim, each_scene
from .figures import GEOMETRIES, SYMBOLS
from .lamp_scopes import to_read
from .reflection import Reflection, reflection_of
from .scenes import PHOTOMETRIC, Ambient, for_scene, weights_of
from .scopes import DIFFUSE, DIRECTED
from .screen import EIGHT, PRIMARIES
from .white import judge_chromaticity, temperature

STATES = ("white", "black")


def colours(claim: FlexibleClaim) -> list[dict[str, Any]]:
    return [{"colour": colour} for colour in (STATES if claim.monochrome else EIGHT)]


@requirement(
    "iec62715-5-1.diffuse-reflectance",
    clause="7.1.2.2",
    level=MEASURE,
    required=lambda colour: colour in STATES,
    params=colours,
    needs=lambda display, claim, colour: to_read(DIFFUSE, [colour], display, claim),
    open_points=["lamp", "same-reflectance"],
)
def test_diffuse_reflectance(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> None:
    """In the sphere, with the screen L and the white standard S: ρ = ρstd · (Lon − Loff) / (Son − Soff)."""
    sphere = reflection_of(DIFFUSE, [colour], readings, display, claim, judge)
    judge(sphere.xyz[..., 0, 1])

    describe(sphere, colour, claim, judge)


@requirement(
    "iec62715-5-1.directed-reflectance",
    clause="7.1.2.3",
    level=MEASURE,
    required=lambda colour: colour in STATES,
    params=colours,
    needs=lambda display, claim, colour: to_read(DIRECTED, [colour], display, claim),
    open_points=["lamp", "same-reflectance"],
)
def test_directed_reflectance(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str, judge: Judge
) -> None:
    """Lit from 45°, with the screen L and the white standard S: R = Rstd · (Ldir − Ldark) / Sdir."""
    source = reflection_of(DIRECTED, [colour], readings, display, claim, judge)
    judge(source.xyz[..., 0, 1])

    describe(source, colour, claim, judge)
    given = claim.directed_source
    for name, figure, unit in (
        ("subtense", given.subtense_deg, "°"),
        ("distance", given.distance_mm, "mm"),
        ("divergence", given.divergence_deg, "°"),
    ):
        judge.detail(f"source {name}", *(("not declared",) if figure is None else (figure, unit)))


def describe(found: Reflection, colour: str, claim: FlexibleClaim, judge: Judge) -> None:
    found.remark(claim, judge, judge.deviation)
    lamp = found.lamp.xyz[..., 0, :]
    judge.detail("geometry", GEOMETRIES[found.light])
    kelvin = temperature(lamp, found.lamp.measured[0])
    judge.detail("lamp CCT", 1e6 / found.lamp_mired if kelvin is None else kelvin, "K")
    if found.lamp.on.absolute:
        judge.detail("illuminance", math.pi * lamp[..., 1] / found.standard, "lx")
    judge.detail("white standard", found.standard)
    judge.draw(figures.reflectance, colour, found)
    if found.spectral is None:
        judge.note(PHOTOMETRIC)
        return
    for name in ("A", "D50", "D65", "D75"):
        luminous = math.pi * found.spectral[0] @ weights_of(name)[:, 1]
        judge.detail(f"under {name}", luminous + found.change[..., 0, 1])


@requirement(
    "iec62715-5-1.ambient-contrast",
    clause="7.2",
    level=MEASURE,
    unit=":1",
    params=each_scene,
    needs=lambda display, claim, conditions, scene: for_scene(scene, STATES, display, claim, conditions),
    open_points=["lamp", "scenes", "zero-black"],
)
def test_ambient_contrast(
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    conditions: Conditions,
    scene: str,
    judge: Judge,
) -> None:
    """White over black, where each is L + ρ · Ehemi / π + R · Edir / π."""
    seen = Ambient(STATES, readings, display, claim, conditions, judge).judged_in(scene)
    judge(seen.luminance[..., 0] / seen.luminance[..., 1])

    white, black = seen.measured[:, 1]
    if (limit := judge.limit) and limit.admits(white / black) != limit.admits(
        white / (black + seen.unseen[1])
    ):
        judge.indicative("the result hangs on a black that is too dark for the meter")
    for light, (lux, _) in seen.lights.items():
        judge.detail(f"{light} illuminance", lux, "lx")
    for at, state in enumerate(STATES):
        judge.detail(state, seen.luminance[..., at], "cd/m²")
        judge.detail(f"{state} L", seen.own[..., at, 1], "cd/m²")
        for light, (lux, _) in seen.lights.items():
            judge.detail(f"{state} {SYMBOLS[light]}", math.pi * seen.reflected[light][..., at, 1] / lux)
    judge.draw(figures.ambient_luminance, scene, STATES, seen)


@requirement(
    "iec62715-5-1.ambient-colour",
    clause="7.3",
    level=MEASURE,
    required=lambda colour: colour == "white",
    params=each_scene,
    needs=lambda display, claim, conditions, scene, colour: for_scene(
        scene, [colour], display, claim, conditions
    ),
    open_points=["lamp", "scenes"],
)
@pytest.mark.parametrize("colour", ["white", *PRIMARIES])
def test_ambient_colour(
    readings: Readings,
    display: Display,
    claim: FlexibleClaim,
    conditions: Conditions,
    scene: str,
    colour: str,
    judge: Judge,
) -> None:
    """The chromaticity x, y of the display's own light and the light that it reflects, summed at each
    wavelength."""
    seen = Ambient([colour], readings, display, claim, conditions, judge).judged_in(scene)
    judge_chromaticity(xyz := seen.xyz[..., 0, :], judge)

    for at, name in enumerate(("tristimulus X", "luminance", "tristimulus Z")):
        judge.detail(name, xyz[..., at], "cd/m²")
    judge.draw(figures.ambient_colour, scene, colour, seen)
