"""The coverage interval of each of a test's figures, from its trials. docs/uncertainty.md has the method."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from pytest_display.evidence.view import Usage
from pytest_display.judging.decision import Intervals, figure_name
from pytest_display.judging.judge import Judge, Places, badness
from pytest_display.judging.terms import Terms
from pytest_display.judging.trials import COVERAGE_FACTOR, NUDGE, Trials
from pytest_display.model.limits import Graded
from pytest_display.model.requirement import Worst
from pytest_display.model.signal import Array

# Noise raises the worst of many magnitudes. Adding as much again raises it by √2 − 1 times that, so the bias
# is 2.4 times what the trials show; the rest allows for the scatter of that estimate.
_BIAS_FACTOR = 4
_NO_BIAS, _FOLDED = 0.02, 0.4
"""In standard uncertainties."""
_STEPS, _JUMP = 1.6, 3.0
_MOST_VALUES = 400_000
_EACH = "each value"
Disturb = Callable[..., Array]
Rerun = Callable[[Judge, Disturb, bool], None]
"""Runs the test with this judge, on readings moved so, in a batch or not."""


class _Unmoved(Exception):
    """A batch gave one number for this figure, and not one for each trial."""


class Collector(Judge):
    """Keeps the numbers that a test hands in, as they are, by the names of ``Result.figures``."""

    def __init__(self, terms: Terms) -> None:
        super().__init__(terms.blank(), terms, Usage(), shows=False)
        self.numbers: dict[str, Any] = {}

    def __call__(self, value: Any, *, at: Places = "", by_grade: Any = None, **_: Any) -> None:
        if not isinstance(at, str):
            self.numbers[_EACH] = each = np.asarray(value, dtype=float)
            worst = badness(np.nan_to_num(each), self._terms).argmax(axis=-1)
            value = np.take_along_axis(each, worst[..., None], axis=-1)[..., 0]
        self.numbers |= {"value": value, **(by_grade or {})}

    def check(self, text: str, found: Any, limit: Any = None, *_: Any, **__: Any) -> None:
        grades = found if isinstance(found, Mapping) else limit.limits if isinstance(limit, Graded) else [""]
        for grade in grades if limit else ():
            self.numbers[figure_name(text, grade)] = found[grade] if isinstance(found, Mapping) else found

    def detail(self, name: str, value: Any, *_: Any, **__: Any) -> None:
        self.numbers[name] = value


def _flat(value: Any, name: str, trials: int) -> Iterator[tuple[str, Any]]:
    """Each number, as an array over the trials of a batch where it has them."""
    if isinstance(value, Mapping | list | tuple):
        for key, part in value.items() if isinstance(value, Mapping) else enumerate(value, 1):
            yield from _flat(part, f"{name}.{key}", trials)
    elif isinstance(value, np.ndarray) and value.ndim:
        batched = len(value) == trials
        if batched and value.ndim == 1:
            yield name, value
        else:
            yield from _flat(list(np.moveaxis(value, 1, 0) if batched else value), name, trials)
    elif isinstance(value, int | float | np.number | np.ndarray):
        yield name, value


@dataclass
class _Outcomes:
    """Each figure in each trial. NaN where a trial gave none."""

    nominal: Mapping[str, float]
    each: Array | None
    count: int
    figures: dict[str, Array] = field(default_factory=dict)

    def add(self, collector: Collector, trials: Array, batch: bool) -> None:
        """A batch starts with trial 0, and must give the test's own figures there."""
        each, size = collector.numbers.pop(_EACH, None), len(trials) * batch
        found = dict(
            pair for name, value in collector.numbers.items() for pair in _flat(value, name, size or -1)
        )
        for name, expected in self.nominal.items():
            values = found.get(name, np.nan)
            if batch and not math.isclose(np.ravel(values)[0], expected, rel_tol=1e-7, abs_tol=1e-10):
                raise ValueError(name)
            if batch and not np.ndim(values):
                if name.partition(".")[0] == "value" and isinstance(expected, float):
                    raise _Unmoved(name)
                continue
            self.figures.setdefault(name, np.full(self.count, np.nan))[trials] = values
        if each is not None and self.each is not None and each.shape[-1] == len(self.each):
            if _EACH not in self.figures:
                self.figures[_EACH] = np.full((self.count, len(self.each)), np.nan)
            self.figures[_EACH][trials] = each


