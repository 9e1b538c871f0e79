"""One trustworthy reading: show, settle, read, and read again when in doubt."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from pytest_display.bench.connect import Devices
from pytest_display.bench.devices import Sample
from pytest_display.bench.operator import State
from pytest_display.bench.plan import Pose
from pytest_display.bench.plausibility import (
    Tolerance,
    Xyz,
    alike,
    emits,
    expected_share,
    far_apart,
    is_lit,
    outshines,
)
from pytest_display.evidence.impossible import BRIGHT
from pytest_display.model.display_file import BenchOptions
from pytest_display.model.errors import BenchFault, Misread, TooDark
from pytest_display.model.needs import Stimulus
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Signal
from pytest_display.model.wording import number

_LEAST_EXTRA_WAIT_S = 0.5
# Another screen's light, or a frozen picture's, varies by less than this.
SAME_PICTURE = 0.2
_LEAST_CONTRAST = 1.5
# No room in which a display is measured gives its screen such a share of white.
_LIT_ROOM = 0.05


class Spoilt(BenchFault):
    """A patch gave no usable reading, however often it was read."""

    advice = "Check that the patches are on this screen, and that the meter faces them with its cap off."


class Stuck(Spoilt):
    """The screen does not follow the patterns."""


class Changed(Spoilt):
    """A patch no longer reads as it did."""

    advice = (
        "Switch off dimming, night light and colour profiles on the computer, and see that the display is"
        " warm, that the patches still reach it, and that the meter has not slipped."
    )


class StillOn(Spoilt):
    advice = "Switch it off first, and then go on from the computer's keyboard."


class Lagged(Exception):
    """The meter was behind the patches, so earlier readings are in doubt. It is now given more time."""


@dataclass(frozen=True)
class _Doubt:
    text: str = ""
    fault: type[Spoilt] | None = None
    """What it is if it lasts. Without one, a reading that repeats itself is believed."""


class PatchReader:
    def __init__(
        self,
        devices: Devices,
        signal: Signal,
        options: BenchOptions,
        tolerance: Tolerance,
        warn: Callable[[str], None],
    ) -> None:
        self._devices, self._signal, self._options, self._warn = devices, signal, options, warn
        self._tolerance, self._settle_s = tolerance, options.settle_s
        self.lagging = False
        self.began = 0.0
        """When the meter began the reading that was last returned."""
        self.first_try = Sample((0.0, 0.0, 0.0))
        """What the last patch gave before any doubt."""
        self._shown: Picture | None = None
        self._unread_since: float | None = None
        self._last: tuple[Stimulus, Sample] | None = None
        self._here: dict[Stimulus, float] = {}
        self._white: float | None = None
        self._black: float | None = None

    def moved(self) -> None:
        """The operator did something, and the window may have shown them a guide."""
        self._shown = None

    def show(self, picture: Picture) -> None:
        if picture != self._shown:
            self._devices.patterns.show(picture)
            self._shown, self._unread_since = picture, self._devices.clock.now()

    def read(self, stimulus: Stimulus, *, timed: bool = False, expected: Xyz | None = None) -> Sample:
        """A ``timed`` patch gives way to no other picture, and is read again only where it cannot be so."""
        self._white_first(stimulus)
        if self._last and Pose.of(self._last[0]) != Pose.of(stimulus):
            self._here.clear()
        self.first_try = sample = self._settled(stimulus)
        began = self.began
        doubt = first_doubt = self._doubt(stimulus, sample, timed, expected)
        for _ in range(max(self._options.retries, 1)):
            if not doubt:
                break
            if doubt.fault and not timed:
                self.moved()  # The picture may have been lost on its way.
            earlier, sample = sample, self._settled(stimulus, _LEAST_EXTRA_WAIT_S)
            doubt = self._doubt(stimulus, sample, timed, expected)
            if doubt and not doubt.fault and self._tolerance.agree(earlier.xyz, sample.xyz):
                break
        if doubt and doubt.fault is Stuck and not timed and self._follows(stimulus):
            # The display's own doing: it is monochrome, or it clips, or a channel is dead.
            sample = self._settled(stimulus)
            doubt = self._impossible(stimulus, sample, expected)
        if doubt and doubt.fault:
            raise doubt.fault(f"{stimulus.describe(self._signal)} {doubt.text}", remedy=doubt.fault.advice)
        if timed and self._tolerance.agree(self.first_try.xyz, sample.xyz):
            sample, self.began = self.first_try, began
        before = self._last
        self._remember(stimulus, sample)
        if first_doubt and before and not self._tolerance.steady(self.first_try.xyz, sample.xyz):
            repeated = self._tolerance.agree(self.first_try.xyz, before[1].xyz)
            if not self.lagging and (repeated or (not timed and self._lags_now(stimulus))):
                self._slow_down()
        return sample

    def refuse_flat(self, black: Stimulus, black_y: float, white_y: float) -> None:
        if not self._has_contrast(white_y, black_y):
            cause = f"reads like white ({black_y:.4g} against {white_y:.4g} cd/m²)"
            raise Stuck(f"{black.describe(self._signal)} {cause}", remedy=Stuck.advice)

    def _has_contrast(self, white: float, black: float) -> bool:
        return white > max(_LEAST_CONTRAST * black, black + 10 * self._tolerance.floor)

    def _plain(self, like: Stimulus, colour: str) -> Stimulus:
        return like.but(rgb=self._signal.colour(colour), picture=None)

    def _white_first(self, stimulus: Stimulus) -> None:
        """For a meter that finds the display's refresh rate in its first reading."""
        if getattr(self._devices.meter, "needs_white", False):
            white = self._plain(stimulus, "white")
            if emits(white) and white.rgb != stimulus.rgb:
                self._settled(white)

    def _follows(self, like: Stimulus) -> bool:
        white, black = (self._settled(self._plain(like, colour)).xyz[1] for colour in ("white", "black"))
        return self._has_contrast(white, black) and bool(like.theta or white > BRIGHT * (self._white or 0))

    def _lags_now(self, shown: Stimulus) -> bool:
        """Tells lag from one stray reading: after a great change, two readings in a row then differ."""
        other = self._plain(shown, "white" if expected_share(shown.rgb, self._signal) < BRIGHT else "black")
        first = self._settled(other).xyz[1]
        self.moved()
        second = self._settled(other, _LEAST_EXTRA_WAIT_S).xyz[1]
        return abs(first - second) > 0.05 * max(first, second, 0.1 * (self._white or 0.0))

    def _slow_down(self) -> None:
        self.lagging, self._settle_s = True, max(2 * self._settle_s, _LEAST_EXTRA_WAIT_S)
        self._warn(
            "The meter lagged behind the patches. From then on each patch was given"
            f" {self._settle_s:g} s to settle and was read twice. Raise bench.settle_s."
        )
        self._here.clear()
        self._last = self._white = self._black = None
        raise Lagged

    def _remember(self, stimulus: Stimulus, sample: Sample) -> None:
        self._last = stimulus, sample
        if emits(stimulus) and not stimulus.theta:
            self._here[stimulus] = sample.xyz[1]
            if stimulus.rgb == self._signal.colour("white") and not stimulus.setting:
                self._white = sample.xyz[1]
            if self._is_all_black(stimulus):
                self._black = sample.xyz[1]

    def _is_all_black(self, stimulus: Stimulus) -> bool:
        return stimulus.rgb == self._signal.colour("black") and not (stimulus.picture or stimulus.setting)

    def _settled(self, stimulus: Stimulus, least_wait_s: float = 0.0) -> Sample:
        clock = self._devices.clock
        if stimulus.setting != "off":
            self.show(stimulus.shown(self._signal))
        since, self._unread_since = self._unread_since, None
        if least_wait_s:
            clock.sleep(max(self._settle_s, least_wait_s))
        elif since is not None:
            clock.sleep(since + self._settle_s - clock.now())
            if self.lagging:
                # What lags may be the meter, by a reading, or the source, by a picture.
                self._devices.patterns.show(stimulus.shown(self._signal))
                self._sample(stimulus)
        return self._sample(stimulus)

    def _sample(self, stimulus: Stimulus) -> Sample:
        """A finite reading, within the allowed tries."""
        for tries_left in range(self._options.retries, -1, -1):
            try:
                with self._devices.operator.reading(self._settle_s, lit=stimulus.setting != "off"):
                    sample = self._light()
                if not all(map(math.isfinite, sample.xyz)):
                    raise Misread("the meter gave no number")
                # A display that is switched off may take its window along.
                check = getattr(self._devices.patterns, "check", None)
                if stimulus.setting != "off" and check and isinstance(warning := check(), str):
                    self._warn(warning)
                break
            except Misread as misread:
                if not tries_left:
                    cause = f"{stimulus.describe(self._signal)} could not be read: {misread.cause}"
                    raise Spoilt(cause, remedy=misread.remedy) from None
        if self._devices.matrix is not None:
            x, y, z = (self._devices.matrix @ sample.xyz).tolist()
            sample = replace(sample, xyz=(x, y, z))
        return sample

    def prepare(self) -> None:
        """Has a calibration that fell due renewed, which is no part of a reading's time."""
        if prepare := getattr(self._devices.meter, "prepare", None):
            prepare()

    def _light(self) -> Sample:
        self.prepare()
        self.began = self._devices.clock.now()
        try:
            return self._devices.meter.read()
        except TooDark:
            return Sample((0.0, 0.0, 0.0))

    def _doubt(self, stimulus: Stimulus, sample: Sample, timed: bool, expected: Xyz | None) -> _Doubt | None:
        if (doubt := self._impossible(stimulus, sample, expected)) or expected or not emits(stimulus):
            return doubt
        if doubt := self._stuck(stimulus, sample):
            return doubt
        return _Doubt() if not timed and self._unlikely(stimulus, sample) else None

    def _impossible(self, stimulus: Stimulus, sample: Sample, expected: Xyz | None) -> _Doubt | None:
        luminance, floor = sample.xyz[1], self._tolerance.floor
        if luminance <= 0 and is_lit(stimulus, self._signal):
            return _Doubt("is lit, but reads zero", Spoilt)
        if expected and not self._tolerance.steady(expected, sample.xyz):
            was, now = (", ".join(map(number, xyz)) for xyz in (expected, sample.xyz))
            return _Doubt(f"has changed during the run, from XYZ {was} to {now}", Changed)
        black = self._black
        unlit = Pose.of(stimulus).state == State("off")
        if unlit and self._white and luminance > max(_LIT_ROOM * self._white, 2 * (black or 0)):
            return _Doubt(f"reads {luminance:.3g} cd/m², so the display is still on", StillOn)
        # No picture is darker than a black screen.
        if black and emits(stimulus) and not stimulus.setting and min(stimulus.rgb) >= self._signal.black:
            if black > 3 * floor and luminance <= 0.05 * black:
                return _Doubt(f"reads {luminance:.3g} cd/m², where black read {black:.3g}", Spoilt)
            if luminance < black / 2 - floor:
                return _Doubt()
        # A zero gives the best contrast there is, so it has to come twice.
        known = self._is_all_black(stimulus) and black is not None and black <= 0
        if luminance <= 0 and not (known or self._here.get(stimulus, 1) <= 0):
            return _Doubt()
        return None

    def _stuck(self, stimulus: Stimulus, sample: Sample) -> _Doubt | None:
        signal, luminance = self._signal, sample.xyz[1]
        if self._last and emits(last := self._last[0]) and last.setting == stimulus.setting:
            same_view = (last.theta, last.phi) == (stimulus.theta, stimulus.phi)
            same_light = alike(sample.xyz, self._last[1].xyz, SAME_PICTURE)
            if same_view and same_light and far_apart(stimulus, last, signal):
                return _Doubt(f"reads like {last.describe(signal)} ({luminance:.4g} cd/m²)", Stuck)
        if self._white and not (stimulus.theta or stimulus.setting):
            share, ratio = expected_share(stimulus.rgb, signal), luminance / self._white
            if (share > 0.5 and ratio < 0.05) or (share == 0 and ratio * _LEAST_CONTRAST > 1):
                return _Doubt(f"reads {luminance:.3g} cd/m², where white read {self._white:.4g}", Stuck)
        return None

    def _unlikely(self, stimulus: Stimulus, sample: Sample) -> bool:
        signal, rgb, luminance = self._signal, stimulus.rgb, sample.xyz[1]
        share = expected_share(rgb, signal)
        if self._last and emits(last := self._last[0]) and last.setting == stimulus.setting:
            should_differ = not math.isclose(share, expected_share(last.rgb, signal), rel_tol=0.02)
            if should_differ and alike(sample.xyz, self._last[1].xyz):
                return True
        if self._white and not (stimulus.theta or stimulus.setting):
            ratio, lit = luminance / self._white, signal.transfer == "sdr" and share > 0.02
            if ratio > (3 if share else 0.02) or (lit and ratio < share / 20):
                return True
        pairs = (
            sorted([(rgb, luminance), (other.rgb, other_y)])
            for other, other_y in self._here.items()
            if other.area == stimulus.area
        )
        return any(outshines(*low, *high, signal) for low, high in pairs)
