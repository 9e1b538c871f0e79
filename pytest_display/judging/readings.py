"""The ``readings`` fixture: a test's only way to the data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from pytest_display.judging.guards import Guard
from pytest_display.judging.index import Group, Index, Tolerance, picture_unrecorded
from pytest_display.judging.plausibility import emits
from pytest_display.model.dataset import LIVE_FORMAT, Answer
from pytest_display.model.errors import NotMeasured
from pytest_display.model.needs import CHECK, Stimulus
from pytest_display.model.signal import Array, Signal
from pytest_display.model.spectrum import Spectrum
from pytest_display.model.wording import some

if TYPE_CHECKING:
    from pytest_display.judging.uncertainty import Disturbance

# Time stamps later than this after a log's end may belong to another power-on.
_SAME_POWER_ON_S = 12 * 3600
_MOST_NAMED = 25


@dataclass(frozen=True)
class LogReadings:
    times_s: Array
    """Since power-on, rising."""
    xyz: Array
    """X and Z are NaN where only luminance was read."""
    room_c: Array
    """NaN where not recorded."""


@dataclass
class Usage:
    """What a test took from the data."""

    looked: bool = False
    indexes: dict[Index, None] = field(default_factory=dict)
    answer_sources: dict[str, None] = field(default_factory=dict)
    groups: dict[Group, None] = field(default_factory=dict)
    unrecorded: bool = False


@dataclass(frozen=True)
class Readings:
    """One sweep, so that two meters are never mixed; with ``across_sweeps``, the first that has a request.

    A method that lacks a reading raises ``NotMeasured``, which names it. Repeats are averaged.
    """

    _signal: Signal
    _indexes: Sequence[Index]
    _guards: Mapping[Index, Guard]
    _answers: Mapping[str, Answer]
    _one_sweep: bool = False
    """The sweep that serves the first request serves all."""
    _usage: Usage = field(default_factory=Usage)
    _tolerance: Tolerance = field(default_factory=Tolerance)
    _disturbance: Disturbance | None = None

    def xyz(self, wanted: Stimulus | Iterable[Stimulus], *, or_luminance: bool = False) -> Array:
        """XYZ of one stimulus, or one row for each of several. With ``or_luminance``, X and Z are NaN
        where only luminance was read."""
        values = self._values(wanted)
        if not or_luminance and np.isnan(values[..., 0]).any():
            raise NotMeasured("needs colour, but the readings hold luminance only")
        return values

    def luminance(self, wanted: Stimulus | Iterable[Stimulus]) -> Array:
        return self._values(wanted)[..., 1]

    def spectrum(self, wanted: Stimulus) -> Spectrum:
        index, (group,) = self._take([wanted])
        if not (found := index.spectrum(group)):
            raise NotMeasured(f"needs the spectrum of {wanted.describe(self._signal)}, from a spectral meter")
        moved = (
            self._disturbance and group.xyz[1] > 0 and self._disturbance.mean(index, group)[1] / group.xyz[1]
        )
        return Spectrum(found.wavelengths, found.values * (moved or 1.0))

    def repeats(self, wanted: Stimulus) -> Array:
        """XYZ of each repeat, in the order of reading."""
        index, (group,) = self._take([wanted])
        return self._rows(index, group)

    def order(self, wanted: Stimulus) -> Array:
        """Each repeat's place among the sweep's readings outside logs, from 0 (first) to 1 (last)."""
        index, (group,) = self._take([wanted])
        places = np.cumsum(~index.sweep.is_log) - 1
        return places[group.rows] / max(places[-1], 1)

    def log(self, wanted: Stimulus) -> LogReadings:
        index, (group,) = self._take([wanted], is_log=True)
        times = index.sweep.time_s[group.rows]
        distinct, slot, repeats = np.unique(times, return_inverse=True, return_counts=True)
        sums = np.zeros((len(distinct), 4))
        np.add.at(sums, slot, np.column_stack([self._rows(index, group), index.sweep.room_c[group.rows]]))
        means = sums / repeats[:, None]
        return LogReadings(distinct, means[:, :3], means[:, 3])

    def has(self, wanted: Stimulus | Iterable[Stimulus], *, log: bool = False) -> bool:
        return not self._best([wanted] if isinstance(wanted, Stimulus) else list(wanted), log)[2]

    def find(self, like: Stimulus, *vary: str) -> list[Stimulus]:
        """The readings that differ from ``like`` only in the named fields, such as "position" or "rgb"."""
        self._usage.looked = True
        found = [each for index in self._indexes for each in index.like(like, vary, self._tolerance)]
        return list(dict.fromkeys(found)) if len(self._indexes) > 1 else found

    def in_any_size(self, wanted: Sequence[Stimulus]) -> list[Stimulus]:
        """``wanted`` or, where the data lacks them, all of them as patches of the nearest recorded size."""
        if not self.has(wanted):
            areas = {each.area for each in self.find(wanted[0], "area")}
            for area in sorted(areas, key=lambda area: abs(area - wanted[0].area)):
                if self.has(others := [each.but(area=area) for each in wanted]):
                    return others
        return list(wanted)

    def answer(self, key: str) -> Answer | None:
        """What a person said to a ``Question``, or attested under its key."""
        answer = self._answers.get(key)
        if answer:
            self._usage.answer_sources[answer.source] = None
        return answer

    @property
    def absolute(self) -> bool:
        """Luminance is in cd/m². A result in cd/m² is refused without this."""
        self._usage.looked = True
        return not any(index.sweep.source.relative for index in self._usage.indexes or self._indexes)

    @property
    def sweeps(self) -> list[Readings]:
        return [replace(self, _indexes=(index,)) for index in self._indexes]

    def allowing(self, *, position: float | None = None, unrecorded: bool | None = None) -> Readings:
        """The same data, with another tolerance of position (0.02 of the screen by default), or with
        ``unrecorded=False`` where a reading must have its patch size or pattern recorded to serve."""
        position = self._tolerance.position if position is None else position
        unrecorded = self._tolerance.unrecorded if unrecorded is None else unrecorded
        return replace(self, _tolerance=Tolerance(position, unrecorded))

    def seconds_on(self) -> Array:
        """For each reading outside a log, how long the display had been on; NaN where unknown."""
        self._usage.looked = True
        logs = [index.sweep.rows(index.sweep.is_log) for index in self._indexes]
        ages = [np.empty(0)]
        for index in self._indexes:
            plain = (g for g in index.groups if not g.is_log and g.stimulus.phase != CHECK)
            rows = index.sweep.rows(np.array([r for g in plain if emits(g.stimulus) for r in g.rows], int))
            age = rows.on_s
            # A live run records the time on where it knows it, and has no guess made for it.
            for log in () if index.sweep.source.format == LIVE_FORMAT else filter(len, logs):
                since = rows.taken_at - np.min(log.taken_at - log.time_s)
                fits = np.isnan(age) & (since >= 0) & (since <= log.time_s.max() + _SAME_POWER_ON_S)
                age = np.where(fits, since, age)
            ages.append(age)
        return np.concatenate(ages)

    def _values(self, wanted: Stimulus | Iterable[Stimulus]) -> Array:
        index, groups = self._take([wanted] if isinstance(wanted, Stimulus) else list(wanted))
        disturbance = self._disturbance
        values = np.array([disturbance.mean(index, g) if disturbance else g.xyz for g in groups])
        return values[0] if isinstance(wanted, Stimulus) else values.reshape(-1, 3)

    def _rows(self, index: Index, group: Group) -> Array:
        return self._disturbance.rows(index, group) if self._disturbance else index.sweep.xyz[group.rows]

    def _best(self, wanted: list[Stimulus], is_log: bool) -> tuple[Index, list[Group], list[Stimulus]]:
        """The sweep that lacks fewest of ``wanted``, what it has, and what it lacks."""
        self._usage.looked = True
        offers = []
        for index in (self._one_sweep and self._usage.indexes) or self._indexes:
            groups = [index.group(each, self._tolerance, is_log) for each in wanted]
            lacking = [each for each, group in zip(wanted, groups, strict=True) if group is None]
            offers.append((index, [group for group in groups if group], lacking))
            if not lacking:
                return offers[-1]
        return min(offers, key=lambda offer: len(offer[2]))

    def _take(self, wanted: list[Stimulus], is_log: bool = False) -> tuple[Index, list[Group]]:
        index, groups, lacking = self._best(wanted, is_log)
        if not lacking and len(set(groups)) < len(groups):
            # One reading cannot stand for two that the test compares.
            first = dict(zip(reversed(groups), reversed(wanted), strict=True))
            lacking = [each for each, group in zip(wanted, groups, strict=True) if first[group] != each]
        if lacking:
            prefix = "a log from power-on of " if is_log else ""
            missing = [prefix + each.describe(self._signal) for each in dict.fromkeys(lacking)]
            raise NotMeasured(f"needs {some(missing)}", missing[:_MOST_NAMED])
        usage, guard = self._usage, self._guards[index.whole]
        usage.indexes[index] = None
        if not self._disturbance:
            for each, group in zip(wanted, groups, strict=True):
                guard.vouch_for(index, group)
                usage.unrecorded |= picture_unrecorded(group.stimulus, each)
                usage.groups[group] = None
        return index, groups
