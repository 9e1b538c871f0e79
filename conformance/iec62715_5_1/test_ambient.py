"""Clauses 7.1 to 7.3: reflectance, and contrast and colour in ambient light."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import pytest

from pytest_display import (
    MEASURE,
    Axis,
    Conditions,
    Display,
    Judge,
    Plot,
    Readings,
    Series,
    Stimulus,
    Table,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xy

from .claim import FlexibleClaim, each_scene
from .reflection import DIFFUSE, DIRECTED, WAVELENGTHS, Reflectance, Reflection, to_read
from .scenes import PHOTOMETRIC, InScene, for_scene, weights_of
from .screen import EIGHT, PRIMARIES, applies
from .white import temperature

STATES = ("white", "black")
SYMBOLS = {DIFFUSE: "ρ", DIRECTED: "R"}
GEOMETRIES = {
    DIFFUSE: "Sphere, meter 8° to 10° off the normal",
    DIRECTED: "Source at 45°, meter on the normal",
}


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
    sphere = Reflection(DIFFUSE, readings, display, claim, judge)
    reflectance = sphere.of(colour)
    judge(reflectance.xyz[1])

    describe(sphere, reflectance, colour, judge)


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
    source = Reflection(DIRECTED, readings, display, claim, judge)
    reflectance = source.of(colour)
    judge(reflectance.xyz[1])

    describe(source, reflectance, colour, judge)


def describe(reflection: Reflection, found: Reflectance, colour: str, judge: Judge) -> None:
    light, symbol, claim = reflection.light, SYMBOLS[reflection.light], reflection.claim
    on, off = found.readings.on[1], found.readings.off[1]
    judge.detail("lamp CCT", temperature(reflection.lamp.xyz), "K")
    judge.detail("illuminance", reflection.illuminance if reflection.readings.absolute else None, "lx")
    judge.detail("white standard", reflection.standard)
    if light not in claim.white_standard.model_fields_set:
        judge.deviation(
            f"The white standard's {symbol} is assumed to be {reflection.standard:g}:"
            f" declare white_standard.{light}."
        )
    row = [colour, on, off, reflection.lamp.on[1], reflection.lamp.off[1], found.xyz[1]]
    columns = ["Colour", "Screen, lamp on", "Screen, off", "Standard, on", "Standard, off", symbol]
    caption = f"{GEOMETRIES[light]}; readings {'in cd/m²' if reflection.readings.absolute else 'relative'}."
    judge.show(Table(f"{light.capitalize()} reflectance", columns, [row], [None, 2, 2, 1, 2, 4], caption))
    if found.spectral is None:
        judge.note(PHOTOMETRIC)
        return
    for name in ("A", "D50", "D65", "D75"):
        judge.detail(f"under {name}", math.pi * found.spectral @ weights_of(name)[:, 1])
    curve = Series(colour, WAVELENGTHS[::5], found.spectral[::5], colour=colour)
    judge.show(Plot(f"Spectral {light} reflectance", Axis("Wavelength, nm"), Axis(f"{symbol}(λ)"), [curve]))


@requirement(
    "iec62715-5-1.ambient-contrast",
    clause="7.2",
    level=MEASURE,
    unit=":1",
    params=each_scene,
    needs=lambda display, claim, conditions, scene: for_scene(scene, STATES, display, claim, conditions),
    open_points=["lamp", "scenes"],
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
    seen = InScene(scene, STATES, readings, display, claim, conditions, judge)
    white, black = seen.luminance
    judge(white / black)

    judge.detail("white", white, "cd/m²")
    judge.detail("black", black, "cd/m²")
    rows: list[list[Any]] = [[scene, state, own] for state, own in zip(STATES, seen.own[:, 1], strict=True)]
    for at, (state, row) in enumerate(zip(STATES, rows, strict=True)):
        judge.detail(f"{state} L", seen.own[at, 1], "cd/m²")
        for light, symbol in SYMBOLS.items():
            lux, name = seen.lights.get(light, (0, ""))
            luminous = math.pi * seen.reflected[light][at, 1] / lux if lux else None
            judge.detail(f"{state} {symbol}", luminous)
            row += [luminous, lux, name if seen.spectral or not lux else "the lamp"]
        row.append(seen.luminance[at])
    columns = ["Scene", "State", "L, cd/m²", "ρ", "Ehemi, lx", "of", "R", "Edir, lx", "of", "Sum, cd/m²"]
    judge.show(Table("Ambient luminance", columns, rows, [None, None, None, 4, 0, None, 4, 0, None, None]))


def colour_in_scene(
    display: Display, claim: FlexibleClaim, conditions: Conditions, scene: str, colour: str
) -> Iterator[Stimulus]:
    applies(colour, claim)
    return for_scene(scene, [colour], display, claim, conditions)


@requirement(
    "iec62715-5-1.ambient-colour",
    clause="7.3",
    level=MEASURE,
    required=lambda colour: colour == "white",
    params=each_scene,
    needs=colour_in_scene,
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
    applies(colour, claim)
    (xyz,) = InScene(scene, [colour], readings, display, claim, conditions, judge).xyz
    judge(xy(xyz))

    figures = [*xy(xyz).tolist(), *uv(xyz).tolist()]
    for name, figure in zip(("x", "y", "u'", "v'"), figures, strict=True):
        judge.detail(name, figure)
    judge.detail("luminance", xyz[1], "cd/m²")
