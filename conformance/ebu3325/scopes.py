"""Which readings bear on each clause, and which of them must be there."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache

import numpy as np

from pytest_display import Array, Columns, Display, Log, NotApplicable, Picture, Scope, Signal, Stimulus
from pytest_display.metrics.ycbcr import levels_from_ycbcr

from . import angles
from .claim import EbuClaim
from .patterns import (
    BLACK_POINTS,
    GREYS,
    POINTS,
    STREAKING_SIDE,
    SUPER_WHITE,
    TEST_COLOURS,
    catalogue,
    patch_area,
    point,
    without_caption,
)

Where = Callable[[Columns], Array]
COLOURS = {colour.name: colour for colour in TEST_COLOURS}
BETWEEN = GREYS[1:-1]
JUDGED = [code for code in BETWEEN if 0.1 <= (code - 64) / 876 <= 0.9]
LARGER_WHITES = (4, 25, 81)
BOXES = ("ebu-streaking-white", "ebu-streaking-black")
MAP_POINTS = 25
HOUR, DAY = 3600, 24 * 3600
TIMES = (*range(0, 1800, 120), *range(1800, DAY + 1, 1800))
# The names under which a recording may hold a plain patch, and a flat field.
_PATCHES = (
    *("ebu-4", "ebu-5", "ebu-5-red", "ebu-5-green", "ebu-5-blue"),
    *(f"ebu-{pattern}-{n + 1}" for pattern, count in ((3, 13), (4, 20), (5, 15)) for n in range(count)),
)
_FIELDS = ("ebu-3-white", "ebu-3-black", "ebu-12-grey", "ebu-streaking-grey")
_DIRECTION, _AXIS = ("theta", "phi"), {"theta": 0.0, "phi": 0.0}
_TEST_LEVELS = np.array([levels_from_ycbcr(colour.ycbcr) for colour in TEST_COLOURS])

_catalogue = lru_cache(maxsize=8)(catalogue)


def pattern(name: str, display: Display) -> Picture | None:
    """None where the display's range has no such pattern."""
    return _catalogue(display.signal, display.aspect).get(f"ebu-{name}")


@lru_cache(maxsize=1024)
def _on(name: str, number: int, signal: Signal, aspect: float) -> Stimulus:
    picture, position = without_caption(_catalogue(signal, aspect)[name]), point(number, aspect)
    read = Stimulus(picture.colour_at(position), position, picture=picture)
    # A flat field or one patch on black stays a plain stimulus, so that other standards share it.
    if not picture.boxes:
        return read.but(aliases=_FIELDS + _PATCHES * (read.rgb == signal.colour("black")))
    if len(picture.boxes) == 1 and name not in BOXES:
        return read.but(area=patch_area(aspect), aliases=_PATCHES)
    return read.but(area=100.0 if name in BOXES else patch_area(aspect), pattern=name)


def on(name: str, display: Display, number: int = 1) -> Stimulus:
    """A pattern of clause 1.2, read at one of the 13 points."""
    return _on(f"ebu-{name}", number, display.signal, display.aspect)


def grey(code: int, display: Display) -> Stimulus:
    return on(f"4-{(*GREYS, SUPER_WHITE).index(code) + 1}", display)


def named(points: Columns) -> Array:
    return points.text("pattern") != ""


def recorded(points: Columns) -> Array:
    return named(points) | ~np.isnan(points.area)


def asked_for(points: Columns) -> Array:
    """The white that each setting names, in cd/m²; NaN for any other."""
    found = [re.fullmatch(r"white-(\d+(\.\d+)?)", setting) for setting in points.text("setting")]
    return np.array([float(each[1]) if each else np.nan for each in found])


def _labelled(points: Columns) -> Array:
    return ~np.isnan(asked_for(points))


def _at_a_setting(points: Columns) -> Array:
    return _labelled(points) | (points.text("setting") == "")


def _named_at_a_setting(points: Columns) -> Array:
    return named(points) & _at_a_setting(points)


def _shows_a_setting(points: Columns) -> Array:
    """Under another picture white may differ by itself, as on a panel that limits its power."""
    return _labelled(points) | (_at_a_setting(points) & (points.text("pattern") == "ebu-1"))


def whites(display: Display) -> Scope:
    """Each reading singly, since a table may hold several settings and name none."""
    white = on("3-1", display).but(aliases=("ebu-1", *_PATCHES))
    return Scope(white, ["setting"], where=_shows_a_setting, each=True, least=0)


def super_whites(display: Display, claim: EbuClaim) -> Scope:
    if display.range != "narrow":
        raise NotApplicable("a full-range signal has no super white")

    def over(top: Stimulus, white: Stimulus) -> Scope:
        cover = [top.but(setting=setting) for setting in claim.settings]
        partner = {"rgb": white.rgb, "pattern": white.pattern, "picture": white.picture}
        return Scope(
            cover,
            ["setting"],
            where=_at_a_setting,
            partners={"white": partner},
            codes=_steps(1, display),
            least=0,
        )

    patches = over(grey(SUPER_WHITE, display), on("3-1", display))
    return over(on("2", display), on("1", display)).but(where=_named_at_a_setting, otherwise=[patches])


