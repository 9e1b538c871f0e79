"""Readings in a sweep that cannot serve a test, of what another sweep has read otherwise."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pytest_display.evidence.agreement import excess
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import OWN_PHASES, Layout, Points, numbered
from pytest_display.evidence.one_state import CHROMATICITY, LUMINANCE
from pytest_display.model.signal import Array


@dataclass(frozen=True)
class Strays:
    """Each array has the rows of the sweep that serves."""

    xyz: Array
    """With the other sweep's reading in place of each that it contradicts."""
    differ: Array
    """By more than a meter's noise explains."""
    apart: Array
    """By more than the whites of one state may."""


def strays_in(other: CheckedSweep, own: CheckedSweep) -> Strays | None:
    if other.sweep.source.relative or own.sweep.source.relative or other.sweep.signal != own.sweep.signal:
        return None
    mine, theirs = twins_of(own, other)
    if not len(mine):
        return None
    pairs = np.stack([own.sweep.xyz[mine], other.sweep.xyz[theirs]], axis=1).reshape(-1, 3)
    rows = np.arange(len(pairs))
    twins = Points(rows, rows[::2])
    doubt = excess(pairs, twins, own.tolerance)[0]
    beyond = excess(pairs, twins, replace(own.tolerance, share=LUMINANCE, xy=CHROMATICITY))[0]
    # Of several twins the furthest comes last, and so stays.
    order = np.argsort(doubt, kind="stable")
    order = order[doubt[order] > 1]
    found = Strays(own.sweep.xyz.copy(), *np.zeros((2, len(own.sweep)), bool))
    found.xyz[mine[order]] = other.sweep.xyz[theirs[order]]
    found.differ[mine[order]], found.apart[mine[beyond > 1]] = True, True
    return found


def twins_of(own: CheckedSweep, other: CheckedSweep) -> tuple[Array, Array]:
    return own.layout.remember(("twins", other.layout), lambda: _twins(own.layout, other.layout))


def _twins(own: Layout, other: Layout) -> tuple[Array, Array]:
    """Pairs of rows, one of each, that show the same picture to a meter in the same place."""
    usable = [
        np.flatnonzero(~(each.of["is_log"] | each.says("phase", *OWN_PHASES))[each.context])
        for each in (own, other)
    ]
    if not all(map(len, usable)):
        return usable[0][:0], usable[1][:0]
    contexts = numbered(*map(np.concatenate, zip(_columns(own), _columns(other), strict=True)))[0]
    context = np.append(own.context[usable[0]], len(own.plain) + other.context[usable[1]])
    same = numbered(contexts[context], np.append(own.code[usable[0]], other.code[usable[1]]))[0]
    mine, theirs = np.split(same, [len(usable[0])])
    order = np.argsort(theirs, kind="stable")
    starts, ends = (theirs[order].searchsorted(mine, side) for side in ("left", "right"))
    counts = ends - starts
    picks = np.repeat(starts - (counts.cumsum() - counts), counts) + np.arange(counts.sum())
    return np.repeat(usable[0], counts), usable[1][order[picks]]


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
    return [
        *place,
        np.where(layout.black_screen, 100, of["area"].round(1)),
        np.where(layout.plain, "", pattern),
        *states,
    ]
