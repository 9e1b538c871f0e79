"""What a test is handed: everything in its scope, as arrays."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pytest_display.evidence.agreement import mean_of
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import Points
from pytest_display.evidence.view import Usage, View
from pytest_display.metrics.spectral import observer
from pytest_display.model.display_file import Conditions
from pytest_display.model.errors import NotMeasured
from pytest_display.model.scope import Columns, Scope
from pytest_display.model.signal import Array, Signal
from pytest_display.model.spectrum import Spectrum
from pytest_display.model.wording import duration


@dataclass(frozen=True)
class Taken:
    scope: Scope
    checked: CheckedSweep
    view: View
    usage: Usage


class Evidence(Columns):
    """The points of a scope, with their repeats averaged. Evidence of one ``Stimulus`` has no axis of points.

    For uncertainty a test runs once more, and ``xyz``, ``luminance``, ``at_most`` and ``spectra`` then have
    all trials along a further, first axis. So index them with ``...``, reduce them along ``axis=-1``, and
    make choices by ``measured``. A test that does otherwise is run once for each trial instead.
    """

    def __init__(
        self,
        _taken: Taken,
        _points: Points,
        _pick: Array | None = None,
        _partners: Mapping[str, tuple[Points, Array]] | None = None,
        _covering: Array | None = None,
        _single: bool = False,
    ) -> None:
        super().__init__(_taken.checked.sweep, _points.first if _pick is None else _points.first[_pick])
        self._taken, self._points, self._pick = _taken, _points, _pick
        self._partners, self._covering, self._single = _partners or {}, _covering, _single

    def __getitem__(self, partner: str) -> Evidence:
        """That partner of each point."""
        points, picks = self._partners[partner]
        return Evidence(
            self._taken, points, picks if self._pick is None else picks[self._pick], _single=self._single
        )

    def only(self, which: Array) -> Evidence:
        """The points that a mask or an index array picks."""
        pick = np.arange(len(self._points)) if self._pick is None else self._pick
        return Evidence(self._taken, self._points, pick[which], self._partners)

    @property
    def scope(self) -> Scope:
        """As it was asked for."""
        return self._taken.scope

    @property
    def covering(self) -> Array:
        """For each stimulus of the coverage, the index of the point that serves it, or -1."""
        if self._covering is None:
            raise TypeError("only a scope's own points have a coverage")
        return self._covering

    @cached_property
    def exact_levels(self) -> Array:
        """As ``levels``, without rounding to whole codes, for files that give their patches in percent."""
        codes = mean_of(self._sweep.rgb[self._points.rows], self._points)
        return self._sweep.signal.levels(codes if self._pick is None else codes[self._pick])

    def _of_points(self, values: Array) -> Array:
        self._taken.usage.took_xyz = True
        means = mean_of(values, self._points)
        means = means if self._pick is None else means[..., self._pick, :]
        return means[..., 0, :] if self._single else means

    @cached_property
    def measured(self) -> Array:
        """XYZ, the same in every trial. X and Z are NaN where only luminance was read."""
        return self._of_points(self._taken.view.measured(self._taken.checked, self._points.rows))

    @cached_property
    def xyz_or_nan(self) -> Array:
        """As ``xyz``, with NaN for X and Z where only luminance was read."""
        if not self._taken.view.disturb:
            return self.measured
        return self._of_points(self._taken.view.light(self._taken.checked, self._points.rows))

    @property
    def xyz(self) -> Array:
        if np.isnan(self.xyz_or_nan[..., 0]).any():
            checked, usage = self._taken.checked, self._taken.usage
            for points in usage.taken.get(checked, ()):
                usage.left_out.setdefault(checked, []).append(points.rows)
            raise NotMeasured("needs colour, but the readings hold luminance only")
        return self.xyz_or_nan

    @property
    def luminance(self) -> Array:
        return self.xyz_or_nan[..., 1]

    @property
    def absolute(self) -> bool:
        """Luminance is in cd/m²."""
        return not self._sweep.source.relative

    @property
    def signal_sent(self) -> Signal:
        """With the depth and range that the file states, whose codes are converted to the display's."""
        sweep = self._sweep
        return replace(sweep.sent or sweep.signal, transfer=sweep.signal.transfer)

    @property
    def floor(self) -> float:
        """The meter's as declared, or else 0.01 cd/m²."""
        self._taken.usage.minds_floor = True
        return self._taken.checked.tolerance.floor

    @property
    def too_dark(self) -> Array:
        """Where a reading is zero or less, or below the declared floor, and so only a bound."""
        self._taken.usage.minds_floor = True
        return self._taken.checked.tolerance.too_dark(self.measured[..., 1])

    @property
    def at_most(self) -> Array:
        """Luminance or, where it is too dark, the most that it can be."""
        return np.where(self.too_dark, np.maximum(-self.measured[..., 1], self.floor), self.luminance)

    @cached_property
    def spectra(self) -> Spectrum | None:
        """In the bands that all points have. None unless each has a spectrum."""
        if not ((read := self.measured_spectra) and self._taken.view.disturb):
            return read
        return Spectrum(
            read.wavelengths, _moved(read.wavelengths, read.values, self.measured, self.xyz_or_nan)
        )

    @cached_property
    def measured_spectra(self) -> Spectrum | None:
        """As ``spectra``, and the same in every trial."""
        checked, view, points = self._taken.checked, self._taken.view, self._points
        if not (recorded := self._sweep.spectra) or not len(self):
            return None
        rows = recorded.values[view.source_rows(checked, points.rows)]
        sums, counts = (
            np.add.reduceat(each, points.starts) for each in (np.nan_to_num(rows), 1 * ~np.isnan(rows))
        )
        if self._pick is not None:
            sums, counts = sums[self._pick], counts[self._pick]
        if not (known := counts.all(axis=0)).any():
            return None
        self._taken.usage.read_spectra = self._taken.usage.took_xyz = True
        wavelengths, values = recorded.wavelengths[known], sums[:, known] / counts[:, known]
        return Spectrum(wavelengths, values[0] if self._single else values)

    def recorded(self, name: str) -> Array:
        """``room_c``, ``on_s`` or ``taken_at`` of each point's first reading, or the mean ``cct`` of its
        repeats; NaN where unknown."""
        checked, view, points = self._taken.checked, self._taken.view, self._points
        if name != "cct" or not points.has_repeats:
            return getattr(self._sweep, name)[view.source_rows(checked, self._first)]
        each = self._sweep.cct[view.source_rows(checked, points.rows)]
        sums, counts = (
            np.add.reduceat(part, points.starts) for part in (np.nan_to_num(each), 1 * (each > 0))
        )
        means = sums / np.where(counts, counts, np.nan)
        return means if self._pick is None else means[self._pick]

    def read_in(self, conditions: Conditions) -> Conditions:
        """With what its own file says of the room's light, where the files differ."""
        own = {key: fact for key, fact in self._sweep.room.items() if getattr(conditions.room, key) is None}
        return replace(conditions, room=conditions.room.model_copy(update=own)) if own else conditions

    def describe(self, point: int = 0) -> str:
        row = self._first[point]
        read = self._taken.checked.layout.stimulus(row)
        words = read.describe(self._sweep.signal)
        time_s = self._sweep.time_s[row]
        return words if np.isnan(time_s) else f"{words} after {duration(time_s)}"


def _moved(wavelengths: Array, values: Array, before: Array, after: Array) -> Array:
    """Spectra, tilted smoothly so that their X, Y and Z change by the same shares as the readings' did."""
    weights = observer(wavelengths)
    tilts = (weights + 1e-3) / (weights + 1e-3).sum(axis=1, keepdims=True)
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = after / before - 1
    shares = np.nan_to_num(np.where(np.isnan(shares), shares[..., 1:2], shares), posinf=0, neginf=0)
    effect = np.einsum("...w,wi,wj->...ij", values, weights, tilts)
    common = shares[..., 1:2]
    wanted = (shares - common) * (values @ weights)
    amounts = common + (np.linalg.pinv(effect, rcond=1e-3) @ wanted[..., None])[..., 0]
    return values * (1 + amounts @ tilts.T)
