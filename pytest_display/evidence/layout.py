"""A sweep's columns without its light, arranged so that readings are found by array operations.

The units of a fleet are read alike, so they share one layout and all that was selected from it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from pytest_display.model.dataset import TEXT_COLUMNS, Sweep
from pytest_display.model.needs import CHECK, PLAIN_PATCH, SEARCH, Stimulus
from pytest_display.model.scope import SAME_PLACE, Columns
from pytest_display.model.signal import Array, Rgb

DEGREES_OFF = 0.6
RECORDED, UNKNOWN, UNFIT = range(3)
"""How a reading's picture fits the one asked for."""
OWN_PHASES = (CHECK, SEARCH)
_STATES = ("setting", "light", "target", "phase")
_MOST_SHARED_ROWS, _MOST_LAYOUTS, _MOST_REMEMBERED = 5000, 16, 4096
_layouts: dict[Hashable, Layout] = {}
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Points:
    """Rows of a sweep in groups. The rows of a group are repeats of one reading."""

    rows: Array
    starts: Array
    """Where in ``rows`` each group begins."""

    @classmethod
    def sorted_by(cls, rows: Array, *keys: Array) -> Points:
        if len(rows) == 1:
            return cls(rows, np.zeros(1, int))
        order = np.lexsort(keys[::-1])
        new = np.zeros(len(rows), bool)
        new[:1] = True
        for key in keys:
            ranked = key[order]
            new[1:] |= ranked[1:] != ranked[:-1]
        return cls(rows[order], np.flatnonzero(new))

    @classmethod
    def join(cls, parts: Sequence[Points]) -> Points:
        if len(parts) == 1:
            return parts[0]
        counts = np.concatenate([NOTHING.starts, *(part.counts for part in parts)])
        return cls(np.concatenate([NOTHING.rows, *(part.rows for part in parts)]), counts.cumsum() - counts)

    def __len__(self) -> int:
        return len(self.starts)

    @property
    def has_repeats(self) -> bool:
        return len(self.rows) > len(self.starts)

    @cached_property
    def first(self) -> Array:
        return self.rows[self.starts]

    @cached_property
    def counts(self) -> Array:
        return np.concatenate([self.starts[1:], [len(self.rows)]])[: len(self)] - self.starts

    def only(self, which: Array) -> Points:
        """The groups that a mask or an index array picks."""
        counts = self.counts[which]
        starts = counts.cumsum() - counts
        return Points(
            self.rows[np.repeat(self.starts[which] - starts, counts) + np.arange(counts.sum())], starts
        )

    def rows_of(self, point: int | np.integer[Any]) -> Array:
        return self.rows[self.starts[point] :][: self.counts[point]]


NOTHING = Points(np.empty(0, int), np.empty(0, int))


def numbered(*columns: Array) -> tuple[Array, Array]:
    """A number for each row, in the order of these columns' values, and one row for each number."""
    size = len(columns[0])
    varying = [column for column in columns if size and (column != column[0]).any()]
    if not varying:
        return np.zeros(size, int), np.zeros(min(size, 1), int)
    points = Points.sorted_by(np.arange(size), *varying)
    numbers = np.empty(size, int)
    numbers[points.rows] = np.repeat(np.arange(len(points)), points.counts)
    return numbers, points.first


def _words(column: Array) -> tuple[Array, list[str]]:
    """Each row's place among the column's distinct words, which are in lower case and sorted."""
    texts = column[:1].tolist() if column.strides == (0,) else column.tolist()
    words = sorted({text.lower() for text in set(texts)})
    places = {word: place for place, word in enumerate(words)}
    lookup = {text: places[text.lower()] for text in set(texts)}
    return np.broadcast_to(np.fromiter(map(lookup.__getitem__, texts), int, len(texts)), len(column)), words


def _packed(red: Any, green: Any, blue: Any) -> Any:
    return red << 40 | green << 20 | blue


def whole_codes(rgb: Rgb) -> list[int]:
    return [math.floor(code + 0.5) for code in rgb]


def polar(theta: Any, phi: Any) -> Any:
    """A direction as a complex number, so that near directions lie near each other."""
    return theta * np.exp(1j * np.radians(phi))


