"""Which readings bear on each clause, and which of them must be there."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from pytest_display import (
    CENTRE,
    Array,
    Columns,
    Display,
    Evidence,
    Judge,
    Log,
    Need,
    NotApplicable,
    Readings,
    Scope,
    Search,
    Stimulus,
)

from .claim import IsoClaim
from .cone import cone_of
from .levels import ONE_PERCENT, about, nominal
from .warm_up import LENGTH_S, first_twelve_hours, shortfalls

GRID = [((column + 0.5) / 5, (row + 0.5) / 5) for row in range(5) for column in range(5)]
RAMP = (255, 223, 191, 159, 127, 95, 63, 31, 0)
DIRECTION = ("theta", "phi")


def white(display: Display) -> Stimulus:
    return nominal("white", display)


def greys(points: Columns) -> Array:
    return points.is_grey & (points.levels[:, 0] >= 0) & (points.levels[:, 0] <= 1)


def ramp(display: Display) -> Scope:
    cover = [Stimulus(display.signal.grey(code / 255)) for code in RAMP]
    return Scope(cover, ["rgb"], where=greys, partners={"white": white(display)}, least=0)


def log_of_white(display: Display) -> Scope:
    log = Log(white(display), tuple(range(0, int(LENGTH_S) + 1, 60)))
    name = "a log of white from power-on, over the first 12 h"
    return Scope(log, where=first_twelve_hours, gaps=shortfalls, least=3, name=name)


def coloured(points: Evidence, judge: Judge) -> Evidence:
    """A reading of luminance alone is a gap, and must not hide a miss of the others."""
    if points.has_colour.all() or not points.has_colour.any():
        return points
    judge.gap("some readings hold luminance only")
    return points.only(points.has_colour)


def off_centre(points: Columns) -> Array:
    return np.abs(points.position - CENTRE).max(axis=1) > 0.02 + 1e-9


def _grid(level: str, display: Display, **partners: Any) -> Scope:
    cells = [nominal(level, display).but(position=cell) for cell in GRID if cell != CENTRE]
    partners |= {"centre": {"position": CENTRE}, "centre's white": white(display)}
    return about(level, display, Scope(cells, ["position"], where=off_centre, partners=partners))


def grid(level: str, display: Display) -> Scope:
    """A level at every place off the centre. It must be there in the 24 outer cells of a 5 × 5 grid."""
    return _grid(level, display)


def grey_and_white_grid(display: Display) -> Scope:
    return _grid("grey", display, white={"rgb": white(display).rgb})


def _cone(
    shown: Stimulus, name: str, display: Display, claim: IsoClaim, azimuth: float | None, **partners: Any
) -> Scope:
    cone, design = cone_of(display, claim, azimuth), dict(zip(DIRECTION, claim.design_direction, strict=True))
    reference, reference_white = shown.but(**design), white(display).but(**design)

    def live() -> Iterator[Need]:
        views = [reference, *(shown.but(**direction) for direction in cone.planned())]
        yield reference_white
        yield from [Search(0.01, tuple(views))] if name == ONE_PERCENT else views
        yield from (view.but(**partner) for partner in partners.values() for view in views)

    where = "over the cone" if azimuth is None else f"at azimuth {azimuth:g}°"
    return Scope(
        reference,
        DIRECTION,
        where=cone.holds,
        gaps=cone.gaps,
        partners=partners | {"design": design, "design white": reference_white},
        name=f"{name} {where}, in steps of 10° or less",
        live=live,
    )


def sector(level: str, azimuth: float, readings: Readings, display: Display, claim: IsoClaim) -> Scope:
    """A level in every direction of the cone that is nearest to one of the twelve azimuths."""
    if level != ONE_PERCENT:
        return about(level, display, _cone(nominal(level, display), level, display, claim, azimuth))
    code, stand_in = _one_percent(readings, display, claim)
    return _cone(Stimulus((code,) * 3), level, display, claim, azimuth).but(stand_in=stand_in)


def grey_and_white_cone(display: Display, claim: IsoClaim) -> Scope:
    grey, partner = nominal("grey", display), {"rgb": white(display).rgb}
    return about("grey", display, _cone(grey, "white and grey", display, claim, None, white=partner))


def _dark_off_axis(points: Columns) -> Array:
    return points.is_grey & (points.theta > 0) & (points.levels[:, 0] > 0) & (points.levels[:, 0] < 0.45)


def _one_percent(readings: Readings, display: Display, claim: IsoClaim) -> tuple[int, str]:
    """The code that gives 1 % of white, and why it only stands in. Without any, a code that none has."""
    if display.transfer != "sdr":
        raise NotApplicable("the 1 % level is that of an SDR signal")
    design = dict(zip(DIRECTION, claim.design_direction, strict=True))
    partners: dict[str, Any] = {"design": design, "white": white(display).but(**design)}
    dark = readings.peek(
        Scope(white(display), ["rgb", *DIRECTION], where=_dark_off_axis, partners=partners, least=0)
    )
    shares = 100 * dark["design"].measured[:, 1] / dark["white"].measured[:, 1]
    if not ((shares >= 0.3) & (shares <= 3)).any():
        return display.signal.top + 1, ""
    nearest = np.abs(np.log(np.maximum(shares, 1e-9))).argmin()
    code, share = int(dark.rgb[nearest, 0]), shares[nearest]
    return code, f"code {code} gives {share:.2f} % of white, and the method has 1 %" * int(
        not 0.8 <= share <= 1.25
    )
