"""Takes a test's patches, and sets them beside the target that is claimed or guessed."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from pytest_display import Array, Display, Evidence, Judge, NotMeasured, Readings, Signal, some

from . import scopes
from .claim import AccuracyClaim
from .comparison import Comparison, relative_error, white_of
from .targets import D65, TARGETS, Target

_MOST_SAMPLED = 200
_NO_PEAK = "no grey is high enough to show the peak: read white, or give peak_cd_m2"
_GREYS_TELL_APART = ("srgb", "bt709", "pq", "hlg")


def compare(
    patches: Evidence, readings: Readings, display: Display, claim: AccuracyClaim, judge: Judge
) -> Comparison:
    """Also records the terms of the comparison, and what it leaves out."""
    target = (
        TARGETS[claim.target].with_gamma(claim.gamma) if claim.target else nearest(readings, display.signal)
    )
    found = Comparison(target, claim, patches, patches.xyz_or_nan)
    if not claim.target:
        judge.guess(f"the target {target.title} is a guess", f"--display-target={target.name}")
    judge.detail("target", target.title + " (a guess)" * (not claim.target))
    state_area(patches, judge)
    if found.lacks_black:
        judge.indicative("the curve depends on black: read it, or give black_cd_m2")
    if target.curve == "hlg" and found.lacks_peak:
        judge.indicative(_NO_PEAK)
    mind_the_others(found, readings, display.signal, judge)
    for reason, which in found.left_out.items():
        names = [patches.describe(at).partition(" (")[0] for at in np.flatnonzero(which)[:4]]
        more = f"; and {which.sum() - len(names)} more" * bool(which.sum() > len(names))
        judge.note(f"Not judged, as {reason}: {some(names)}{more}.")
    return found


def mind_the_others(found: Comparison, readings: Readings, signal: Signal, judge: Judge) -> None:
    """Patches, of any file and size, that no comparison judges might miss the limit."""
    if not judge.limit:
        return
    scope = found.patches.scope
    for patches in scopes.sets_like(scope, readings, signal, found.claim.area):
        try:
            white_of(patches, found.is_hdr)
            if replace(found, patches=patches, xyz=patches.measured).lacks_peak:
                judge.gap(_NO_PEAK)
        except NotMeasured as lack:
            judge.gap(f"a set of {len(patches)} is not judged, as it {lack}")
    if count := scopes.unsized_repeats(scope, readings, signal):
        judge.gap(f"{count} of the patches were also read at a size that is not recorded")


def state_area(patches: Evidence, judge: Judge) -> None:
    sized = patches.only(np.isfinite(patches.area))
    sizes = sized.area[~scopes.blacks(sized.levels)]
    judge.detail("patch area", sizes[0] if len(sizes) else None, "%")


def nearest(readings: Readings, signal: Signal) -> Target:
    """By the mean error of a sample, relative to the display's own white: a wrong white suits no target."""
    patches = readings.peek(
        scopes.scope_of(scopes.every_patch, signal, scopes.sizes_in(readings, signal)[:1], name="patches")
    )
    white = white_of(patches, signal.transfer != "sdr")
    greys = np.flatnonzero(patches.is_grey)
    black = greys[scopes.blacks(patches.only(greys).levels)]
    sample = patches.only(
        np.array([white, *black, *np.arange(0, len(patches), 1 + len(patches) // _MOST_SAMPLED)])
    )
    if sample.measured[0, 1] <= 0:
        raise NotMeasured("needs a white that gives light")
    return _nearest(
        signal.transfer, sample.exact_levels.tobytes(), sample.measured.tobytes(), bool(len(black))
    )


@lru_cache(maxsize=8)
def _nearest(transfer: str, of_levels: bytes, of_light: bytes, has_black: bool) -> Target:
    """White comes first, and then black."""
    levels, xyz = (np.frombuffer(each).reshape(-1, 3) for each in (of_levels, of_light))
    is_grey = np.ptp(levels, axis=1) < 0.004
    if np.isnan(xyz[:, 0]).any():
        levels, xyz, is_grey = levels[is_grey], D65 * xyz[is_grey, 1:2], is_grey[is_grey]
    white, black = xyz[0, 1], xyz[1, 1] if has_black else 0.0
    rivals = [
        each
        for each in TARGETS.values()
        if each.transfer == transfer and (each.name in _GREYS_TELL_APART or not is_grey.all())
    ]

    def wanted(target: Target) -> Array:
        light = target.channels(levels, white, black)
        # What is above an HDR display's peak comes out at its peak.
        light = (
            light * white
            if transfer == "sdr"
            else light / np.maximum(light.max(axis=1, keepdims=True) / white, 1)
        )
        return light @ target.matrix.T

    errors = relative_error(xyz, np.array([wanted(each) for each in rivals]), xyz[:1]).mean(axis=-1)
    return rivals[int(errors.round(6).argmin())]
