"""Clauses 5.2 and 10: how dark black stays beside white."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pytest

from pytest_display import Array, Conditions, Display, Evidence, Judge, NotMeasured, Readings, requirement

from . import scopes
from .claim import HdrClaim
from .footing import judge_on_black, sides, timed_black_of, vouch_for_stars, vouch_for_white
from .labels import Labels
from .method import method_of
from .pictures import SEARCH_FROM, TRUE_BLACK_CHECKER_CD_M2
from .tiers import limit_of
from .timing import after_a_rest, at_once, half_hour

# A code more is under 2 % more light, so whites this far above their level were not searched for.
_TOO_BRIGHT = 1.25


def _brightest(blacks: Array) -> Array:
    return np.asarray(blacks.max(axis=-1))


def _unrested(corners: Evidence, readings: Readings) -> Iterator[str]:
    """One rest serves the centre and both squares, so their own light does not break it."""
    lit, first = readings.peek(scopes.LIT_AND_TIMED), np.sort(corners.time_s)[:1]
    return after_a_rest(first, np.append(lit.time_s[~Labels(lit).name("corners")], first))


@requirement(
    "displayhdr.corner-black",
    clause="5.2.1",
    unit="cd/m²",
    limit=lambda claim: limit_of("corner-black", claim.tier),
    worst="highest",
    evidence={"centre": scopes.corner_black},
    open_points=["times", "black"],
)
def test_corner_black(
    centre: Evidence, readings: Readings, claim: HdrClaim, conditions: Conditions, judge: Judge
) -> None:
    """After a rest, black at the centre, between two white squares of 5 % in opposite corners."""
    vouch_for_white(judge, claim, centre, gaps=_unrested(centre, readings))
    judge_on_black(judge, timed_black_of([centre], judge, claim, conditions), _brightest, rises=True)


@requirement(
    "displayhdr.corner-white",
    clause="5.2.1",
    unit="cd/m²",
    limit=lambda claim: limit_of("corner-white", claim.tier),
    worst="lowest",
    evidence={"squares": scopes.corner_white},
    open_points=["white", "times"],
)
def test_corner_white(squares: Evidence, readings: Readings, claim: HdrClaim, judge: Judge) -> None:
    """The dimmer of those two squares."""
    late = [gap for each in sides(squares, judge, "squares") for gap in at_once(each.time_s, "each square")]
    vouch_for_white(judge, claim, squares, gaps=[*late, *_unrested(squares, readings)])
    cornered = squares.position[(np.abs(squares.position - 0.5) > 0.25).all(axis=1)] > 0.5
    if not (cornered[:, None] != cornered).all(axis=-1).any():
        judge.gap("pos_x and pos_y do not show two opposite corners")
    judge(squares.luminance, at=squares)


def _cells(board: Evidence, judge: Judge, level: float, white_will_do: float | None = None) -> list[Evidence]:
    """The blacks at each place, once the whites have shown that the board was at its level."""
    lit = board.levels[:, 0] > 0
    if lit.all():
        raise NotMeasured(f"needs {board.scope.name}")
    whites = board.only(lit)
    if len(whites):
        means = [each.measured[:, 1].mean() for each in sides(whites, judge, "central whites")]
        mean = float(np.mean(means))
        judge.detail("white", mean, "cd/m²")
        judge.detail("code of the whites", whites.rgb[:, 0].min())
        by_code = [whites.measured[whites.rgb[:, 0] == code, 1].mean() for code in {*whites.rgb[:, 0]}]
        if max(by_code) > _TOO_BRIGHT * min(by_code):
            judge.indicative("the whites are of several levels, and any may be the one beside the blacks")
        elif mean > _TOO_BRIGHT * level:
            judge.indicative(f"the whites average {mean:.4g} cd/m², and the method has just {level:g}")
        elif mean < level and (whites.rgb[:, 0] != white_will_do).any():
            judge.gap(f"the whites average {mean:.4g} cd/m², and the method has at least {level:g}")
    else:
        judge.gap("no reading of the whites shows the checkerboard's level")
    return sides(board.only(~lit), judge, "central blacks")


def _mean_peak(whites: Evidence) -> Array:
    """Each minute counts alike, so that a log which is denser while the patch is brighter gains nothing."""
    timed = ~np.isnan(whites.time_s)
    if not timed.any():
        return np.asarray(whites.luminance.mean(axis=-1))
    series = whites.only(timed)
    minutes = np.round((series.time_s - series.time_s.min()) / 60)
    _, minute, readings = np.unique(minutes, return_inverse=True, return_counts=True)
    return np.asarray(np.average(series.luminance, axis=-1, weights=1 / readings[minute]))


def _blacks_without_a_peak(board: Evidence, whites: Evidence, readings: Readings) -> Iterator[float]:
    """The same checkerboard's mean black, from each file in which no peak lets them be judged."""
    for sweep in readings.all_sweeps:
        cells = sweep.peek(board.scope.but(least=0))
        blacks = cells.only(cells.levels[:, 0] <= 0)
        if len(blacks) and not len(sweep.peek(whites.scope.but(least=0))):
            yield float(blacks.measured[:, 1].mean())


@requirement(
    "displayhdr.dimming",
    clause="5.2.2",
    unit="stops",
    limit=lambda claim, level: None if claim.is_true_black else limit_of(f"dimming {level}", claim.tier),
    worst="lowest",
    evidence={"board": scopes.dimming, "whites": scopes.peak},
    open_points=["times", "black", "checkerboard"],
)
@pytest.mark.parametrize("level", SEARCH_FROM)
def test_dimming(
    board: Evidence,
    whites: Evidence,
    level: int,
    readings: Readings,
    claim: HdrClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """On a checkerboard whose whites just reach 50 or 5 cd/m², log₂ of the mean of the peak's readings over
    the mean of the two central blacks."""
    vouch_for_white(judge, claim, board, whites, gaps=half_hour(whites.time_s))
    vouch_for_stars(judge, claim, whites)
    blacks = timed_black_of(_cells(board, judge, level), judge, claim, conditions)
    peak, black = _mean_peak(whites), np.mean([each.luminance for each in blacks], axis=0)
    judge_on_black(judge, blacks, lambda each: np.log2(peak / each.mean(axis=-1)), rises=False)
    for other in _blacks_without_a_peak(board, whites, readings):
        if (
            judge.limit
            and other > 0
            and not judge.limit.admits(np.log2(whites.measured[:, 1].mean() / other))
        ):
            judge.gap(f"a file without the peak has blacks of {other:.3g} cd/m², which would miss")

    judge.detail("mean peak", peak, "cd/m²")
    judge.detail("black", black, "cd/m²", bound="upper" if any(each.is_bound for each in blacks) else "")


@requirement(
    "displayhdr.checker-black",
    called="checkerboard black",
    clause="10, E2",
    unit="cd/m²",
    limit=lambda claim: limit_of("checker-black", claim.tier),
    worst="highest",
    evidence={"board": scopes.checker_black},
    open_points=["times", "black", "checkerboard"],
)
def test_checker_black(
    board: Evidence, display: Display, claim: HdrClaim, conditions: Conditions, judge: Judge
) -> None:
    """For True Black: the brighter central black of a checkerboard at white, or at just over 500 cd/m² if
    white is brighter. Each black is the mean of ten readings."""
    vouch_for_white(judge, claim, board)
    white = method_of(display, claim, conditions).white[0]
    blacks = timed_black_of(_cells(board, judge, TRUE_BLACK_CHECKER_CD_M2, white), judge, claim, conditions)
    judge_on_black(judge, blacks, _brightest, rises=True)
