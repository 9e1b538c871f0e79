"""What every test asks of its readings before it trusts them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from pytest_display import Array, Conditions, Evidence, Judge, NotMeasured

from .claim import HdrClaim
from .labels import Labels
from .method import SIGNAL
from .timing import BLACK_READINGS, WARM_UP_S, at_once


def vouch(judge: Judge, *readings: Evidence, gaps: Iterable[str] = ()) -> None:
    """The signal is the standard's, and the readings are absolute. ``gaps`` are those of the procedure."""
    for each in readings:
        if not each.absolute:
            raise NotMeasured("needs cd/m², but the readings are relative")
        if each.signal_sent != SIGNAL:
            judge.indicative(f"the signal was {each.signal_sent}, and the method has 10 bits in full range")
    for gap in gaps:
        judge.gap(gap)
    if any((each.time_s >= WARM_UP_S).any() for each in readings if each.scope.each):
        judge.note(
            "Times from power-on show the order and spacing of readings, but not when a picture came up."
        )


def vouch_for_white(judge: Judge, claim: HdrClaim, *readings: Evidence, gaps: Iterable[str] = ()) -> None:
    """For a picture whose codes hang on the declared peak."""
    vouch(judge, *readings, gaps=gaps)
    if not claim.tier:
        judge.indicative("no tier is claimed, so white is the highest code and not that of the declared peak")


def vouch_for_stars(judge: Judge, claim: HdrClaim, *readings: Evidence) -> None:
    """A black ground asks less of the display than CTS 1.2's stars, so it can only show a miss."""
    labels = [Labels(each) for each in readings if claim.cts == "1.2"]
    if not all(each.say("star", "stars", "starfield", "flat").all() for each in labels):
        judge.gap("the pattern does not say that the patch stood on the star field")
    elif any(each.say("flat").any() for each in labels):
        judge.deviation("A flat ground was the substitute for the star field.")


@dataclass(frozen=True)
class Black:
    luminance: Array
    is_bound: bool
    """Some reading was too dark for the meter, so this is only the most that it can be."""
    least: Array
    """With those readings taken as no light at all."""


def black_of(places: list[Evidence], judge: Judge, conditions: Conditions, count: int = 1) -> list[Black]:
    """At each place, the mean of its ``count`` brightest readings, so that further good ones hide nothing."""
    found = []
    for place in places:
        brightest = place.only(np.argsort(place.measured[:, 1], kind="stable")[-count:])
        dark = brightest.too_dark
        least = np.where(dark, 0, brightest.luminance).mean(axis=-1)
        found.append(Black(brightest.at_most.mean(axis=-1), bool(dark.any()), least))
        if len(place) < count:
            judge.gap(f"a black is the mean of {count} readings, and not of {len(place)}")
    if any(each.is_bound for each in found) and not conditions.meter.floor:
        judge.gap("a black reads zero, and meter.floor does not say how dark that is")
    return found


def timed_black_of(
    places: list[Evidence], judge: Judge, claim: HdrClaim, conditions: Conditions
) -> list[Black]:
    for place in places:
        for gap in at_once(place.time_s, "the black"):
            judge.gap(gap)
    return black_of(places, judge, conditions, BLACK_READINGS if claim.is_true_black else 1)


def judge_on_black(judge: Judge, blacks: list[Black], figure: Callable[[Array], Array], rises: bool) -> None:
    """Judges a figure of the blacks, which are along its argument's last axis, and with which it ``rises`` or
    falls. Where some are too dark to read, the others may still show a miss."""
    most, least = (
        np.stack(each, axis=-1) for each in zip(*((b.luminance, b.least) for b in blacks), strict=True)
    )
    if not any(each.is_bound for each in blacks):
        judge(figure(most))
        return
    best = float(np.ravel(figure(least))[0])
    misses = bool(judge.limit and np.isfinite(best) and not judge.limit.admits(best))
    judge(figure(least if misses else most), upper_bound=rises != misses, lower_bound=rises == misses)


def sides(points: Evidence, judge: Judge, what: str) -> list[Evidence]:
    """The readings left and right of the centre. Both must be there."""
    side = np.sign(np.round(points.position[:, 0] - 0.5, 2))
    if not {-1, 1} <= {*side.tolist()}:
        judge.gap(f"pos_x and pos_y do not show both {what}")
    return [points.only(side == each) for each in np.unique(side)]