def any_white(display: Display) -> Scope:
    """For the level to which the monitor is set."""
    first, *others = (Scope(on(name, display), each=True, least=0) for name in ("3-1", "1", "3-white"))
    return first.but(otherwise=others, other_sizes=True)


def white_patch(display: Display) -> Scope:
    return Scope(on("3-1", display), other_sizes=True)


def larger_whites(display: Display) -> Scope:
    white = display.signal.colour("white")
    cover = [Stimulus(white, area=area, aliases=(f"ebu-3-1-{area}",)) for area in LARGER_WHITES]
    return Scope(cover, where=recorded, least=0)


def blacks_on_grey(display: Display) -> Scope:
    return Scope([on("1", display, number) for number in BLACK_POINTS], least=1)


def flat_blacks(display: Display) -> Scope:
    cover = [on("3-black", display, number) for number in BLACK_POINTS]
    elsewhere = Scope(cover[0], ["position"], gaps=_no_gaps, stand_in="black is not of points 2, 5, 9 and 12")
    return Scope(cover, least=1, otherwise=[elsewhere])


def _no_gaps(points: Columns) -> tuple[str, ...]:
    return ()


@cache
def _greys_from(signal: Signal, low: float, high: float) -> Where:
    def holds(points: Columns) -> Array:
        found = points.is_grey
        level = signal.levels(points.rgb[found, 0])
        found[found] = (level > 0) & (level != 1) & (level >= low - 0.003) & (level <= high + 0.003)
        return found

    return holds


def greys(display: Display) -> Scope:
    """Every grey above black, but white."""
    cover = [grey(code, display) for code in (*BETWEEN, *[SUPER_WHITE] * (display.range == "narrow"))]
    white = {"white": on("3-1", display)}
    return Scope(
        cover,
        ["rgb"],
        where=_greys_from(display.signal, 0, 2),
        partners=white,
        codes=_steps(1, display),
        other_sizes=True,
    )


def stretch(code: int, display: Display) -> Scope:
    """The ramp from the method's grey below to that above. The outer judged greys take its ends too."""
    at = GREYS.index(code)
    low, high = (0 if code == JUDGED[0] else at - 1), (len(GREYS) - 1 if code == JUDGED[-1] else at + 1)
    return Scope(
        [grey(each, display) for each in GREYS[low + 1 : high]],
        ["rgb"],
        where=_greys_from(
            display.signal, (GREYS[low] - 64) / 876, 2 if code == JUDGED[-1] else (GREYS[high] - 64) / 876
        ),
        partners={"black": on("3-black", display), "white": on("3-1", display)},
        codes=_steps(1, display),
        other_sizes=True,
    )


def _one_channel(points: Columns) -> Array:
    return (points.levels == 0).sum(axis=1) == 2


def channels(display: Display) -> Scope:
    return Scope(on("5-red", display), ["rgb"], where=_one_channel, least=0)


@cache
def _near(rgb: tuple[float, ...], codes: int) -> Where:
    return lambda points: np.logical_and.reduce(
        [abs(points.rgb[:, at] - rgb[at]) <= codes for at in range(3)]
    )


def _steps(count: int, display: Display) -> int:
    """So many of the method's 10-bit codes, in a signal that may be deeper."""
    return count << max(display.bit_depth - 10, 0)


def _rounded(patch: Stimulus, codes: int, **partners: Stimulus) -> Scope:
    """In every rounding of its codes from Y'CbCr."""
    where = _near(patch.rgb, codes)
    return Scope(patch, ["rgb"], where=where, gaps=_no_gaps, partners=partners, other_sizes=True)


def primary(primary: str, display: Display, claim: EbuClaim) -> Scope:
    partners = {"white": on("3-1", display)} if claim.is_hd(display) else {}
    return _rounded(on(f"5-{primary}", display), _steps(1, display), **partners).but(
        name=" and ".join([primary, *partners])
    )


def colour(colour: str, display: Display) -> Scope:
    patch = on(f"5-{COLOURS[colour].number}", display)
    return _rounded(patch, _steps(2, display), white=on("3-1", display)).but(name=f"{colour} and white")


def _on_each_picture(claim: EbuClaim, field: Scope, patches: Scope, pattern_3: Scope) -> Scope:
    first, second = (field, patches) if claim.holds_full_white else (patches, field)
    return first.but(otherwise=[second.but(where=recorded), pattern_3.but(where=named)], other_sizes=True)


def centre(display: Display, claim: EbuClaim) -> Scope:
    return _on_each_picture(claim, *(Scope(on(name, display)) for name in ("3-white", "3-1", "3")))


def places(display: Display, claim: EbuClaim) -> Scope:
    """White wherever it was read. It must be there at the 13 points."""

    def of(name: str) -> Scope:
        cover = [on(name.format(number), display, number) for number in POINTS]
        return Scope(cover, ["position"], partners={"centre": cover[0]}, least=2)

    return _on_each_picture(claim, *map(of, ("3-white", "3-{}", "3")))