def _run(trials: Trials, judge: Judge, nominal: Mapping[str, float], rerun: Rerun) -> dict[str, Array]:
    outcomes, size = _Outcomes(nominal, judge._each, trials.count), max(_MOST_VALUES // trials.readings, 4)
    try:
        for first in range(1, trials.count, size):
            some = np.append(0, np.arange(first, min(first + size, trials.count)))
            rerun(collector := Collector(judge._terms), partial(trials.moved, some), True)
            outcomes.add(collector, some, batch=True)
        return outcomes.figures
    except _Unmoved as unmoved:
        figures = one_by_one(trials, judge, nominal, rerun)
        if not np.ptp(figures[name := unmoved.args[0]]):
            # It does not come from the light that is moved, so its uncertainty is unknown, not zero.
            figures[name][1:] = np.nan
        return figures
    except Exception:
        # The test was not written for an axis of trials, and may trip over it in any way.
        return one_by_one(trials, judge, nominal, rerun)


def one_by_one(trials: Trials, judge: Judge, nominal: Mapping[str, float], rerun: Rerun) -> dict[str, Array]:
    outcomes, every = _Outcomes(nominal, judge._each, trials.count), np.arange(trials.count)
    known: dict[tuple[object, bytes], Array] = {}

    def moved(trial: int, checked: Any, rows: Array, xyz: Array) -> Array:
        if len(rows) * trials.count > _MOST_VALUES:
            return trials.moved(every[trial : trial + 1], checked, rows, xyz)[0]
        if (key := (checked, rows.tobytes())) not in known:
            known[key] = trials.moved(every, checked, rows, xyz)
        return known[key][trial].copy()

    for trial in range(trials.count):
        rerun(collector := Collector(judge._terms), partial(moved, trial), False)
        outcomes.add(collector, every[trial : trial + 1], batch=False)
    return outcomes.figures


def _spread(values: Array, trials: Trials) -> tuple[Array, Array, Array]:
    """For each column: its standard uncertainty, its bias, and whether both are known."""
    changes = values - values[0]
    squares = np.nan_to_num(changes[trials.nudges] / NUDGE) ** 2
    common, noise = squares[:3].sum(axis=0), squares[3:].reshape(trials.slots, 3, -1).sum(axis=0)
    variance, probed = common + noise[~trials.undeclared].sum(axis=0), noise[trials.undeclared].sum(axis=0)
    random = changes[trials.random]
    drawn = np.maximum((~np.isnan(random)).sum(axis=0), 1)
    bias, square = np.nansum(random, axis=0) / drawn, np.nansum(random**2, axis=0) / drawn
    scatter = np.sqrt(np.maximum(square - bias**2, 0))
    # A figure that moves in steps, such as a time, shows a nudge either not at all or as a jump.
    sigma = np.minimum(np.sqrt(variance), _JUMP * np.sqrt(square))
    sigma = np.where(scatter > _STEPS * sigma, scatter, sigma)
    # The declared accuracy holds for a single reading, and so covers a figure that noise moves no further.
    known = (probed <= 1.1 * common) & ((sigma > 1e-12 * np.abs(values[0])) | ~trials.undeclared.any())
    return (
        sigma,
        np.where(np.abs(bias) > _NO_BIAS * sigma, bias, 0),
        known & (drawn > len(random) / 2),
    )


def intervals_of(judge: Judge, trials: Trials, rerun: Rerun, of_checks: bool) -> Intervals:
    result = judge._result
    nominal = result.figures() | {
        grade: value for grade, value in judge._by_grade.items() if value is not None
    }
    nominal |= {
        figure_name(c.text, c.grade): c.value for c in result.checks if of_checks and c.value is not None
    }
    figures = _run(trials, judge, nominal, rerun) if nominal else {}
    each, found = figures.pop(_EACH, None), Intervals()
    if not figures:
        return found
    values = np.column_stack(list(figures.values()))
    sigma, bias, known = _spread(values, trials)
    far = COVERAGE_FACTOR * sigma + _BIAS_FACTOR * np.abs(bias)
    near = COVERAGE_FACTOR * sigma + np.abs(bias)
    below, above = np.where(bias > 0, far, near), np.where(bias > 0, near, far)
    never_negative = (bias > 0) & ~(values < 0).any(axis=0)
    for at, name in enumerate(figures):
        value = nominal[name]
        if known[at]:
            # A magnitude folds both tails of its noise into one, so it must clear zero by a little more.
            low = value - below[at]
            low = min(low, 0) if low < _FOLDED * sigma[at] else low
            found.spans[name] = (float(max(low, 0) if never_negative[at] else low), float(value + above[at]))
        elif np.ptp(np.nan_to_num(values[:, at])) or name == "value":
            found.unknown.add(name)
    if each is not None and "value" in found.spans:
        _by_each_value(found, each, nominal["value"], trials, judge._terms.case.requirement.worst)
    return found


def _by_each_value(found: Intervals, each: Array, value: float, trials: Trials, worst: Worst) -> None:
    """The worst of many is no worse than the worst end of any one's interval, however many there are."""
    reach = COVERAGE_FACTOR * _spread(each, trials)[0]
    found.reach = lowest, highest = float((each[0] - reach).min()), float((each[0] + reach).max())
    (low, high), slack = found.spans["value"], 1e-9 * abs(value) + 1e-12
    is_highest, is_lowest = each[0].max() - value <= slack, value - each[0].min() <= slack
    if is_highest and is_lowest:
        is_highest, is_lowest = (each.shape[1] > 1 and worst != other for other in ("lowest", "highest"))
    found.spans["value"] = (
        min(lowest, value) if is_lowest else low,
        max(highest, value) if is_highest else high,
    )
