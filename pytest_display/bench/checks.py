"""The bench's own readings: do the patches arrive, and does the same patch still give the same light?"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import partial

from pytest_display.bench.bench import Bench
from pytest_display.bench.devices import Sample
from pytest_display.bench.journal import Row
from pytest_display.bench.operator import Reply, State
from pytest_display.bench.patch_reader import Changed, Spoilt
from pytest_display.bench.plan import Pose
from pytest_display.bench.plausibility import Xyz, emits
from pytest_display.evidence.agreement import NO_REPEATS
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.hdr import StaticMetadata
from pytest_display.model.needs import CHECK, ENDS, PLAIN_PATCH, Stimulus
from pytest_display.model.picture import CENTRE, Picture
from pytest_display.model.wording import number

# Dimming, night light and a profile's curves or matrix all change this colour. White shows only some.
_REFERENCE = (0.65, 0.3, 0.45)
_IN_HDR = 0.7
# Small, so that a power limit does not make the top greys read alike.
_AREA = 10.0
# Five checks open a run and two close it, which leaves three of ten for between.
_BETWEEN, _LEAST_APART, _MOST_APART = 3, 4, 25
_EVERY_S, _EVERY_BY_HAND_S = 5 * 60, 15 * 60
_UNCHANGED_ON_RESUMING = 0.03
# IEC 62715-5-1, 5.3.2, allows a run 5 %.
_DRIFT_WARNED_OF, _MOST_DRIFT = 0.03, 0.05
_COOLING_S = 60.0
_MOST_RETAKES = 3


class Checks:
    """A reference patch is read at the start, now and then, and at the end. A good reading of it vouches for
    all since the one before."""

    def __init__(self, bench: Bench, planned: Sequence[Stimulus]) -> None:
        self._bench, self._journal, self._signal = bench, bench.journal, bench.signal
        self.active = bench.options.signal_check and not bench.devices.by_hand
        self.signal_is_due = self.active
        self.drift = 1.0
        """Where the run was taken again because the light drifted: the light now, over that at first."""
        ends = sum(each.phase in ENDS for each in planned)
        parts = max(_BETWEEN - ends, 0) + 1
        self._apart = max(math.ceil(len(planned) / parts), _LEAST_APART)
        if long := len(planned) > (_BETWEEN + 1) * _MOST_APART:
            self._apart = _MOST_APART
        self._long, self._drift_is_judged = long, bool(ends)
        sdr = self._signal.transfer == "sdr"
        red, green, blue = (self._signal.code(level if sdr else _IN_HDR * level) for level in _REFERENCE)
        self._rgb = (red, green, blue)
        self._reference: Stimulus | None = None
        self._last: dict[Stimulus, Row] = {}
        self._first: Xyz = []
        self._since, self._checked_at, self._retakes = 0, 0.0, 0
        self._after_timed = False
        self._confirmed: set[int] = set()
        self._resuming = self.active and any(self._journal.rows.values())
        if self._resuming:
            self._recall()

    def _recall(self) -> None:
        rows = {read: rows for read, rows in self._journal.rows.items() if rows}
        if found := next((read for read in rows if (read.rgb, read.phase) == (self._rgb, CHECK)), None):
            self._reference, self._first = self._patch(found, self._rgb), rows[found][0].xyz
            self._last = {each: rows[each][-1] for each in self._patches(True) if each in rows}
            self.signal_is_due = False
            line = self._last[self._reference].line
            self._since = sum(rows[-1].line > line and self.watches(read) for read, rows in rows.items())
            self._since += sum(each > line for each in self._journal.finished.values())
            return
        white = self._signal.colour("white")
        whites = [read for read in rows if (read.rgb, read.pattern) == (white, PLAIN_PATCH)]
        centred = [read for read in whites if Pose.of(read) == Pose() and read.phase != CHECK]
        self._last = {read: rows[read][0] for read in centred[:1]}

    def watches(self, stimulus: Stimulus) -> bool:
        return self.active and Pose.of(stimulus).state == State()

    @property
    def owed(self) -> bool:
        """There are readings that no check has vouched for."""
        return bool(self._since and self._reference)

    def _patch(self, like: Stimulus, rgb: tuple[float, float, float]) -> Stimulus:
        area = _AREA if like.position == CENTRE else like.area
        # A display may tone-map by the metadata, so that must be the same each time too.
        pq = self._signal.transfer == "pq" and rgb == self._rgb
        picture = Picture.patch(self._signal, rgb, area, like.position, StaticMetadata()) if pq else None
        return like.but(rgb=rgb, picture=picture, pattern=PLAIN_PATCH, phase=CHECK, area=area)

    def _patches(self, with_white: bool) -> list[Stimulus]:
        """An HDR display may rightly dim its white as it heats."""
        assert self._reference
        white = self._patch(self._reference, self._signal.colour("white"))
        return (
            [self._reference, white] if with_white and self._signal.transfer == "sdr" else [self._reference]
        )

    def check_signal(self, like: Stimulus) -> dict[Stimulus, Row]:
        """Before anything is believed: the screen follows the patterns. The greys show a wrong range."""
        if not (self.signal_is_due and emits(like) and not like.theta):
            return {}
        bench, signal, scale = self._bench, self._signal, 2 ** (self._signal.bit_depth - 8)
        telling = (0,) if signal.range == "narrow" else (round(16 * scale), round(235 * scale))
        greys = [self._patch(like, (code, code, code)) for code in (signal.white, signal.black, *telling)]
        lagged, samples = bench.reader.lagging, [bench.sample(each) for each in greys]
        if bench.reader.lagging and not lagged:
            samples = [bench.sample(each) for each in greys]
        bench.reader.refuse_flat(greys[1], samples[1].xyz[1], samples[0].xyz[1])
        self.signal_is_due = False
        return {each: self._write(each, sample) for each, sample in zip(greys, samples, strict=True)}

    def _write(self, patch: Stimulus, sample: Sample) -> Row:
        now = round(self._bench.devices.clock.now(), 3)
        return Row(self._journal.add_reading(patch, sample, taken_at=now), list(sample.xyz))

    def before_moving_to(self, stimulus: Stimulus | None) -> None:
        """None is anything that is no reading of the display as it is judged."""
        if self._resuming and (stimulus or self._since):
            self._resume()
        if not (self.owed and self._reference):
            return
        alone = self._bench.reaches(Pose.of(self._reference))
        overdue = self._bench.devices.clock.now() - self._checked_at > (
            _EVERY_S if alone else _EVERY_BY_HAND_S
        )
        if overdue or not (stimulus and self.watches(stimulus)):
            self._check(with_white=True)

    def before_reading(self, stimulus: Stimulus) -> None:
        """With the meter in place."""
        greys = self.check_signal(stimulus)
        if not self.watches(stimulus):
            return
        if not (self._reference or stimulus.theta):
            self._open(stimulus, greys)
        elif self._reference and self._since >= self._apart and Pose.of(stimulus) == Pose.of(self._reference):
            self._check(with_white=self._long)
            if not self._reference:
                self.before_reading(stimulus)

    def after_reading(self, stimulus: Stimulus, timed: bool = False) -> None:
        self._since += self.watches(stimulus)
        self._after_timed |= timed
        self._drift_is_judged |= timed

    def _open(self, like: Stimulus, known: dict[Stimulus, Row]) -> None:
        self._reference = self._patch(like, self._rgb)
        try:
            self._last = {
                each: known.get(each) or self._write(each, self._bench.sample(each))
                for each in reversed(self._patches(True))
            }
        except Spoilt:
            self._reference = None
            raise
        self._first = self._last[self._reference].xyz
        self._vouch({})

    def _vouch(self, samples: dict[Stimulus, Sample]) -> None:
        """The reference's line comes last, so that a resumed run knows what it covers."""
        self._last |= {each: self._write(each, samples[each]) for each in reversed(samples)}
        self._since, self._checked_at, self._after_timed = 0, self._bench.devices.clock.now(), False
        self._bench.unchecked.clear()

    def _go_back(self) -> bool:
        pose = Pose.of(next(iter(self._last)))
        why = () if self._bench.reaches(pose) else ("This checks that the display's light has not changed.",)
        if self._bench.arrange(pose.state, pose.placement, *why) is Reply.DONE:
            return True
        self._bench.warn("A check that the display's light had not changed was skipped.")
        self._vouch({})
        return False

    def _resume(self) -> None:
        """New readings are compared with old ones, so the display must be as it was."""
        self._resuming = False
        if not (self._last and self._go_back()):
            return
        samples = {}
        for patch, then in reversed(self._last.items()):
            samples[patch] = self._bench.sample(patch)
            if not self._is_as(then, samples[patch]):
                samples[patch] = self._bench.sample(patch)
            if not self._is_as(then, samples[patch]):
                was, found = (", ".join(map(number, xyz)) for xyz in (then.xyz, samples[patch].xyz))
                name = self._signal.describe(patch.rgb)
                raise InputError(
                    f"{name} has changed by over {_UNCHANGED_ON_RESUMING:.0%}, from XYZ {was} to {found}",
                    remedy="Restore its settings, let it warm up, and resume again; or start a new run.",
                    file=self._journal.path,
                    line=then.line,
                )
        if self._reference:
            self._vouch({each: samples[each] for each in self._patches(True) if each in samples})

    def _is_as(self, then: Row, now: Sample) -> bool:
        return self._bench.tolerance.within(_UNCHANGED_ON_RESUMING, then.xyz, now.xyz)

    def _check(self, with_white: bool) -> None:
        bench = self._bench
        while self._go_back():
            try:
                samples = {
                    each: self._again(each) for each in self._patches(with_white) if each in self._last
                }
            except Spoilt as fault:
                bench.discard_unchecked(fault.cause)
                bench.reader.moved()
                if bench.devices.operator.mend(fault) is not Reply.DONE:
                    raise
            else:
                self._vouch(samples)
                self._mind_drift()
                return

    def _again(self, patch: Stimulus) -> Sample:
        bench, expected = self._bench, self._last[patch].xyz
        if self._after_timed and not bench.tolerance.steady(expected, bench.sample(patch).xyz):
            # A display that the procedure has heated recovers in a rest. A computer that has dimmed does not.
            bench.hold(Picture(self._signal, self._signal.grey(0)), _COOLING_S, "resting")
        sample = bench.sample(patch, expected=expected)
        first = bench.reader.first_try.xyz
        if bench.unchecked and first[1] > 0 and not bench.tolerance.steady(expected, first, times=1.5):
            self._count_retake("the light changed for a while")
            bench.discard_unchecked("the light changed for a while")
        return sample

    def _count_retake(self, why: str) -> None:
        self._retakes += 1
        if self._retakes > _MOST_RETAKES:
            raise Changed(f"{why}, again and again", remedy=Changed.advice)
        self._bench.warn(f"Readings were taken again, because {why}. {Changed.advice}")

    def _mind_drift(self) -> None:
        """Slow change, as in warming up: each check is near the last, but far from the first."""
        assert self._reference
        bench, gain = self._bench, self._last[self._reference].xyz[1] / self._first[1]
        drifted = f"the display's light drifted by over {_MOST_DRIFT:.0%}"
        if abs(gain - 1) <= _MOST_DRIFT or self._drift_is_judged:
            if abs(gain - 1) > _DRIFT_WARNED_OF:
                bench.warn(f"The display's light drifted by over {_DRIFT_WARNED_OF:.0%} during the run.")
            return
        rows = {read: rows for read, rows in self._journal.rows.items() if rows and self.watches(read)}
        lines = [row.line for each in rows.values() for row in each]
        if min(lines) < bench.first_line or not all(bench.reaches(Pose.of(read)) for read in rows):
            raise Changed(f"{drifted} during the run", remedy=f"{Changed.advice} Then start a new run.")
        self._journal.discard([*lines, *self._journal.found_at.values()], drifted)
        self._count_retake(drifted)
        self._reference, self.signal_is_due, self.drift = None, True, self.drift * gain

    def confirm(self, stimuli: Iterable[Stimulus]) -> None:
        """Before a display is blamed for these readings, each has to come again, where that needs nobody.

        The first reading stands unless two more outvote it, so that a near miss gets no second chance.
        """
        if not self._reference:
            return
        self._refuse_wrong_range()
        bench, pairs = self._bench, zip(self._first, self._last[self._reference].xyz, strict=True)
        drift = max((abs(now / first - 1) for first, now in pairs if first > 0), default=0)
        agree = partial(bench.tolerance.within, bench.tolerance.share + min(drift, _MOST_DRIFT))
        as_now: dict[Stimulus, bool] = {}
        for stimulus in stimuli:
            pose, rows = Pose.of(stimulus), list(self._journal.rows.get(stimulus, ()))
            due = {row.line for row in rows} - self._confirmed
            if not (due and self.watches(stimulus) and bench.reaches(pose)):
                continue
            self._confirmed |= due
            samples = [self._sample_at(stimulus)]
            if not all(agree(row.xyz, samples[0].xyz) for row in rows):
                self._check(with_white=False)
                samples.append(self._sample_at(stimulus))
            again = [list(each.xyz) for each in samples]
            self._journal.append({"kind": "confirmation", "lines": sorted(due), "xyz": again})
            as_now[stimulus] = all(bench.tolerance.agree(row.xyz, again[-1]) for row in rows)
            if not (odd := [row.line for row in rows if not any(agree(row.xyz, each) for each in again)]):
                continue
            if agree(*again):
                self._journal.discard(odd, "two more readings outvoted it")
                bench.warn(f"Readings that did not repeat were taken again. {Changed.advice}")
                for _ in odd:
                    bench.read(stimulus)
                self.after_reading(stimulus)
            elif not bench.tolerance.within(NO_REPEATS, rows[0].xyz, again[-1]):
                self._journal.discard(odd, "it did not repeat")
                lights = ", ".join(number(each[1]) for each in (rows[0].xyz, *again))
                cause = f"{stimulus.describe(self._signal)} does not repeat: it read {lights} cd/m²"
                raise Changed(cause, remedy=Changed.advice)
        # A change too small for the checks, between two readings that are compared, can be all of a miss.
        if drift > bench.tolerance.share and len(set(as_now.values())) > 1:
            self._count_retake(why := "the light changed between them")
            self._journal.discard([row.line for each in as_now for row in self._journal.rows[each]], why)

    def _refuse_wrong_range(self) -> None:
        """Only where both ends show it. A lifted black alone looks just like a poor display's."""
        assert self._reference
        signal, scale = self._signal, 2 ** (self._signal.bit_depth - 8)
        codes = (0, 16 * scale, 235 * scale, signal.top)
        rows = [self._journal.rows.get(self._patch(self._reference, (code,) * 3)) for code in codes]
        if len(greys := [each[-1].xyz[1] for each in rows if each]) < 4 or signal.transfer != "sdr":
            return
        black, dark, light, white = greys
        if signal.range == "full" and dark - black < 1e-4 * white and light > 0.97 * white:
            remedy = "Check display.range, the generator's output range and the display's input range."
            raise BenchFault(
                "the display takes full-range codes as narrow, so its miss says nothing", remedy=remedy
            )

    def _sample_at(self, stimulus: Stimulus) -> Sample:
        pose = Pose.of(stimulus)
        self._bench.arrange(pose.state, pose.placement)
        return self._bench.sample(stimulus)
