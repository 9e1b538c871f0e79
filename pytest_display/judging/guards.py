"""Finds readings that cannot be right, and signs of a doubtful set-up, in a whole sweep."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property

from pytest_display.judging.index import Group, Index
from pytest_display.judging.plausibility import alike, emits, expected_share, far_apart, is_lit, outshines
from pytest_display.model.dataset import Sweep
from pytest_display.model.errors import Untrustworthy
from pytest_display.model.needs import CHECK

WHITE_SPREAD = 0.02
# Dark noise takes a black below zero, but not by this much, in cd/m².
MOST_NEGATIVE = -0.5


class Guard:
    def __init__(self, index: Index) -> None:
        self._index, self._sweep, self._signal = index, index.sweep, index.sweep.signal
        self._suspect = bool((index.sweep.xyz[:, 1] <= 0).any())

    def vouch_for(self, part: Index, group: Group) -> None:
        """``part`` holds the group: this guard's index, or a part of it."""
        if problem := self._spoilt or (self._suspect and self._dark_fault(part.sweep, group)):
            raise problem

    def _fault(self, cause: str, remedy: str, line: int) -> Untrustworthy:
        return Untrustworthy(cause, remedy=remedy, file=self._sweep.name, line=int(line))

    def _name(self, group: Group) -> str:
        return group.stimulus.describe(self._signal)

    def _dark_fault(self, sweep: Sweep, group: Group) -> Untrustworthy | None:
        floor = 0.0 if is_lit(group.stimulus, self._signal) else MOST_NEGATIVE
        for row in group.rows:
            if (luminance := sweep.xyz[row, 1]) <= floor:
                what = "is lit, but reads" if floor == 0 else "reads"
                remedy = "Check that the meter faced the patch with its cap off, and measure it again."
                return self._fault(f"{self._name(group)} {what} {luminance:g} cd/m²", remedy, sweep.line[row])
        return None

    @cached_property
    def _places(self) -> list[list[Group]]:
        """Groups that differ in nothing but the picture."""
        places = defaultdict(list)
        for group in self._index.groups:
            if emits(read := group.stimulus):
                places[read.position, read.theta, read.phi, read.setting].append(group)
        return [groups for groups in places.values() if len(groups) > 1]

    @cached_property
    def _spoilt(self) -> Untrustworthy | None:
        """Stuck or lagging patterns shift every reading, so none of the sweep can be trusted."""
        for groups in self._places:
            for one, other in self._alike_pairs(groups):
                if far_apart(one.stimulus, other.stimulus, self._signal):
                    cause = f"{self._name(one)} and {self._name(other)} read alike ({one.xyz[1]:.4g} cd/m²)"
                    remedy = "The patches stopped changing, or went to another screen. Measure again."
                    return self._fault(cause, remedy, self._sweep.line[other.rows[0]])
            # Off axis, some panels really do invert their greys.
            if groups[0].stimulus.theta == 0 and (fault := next(self._inversions(groups), None)):
                return fault
        return None

    def _alike_pairs(self, groups: list[Group]) -> Iterator[tuple[Group, Group]]:
        """Each group with the lowest and the highest drive before it that read the same."""
        ends: list[Group] = []
        for group in sorted(groups, key=lambda group: group.xyz[1]):
            ends = [other for other in ends if alike(other.xyz.tolist(), group.xyz.tolist())]
            yield from ((other, group) for other in ends)
            ends = sorted([*ends, group], key=lambda each: expected_share(each.stimulus.rgb, self._signal))
            del ends[1:-1]

    def _inversions(self, groups: list[Group]) -> Iterator[Untrustworthy]:
        ramps = defaultdict(list)
        for group in groups:
            read = group.stimulus
            driven = tuple(code > self._signal.black for code in read.rgb)
            if len({code for code, on in zip(read.rgb, driven, strict=True) if on}) == 1:
                ramps[driven, read.area].append(group)
        for ramp in ramps.values():
            brightest = min(ramp, key=lambda group: group.stimulus.rgb)
            for group in sorted(ramp, key=lambda group: group.stimulus.rgb):
                low, high = brightest.stimulus.rgb, group.stimulus.rgb
                if outshines(low, brightest.xyz[1], high, group.xyz[1], self._signal):
                    levels = f"{brightest.xyz[1]:.4g} against {group.xyz[1]:.4g} cd/m²"
                    cause = f"{self._name(brightest)} outshines {self._name(group)} ({levels})"
                    remedy = "The meter may have lagged behind the patches. Settle longer, and measure again."
                    yield self._fault(cause, remedy, self._sweep.line[brightest.rows[0]])
                brightest = max(brightest, group, key=lambda each: each.xyz[1])

    def warnings(self) -> list[str]:
        white = self._signal.colour("white")
        found = []
        for group in self._index.groups:
            if (
                len(group.rows) > 1
                and not (group.is_log or group.stimulus.phase == CHECK)
                and group.stimulus.rgb == white
                and group.xyz[1] > 0
            ):
                repeats = self._sweep.xyz[group.rows, 1]
                if (spread := (repeats.max() - repeats.min()) / repeats.mean()) > WHITE_SPREAD:
                    found.append(
                        f"repeated readings of {self._name(group)} differ by {spread * 100:.1f} %."
                        " Either the display is not steady (an adaptive backlight, or too little warm-up), or"
                        " the rows differ in a column that was not understood."
                    )
        found = found[:1] + [text for groups in self._places if (text := self._range_mismatch(groups))][:1]
        return [f"{self._sweep.name}: {text}" for text in found]

    def _range_mismatch(self, groups: list[Group]) -> str | None:
        scale = 2 ** (self._signal.bit_depth - 8)
        # The bench's own check reads its greys together, while the display may still be warming up.
        groups = [g for g in groups if g.stimulus.phase == CHECK] or [g for g in groups if not g.is_log]
        whites = [g.stimulus for g in groups if g.stimulus.rgb == self._signal.colour("white")]
        sizes = Counter((g.stimulus.area, g.stimulus.pattern) for g in groups)
        size = max(((each.area, each.pattern) for each in whites), key=sizes.__getitem__, default=None)
        groups = [g for g in groups if (g.stimulus.area, g.stimulus.pattern) == size]
        greys = {g.stimulus.rgb[0] / scale: g.xyz[1] for g in groups if len(set(g.stimulus.rgb)) == 1}
        white = greys.get(self._signal.white / scale)
        if not white or white <= 0:
            return None
        # PQ is absolute: near black it is as SDR with a white of 100, and its top codes all read alike.
        is_pq = self._signal.transfer == "pq"
        white, clipped = (100.0, math.inf) if is_pq else (white, 0.98 * white)
        remedy = "Check display.range, the generator's output range and the display's input range."
        if self._signal.range == "full":
            if any(230 <= code <= 240 and luminance > clipped for code, luminance in greys.items()):
                return f"range mismatch? The codes are full range, but white is reached near 235. {remedy}"
            if any(12 <= code <= 16 and y - greys.get(0, -1) < 2e-5 * white for code, y in greys.items()):
                return f"range mismatch? The codes are full range, but all up to 16 are black. {remedy}"
        elif 16 in greys and any(code < 8 and greys[16] - y > 5e-4 * white for code, y in greys.items()):
            return f"range mismatch? The codes are narrow range, but black is lifted above code 0. {remedy}"
        return None
