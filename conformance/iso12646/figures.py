"""The tables and figures of the report."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from pytest_display import (
    CENTRE,
    Array,
    Axis,
    Display,
    Evidence,
    Limit,
    Plot,
    PolarMap,
    Readings,
    Scope,
    ScreenMap,
    Series,
    Table,
    between,
)
from pytest_display.metrics.colorimetry import delta_e00, xy

from . import scopes
from .claim import Aim, IsoClaim
from .cone import Cone
from .warm_up import CHROMATICITY, LUMINANCE_PERCENT, Settling

TIME = Axis("Time since power-on, min")
Formula = Callable[[Evidence], Array]


def calibration(white: Evidence, gamma: float | None, claim: IsoClaim) -> Table:
    aim, (x, y) = claim.aim or Aim(), xy(white.measured)
    rows: list[list[object]] = [
        ["White, cd/m²", f"{aim.luminance:g}", f"{white.luminance:.1f}"],
        ["White x, y", "{:.4f}, {:.4f}".format(*aim.white_xy), None if np.isnan(x) else f"{x:.4f}, {y:.4f}"],
        ["Gamma", f"{aim.gamma:g}", gamma and f"{gamma:.2f}"],
    ]
    caption = "" if claim.aim else "The display file names no aim, so the display counts as uncalibrated."
    return Table(
        "Calibration", ["", "Aim" if claim.aim else "The standard's aim", "Measured"], rows, caption=caption
    )


def tone_curve(signal: Array, light: Array, gamma: float, offset: float) -> Plot:
    curve = np.linspace(0, 1, 33)
    series = [
        Series("measured", signal, light, "points"),
        Series(f"fit, γ = {gamma:.2f}", curve, curve**gamma + offset),
    ]
    return Plot("Tone curve", Axis("Signal S"), Axis("Luminance over white"), series)


def room_temperature(log: Evidence) -> Plot:
    series = Series("", log.time_s / 60, log.recorded("room_c"))
    return Plot("Room temperature", TIME, Axis("Temperature, °C"), [series])


def warm_up(log: Evidence, found: Settling) -> Iterator[Plot]:
    minutes, chromaticity, band = (
        log.time_s / 60,
        xy(log.measured),
        between(-LUMINANCE_PERCENT, LUMINANCE_PERCENT),
    )
    measured = between(*sorted(float(found.mean) * (1 + end / 100) for end in band.ends))
    yield Plot("Luminance", TIME, Axis("Luminance, cd/m²"), [Series("", minutes, log.luminance)], measured)
    percent = [Series("luminance", minutes, 100 * (log.luminance / found.mean - 1))]
    if log.has_colour.any():
        shares, offsets = 100 * (chromaticity / found.mean_xy - 1), chromaticity - found.held_xy
        percent += [Series(name, minutes, shares[:, at]) for at, name in enumerate("xy")]
        series = [Series(f"Δ{name}", minutes, offsets[:, at]) for at, name in enumerate("xy")]
        yield Plot(
            "Chromaticity",
            TIME,
            Axis("Difference from the white held"),
            series,
            between(-CHROMATICITY, CHROMATICITY),
        )
    difference = Axis("Difference from the mean, %")
    yield Plot(
        "In percent of the mean", TIME, difference, percent, band, caption="The limit is that of luminance."
    )


def screen_map(
    title: str, cells: Evidence, values: Array, unit: str, display: Display, limit: Limit | None
) -> ScreenMap:
    caption = "Against the centre, as the viewer sees the screen."
    return ScreenMap(title, cells.position, values, unit, display.aspect, limit, caption=caption)


def every_grey(cells: Evidence, readings: Readings, display: Display) -> Table:
    """Every grey that was read in these cells, the standard's three included."""
    white = scopes.white(display)
    wanted = Scope(
        white,
        ["rgb", "position"],
        where=scopes.greys,
        partners={"centre": {"position": CENTRE}, "white": white},
    )
    greys = readings.take(wanted)
    differences = delta_e00(greys.xyz, greys["centre"].xyz, white=greys["white"].xyz)
    found = dict(
        zip(
            zip(greys.rgb[:, 0].tolist(), map(tuple, greys.position.tolist()), strict=True),
            differences.tolist(),
            strict=True,
        )
    )
    places = list(dict.fromkeys(map(tuple, cells.position.tolist())))
    codes = sorted(
        {code for code, _ in found if all((code, place) in found for place in places)}, reverse=True
    )
    rows = [["({:.3g}, {:.3g})".format(*place), *(found[code, place] for code in codes)] for place in places]
    return Table(
        "ΔE00 of each cell",
        ["Position", *(f"code {code}" for code in codes)],
        rows,
        [None, *[2] * len(codes)],
    )


def reach(views: Evidence, cone: Cone) -> Table:
    def judged(azimuth: float) -> str:
        on_ray = np.abs((views.phi - azimuth + 180) % 360 - 180) <= 2
        return ", ".join(f"{theta:g}" for theta in np.unique(views.theta[on_ray & (views.theta > 0)]))

    rows = [[azimuth, cone.theta_max(azimuth), judged(azimuth)] for azimuth in cone.azimuths]
    return Table("The cone", ["Azimuth, °", "θmax, °", "Judged at θ, °"], rows, [1, 1, None])


def polar_map(
    title: str,
    unit: str,
    views: Evidence,
    values: Array,
    formula: Formula,
    readings: Readings,
    cone: Cone,
    limit: Limit | None,
) -> PolarMap:
    """With the directions beyond the cone, which are drawn but not judged."""
    beyond = readings.take(views.scope.but(where=cone.leaves_out, gaps=None, least=0, otherwise=()))
    theta, phi = views.theta, views.phi
    if len(beyond := beyond.only(beyond.has_colour | ~views.has_colour.any())):
        theta, phi, values = (
            np.r_[theta, beyond.theta],
            np.r_[phi, beyond.phi],
            np.r_[values, formula(beyond)],
        )
    return PolarMap(title, theta, phi, values, unit, (np.arange(len(theta)) < len(views)).tolist(), limit)
