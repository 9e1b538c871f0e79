"""Everything in a scope, and how far it falls short of the coverage. Only columns decide, never the light."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from pytest_display.evidence.layout import (
    DEGREES_OFF,
    NOTHING,
    UNFIT,
    UNKNOWN,
    Layout,
    Points,
    polar,
    same_size,
    whole_codes,
)
from pytest_display.model.dataset import TEXT_COLUMNS
from pytest_display.model.needs import PLAIN_PATCH, Log, Stimulus
from pytest_display.model.scope import SAME_PLACE, Scope, partner_of, stimuli_in
from pytest_display.model.signal import Array
from pytest_display.model.wording import some

# A partner further than this share of the signal from a point's level would pass for a fault of the display.
_PARTNER_LEVELS = 0.02
_SAME_SAMPLE_S = 30.0
_MOST_PAIRS = 250_000


@dataclass(frozen=True, eq=False)
class Selection:
    points: Points
    partners: Mapping[str, tuple[Points, Array]] = field(default_factory=dict)
    """Each partner's points, and which of them belongs to each of ``points``."""
    covering: Array = field(default_factory=lambda: NOTHING.rows)
    """For each stimulus of the coverage, its point, or -1."""
    missing: Sequence[Stimulus] = ()
    gaps: Sequence[str] = ()
    stand_in: str = ""
    unknown: bool = False
    """Some reading's patch size or pattern was not recorded."""
    unpaired: Array = field(default_factory=lambda: NOTHING.rows)
    """Rows in scope that lack a partner."""
    enough: bool = True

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


@dataclass
class _Search:
    """Finds the points of one scope and of its partners, and notes what had to be assumed."""

    layout: Layout
    scope: Scope
    unknown: bool = False
    unnamed: dict[str, None] = field(default_factory=dict)
    """Patterns that a reading of no named pattern stands in for."""

    def like(
        self, like: Stimulus, vary: Collection[str], log: bool, codes: float, own: bool = False
    ) -> Points:
        """``own`` is for the scope's own points, as against a partner's."""
        layout, scope = self.layout, self.scope
        fit = layout.fit(like, vary, scope.position, None if scope.timed else log)
        if "rgb" in vary:
            rows = np.flatnonzero((fit < UNFIT)[layout.context])
        else:
            rows = layout.rows_with(like.rgb, codes)
            rows = rows[fit[layout.context[rows]] < UNFIT]
        if own and scope.where and len(rows):
            rows = rows[scope.where(layout.columns(rows))]
        if not len(rows):
            return NOTHING
        context = layout.context[rows]
        apart = [*vary, *["position"] * (scope.position > SAME_PLACE)]
        points = Points.sorted_by(rows, layout.numbers(apart)[context], layout.code[rows])
        if own and not vary:
            points = _nearest(layout, points, like)
        unknown = fit[layout.context[points.rows]] == UNKNOWN
        if unknown.any():
            # Where a point has both kinds, the readings whose picture is recorded are the ones that serve.
            wholly = np.logical_and.reduceat(unknown, points.starts)
            kept = ~unknown | np.repeat(wholly, points.counts)
            points = Points(points.rows[kept], (kept.cumsum() - kept)[points.starts])
            self.unknown |= bool(wholly.any())
            if wholly.any() and like.pattern != PLAIN_PATCH:
                self.unnamed[like.pattern] = None
        if log or (own and scope.each):
            rows = (
                points.rows[np.argsort(layout.sweep.time_s[points.rows], kind="stable")]
                if log
                else points.rows
            )
            return Points(rows, np.arange(len(rows)))
        return points

    def partner(
        self, like: Stimulus, points: Points, partner: Stimulus | Mapping[str, Any], log: bool
    ) -> tuple[Points, Array]:
        """Its points, and which of them belongs to each of ``points``, or -1."""
        layout, scope = self.layout, self.scope
        # A partner with codes of its own may only be rounded otherwise.
        own_codes = isinstance(partner, Stimulus) or "rgb" in partner
        codes = min(
            scope.codes, 1 if own_codes else _PARTNER_LEVELS * (layout.signal.white - layout.signal.black)
        )
        if isinstance(partner, Stimulus):
            found = _nearest(layout, self.like(partner, (), False, codes), partner)
            return found, np.full(len(points), len(found) - 1)
        shared, near = [name for name in scope.vary if name not in partner], bool(scope.codes)
        found = self.like(
            wanted := partner_of(like, partner), shared, log, codes if own_codes else scope.codes
        )
        if not (shared or near or log):
            found = _nearest(layout, found, wanted)
        fields = [*shared, *["rgb"] * near, *["time"] * log]
        columns = _columns(layout, points.first, fields)
        if near and own_codes:
            columns["rgb"] = np.tile(whole_codes(wanted.rgb), (len(points), 1))
        return found, _match(columns, _columns(layout, found.first, fields), len(points), len(found), codes)


