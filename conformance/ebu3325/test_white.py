"""Clauses 2.1.1 and 2.1.2: white and super white, over the range to which white can be set."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pytest_display import (
    Display,
    Graded,
    Judge,
    NotApplicable,
    Readings,
    Stimulus,
    Table,
    above,
    between,
    requirement,
)

from .claim import EbuClaim
from .grades import GRADES
from .stimuli import as_rounded, off_centre, on
from .white_settings import LOWEST, ends, highest_limits, luminances, settings

NOT_CLIPPED = above(1.01)
_UNCLIPPED = between(1.18, 1.28)
"""Super white over white, at a gamma of 2 to 2.8."""
_ALIKE = 1.03
_REACHED = 0.02
_OVERSHOOT = 1.06
"""How far past the end of a range a white may be set, and still count as within it."""


def asked_for(read: Stimulus) -> float | None:
    """The white that its setting names, in cd/m²."""
    named = re.fullmatch(r"white-(\d+(\.\d+)?)", read.setting)
    return float(named[1]) if named else None


def at_each_setting(readings: Readings, like: Stimulus) -> list[Stimulus]:
    return [
        read for read in readings.find(like, "setting") if not read.setting or asked_for(read) is not None
    ]


def shows_a_setting(sweep: Readings, white: Stimulus) -> bool:
    """Under an unknown picture white may differ by itself, as on a panel that limits its power. So the
    pattern has to be named, or else the sweep to hold several whites and no other test's readings."""
    if sweep.allowing(unrecorded=False).has(white):
        return True
    every = sweep.find(white, "rgb", "position", "theta", "phi")
    alone = all(min(each.rgb) >= white.rgb[0] and not (each.theta or off_centre(each)) for each in every)
    return alone and len(luminances(sweep, white)) > 1


@requirement(
    "ebu3325.white-level",
    clause="2.1.1",
    unit="cd/m²",
    limit=highest_limits,
    needs=lambda display, claim: [on("ebu-1", display).but(setting=each) for each in ("", *settings(claim))],
    across_sweeps=True,
    open_points=["white-range"],
)
def test_white_level(readings: Readings, display: Display, judge: Judge) -> None:
    """White, at point 1 of pattern 1, can be set over the grade's range. The value is the highest read."""
    white = on("ebu-1", display)
    found = [
        (luminance, asked_for(read))
        for sweep in readings.sweeps
        for read in at_each_setting(sweep, white)
        if read.setting or shows_a_setting(sweep, read)
        for luminance in luminances(sweep, read)
    ]
    whites = sorted(found, key=lambda each: each[0])
    if len(whites) < 2:
        judge(whites[0][0] if whites else readings.luminance(white), at="white")
        judge.indicative("one white shows no range: read pattern 1 at the lowest and the highest setting")
        return

    lowest, highest = whites[0][0], whites[-1][0]
    # A white that falls short of what was asked for is at the end of its range.
    asks = [asked for _, asked in whites if asked is not None]
    at_top = any(highest < asked * (1 - _REACHED) for asked in asks)
    at_bottom = any(lowest > asked * (1 + _REACHED) for asked in asks)
    shown = {
        grade: highest if at_top or limit.admits(highest) else None
        for grade, limit in judge.grade_limits.items()
    }
    judge(highest, at="highest white", by_grade=shown)
    judge.detail("lowest", lowest, "cd/m²")
    if at_bottom or LOWEST.admits(lowest):
        judge.check("lowest white", lowest, LOWEST, "cd/m²")
    else:
        judge.indicative(f"no white of {LOWEST.high:g} cd/m² or less was read, or asked for by its setting")
    if unknown := [grade for grade, figure in shown.items() if figure is None]:
        judge.note(f"The readings do not show whether white can be set high enough for {', '.join(unknown)}.")
    rows = [[asked, read] for read, asked in whites]
    judge.show(Table("White at each setting", ["Asked for, cd/m²", "Read, cd/m²"], rows, [0, 2]))


def paired(whites: list[float], supers: list[float]) -> list[tuple[float, float]]:
    """Each super white with its own white, the brightest first. Where there are more of one than of the
    other, its own is the brightest white left that does not outshine it."""
    if len(whites) == len(supers):
        return list(zip(reversed(whites), reversed(supers), strict=True))
    pairs: list[tuple[float, float]] = []
    for luminance in reversed(supers):
        under = [each for each in whites if each < luminance * _ALIKE]
        left = [each for each in under if not pairs or each < pairs[-1][0]]
        if under or not pairs:
            pairs.append((max(left or under or whites[:1]), luminance))
    return pairs


def clipping_is_in_doubt(pairs: list[tuple[float, float]], whites: list[float]) -> bool:
    """Each super white that seems clipped would also fit, unclipped, a white that has none."""
    spare = set(whites) - {own for own, _ in pairs}
    clipped = [luminance for own, luminance in pairs if not NOT_CLIPPED.admits(luminance / own)]
    return bool(clipped) and all(any(_UNCLIPPED.admits(each / own) for own in spare) for each in clipped)


def super_whites_to_read(display: Display, claim: EbuClaim) -> Iterator[Stimulus]:
    if display.range == "narrow":
        for setting in ("", *settings(claim)):
            yield from (on(name, display).but(setting=setting) for name in ("ebu-1", "ebu-2"))


@requirement(
    "ebu3325.super-white",
    clause="2.1.2",
    unit="cd/m²",
    limit=Graded(dict.fromkeys(GRADES, NOT_CLIPPED)),
    needs=super_whites_to_read,
    open_points=["clipping"],
)
def test_super_white(readings: Readings, display: Display, claim: EbuClaim, judge: Judge) -> None:
    """109 % white, on pattern 2, does not clip to white at any setting in the grade's range. The value is
    its luminance at the setting that is judged, or else the highest. The limit is on its ratio to white."""
    if display.range != "narrow":
        raise NotApplicable("a full-range signal has no super white")
    white, pairs = on("ebu-1", display), []
    top = as_rounded(readings, on("ebu-2", display))
    for read in at_each_setting(readings, top) or [top]:
        supers, whites = (luminances(readings, each) for each in (read, white.but(setting=read.setting)))
        found = paired(whites, supers)
        pairs += [(read.setting, own, luminance, luminance / own) for own, luminance in found]
        if clipping_is_in_doubt(found, whites):
            judge.indicative("super white may be that of a lower white, and no setting column says which")

    def least_ratio(top: float) -> float:
        within = [ratio for setting, own, _, ratio in pairs if not setting or own <= top * _OVERSHOOT]
        return min(within or [ratio for *_, ratio in pairs])

    _, _, luminance, ratio = pairs[0] if not pairs[0][0] else max(pairs, key=lambda pair: pair[2])
    judge(
        luminance, at="super white", by_grade={grade: least_ratio(top) for grade, top in ends(claim).items()}
    )
    judge.detail("ratio to white", ratio)
    if len(pairs) < 2:
        judge.deviation("Super white was read at one setting of white, and the method has two.")
    rows = [pair[1:] for pair in sorted(pairs, key=lambda pair: pair[1])]
    judge.show(Table("Super white", ["White, cd/m²", "Super white, cd/m²", "Ratio"], rows, [2, 2, 3]))
