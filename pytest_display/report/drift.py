"""Each display's values over time, and which of them are on their way to a limit."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from pytest_display.model.history import Limits, PastRun, Value
from pytest_display.model.limits import Limit
from pytest_display.model.signal import Array
from pytest_display.report.standing import room_left

HORIZON = 10
"""A line is not followed further than this many times the period that it was fitted to."""
# Student's t for 95 % on both sides, with 1 to 4 degrees of freedom.
_T = (12.706, 4.303, 3.182, 2.776)


def critical_t(freedom: int) -> float:
    """Past the table, by the Cornish–Fisher expansion. Loading scipy would slow every trend."""
    if freedom <= len(_T):
        return _T[freedom - 1] if freedom > 0 else math.inf
    return 1.959964 + 2.372272 / freedom + 2.822499 / freedom**2 + 2.555849 / freedom**3


@dataclass(frozen=True)
class Fit:
    slope: float
    """A second."""
    now: float
    """The line's value at the last point."""
    beyond_scatter: bool


def fit_of(seconds: Array, numbers: Array, meters: NDArray[np.intp]) -> Fit | None:
    """Least squares with one slope, and a level for each meter, so that a change of meter is no drift."""
    _, meter, sizes = np.unique(meters, return_inverse=True, return_counts=True)
    x, y = (each - (np.bincount(meter, each) / sizes)[meter] for each in (seconds - seconds[0], numbers))
    if (spread := float(x @ x)) < 1e-6:
        return None
    slope = float(x @ y) / spread if np.abs(y).max() > 1e-9 * max(np.abs(numbers).max(), 1e-3) else 0.0
    misfit, freedom = y - slope * x, len(x) - len(sizes) - 1
    error = math.sqrt(float(misfit @ misfit) / max(freedom, 1) / spread)
    return Fit(
        slope, float(numbers[-1] - misfit[-1]), freedom > 0 and abs(slope) > critical_t(freedom) * error
    )


class Outlook(IntEnum):
    """In the order of the page."""

    OUTSIDE = 0
    DRIFTING = 1
    NEARER = 2
    """Toward a limit, in too few runs to tell drift from scatter."""
    CLEAR = 3
    NO_LIMIT = 4


