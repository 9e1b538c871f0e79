"""One run of a test: how the light looks to it, and what it took."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from pytest_display.evidence.agreement import Dispute
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import Points
from pytest_display.model.signal import Array


@dataclass
class Usage:
    looked: bool = False
    lacked: bool = False
    """It stopped for want of readings, and for no reason of its own."""
    taken: dict[CheckedSweep, list[Points]] = field(default_factory=dict)
    drawn: dict[CheckedSweep, list[Array]] = field(default_factory=dict)
    """Taken for a figure alone."""
    wanting: dict[CheckedSweep, list[Array]] = field(default_factory=dict)
    """In scope, but too few, or without the readings that they are compared with."""
    left_out: dict[CheckedSweep, list[Array]] = field(default_factory=dict)
    """In scope, but to be judged only with another's references."""
    references: dict[CheckedSweep, list[Array]] = field(default_factory=dict)
    """Taken as partners."""
    answer_sources: dict[str, None] = field(default_factory=dict)
    gaps: dict[str, None] = field(default_factory=dict)
    missing: dict[str, None] = field(default_factory=dict)
    stand_ins: dict[str, None] = field(default_factory=dict)
    disputes: dict[Dispute[CheckedSweep], None] = field(default_factory=dict)
    ways: int = 1
    """The most ways in which the data could serve one request."""
    unknown: bool = False
    """Some reading's patch size or pattern was not recorded."""
    doubtful: bool = False
    """Some reading is below zero, or below the meter's declared floor."""
    zero: bool = False
    """Some reading is zero, which is a bound too."""
    minds_floor: bool = False
    """The test asked what is too dark to read, and so deals with a zero itself."""
    read_light: bool = False
    """The outcome may hang on more than the columns."""
    took_xyz: bool = False
    read_spectra: bool = False

    @property
    def may_misuse_a_bound(self) -> bool:
        return self.doubtful or (self.zero and not self.minds_floor)

    def inherit(self, fixtures: Usage) -> None:
        """What a user's own fixtures took. They run once, so they cannot try each repeat or sweep."""
        self.taken = {checked: list(points) for checked, points in fixtures.taken.items()}
        self.gaps, self.stand_ins, self.read_light = dict(fixtures.gaps), dict(fixtures.stand_ins), True
        if fixtures.disputes or fixtures.ways > 1:
            self.stand_ins[
                "a fixture took one of several readings that differ; take readings in the test"
            ] = None

    @contextmanager
    def for_drawing(self) -> Iterator[None]:
        """What is taken meanwhile has no bearing on the result."""
        before = dict(vars(self))
        vars(self).update(vars(Usage()))
        try:
            yield
        finally:
            for checked, taken in self.taken.items():
                before["drawn"].setdefault(checked, []).extend(points.rows for points in taken)
            vars(self).update(before)


@dataclass(frozen=True)
class View:
    """The light as it was read, or as it might have been."""

    way: int = 0
    """Which of several ways to serve a request is taken."""
    single: Mapping[CheckedSweep, Array] = field(default_factory=dict)
    """For each row, the row that is read in its place, so that one repeat stands for all."""
    borrowed: Mapping[CheckedSweep, Array] = field(default_factory=dict)
    """The XYZ of every row, where some are another sweep's."""
    doubtful_at: float = 0.0
    """Unless zero, doubtful readings have this share of the most light that they could have."""
    disturb: Callable[[CheckedSweep, Array, Array], Array] | None = None
    """Moves the XYZ of some rows, for a trial of uncertainty."""
    batch: bool = False
    """That gives all trials at once, along a first axis."""

    def source_rows(self, checked: CheckedSweep, rows: Array) -> Array:
        return self.single[checked][rows] if checked in self.single else rows

    def measured(self, checked: CheckedSweep, rows: Array) -> Array:
        rows = self.source_rows(checked, rows)
        xyz = self.borrowed.get(checked, checked.sweep.xyz)[rows]
        if self.doubtful_at and checked.doubtful is not None:
            doubtful = checked.doubtful[rows]
            most = np.maximum(-xyz[doubtful, 1:2], checked.tolerance.floor)
            xyz[doubtful] = 0 * xyz[doubtful] + self.doubtful_at * most
        return xyz

    def light(self, checked: CheckedSweep, rows: Array) -> Array:
        xyz = self.measured(checked, rows)
        return self.disturb(checked, self.source_rows(checked, rows), xyz) if self.disturb else xyz
