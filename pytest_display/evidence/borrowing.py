"""Readings in scope that their own sweep cannot judge, beside the references of a sweep that can."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.view import Usage
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Sweep
from pytest_display.model.signal import Array


def _keys(sweep: Sweep) -> list[tuple[float, ...]]:
    columns = (sweep.rgb.round(), sweep.pos_x, sweep.pos_y, sweep.theta, sweep.phi, sweep.is_log)
    return [*map(tuple, np.column_stack(columns).round(2).tolist())]


def _coloured(sweep: Sweep, lender: Usage) -> Sweep:
    """A row of luminance alone gets the chromaticity that the lender read at its code."""
    if not len(plain := np.flatnonzero(np.isnan(sweep.xyz[:, 0]))):
        return sweep
    colours: dict[tuple[float, ...], Array] = {}
    for checked, taken in lender.taken.items():
        read = checked.sweep.rows(np.concatenate([points.first for points in taken]))
        lit = read.xyz[:, 1] > 0
        colours |= zip(map(tuple, read.rgb[lit].round()), read.xyz[lit] / read.xyz[lit, 1:2], strict=True)
    xyz = sweep.xyz.copy()
    for row in plain:
        xyz[row] = xyz[row, 1] * colours.get(tuple(sweep.rgb[row].round()), np.array([np.nan, 1, np.nan]))
    return replace(sweep, xyz=xyz)


def with_references(own: CheckedSweep, rows: Array, lender: Usage, sized: bool) -> Sweep:
    """These rows, with the references and colours that they lack. Unless ``sized``, sizes are forgotten."""
    left_out = _coloured(own.sweep.rows(rows), lender)
    parts, has = [left_out], set(_keys(left_out))
    for checked, taken in lender.references.items():
        # Relative readings have no scale in common with another sweep's.
        if checked is own or not (checked.sweep.source.relative or own.sweep.source.relative):
            lent = checked.sweep.rows(np.unique(np.concatenate(taken)))
            parts.append(lent.rows(np.array([key not in has for key in _keys(lent)], bool)))
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in ("rgb", "xyz", "line", *NUMBER_COLUMNS, *TEXT_COLUMNS)
    }
    if not sized:
        columns["area"][:] = np.nan
    return replace(left_out, **columns, spectra=None)
