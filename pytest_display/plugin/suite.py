"""The tests that ``--display`` adds: collecting them, and passing their results on."""

from __future__ import annotations

from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

from pytest_display.formats.results import to_json
from pytest_display.judging.cases import Case, cases_of, escaped
from pytest_display.model.errors import InputError, NotMeasured
from pytest_display.model.requirement import ATTRIBUTE, Requirement
from pytest_display.model.terminal_text import inert
from pytest_display.plugin import collection
from pytest_display.plugin.items import ADVISORY, Judged
from pytest_display.plugin.start import as_usage_error
from pytest_display.run.display_run import Run
from pytest_display.run.fleet import Fleet
from pytest_display.run.options import Options
from pytest_display.run.shared_inputs import SharedInputs


class Suite:
    """Lives in every process that collects or runs tests, xdist's workers included."""

    def __init__(self, config: pytest.Config) -> None:
        worker_input = getattr(config, "workerinput", None)
        self.is_worker = worker_input is not None
        options = Options.parsed(
            vars(config.option), Path(worker_input["display_folder"] if worker_input else "")
        )
        if options.instrument and getattr(config.option, "tx", None):
            cause = "a live run cannot use pytest-xdist: one meter reads one display, in order"
            raise InputError(cause, remedy="Leave out -n and --tx.")
        self.shared = shared = SharedInputs(options)
        collection.register_markers(config, shared.standards.ids)
        given = config.args if config.args_source is pytest.Config.ArgsSource.ARGS else []
        folders = map(collection.marker_of, shared.standards.ids)
        pasted, config.args = collection.split_arguments(
            given, [*folders, *shared.standards.ids], options.is_fleet
        )
        self.own_tests = bool(config.args)
        self.fleet = Fleet(shared, self.own_tests) if options.is_fleet else None
        self.runs = self.fleet.runs if self.fleet else {"": Run(options.display, shared, self.own_tests)}
        self.unreadable = dict(self.fleet.unreadable) if self.fleet else {}
        self.cases: dict[str, tuple[str, Run, Case]] = {
            collection.node_id(case, run, stem): (stem, run, case)
            for stem, run in self.runs.items()
            for case in run.selected
        }
        """By node id. The user's own are added as they are collected."""
        if pasted:
            broken = map(collection.unreadable_id, self.unreadable)
            chosen = collection.chosen_by(pasted, [*self.cases, *broken])
            self.cases = {id: entry for id, entry in self.cases.items() if id in chosen}
            self.unreadable = {
                s: e for s, e in self.unreadable.items() if collection.unreadable_id(s) in chosen
            }
        self._ours = dict(self.cases)

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if isinstance(collector, pytest.Session) and report.passed:
            report.result[:0] = collection.collectors(collector, self._ours, self.unreadable)
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_pycollect_makeitem(
        self, collector: pytest.Module | pytest.Class, obj: object
    ) -> list[Judged] | None:
        if not isinstance(declared := getattr(obj, ATTRIBUTE, None), Requirement):
            return None
        if isinstance(collector, pytest.Class):
            raise collector.CollectError(f"{declared.id} is a method. Make it a plain function.")
        if declared.standard in self.shared.standards.ids:
            cause = f"{declared.id} has the id of a standard that is loaded already"
            raise collector.CollectError(f"{cause}. Give it a prefix of your own, such as 'house.'.")
        items = []
        for stem, run in self.runs.items():
            for case in cases_of(declared, run.inputs):
                if any(other.key == case.key and other.requirement is not declared for other in run.cases):
                    raise collector.CollectError(f"Two tests have the id {declared.id}. Give each its own.")
                run.cases.append(case)
                if self.shared.options.selects(declared.id):
                    name = f"{case.name}[{escaped(stem)}]" if stem else case.name
                    items.append(item := collection.item_for(case, run, stem, collector, name))
                    self.cases[item.nodeid] = (stem, run, case)
        return items

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self) -> None:
        with as_usage_error():
            for run in self.runs.values() if self.own_tests else ():
                self.shared.check_limits(run.cases, run.inputs, own_pending=False)
                self.shared.check_globs([case.requirement.id for case in run.cases])

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item, call: pytest.CallInfo[None]
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if isinstance(item, Judged) and call.when == "setup":
            if not (result := item.result):
                # A skip mark, or a fixture that broke.
                why: Any = call.excinfo and call.excinfo.value
                result = item.run.stopped(
                    item.case, why if isinstance(why, Exception) else NotMeasured(str(why))
                )
            if self.is_worker:
                report.display_result = (item.stem, to_json(result))  # type: ignore[attr-defined]
            else:
                item.run.results[result.key] = result
        elif isinstance(item, Judged) and item.result and hasattr(report, "wasxfail"):
            report.longrepr = inert(item.result.finding)
        return report

    @pytest.hookimpl(tryfirst=True)
    def pytest_report_teststatus(self, report: pytest.TestReport) -> tuple[str, str, Any] | None:
        if report.when == "call" and getattr(report, "wasxfail", "").removeprefix("reason: ").startswith(
            ADVISORY
        ):
            return "advisory", "a", ("ADVISORY", {"yellow": True})
        return None
