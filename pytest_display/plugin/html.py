"""Adds values, limits, figures and verdicts to pytest-html's page."""

from __future__ import annotations

from collections.abc import Generator
from typing import Any

import pytest

from pytest_display.model.record import Status
from pytest_display.plugin.items import Judged
from pytest_display.plugin.suite import Suite
from pytest_display.report.fragments import cells_of, result_fragment, summary_fragment

_COLUMNS = ("Value", "Limit")
_AFTER_TEST_ID = 2


class HtmlExtras:
    def __init__(self, suite: Suite) -> None:
        self._suite = suite

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        """What is put on the report here reaches the controller from an xdist worker too."""
        from pytest_html import extras

        report: Any = yield
        if isinstance(item, Judged) and (result := item.result) and call.when != "teardown":
            report.display_cells = cells_of(result)
            if call.when == "call" or not report.passed:
                # Every figure of a thousand units would be more than a browser can open.
                figures = not self._suite.fleet or result.status is Status.FAIL
                fragment = result_fragment(result, item.nodeid, item.run.inputs.dataset.simulated, figures)
                report.extras = [*getattr(report, "extras", []), extras.html(fragment)]
        return report

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_table_header(self, cells: list[str]) -> None:
        cells[_AFTER_TEST_ID:_AFTER_TEST_ID] = [f"<th>{name}</th>" for name in _COLUMNS]

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_table_row(self, report: pytest.TestReport, cells: list[str]) -> None:
        if cells:  # Another plugin empties them to remove the row.
            texts = getattr(report, "display_cells", [""] * len(_COLUMNS))
            cells[_AFTER_TEST_ID:_AFTER_TEST_ID] = [f"<td>{text}</td>" for text in texts]

    @pytest.hookimpl(optionalhook=True)
    def pytest_html_results_summary(self, prefix: list[str], session: pytest.Session) -> None:
        record = getattr(session.config.pluginmanager.get_plugin("display-controller"), "record", None)
        fleet = self._suite.fleet
        if fleet and fleet.records:
            simulated = any(each.simulated for each in fleet.records.values())
            prefix.append(summary_fragment(None, simulated, [text for text, _ in fleet.summary()]))
        else:
            runs = self._suite.runs.values()
            simulated = record.simulated if record else any(u.inputs.dataset.simulated for u in runs)
            prefix.append(summary_fragment(record, simulated))
