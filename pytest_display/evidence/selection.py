"""Everything in a scope, and how far it falls short of the coverage. Only columns decide, never the light."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pytest_display.evidence.layout import (
    NOTHING,
    Layout,
    Points,
    same_size,
)
from pytest_display.evidence.matching import Search, covering_of
from pytest_display.model.needs import PLAIN_PATCH, Log, Stimulus
from pytest_display.model.scope import Scope, partner_of, stimuli_in
from pytest_display.model.signal import Array
from pytest_display.model.wording import some

MOST_NAMED = 25


@dataclass(frozen=True, eq=False)
class Selection:
    points: Points
    partners: Mapping[str, tuple[Points, Array]] = field(default_factory=dict)
    """Each partner's points, and which of them belongs to each of ``points``."""
    covering: Array = field(default_factory=lambda: NOTHING.rows)
    """For each stimulus of the coverage, its point, or -1."""
    missing: Sequence[str] = ()
    """The readings that it lacks. Only the first are described, and the others are empty."""
    gaps: Sequence[str] = ()
    stand_in: str = ""
    unknown: bool = False
    """Some reading's patch size or pattern was not recorded."""
    unpaired: Array = field(default_factory=lambda: NOTHING.rows)
    """Rows in scope that lack a partner."""
    enough: bool = True
    left_out: Sequence[Array] = ()
    """Rows in scope that are not among the points, with such partners as they have."""

    @property
    def whole(self) -> bool:
        return self.enough and not (self.gaps or self.stand_in)


def select(layout: Layout, scope: Scope) -> list[Selection]:
    """Each way in which the sweep serves the scope, the best first; or else one that says what it lacks."""
    return layout.remember(_key(scope), lambda: _ways(layout, scope))


def _key(scope: Scope) -> Hashable:
    def named(partner: Stimulus | Mapping[str, Any]) -> Hashable:
        return (partner, partner.aliases) if isinstance(partner, Stimulus) else tuple(partner.items())

    return (
        isinstance(scope.cover, Log),
        *map(named, stimuli_in(scope)),
        tuple((name, named(partner)) for name, partner in scope.partners.items()),
        (*scope.vary, scope.where, scope.gaps, scope.least, scope.codes, scope.position, scope.each),
        (scope.stand_in, scope.other_sizes, scope.timed, *map(_key, scope.otherwise)),
    )


def _ways(layout: Layout, scope: Scope) -> list[Selection]:
    asked = _select(layout, scope)
    found = [asked, *(_select(layout, each) for each in scope.otherwise if not each.stand_in)]
    if not any(each.whole and len(each.points) for each in found):
        stand_ins = [each for each in scope.otherwise if each.stand_in]
        stand_ins += [resized for each in (scope, *scope.otherwise) for resized in _resized(layout, each)]
        others = [each for each in (_select(layout, each) for each in stand_ins) if each.enough]
        most = max(len(each.points) * each.enough for each in found)
        found += sorted((each for each in others if len(each.points) > most), key=_fullest)[:1]
    usable = [each for each in found if each.enough and len(each.points)]
    return sorted(usable, key=_fullest) or [asked]


def _fullest(selection: Selection) -> tuple[bool, bool, int]:
    return not selection.whole, bool(selection.gaps), -len(selection.points)


def _resized(layout: Layout, scope: Scope) -> Iterator[Scope]:
    cover, black = stimuli_in(scope), layout.signal.colour("black")
    lit = [
        each
        for each in (*cover, *scope.partners.values())
        if isinstance(each, Stimulus) and each.rgb != black
    ]
    size = (lit or cover)[0].area if scope.other_sizes else None
    for area in sorted(layout.sizes, key=lambda area: abs(area - size)) if size else ():
        if not same_size(area, size):

            def sized(wanted: Any, area: float = area) -> Any:
                resizes = isinstance(wanted, Stimulus) and wanted.area == size
                return wanted.but(area=area, aliases=()) if resizes else wanted

            reason = f"the patch fills {area:g} % of the screen, and the method has {size:.3g} %"
            first = sized(cover[0])
            yield scope.but(
                cover=replace(scope.cover, stimulus=first)
                if isinstance(scope.cover, Log)
                else map(sized, cover),
                partners={name: sized(partner) for name, partner in scope.partners.items()},
                stand_in="; ".join(filter(None, (scope.stand_in, reason))),
            )


