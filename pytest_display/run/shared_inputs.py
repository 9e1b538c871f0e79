"""What all the displays of one invocation share: options, standards, the limits file and the baseline."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from pytest_display.formats.results import read_results
from pytest_display.formats.syntax.text import Ledger, noting_in
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.judging.cases import Case
from pytest_display.judging.inputs import Inputs
from pytest_display.judging.standards import Standards
from pytest_display.model.errors import InputError, suggest
from pytest_display.model.limits import Graded, UnknownLimit
from pytest_display.model.limits_file import LimitEntry
from pytest_display.model.record import LimitSet, Result, RunRecord
from pytest_display.model.wording import parameters
from pytest_display.run.limit_sets import file_or_set, limits_in
from pytest_display.run.options import Options, matches


class SharedInputs:
    def __init__(self, options: Options) -> None:
        self.options, self.standards = options, Standards(options.standard)
        self.ledger: Ledger = {}
        self.limits: list[LimitEntry] = []
        self.limit_set: LimitSet | None = None
        self.baseline: RunRecord | None = None
        with noting_in(self.ledger):
            if options.limits:
                path = file_or_set(options.limits, self.standards)
                self.options, self._limits_file = replace(options, limits=path), read_yaml(path)
                self.limits, self.limit_set = limits_in(self._limits_file, self.standards)
            if options.baseline:
                self.baseline = read_results(options.baseline)

    def for_serial(self, serial: str) -> SharedInputs:
        shared = copy.copy(self)
        shared.options = replace(self.options, serial=serial)
        return shared

    @cached_property
    def earlier_results(self) -> dict[tuple[str, str], Result] | None:
        return {result.key: result for result in self.baseline.results} if self.baseline else None

    def known_ids(self) -> list[str]:
        return [declared.id for id in self.standards.ids for declared in self.standards.requirements(id)]

    def check_globs(self, ids: Sequence[str]) -> None:
        for glob in self.options.only:
            if not any(matches(glob, id) for id in ids):
                remedy = suggest(glob, [*ids, *self.known_ids()])
                raise InputError(f"--display-only={glob} matches no requirement", remedy=remedy)

    def check_limits(self, cases: Iterable[Case], inputs: Inputs, own_pending: bool) -> None:
        """Every entry must bound something. With ``own_pending``, the user's own tests are not yet known."""
        by_id: dict[str, list[Case]] = {}
        for case in cases:
            by_id.setdefault(case.requirement.id, []).append(case)
        for at, entry in enumerate(self.limits):
            if own_pending and entry.requirement.partition(".")[0] not in self.standards.ids:
                continue
            if not (named := by_id.get(entry.requirement)):
                remedy = suggest(entry.requirement, [*by_id, *self.known_ids()])
                raise self._error(at, "requirement", f"there is no requirement {entry.requirement!r}", remedy)
            if not (chosen := [case for case in named if entry.matches(case.requirement.id, case.params)]):
                cause = f"for this display, no test of {entry.requirement} has {parameters(entry.where)}"
                raise self._error(at, "where", cause, _near(entry, named))
            if entry.grade:
                self._check_grade(at, entry, chosen, inputs)

    def _check_grade(self, at: int, entry: LimitEntry, cases: Sequence[Case], inputs: Inputs) -> None:
        if not any(isinstance(case.limit(inputs), Graded | UnknownLimit) for case in cases):
            cause = f"the limit of {entry.requirement} is not by grade"
            raise self._error(at, "grade", cause, "Leave 'grade' out, and it is a limit of your own.")
        grades = self.standards.load(cases[0].requirement.standard).grades
        if not any(map(entry.names_grade, grades)):
            raise self._error(at, "grade", f"there is no grade {entry.grade!r}", suggest("", grades))

    def _error(self, at: int, key: str, cause: str, remedy: str) -> InputError:
        top = () if isinstance(self._limits_file.content, list) else ("limits",)
        return self._limits_file.error(cause, (*top, at, key), remedy)


def _near(entry: LimitEntry, cases: Sequence[Case]) -> str:
    names = {name for case in cases for name in case.params}
    for name, wanted in entry.where.items():
        if name.lower() not in names:
            return suggest(name, names)
        values = [str(case.params.get(name.lower())) for case in cases]
        if wanted.lower() not in map(str.lower, values):
            return suggest(wanted, values)
    return suggest("", [parameters(case.params) for case in cases])
