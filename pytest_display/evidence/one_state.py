"""One verdict is of one display in one state, as its whites show."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import OWN_PHASES, same_size
from pytest_display.model.errors import Untrustworthy
from pytest_display.model.needs import ENDS, PLAIN_PATCH
from pytest_display.model.scope import SAME_PLACE
from pytest_display.model.signal import Array

LUMINANCE, CHROMATICITY = 0.20, 0.015
_REMEDY = (
    "One verdict is of one display in one state. Leave out the readings of the other state, or tell them"
    " apart by a setting or area column."
)


@dataclass(frozen=True)
class _White:
    name: str
    area: float
    """Negative where it is not recorded."""
    low: Array
    high: Array
    """Luminance, x and y. NaN where unknown."""

    def __str__(self) -> str:
        luminance, x, y = (self.low + self.high) / 2
        figures = [f"{luminance:.4g} cd/m²"] * int(luminance > 0) + [f"x {x:.4f}, y {y:.4f}"] * int(x > 0)
        return f"{', '.join(figures)} in {self.name}"


def _whites(checked: CheckedSweep) -> Iterator[tuple[Hashable, _White]]:
    """At the centre and on axis. A log is taken by its last three quarters, without its outliers."""
    layout, sweep = checked.layout, checked.sweep
    of = layout.of
    centred = (np.abs(of["pos_x"] - 0.5) <= SAME_PLACE) & (np.abs(of["pos_y"] - 0.5) <= SAME_PLACE)
    fits = centred & (of["theta"] == 0) & layout.says("target", "") & ~layout.says("phase", *OWN_PHASES)
    rows = layout.rows_with(sweep.signal.colour("white"))
    if not len(rows) and sweep.signal.transfer != "sdr":
        # HDR's white is the code of the display's peak. A plain full screen of it may flash, or dim.
        fits &= ~layout.plain | ((of["area"] > 0) & (of["area"] < 100))
        greys = np.flatnonzero((np.ptp(layout.rgb, axis=1) == 0) & fits[layout.context])
        top = layout.rgb[greys, 0].max(initial=0)
        rows = greys[(layout.rgb[greys, 0] == top) & (2 * top > sweep.signal.white)]
    rows = rows[fits[layout.context[rows]] & (sweep.xyz[rows, 1] > 0)]
    kinds = layout.numbers(("is_log", "area", "pattern", "light", "setting"))[layout.context[rows]]
    # Other phases may be meant to differ, as a flash and a sustained white are.
    kinds = 2 * kinds + layout.says("phase", *ENDS)[layout.context[rows]]
    for kind in sorted(set(kinds.tolist())):
        same = rows[kinds == kind]
        read, times = layout.stimulus(same[0]), sweep.time_s[same]
        log = not np.isnan(times[0])
        xyz = sweep.xyz[same[times >= times.max() / 4] if log else same]
        figures = np.column_stack([xyz[:, 1], xyz[:, :2] / xyz.sum(axis=1, keepdims=True)])
        figures[:, 0] *= np.nan if sweep.source.relative else 1
        figures.sort(axis=0)
        ends = (
            figures[[len(figures) // 10, -1 - len(figures) // 10]]
            if log
            else (np.fmin.reduce(figures), np.fmax.reduce(figures))
        )
        plain = read.pattern in ("", PLAIN_PATCH)
        name = f"the log of {sweep.name}" if log else sweep.name
        name += f", at its {read.phase}" * (read.phase.lower() in ENDS)
        key = ("" if plain else read.pattern.lower(), read.light.lower(), read.setting.lower(), read.rgb)
        yield key, _White(name, read.area if plain else -1.0, *ends)


def other_states(sweeps: Iterable[CheckedSweep]) -> tuple[Untrustworthy | None, str]:
    """The first two whites that cannot be of one state; and a warning on two that may differ in size."""
    alike: dict[Hashable, list[_White]] = defaultdict(list)
    for checked in sweeps:
        for key, white in _whites(checked):
            alike[key].append(white)
    warning = ""
    for whites in (each for each in alike.values() if len(each) > 1):
        low, high = (np.array([getattr(white, end) for white in whites]) for end in ("low", "high"))
        areas = np.array([white.area for white in whites])
        for one, white in enumerate(whites):
            brighter = low[one, 0] > (1 + LUMINANCE) * high[:, 0]
            tinted = (low[one, 1:] - high[:, 1:] > CHROMATICITY + 1e-9).any(axis=1)
            one_unknown = (areas < 0) != (white.area < 0)
            same = (areas == white.area) | (~one_unknown & same_size(areas, white.area))
            for other in np.flatnonzero((same & brighter) | ((same | one_unknown) & tinted)):
                return Untrustworthy(f"white is {white}, but {whites[other]}", remedy=_REMEDY), warning
            for other in np.flatnonzero(one_unknown & brighter & (len(set(areas)) == 2)):
                warning = f"White is {white}, but {whites[other]}. Only one has its patch size recorded."
    return None, warning
