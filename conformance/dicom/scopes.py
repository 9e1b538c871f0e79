"""Which readings bear on each requirement, and which of them must be there. Levels are out of 255."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np

from pytest_display import (
    CENTRE,
    Array,
    Columns,
    Display,
    NotMeasured,
    Picture,
    Position,
    Scope,
    Signal,
    Stimulus,
    some,
)

from . import patterns
from .claim import DicomClaim
from .patterns import LN, NINTHS, ULN, UNL

EIGHTEEN = tuple(range(0, 256, 15))
FEWEST_GREYS = 9
AROUND = tuple(place for place in NINTHS if place != CENTRE)
_INWARDS = 0.1
# The names under which recorded data may hold a square on a grey ground, and a flat field.
_SQUARES = (LN, "dicom", *(f"{LN}{depth}-{n:02}" for depth in ("", "8", "12") for n in range(1, 19)))
_GRIDS = (ULN, *(f"{ULN}-{level:03}" for level in range(256)))
_FIELDS = (*_GRIDS, *(f"tg18-{kind}{name}" for kind in ("un", "unl") for name in ("", *UNL.values())))
_DRAWN = {LN: patterns.ln, ULN: patterns.uln, "tg18-unl": patterns.unl}


def _shown(pattern: str, level: int, signal: Signal, aspect: float, at: Position = CENTRE) -> Stimulus:
    picture: Picture = _DRAWN[pattern](level, signal, aspect)
    return Stimulus(
        signal.grey(level / 255), at, area=10 if pattern == LN else 100, pattern=pattern, picture=picture
    )


def _rounding(signal: Signal) -> int:
    """In codes. An 8-bit level may have been shifted to a greater depth, and not stretched."""
    return max((1 << max(signal.bit_depth - 8, 0)) - 1, signal.range == "narrow")


def _greys(points: Columns) -> Array:
    return points.is_grey & (points.levels[:, 0] >= 0) & (points.levels[:, 0] <= 1)


def _named(points: Columns) -> Array:
    return _greys(points) & ~np.isin(points.text("pattern"), ("", "patch"))


def _sized(points: Columns) -> Array:
    """A reading of no recorded picture is left to the flat field."""
    return _greys(points) & ~np.isnan(points.area)


@cache
def _at_the_centre(
    levels: tuple[int, ...],
    live: Sequence[int],
    pattern: str,
    signal: Signal,
    aspect: float,
    whole_series: bool,
) -> Scope:
    """In a named square, as a flat field, or in a plain patch of 10 %. Each is judged by itself."""

    def scope(area: float, names: tuple[str, ...], where: Callable[[Columns], Array]) -> Scope:
        cover = [Stimulus(signal.grey(level / 255), area=area, aliases=names) for level in levels]
        plain = Scope(cover, where=where, codes=_rounding(signal))
        name = "greys at the centre, on 18 levels from black to white"
        return plain.but(vary=["rgb"], least=FEWEST_GREYS, name=name) if whole_series else plain

    flat = scope(100, _GRIDS, _greys).but(other_sizes=True)
    return scope(10, _SQUARES, _named).but(
        otherwise=[flat, scope(10, (), _sized)],
        live=lambda: [_shown(pattern, level, signal, aspect) for level in live],
    )


def series(display: Display, claim: DicomClaim) -> Scope:
    """Every grey at the centre."""
    live = range(0, 256, 255 // (claim.levels - 1))
    return _at_the_centre(EIGHTEEN, live, claim.pattern, display.signal, display.aspect, True)


def calibrated_series(display: Display, claim: DicomClaim) -> Scope:
    """The verdict rests on this alone, so no other signal may excuse it."""
    if display.transfer != "sdr":
        raise NotMeasured(f"needs an SDR signal, and this one is {display.transfer.upper()}")
    return series(display, claim)


def greys(levels: tuple[int, ...], display: Display, claim: DicomClaim) -> Scope:
    """These levels of the series."""
    return _at_the_centre(levels, levels, claim.pattern, display.signal, display.aspect, False)


def _any_will_do(points: Columns) -> tuple[str, ...]:
    return ()


def switched_off(display: Display) -> Scope:
    """The codes mean nothing to a display that is off."""
    return Scope(Stimulus(display.signal.colour("black"), setting="off"), ["rgb"], gaps=_any_will_do)


def _ninth(positions: Array) -> Array:
    """Its number in a 3 × 3 grid, from 0, row by row."""
    return np.asarray(np.minimum(3 * positions, 2).astype(int) @ (1, 3))


def serving(places: Sequence[Position], positions: Array) -> Array:
    """For each place, the nearest position in its ninth, or -1. Light falls off towards the rim, so one that
    lies much further in does not serve."""
    wanted = np.array(places)
    inwards = (np.abs(wanted - CENTRE)[:, None] - np.abs(positions - CENTRE)).max(axis=-1)
    serves = (_ninth(wanted)[:, None] == _ninth(positions)) & (inwards <= _INWARDS + 1e-9)
    away = np.where(serves, np.linalg.norm(wanted[:, None] - positions, axis=-1), np.inf)
    # The first column stands for none.
    return np.asarray(np.column_stack([np.full(len(wanted), 2), away]).argmin(axis=1) - 1)


def _off_centre(points: Columns) -> Array:
    return (
        _greys(points)
        & (points.levels[:, 0] > 0)
        & (np.abs(points.position - CENTRE).max(axis=1) > 0.02 + 1e-9)
    )


@cache
def _spread(
    pattern: str, levels: tuple[int, ...], places: tuple[Position, ...], signal: Signal, aspect: float
) -> Scope:
    """Each level wherever it was read off the centre. It must be there near each place."""

    def gaps(points: Columns) -> Iterator[str]:
        for level in levels:
            here = np.abs(points.rgb[:, 0] - (code := signal.code(level / 255))) <= _rounding(signal)
            lacking = np.array(places)[serving(places, points.position[here]) < 0]
            if near := [f"({x:.2f}, {y:.2f})" for x, y in lacking]:
                yield f"grey {code} was not read" + f" near {some(near)}" * (len(near) < len(places))

    cover = [Stimulus(signal.grey(level / 255), at, aliases=_FIELDS) for level in levels for at in places]
    codes = ", ".join(str(signal.code(level / 255)) for level in levels)
    method = Scope(
        cover,
        ["position"],
        where=_off_centre,
        gaps=gaps,
        partners={"centre": {"position": CENTRE}},
        name=f"greys {codes} at the centre and {len(places)} places around it",
        codes=_rounding(signal),
        other_sizes=True,
        live=lambda: [
            _shown(pattern, level, signal, aspect, at) for at in (CENTRE, *places) for level in levels
        ],
    )
    any_level = method.but(
        vary=["rgb", "position"], gaps=_any_will_do, codes=0, stand_in="other greys stand in"
    )
    return method.but(otherwise=[any_level])


def four_corners(display: Display) -> Scope:
    return _spread("tg18-unl", (*UNL,), (*patterns.corners(display.aspect),), display.signal, display.aspect)


def eight_ninths(display: Display) -> Scope:
    return _spread(ULN, (30, 120, 210), AROUND, display.signal, display.aspect)
