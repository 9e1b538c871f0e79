"""The ``readings`` fixture: a test's only way to the data."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from pytest_display.evidence.agreement import mean_of
from pytest_display.evidence.arrays import Evidence, Taken
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.layout import OWN_PHASES, Layout
from pytest_display.evidence.selection import MOST_NAMED, Selection, select
from pytest_display.evidence.view import Usage, View
from pytest_display.model.dataset import COLOUR_ONLY, LIVE_FORMAT, Answer
from pytest_display.model.errors import NotMeasured
from pytest_display.model.needs import Log, Stimulus
from pytest_display.model.scope import SAME_PLACE, Scope, as_scope, stimuli_in
from pytest_display.model.signal import Array, Signal
from pytest_display.model.spectrum import Spectrum
from pytest_display.model.wording import some

# Time stamps later than this after a log's end may belong to another power-on.
_SAME_POWER_ON_S = 12 * 3600
Offer = tuple[CheckedSweep, Selection]


class OneTrialAtATime(Exception):
    """The test asks for the light in a form that has no room for an axis of trials."""


def _agree(offers: Sequence[Offer]) -> bool:
    first, *others = (
        mean_of(checked.sweep.xyz[found.points.rows], found.points) for checked, found in offers
    )
    tolerance = offers[0][0].tolerance
    within = tolerance.share * np.abs(first[:, 1:2]) + tolerance.noise
    return all(each.shape == first.shape and not (np.abs(each - first) > within).any() for each in others)


def _variants(layout: Layout, scope: Scope) -> dict[Stimulus, None]:
    (like,), (selection,) = stimuli_in(scope), select(layout, scope)
    recorded = map(layout.stimulus, selection.points.first.tolist())
    variants = [like.but(**{name: getattr(each, name) for name in scope.vary}) for each in recorded]
    return dict.fromkeys(sorted(variants, key=lambda each: [getattr(each, name) for name in scope.vary]))


def _rank(scope: Scope, checked: CheckedSweep, found: Selection) -> tuple[int, ...]:
    """The whole ones first, and then the fullest."""
    return not found.whole, 0 if found.whole else -len(found.points), len(checked.sweep) * scope.own_table


def _best_first(scope: Scope, offers: list[Offer]) -> list[Offer]:
    """Each way to serve the scope; or else the one that lacks least."""
    usable = [offer for offer in offers if offer[1].enough and len(offer[1].points)]
    return sorted(usable, key=lambda offer: _rank(scope, *offer)) or [
        min(offers, key=lambda offer: len(offer[1].missing))
    ]


@dataclass(frozen=True)
class LogReadings:
    times_s: Array
    """Since power-on, rising."""
    xyz: Array
    """X and Z are NaN where only luminance was read."""
    room_c: Array
    """NaN where not recorded."""


@dataclass(frozen=True)
class Readings:
    """One sweep, so that two meters are never mixed; with ``across_sweeps``, each that has a request.

    A method that lacks a reading raises ``NotMeasured``, which names it. Repeats that agree are averaged.
    """

    _signal: Signal
    _sweeps: Sequence[CheckedSweep]
    _answers: Mapping[str, Answer]
    _one_sweep: bool = False
    """The sweep that serves the first request serves all."""
    _any_curve: bool = False
    _size: float | None = None
    """Plain patches of this size count as full screens."""
    _position: float = SAME_PLACE
    _unrecorded: bool = True
    _chromaticity_only: bool = False
    """Readings without luminance will do."""
    _checks: bool = True
    _view: View = field(default_factory=View)
    _usage: Usage = field(default_factory=Usage)
    _all_sweeps: Sequence[CheckedSweep] = ()

    def take(self, wanted: Scope | Stimulus | Log | Iterable[Stimulus]) -> Evidence:
        """Everything in scope. Its gaps and stand-ins count against the result without more ado."""
        scope, usage = as_scope(wanted), self._usage
        every = self._selections(scope)
        for checked, found in every:
            if found.left_out and not found.stand_in:
                usage.left_out.setdefault(checked, []).extend(found.left_out)
        offers = _best_first(scope, every)
        checked, found = offers[min(self._view.way, len(offers) - 1)]
        if len(offers) > 1 and not (self._one_sweep and _agree(offers)):
            usage.ways = max(usage.ways, len(offers))
        log, points = isinstance(scope.cover, Log), found.points
        if len(wanting := found.unpaired if found.enough else np.append(found.unpaired, points.rows)):
            usage.wanting.setdefault(checked, []).append(wanting)
        if not found.enough:
            usage.lacked = True
            raise NotMeasured(
                f"needs {scope.name or some(found.missing or found.gaps)}", found.missing[:MOST_NAMED]
            )
        if len(points) and self._checks and not self._view.disturb:
            self._note(checked, found)
        single = isinstance(scope.cover, Stimulus) and len(points) == 1 and not (scope.vary or scope.each)
        # Samples of one moment are put in an order that does not hang on the file's.
        pick = (
            np.lexsort((*checked.sweep.xyz[points.rows].T, checked.sweep.time_s[points.rows]))
            if log
            else None
        )
        return Evidence(
            Taken(scope, checked, self._view, usage),
            found.points,
            pick,
            found.partners,
            found.covering,
            single,
        )

    def peek(self, wanted: Scope | Stimulus | Log | Iterable[Stimulus]) -> Evidence:
        """As ``take``, only to choose a scope by: these readings are neither checked nor counted."""
        aside = replace(self, _usage=Usage(), _view=replace(self._view, disturb=None), _checks=False)
        self._usage.looked = True
        found = aside.take(wanted)
        self._usage.read_light |= bool(len(found))
        return found

    def _note(self, checked: CheckedSweep, found: Selection) -> None:
        usage = self._usage
        for points in (found.points, *(points for points, _ in found.partners.values())):
            usage.taken.setdefault(checked, []).append(points)
            usage.read_light = True
            if dispute := checked.vouch_for(points, self._any_curve):
                usage.disputes[dispute] = None
            if checked.doubtful is not None:
                light = checked.sweep.xyz[points.rows, 1]
                usage.doubtful |= bool((light < checked.tolerance.declared_floor).any())
                usage.zero |= not light.all()
        for points, _ in found.partners.values():
            usage.references.setdefault(checked, []).append(points.rows)
        usage.unknown |= found.unknown
        if found.gaps:
            usage.gaps |= dict.fromkeys(found.gaps)
            usage.missing |= dict.fromkeys(found.missing[:MOST_NAMED])
        if found.stand_in:
            usage.stand_ins[found.stand_in] = None

    def _layout(self, checked: CheckedSweep) -> Layout:
        layout, size = checked.layout, self._size
        if self._chromaticity_only and layout.says("target", COLOUR_ONLY).any():
            sweep = layout.sweep
            plain = replace(sweep, target=np.where(sweep.target == COLOUR_ONLY, "", sweep.target))
            layout = layout.remember(COLOUR_ONLY, lambda: Layout(plain))
        return layout.remember(("size", size), lambda: Layout(layout.sweep, size)) if size else layout

    def _selections(self, scope: Scope) -> list[Offer]:
        self._usage.looked = True
        scope = scope if self._position == SAME_PLACE else scope.but(position=self._position)
        offers = []
        for checked in (self._one_sweep and self._usage.taken) or self._sweeps:
            for found in select(self._layout(checked), scope):
                if found.unknown and not self._unrecorded:
                    found = replace(
                        found, enough=False, gaps=["readings whose patch size or pattern is recorded"]
                    )
                offers.append((checked, found))
        return offers

    def has(self, wanted: Scope | Stimulus | Iterable[Stimulus], *, log: bool = False) -> bool:
        if log:
            assert not isinstance(wanted, Scope)
            return all(
                self.has(Scope(Log(each, ())))
                for each in ([wanted] if isinstance(wanted, Stimulus) else wanted)
            )
        scope = as_scope(wanted)
        return _best_first(scope, self._selections(scope))[0][1].enough

    def _plainly(self, wanted: Scope | Stimulus | Log | Iterable[Stimulus]) -> Evidence:
        if self._view.batch:
            raise OneTrialAtATime
        return self.take(wanted)

    def xyz(self, wanted: Stimulus | Iterable[Stimulus], *, or_luminance: bool = False) -> Array:
        """XYZ of one stimulus, or one row for each of several. With ``or_luminance``, X and Z are NaN
        where only luminance was read."""
        found = self._plainly(wanted)
        return found.xyz_or_nan if or_luminance else found.xyz

    def luminance(self, wanted: Stimulus | Iterable[Stimulus]) -> Array:
        return self._plainly(wanted).luminance[()]

    def spectrum(self, wanted: Stimulus) -> Spectrum:
        if not (found := self._plainly(wanted).spectra):
            raise NotMeasured(f"needs the spectrum of {wanted.describe(self._signal)}, from a spectral meter")
        return found

    def repeats(self, wanted: Stimulus) -> Array:
        """XYZ of each repeat, in the order of reading."""
        found = self._plainly(Scope(wanted, each=True))
        return found.xyz_or_nan[np.argsort(found._first)]

    def order(self, wanted: Stimulus) -> Array:
        """Each repeat's place among the sweep's readings outside logs, from 0 (first) to 1 (last)."""
        found = self.take(Scope(wanted, each=True))
        places = np.cumsum(~found._sweep.is_log) - 1
        return places[np.sort(found._first)] / max(places[-1], 1)

    def log(self, wanted: Stimulus) -> LogReadings:
        found = self._plainly(Log(wanted, ()))
        return LogReadings(found.time_s, found.xyz_or_nan, found.recorded("room_c"))

    def find(self, like: Stimulus, *vary: str) -> list[Stimulus]:
        """The readings that differ from ``like`` only in the named fields, such as "position" or "rgb"."""
        self._usage.looked = True
        key = ("find", like, like.aliases, like.picture, vary, self._position)
        scope = Scope(like, vary, position=self._position)
        found: dict[Stimulus, None] = {}
        for layout in map(self._layout, self._sweeps):
            found |= layout.remember(key, partial(_variants, layout, scope))
        return [each for each in found if self._unrecorded or self.has(each)]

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
        self._usage.looked = self._usage.read_light = True
        return not any(each.sweep.source.relative for each in self._usage.taken or self._sweeps)

    @property
    def sweeps(self) -> list[Readings]:
        return [replace(self, _sweeps=(each,)) for each in self._sweeps]

    def beside(self, evidence: Evidence) -> Readings:
        """The sweep that this evidence came from."""
        return replace(self, _sweeps=(evidence._taken.checked,))

    @property
    def all_sweeps(self) -> list[Readings]:
        """Those that are not being judged too, to ``peek`` at what contradicts a claim."""
        return [replace(self, _sweeps=(each,)) for each in self._all_sweeps or self._sweeps]

    def allowing(self, *, position: float | None = None, unrecorded: bool | None = None) -> Readings:
        """The same data, with another tolerance of position (0.02 of the screen by default), or with
        ``unrecorded=False`` where a reading must have its patch size or pattern recorded to serve."""
        position = self._position if position is None else position
        return replace(
            self, _position=position, _unrecorded=self._unrecorded if unrecorded is None else unrecorded
        )

    def seconds_on(self) -> Array:
        """For each reading outside a log, how long the display had been on; NaN where unknown."""
        self._usage.looked = self._usage.read_light = True
        logs = [(each.sweep, log) for each in self._sweeps if (log := each.sweep.is_log).any()]
        ages = [np.empty(0)]
        for checked in self._sweeps:
            sweep, layout, emitted = checked.sweep, checked.layout, checked.impossible.emitted
            rows = emitted.points.only(
                ~emitted.is_log & ~layout.says("phase", OWN_PHASES[0])[emitted.context]
            ).rows
            age = sweep.on_s[rows]
            # A live run records the time on where it knows it, and has no guess made for it.
            for logged, log in () if sweep.source.format == LIVE_FORMAT else logs:
                since = sweep.taken_at[rows] - np.min(logged.taken_at[log] - logged.time_s[log])
                fits = np.isnan(age) & (since >= 0) & (since <= logged.time_s[log].max() + _SAME_POWER_ON_S)
                age = np.where(fits, since, age)
            ages.append(age)
        return np.concatenate(ages)
