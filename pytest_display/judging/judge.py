"""The ``judge`` fixture: where a test hands in its value, its checklist and its exhibits."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import reduce
from typing import Any, get_args

import numpy as np

from pytest_display.evidence.arrays import Evidence
from pytest_display.evidence.view import Usage
from pytest_display.judging.decision import hold_to
from pytest_display.judging.terms import Terms, tighter
from pytest_display.model.dataset import Answer
from pytest_display.model.errors import NotMeasured, Untrustworthy
from pytest_display.model.exhibits import Exhibit
from pytest_display.model.limits import Graded, Limit
from pytest_display.model.record import Bound, Check, Detail, Result, numbers_in, plain
from pytest_display.model.requirement import SHALL, SHOULD, Level
from pytest_display.model.signal import Array

Places = str | Sequence[str] | Evidence


def _finite(value: Any) -> bool:
    return all(math.isfinite(number) for _, number in numbers_in(value, ""))


def _beyond(values: Array, limit: Limit) -> Array:
    low, high = -math.inf if limit.low is None else limit.low, math.inf if limit.high is None else limit.high
    return np.maximum(low - values, values - high)


def badness(values: Array, terms: Terms) -> Array:
    """Largest for the worst of many values."""
    limit, worst = terms.limit, terms.case.requirement.worst
    if worst == "largest":
        # Limits need not be even about zero, so one that misses outranks any larger one that does not.
        own = [each.limit for each in terms.own if each.limit and each.part == "value"]
        beyond = [_beyond(values, each) for each in (*own, *filter(None, [limit]))]
        missed = np.max([np.zeros_like(values), *beyond], axis=0)
        return np.where(missed.any(axis=-1, keepdims=True), missed, np.abs(values))
    if limit and worst in ("", "furthest"):
        return _beyond(values, limit)
    return -values if worst == "lowest" else values


class Judge:
    """Nothing here stops the test: the status is decided when it returns. A test that hands in neither
    a value nor a check is an error."""

    def __init__(self, result: Result, terms: Terms, usage: Usage, shows: bool) -> None:
        self._result, self._terms, self._usage = result, terms, usage
        self._by_grade: dict[str, float | None] = {}
        self._each: Array | None = None
        self._uncertainty: float | None = None
        own = [entry.limit for entry in terms.own if entry.limit and entry.part.lower() == "value"]
        self.limit = terms.limit or (reduce(tighter, own) if own else None)
        """The limit that applies, for exhibits to draw: the standard's, or else the user's."""
        self.grade_limits = terms.grade_limits
        """Each grade's limit, with the user's amendments."""
        self.shows = shows
        """False while the test runs again, when exhibits need not be made."""

    def __call__(
        self,
        value: Any,
        *,
        at: Places = "",
        lower_bound: bool = False,
        upper_bound: bool = False,
        by_grade: Mapping[str, float | None] | None = None,
        uncertainty: float | None = None,
        unit: str = "",
    ) -> None:
        """Hands in the value: a number, a text, an array or a mapping of numbers.

        :param at: where it was found. With evidence, or a name for each of many values, the worst is the
            value: as the requirement's ``worst`` says, or the one with least margin, or the largest.
        :param lower_bound: the true value is at least this, as is the contrast over a black of zero.
        :param upper_bound: it is at most this, as is a black below the meter's floor.
        :param by_grade: for grades that limit another figure, that figure; None where it is unknown.
        :param uncertainty: U of a figure that is not from the meter's readings; 0 where it is exact.
        :param unit: where it is not always the requirement's.
        """
        self._result.unit = unit or self._result.unit
        if self._result.value is not None:
            raise RuntimeError("judge() takes one value a test: hand in others with detail() or check()")
        if not isinstance(at, str) and value is not None:
            self._each = each = np.asarray(value, dtype=float).reshape(len(at))
            value = None
            if len(each) and np.isfinite(each).all():
                worst = int(badness(each, self._terms).argmax())
                value, at = each[worst], at.describe(worst) if isinstance(at, Evidence) else at[worst]
        value, self._by_grade, self._uncertainty = plain(value), plain(by_grade or {}), uncertainty
        if value is None or value == [] or not _finite([value, self._by_grade]):
            raise Untrustworthy("the readings give no finite value", remedy="Check them for zeros and slips.")
        self._result.value, self._result.at = value, str(at)
        self._result.lower_bound, self._result.upper_bound = bool(lower_bound), bool(upper_bound)

    def check(
        self,
        text: str,
        found: Any,
        limit: Limit | Graded | None = None,
        unit: str = "",
        *,
        level: Level | None = None,
        bound: Bound = "",
    ) -> None:
        """A line of a checklist. ``found`` is True or False, an ``Answer``, a number for ``limit`` to
        decide, or None where it is unknown. A ``shall`` that is unknown leaves the test not measured.

        With a ``Graded`` limit, or a mapping from grades to what was found, each grade gets a line of its
        own, and is met only if that is. An amendment names the line's text as its ``part``.
        """
        level = level or (SHOULD if self._result.level is SHOULD else SHALL)
        found, limits = plain(found), {"": limit}
        if isinstance(limit, Graded):
            limits = {**self._terms.amended(limit, text)}
        elif isinstance(found, Mapping):
            limits = dict.fromkeys(found, limit)
        for grade, own in limits.items():
            assert not isinstance(own, Graded)
            line = _line(text, found.get(grade) if isinstance(found, Mapping) else found, own, unit, bound)
            line.level, line.grade = level, grade
            self._result.checks.append(line)

    def detail(self, name: str, value: Any, unit: str = "", *, bound: Bound = "") -> None:
        """A further figure or fact, which a limits file can name as ``part``. None and NaN are left out.
        ``bound`` is "lower" or "upper" for a figure that is only that."""
        if value is not None and _finite(value := plain(value)):
            self._result.details[name] = Detail(value, unit, bound)

    def indicative(self, reason: str) -> None:
        """The readings stand in for the method's, so the figure counts toward no verdict either way."""
        self._usage.stand_ins[reason] = None

    def guess(self, what: str, option: str) -> None:
        """The figure rests on a guess that ``option`` would settle. It decides no limit and no verdict."""
        self._result.guesses[what] = option
        if self._terms.own or self._terms.decides:
            self.indicative(f"{what}: add {option}")

    def gap(self, reason: str) -> None:
        """Some of the coverage is missing. A miss of a limit on the ``worst`` reading stands all the same."""
        self._usage.gaps[reason] = None

    def deviation(self, text: str) -> None:
        """The method was not followed here, though the result stands. The report's first page lists it."""
        self._result.deviations.append(text)

    def warn(self, text: str) -> None:
        """For what must not be overlooked: it stands beside the verdict, in the terminal too."""
        self._result.warnings.append(text)

    def note(self, text: str) -> None:
        self._result.notes.append(text)

    def show(self, *exhibits: Exhibit) -> None:
        self._result.exhibits.extend(exhibits)

    def draw(self, figure: Callable[..., Exhibit | Iterable[Exhibit] | None], *arguments: Any) -> None:
        """Shows what ``figure(*arguments)`` gives, unless the test is only running again. The readings that
        it takes for itself have no bearing on the result."""
        if self.shows:
            with self._usage.for_drawing(), suppress(NotMeasured, Untrustworthy):
                drawn: Any = figure(*arguments) or ()
                for exhibit in [drawn] if isinstance(drawn, get_args(Exhibit)) else drawn:
                    self.show(exhibit)


def _line(text: str, found: Any, limit: Limit | None, unit: str, bound: Bound) -> Check:
    if isinstance(found, Answer):
        return Check(text, found.passed, note=found.note)
    if found is None or isinstance(found, bool):
        return Check(text, found, None, unit, limit)
    if limit is None:
        raise TypeError(f"the check {text!r} needs a limit to decide {found!r}")
    if not _finite(found):
        raise Untrustworthy(f"the readings give no finite value for {text}")
    return hold_to(text, found, unit, limit, bound=bound)
