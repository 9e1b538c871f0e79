"""The tables and figures of the report."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from pytest_display import Array, Axis, Display, Evidence, Plot, ScreenMap, Series, Solid, Table
from pytest_display.metrics.colorimetry import uv, xy
from pytest_display.metrics.gamut import Gamut, Hull, reference_gamut

from .claim import FlexibleClaim
from .reflection import WAVELENGTHS, Reflection
from .scenes import Seen
from .scopes import DIFFUSE, DIRECTED, angles_of
from .screen import EIGHT, NAMES, POINTS, turn

ANGLE = Axis("Angle, ° (right is positive)")
SYMBOLS = {DIFFUSE: "ρ", DIRECTED: "R"}
GEOMETRIES = {
    DIFFUSE: "Sphere, meter 8° to 10° off the normal",
    DIRECTED: "Source at 45°, meter on the normal",
}
_DRAWN_EDGE, _MOST_PAIRED = 25, 9


def _table(
    title: str, columns: Mapping[str, Any], decimals: Sequence[int | None], caption: str = ""
) -> Table:
    rows = zip(
        *(each.tolist() if isinstance(each, np.ndarray) else each for each in columns.values()), strict=True
    )
    return Table(title, [*columns], [list(row) for row in rows], decimals[: len(columns)], caption)


def _chromaticities(xyz: Array) -> dict[str, Array]:
    return dict(zip(("x", "y", "u′", "v′"), (*xy(xyz).T, *uv(xyz).T), strict=True))


def turns(display: Display, claim: FlexibleClaim) -> Table:
    rows = [[name, *turn(POINTS[name], display, claim.bend)] for name in NAMES[claim.points]]
    caption = (
        "About its centre of curvature. A positive angle brings the right side, or the top, to the meter."
    )
    return Table("Turn of the display", ["Point", "Right, °", "Up, °"], rows, [None, 1, 1], caption)


def luminance_by_place(
    colour: str, names: list[str], points: Evidence, luminance: Array, display: Display
) -> Iterator[Table | ScreenMap]:
    shares = 100 * luminance / luminance.max()
    columns = {"Point": names, "cd/m²": luminance, "Of the highest, %": shares}
    yield _table(f"Luminance of {colour}", columns, [None, 2, 1])
    title = f"Luminance of {colour} below the highest"
    yield ScreenMap(title, points.position, 100 - shares, "%", display.aspect, names=names)


def colour_by_place(colour: str, names: list[str], xyz: Array) -> Table:
    """Of many points, only the standard's nine get a column."""
    points = uv(xyz)
    paired = [at for at, name in enumerate(names) if len(names) <= _MOST_PAIRED or name in POINTS]
    differences = {names[at]: np.linalg.norm(points - points[at], axis=1) for at in paired}
    title = f"Chromaticity of {colour}, and Δu′v′ between the points"
    return _table(
        title, {"Point": names} | _chromaticities(xyz) | differences, [None, *[4] * 4, *[3] * len(paired)]
    )


def chromaticity(colour: str, xyz: Array) -> Table:
    return _table(
        "Chromaticity of the window", {"Colour": [colour]} | _chromaticities(xyz), [None, 4, 4, 4, 4]
    )


def diagrams(triangles: Mapping[str, Array]) -> Iterator[Plot]:
    def outlines(convert: Callable[[Array], Array]) -> list[Series]:
        closed = {name: convert(xyz[[0, 1, 2, 0]]) for name, xyz in triangles.items()}
        return [Series(name, points[:, 0], points[:, 1], "marked") for name, points in closed.items()]

    yield Plot("Gamut in CIE 1931", Axis("x"), Axis("y"), outlines(xy), equal=True, locus="xy")
    yield Plot("Gamut in CIE 1976", Axis("u′"), Axis("v′"), outlines(uv), equal=True, locus="uv")


def _by_angle(title: str, views: Evidence, columns: Mapping[str, Array], decimals: list[int | None]) -> Table:
    return _table(
        title, {"Angle, °": [f"{angle:g}" for angle in angles_of(views)], **columns}, [None, *decimals]
    )


def _against_angle(title: str, axis: Axis, views: Evidence, values: Array, colour: str) -> Plot:
    return Plot(title, ANGLE, axis, [Series(colour, angles_of(views), values, "marked", colour)])


def luminance_by_angle(
    colour: str, views: Evidence, luminance: Array, relative: Array
) -> Iterator[Plot | Table]:
    yield _against_angle("Luminance against angle", Axis("Of that at 0°, %"), views, relative, colour)
    columns = {"L, cd/m²": luminance, "Of 0°, %": relative}
    yield _by_angle(f"Luminance of {colour} by direction", views, columns, [None, 1])


