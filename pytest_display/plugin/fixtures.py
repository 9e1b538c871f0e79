"""The public fixtures. A requirement's own arguments of these names come straight from the engine, which
runs it once on each sweep; these serve users' fixtures and plain tests."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from pytest_display.evidence.readings import Readings
    from pytest_display.judging.inputs import Inputs
    from pytest_display.model.display_file import Conditions, Display
    from pytest_display.model.requirement import Claim

PLUGIN_NAME = "display-suite"


def _inputs(request: pytest.FixtureRequest) -> Inputs:
    suite = request.config.pluginmanager.get_plugin(PLUGIN_NAME)
    if not (run := getattr(request.node, "run", None) or (suite and suite.runs.get(""))):
        pytest.skip("needs --display=FILE")
    return run.inputs


@pytest.fixture
def display(request: pytest.FixtureRequest) -> Display:
    """The display file's ``display`` section."""
    return _inputs(request).file.display


@pytest.fixture
def claim(request: pytest.FixtureRequest) -> Claim:
    """What the display file says under the requirement's standard."""
    case = getattr(request.node, "case", None)
    return _inputs(request).claim(case.requirement.standard if case else "")


@pytest.fixture
def conditions(request: pytest.FixtureRequest) -> Conditions:
    """What is declared of the meter and the room."""
    return _inputs(request).conditions


@pytest.fixture
def readings(request: pytest.FixtureRequest) -> Readings:
    """The display's readings, live or recorded. All come from the sweep that serves the first request."""
    found = _inputs(request).readings(one_sweep=True)
    request.node.usage = found._usage
    return found


@pytest.fixture
def judge(request: pytest.FixtureRequest) -> None:
    """Takes a requirement's value, checks and exhibits."""
    _inputs(request)
    pytest.fail("judge is an argument of a test that has the @requirement decorator", pytrace=False)