def _select(layout: Layout, scope: Scope) -> Selection:
    search, cover, log = _Search(layout, scope), stimuli_in(scope), isinstance(scope.cover, Log)
    templates: dict[Hashable, list[int]] = {}
    for at, each in enumerate(cover):
        fixed = each.but(**{name: getattr(cover[0], name) for name in scope.vary}) if scope.vary else at
        templates.setdefault(fixed, []).append(at)

    parts: list[Points] = []
    unpaired, covering = [NOTHING.rows], np.full(len(cover), -1)
    partners: dict[str, list[tuple[Points, Array]]] = {name: [] for name in scope.partners}
    lacking: list[Stimulus] = []
    for members in templates.values():
        like = cover[members[0]]
        points = search.like(like, scope.vary, log, scope.codes, own=True)
        paired = {name: search.partner(like, points, each, log) for name, each in scope.partners.items()}
        complete = np.ones(len(points), bool)
        for _, picks in paired.values():
            complete &= picks >= 0
        own = _covering(layout, scope, [cover[at] for at in members], points)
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
            points = points.only(complete)
        parts.append(points)
        for name, (found, picks) in paired.items():
            used, picks = np.unique(picks[complete], return_inverse=True)
            partners[name].append((found.only(used), picks + sum(len(each) for each, _ in partners[name])))

    points = Points.join(parts)
    if not scope.vary and not log:
        lacking += _standing_twice(layout, cover, covering, points)
    missing = list(dict.fromkeys(lacking))
    if scope.least == 0:
        gaps = []
    elif scope.gaps:
        gaps = list(scope.gaps(layout.columns(points.first))) if len(points) else ["nothing was read"]
    else:
        gaps = [f"the readings lack {some([each.describe(layout.signal) for each in missing], 3)}"] * bool(
            missing
        )
    stand_ins = [scope.stand_in, *(f"no reading names the pattern {name}" for name in search.unnamed)]
    least = (1 if scope.vary or log else None) if scope.least is None else scope.least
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
        enough=not missing if least is None else len(points) >= least,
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


def _covering(layout: Layout, scope: Scope, cover: Sequence[Stimulus], points: Points) -> Array:
    if not scope.vary or isinstance(scope.cover, Log) or not len(points):
        return np.full(len(cover), min(len(points), 1) - 1)
    wanted: dict[str, Any] = {name: [getattr(each, name) for each in cover] for name in scope.vary}
    wanted |= {"rgb": [whole_codes(each.rgb) for each in cover]} if "rgb" in wanted else {}
    if wanted.pop("theta", []) + wanted.pop("phi", []):
        wanted["direction"] = np.array([polar(each.theta, each.phi) for each in cover])
    have = _columns(layout, points.first, scope.vary)
    found = _match(wanted, have, len(cover), len(points), scope.codes, scope.position)
    served: dict[int, Stimulus] = {}
    return np.array(
        [
            at if served.setdefault(at, each) == each else -1
            for at, each in zip(found.tolist(), cover, strict=True)
        ]
    )


def _columns(layout: Layout, rows: Array, fields: Collection[str]) -> dict[str, Any]:
    columns, found = layout.columns(rows), dict[str, Any]()
    for name in fields:
        if name in ("theta", "phi"):
            found["direction"] = polar(columns.theta, columns.phi)
        elif name in TEXT_COLUMNS:
            found[name] = columns.text(name)
        elif name == "area":
            found[name] = layout.of["area"][layout.context[rows]]
        else:
            found[name] = columns.time_s if name == "time" else getattr(columns, name)
    return found


def _nearest(layout: Layout, points: Points, like: Stimulus) -> Points:
    if len(points) < 2:
        return points
    columns = layout.columns(points.first)
    codes, away = (
        np.abs(columns.rgb - like.rgb).max(axis=1),
        np.abs(columns.position - like.position).max(axis=1),
    )
    return points.only(np.lexsort((away, codes))[:1])


def _match(
    wanted: Mapping[str, Any],
    have: Mapping[str, Any],
    asked: int,
    offered: int,
    codes: float,
    position: float = SAME_PLACE,
) -> Array:
    """For each of ``wanted``, the nearest of ``have`` within the tolerances, or -1."""
    if not (asked and offered and wanted):
        return np.full(asked, min(offered, 1) - 1)
    axes = []
    for name in wanted:
        both = np.concatenate([np.asarray(wanted[name]), have[name]])
        if name in TEXT_COLUMNS:
            both = 2 * np.unique([text.lower() for text in both.tolist()], return_inverse=True)[1]
        elif name == "direction":
            both = np.column_stack([both.real, both.imag]) / DEGREES_OFF
        elif name == "area":
            both = 100 * np.log(both + 25)
        else:
            both = both / {"rgb": int(codes) + 0.5, "position": position, "time": _SAME_SAMPLE_S}[name]
        axes.append(both)
    places = np.column_stack(axes)
    if asked * offered > _MOST_PAIRS:
        from scipy.spatial import KDTree

        away, nearest = KDTree(places[asked:]).query(places[:asked], p=np.inf)
    else:
        distances = np.abs(places[:asked, None] - places[asked:])
        away = distances.max(axis=2)
        nearest = np.where(away <= 1 + 1e-7, distances.sum(axis=2), np.inf).argmin(axis=1)
        away = away[np.arange(asked), nearest]
    return np.where(away <= 1 + 1e-7, nearest, -1)
