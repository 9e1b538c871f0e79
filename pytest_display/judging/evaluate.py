"""Runs one case on all the data, and gives its result. Stations and ``verify`` use it without pytest.

A test is attempted on every sweep, in every way that the sweep can serve it, and on each repeat that differs
from the others. The worst attempt stands.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pytest_display.evidence.account import DRAWN, SERVED, UNTRUSTED, WANTING, ranges_of
from pytest_display.evidence.checked import CheckedSweep
from pytest_display.evidence.view import Usage
from pytest_display.judging.attempt import Attempt
from pytest_display.judging.cases import Case
from pytest_display.judging.doubts import against_left_out, against_strays
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.terms import terms_of
from pytest_display.judging.ways import attempts_of, worst_first
from pytest_display.model.record import Result, Status
from pytest_display.model.signal import Array

_USES = {Status.ERROR: UNTRUSTED, Status.NOT_MEASURED: WANTING, Status.NOT_APPLICABLE: WANTING}


def evaluate(
    case: Case, inputs: Inputs, fixtures: Mapping[str, Any] | None = None, fixture_usage: Usage | None = None
) -> Result:
    """``fixtures`` are the test's further arguments; ``fixture_usage`` is what they took from the data."""
    arguments = {**case.arguments(inputs), **(fixtures or {})}
    first = Attempt(
        terms_of(case, inputs), inputs, arguments, inputs.readings(standard=case.requirement.standard)
    )
    stands: Attempt | None = None
    merged = _Merged()
    for attempt in attempts_of(first, fixture_usage):
        merged.add(attempt)
        stands = min(stands or attempt, attempt, key=worst_first)
    assert stands
    if stands.terms.decides or stands.terms.own:
        for checked, rows in merged.left_out.items():
            against_left_out(
                stands, checked, np.unique(np.concatenate(rows)), merged.served(checked), merged.warn
            )
    if stands.result.status is Status.PASS:
        for other in inputs.sweeps:
            stands = against_strays(stands, other, merged.served(other), other in merged.settled, merged.warn)
    stands.add_uncertainty()
    return merged.into(stands)


def stopped(case: Case, inputs: Inputs, why: Exception) -> Result:
    """The result of a case whose test did not get to run."""
    return Attempt(terms_of(case, inputs), inputs, {}, inputs.readings()).stop(why).result


class _Merged:
    """What the attempts that do not stand still have to say."""

    def __init__(self) -> None:
        self._rows: dict[str, dict[Any, list[Any]]] = {}
        self.left_out: dict[CheckedSweep, list[Array]] = {}
        self.settled: set[CheckedSweep] = set()
        """The sweeps that gave a result of their own."""
        self._refusals: dict[str, Any] = {}
        self._warnings: dict[str, None] = {}
        self._rivals: set[tuple[str, ...]] = set()
        self._whole = self._spectra = False

    def add(self, attempt: Attempt) -> None:
        result, usage = attempt.result, attempt.usage
        taken = {checked: [points.rows for points in each] for checked, each in usage.taken.items()}
        for use, found in (
            (_USES.get(result.status, SERVED), taken),
            (DRAWN, usage.drawn),
            (WANTING, usage.wanting),
        ):
            for checked, rows in found.items():
                self._rows.setdefault(use, {}).setdefault(checked, []).extend(rows)
        for checked, rows in usage.left_out.items():
            self.left_out.setdefault(checked, []).extend(rows)
        self._refusals |= {line.text: line for line in result.grades if line.text in result.refuses}
        self._warnings |= dict.fromkeys(result.warnings)
        self._spectra |= usage.read_spectra
        if result.status.evaluated:
            self.settled |= {*usage.taken}
        if (result.standard_status or result.status).evaluated:
            self._rivals.add((*result.sources,))
            self._whole |= not result.partial

    def served(self, checked: CheckedSweep) -> bool:
        return checked in self._rows.get(SERVED, ())

    def warn(self, text: str) -> None:
        self._warnings[text] = None

    def into(self, stands: Attempt) -> Result:
        result, terms = stands.result, stands.terms
        result.readings = {
            use: {checked.name: ranges_of(rows, len(checked.sweep)) for checked, rows in found.items()}
            for use, found in self._rows.items()
        }
        result.grades = [
            line if line.text in result.refuses else self._refusals.get(line.text, line)
            for line in result.grades
        ]
        result.refuses, result.warnings = list(self._refusals), list(self._warnings)
        needed = terms.decides if terms.required is None else terms.required
        result.unfinished = (result.partial and needed and not self._whole) or terms.awaits_limit
        if needed and terms.case.requirement.sdr_only and stands.inputs.file.display.transfer != "sdr":
            # No class or grade is earned by leaving out its tone curve.
            result.unfinished = bool(getattr(stands.inputs.standards.get(result.standard), "grades", ()))
        result.spectral = self._spectra
        if len(self._rivals) > 1:
            result.notes.append(
                f"{len(self._rivals)} sweeps give a result. The worst stands, or else the first."
            )
        return result