class Course:
    """One value of one display, over the runs that have it."""

    def __init__(self, history: History, places: Sequence[int], values: Sequence[Value]) -> None:
        self.values, self.places = values, np.array(places)
        self.seconds, self.simulated = history.seconds[self.places], history.simulated[self.places]
        self.numbers = np.array([value.number for value in values], dtype=float)
        self.rough = np.array([value.rough for value in values])
        # Simulated and rough figures count only where there is nothing better.
        worth = 2 * self.simulated + self.rough
        self.counted = counted = np.flatnonzero(worth == worth.min())
        last, newest = counted[-1], np.flatnonzero(self.simulated == self.simulated.min())[-1]
        if values[newest].status == "indicative" and self.missed[newest]:
            last = newest  # An older pass must not hide it.
        self.latest = values[last]
        self.stale = bool(self.places[last] < history.last_place)
        named = history.named_baseline.get(self.latest.name, self.latest.baseline)
        self.baseline = values[counted[0]].number if named is None else named
        meters = history.meters[self.places[counted]]
        self.fit = fit_of(self.seconds[counted], self.numbers[counted], meters)
        self._checkable = len(counted) - len(set(meters.tolist())) > 1
        self.limit, self.seconds_left = self._next_limit()

    def _next_limit(self) -> tuple[Limit | None, float]:
        """The one that is missed, or else will be reached first, or else is nearest."""
        number = self.latest.number

        def seconds_left(limit: Limit) -> float:
            if not limit.admits(number):
                return -1.0
            if not (self.fit and self.fit.slope):
                return math.inf
            end = limit.high if self.fit.slope > 0 else limit.low
            return math.inf if end is None else max((end - self.fit.now) / self.fit.slope, 0.0)

        found = ((limit, seconds_left(limit)) for _, limit in self.latest.limits)
        return min(found, key=lambda pair: (pair[1], pair[0].margin(number)), default=(None, math.inf))

    @cached_property
    def spells(self) -> list[tuple[int, int, Limits]]:
        """From which value to which each set of limits held."""
        found, at = [], 0
        for limits, same in groupby([value.limits for value in self.values]):
            found.append((at, at := at + len(list(same)), limits))
        return found

    @cached_property
    def missed(self) -> NDArray[np.bool_]:
        missed = np.array([value.failed_within for value in self.values])
        for start, stop, limits in self.spells:
            numbers = self.numbers[start:stop].tolist()
            for _, limit in limits:
                if not (limit.admits(min(numbers)) and limit.admits(max(numbers))):
                    missed[start:stop] |= [not limit.admits(number) for number in numbers]
        return missed

    @cached_property
    def outlook(self) -> Outlook:
        if self.seconds_left < 0 or self.latest.failed_within:
            return Outlook.OUTSIDE
        if not self.limit:
            return Outlook.NO_LIMIT
        if not self.fit or self.seconds_left > HORIZON * np.ptp(self.seconds[self.counted]):
            return Outlook.CLEAR
        if self.fit.beyond_scatter:
            return Outlook.DRIFTING
        return Outlook.NEARER if len(self.counted) < 5 or not self._checkable else Outlook.CLEAR

    @property
    def rank(self) -> tuple[int, float]:
        if self.outlook in (Outlook.DRIFTING, Outlook.NEARER):
            return self.outlook, self.seconds_left
        if self.limit:
            return self.outlook, room_left(self.limit, self.limit.margin(self.latest.number))
        return self.outlook, 0.0


class History:
    """One display's runs, oldest first. Those that cannot be relied on give no value."""

    def __init__(self, runs: Iterable[PastRun], baseline: PastRun | None = None) -> None:
        self.runs = runs = sorted(runs, key=lambda run: run.time)
        self.model, self.serial = runs[-1].model, runs[-1].serial
        self.seconds = np.array([run.time.timestamp() for run in runs])
        self.simulated = np.array([run.simulated for run in runs])
        self.baseline = baseline if baseline and identity(baseline) == identity(runs[0]) else None
        self.named_baseline = (
            {each.name: each.number for each in self.baseline.values} if self.baseline else {}
        )
        real = any(run.reliable and not run.simulated for run in runs)
        counted = [at for at, run in enumerate(runs) if run.reliable and run.simulated != real]
        self.first_place, self.last_place = (counted[0], counted[-1]) if counted else (0, 0)
        self.meter_changes = [at for before, at in pairwise(counted) if runs[before].meter != runs[at].meter]
        """The place of the first run with each new meter."""
        names: dict[str, int] = {}
        self.meters = np.array([names.setdefault(run.meter, len(names)) for run in runs])
        found: dict[tuple[str, str], tuple[list[int], list[Value]]] = defaultdict(lambda: ([], []))
        for at, run in enumerate(runs):
            for value in run.values if run.reliable else ():
                places, values = found[value.name, value.unit]
                places.append(at)
                values.append(value)
        self.courses = sorted((Course(self, *each) for each in found.values()), key=lambda each: each.rank)

    def having(self, *outlooks: Outlook) -> list[Course]:
        return [course for course in self.courses if course.outlook in outlooks]


def identity(run: PastRun) -> tuple[str, str]:
    return run.serial.strip(), run.model.strip().casefold()


def histories_of(runs: Iterable[PastRun], baseline: PastRun | None = None) -> list[History]:
    """One for each display, with the most urgent first."""
    displays = defaultdict(list)
    for run in runs:
        displays[identity(run)].append(run)
    found = [History(each, baseline) for _, each in sorted(displays.items())]
    return sorted(found, key=lambda each: each.courses[0].rank if each.courses else (len(Outlook), 0))
