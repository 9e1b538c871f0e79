"""Clauses 2.14 and 2.18: change over time."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import (
    Array,
    Axis,
    Display,
    Hold,
    Judge,
    Log,
    Need,
    NotApplicable,
    NotMeasured,
    Plot,
    Procedure,
    Question,
    Readings,
    Series,
    Stimulus,
    Table,
    requirement,
)
from pytest_display.metrics.colorimetry import uv

from .claim import EbuClaim
from .figures import U, V, dots
from .grades import graded
from .stimuli import full_black, full_white, on, pattern

HOUR = 3600
DAY = 24 * HOUR
WARM = HOUR // 2
TIMES = (*range(0, WARM, 120), *range(WARM, DAY + 1, WARM))
PLUGE_HELD = "ebu3325.stability/pluge"
STICKING_POINTS = (9, 12)
PHASES = ("before-burn", "after-burn")
WARNING = (
    "Image sticking holds a bright still picture for an hour, which can mark the panel for good."
    " It takes 2 h. Go on only if you accept that; skip to leave the test out."
)


def a_day(display: Display) -> Iterator[Need]:
    yield from (Log(read(display), TIMES) for read in (full_white, full_black))
    if pluge := pattern("ebu-pluge", display):
        yield Question(PLUGE_HELD, "Does PLUGE look as it did when black was set?", pluge)


def shortfalls(times_s: Array) -> Iterator[str]:
    if times_s[-1] < DAY - min(np.diff(times_s).max(), WARM):
        yield f"the log ends after {times_s[-1] / HOUR:.3g} h, and the method has 24 h"
    if times_s[0] > 600:
        yield f"the log starts {times_s[0] / 60:.0f} min after power-on"
    elif (times_s <= WARM + 60).sum() < 3:
        yield "the log has fewer than three samples in its first 30 min"
    if (gap := np.diff(times_s).max()) > 12 * HOUR + 60:
        yield f"the log has a gap of {gap / HOUR:.3g} h"


def first_day(readings: Readings, read: Stimulus) -> tuple[Array, Array]:
    log = readings.log(read)
    # A live run's last sample comes a moment after the full hour.
    return log.times_s[used := log.times_s <= DAY + 300], log.xyz[used]


@requirement(
    "ebu3325.stability",
    clause="2.14",
    unit="%",
    limit=graded("stability"),
    needs=a_day,
    any_area=True,
    open_points=["stability"],
)
def test_stability(readings: Readings, display: Display, judge: Judge) -> None:
    """White, black and white's chromaticity over 24 h from power-on. The value is white's largest drift from
    its first sample."""
    times, xyz = first_day(readings, full_white(display))
    if len(times) < 2:
        raise NotMeasured("needs a log of white over the first 24 h, with at least two samples")
    white, track = 100 * xyz[:, 1] / xyz[0, 1], uv(xyz)
    worst = np.abs(white - 100).argmax()
    judge(abs(white[worst] - 100), at=f"white after {times[worst] / HOUR:.3g} h")
    if len(warm := white[times >= WARM]) > 1:
        judge.detail("drift after 30 min", np.abs(100 * (warm / warm[0] - 1)).max(), "%")
    for shortfall in shortfalls(times):
        judge.indicative(shortfall)

    series = [Series("white", times / HOUR, white)]
    logged = readings.has(full_black(display), log=True)
    black_times, black = first_day(readings, full_black(display)) if logged else (times[:0], xyz[:0])
    if len(black) < 2 or (any(shortfalls(black_times)) and not any(shortfalls(times))):
        judge.indicative("black was not logged along with white")
    if len(black) and black[0, 1] > 0:
        series.append(Series("black", black_times / HOUR, 100 * black[:, 1] / black[0, 1], colour="black"))
        judge.detail("drift of black", np.abs(series[-1].y - 100).max(), "%")
    elif len(black):
        judge.note(
            f"Black starts at zero, so it has no drift in percent. Its highest is {black[:, 1].max():.3g}."
        )
    judge.show(
        Plot("Stability", Axis("Time since power-on, h"), Axis("Luminance, % of the first sample"), series)
    )

    if np.isnan(track).any():
        judge.indicative("the log holds luminance only")
    else:
        judge.detail("drift of u'v'", np.hypot(*(track - track[0]).T).max())
        ends = dots("", track[[0, -1]], names=["start", "end"])
        judge.show(Plot("Track of white", U, V, [Series("", *track.T), ends], equal=True))
    if answer := readings.answer(PLUGE_HELD):
        judge.detail(
            "PLUGE", ("unchanged" if answer.passed else "changed") + (answer.note and f": {answer.note}")
        )


def grey_points(display: Display, phase: str = "") -> list[Stimulus]:
    return [on("ebu-12-grey", display, number).but(phase=phase) for number in STICKING_POINTS]


def burn_and_rest(display: Display, claim: EbuClaim) -> Iterator[Procedure]:
    if claim.image_sticking:
        before, after = (grey_points(display, phase) for phase in PHASES)
        holds = [
            Hold(shown, HOUR) for name in ("burn", "grey") if (shown := pattern(f"ebu-12-{name}", display))
        ]
        yield Procedure("image sticking", (*before, *holds, *reversed(after)), WARNING)


@requirement(
    "ebu3325.image-sticking",
    clause="2.18",
    unit="%",
    limit=graded("image-sticking"),
    needs=burn_and_rest,
)
def test_image_sticking(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """Points 9 and 12 of pattern 12-grey, before and after 1 h of 12-burn and 1 h of 12-grey. The value is
    the larger change. It can harm a panel, so it is measured only on request."""
    phased, named = [grey_points(display, phase) for phase in PHASES], readings.allowing(unrecorded=False)
    unphased = [read.but(pattern="ebu-12-grey") for read in grey_points(display)]
    if readings.has(phased[0] + phased[1]):
        before, after = map(readings.luminance, phased)
    elif named.has(unphased) and all(len(named.repeats(read)) == 2 for read in unphased):
        before, after = np.transpose([named.repeats(read)[:, 1] for read in unphased])
        judge.note(
            "Of the two readings at each point, the first is taken as before, and the second as after."
        )
    elif claim.image_sticking or judge.grade_limits:
        raise NotMeasured("needs pattern ebu-12-grey at points 9 and 12, before and after the burn")
    else:
        raise NotApplicable("it can harm the panel, so it runs only with image_sticking: true in the claim")
    change = 100 * (after / before - 1)
    judge(np.abs(change), at=[f"point {number}" for number in STICKING_POINTS])
    judge.detail("change of left over right", 100 * (after[1] / after[0] / (before[1] / before[0]) - 1), "%")
    rows = [
        list(row)
        for row in zip(("9 (held at 10 %)", "12 (held at 90 %)"), before, after, change, strict=True)
    ]
    columns = ["Point", "Before, cd/m²", "After, cd/m²", "Change, %"]
    judge.show(Table("Image sticking", columns, rows, [None, 2, 2, 2]))
