"""The ``judge`` fixture: where a test hands in its value, its checklist and its exhibits."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pytest_display.model.dataset import Answer
from pytest_display.model.errors import Untrustworthy
from pytest_display.model.exhibits import Exhibit
from pytest_display.model.limits import Limit
from pytest_display.model.record import Check, Detail, Result, numbers_in
from pytest_display.model.requirement import SHALL, SHOULD, Level


def plain(value: Any) -> Any:
    """Without numpy's types."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {str(name): plain(part) for name, part in value.items()}
    return [plain(part) for part in value] if isinstance(value, list | tuple) else value


def _finite(value: Any) -> bool:
    return all(math.isfinite(number) for _, number in numbers_in(value, ""))


class Judge:
    """Nothing here stops the test: the status is decided when it returns. A test that hands in neither
    a value nor a check is an error."""

    def __init__(
        self, result: Result, limit: Limit | None, grade_limits: Mapping[str, Limit], shows: bool
    ) -> None:
        self._result = result
        self._by_grade: dict[str, float | None] = {}
        self._partial: list[str] = []
        self.limit = limit
        """The limit that applies, for exhibits to draw."""
        self.grade_limits = grade_limits
        """Each grade's limit, with the user's corrections."""
        self.shows = shows
        """False while the test runs again for its uncertainty, when costly exhibits need not be made."""

    def __call__(
        self,
        value: Any,
        *,
        at: str | Sequence[str] = "",
        lower_bound: bool = False,
        by_grade: Mapping[str, float | None] | None = None,
    ) -> None:
        """Hands in the value: a number, a text, an array or a mapping of numbers.

        :param at: where it was found. With one name for each of many values, the worst is the value:
            the one with least margin, or without a limit the largest.
        :param lower_bound: the true value is at least this, as is the contrast over a black of zero.
        :param by_grade: for grades that limit another figure, that figure; None where it is unknown.
        """
        if self._result.value is not None:
            raise RuntimeError("judge() takes one value a test: hand in others with detail() or check()")
        value, self._by_grade = plain(value), plain(by_grade or {})
        if value is None or value == [] or not _finite([value, self._by_grade]):
            raise Untrustworthy("the readings give no finite value", remedy="Check them for zeros and slips.")
        if not isinstance(at, str):
            limit = self.limit
            pairs = zip(value, at, strict=True)
            value, at = min(pairs, key=lambda pair: limit.margin(pair[0]) if limit else -pair[0])
        self._result.value, self._result.at, self._result.lower_bound = value, at, bool(lower_bound)

    def check(
        self, text: str, found: Any, limit: Limit | None = None, unit: str = "", *, level: Level | None = None
    ) -> None:
        """A line of a checklist. ``found`` is True or False, an ``Answer``, a number for ``limit`` to
        decide, or None where it is unknown. A ``shall`` that is unknown leaves the test not measured."""
        level = level or (SHOULD if self._result.level is SHOULD else SHALL)
        found = plain(found)
        if isinstance(found, Answer):
            line = Check(text, found.passed, level=level, note=found.note)
        elif found is None or isinstance(found, bool):
            line = Check(text, found, None, unit, limit, level)
        elif limit is None:
            raise TypeError(f"the check {text!r} needs a limit to decide {found!r}")
        elif not _finite(found):
            raise Untrustworthy(f"the readings give no finite value for {text}")
        else:
            line = Check(text, limit.admits(found), found, unit, limit, level)
        self._result.checks.append(line)

    def detail(self, name: str, value: Any, unit: str = "") -> None:
        """A further figure or fact, which a limits file can name as ``part``. None and NaN are left out."""
        if value is not None and _finite(value := plain(value)):
            self._result.details[name] = Detail(value, unit)

    def indicative(self, reason: str) -> None:
        """The data follows the method only in part, so the figure counts toward no verdict."""
        self._partial.append(reason)

    def deviation(self, text: str) -> None:
        """The method was not followed here, though the result stands. The report's first page lists it."""
        self._result.deviations.append(text)

    def note(self, text: str) -> None:
        self._result.notes.append(text)

    def show(self, *exhibits: Exhibit) -> None:
        self._result.exhibits.extend(exhibits)
