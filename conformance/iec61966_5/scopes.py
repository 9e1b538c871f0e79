"""Which readings bear on each clause, and which of them must be there.

The peaks, each tone curve and the 32 colours are normalised to a reading of their own, so each may come from
another sweep.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np

from pytest_display import (
    CENTRE,
    Array,
    Box,
    Columns,
    Conditions,
    Display,
    NotMeasured,
    Picture,
    Scope,
    Signal,
    Stimulus,
    some,
)

from .colours import (
    PEAKS,
    PRIMARIES,
    THIRTY_TWO,
    TO_CHECK,
    codes_at,
    in_equal_steps,
    lacking_codes,
    ramp_codes,
)

GRID = [(x / 10, y / 10) for y in range(1, 10, 2) for x in range(1, 10, 2)]
AREAS = range(5, 101, 5)
FEWEST_STEPS, FEWEST_COLOURS = 4, 16
# How far a recorded colour may lie from one of the 32 and stand in for it, as a share of full scale.
_NEAR = 0.15


def _squares(colours: Iterable[Iterable[float]], signal: Signal, aspect: float) -> list[Stimulus]:
    """Each colour in a centred square of side h/5, on black."""
    area, rounded = round(100 / 25 / aspect, 3), np.floor(np.array(colours) + 0.5).astype(int).tolist()
    return [
        Stimulus(
            rgb,
            area=area,
            picture=Picture(signal, signal.grey(0), (Box.around(CENTRE, 0.2 / aspect, 0.2, rgb),)),
        )
        for rgb in map(tuple, rounded)
    ]


@cache
def _square(name: str, signal: Signal, aspect: float) -> Stimulus:
    return _squares([signal.colour(name)], signal, aspect)[0]


def black(display: Display) -> Scope:
    return Scope([_square("black", display.signal, display.aspect)], least=0)


def white(display: Display) -> Scope:
    return Scope(_square("white", display.signal, display.aspect), other_sizes=True, own_table=True)


def peaks(display: Display) -> Scope:
    cover = [_square(name, display.signal, display.aspect) for name in PEAKS]
    return Scope(cover, other_sizes=True, own_table=True)


@cache
def _ramp(name: str, signal: Signal, aspect: float) -> Scope:
    lit = np.array(PRIMARIES) == name

    def alone(points: Columns) -> Array:
        levels = points.levels
        return (levels[:, ~lit] == 0).all(axis=1) & (levels[:, lit] > 0)[:, 0] & (levels <= 1).all(axis=1)

    def gaps(points: Columns) -> Iterator[str]:
        """A ramp of 33 steps with a few holes is a spoilt ramp, though it holds one of 17."""
        read = points.rgb[:, lit]
        lacking = [str(int(code + 0.5)) for code in lacking_codes(read, signal)]
        if lacking and not in_equal_steps(read, signal):
            yield f"the tone curves lack {name} at code {some(lacking).replace(';', ',')}"

    codes = ramp_codes(signal)
    return Scope(
        _squares(np.where(lit, codes[:, None], signal.black), signal, aspect),
        ["rgb"],
        where=alone,
        gaps=gaps,
        partners={"peak": _square(name, signal, aspect)},
        least=FEWEST_STEPS,
        name=f"the tone curves: {name} at code {signal.black}, {codes[0]:.0f} … {signal.white}",
        other_sizes=True,
    )


def ramp(name: str, display: Display) -> Scope:
    """One channel alone, at every code above black."""
    return _ramp(name, display.signal, display.aspect)


def has_colour(points: Columns) -> Array:
    return points.has_colour


@cache
def _thirty_two(signal: Signal, aspect: float) -> Scope:
    exact = Scope(
        _squares(codes_at(np.array(THIRTY_TWO) / 8, signal), signal, aspect),
        where=has_colour,
        partners={"white": _square("white", signal, aspect)},
        least=FEWEST_COLOURS,
        codes=signal.range == "narrow",
        name="the 32 colours of clause 10, with white and with their chromaticity",
        other_sizes=True,
    )
    reach, reason = _NEAR * (signal.white - signal.black), "near colours stand in for some of the 32"
    return exact.but(otherwise=[exact.but(codes=reach, stand_in=reason)])


def thirty_two(display: Display) -> Scope:
    return _thirty_two(display.signal, display.aspect)


def _mixed(points: Columns) -> Array:
    levels = points.levels
    return points.has_colour & ((levels >= 0) & (levels <= 1)).all(axis=1) & ((levels > 0).sum(axis=1) > 1)


@cache
def _mixtures(signal: Signal, aspect: float, area: float | None) -> Scope:
    cover = [
        _square("white", signal, aspect),
        *_squares(codes_at(np.array(TO_CHECK) / 8, signal), signal, aspect),
    ]
    reference, *cover = [each.but(area=area or each.area) for each in cover]
    return Scope(cover, ["rgb"], where=_mixed, partners={"white": reference}, least=0)


def mixtures(display: Display, area: float | None = None) -> Scope:
    """Every colour of two or three channels, to check the model on. A live run reads eight for this."""
    return _mixtures(display.signal, display.aspect, area)


@cache
def _grid(signal: Signal) -> Scope:
    centre = Stimulus(signal.colour("white"))
    cover, name = (
        [centre.but(position=point) for point in GRID],
        "white at 25 points, from (0.1, 0.1) to (0.9, 0.9)",
    )
    return Scope(cover, ["position"], partners={"centre": centre}, least=2, name=name, other_sizes=True)


def grid(display: Display) -> Scope:
    """Full white wherever it was read."""
    return _grid(display.signal)


def _from_five_percent(points: Columns) -> Array:
    return points.area > 4.5


def _lacking_areas(points: Columns) -> Iterator[str]:
    if lacking := [
        f"{area} %" for area in AREAS if not (np.abs(points.area - area) <= 0.25 + area / 100).any()
    ]:
        yield f"white was not read at {some(lacking)} of the area"


@cache
def _windows(signal: Signal) -> Scope:
    cover = [Stimulus(signal.colour("white"), area=area) for area in AREAS]
    every = Scope(cover, ["area"], gaps=_lacking_areas, least=2, name="white at 5, 10 … 100 % of the area")
    smaller = every.but(stand_in="patches under 5 % stand in")
    return every.but(where=_from_five_percent, otherwise=[smaller])


def windows(display: Display) -> Scope:
    return _windows(display.signal)


def _any_will_do(points: Columns) -> Iterable[str]:
    return ()


def lit_screen(display: Display, conditions: Conditions) -> Scope:
    """The codes mean nothing to a display that is off."""
    if conditions.meter.contact:
        raise NotMeasured("cannot be measured in contact, where the meter shades the screen from the lamp")
    screen = Stimulus(display.signal.colour("black"), setting="off", light="45/0")
    return Scope(screen, ["rgb"], gaps=_any_will_do, name="the screen [display off] [light 45/0]")


def white_standard(display: Display) -> Scope:
    """Nor does the display's state to the white standard."""
    lit = Stimulus(display.signal.colour("black"), setting="off", light="45/0", target="white-standard")
    return Scope(lit, ["rgb", "setting"], gaps=_any_will_do, name="the white standard [light 45/0]")
