"""A fleet's values against their limits, and the capability of the process that made them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from pytest_display.model.limits import Limit
from pytest_display.model.record import Result, RunRecord
from pytest_display.report.text import is_number

STANDARD, OWN = "standard", "own"


def cpk(values: Sequence[float], limit: Limit) -> float | None:
    """The distance from the mean to the nearer end, over three sample standard deviations (ISO 22514-2).

    None for fewer than two values, or values that do not vary.
    """
    if len(values) < 2 or np.ptp(values) <= 1e-12 * np.abs(values).max():
        return None
    return limit.margin(float(np.mean(values))) / (3 * float(np.std(values, ddof=1)))


@dataclass
class Characteristic:
    """One number of one test, over all units that have it."""

    result: Result
    """Of the first unit."""
    part: str
    """Empty for the test's own value."""
    unit: str
    places: list[int] = field(default_factory=list)
    """Each value's unit, by its place in the fleet."""
    values: list[float] = field(default_factory=list)
    held: dict[tuple[str, Limit], list[float]] = field(default_factory=dict)
    """For each limit, and whose it is, the values that were held to it."""

    @property
    def lowest_cpk(self) -> float:
        indices = (cpk(values, limit) for (_, limit), values in self.held.items())
        return min((index for index in indices if index is not None), default=np.inf)

    @property
    def misses(self) -> int:
        return max((outside(values, limit) for (_, limit), values in self.held.items()), default=0)


def outside(values: Sequence[float], limit: Limit) -> int:
    if limit.admits(min(values)) and limit.admits(max(values)):
        return 0
    return sum(not limit.admits(value) for value in values)


def characteristics_of(records: Iterable[tuple[int, RunRecord]]) -> list[Characteristic]:
    """Indicative figures and lower bounds are not measurements of the process, and are left out."""
    found: dict[tuple[tuple[str, str], str], Characteristic] = {}
    for place, record in records:
        for result in record.results:
            if not result.status.evaluated or result.bound:
                continue
            key = result.key
            for part, unit, value, whose, limit in _numbers(result):
                if not (each := found.get((key, part))):
                    each = found[key, part] = Characteristic(result, part, unit)
                if each.places[-1:] != [place]:
                    each.places.append(place)
                    each.values.append(value)
                if limit:
                    each.held.setdefault((whose, limit), []).append(value)
    return list(found.values())


def _numbers(result: Result) -> Iterator[tuple[str, str, float, str, Limit | None]]:
    if is_number(result.value):
        yield "", result.unit, result.value, STANDARD, None if result.grades else result.limit
    for line in result.grades:
        if is_number(line.value):
            yield (
                "" if line.value == result.value else f"for {line.text}",
                line.unit,
                line.value,
                line.text,
                line.limit,
            )
    for line in result.own_limits:
        if is_number(line.value):
            part = line.text.removesuffix(":").removeprefix("own limit").removeprefix(" of ")
            yield part, line.unit, line.value, OWN, line.limit
