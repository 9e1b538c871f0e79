"""Finds the readings that are like a stimulus, and matches points with their partners and their coverage."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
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
    whole_codes,
)
from pytest_display.model.dataset import TEXT_COLUMNS
from pytest_display.model.needs import PLAIN_PATCH, Log, Stimulus
from pytest_display.model.scope import SAME_PLACE, Scope, partner_of
from pytest_display.model.signal import Array

# A partner further than this share of the signal from a point's level would pass for a fault of the display.
_PARTNER_LEVELS = 0.02
_SAME_SAMPLE_S = 30.0
_MOST_PAIRS = 250_000


@dataclass
class Search:
    """Finds the points of one scope and of its partners, and notes what had to be assumed."""

    layout: Layout
    scope: Scope
    unknown: bool = False
    unnamed: dict[str, None] = field(default_factory=dict)
    """Patterns that a reading of no named pattern stands in for."""
    passed_over: dict[bool, list[Array]] = field(default_factory=dict)
    """Rows of an unknown picture that gave way to a recorded one, by whether they are the scope's own."""

    def like(
        self, like: Stimulus, vary: Collection[str], log: bool, codes: float, own: bool = False
    ) -> Points:
        """``own`` is for the scope's own points, as against a partner's."""
        layout, scope = self.layout, self.scope
        rows = None if "rgb" in vary else layout.rows_with(like.rgb, codes)
        if rows is not None and not len(rows):
            return NOTHING
        fit = layout.fit(like, vary, scope.position, None if scope.timed else log)
        rows = (
            np.flatnonzero((fit < UNFIT)[layout.context])
            if rows is None
            else rows[fit[layout.context[rows]] < UNFIT]
        )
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
            if scope.vary and like.pattern == PLAIN_PATCH and not kept.all():
                self.passed_over.setdefault(own, []).append(points.rows[~kept])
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


def covering_of(layout: Layout, scope: Scope, cover: Sequence[Stimulus], points: Points) -> Array:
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
