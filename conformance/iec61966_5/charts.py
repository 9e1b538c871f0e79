"""Finds the three tables of clauses 8, 9 and 10 in the data.

Each is normalised to a reading of its own, so they may come from different sweeps, and no comparison mixes
two meters. All tests choose through this module, so that S, the tone curves and T belong together.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from pytest_display import Array, Display, Judge, NotMeasured, Readings, Rgb, Signal, Stimulus

from .colours import STEPS, patch_area, peaks, ramp_codes, thirty_two

FEWEST_STEPS = 8


@dataclass(frozen=True, eq=False)
class Layout:
    """What follows from a chart's codes alone, and so is the same for each unit and each repeat."""

    signal: Signal
    held: tuple[Rgb, ...]

    @cached_property
    def codes(self) -> Array:
        """Of all its colours from black to white, one a row."""
        codes = np.array(self.held, dtype=int).reshape(-1, 3)
        return codes[((codes >= self.signal.black) & (codes <= self.signal.white)).all(axis=1)]

    @cached_property
    def ramps(self) -> list[Array]:
        """The rising codes at which each channel was read alone."""
        lit = self.codes > self.signal.black
        return [np.sort(self.codes[lit.sum(axis=1) == lit[:, at], at]) for at in range(3)]

    @cached_property
    def steps(self) -> int:
        """The largest m for which every channel has the codes i·2^N/m; 0 if there is none."""
        shortest = min(map(len, self.ramps))
        tried = {shortest - 1, *(m for m in (FEWEST_STEPS, 16, STEPS) if m < shortest)}
        for steps in sorted((m for m in tried if m >= FEWEST_STEPS), reverse=True):
            if not any(len(lacking) for lacking in self.lacking_codes(steps)):
                return steps
        return 0

    def lacking_codes(self, steps: int) -> list[Array]:
        """For each channel. A code that is not whole may have been rounded either way."""
        wanted = ramp_codes(self.signal, steps)
        found = []
        for ramp in self.ramps:
            has = np.zeros(self.signal.top + 1, dtype=bool)
            has[ramp] = True
            found.append(wanted[~(has[np.floor(wanted).astype(int)] | has[np.ceil(wanted).astype(int)])])
        return found

    @cached_property
    def distances(self) -> Array:
        """In codes, from each of the 32 colours (a row) to each of ``codes``."""
        return np.abs(thirty_two(self.signal)[:, None] - self.codes).max(axis=2)

    @cached_property
    def has_colour(self) -> Array:
        """For each of the 32 colours."""
        return np.asarray((self.distances < 1).any(axis=1))


_layout = lru_cache(maxsize=32)(Layout)


@dataclass(frozen=True, eq=False)
class Chart:
    """The colours that one sweep holds at the centre, in one size of patch."""

    readings: Readings
    signal: Signal
    area: float
    by_the_method: bool
    """The patch is the standard's, or its size was not recorded."""
    held: dict[Rgb, Stimulus]

    def stimuli(self, colours: Iterable[Rgb]) -> list[Stimulus]:
        return [self.held.get(rgb) or Stimulus(rgb, area=self.area) for rgb in colours]

    def xyz(self, colours: Iterable[Rgb]) -> Array:
        return self.readings.xyz(self.stimuli(colours))

    def mind_the_patch(self, judge: Judge) -> None:
        if not self.by_the_method:
            judge.indicative(f"the patch is {self.area:g} % of the screen, not a square of side h/5")

    @cached_property
    def layout(self) -> Layout:
        return _layout(self.signal, tuple(self.held))

    @cached_property
    def peaks_held(self) -> int:
        return sum(rgb in self.held for rgb in peaks(self.signal))


class Charts:
    """Where charts serve equally well, the first is taken."""

    def __init__(self, readings: Readings, display: Display) -> None:
        signal, area = display.signal, patch_area(display)
        self.all: list[Chart] = []
        for sweep in readings.sweeps:
            usual = _chart(sweep, signal, area, True)
            sizes = {each.area for rgb in peaks(signal) for each in sweep.find(Stimulus(rgb), "area")}
            others = sorted(size for size in sizes if abs(size - area) > 0.25 + 0.01 * area)
            self.all += [usual, *(_chart(sweep, signal, size, False) for size in others)]

    @cached_property
    def colours(self) -> Chart:
        def merit(chart: Chart) -> tuple[int, ...]:
            found = chart.layout.has_colour
            return (
                bool(found.all()) and chart.by_the_method,
                found.sum(),
                chart.layout.steps > 0,
                len(chart.layout.codes),
            )

        return max(self.all, key=merit)

    @cached_property
    def tone(self) -> Chart:
        def merit(chart: Chart) -> tuple[int, ...]:
            whole, shortest = chart.layout.steps > 0, min(map(len, chart.layout.ramps))
            return whole and chart.by_the_method, whole and chart is self.colours, shortest

        return max(self.all, key=merit)

    @cached_property
    def peaks(self) -> Chart:
        """A table of the peaks alone comes first. The 32 colours hold them too, but only by the way."""
        white = self.all[0].signal.colour("white")

        def merit(chart: Chart) -> tuple[int, ...]:
            alone = chart.peaks_held == 4 and len(chart.held) <= 5
            order = (alone, chart is self.tone, not chart.layout.has_colour.all())
            return white in chart.held, chart.peaks_held == 4, chart.by_the_method, chart.peaks_held, *order

        ranked = sorted(self.all, key=merit, reverse=True)
        for chart in (each for each in ranked if white in each.held):
            try:
                chart.xyz([white])
            except NotMeasured:
                continue  # It holds luminance only.
            return chart
        return ranked[0]


def _chart(sweep: Readings, signal: Signal, area: float, by_the_method: bool) -> Chart:
    black = signal.colour("black")
    sweep = sweep.allowing(unrecorded=by_the_method)
    held = {each.rgb: each for each in sweep.find(Stimulus(black, area=area), "rgb")}
    # Black on black is the same picture at any size.
    if held and black not in held and (others := sweep.find(Stimulus(black), "area")):
        held[black] = others[-1]
    return Chart(sweep, signal, area, by_the_method, held)
