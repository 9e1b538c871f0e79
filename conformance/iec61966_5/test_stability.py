"""Clause 12: temporal stability."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pytest_display import (
    MEASURE,
    Array,
    Columns,
    Display,
    Evidence,
    Judge,
    Log,
    Scope,
    Stimulus,
    requirement,
    some,
)

from . import figures

OFF_S = 2 * 3600


@dataclass(frozen=True)
class Schedule:
    name: str
    step_min: int
    count: int
    plotted_cd_m2: float
    """Either side of the mean."""

    def scope(self, display: Display) -> Scope:
        step_s = 60 * self.step_min
        log = Log(
            Stimulus(display.signal.colour("white")),
            tuple(range(step_s, step_s * self.count + 1, step_s)),
            OFF_S,
        )
        name = f"a log of white over the first {self.step_min * self.count // 60} h"
        return Scope(log, where=self.holds, gaps=self.gaps, least=3, name=name, other_sizes=True)

    def slots(self, log: Columns) -> Array:
        """For each sample, the number of the reading that is due nearest to it."""
        return np.floor(log.time_s / 60 / self.step_min + 0.5).astype(int)

    def holds(self, log: Columns) -> Array:
        return self.slots(log) <= self.count

    def due(self, log: Columns) -> Array:
        """A log that counts from zero ends one step earlier."""
        starts, ends_early, ends = np.isin((0, self.count - 1, self.count), self.slots(log))
        return np.arange(self.count) + (not (starts and ends_early and not ends))

    def gaps(self, log: Columns) -> Iterator[str]:
        if len(lacking := np.setdiff1d(self.due(log), self.slots(log))):
            runs = np.split(lacking * self.step_min, np.flatnonzero(np.diff(lacking) > 1) + 1)
            times = [f"{run[0]} to {run[-1]} min" if len(run) > 1 else f"{run[0]} min" for run in runs]
            had = self.count - len(lacking)
            yield f"the log has {had} of the {self.count} readings, and none at {some(times)}"
        if not log.has_colour.all():
            yield "the log holds luminance only"

    def report(self, log: Evidence, judge: Judge) -> None:
        """The mean is of the sample nearest to each due time. The extremes and the plots are of all."""
        within = np.isin(self.slots(log), self.due(log))
        log = log.only(within) if within.any() else log
        slots = self.slots(log)
        order = np.lexsort((np.abs(log.time_s / 60 / self.step_min - slots), slots))
        nearest = order[np.unique(slots[order], return_index=True)[1]]
        judge(mean := log.luminance[..., nearest].mean(axis=-1), at="mean")
        judge.detail("lowest", log.luminance.min(axis=-1), "cd/m²")
        judge.detail("highest", log.luminance.max(axis=-1), "cd/m²")
        judge.draw(figures.stability, self.name, log, (mean - self.plotted_cd_m2, mean + self.plotted_cd_m2))


SHORT_TERM = Schedule("Short term", step_min=1, count=120, plotted_cd_m2=10)
MID_TERM = Schedule("Mid term", step_min=10, count=144, plotted_cd_m2=5)


@requirement(
    "iec61966-5.short-term",
    called="short-term stability",
    clause="12.1",
    level=MEASURE,
    unit="cd/m²",
    evidence={"log": SHORT_TERM.scope},
    open_points=["logs"],
)
def test_short_term(log: Evidence, judge: Judge) -> None:
    """After more than 2 h switched off, full white at the centre every minute for 2 h. The value is the
    mean luminance of the 120 readings."""
    SHORT_TERM.report(log, judge)


@requirement(
    "iec61966-5.mid-term",
    called="mid-term stability",
    clause="12.2",
    level=MEASURE,
    unit="cd/m²",
    evidence={"log": MID_TERM.scope},
    open_points=["logs"],
)
def test_mid_term(log: Evidence, judge: Judge) -> None:
    """After more than 2 h switched off, full white at the centre every 10 min for 24 h. The value is the
    mean luminance of the 144 readings."""
    MID_TERM.report(log, judge)
