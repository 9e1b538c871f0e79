"""Readings in scope that their own sweep cannot judge, beside the references of a sweep that can."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pytest_display.evidence.checked import CheckedSweep
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Sweep
from pytest_display.model.signal import Array


def _keys(sweep: Sweep) -> list[tuple[float, ...]]:
    columns = (sweep.rgb.round(), sweep.pos_x, sweep.pos_y, sweep.theta, sweep.phi, sweep.is_log)
    return [*map(tuple, np.column_stack(columns).round(2).tolist())]


def with_references(
    own: CheckedSweep, rows: Array, references: Mapping[CheckedSweep, Sequence[Array]], sized: bool
) -> Sweep:
    """These rows, and those of the references that they lack. Unless ``sized``, sizes are forgotten."""
    left_out = own.sweep.rows(rows)
    parts, has = [left_out], set(_keys(left_out))
    for checked, taken in references.items():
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
