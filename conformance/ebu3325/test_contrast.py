"""Clauses 2.1.3 and 2.2: black, and the two contrasts."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_display import (
    SHOULD,
    Conditions,
    Display,
    Judge,
    Need,
    Readings,
    Stimulus,
    Table,
    requirement,
)

from .forms import sub_black
from .grades import graded
from .patterns import BLACK_POINTS
from .stimuli import any_black, full_black, on, pattern_1_blacks, same_size, white_patch
from .white_settings import luminances

LARGER_WHITES = (4, 25, 81)
ASSUMED_FLOOR = 0.01
"""cd/m²: what a black of zero is taken to be under, where the meter's floor is not declared."""


def mean_black(
    readings: Readings, judge: Judge, blacks: list[Stimulus], otherwise: Stimulus | None = None
) -> float:
    """Of the four points or, as indicative, of those that were read, or else of ``otherwise``."""
    found = {
        str(number): read for number, read in zip(BLACK_POINTS, blacks, strict=True) if readings.has(read)
    }
    if not found and otherwise and readings.has(otherwise):
        found = {"1": otherwise}
    values = readings.luminance([*found.values()] or blacks)
    if len(found) < len(blacks):
        judge.indicative(f"black was read at point {', '.join(found)}, and the method has 2, 5, 9 and 12")
    rows = [*zip(found, values.tolist(), strict=True), ("mean", values.mean())]
    judge.show(Table("Black", ["Point", "cd/m²"], rows, [None, 4]))
    return max(float(values.mean()), 0.0)


def judge_contrast(judge: Judge, white: float, black: float, conditions: Conditions) -> float:
    """Returns the black that the ratio is over."""
    judge.detail("white", white, "cd/m²")
    judge.detail("black", black, "cd/m²")
    floor = conditions.meter.floor
    divisor = max(black, floor or 0.0) or ASSUMED_FLOOR
    judge(white / divisor, at="contrast", lower_bound=divisor > black)
    if divisor > black:
        origin = "the meter's floor" if floor else "our assumption, as meter.floor is not declared"
        judge.note(f"Black is too dark to read. It is taken as under {divisor:g} cd/m², {origin}.")
    return divisor


def black_and_pluge(display: Display) -> Iterator[Need]:
    yield from pattern_1_blacks(display)
    if display.range == "narrow":
        yield sub_black(display)


@requirement(
    "ebu3325.black-level",
    clause="2.1.3",
    unit="cd/m²",
    limit=graded("black-level"),
    needs=black_and_pluge,
    open_points=["zero-black", "points"],
)
def test_black_level(readings: Readings, display: Display, conditions: Conditions, judge: Judge) -> None:
    """The mean of the black patches at points 2, 5, 9 and 12 of pattern 1. The monitor can be set to show
    the sub-black bars of PLUGE."""
    black = mean_black(readings, judge, pattern_1_blacks(display), any_black(readings, full_black(display)))
    floor = conditions.meter.floor or 0.0
    unseen = [
        grade for grade, limit in judge.grade_limits.items() if black < floor and not limit.admits(floor)
    ]
    judge(black, at="black", by_grade=dict.fromkeys(unseen))
    if unseen:
        judge.note(f"The meter reads nothing under {floor:g} cd/m², so it cannot show {', '.join(unseen)}.")
    if display.range == "narrow" and (answer := readings.answer(sub_black(display).key)):
        judge.check("sub-black can be shown", answer, level=SHOULD)


@requirement(
    "ebu3325.simultaneous-contrast",
    clause="2.2.1",
    unit=":1",
    limit=graded("simultaneous-contrast"),
    needs=lambda display: [on("ebu-1", display), *pattern_1_blacks(display)],
    open_points=["zero-black", "points"],
)
def test_simultaneous_contrast(
    readings: Readings, display: Display, conditions: Conditions, judge: Judge
) -> None:
    """On pattern 1, white at point 1 over the mean of black at points 2, 5, 9 and 12."""
    black = mean_black(readings, judge, pattern_1_blacks(display))
    read, patch = on("ebu-1", display), white_patch(display)
    white = float(readings.luminance(read))
    if len(whites := luminances(readings, read)) > 1:
        # Where neither picture is recorded, the white patch is these same rows.
        if readings.has(patch) and any(map(readings.allowing(unrecorded=False).has, (read, patch))):
            usual = float(readings.luminance(patch))
            white = min(whites, key=lambda each: abs(each - usual))
            judge.note(
                "Pattern 1 has whites at several settings. The one nearest to the white patch is used."
            )
        else:
            white = whites[0]
            judge.indicative("pattern 1 has whites at several settings, and no setting column says which")
    judge_contrast(judge, white, black, conditions)


def larger_white(area: int, display: Display) -> Stimulus:
    return Stimulus(display.signal.grey(1), area=area, aliases=(f"ebu-3-1-{area}",))


@requirement(
    "ebu3325.full-screen-contrast",
    clause="2.2.2",
    unit=":1",
    limit=graded("full-screen-contrast"),
    needs=lambda display: [
        white_patch(display),
        *(larger_white(area, display) for area in LARGER_WHITES),
        *(full_black(display, number) for number in (1, *BLACK_POINTS)),
    ],
    open_points=["zero-black", "points"],
)
def test_full_screen_contrast(
    readings: Readings, display: Display, conditions: Conditions, judge: Judge
) -> None:
    """A white patch of 1 % over the mean of a black screen at points 2, 5, 9 and 12. Whites of 4, 25 and
    81 % are reported beside it."""
    (patch,) = same_size(readings, judge, [white_patch(display)])
    centre, *blacks = (any_black(readings, full_black(display, number)) for number in (1, *BLACK_POINTS))
    white = float(readings.luminance(patch))
    black = judge_contrast(judge, white, mean_black(readings, judge, blacks, centre), conditions)

    rows, recorded = [[patch.area, white, white / black]], readings.allowing(unrecorded=False)
    for area in LARGER_WHITES:
        if area != patch.area and recorded.has(larger := larger_white(area, display)):
            rows.append([area, luminance := float(recorded.luminance(larger)), luminance / black])
            judge.detail(f"contrast at {area} %", luminance / black, ":1")
    if len(rows) > 1:
        judge.show(Table("Contrast by area", ["White, % of the area", "cd/m²", "Contrast"], rows, [0, 2, 0]))