def _most_read_code(points: Columns) -> Array:
    """Neighbouring steps of a ramp are no places of a map."""
    _, code = np.unique(points.rgb.round(), axis=0, return_inverse=True)
    places = np.unique(np.column_stack([code.ravel(), points.position.round(2)]), axis=0)[:, 0]
    return np.asarray(code.ravel() == np.bincount(places.astype(int)).argmax())


def screen_map(display: Display) -> Scope:
    """A flat white or 50 % grey at many places. A live run takes none."""
    white = Scope(on("3-white", display), ["position"], gaps=_no_gaps, least=MAP_POINTS, live=tuple)
    # 128 of 255 is as common a 50 % grey as 126.
    codes = 0.012 * (display.signal.white - display.signal.black)
    return white.but(otherwise=[white.but(cover=on("12-grey", display), codes=codes, where=_most_read_code)])


def in_line(points: Columns) -> Array:
    """With how many of the streaking box's two belts."""
    return (np.abs(points.position - 0.5) <= STREAKING_SIDE / 2).sum(axis=1)


def _round_a_box(points: Columns) -> Array:
    return np.isin(points.text("pattern"), BOXES) & (in_line(points) < 2)


def streaks(display: Display) -> Scope:
    cover = [on(box[4:], display, number) for box in BOXES for number in (2, 5, 9, 12, 8, 13)]
    flat = on("streaking-grey", display)
    plain = {"plain": {"pattern": flat.pattern, "picture": flat.picture, "aliases": flat.aliases}}
    name = "grey in line with the box and away from it, on each of the three patterns ebu-streaking-*"
    scope = Scope(
        cover,
        ["position", "pattern"],
        where=_round_a_box,
        partners=plain,
        codes=_steps(1, display),
        name=name,
    )
    black_box = {"plain": {"pattern": cover[-1].pattern, "picture": cover[-1].picture}}
    boxes_alone = scope.but(
        cover=cover[:6], vary=["position"], partners=black_box, stand_in="plain grey was not read"
    )
    return scope.but(otherwise=[boxes_alone])


def _field(code: int, display: Display) -> Stimulus:
    return Stimulus(grey(code, display).rgb, aliases=(*_FIELDS, *_PATCHES))


def views(code: int, display: Display) -> Scope:
    """One level in every direction of the range. The test says how far they fall short."""
    level, rows = _field(code, display), angles.WHITE_ROWS if code == 940 else angles.ROWS
    cover = [level.but(**direction) for direction in angles.planned(rows)]
    partners = {"axis": level, "white": _field(940, display)}
    least = int(code == 940)
    return Scope(cover, _DIRECTION, where=angles.in_range, gaps=_no_gaps, partners=partners, least=least)


def white_views(display: Display) -> Scope:
    return views(940, display).but(name="white on axis and over ±45° × ±20°")


def inner_blacks(display: Display) -> list[Stimulus]:
    """Tech 3325 has none at ±15°, where Tech 3320 limits the contrast."""
    return [_field(64, display).but(**direction) for direction in angles.planned({-15: 30, 15: 30})]


def _limited_off_axis(points: Columns) -> Array:
    if not (found := (points.theta > 0) & points.has_colour).any():
        return found
    wanted = np.vstack([_TEST_LEVELS, [0.5] * 3, [1] * 3])
    found[found] = np.abs(points.levels[found, None] - wanted).max(axis=-1).min(axis=-1) <= 0.01
    return found & angles.in_range(points)


def colour_views(display: Display) -> Scope:
    """White, 50 % grey and any test colour, off axis."""
    return views(502, display).but(
        vary=["rgb", *_DIRECTION],
        where=_limited_off_axis,
        codes=(display.signal.white - display.signal.black) / 219,
        partners={"axis": _AXIS, "white": _field(940, display)},
    )


def _first_day(points: Columns) -> Array:
    # A live run's last sample comes a moment after the full hour. With none near it, the next closes the day.
    times = points.time_s
    return times <= np.clip(times[times >= DAY - 1800].min(initial=np.inf), DAY + 300, DAY + 2 * HOUR)


def shortfalls(log: Columns) -> Iterator[str]:
    times = np.sort(log.time_s)
    step = np.diff(times).max(initial=0)
    if times[-1] < DAY - min(step, 1800):
        yield f"the log ends after {times[-1] / HOUR:.3g} h, and the method has 24 h"
    if times[0] > 600:
        yield f"the log starts {times[0] / 60:.0f} min after power-on"
    elif (times <= 1860).sum() < 3 or not ((times >= 1200) & (times <= 1860)).any():
        yield "the log lacks three samples in its first 30 min, with one from 20 min on"
    if step > 12 * HOUR + 60:
        yield f"the log has a gap of {step / HOUR:.3g} h"


def log_of_white(display: Display) -> Scope:
    name = "a log of white from power-on, over the first 24 h"
    return Scope(Log(on("3-white", display), TIMES), where=_first_day, gaps=shortfalls, name=name)


def logs_of_black(display: Display) -> list[Scope]:
    """A live run takes the first."""
    return [
        Scope(Log(on("3-black", display, number), TIMES), where=_first_day, least=0)
        for number in (1, *BLACK_POINTS)
    ]
