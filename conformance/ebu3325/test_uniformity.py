"""Clauses 2.6.2 to 2.6.4, 2.12 and 2.13: how the picture changes over the screen."""

from __future__ import annotations

import numpy as np

from pytest_display import (
    SHALL,
    SHOULD,
    Display,
    Evidence,
    Judge,
    NotMeasured,
    Question,
    Readings,
    requirement,
)
from pytest_display.metrics.cieluv import delta_uv_star, luv

from . import figures, grades, scopes
from .claim import EbuClaim
from .test_visual import ask

METHOD = Question("ebu3325.mura/method", "How did you judge mura?", example="by eye, from 3 H")
STREAKING_METHOD = Question("ebu3325.streaking/method", "How did you judge streaking?", example="by eye")


@requirement(
    "ebu3325.colour-uniformity",
    clause="2.6.2, 2.6.3",
    unit="Δu*v*",
    limit=grades.COLOUR_UNIFORMITY,
    worst="highest",
    evidence={"places": scopes.places},
    open_points=["cieluv", "points"],
)
def test_colour_uniformity(places: Evidence, judge: Judge) -> None:
    """White has the colour of point 1 at the other 12 points, and wherever else it was read."""
    if len(coloured := places.only(places.has_colour)) < 2:
        raise NotMeasured("needs colour, but the readings hold luminance only")
    if len(coloured) < len(places):
        judge.gap("some points hold luminance only")
    centre = coloured["centre"].xyz
    errors = delta_uv_star(luv(coloured.xyz, centre[..., 1:2]), luv(centre, centre[..., 1:2]))
    judge(errors, at=coloured)

    judge.draw(figures.colour_at_each_point, places, errors, judge.grade_limits)


@requirement(
    "ebu3325.luminance-uniformity",
    clause="2.6.4",
    unit="%",
    limit=lambda claim: grades.CRT_UNIFORMITY if claim.crt else grades.LUMINANCE_UNIFORMITY,
    worst="highest",
    evidence={"places": scopes.places},
    open_points=["uniformity", "points"],
)
def test_luminance_uniformity(places: Evidence, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """The value is the largest deviation of white's luminance from that at point 1, either way. The limit is
    on the largest from the mean of the 13 points; for a CRT, on the value."""
    light = places.luminance
    deviation = 100 * (light / places["centre"].luminance - 1)
    # Further places are judged too, but many of them round a weak one must not draw the mean to it.
    whole = (places.covering >= 0).all()
    mean = light[..., places.covering if whole else slice(None)].mean(axis=-1, keepdims=True)
    from_mean = 100 * np.abs(light / mean - 1).max(axis=-1)
    # Missing points could move the mean, at best to the middle of the range.
    at_best = 100 * np.ptp(light, axis=-1) / (light.max(axis=-1) + light.min(axis=-1))
    judged = dict.fromkeys(grades.GRADES, from_mean if whole else at_best)
    judge(np.abs(deviation), at=places, by_grade=None if claim.crt else judged)
    if not claim.holds_full_white:
        judge.deviation("It does not hold a full white. Tech 3320, 5.1 allows a limiter only in grade 3.")
    if claim.crt:
        judge.warn("The monitor is claimed to be a CRT, so its luminance may vary by 20 %, and not by 5 %.")

    judge.detail("deviation from the mean", from_mean, "%")
    judge.draw(figures.luminance_at_each_point, places, deviation, mean, display)


def has_map(readings: Readings, display: Display) -> bool:
    return readings.has(scopes.screen_map(display))


@requirement(
    "ebu3325.mura",
    clause="2.12",
    level=lambda readings, display: SHALL if has_map(readings, display) else SHOULD,
    unit="%",
    limit=lambda readings, display: grades.SMALL_AREA if has_map(readings, display) else None,
    needs=lambda display: [ask("mura", "Is the screen free of blotches?", "12-grey", display), METHOD],
    attestable=True,
    open_points=["small-area"],
)
def test_mura(readings: Readings, display: Display, judge: Judge) -> None:
    """The operator's result and method are recorded. With a map of the screen, its standard deviation over
    its mean decides the grade: 5, 20 and 35 %."""
    judge.check("free of mura", readings.answer("ebu3325.mura"), level=SHOULD)
    if method := readings.answer(METHOD.key):
        judge.detail("method", method.note)
    if judge.grade_limits:
        light = (places := readings.take(scopes.screen_map(display))).luminance
        judge(100 * light.std(axis=-1, ddof=1) / light.mean(axis=-1), at=f"a map of {len(places)} places")
        judge.draw(figures.screen_map, places, display)


@requirement(
    "ebu3325.streaking",
    clause="2.13",
    unit="%",
    limit=grades.STREAKING,
    worst="highest",
    evidence={"greys": scopes.streaks},
    # A display file may say how an attested result was found. A live run measures, and does not ask.
    needs=lambda readings: [STREAKING_METHOD] * bool(readings.answer(STREAKING_METHOD.key)),
    attestable=True,
    open_points=["streaking"],
)
def test_streaking(greys: Evidence, judge: Judge) -> None:
    """With a white box on 50 % grey, and with a black one, the grey in line with the box is as bright as the
    other grey. Each place is taken against itself on plain grey."""
    change, in_line = greys.luminance / greys["plain"].luminance, scopes.in_line(greys) > 0
    streaks, judged = np.zeros_like(change), np.zeros(len(greys), bool)
    for box in scopes.BOXES:
        shown = greys.text("pattern") == box
        if (other := change[..., shown & ~in_line]).size:
            ends = other.min(axis=-1, keepdims=True), other.max(axis=-1, keepdims=True)
            streaks[..., shown] = 100 * np.maximum(*(np.abs(change[..., shown] / end - 1) for end in ends))
            judged |= shown & in_line
    if not judged.any():
        raise NotMeasured(f"needs {greys.scope.name}")
    # Between the two boxes, at least half of the difference is one's own.
    share = 0.5 if greys["plain"].text("pattern")[0] in scopes.BOXES else 1
    judge(share * streaks[..., judged], at=greys.only(judged))

    judge.draw(figures.streaks, greys, change, in_line)
