"""Which readings bear on a requirement, and which of them must be there."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from pytest_display.model.dataset import Sweep
from pytest_display.model.needs import Log, Need, Stimulus
from pytest_display.model.signal import Array

FIELDS = ("rgb", "position", "theta", "phi", "area", "pattern", "setting", "light", "target", "phase")
SAME_PLACE = 0.02


class Columns:
    """What was shown and where the meter was, without the light: arrays, with one entry for each point."""

    def __init__(self, sweep: Sweep, rows: Array) -> None:
        self._sweep, self._first = sweep, rows

    def __len__(self) -> int:
        return len(self._first)

    @cached_property
    def rgb(self) -> Array:
        """(n, 3) whole codes."""
        return np.floor(self._sweep.rgb[self._first] + 0.5).astype(int)

    @cached_property
    def levels(self) -> Array:
        """(n, 3), where 0 is black and 1 is white."""
        return self._sweep.signal.levels(self.rgb)

    @property
    def is_grey(self) -> Array:
        red, green, blue = self.rgb.T
        return (red == green) & (green == blue)

    @property
    def has_colour(self) -> Array:
        """False where only luminance was read."""
        return ~np.isnan(self._sweep.xyz[self._first, 0])

    @property
    def position(self) -> Array:
        """(n, 2), from the top left."""
        return np.column_stack([self._sweep.pos_x[self._first], self._sweep.pos_y[self._first]])

    @property
    def theta(self) -> Array:
        return self._sweep.theta[self._first]

    @property
    def phi(self) -> Array:
        return self._sweep.phi[self._first]

    @property
    def area(self) -> Array:
        """NaN where not recorded."""
        return self._sweep.area[self._first]

    @property
    def time_s(self) -> Array:
        return self._sweep.time_s[self._first]

    def text(self, name: str) -> Array:
        """``pattern``, ``setting``, ``light``, ``target`` or ``phase``, in lower case."""
        column = getattr(self._sweep, name)
        if len(column) and column.strides == (0,):
            return np.full(len(self), str(column[0]).lower(), object)
        return np.array([text.lower() for text in column[self._first].tolist()], object)


@dataclass(frozen=True, eq=False)
class Scope:
    """A need that states its coverage and its scope. A live run measures the coverage, and the test is
    handed everything in scope as ``Evidence``."""

    cover: Stimulus | Log | Sequence[Stimulus]
    """The readings that must be there. The samples of a ``Log`` are all in scope."""
    vary: Sequence[str] = ()
    """Any reading that differs from one of ``cover`` only in these fields is in scope. Without any, the
    evidence is ``cover`` itself, in its order."""
    _: KW_ONLY
    where: Callable[[Columns], Array] | None = None
    """Narrows the scope to the points for which it is true."""
    gaps: Callable[[Columns], Iterable[str]] | None = None
    """Says how the points fall short, where the coverage is a rule and not a list."""
    partners: Mapping[str, Stimulus | Mapping[str, Any]] = field(default_factory=dict)
    """By name, what each point is compared with: one reading, or the point with these fields changed.
    A point that lacks a partner cannot be judged, and is left out."""
    name: str = ""
    """Completes "needs ...", in place of a list of readings."""
    least: int | None = None
    """With fewer points, the test is not measured. By default that is one or, without ``vary``, all.
    Zero makes the evidence optional: it is whatever is there, and has no gaps."""
    codes: float = 0.0
    """How far a reading's codes may be from those asked for."""
    position: float = SAME_PLACE
    """How far its position may be, as a share of the screen."""
    each: bool = False
    """Every reading is a point of its own, and none is averaged."""
    otherwise: Sequence[Scope] = ()
    """Other ways to the same figure. Each that the data has is judged, and the worst stands."""
    stand_in: str = ""
    """Why these readings are outside the method. They serve only where the method's are not whole, and
    the result is indicative."""
    other_sizes: bool = False
    """Plain patches of another size may stand in."""
    own_table: bool = False
    """Of several sweeps that serve alike ``across_sweeps``, the one that holds least else comes first."""
    live: Callable[[], Iterable[Need]] | None = None
    """What a live run does, where that is not simply to read ``cover`` and its partners."""
    timed: bool = False
    """Readings with a ``time_s`` are in scope beside those without, as for a timed procedure."""

    def __post_init__(self) -> None:
        if isinstance(self.vary, str) or not set(self.vary) <= set(FIELDS):
            raise ValueError(f"vary is a list of {', '.join(FIELDS)}, and not {self.vary!r}")
        if not isinstance(self.cover, Stimulus | Log):
            object.__setattr__(self, "cover", tuple(self.cover))

    def but(self, **changes: Any) -> Scope:
        return replace(self, **changes)


def as_scope(wanted: Scope | Stimulus | Log | Iterable[Stimulus]) -> Scope:
    if isinstance(wanted, Scope):
        return wanted
    return Scope(wanted if isinstance(wanted, Stimulus | Log) else tuple(wanted))


def stimuli_in(scope: Scope) -> Sequence[Stimulus]:
    if isinstance(scope.cover, Log):
        return (scope.cover.stimulus,)
    return (scope.cover,) if isinstance(scope.cover, Stimulus) else scope.cover


def partner_of(stimulus: Stimulus, partner: Stimulus | Mapping[str, Any]) -> Stimulus:
    return partner if isinstance(partner, Stimulus) else stimulus.but(**partner)


def needs_in(scope: Scope) -> Iterator[Need]:
    """What a live run has to do for it."""
    if scope.live:
        yield from scope.live()
    elif isinstance(scope.cover, Log):
        for partner in scope.partners.values():
            fixed = isinstance(partner, Stimulus)
            stimulus = partner_of(scope.cover.stimulus, partner)
            yield stimulus if fixed else replace(scope.cover, stimulus=stimulus)
        yield scope.cover
    else:
        cover = stimuli_in(scope)
        partners = [partner_of(each, partner) for partner in scope.partners.values() for each in cover]
        yield from dict.fromkeys([*partners, *cover])