def contrast_by_angle(
    views: Evidence, black: Array, contrast: Array, bounded: Array
) -> Iterator[Plot | Table]:
    name, dark = (
        ("Contrast, at least", "Black, at most, cd/m²") if bounded.any() else ("Contrast", "Black, cd/m²")
    )
    yield _against_angle("Contrast against angle", Axis(name, log=True), views, contrast, "")
    yield _by_angle("Contrast by direction", views, {dark: black, name: contrast}, [None, 0])


def colour_by_angle(colour: str, views: Evidence, shifts: Mapping[str, Array]) -> Iterator[Plot | Table]:
    yield _against_angle("Colour shift against angle", Axis("Δu′v′ from 0°"), views, shifts["Δu′v′"], colour)
    yield _by_angle(f"Colour of {colour} by direction", views, shifts, [4, 4, 1, 1, 1, 4, 2, 2, 2, 2])


def cross_talk(colour: str, luminance: Array, covering: Array, bias: float) -> Table:
    row = [colour, *np.where(covering >= 0, luminance[covering], np.nan).tolist(), float(bias)]
    return Table("Luminance at P0, cd/m²", ["Box", *map(str, range(1, 9)), "Bias"], [row], [None, *[3] * 9])


def reflectance(colour: str, found: Reflection) -> Iterator[Table | Plot]:
    light, symbol = found.light, SYMBOLS[found.light]
    columns = {
        "Colour": [colour],
        "Screen, lamp on": found.screen.on.luminance,
        "Screen, off": found.screen.unlit[:, 1],
        "Standard, on": found.lamp.on.luminance,
        "Standard, off": found.lamp.unlit[:, 1],
        symbol: found.measured[:, 1],
    }
    caption = f"{GEOMETRIES[light]}; readings {'in cd/m²' if found.screen.on.absolute else 'relative'}."
    yield _table(f"{light.capitalize()} reflectance", columns, [None, 2, 2, 1, 2, 5], caption)
    if found.spectral is not None:
        curve = Series(colour, WAVELENGTHS[::5], found.spectral[0, ::5], colour=colour)
        yield Plot(f"Spectral {light} reflectance", Axis("Wavelength, nm"), Axis(f"{symbol}(λ)"), [curve])


def ambient_luminance(scene: str, states: Sequence[str], seen: Seen) -> Table:
    columns: dict[str, Any] = {"Scene": [scene] * 2, "State": states, "L, cd/m²": seen.own[:, 1]}
    for light, name in ((DIFFUSE, "Ehemi"), (DIRECTED, "Edir")):
        lux = seen.lights.get(light, (0, ""))[0]
        columns[SYMBOLS[light]] = np.pi * seen.reflected[light][:, 1] / lux if lux else [None] * 2
        columns |= {f"{name}, lx": [lux] * 2, f"{name} of": [seen.illuminants.get(light, "")] * 2}
    columns["Sum, cd/m²"] = seen.luminance
    return _table("Ambient luminance", columns, [None, None, None, 5, 0, None, 5, 0, None, None])


def ambient_colour(scene: str, colour: str, seen: Seen) -> Table:
    columns = {"Scene": [scene], "Illumination": [seen.illumination], "Colour": [colour]}
    figures = dict(zip("XYZ", seen.xyz.T, strict=True)) | _chromaticities(seen.xyz)
    return _table(
        "Ambient colour", columns | figures, [None, None, None, 2, 2, 2, 4, 4, 4, 4], "XYZ in cd/m²."
    )


def gamut(scene: str, illumination: str, corners: Array, hull: Hull) -> Iterator[Table | Solid]:
    columns = {"Colour": EIGHT} | dict(zip("XYZ", corners.T, strict=True))
    yield _table(f"Colours of the gamut: {scene}", columns, [None, 3, 3, 3], illumination)
    drawn = hull.coarser(_DRAWN_EDGE)
    yield Solid(f"Gamut: {scene}", drawn.lab.round(2), drawn.triangles)


def rings(surface: Gamut) -> Plot:
    hues = np.arange(0, 361, 3) % 360
    turned = np.exp(1j * np.radians(hues + 0.5))

    def ring(label: str, radii: Array, style: Any = "line") -> Series:
        points = (radii[hues] * turned).round(1)
        return Series(label, points.real, points.imag, style)

    *inner, outer = surface.rings()[9::10]
    series = [ring("", radii, "guide") for radii in inner]
    series += [ring("the display", outer), ring("sRGB", reference_gamut("sRGB").rings()[-1])]
    caption = "One ring for each 10 of L*. The area inside a ring is the IDMS volume below that lightness."
    return Plot("IDMS gamut rings", Axis("a*RSS"), Axis("b*RSS"), series, equal=True, caption=caption)
