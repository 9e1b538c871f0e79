"""Readings that cannot decide a test, and yet speak against its pass."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pytest_display.evidence.borrowing import with_references
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.strays import strays_in, twins_of
from pytest_display.evidence.view import View
from pytest_display.judging.attempt import Attempt
from pytest_display.judging.ways import in_each_way
from pytest_display.model.record import Status
from pytest_display.model.signal import Array

Warn = Callable[[str], None]


def against_strays(stands: Attempt, other: CheckedSweep, served: bool, settled: bool, warn: Warn) -> Attempt:
    """A sweep that lacks references or coverage decides nothing. But a pass that its readings would undo is
    named, and does not stand if no difference between two meters can explain them."""
    for own, taken in stands.usage.taken.items():
        if (settled and other is not own) or not (strays := strays_in(other, own)):
            continue
        rows = np.concatenate([points.rows for points in taken])
        if not len(rows := rows[strays.differ[rows]]) or not _misses(stands, own, strays.xyz):
            continue
        row = rows[strays.apart[rows].argmax()]
        cause = f"it misses with {own.name_of(row)} as {other.name} has it"
        cause += " without a patch size" * (other is own)
        unexplained = strays.apart[row] or _misses(stands, own, strays.tied)
        # A sweep that gave a figure of its own has had its say.
        if unexplained or not served or other is own:
            warn(f"{stands.result.name} is met in {own.name}, but {cause}. Measure again, or leave one out.")
        if unexplained:
            stands = stands.again()
            stands.usage.stand_ins[cause] = None
            stands.run().result.doubted = True
            break
    return stands


def _misses(stands: Attempt, own: CheckedSweep, xyz: Array) -> bool:
    return stands.again(borrowed={own: xyz}).run(shows=False).result.status is Status.FAIL


def against_left_out(stands: Attempt, checked: CheckedSweep, rows: Array, served: bool, warn: Warn) -> None:
    """Readings that were left out cannot fail a display, but one that they speak against does not pass."""
    result = stands.result
    if not result.status.evaluated or result.status is Status.FAIL:
        return
    twins = (twins_of(own, checked) for own in stands.usage.taken)
    if not served and any(np.isin(rows, theirs[sized]).all() for _, theirs, sized in twins):
        # They are strays, and their twins show how far two meters may account for them.
        return
    sized = not stands.terms.case.requirement.any_area
    sweep = with_references(checked, rows, stands.usage, sized)
    borrowed = CheckedSweep(sweep, stands.inputs.conditions.meter, checked.name)
    for attempt in in_each_way(stands, None, _sweeps=[borrowed], _size=None, _view=View()):
        other = attempt.result
        for line in result.grades:
            line.met = None if line.met and line.text in other.refuses else line.met
        if missed := other.status in (Status.FAIL, Status.ERROR):
            result.status, result.doubted = Status.INDICATIVE, True
            result.finding += f"; indicative: readings of {checked.name} speak against it"
            if result.standard_status and other.standard_status in (None, other.status):
                result.standard_status = Status.INDICATIVE
        if missed or set(other.refuses) - set(result.refuses):
            miss = other.finding.partition("; a miss, although")[0].rstrip(".")
            warn(
                f"{result.name} misses on readings of {checked.name} that lack their reference, colour or"
                f" patch size: {miss}. Add what they lack to that file, or leave them out."
            )
            return
