"""Limits: objects that decide, print themselves and refuse NaN."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

# 23.1 − 22.1 is not 1.0 in binary, and must still count as being on the limit.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Limit:
    low: float | None = None
    high: float | None = None
    exclusive: bool = False
    """A value on the limit misses it."""
    source: str = ""
    """Where the figure comes from, when that is not the standard's own text."""

    def __post_init__(self) -> None:
        if not self.ends or not all(math.isfinite(end) for end in self.ends):
            raise ValueError("a limit needs a finite lowest or highest value")
        if list(self.ends) != sorted(self.ends):
            raise ValueError("a limit's lowest value is above its highest")

    @property
    def ends(self) -> tuple[float, ...]:
        return tuple(end for end in (self.low, self.high) if end is not None)

    def margin(self, value: float) -> float:
        """The distance to the nearer end: positive inside, negative outside."""
        above_low = math.inf if self.low is None else value - self.low
        return min(above_low, math.inf if self.high is None else self.high - value)

    def admits(self, value: float, guard: float = 0.0) -> bool:
        """``guard`` moves each end inwards. NaN and infinity are never admitted."""
        if not math.isfinite(value):
            return False
        slack = _ROUNDING * (min(abs(end) for end in self.ends) or 1e-3)
        margin = self.margin(value) - guard
        return margin > slack if self.exclusive else margin >= -slack

    def __str__(self) -> str:
        if self.low is not None and self.high is not None:
            return f"{self.low:g} to {self.high:g}"
        if self.high is not None:
            return f"{'<' if self.exclusive else '≤'} {self.high:g}"
        return f"{'>' if self.exclusive else '≥'} {self.low:g}"


def at_most(value: float, *, source: str = "") -> Limit:
    return Limit(high=value, source=source)


def below(value: float, *, source: str = "") -> Limit:
    return Limit(high=value, exclusive=True, source=source)


def at_least(value: float, *, source: str = "") -> Limit:
    return Limit(low=value, source=source)


def above(value: float, *, source: str = "") -> Limit:
    return Limit(low=value, exclusive=True, source=source)


def between(low: float, high: float, *, source: str = "") -> Limit:
    return Limit(low, high, source=source)


@dataclass(frozen=True)
class Graded:
    """A limit for each class or grade that has one, by the names in ``Standard.grades``."""

    limits: Mapping[str, Limit] = field(default_factory=dict)
    correctable: bool = False
    """A limits file may amend or complete the figures. An amendment shows as a deviation."""
    advise: bool = False
    """Where the claimed grade has no limit, a miss of a better grade's is still shown as an advisory."""


@dataclass(frozen=True)
class UnknownLimit:
    """The standard has a limit, but its text is not at hand. The verdict waits for a limits file's."""

    reported: Limit | None = None
    """What others say that it is, with their name as its ``source``. It only advises."""


AnyLimit: TypeAlias = Limit | Graded | UnknownLimit
