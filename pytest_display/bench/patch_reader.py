"""One trustworthy reading: show, settle, read, and read again when in doubt."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from pytest_display.bench.connect import Devices
from pytest_display.bench.devices import Sample
from pytest_display.bench.plan import Pose
from pytest_display.judging.plausibility import (
    BRIGHT,
    alike,
    emits,
    expected_share,
    far_apart,
    is_lit,
    outshines,
)
from pytest_display.model.display_file import BenchOptions
from pytest_display.model.errors import BenchFault, Misread, TooDark
from pytest_display.model.needs import Stimulus
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Signal

_LEAST_EXTRA_WAIT_S = 0.5


class Spoilt(BenchFault):
    """A patch gave no usable reading, however often it was read."""


class Stuck(Spoilt):
    """The screen does not follow the patterns."""


class LaggedAllAlong(Exception):
    """The meter was behind the patches before we could know, so earlier readings are in doubt."""


@dataclass(frozen=True)
class _Doubt:
    text: str = ""
    fault: type[Spoilt] | None = None
    """What it is if it lasts. Without one, a reading that repeats itself is believed."""


class PatchReader:
    def __init__(
        self, devices: Devices, signal: Signal, options: BenchOptions, warn: Callable[[str], None]
    ) -> None:
        self._devices, self._signal, self._options, self._warn = devices, signal, options, warn
        self._settle_s = options.settle_s
        self._lagging = False
        self._shown: Picture | None = None
        self._last: tuple[Stimulus, Sample] | None = None
        self._here: dict[Stimulus, float] = {}
        self._white: float | None = None

    def moved(self) -> None:
        """The operator did something, and the window may have shown them a guide."""
        self._shown = None

    def show(self, picture: Picture) -> bool:
        """Says whether the picture changed."""
        if picture == self._shown:
            return False
        self._devices.patterns.show(picture)
        self._shown = picture
        return True

    def _white_first(self, stimulus: Stimulus) -> None:
        """For a meter that finds the display's refresh rate in its first reading."""
        white = stimulus.but(rgb=self._signal.colour("white"), picture=None)
        if getattr(self._devices.meter, "needs_white", False) and emits(white) and white.rgb != stimulus.rgb:
            self.show(white.shown(self._signal))
            self._devices.clock.sleep(self._settle_s)
            self._sample(white)

    def read(self, stimulus: Stimulus) -> Sample:
        self._white_first(stimulus)
        if stimulus.setting != "off" and self.show(stimulus.shown(self._signal)):
            self._devices.clock.sleep(self._settle_s)
            if self._lagging:
                self._sample(stimulus)
        if self._last and Pose.of(self._last[0]) != Pose.of(stimulus):
            self._here.clear()
        first = sample = self._sample(stimulus)
        doubt = first_doubt = self._doubt(stimulus, sample)
        for _ in range(max(self._options.retries, 1)):
            if not doubt or (sample is not first and not doubt.fault):
                break
            self._devices.clock.sleep(max(self._settle_s, _LEAST_EXTRA_WAIT_S))
            sample = self._sample(stimulus)
            doubt = self._doubt(stimulus, sample)
        if doubt and doubt.fault:
            remedy = (
                "Check that the patches are on this screen, and that the meter faces them with its cap off."
            )
            raise doubt.fault(f"{stimulus.describe(self._signal)} {doubt.text}", remedy=remedy)
        before = self._last
        self._remember(stimulus, sample)
        if (
            first_doubt
            and before
            and not alike(first.xyz, sample.xyz, 0.03)
            and max(first.xyz[1], sample.xyz[1]) > 0
        ):
            self._suspect_lag(stimulus, first, before[1])
        return sample

    def _suspect_lag(self, stimulus: Stimulus, stale: Sample, before: Sample) -> None:
        repeated = alike(stale.xyz, before.xyz, 0.03) or max(stale.xyz[1], before.xyz[1]) <= 0
        if self._lagging or not (repeated or self._lags_now(stimulus)):
            return
        self._lagging, self._settle_s = True, max(2 * self._settle_s, _LEAST_EXTRA_WAIT_S)
        self._warn(
            "The meter lagged behind the patches. From then on each patch was given"
            f" {self._settle_s:g} s to settle and was read twice. Raise bench.settle_s."
        )
        if not repeated:
            self._here.clear()
            self._white = None
            raise LaggedAllAlong

    def _lags_now(self, shown: Stimulus) -> bool:
        """Tells lag from one stray reading: after a great change, two readings in a row then differ."""
        dark = expected_share(shown.rgb, self._signal) < BRIGHT
        other = shown.but(rgb=self._signal.colour("white" if dark else "black"), picture=None)
        self.show(other.shown(self._signal))
        self._devices.clock.sleep(self._settle_s)
        first = self._sample(other).xyz[1]
        self._devices.clock.sleep(max(self._settle_s, _LEAST_EXTRA_WAIT_S))
        second = self._sample(other).xyz[1]
        return abs(first - second) > 0.03 * max(first, second, 0.1 * (self._white or 0.0))

    @property
    def lagging(self) -> bool:
        return self._lagging

    def _remember(self, stimulus: Stimulus, sample: Sample) -> None:
        self._last = stimulus, sample
        if emits(stimulus) and not stimulus.theta:
            self._here[stimulus] = sample.xyz[1]
            if stimulus.rgb == self._signal.colour("white") and not stimulus.setting:
                self._white = sample.xyz[1]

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

    def _light(self) -> Sample:
        try:
            return self._devices.meter.read()
        except TooDark:
            return Sample((0.0, 0.0, 0.0))

    def _doubt(self, stimulus: Stimulus, sample: Sample) -> _Doubt | None:
        signal, rgb, luminance = self._signal, stimulus.rgb, sample.xyz[1]
        if luminance <= 0 and is_lit(stimulus, signal):
            return _Doubt("is lit, but reads zero", Spoilt)
        if not (emits(stimulus) and self._last and emits(self._last[0])):
            return None
        last, last_sample = self._last
        share, comparable = expected_share(rgb, signal), last.setting == stimulus.setting
        if last.rgb != rgb and comparable and alike(sample.xyz, last_sample.xyz):
            if far_apart(stimulus, last, signal) and (last.theta, last.phi) == (stimulus.theta, stimulus.phi):
                return _Doubt(f"reads like {last.describe(signal)} ({luminance:.4g} cd/m²)", Stuck)
            return _Doubt()
        if self._white and not (stimulus.theta or stimulus.setting):
            if share > 0.5 and luminance < 0.05 * self._white:
                return _Doubt(f"reads {luminance:.3g} cd/m², where white read {self._white:.4g}", Stuck)
            if luminance > 3 * self._white:
                return _Doubt()
            if share == 0 and luminance > 0.02 * self._white:
                return _Doubt()
        for other, other_y in self._here.items():
            pair = sorted([(rgb, luminance), (other.rgb, other_y)])
            if other.area == stimulus.area and outshines(*pair[0], *pair[1], signal):
                return _Doubt()
        return None
