"""Clauses 2.1 and 2.2: white, super white, black, and the two contrasts."""

from __future__ import annotations

import numpy as np

from pytest_display import Array, Display, Evidence, Judge, NotMeasured, Readings, Scope, requirement

from . import figures, grades, scopes
from .claim import EbuClaim
from .test_visual import sub_black

_REACHED = 0.02
UNDER_THE_METHOD = 0.95


def in_each_sweep(scope: Scope, readings: Readings) -> list[Evidence]:
    """Each setting may have a file of its own."""
    return [found for sweep in readings.sweeps if len(found := sweep.take(scope))]


def joined(arrays: list[Array]) -> Array:
    return np.concatenate(arrays or [np.empty(0)], axis=-1)


@requirement(
    "ebu3325.white-level",
    clause="2.1.1",
    unit="cd/m²",
    limit=lambda claim: claim.highest_white,
    needs=lambda display, claim: [scopes.on("1", display).but(setting=each) for each in claim.settings],
    across_sweeps=True,
    open_points=["white-range"],
)
def test_white_level(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """White, at point 1 of pattern 1, can be set from 70 cd/m² to the grade's highest. The value is the
    highest read."""
    found = in_each_sweep(scopes.whites(display), readings)
    read, light = joined([each.measured[:, 1] for each in found]), joined([each.luminance for each in found])
    asked = joined([scopes.asked_for(each) for each in found])
    if len(read) < 2:
        judge(light[..., 0] if found else readings.take(scopes.on("1", display)).luminance, at="white")
        judge.indicative("one white shows no range: read pattern 1 at the lowest and the highest setting")
        return

    # An end is known where white fell short of its setting, or else where two settings name the ends.
    lowest, highest, ends = read.min(), read.max(), read[~np.isnan(asked)]
    both_named = len(set(asked[~np.isnan(asked)])) > 1
    stopped = (highest < asked * (1 - _REACHED)).any()
    top_named = both_named and ends.max() >= highest * (1 - _REACHED)
    bottom_named = both_named and ends.min() <= lowest * (1 + _REACHED)
    bottom_named = bottom_named and not grades.LOWEST_WHITE.admits(np.nanmin(asked))
    # A white that was set for one grade says nothing of the range of another, unless that is claimed. Nor is
    # it a miss if it was set to the very end, and reads a shade inside it.
    limits, aimed = claim.highest_white.limits, np.nanmax([highest, *asked])
    set_for = [grade for grade, limit in limits.items() if limit.admits(aimed)]
    short = [
        g for g in limits if top_named and g not in set_for and (g == claim.claimed_grade or not set_for)
    ]
    unknown = [g for g, limit in limits.items() if not (limit.admits(highest) or stopped or g in short)]
    judge(light.max(axis=-1), at="highest white", by_grade=dict.fromkeys(unknown))
    judge.detail("lowest", light.min(axis=-1), "cd/m²")
    if grades.LOWEST_WHITE.admits(lowest) or bottom_named or (lowest > asked * (1 + _REACHED)).any():
        judge.check("lowest white", light.min(axis=-1), grades.LOWEST_WHITE, "cd/m²")
    else:
        judge.check("white can be set to 70 cd/m² or less", dict.fromkeys(grades.GRADES))
    if unknown:
        judge.note(f"The readings do not show whether white can be set high enough for {', '.join(unknown)}.")
    judge.draw(figures.settings, asked, read)


@requirement(
    "ebu3325.super-white",
    clause="2.1.2",
    unit="cd/m²",
    limit=grades.NOT_CLIPPED,
    worst="lowest",
    needs=lambda display, claim: [scopes.super_whites(display, claim)],
    across_sweeps=True,
    sdr_only=True,
    open_points=["clipping"],
)
def test_super_white(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """109 % white, on pattern 2, does not clip to white at any setting up to that which proves the grade's
    range. The limit is on its ratio to white. The value is its luminance at the setting that is judged."""
    if not (found := in_each_sweep(scopes.super_whites(display, claim), readings)):
        raise NotMeasured("needs super white of pattern ebu-2, with white of ebu-1 at the same setting")
    light = joined([each.luminance for each in found])
    ratio = light / joined([each["white"].luminance for each in found])
    read, own = (joined([e.measured[:, 1] for e in part]) for part in (found, [e["white"] for e in found]))
    as_judged = np.isnan(joined([scopes.asked_for(each) for each in found]))
    proofs = joined([own, *(sweep.peek(scopes.whites(display)).measured[:, 1] for sweep in readings.sweeps)])

    least, at_its_top = {}, {}
    for grade, limit in claim.highest_white.limits.items():
        top = proofs[proofs >= limit.ends[0]].min(initial=proofs.max())
        least[grade] = ratio[..., as_judged | (own <= max(top, own.min()) * (1 + _REACHED))].min(axis=-1)
        at_its_top[grade] = bool(own.max() >= top * (1 - _REACHED)) or None
    shown = np.lexsort((own, as_judged))[-1]
    judge(light[..., shown], at="super white", by_grade=least)
    judge.detail("ratio to white", ratio[..., shown])
    if not all(at_its_top.values()):
        judge.check("super white at the setting that proves the range", at_its_top)
    if own.max() < 1.1 * own.min():
        judge.gap("super white was read at one setting of white, and the method has both ends of the range")
    elif not grades.LOWEST_WHITE.admits(own.min()) and own.min() > proofs.min() * (1 + _REACHED):
        judge.gap("super white was not read at the lowest setting of white")
    judge.draw(figures.super_whites, own, read)


def white_as_set(readings: Readings, display: Display) -> float:
    """In cd/m², or zero where that is unknown."""
    white = readings.peek(scopes.any_white(display))
    return float(white.measured[:, 1].min()) if len(white) and white.absolute else 0.0


def check_white(white: float, claim: EbuClaim, judge: Judge) -> None:
    """A dimmer white flatters black."""
    enough = {grade: white >= UNDER_THE_METHOD * level for grade, level in grades.METHOD_WHITE.items()}
    if not enough[claim.claimed_grade or grades.GRADE_1]:
        found = f"is {white:.3g} cd/m²" if white else "is not known in cd/m²"
        judge.indicative(f"white {found}, and the method sets it to {claim.method_white}")
    elif not enough[grades.GRADE_3]:
        judge.check("the same with white at 250 cd/m²", {grades.GRADE_3: None})


def mean_of(blacks: Evidence, judge: Judge) -> tuple[Array, bool]:
    """Their mean, and whether that is only the most that it can be."""
    if bound := bool(blacks.too_dark.any()):
        judge.note(f"A black is too dark to read, and is taken as at most the floor, {blacks.floor:g}.")
    judge.draw(figures.blacks, blacks)
    return blacks.at_most.mean(axis=-1), bound


def _flat_or_on_grey(display: Display) -> Scope:
    flat = scopes.flat_blacks(display)
    on_grey = scopes.blacks_on_grey(display).but(
        where=scopes.named, stand_in="black is that of pattern 1, and the limit is for a black screen"
    )
    return flat.but(otherwise=[on_grey, *flat.otherwise])


@requirement(
    "ebu3325.black-level",
    clause="2.1.3",
    unit="cd/m²",
    limit=grades.BLACK,
    evidence={
        "blacks": _flat_or_on_grey,
        "on_grey": lambda display: scopes.blacks_on_grey(display).but(where=scopes.named, least=0),
    },
    needs=lambda display: [scopes.on("3-1", display), *[sub_black(display)] * (display.range == "narrow")],
    open_points=["zero-black", "method-white", "points"],
)
def test_black_level(
    blacks: Evidence, on_grey: Evidence, readings: Readings, display: Display, claim: EbuClaim, judge: Judge
) -> None:
    """The mean of a black screen at points 2, 5, 9 and 12, with white at the method's level. The monitor can
    be set to show the sub-black bars of PLUGE."""
    black, bound = mean_of(blacks, judge)
    judge(black, at="flat black", upper_bound=bound)
    # A file of blacks alone is of the state that the others show.
    others = filter(None, (white_as_set(each, display) for each in readings.all_sweeps))
    check_white(white_as_set(readings, display) or min(others, default=0), claim, judge)
    if display.range == "narrow":
        key, form = sub_black(display).key, readings.answer("ebu3325.ringing")
        shows = readings.answer(key) or (form if form and form.passed else None)
        judge.check("sub-black can be shown" + f" (attest {key})" * (not shows), shows)
    if len(on_grey):
        mean, dark = on_grey.at_most.mean(axis=-1), on_grey.too_dark.any()
        judge.detail("black of pattern 1", mean, "cd/m²", bound="upper" if dark else "")


def judge_contrast(white: Evidence, blacks: Evidence, claim: EbuClaim, judge: Judge) -> tuple[Array, bool]:
    black, bound = mean_of(blacks, judge)
    judge(white.luminance / black, at="contrast", lower_bound=bound)
    check_white(float(white.measured[1]) * white.absolute, claim, judge)
    judge.detail("white", white.luminance, "cd/m²")
    judge.detail("black", black, "cd/m²", bound="upper" if bound else "")
    return black, bound


@requirement(
    "ebu3325.simultaneous-contrast",
    clause="2.2.1",
    unit=":1",
    limit=grades.SIMULTANEOUS_CONTRAST,
    evidence={"blacks": scopes.blacks_on_grey, "white": lambda display: scopes.on("1", display)},
    open_points=["zero-black", "method-white", "points"],
)
def test_simultaneous_contrast(white: Evidence, blacks: Evidence, claim: EbuClaim, judge: Judge) -> None:
    """On pattern 1, white at point 1 over the mean of black at points 2, 5, 9 and 12."""
    judge_contrast(white, blacks, claim, judge)


@requirement(
    "ebu3325.full-screen-contrast",
    clause="2.2.2",
    unit=":1",
    limit=grades.FULL_SCREEN_CONTRAST,
    evidence={"white": scopes.white_patch, "blacks": scopes.flat_blacks, "larger": scopes.larger_whites},
    open_points=["zero-black", "method-white", "contrast", "points"],
)
def test_full_screen_contrast(
    white: Evidence, blacks: Evidence, larger: Evidence, claim: EbuClaim, judge: Judge
) -> None:
    """A white patch of 1 % over the mean of a black screen at points 2, 5, 9 and 12. Whites of 4, 25 and
    81 % are reported beside it."""
    black, bound = judge_contrast(white, blacks, claim, judge)
    for area, at in zip(scopes.LARGER_WHITES, larger.covering, strict=True):
        if at >= 0:
            contrast = larger.luminance[..., at] / black
            judge.detail(f"contrast at {area} %", contrast, ":1", bound="lower" if bound else "")
