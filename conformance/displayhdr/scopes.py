"""Which readings bear on each test. What their times must show is in ``timing``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from pytest_display import CENTRE, Array, Columns, Need, NotApplicable, Scope, Stimulus
from pytest_display.metrics.transfer import pq_light

from . import pictures, procedures
from .labels import PATCHES, PLAIN, Labels
from .method import Method, by_method

_NAMES = ("pattern", "phase")
_LOWEST_WHITE_CD_M2 = 400
# Of the signal, half way between the checkerboards of 5 and of 50 cd/m².
_BETWEEN_LEVELS = 0.345
# An EDID's rounding of x and y moves a weak channel by several codes, and by this share of the strongest.
_SAME_PRIMARY = 0.002


def _no_gaps(points: Columns) -> Iterable[str]:
    """Each test says what its own procedure lacks."""
    return ()


def _scope(
    method: Method,
    reads: Sequence[Stimulus],
    where: Callable[[Columns], Array],
    name: str,
    live: Callable[[Method], Need] | None,
    *vary: str,
) -> Scope:
    """A survey measures nothing, since every picture hangs on the claim."""
    return Scope(
        [each.but(pattern="patch") for each in reads],
        (*_NAMES, *vary),
        where=where,
        gaps=_no_gaps,
        name=name,
        each=live is not None,
        timed=True,
        live=lambda: () if not method.tier else [live(method)] if live else reads,
    )


@dataclass(frozen=True)
class _Patch:
    area: float
    but_not: str = ""
    sized: bool = True
    """Else the readings whose size is not known."""
    by_name: bool = True
    """A picture's name may tell its size."""

    def __call__(self, points: Columns) -> Array:
        labels = Labels(points)
        unknown = np.isnan(points.area)
        named = labels.tell_size & self.by_name & (labels.name("peak") == (self.area < 100))
        # A black patch is a black screen.
        known = (
            (np.abs(points.area - self.area) <= 0.25) | (unknown & named) | (points.levels <= 0).all(axis=1)
        )
        return np.asarray(
            labels.name(*{*PATCHES} - {self.but_not or None}) & (known if self.sized else unknown & ~known)
        )


@dataclass(frozen=True)
class _Brightest:
    patch: _Patch
    from_code: float

    def __call__(self, points: Columns) -> Array:
        codes = points.rgb[:, 0] * (points.is_grey & self.patch(points))
        return np.asarray((codes == codes.max()) & (codes >= self.from_code))


def _patch(
    method: Method, read: Stimulus, live: Callable[[Method], Need] | None, words: str, but_not: str = ""
) -> Scope:
    size = "on the full screen" if read.area == 100 else f"on {read.area:g} % of the area"
    name = f"{method.signal.describe(read.rgb)} {size}{words}"
    scope = _scope(method, [read], _Patch(read.area, but_not), name, live)
    unsized = scope.but(where=_Patch(read.area, but_not, sized=False), stand_in="the area is not recorded")
    return scope.but(otherwise=[unsized])


def _white(
    method: Method, read: Stimulus, live: Callable[[Method], Need], words: str, but_not: str = ""
) -> Scope:
    """The highest grey of a ramp stands in for the code of M."""
    scope = _patch(method, read, live, words, but_not)
    lowest = (method.white if method.tier else method.grey(_LOWEST_WHITE_CD_M2))[0] - 1
    other = scope.but(
        vary=(*_NAMES, "rgb"),
        where=_Brightest(_Patch(read.area, but_not), lowest),
        stand_in=f"white is not code {read.rgb[0]}, that of the declared peak",
        otherwise=(),
    )
    return scope.but(otherwise=[*scope.otherwise, other])


@by_method
def peak(method: Method, **_: object) -> Scope:
    return _white(method, pictures.peak(method), procedures.peak, ", 30 times a minute apart")


@by_method
def flash(method: Method) -> Scope:
    white = pictures.full_screen(method, "flash", method.white)
    return _white(method, white, procedures.flash, ", in five flashes", but_not="sustained")


@by_method
def sustained(method: Method) -> Scope:
    white = pictures.full_screen(method, "sustained", method.white)
    return _white(method, white, procedures.sustained, ", 30 times a minute apart", but_not="flash")


LIT_AND_TIMED = Scope(
    Stimulus((0, 0, 0)),
    ("rgb", "position", "area", *_NAMES),
    where=lambda points: (points.levels > 0).any(axis=1) & ~np.isnan(points.time_s),
    least=0,
    each=True,
    timed=True,
)


def _primary(method: Method, area: int, channel: int, **_: object) -> Scope:
    read = pictures.primary(method, channel, area)
    scope = _patch(method, read, None, "")
    asked = pq_light(method.signal.levels(read.rgb))

    def rounded_otherwise(way: Scope) -> Scope:
        def where(points: Columns) -> Array:
            same_light = np.abs(pq_light(points.levels) - asked) <= _SAME_PRIMARY * asked.max()
            near = (same_light | (np.abs(points.rgb - read.rgb) <= 1)).all(axis=1)
            return np.asarray(near & (way.where(points) if way.where else True))

        return way.but(vary=(*way.vary, "rgb"), where=where)

    return rounded_otherwise(scope).but(otherwise=[*map(rounded_otherwise, scope.otherwise)])


PRIMARIES = {name: by_method(partial(_primary, channel=at)) for at, name in enumerate(pictures.PRIMARIES)}


@by_method
def tracking(method: Method, code: int) -> Scope:
    scope = _patch(method, pictures.tracking(method, code), procedures.tracking, ", with that area recorded")
    return scope.but(where=_Patch(method.area, by_name=False), otherwise=())


