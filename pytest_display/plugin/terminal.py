"""What a run shows in pytest's terminal: little by default, and everything with ``-v`` or ``-rs``."""

from __future__ import annotations

from collections.abc import Container, Iterable
from typing import Any

import pytest

from pytest_display.model.terminal_text import printable
from pytest_display.run.summary import TONES, Line


class QuietProgress:
    """A survey skips hundreds of tests, and a fleet has a thousand files. The summary counts them."""

    def __init__(self, config: pytest.Config, ours: Container[str]) -> None:
        self._config, self._ours = config, ours

    def pytest_sessionstart(self) -> None:
        if (reporter := _reporter(self._config)) and self._config.option.verbose <= 0:
            reporter.showfspath = False

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: pytest.TestReport) -> tuple[str, str, str] | None:
        if report.skipped and report.nodeid in self._ours and not hasattr(report, "wasxfail"):
            return "skipped", "", "SKIPPED"
        return None


def colour_by_exit_code(config: pytest.Config, code: int) -> None:
    """pytest would paint its count of tests green as long as none failed."""
    if code and (reporter := _reporter(config)):
        reporter._main_color = colour = TONES.get(code, "red")
        reporter._determine_main_color = lambda *_: colour


def show_summary(config: pytest.Config, lines: Iterable[Line]) -> None:
    if (reporter := _reporter(config)) and not config.option.no_summary:
        reporter.section("pytest-display")
        for text, tone in lines:
            reporter.line(printable(text), **({tone: True} if tone else {}))


def _reporter(config: pytest.Config) -> Any:
    return config.pluginmanager.get_plugin("terminalreporter")
