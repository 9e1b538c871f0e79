"""A case as a pytest item, and a result as pytest's outcome."""

from __future__ import annotations

import inspect
import json
from functools import cache
from pathlib import Path
from typing import Any

import pytest

from pytest_display.evidence.view import Usage
from pytest_display.judging.attempt import STOPS
from pytest_display.judging.cases import Case
from pytest_display.model.errors import DisplayError, NotMeasured
from pytest_display.model.record import Result, Status
from pytest_display.model.requirement import argument_names
from pytest_display.model.terminal_text import inert
from pytest_display.run.display_run import Run

_FROM_ENGINE = {"display", "claim", "conditions", "readings", "judge", "params"}
ADVISORY = "advisory: "
_STOPS_OF_A_FIXTURE: tuple[type[Exception], ...] = (*STOPS, DisplayError)
_path = cache(Path)


def fixtures_wanted(case: Case) -> tuple[str, ...]:
    names = argument_names(case.requirement.function)
    given = {*_FROM_ENGINE, *case.params, *case.requirement.evidence}
    return tuple(name for name in names if name not in given)


@cache
def stand_in(fixtures: tuple[str, ...]) -> Any:
    """A function from whose arguments pytest learns which fixtures to set up."""

    def test() -> None: ...

    kind = inspect.Parameter.KEYWORD_ONLY
    test.__signature__ = inspect.Signature([inspect.Parameter(name, kind) for name in fixtures])  # type: ignore[attr-defined]
    return test


class Judged(pytest.Item):
    """The test is evaluated during set-up, since only there can pytest show an outcome as an error."""

    case: Case
    run: Run
    stem: str
    """Of the unit's display file in a fleet, else empty."""
    usage: Usage | None = None
    result: Result | None = None

    def evaluate(self) -> Result:
        return self.run.evaluate(self.case)

    def setup(self) -> None:
        self.result = result = self.evaluate()
        if self.config.option.xmlpath:
            self.user_properties += _properties(result, self.run.inputs.dataset.simulated)
        if result.status is Status.ERROR:
            pytest.fail(
                inert("\n".join([result.finding, *(n for n in result.notes if "Traceback" in n)])),
                pytrace=False,
            )

    def runtest(self) -> None:
        result = self.result
        assert result
        if result.status is Status.FAIL and result.binding:
            pytest.fail(inert(result.finding), pytrace=False)
        if result.status is Status.FAIL:
            pytest.xfail(ADVISORY + inert(result.finding))
        if not result.status.evaluated:
            words = "" if result.status is Status.INDICATIVE else f"{result.status.replace('-', ' ')}: "
            raise pytest.skip.Exception(words + inert(result.finding), _use_item_location=True)

    def reportinfo(self) -> tuple[Path, int, str]:
        code = self.case.requirement.function.__code__
        name = f"{self.stem}: " * bool(self.stem) + self.case.requirement.id + self.case.suffix
        return _path(code.co_filename), code.co_firstlineno - 1, inert(name)


class JudgedFunction(Judged, pytest.Function):
    """With pytest's fixtures, so that a user's own, and their autouse ones, work as in any test."""

    def evaluate(self) -> Result:
        try:
            pytest.Function.setup(self)
        except _STOPS_OF_A_FIXTURE as why:
            return self.run.stopped(self.case, why)
        except pytest.skip.Exception as skip:
            return self.run.stopped(self.case, NotMeasured(str(skip)))
        fixtures = {name: self.funcargs[name] for name in fixtures_wanted(self.case)}
        try:
            return self.run.evaluate(self.case, fixtures, self.usage)
        except (pytest.skip.Exception, pytest.fail.Exception) as outcome:
            kind = NotMeasured if isinstance(outcome, pytest.skip.Exception) else AssertionError
            return self.run.stopped(self.case, kind(str(outcome)))


class Unreadable(pytest.Item):
    """Stands for a unit of a fleet that could not be loaded."""

    error: DisplayError

    def setup(self) -> None:
        pytest.fail(inert(str(self.error)), pytrace=False)

    def runtest(self) -> None:
        """Set-up has failed already."""

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.nodeid


def _properties(result: Result, simulated: bool) -> list[tuple[str, object]]:
    limit = result.limit
    found = {
        "requirement": result.requirement,
        "clause": result.clause,
        "status": str(result.status),
        "binding": json.dumps(result.binding),
        "value": json.dumps(result.value) if isinstance(result.value, list | dict) else result.value,
        "unit": result.unit,
        "limit": limit and str(limit),
        "limit_min": limit and limit.low,
        "limit_max": limit and limit.high,
        "own_limits": "; ".join(f"{line.text} {line.limit}" for line in result.own_limits),
        "margin": result.margin,
        "uncertainty": result.uncertainty.get("value"),
        "simulated": json.dumps(simulated),
    }
    return [(name, value) for name, value in found.items() if value is not None and value != ""]