@by_method
def every_tracking_grey(method: Method) -> Scope:
    greys = [pictures.tracking(method, code) for code in method.tracking_codes]
    return _scope(method, greys, _Patch(method.area, by_name=False), "", procedures.tracking).but(least=0)


@dataclass(frozen=True)
class _Of:
    """The readings of a picture whose surround is the point."""

    picture: str
    word: str = ""

    def __call__(self, points: Columns) -> Array:
        labels = Labels(points)
        return np.asarray(labels.name(self.picture) & (labels.say(self.word) if self.word else True))


def _named(
    method: Method,
    reads: Sequence[Stimulus],
    where: Callable[[Columns], Array],
    live: Callable[[Method], Need] | None,
    *vary: str,
) -> Scope:
    name = "; ".join(each.describe(method.signal) for each in reads)
    return _scope(method, reads, where, name, live, *vary)


def _or_unnamed(scope: Scope, area: float) -> Scope:
    cover = (
        [each.but(area=area) for each in scope.cover] if isinstance(scope.cover, Sequence) else scope.cover
    )
    reason = f"no reading names the pattern {pictures.PREFIX}corners"
    return scope.but(otherwise=[scope.but(cover=cover, vary=_NAMES, where=_Of(PLAIN), stand_in=reason)])


@by_method
def corner_black(method: Method) -> Scope:
    return _or_unnamed(
        _named(method, pictures.corners(method)[:1], _Of("corners"), procedures.corner_black), 100
    )


@by_method
def corner_white(method: Method) -> Scope:
    squares = pictures.corners(method)[1:]
    return _or_unnamed(_named(method, squares, _Of("corners"), procedures.corner_white, "position"), 5)


@dataclass(frozen=True)
class _Board:
    """The central cells of one checkerboard. Where its name has no level, the whites' codes tell that."""

    level: int | None

    def __call__(self, points: Columns) -> Array:
        labels = Labels(points)
        cells = labels.name("checker") & points.is_grey & pictures.is_central(*points.position.T)
        bare = cells & ~labels.say(*map(str, pictures.SEARCH_FROM))
        if not self.level:
            return np.asarray(bare)
        levels, times = points.levels[:, 0], points.time_s
        whites = bare & (levels > 0)
        ours = whites & ((levels > _BETWEEN_LEVELS) == (self.level == 50))
        blacks = bare & ~whites & ours.any()
        if (whites & ~ours).any():
            # A black belongs to the whites that were read last before it.
            own, other = (_latest(times[each], times) for each in (ours, whites & ~ours))
            blacks &= own > other
        return np.asarray((cells & labels.say(str(self.level))) | ours | blacks)


def _latest(times: Array, until: Array) -> Array:
    known = np.append(-np.inf, np.sort(times[~np.isnan(times)]))
    return np.where(np.isnan(until), -np.inf, known[np.searchsorted(known, until, "right") - 1])


def _checkerboard(method: Method, level: int | None) -> Scope:
    whites, blacks = pictures.checkerboard(method, level, method.white[0])
    name = f"the two central whites and blacks of pattern {blacks[0].pattern}"
    live = partial(procedures.checkerboard, level=level)
    return _scope(method, [*blacks, *whites], _Board(level), name, live, "rgb", "position")


@by_method
def dimming(method: Method, level: int) -> Scope:
    if method.is_true_black:
        raise NotApplicable("True Black has checker-black in its place")
    return _checkerboard(method, level)


@by_method
def checker_black(method: Method) -> Scope:
    if method.tier and not method.is_true_black:
        raise NotApplicable("it is for True Black alone")
    return _checkerboard(method, None)


def _in_1_2(function: Callable[..., Scope]) -> Callable[..., Scope]:
    def scope(method: Method, **params: object) -> Scope:
        if method.edition != "1.2":
            raise NotApplicable("it is new in CTS 1.2")
        return function(method, **params)

    return by_method(scope)


def _listed(method: Method, reads: Sequence[Stimulus], name: str) -> Scope:
    """Patches that must all be there."""
    return _scope(method, reads, _Patch(reads[0].area), name, None).but(codes=1)


@_in_1_2
def colours(method: Method, level: int) -> Scope:
    return _listed(method, pictures.colours(method, level), f"the 96 colours for a white of {level} cd/m²")


@_in_1_2
def crush(method: Method) -> Scope:
    return _listed(method, pictures.crush(method), "full screens of codes 0, 47, 64, 99 and 120").but(codes=0)


def _static_contrast(method: Method, part: slice) -> Scope:
    if method.is_true_black:
        raise NotApplicable("True Black has no test of static contrast")
    reads = pictures.static_contrast(method)[part]
    return _named(method, reads, _Of("static-contrast"), None, *["position"] * (reads[0].position != CENTRE))


static_white, static_blacks = (
    _in_1_2(partial(_static_contrast, part=part)) for part in (slice(1), slice(1, None))
)


def _half(method: Method, sdr: bool, side: int) -> Scope:
    return _named(method, [pictures.halves(method, sdr)[side]], _Of("halves"), None)


HALVES = {
    f"{mode}_{name}": _in_1_2(partial(_half, sdr=mode == "sdr", side=side))
    for mode in ("hdr", "sdr")
    for side, name in enumerate(("white", "black"))
}


def _subtitle(method: Method, word: str) -> Scope:
    return _named(method, [pictures.subtitle(method, word == "on")], _Of("subtitle", word), None)


SUBTITLES = {word: _in_1_2(partial(_subtitle, word=word)) for word in ("off", "on")}
