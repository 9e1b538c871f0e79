"""Readings in a sweep that cannot serve a test, of what another sweep has read otherwise."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pytest_display.evidence.agreement import Tolerance, excess
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import NOTHING, OWN_PHASES, Layout, Points, numbered, same_size
from pytest_display.evidence.one_state import CHROMATICITY, LUMINANCE
from pytest_display.model.signal import Array


@dataclass(frozen=True)
class Strays:
    """Each array has the rows of the sweep that serves."""

    xyz: Array
    """With the other sweep's reading in place of each that it contradicts."""
    tied: Array
    """The same, less what all its twins share, as a second meter's error of scale and colour."""
    differ: Array
    """By more than a meter's noise explains."""
    apart: Array
    """By more than the whites of one state may."""


def strays_in(other: CheckedSweep, own: CheckedSweep) -> Strays | None:
    relative = other is not own and (other.sweep.source.relative or own.sweep.source.relative)
    if relative or other.sweep.signal != own.sweep.signal:
        return None
    mine, theirs, sized = twins_of(own, other)
    if not len(mine):
        return None
    ours, its = own.sweep.xyz[mine], other.sweep.xyz[theirs]
    with np.errstate(divide="ignore", invalid="ignore"):
        # Luminance alone takes its twin's colour.
        its = np.where(np.isnan(its) & (ours[:, 1:2] > 0), ours * its[:, 1:2] / ours[:, 1:2], its)
        ratios = its / ours
    doubt = _excess(ours, its, own.tolerance)
    if not (doubt > 1).any():
        return None
    lit = sized[:, None] & (np.minimum(ours, its) > own.tolerance.noise)
    gain = [np.median(ratio[use]) if use.any() else 1.0 for ratio, use in zip(ratios.T, lit.T, strict=True)]
    # A patch of another size may have any luminance, but keeps its colour.
    level = np.where(sized | ~(ratios[:, 1] > 0), 1, ratios[:, 1])[:, None]
    beyond = _excess(ours, its / level, replace(own.tolerance, share=LUMINANCE, xy=CHROMATICITY))
    tied = np.where(sized[:, None], its / gain, ours)
    found = Strays(own.sweep.xyz.copy(), own.sweep.xyz.copy(), *np.zeros((2, len(own.sweep)), bool))
    for into, light, off in ((found.xyz, its, doubt), (found.tied, tied, _excess(ours, tied, own.tolerance))):
        # Of several twins the furthest comes last, and so stays.
        order = np.argsort(off, kind="stable")
        order = order[off[order] > 1]
        into[mine[order]] = light[order]
    found.differ[mine[doubt > 1]], found.apart[mine[beyond > 1]] = True, True
    return found


def _excess(ours: Array, its: Array, tolerance: Tolerance) -> Array:
    rows = np.arange(2 * len(ours))
    return excess(np.stack([ours, its], axis=1).reshape(-1, 3), Points(rows, rows[::2]), tolerance)[0]


def twins_of(own: CheckedSweep, other: CheckedSweep) -> tuple[Array, Array, Array]:
    within = own is other
    return own.layout.remember(
        ("twins", other.layout, within), lambda: _twins(own.layout, other.layout, within)
    )


def _twins(own: Layout, other: Layout, within: bool) -> tuple[Array, Array, Array]:
    """Pairs of rows, one of each, that show the same picture to a meter in the same place; and whether
    that is certain. It is not where ``other`` lacks the patch's size, the only twins within a sweep."""
    kinds = (own.of["area"] > 0, own.of["area"] < 0) if within else (True, True)
    usable = [
        np.flatnonzero((kind & ~each.of["is_log"] & ~each.says("phase", *OWN_PHASES))[each.context])
        for each, kind in zip((own, other), kinds, strict=True)
    ]
    if not all(map(len, usable)):
        return NOTHING.rows, NOTHING.rows, np.empty(0, bool)
    contexts = numbered(*map(np.concatenate, zip(_columns(own), _columns(other), strict=True)))[0]
    context = np.append(own.context[usable[0]], len(own.plain) + other.context[usable[1]])
    same = numbered(contexts[context], np.append(own.code[usable[0]], other.code[usable[1]]))[0]
    mine, theirs = np.split(same, [len(usable[0])])
    order = np.argsort(theirs, kind="stable")
    starts, ends = (theirs[order].searchsorted(mine, side) for side in ("left", "right"))
    counts = ends - starts
    picks = np.repeat(starts - (counts.cumsum() - counts), counts) + np.arange(counts.sum())
    mine, theirs = np.repeat(usable[0], counts), usable[1][order[picks]]
    ours, its = (
        np.where(each.black_screen & (not within), 100, each.of["area"])[each.context[rows]]
        for each, rows in ((own, mine), (other, theirs))
    )
    sized = ((ours < 0) == (its < 0)) & same_size(ours, its)
    twins = sized | ((its < 0) & (ours > 0))
    return mine[twins], theirs[twins], sized[twins]


def _columns(layout: Layout) -> list[Array]:
    of = layout.of
    pattern, *states = (
        np.array(layout.words(name))[of[name]] for name in ("pattern", "setting", "light", "target")
    )
    place = (
        of["pos_x"].round(2),
        of["pos_y"].round(2),
        of["theta"].round(),
        of["phi"].round() % 360 * (of["theta"] > 0),
    )
    return [*place, np.where(layout.plain, "", pattern), *states]