def same_size(one: Any, other: Any) -> Any:
    return np.abs(one - other) <= 0.25 + 0.01 * other


class Layout:
    """A row's *context* is all that is known of it but its codes. A cube has one; a grid has 25."""

    def __init__(self, sweep: Sweep, size: float | None = None) -> None:
        """With ``size``, plain patches of that size count as full screens, and the others are hidden."""
        self.sweep, self.signal = sweep, sweep.signal
        self.rgb = np.floor(sweep.rgb + 0.5).astype(np.int64)
        self.code = _packed(*self.rgb.T)
        self._by_code = np.argsort(self.code, kind="stable")
        self._codes = self.code[self._by_code]
        self._remembered: dict[Hashable, Any] = {}
        texts = {name: _words(getattr(sweep, name)) for name in TEXT_COLUMNS}
        self._words = {name: words for name, (_, words) in texts.items()}
        columns = {
            "is_log": sweep.is_log,
            "pos_y": sweep.pos_y.round(4),
            "pos_x": sweep.pos_x.round(4),
            "phi": sweep.phi.round(3),
            "theta": sweep.theta.round(3),
            "area": np.nan_to_num(sweep.area.round(3), nan=-1.0),
            "black": self.code == _packed(*self.signal.colour("black")),
            **{name: places for name, (places, _) in texts.items()},
        }
        self.context, first = numbered(*columns.values())
        self.of = {name: column[first] for name, column in columns.items()}
        """Each context's columns. A text is its place among the words, and an unknown area is negative."""
        self._direction = polar(self.of["theta"], self.of["phi"])
        self.plain = self.says("pattern", "", PLAIN_PATCH)
        # A black patch on black is a black screen, whatever its size.
        self.black_screen = self.of["black"] & self.plain
        self.of["area"] = area = np.where(self.black_screen & (self.of["area"] > 0), 100.0, self.of["area"])
        self._visible = ~self.says("phase", *OWN_PHASES)
        if size:
            self._visible &= self.plain & ((area == size) | self.black_screen)
            self.of["area"] = np.full(len(first), 100.0)

    @classmethod
    def shared(cls, sweep: Sweep) -> Layout:
        if len(sweep) > _MOST_SHARED_ROWS:
            return cls(sweep)
        numbers = (sweep.rgb, sweep.pos_x, sweep.pos_y, sweep.theta, sweep.phi, sweep.area, sweep.time_s)
        key = (
            sweep.signal,
            *(column.tobytes() for column in (*numbers, np.isnan(sweep.xyz[:, 0]))),
            *(tuple(getattr(sweep, name).tolist()) for name in TEXT_COLUMNS),
        )
        if key not in _layouts:
            if len(_layouts) >= _MOST_LAYOUTS:
                del _layouts[next(iter(_layouts))]
            _layouts[key] = cls(sweep)
        return _layouts[key]

    def remember(self, key: Hashable, find: Callable[[], T]) -> T:
        try:
            return self._remembered[key]
        except KeyError:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
        return self._remembered.setdefault(key, find())

    def columns(self, rows: Array) -> Columns:
        return Columns(self.sweep, rows)

    def words(self, name: str) -> list[str]:
        return self._words[name]

    def says(self, name: str, *words: str) -> Array:
        """The contexts whose text column holds one of these."""

        def find() -> Array:
            wanted = {word.lower() for word in words}
            found = np.array([word in wanted for word in self._words[name]], bool)[self.of[name]]
            found.flags.writeable = False
            return found

        return self.remember(("says", name, words), find)

    @cached_property
    def sizes(self) -> list[float]:
        """Of the plain patches whose size is recorded, largest first."""
        areas = self.of["area"][self.plain & ~self.black_screen & self._visible]
        return sorted(set(areas[areas > 0].tolist()), reverse=True)

    @cached_property
    def moved(self) -> Array:
        """The contexts off the centre or off axis."""
        away = np.maximum(np.abs(self.of["pos_x"] - 0.5), np.abs(self.of["pos_y"] - 0.5))
        return (self.of["theta"] > 0) | (away > SAME_PLACE)

    def other_sizes(self, spread: bool) -> list[float]:
        """Below the full screen; with ``spread``, those read off the centre, off axis or over time."""

        def is_spread(size: float) -> bool:
            return bool((self.of["is_log"] | self.moved)[self.plain & (self.of["area"] == size)].any())

        return self.remember(
            ("sizes", spread), lambda: [s for s in self.sizes if s < 100 and (not spread or is_spread(s))]
        )

    def stimulus(self, row: int) -> Stimulus:
        """Its ``area`` is negative, and its ``pattern`` empty, where they were not recorded."""
        sweep, here = self.sweep, {name: of[self.context[row]].item() for name, of in self.of.items()}
        place = (here["pos_x"], here["pos_y"]), here["theta"], here["phi"], here["area"]
        texts: dict[str, Any] = {name: str(getattr(sweep, name)[row]) for name in TEXT_COLUMNS}
        return Stimulus(tuple(self.rgb[row].tolist()), *place, **texts)

    def numbers(self, fields: Collection[str]) -> Array:
        """For each context, a number that tells it from those that differ in these fields of a stimulus."""
        names = [
            name for name in self.of if {"pos_x": "position", "pos_y": "position"}.get(name, name) in fields
        ]
        columns = [np.zeros(len(self.plain)), *(self.of[name] for name in names)]
        return self.remember(("numbers", *names), lambda: numbered(*columns)[0])

    def rows_with(self, rgb: Rgb, within: float = 0.0) -> Array:
        """Only greys are near a grey."""
        return self.remember(("rows", *rgb, within), lambda: self._rows_with(whole_codes(rgb), int(within)))

    def _rows_with(self, codes: list[int], reach: int) -> Array:
        low, high = (_packed(*(max(code + side, 0) for code in codes)) for side in (-reach, reach))
        rows = self._by_code[self._codes.searchsorted(low) : self._codes.searchsorted(high, "right")]
        if reach:
            off = self.rgb[rows] - codes
            rows = rows[
                (np.abs(off).max(axis=1) <= reach) & ((np.ptp(off, axis=1) == 0) | (np.ptp(codes) > 0))
            ]
        return rows

    def fit(self, like: Stimulus, vary: Collection[str], position: float, log: bool | None) -> Array:
        """For each context, how it fits ``like`` in all but the codes and the fields in ``vary``. ``log`` is
        None where a reading may have a time or not."""
        states = [getattr(like, name) for name in _STATES]
        picture = (like.area, like.pattern, like.aliases)
        key = ("fit", like.position, like.theta, like.phi, picture, *states, tuple(vary), position, log)
        return self.remember(key, lambda: self._fit(like, vary, position, log))

    def _fit(self, like: Stimulus, vary: Collection[str], position: float, log: bool | None) -> Array:
        of = self.of
        fits = self._visible & (log is None or of["is_log"] == log)
        for name in _STATES:
            if name not in vary:
                fits &= self.says(name, getattr(like, name))
        if "position" not in vary:
            away = np.maximum(np.abs(of["pos_x"] - like.position[0]), np.abs(of["pos_y"] - like.position[1]))
            fits &= away <= position + 1e-9
        wanted = [of[name] if name in vary else getattr(like, name) for name in ("theta", "phi")]
        if not {"theta", "phi"} <= set(vary):
            fits &= np.abs(self._direction - polar(*wanted)) <= DEGREES_OFF

        unnamed, unsized = self.says("pattern", ""), of["area"] < 0
        named = ~self.plain & (("pattern" in vary) | self.says("pattern", like.pattern, *like.aliases))
        plain_wanted = like.pattern == PLAIN_PATCH or "pattern" in vary
        if "area" in vary:
            fits &= ~unsized
        sized = ("area" in vary) | unsized | self.black_screen | same_size(of["area"], like.area)
        fits &= named | (sized & (self.plain if plain_wanted else unnamed))
        return np.where(fits, np.where(unnamed & (unsized | (not plain_wanted)), UNKNOWN, RECORDED), UNFIT)
