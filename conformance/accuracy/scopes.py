"""Which patches bear on each requirement: plain ones at the centre and on axis, one size at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress
from typing import Any

import numpy as np

from pytest_display import (
    Array,
    Columns,
    Conditions,
    Display,
    Evidence,
    Readings,
    Rgb,
    Scope,
    Signal,
    Stimulus,
    some,
)

from .claim import AccuracyClaim
from .patch_sets import SHORT, muted, patches_named

Kind = Callable[[Array], Array]
"""Picks patches by their levels."""
HDR_AREA = 10.0


def every_patch(levels: Array) -> Array:
    """No target says what lies below black or above white."""
    red, green, blue = ((levels >= 0) & (levels <= 1)).T
    return red & green & blue


def greys(levels: Array) -> Array:
    red, green, blue = levels.T
    return (red == green) & (green == blue) & (red >= 0) & (red <= 1)


def whites(levels: Array) -> Array:
    return greys(levels) & (levels[:, 0] == 1)


def blacks(levels: Array) -> Array:
    return greys(levels) & (levels[:, 0] == 0)


def ends(levels: Array) -> Array:
    return whites(levels) | blacks(levels)


def pure(levels: Array) -> Array:
    """One channel alone, at half of the signal or more."""
    red, green, blue = (levels != 0).T
    return (1 * red + green + blue == 1) & (levels @ np.ones(3) >= 0.5) & every_patch(levels)


def primaries(levels: Array) -> Array:
    return pure(levels) & (levels @ np.ones(3) == 1)


def primaries_and_white(levels: Array) -> Array:
    return primaries(levels) | whites(levels)


def _keys(rgb: Array | tuple[Rgb, ...]) -> Array:
    return np.reshape(rgb, (-1, 3)) @ (1 << 32, 1 << 16, 1)


# The engine keeps a selection for as long as these give the same functions.
@cache
def _of_kind(kind: Kind) -> Callable[[Columns], Array]:
    return lambda points: kind(points.levels)


@cache
def _one_of(listed: tuple[Rgb, ...]) -> Callable[[Columns], Array]:
    return lambda points: np.isin(_keys(points.rgb), _keys(listed))


@cache
def _all_of(listed: tuple[Rgb, ...], signal: Signal) -> Callable[[Columns], Iterator[str]]:
    def gaps(points: Columns) -> Iterator[str]:
        if listed and len(absent := np.flatnonzero(~np.isin(_keys(listed), _keys(points.rgb)))):
            yield f"the readings lack {some([signal.describe(listed[at]) for at in absent], 3)}"

    return gaps


def scope_of(kind: Kind, signal: Signal, areas: Iterable[float], **terms: Any) -> Scope:
    """Each size is a way of its own, so that sizes are never pooled."""
    white = Stimulus(signal.colour("white"))
    first, *others = (
        Scope(white.but(area=area), ["rgb"], where=_of_kind(kind), **terms) for area in dict.fromkeys(areas)
    )
    return first.but(otherwise=others)


@dataclass(frozen=True)
class Patches:
    """States the scope of the patches of one kind in SDR, and of another in HDR."""

    name: str
    sdr: Kind
    hdr: Kind
    sizes: Callable[[Readings, Signal], list[float]] | None = None

    def __call__(
        self, readings: Readings, display: Display, claim: AccuracyClaim, conditions: Conditions
    ) -> Scope:
        signal = display.signal
        kind = self.sdr if signal.transfer == "sdr" else self.hdr
        listed = patches_named(claim.patches or SHORT, signal, claim.target, conditions.folder)
        listed = _of_its_kind(listed, kind, signal)
        area = claim.area or (100.0 if signal.transfer == "sdr" else HDR_AREA)
        must_be_whole = claim.patches or _is_our_set(readings, signal, claim.target)
        return scope_of(
            kind,
            signal,
            [claim.area] if claim.area else (self.sizes or sizes_in)(readings, signal),
            name=self.name,
            gaps=_all_of(listed if must_be_whole else (), signal),
            live=lambda: [Stimulus(rgb, area=area) for rgb in listed],
        )


@cache
def _of_its_kind(listed: tuple[Rgb, ...], kind: Kind, signal: Signal) -> tuple[Rgb, ...]:
    return tuple(compress(listed, kind(signal.levels(listed))))


def sizes_in(readings: Readings, signal: Signal) -> list[float]:
    """The recorded sizes of lit patches, the one with most patches first."""
    sized = readings.peek(Scope(Stimulus(signal.colour("white")), ["rgb", "area"], least=0))
    sizes, counts = np.unique(sized.area[~blacks(sized.levels)].round(3), return_counts=True)
    return sizes[np.lexsort((-sizes, -counts))].tolist() or [100.0]


def brightest_by_size(readings: Readings, signal: Signal) -> dict[float, float]:
    """White, or in HDR the brightest grey, at each recorded size in any file."""
    found: dict[float, float] = {}
    kind = _of_kind(whites if signal.transfer == "sdr" else greys)
    for sweep in readings.sweeps:
        sized = sweep.peek(Scope(Stimulus(signal.colour("white")), ["rgb", "area"], where=kind, least=0))
        lit = sized.only(~blacks(sized.levels))
        for size in sorted(set(lit.area.tolist()), reverse=True):
            found[size] = max(found.get(size, 0.0), float(lit.measured[lit.area == size, 1].max()))
    return found


def _sizes_for_luminance(readings: Readings, signal: Signal) -> list[float]:
    by_size = brightest_by_size(readings, signal)
    if signal.transfer != "sdr" and by_size:
        return [max(by_size, key=by_size.__getitem__)]
    return [*sizes_in(readings, signal), *by_size]


def _is_unsized(points: Columns) -> Array:
    return np.isnan(points.area)


def sets_like(scope: Scope, readings: Readings, signal: Signal, area: float | None) -> Iterator[Evidence]:
    """The patches of the scope's kind in each file, and at each size."""
    white = Stimulus(signal.colour("white"))
    for sweep in readings.all_sweeps:
        for size in [area] if area else sizes_in(sweep, signal):
            found = sweep.peek(Scope(white.but(area=size), ["rgb"], where=scope.where, least=0))
            if not blacks(found.levels).all():
                yield found


