"""Clauses 2.14 and 2.18: change over time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import (
    Array,
    Display,
    Evidence,
    Hold,
    Judge,
    NotApplicable,
    NotMeasured,
    Procedure,
    Question,
    Readings,
    Scope,
    Stimulus,
    requirement,
)
from pytest_display.metrics.cieluv import from_d65
from pytest_display.metrics.colorimetry import uv

from . import figures, grades, scopes
from .claim import EbuClaim
from .test_levels import check_white, in_each_sweep, joined, white_as_set

STABLE_FROM_S = 20 * 60
PLUGE_HELD = "ebu3325.stability/pluge"
STICKING_POINTS = (9, 12)
PHASES = ("before-burn", "after-burn")
WARNING = (
    "Image sticking holds a bright still picture for an hour, which can mark the panel for good."
    " It takes 2 h. Go on only if you accept that; skip to leave the test out."
)


def black_and_pluge(display: Display) -> Iterator[Scope | Question]:
    yield scopes.logs_of_black(display)[0]
    if pluge := scopes.pattern("pluge", display):
        yield Question(PLUGE_HELD, "Does PLUGE look as it did when black was set?", pluge)


def drift(log: Evidence) -> Array:
    return 100 * np.abs(log.luminance / log.luminance[..., :1] - 1)


def check_black(logs: list[Evidence], judge: Judge) -> None:
    read = joined([np.maximum(log.measured[:, 1], log.floor * log.too_dark) for log in logs])
    unread = joined([log.too_dark for log in logs])[read.argmax()]
    black = joined([log.at_most for log in logs]).max(axis=-1)
    judge.check("black", black, grades.STABLE_BLACK, "cd/m²", bound="upper" if unread else "")


@requirement(
    "ebu3325.stability",
    clause="2.14",
    unit="%",
    limit=grades.STABLE_WHITE_POINT,
    worst="highest",
    evidence={"whites": scopes.log_of_white},
    needs=black_and_pluge,
    any_area=True,
    across_sweeps=True,
    open_points=["stability", "method-white"],
)
def test_stability(
    whites: Evidence, readings: Readings, display: Display, claim: EbuClaim, judge: Judge
) -> None:
    """From 20 min to 24 h after power-on, each sample's white point and black are within their limits. The
    limit shown is on the worst Δu*v* from D65. The value is white's largest drift from its first sample."""
    coloured = whites.only(whites.has_colour)
    warm = coloured.only(coloured.time_s >= STABLE_FROM_S)
    white_point = from_d65(warm.xyz).max(axis=-1) if len(warm) else None
    judge(drift(whites), at=whites, by_grade=dict.fromkeys(grades.GRADES, white_point))
    if len(warm) < (whites.time_s >= STABLE_FROM_S).sum():
        judge.gap("the log holds luminance only")
    # Black is compared with nothing, so every log of it counts, in whichever file.
    logs = [log for scope in scopes.logs_of_black(display) for log in in_each_sweep(scope, readings)]
    if dark := [log.only(warm_) for log in logs if (warm_ := log.time_s >= STABLE_FROM_S).any()]:
        check_black(dark, judge)
        as_set = white_as_set(readings.beside(whites), display)
        check_white(max(whites.measured[:, 1].max() * whites.absolute, as_set), claim, judge)
    whole = [log for log in logs if not any(scopes.shortfalls(log))]
    if not dark or not (whole or any(scopes.shortfalls(whites))):
        judge.gap("black was not logged along with white")

    judge.detail("worst white point", white_point, "Δu*v*")
    if len(warm):
        worst = warm.time_s[from_d65(warm.measured).argmax()]
        judge.detail("time of the worst white point", f"{worst / 60:.0f} min")
    if len(later := whites.only(whites.time_s >= 1800)) > 1:
        judge.detail("drift after 30 min", drift(later).max(axis=-1), "%")
    if readable := [log for log in logs if not log.too_dark[0]]:
        judge.detail("drift of black", joined([drift(log) for log in readable]).max(axis=-1), "%")
    if len(coloured):
        track = uv(coloured.xyz)
        judge.detail("drift of u'v'", np.linalg.norm(track - track[..., :1, :], axis=-1).max(axis=-1))
    if said := readings.answer(PLUGE_HELD):
        judge.detail("PLUGE", ("unchanged" if said.passed else "changed") + (said.note and f": {said.note}"))
    judge.draw(figures.stability, whites, readable)


def grey_points(display: Display, phase: str = "") -> list[Stimulus]:
    return [scopes.on("12-grey", display, number).but(phase=phase) for number in STICKING_POINTS]


def burn_and_rest(display: Display, claim: EbuClaim) -> Iterator[Procedure]:
    if claim.image_sticking:
        before, after = (grey_points(display, phase) for phase in PHASES)
        pictures = [scopes.pattern(name, display) for name in ("12-burn", "12-grey")]
        holds = [Hold(picture, scopes.HOUR) for picture in pictures if picture]
        yield Procedure("image sticking", (*before, *holds, *reversed(after)), WARNING)


def before_and_after(display: Display) -> Scope:
    """Point 9 before and after, then point 12. Without phases, the order of the rows tells them apart."""
    cover = [read.but(phase=phase) for read in grey_points(display) for phase in PHASES]
    named = [read.but(pattern="ebu-12-grey", aliases=()) for read in grey_points(display)]
    return Scope(cover, least=0, live=tuple, otherwise=[Scope(named, where=scopes.named, each=True, least=4)])


@requirement(
    "ebu3325.image-sticking",
    clause="2.18",
    unit="%",
    limit=grades.NO_LIMIT,
    evidence={"greys": before_and_after},
    needs=burn_and_rest,
)
def test_image_sticking(greys: Evidence, claim: EbuClaim, judge: Judge) -> None:
    """Points 9 and 12 of pattern 12-grey, before and after 1 h of 12-burn and 1 h of 12-grey. The value is
    the larger change. It can harm a panel, so it is measured only on request."""
    if (greys.position[:, 0] > 0.5).tolist() != [True, True, False, False]:
        if claim.image_sticking or judge.grade_limits:
            raise NotMeasured("needs pattern ebu-12-grey at points 9 and 12, before and after the burn")
        raise NotApplicable("it can harm the panel, so it runs only with image_sticking: true in the claim")
    ratio = greys.luminance[..., 1::2] / greys.luminance[..., ::2]
    judge(100 * np.abs(ratio - 1), at=[f"point {number}" for number in STICKING_POINTS])

    judge.detail("change of left over right", 100 * (ratio[..., 1] / ratio[..., 0] - 1), "%")
    if not greys.text("phase")[0]:
        judge.note(
            "Of the two readings at each point, the first is taken as before, and the second as after."
        )
    judge.draw(figures.sticking, greys)