def _select(layout: Layout, scope: Scope) -> Selection:
    search, cover, log = Search(layout, scope), stimuli_in(scope), isinstance(scope.cover, Log)
    templates: dict[Hashable, list[int]] = {}
    for at, each in enumerate(cover):
        fixed = each.but(**{name: getattr(cover[0], name) for name in scope.vary}) if scope.vary else at
        templates.setdefault(fixed, []).append(at)

    parts: list[Points] = []
    unpaired, covering = [NOTHING.rows], np.full(len(cover), -1)
    partners: dict[str, list[tuple[Points, Array]]] = {name: [] for name in scope.partners}
    lacking: list[Stimulus] = []
    left_out: list[Array] = []
    for members in templates.values():
        like = cover[members[0]]
        points = search.like(like, scope.vary, log, scope.codes, own=True)
        paired = {name: search.partner(like, points, each, log) for name, each in scope.partners.items()}
        complete = np.ones(len(points), bool)
        for _, picks in paired.values():
            complete &= picks >= 0
        own = covering_of(layout, scope, [cover[at] for at in members], points)
        for at, point in zip(members, own.tolist(), strict=True):
            if point < 0 or not complete[point]:
                absent = [
                    n
                    for n, (found, picks) in paired.items()
                    if (picks[point] < 0 if point >= 0 else not found)
                ]
                lacking += [partner_of(cover[at], scope.partners[name]) for name in absent]
                lacking += [cover[at]] * (point < 0 and (log or not scope.gaps))
            else:
                covering[at] = sum(len(part) for part in parts) + int(complete[:point].sum())
        if not complete.all():
            unpaired.append(points.only(~complete).rows)
            left_out += [unpaired[-1], *(found.rows for found, _ in paired.values())]
            points = points.only(complete)
        parts.append(points)
        for name, (found, picks) in paired.items():
            picks = picks[complete]
            if len(found) > min(len(picks), 1):
                used, picks = np.unique(picks, return_inverse=True)
                found = found.only(used)
            partners[name].append((found, picks + sum(len(each) for each, _ in partners[name])))

    points = Points.join(parts)
    if not scope.vary and not log:
        lacking += _standing_twice(layout, cover, covering, points)
    missing = [
        "a log from power-on of " * log + each.describe(layout.signal) if at < MOST_NAMED else ""
        for at, each in enumerate(dict.fromkeys(lacking))
    ]
    if scope.least == 0:
        gaps = []
    elif scope.gaps:
        gaps = list(scope.gaps(layout.columns(points.first))) if len(points) else ["nothing was read"]
    else:
        gaps = [f"the readings lack {some(missing, 3)}"] if missing else []
    stand_ins = [scope.stand_in, *(f"no reading names the pattern {name}" for name in search.unnamed)]
    least = (1 if scope.vary or log else None) if scope.least is None else scope.least
    enough = not missing if least is None else len(points) >= least
    if True in search.passed_over:
        left_out += [rows for each in search.passed_over.values() for rows in each]
    return Selection(
        points,
        {
            name: (Points.join([p for p, _ in each]), np.concatenate([i for _, i in each]))
            for name, each in partners.items()
        },
        covering,
        missing,
        gaps,
        "; ".join(filter(None, stand_ins)),
        search.unknown,
        np.concatenate(unpaired),
        enough,
        left_out,
    )


def _standing_twice(
    layout: Layout, cover: Sequence[Stimulus], covering: Array, points: Points
) -> list[Stimulus]:
    """One reading cannot stand for two that a test compares."""
    black, served, twice = layout.signal.colour("black"), dict[int, Stimulus](), []
    for each, point in zip(cover, covering.tolist(), strict=True):
        same = each.but(area=100.0) if each.rgb == black and each.pattern == PLAIN_PATCH else each
        if point >= 0 and served.setdefault(int(points.first[point]), same) != same:
            twice.append(each)
    return twice
