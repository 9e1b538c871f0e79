"""A sweep with its layout, and with what is known against its readings."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from pytest_display.evidence.agreement import Dispute, Tolerance, excess
from pytest_display.evidence.impossible import Impossible
from pytest_display.evidence.layout import Layout, Points
from pytest_display.model.dataset import Sweep
from pytest_display.model.errors import Untrustworthy
from pytest_display.model.meter import MeterData
from pytest_display.model.signal import Array


class CheckedSweep:
    def __init__(self, sweep: Sweep, meter: MeterData, name: str) -> None:
        """``name`` is the sweep's, made unique in its dataset."""
        self.sweep, self.name, self.layout = sweep, name, Layout.shared(sweep)
        white = max(float(sweep.xyz[:, 1].max(initial=0)), 1e-12) if sweep.source.relative else None
        self.tolerance = Tolerance.of(meter, white)
        self._disputes: dict[Points, Dispute[CheckedSweep] | Untrustworthy | None] = {}

    @cached_property
    def impossible(self) -> Impossible:
        return Impossible(self.sweep, self.layout, self.tolerance)

    @cached_property
    def doubtful(self) -> Array | None:
        """The rows that a test must not take at their word."""
        rows = self.tolerance.too_dark(self.sweep.xyz[:, 1])
        return rows if rows.any() else None

    def name_of(self, row: int) -> str:
        return self.layout.stimulus(row).describe(self.sweep.signal)

    def vouch_for(self, points: Points, any_curve: bool) -> Dispute[CheckedSweep] | None:
        """Raises what is known against these points. Returns those whose repeats must each hold."""
        any_curve |= self.sweep.signal.transfer != "sdr"
        for fault in self.impossible.faults:
            if not (fault.of_curve and any_curve) and (fault.rows is None or fault.rows[points.rows].any()):
                raise fault.error.with_traceback(None)
        if not points.has_repeats:
            return None
        if points not in self._disputes:
            self._disputes[points] = self._dispute(points.only(points.counts > 1))
        if isinstance(found := self._disputes[points], Untrustworthy):
            raise found.with_traceback(None)
        return found

    def _dispute(self, repeated: Points) -> Dispute[CheckedSweep] | Untrustworthy | None:
        doubt, beyond = excess(self.sweep.xyz[repeated.rows], repeated, self.tolerance)
        if beyond.max() > 1:
            return self._no_repeats(repeated.rows_of(beyond.argmax()))
        worst = np.argsort(-doubt, kind="stable")[: (doubt > 1).sum()]
        return Dispute(self, self.sweep.xyz, repeated.only(worst), doubt[worst]) if len(worst) else None

    def _no_repeats(self, rows: Array) -> Untrustworthy:
        xyz = np.nan_to_num(self.sweep.xyz[rows])
        part = 1 if np.ptp(xyz[:, 1]) > 0.15 * abs(xyz[:, 1].mean()) else int(np.ptp(xyz, axis=0).argmax())
        low, high = rows[xyz[:, part].argmin()], rows[xyz[:, part].argmax()]
        other = f" in line {line}" if (line := self.sweep.line[high]) else ""
        figures = (
            f"{'XYZ'[part]} {self.sweep.xyz[low, part]:.4g} here, and {self.sweep.xyz[high, part]:.4g}{other}"
        )
        return Untrustworthy(
            f"{self.name_of(low)} reads {figures}, so these are no repeats",
            remedy="Give each run, setting or patch size its own file or column, or measure again.",
            file=self.sweep.name,
            line=int(self.sweep.line[low]),
        )
