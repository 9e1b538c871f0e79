"""A sweep's rows, grouped by what was read, so that a stimulus is found at once."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pytest_display.model.dataset import TEXT_COLUMNS, Sweep
from pytest_display.model.needs import PLAIN_PATCH, Stimulus
from pytest_display.model.signal import Array
from pytest_display.model.spectrum import Spectrum

DEGREES_OFF = 0.6
_UNRECORDED = -1.0


@dataclass(frozen=True)
class Tolerance:
    position: float = 0.02
    unrecorded: bool = True
    """A reading whose patch size or pattern was not recorded may serve."""


@dataclass(frozen=True, eq=False, slots=True)
class Group:
    """Repeats of one reading, or the samples of one log."""

    stimulus: Stimulus
    """Its ``area`` is negative, and its ``pattern`` empty, where they were not recorded."""
    is_log: bool
    rows: list[int]
    xyz: Array
    """The mean."""


def _shelf(stimulus: Stimulus, is_log: bool) -> tuple[object, ...]:
    red, green, blue = stimulus.rgb
    codes = math.floor(red + 0.5), math.floor(green + 0.5), math.floor(blue + 0.5)
    return codes, stimulus.setting, stimulus.light, stimulus.target, stimulus.phase, is_log


def _direction(stimulus: Stimulus) -> tuple[float, float]:
    """As a point in a polar plot, where near directions lie near each other."""
    phi = math.radians(stimulus.phi)
    return stimulus.theta * math.cos(phi), stimulus.theta * math.sin(phi)


class Index:
    def __init__(self, sweep: Sweep) -> None:
        self.sweep = sweep
        columns = (
            map(tuple, np.floor(sweep.rgb + 0.5).astype(int).tolist()),
            zip(sweep.pos_x.round(4).tolist(), sweep.pos_y.round(4).tolist(), strict=True),
            sweep.theta.round(3).tolist(),
            sweep.phi.round(3).tolist(),
            np.where(np.isnan(sweep.area), _UNRECORDED, sweep.area.round(3)).tolist(),
            *(getattr(sweep, name).tolist() for name in TEXT_COLUMNS),
            sweep.is_log.tolist(),
        )
        repeats = defaultdict(list)
        for row, key in enumerate(zip(*columns, strict=True)):
            repeats[key].append(row)
        self.groups = [
            Group(Stimulus(*key[:-1]), key[-1], rows, _mean(sweep.xyz, rows)) for key, rows in repeats.items()
        ]
        self._shelves: dict[object, list[Group]] = defaultdict(list)
        for group in self.groups:
            self._shelves[_shelf(group.stimulus, group.is_log)].append(group)
        self._exact = {(group.stimulus, group.is_log): group for group in self.groups}
        self._found: dict[object, Group | None] = {}
        self._spectra: dict[Group, Spectrum] = {}
        self._variants: dict[object, list[Stimulus]] = {}

    def group(self, wanted: Stimulus, tolerance: Tolerance, is_log: bool = False) -> Group | None:
        """The group that serves ``wanted`` best: one with its picture recorded, then the nearest."""
        if exact := self._exact.get((wanted, is_log)):
            return exact
        if not (shelf := self._shelves.get(_shelf(wanted, is_log))):
            return None
        key = (wanted, wanted.aliases, tolerance, is_log)
        if key not in self._found:
            ranked = [(misfit, g) for g in shelf if (misfit := _misfit(g.stimulus, wanted, tolerance))]
            self._found[key] = min(ranked, key=lambda pair: pair[0])[1] if ranked else None
        return self._found[key]

    def like(self, wanted: Stimulus, vary: Collection[str], tolerance: Tolerance) -> list[Stimulus]:
        """``wanted`` with each recorded value of the fields in ``vary``."""
        key = (wanted, wanted.aliases, wanted.picture, tuple(vary), tolerance)
        if key not in self._variants:
            self._variants[key] = self._like(wanted, vary, tolerance)
        return self._variants[key]

    def _like(self, wanted: Stimulus, vary: Collection[str], tolerance: Tolerance) -> list[Stimulus]:
        shelf = _shelf(wanted, False)
        candidates: Iterable[Group] = self._shelves.get(shelf, ())
        if not {"position", "theta", "phi", "area"}.issuperset(vary):
            candidates = (group for group in self.groups if not group.is_log)
        if "theta" not in vary:
            candidates = (g for g in candidates if abs(g.stimulus.theta - abs(wanted.theta)) <= DEGREES_OFF)
        if "position" not in vary:
            candidates = (g for g in candidates if _away(g.stimulus, wanted) <= tolerance.position + 1e-9)
        if "area" not in vary and "pattern" not in vary:
            candidates = (g for g in candidates if _shows(g.stimulus, wanted))
        found: dict[Stimulus, None] = {}
        for group in candidates:
            variant = replace(wanted, **{name: getattr(group.stimulus, name) for name in vary})
            same_shelf = _shelf(variant, False) == _shelf(group.stimulus, False)
            if same_shelf and variant.area > 0 and _misfit(group.stimulus, variant, tolerance):
                found[variant] = None
        return sorted(found, key=lambda stimulus: [getattr(stimulus, name) for name in vary])

    def spectrum(self, group: Group) -> Spectrum | None:
        """The mean of those repeats that have one."""
        spectra = None if group in self._spectra else self.sweep.spectra
        if spectra and (rows := [row for row in spectra.values[group.rows] if not np.isnan(row).all()]):
            known = ~np.isnan(values := np.mean(rows, axis=0))
            self._spectra[group] = Spectrum(spectra.wavelengths[known], values[known])
        return self._spectra.get(group)

    @cached_property
    def by_area(self) -> list[Index]:
        """One index for each recorded size of plain patch, largest first, with that size forgotten."""
        plain = np.isin(self.sweep.pattern, ("", PLAIN_PATCH))
        areas = self.sweep.area.round(3)
        parts = []
        for area in sorted(set(areas[plain & (areas < 100)].tolist()), reverse=True):
            rows = self.sweep.rows(plain & (areas == area))
            label = f"{rows.label}, {area:g} % patches".removeprefix(", ")
            parts.append(Index(replace(rows, label=label, area=np.full(len(rows), 100.0))))
            parts[-1].whole = self
        return parts

    @cached_property
    def whole(self) -> Index:
        """The index of the sweep that this one is a part of."""
        return self


def _mean(xyz: Array, rows: list[int]) -> Array:
    if len(rows) == 1:
        return xyz[rows[0]]
    repeats = xyz[rows]
    coloured = repeats[~np.isnan(repeats[:, 0])]
    return (coloured if len(coloured) else repeats).mean(axis=0)


def picture_unrecorded(recorded: Stimulus, wanted: Stimulus) -> bool:
    return not recorded.pattern and (recorded.area < 0 or wanted.pattern != PLAIN_PATCH)


def _away(recorded: Stimulus, wanted: Stimulus) -> float:
    return max(abs(recorded.position[0] - wanted.position[0]), abs(recorded.position[1] - wanted.position[1]))


def _shows(recorded: Stimulus, wanted: Stimulus) -> bool:
    """Its pattern and patch size are those wanted, as far as they were recorded."""
    if recorded.pattern != PLAIN_PATCH and recorded.pattern.lower() in (wanted.pattern, *wanted.aliases):
        return True
    same_size = recorded.area < 0 or abs(recorded.area - wanted.area) <= 0.25 + 0.01 * wanted.area
    return same_size and recorded.pattern in ("", wanted.pattern)


def _misfit(recorded: Stimulus, wanted: Stimulus, tolerance: Tolerance) -> tuple[bool, float] | None:
    """None where the recorded reading cannot serve."""
    away = _away(recorded, wanted)
    if away > tolerance.position + 1e-9 or abs(recorded.theta - abs(wanted.theta)) > DEGREES_OFF:
        return None
    turned = math.dist(_direction(recorded), _direction(wanted))
    if turned > DEGREES_OFF or not _shows(recorded, wanted):
        return None
    unrecorded = picture_unrecorded(recorded, wanted)
    if unrecorded and not tolerance.unrecorded:
        return None
    return unrecorded, away + turned / 100