def unsized_repeats(scope: Scope, readings: Readings, signal: Signal) -> int:
    """How many patches of no recorded size give way to a reading of the same codes that has one."""
    white, count = Stimulus(signal.colour("white")), 0
    for sweep in readings.all_sweeps:
        sized = sweep.peek(Scope(white, ["rgb", "area"], where=scope.where, least=0))
        unsized = sweep.peek(Scope(white, ["rgb"], where=_is_unsized, least=0))
        count += int((np.isin(_keys(unsized.rgb), _keys(sized.rgb)) & ~ends(unsized.levels)).sum())
    return count


def _is_our_set(readings: Readings, signal: Signal, target: str | None) -> bool:
    """Any set of patches will do, but one that is plainly our own has to be whole."""
    marks = muted(SHORT, signal, target)
    found = readings.peek(Scope(Stimulus(marks[0]), ["rgb", "area"], where=_one_of(marks), least=0))
    return len(found) > len(marks) / 2


ALL = Patches("patches at the centre of the screen, outside a timed log", every_patch, every_patch)
GREYS = Patches("greys at the centre of the screen", greys, greys)
WHITE = Patches("white at the centre of the screen", whites, greys)
BRIGHTEST = replace(WHITE, sizes=_sizes_for_luminance)
BLACK = Patches("black at the centre of the screen", blacks, blacks)
ENDS = Patches("white and black at the centre of the screen", ends, greys)
PRIMARIES = Patches("full red, green and blue", primaries, pure)
PRIMARIES_AND_WHITE = Patches("white, and full red, green and blue", primaries_and_white, primaries_and_white)
