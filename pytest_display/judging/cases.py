"""A requirement with its parameters filled in: one test, one result."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pytest_display.judging.inputs import Inputs
from pytest_display.model.errors import InputError, NotApplicable, NotMeasured, Undeclared
from pytest_display.model.limits import AnyLimit
from pytest_display.model.needs import Need
from pytest_display.model.record import plain
from pytest_display.model.requirement import REPORT, Level, Requirement, argument_names, call
from pytest_display.model.scope import Scope, as_scope, needs_in


@dataclass(frozen=True, eq=False)
class Case:
    requirement: Requirement
    params: Mapping[str, Any]
    marks: tuple[Any, ...] = ()
    """pytest's marks on these parameters."""

    @cached_property
    def name(self) -> str:
        """The last part of its node id."""
        return self.requirement.function.__name__ + self.suffix

    @property
    def suffix(self) -> str:
        return f"[{'-'.join(escaped(str(value)) for value in self.params.values())}]" if self.params else ""

    @cached_property
    def recorded_params(self) -> dict[str, Any]:
        values = {name: plain(value) for name, value in self.params.items()}
        return {name: v if isinstance(v, str | int | float | None) else str(v) for name, v in values.items()}

    @cached_property
    def key(self) -> tuple[str, str]:
        return self.requirement.id, repr(sorted(self.recorded_params.items()))

    def arguments(self, inputs: Inputs) -> dict[str, Any]:
        return {**inputs.arguments(self.requirement.standard), "params": self.params, **self.params}

    def _ask(self, function: Callable[..., Any], inputs: Inputs) -> Any:
        """A level or a limit may hang on which readings there are."""
        arguments = self.arguments(inputs)
        if "readings" in argument_names(function):
            arguments["readings"] = inputs.readings(standard=self.requirement.standard)
        return call(function, arguments)

    def level(self, inputs: Inputs) -> Level:
        level = self.requirement.level
        return (self._ask(level, inputs) or REPORT) if callable(level) else level

    def limit(self, inputs: Inputs) -> AnyLimit | None:
        limit = self.requirement.limit
        return self._ask(limit, inputs) if callable(limit) else limit

    def check_signal(self, inputs: Inputs) -> None:
        if self.requirement.sdr_only and (transfer := inputs.file.display.transfer) != "sdr":
            raise NotApplicable(f"it assumes an SDR curve, and the signal is {transfer.upper()}")

    def stated(self, inputs: Inputs) -> list[Need | Scope]:
        declared = self.requirement
        self.check_signal(inputs)
        arguments = self.arguments(inputs) | {"readings": inputs.readings(standard=declared.standard)}
        scopes = [as_scope(call(state, arguments)) for state in declared.evidence.values()]
        return [*scopes, *(call(declared.needs, arguments) if declared.needs else ())]

    def needs(self, inputs: Inputs) -> list[Need]:
        """What a live run must do."""
        try:
            return [
                need
                for each in self.stated(inputs)
                for need in (needs_in(each) if isinstance(each, Scope) else [each])
            ]
        except Undeclared as lack:
            if inputs.is_claimed(self.requirement.standard):
                raise self.undeclared(lack, inputs) from None
        except (NotMeasured, NotApplicable):
            pass
        return []

    def undeclared(self, lack: Undeclared, inputs: Inputs) -> InputError:
        remedy = "Add that, or leave the test out with --display-only."
        return InputError(f"{self.requirement.id} {lack}", remedy=remedy, file=inputs.path)


def escaped(text: str) -> str:
    """For a node id: ASCII, with nothing to quote."""
    return re.sub(r"[^A-Za-z0-9._+-]", lambda found: f"%{ord(found[0]):02X}", text)


def cases_of(requirement: Requirement, inputs: Inputs) -> list[Case]:
    cases = [Case(requirement, {})]
    for mark in reversed(getattr(requirement.function, "pytestmark", [])):
        if mark.name == "parametrize":
            cases = [
                Case(requirement, {**c.params, **p}, c.marks + m) for c in cases for p, m in _values(mark)
            ]
    if requirement.params:
        cases = [
            Case(requirement, {**case.params, **more}, case.marks)
            for case in cases
            for more in call(requirement.params, case.arguments(inputs))
        ]
    return list({case.name: case for case in cases}.values())


def _values(mark: Any) -> Iterator[tuple[dict[str, Any], tuple[Any, ...]]]:
    given = dict(zip(("argnames", "argvalues"), mark.args, strict=False)) | mark.kwargs
    names = given["argnames"]
    single = isinstance(names, str) and "," not in names
    names = names.replace(",", " ").split() if isinstance(names, str) else names
    for value in given["argvalues"]:
        if hasattr(value, "marks"):
            yield dict(zip(names, value.values, strict=True)), tuple(value.marks)
        else:
            yield dict(zip(names, [value] if single else value, strict=True)), ()
