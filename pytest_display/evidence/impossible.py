"""What no working display and bench can give, found in a whole sweep at once."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pytest_display.evidence.agreement import Tolerance, mean_of
from pytest_display.evidence.layout import Layout, Points, numbered
from pytest_display.model.dataset import LIVE_FORMAT, Sweep
from pytest_display.model.errors import Untrustworthy
from pytest_display.model.needs import CHECK
from pytest_display.model.signal import Array

# Shares of white that a display with a gamma of 2.2 would give. They only have to tell dark from bright.
LIT, BRIGHT = 0.003, 0.05
_ALIKE, _ABOVE, _BLACK_LIKE_WHITE = 0.01, 1.1, 0.7
_NEUTRAL_XY = 0.02
_FAR_BELOW_ZERO = (20, 0.5)
"""In floors, and at most in cd/m²."""
_STUCK = "The patches stopped changing, or went to another screen. Measure again."
_LAGGED = (
    "The meter may have lagged behind the patches, or the display changed. Settle longer, and measure again."
)


class Emitted:
    """The distinct readings of a layout that are of the display's own light."""

    def __init__(self, layout: Layout) -> None:
        signal, of = layout.signal, layout.of
        own = layout.says("light", "") & layout.says("target", "") & ~layout.says("setting", "off")
        # In HDR, a peak or a power limit may flatten all above half the signal.
        drive = (
            np.clip(signal.levels(np.arange(signal.top + 1)), 0, 1 if signal.transfer == "sdr" else 0.5)
            ** 2.2
        )
        share = drive[layout.rgb] @ (0.21, 0.72, 0.07)
        lamp_off = layout.says("light", "", *(w for w in layout.words("light") if w.endswith("-off")))
        self.lit_rows = (own[layout.context] & (share >= LIT)) | (~lamp_off & ~layout.says("target", ""))[
            layout.context
        ]
        """The rows in which a reading of zero cannot be right."""
        rows = np.flatnonzero(own[layout.context])
        self.points = points = Points.sorted_by(rows, layout.context[rows], layout.code[rows])
        self.context = context = layout.context[points.first]
        self.rgb, self.share = layout.rgb[points.first], share[points.first]
        self.place = layout.numbers(("position", "theta", "phi", "setting"))[context]
        self.size = layout.numbers(("area", "pattern"))[context]
        self.on_axis, self.is_log = of["theta"][context] == 0, of["is_log"][context]
        self.is_black = layout.black_screen[context]
        self.is_white = (self.rgb == signal.white).all(axis=1)
        driven = self.rgb > signal.black
        top = self.rgb.max(axis=1)
        self.up_to_white = top <= signal.white
        self.ramp = np.where(((self.rgb == top[:, None]) | ~driven).all(axis=1), driven @ (4, 2, 1), -1)
        """Which channels are driven, where they are driven alike: 0 for black, 7 for a grey; else -1."""
        ramps = np.flatnonzero((self.ramp > 0) & self.on_axis & ~self.is_log)
        numbers = numbered(self.place[ramps], self.size[ramps], self.ramp[ramps])[0]
        self.rising = Points.sorted_by(ramps[order := np.argsort(top[ramps], kind="stable")], numbers[order])
        """The points of each ramp, from dark to bright."""
        self.picture = numbered(self.place, self.size)[0]


@dataclass(frozen=True)
class Fault:
    error: Untrustworthy
    rows: Array | None = None
    """A mask of the rows that it spoils, where that is not the whole sweep."""
    of_curve: bool = False
    """The tone curve falls, which some signals and standards report as the display's own."""


class Impossible:
    def __init__(self, sweep: Sweep, layout: Layout, tolerance: Tolerance) -> None:
        self._sweep, self._layout, self._tolerance = sweep, layout, tolerance
        self.emitted = emitted = layout.remember("emitted", lambda: Emitted(layout))
        self.xyz = mean_of(sweep.xyz[emitted.points.rows], emitted.points)
        self._light = self.xyz[:, 1]

    @cached_property
    def faults(self) -> list[Fault]:
        kinds = (self._alike, self._black_like_white, self._inversions, self._above_white, self._zeros)
        return [fault for kind in kinds for fault in kind()]

    def _name(self, row: int) -> str:
        return self._layout.stimulus(row).describe(self._sweep.signal)

    def _error(self, cause: str, remedy: str, row: int) -> Untrustworthy:
        return Untrustworthy(cause, remedy=remedy, file=self._sweep.name, line=int(self._sweep.line[row]))

    def _pair(self, pair: Any, words: str, remedy: str) -> Untrustworthy:
        one, other = pair
        rows = self.emitted.points.first[[one, other]]
        first, second = map(self._name, rows)
        return self._error(words.format(first, second, self._light[one], self._light[other]), remedy, rows[0])

    def _alike(self) -> Iterator[Fault]:
        """Stimuli that are far apart. Neighbours at doubling distances stand for all pairs."""
        emitted, light = self.emitted, self._light
        order = np.lexsort((light, emitted.place))
        ranked, place, found, step = light[order], emitted.place[order], [], 1
        while step < len(order):
            near = (place[step:] == place[:-step]) & (ranked[:-step] >= (1 - _ALIKE) * ranked[step:])
            if not len(at := np.flatnonzero(near & (ranked[step:] > 0))):
                break
            pairs = np.column_stack([order[at], order[at + step]])
            one, other = emitted.share[pairs.T]
            low, high = np.minimum(one, other), np.maximum(one, other)
            apart = (high >= BRIGHT) & (high > 3 * low)
            pairs, low = pairs[apart], low[apart]
            one, other = pairs.T
            # Under a power limit, a small grey can match a large white.
            free = emitted.size[one] != emitted.size[other]
            differ = (np.abs(self.xyz[one] - self.xyz[other]) > _ALIKE * light[other, None]).any(axis=1)
            found.append(pairs[~differ & (~free | (low < BRIGHT))])
            step += 1 if step < 4 else step
        if not len(pairs := np.concatenate([np.empty((0, 2), int), *found])):
            return
        pairs = np.take_along_axis(pairs, np.argsort(-emitted.share[pairs], axis=1), axis=1)
        pairs = pairs[np.lexsort(-emitted.share[pairs].T[::-1])]
        bright, dark = emitted.ramp[pairs.T]
        words = "{} and {} read alike ({:.4g} cd/m²)"
        one_ramp = ((bright == dark) & (bright > 0)) | ((bright == 7) & (dark == 0))
        if (
            not one_ramp.any()
            and self._sweep.source.format == LIVE_FORMAT
            and CHECK in self._layout.words("phase")
        ):
            # The bench saw the patterns change, so colours that read alike are the display's doing.
            return
        if one_ramp.any() or not self._is_monochrome():
            yield Fault(self._pair(pairs[one_ramp.argmax()], words, _STUCK))
        elif (with_white := (bright == 7) & np.isin(dark, (1, 4))).any():
            # A monochrome display may show its colours alike, but hardly a red or a blue as it does white.
            rgb, remedy = self._layout.rgb, f"{_STUCK} If the display is monochrome, leave its colours out."
            yield Fault(self._pair(pairs[with_white.argmax()], words, remedy), np.ptp(rgb, axis=1) > 0)

    def _is_monochrome(self) -> bool:
        seen = self.xyz[self.emitted.on_axis & (self._light > BRIGHT * self._light.max())]
        xy = seen[:, :2] / seen.sum(axis=1, keepdims=True)
        return not (np.abs(xy - xy[:1]) > _NEUTRAL_XY).any()

    def _whites(self, group: Array) -> Array:
        """For each point, the brightest white of its group on axis, or -1."""
        emitted = self.emitted
        whites = np.flatnonzero(emitted.is_white & emitted.on_axis & (self._light > 0))
        whites = whites[np.argsort(self._light[whites])]
        of_group = np.full(group.max(initial=0) + 1, -1)
        of_group[group[whites]] = whites
        return of_group[group]

    def _black_like_white(self) -> Iterator[Fault]:
        white = self._whites(self.emitted.place)
        wrong = self.emitted.is_black & (white >= 0) & (self._light > _BLACK_LIKE_WHITE * self._light[white])
        for black in np.flatnonzero(wrong)[:1]:
            yield Fault(
                self._pair((black, white[black]), "{} reads like {} ({:.4g} and {:.4g} cd/m²)", _STUCK)
            )

    def _inversions(self) -> Iterator[Fault]:
        """Only on axis: off it, some panels really do invert their greys."""
        emitted, words = self.emitted, "{} outshines {} ({:.4g} against {:.4g} cd/m²)"
        for ramp in map(emitted.rising.rows_of, np.flatnonzero(emitted.rising.counts > 1)):
            light, share = self._light[ramp], emitted.share[ramp]
            clearly_lower = np.searchsorted(share, 0.7 * share) - 1
            brightest = np.where(clearly_lower >= 0, np.maximum.accumulate(light)[clearly_lower], 0)
            for at in np.flatnonzero((brightest > _ABOVE * light) & (light > 0) & (share >= BRIGHT))[:1]:
                low = ramp[light[: clearly_lower[at] + 1].argmax()]
                yield Fault(self._pair((low, ramp[at]), words, _LAGGED), of_curve=True)

    def _above_white(self) -> Iterator[Fault]:
        emitted, white = self.emitted, self._whites(self.emitted.picture)
        lower = emitted.up_to_white & ~emitted.is_white & ~emitted.is_log & (white >= 0)
        for point in np.flatnonzero(lower & (self._light > _ABOVE * self._light[white]))[:1]:
            words = "{} outshines {} ({:.4g} against {:.4g} cd/m²)"
            remedy = f"{_LAGGED} For an HDR signal, set display.transfer."
            yield Fault(self._pair((point, white[point]), words, remedy), of_curve=True)

    def _zeros(self) -> Iterator[Fault]:
        sweep, emitted, light = self._sweep, self.emitted, self._sweep.xyz[:, 1]
        if not (light <= 0).any():
            return
        remedy = "Check that the meter faced the patch with its cap off, and measure it again."
        deepest = self._tolerance.floor * _FAR_BELOW_ZERO[0]
        deepest = deepest if sweep.source.relative else min(max(deepest, 0.2), _FAR_BELOW_ZERO[1])
        dropped, blacks = np.zeros(len(sweep), bool), np.flatnonzero(emitted.is_black & ~emitted.is_log)
        if len(blacks) > 1:
            highest = np.zeros(emitted.place.max() + 1)
            np.maximum.at(highest, emitted.place[blacks], self._light[blacks])
            dropped[
                emitted.points.only(blacks[highest[emitted.place[blacks]] > 5 * self._tolerance.floor]).rows
            ] = True
        for wrong, words, advice in (
            (emitted.lit_rows & (light <= 0), "is lit, but reads {:g} cd/m²", remedy),
            (
                light < -deepest,
                "reads {:g} cd/m², far below zero",
                "Calibrate the meter's dark, and measure again.",
            ),
            (dropped & (light <= 0), "reads {:g} cd/m², where another reading of it has light", remedy),
        ):
            for row in np.flatnonzero(wrong)[:1]:
                yield Fault(self._error(f"{self._name(row)} {words.format(light[row])}", advice, row), wrong)
