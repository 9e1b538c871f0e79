"""The hooks of the one process that measures, writes the outputs and sets the exit code."""

from __future__ import annotations

import gc
import os
import shlex
import subprocess
import traceback
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from pytest_display.formats import results
from pytest_display.judging.verdict import gravest
from pytest_display.model.errors import BenchFault, DisplayError, Exit
from pytest_display.model.record import RunRecord
from pytest_display.plugin.suite import Suite, as_usage_error
from pytest_display.run.folder import RunFolder
from pytest_display.run.outputs import REPORT, keep_inputs, write_outputs
from pytest_display.run.recording import record_of
from pytest_display.run.summary import Line, printable, summary_of

if TYPE_CHECKING:
    from pytest_display.bench.connect import Devices


class Controller:
    def __init__(self, config: pytest.Config, suite: Suite) -> None:
        self._config, self._suite, self._options = config, suite, suite.shared.options
        self._folder: RunFolder | None = None
        self._devices: Devices | None = None
        self._waiting: Counter[str] = Counter()
        self._stems: dict[str, str] = {}
        self._others: list[int] = []
        """Exit codes that the user's plain tests call for."""
        self._lines: list[Line] = []
        self.record: RunRecord | None = None
        if self._options.instrument:
            from pytest_display.run.live import devices_for

            with as_usage_error():
                self._devices = devices_for(suite.runs[""], self._has_terminal())

    def _has_terminal(self) -> bool:
        from pytest_display.bench.keyboard import has_terminal

        with self._terminal():
            return has_terminal()

    @contextmanager
    def _terminal(self) -> Iterator[None]:
        """Gives the keyboard and the screen back for a while, so that prompts work without -s."""
        capture: Any = self._config.pluginmanager.get_plugin("capturemanager")
        if capture:
            capture.suspend_global_capture(in_=True)
        try:
            yield
        finally:
            if capture:
                capture.resume_global_capture()
                capture.suspend_global_capture()

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["display_folder"] = str(Path.cwd())

    @pytest.hookimpl(optionalhook=True)
    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        self._select(ids)

    def _select(self, ids: Iterable[str]) -> None:
        for run in self._suite.runs.values():
            run.selected = []
        for id in ids:
            if entry := self._suite.cases.get(id):
                stem, run, case = entry
                run.selected.append(case)
                self._stems[id] = stem
        self._waiting = Counter(self._stems.values())
        if (fleet := self._suite.fleet) and not self._suite.own_tests:
            fleet.keep_only({*self._waiting, *self._suite.unreadable})

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self._others.append(Exit.UNRELIABLE)

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> None:
        if session.testsfailed and not self._config.option.continue_on_collection_errors:
            return
        if not self._config.pluginmanager.has_plugin("dsession"):
            self._select(item.nodeid for item in session.items)
        run = self._suite.runs.get("")
        label = run and run.inputs.file.display.serial
        with as_usage_error():
            name = label or self._options.display.resolve().stem
            self._folder = RunFolder.for_run(self._options, name, run.ledger if run else ())
            self._config.add_cleanup(self._folder.release)
            if self._devices and run:
                self._measure(self._devices, self._folder)

    def _measure(self, devices: Devices, folder: RunFolder) -> None:
        from pytest_display.run.live import measure

        run = self._suite.runs[""]
        self._folder = None
        with self._terminal():
            try:
                measure(run, devices, folder.path, stop_at_miss=self._config.option.maxfail == 1)
            except DisplayError:
                folder.remove_if_empty()
                raise
            finally:
                devices.close()
        self._folder = folder

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        suite, stem = self._suite, self._stems.get(report.nodeid)
        if sent := getattr(report, "display_result", None):
            result = results.result_from_json(sent[1])
            suite.runs[sent[0]].results[result.key] = result
            self._stems.setdefault(report.nodeid, sent[0])
        elif report.failed and (stem is None or report.when not in ("setup", "call")):
            self._others.append(Exit.MISSED if report.when == "call" else Exit.UNRELIABLE)
        # Under xdist, we do not know how many tests of the user's own are still to come.
        if stem and report.when == "teardown" and not suite.own_tests:
            self._waiting[stem] -= 1
            if not self._waiting[stem] and suite.fleet and self._folder:
                suite.fleet.close_unit(stem, self._folder.path)

    def pytest_sessionfinish(self, session: pytest.Session, exitstatus: int) -> None:
        if not self._folder:
            return
        if exitstatus not in (0, 1, 5) and not (session.shouldfail or self._stopped_at_failure(session)):
            self._others.append(Exit.UNRELIABLE)
            for each in self._suite.runs.values():
                each.problems = each.problems or [BenchFault("the run was interrupted")]
        try:
            code = (
                self._close_fleet(self._folder.path) if self._suite.fleet else self._close(self._folder.path)
            )
        except Exception as error:
            # Left to Python, this would end with exit code 1, which blames the display.
            code = Exit.UNRELIABLE
            told = error if isinstance(error, DisplayError | OSError) else traceback.format_exc()
            self._lines.append((f"Error: the outputs were not all written: {told}", "red"))
        run = self._suite.runs.get("")
        if self._devices and run and (run.problems or not self.record):
            self._lines.append((f"All finished readings are kept. To go on:\n  {self._resume_command()}", ""))
        # On their way out, pytest and Python would each search all our objects for garbage.
        gc.freeze()
        if exitstatus != pytest.ExitCode.INTERNAL_ERROR:
            session.exitstatus = pytest.ExitCode(gravest([code, *self._others]))

    def _stopped_at_failure(self, session: pytest.Session) -> bool:
        """xdist reports -x as an interruption."""
        most = self._config.option.maxfail
        return bool(most) and session.testsfailed >= most

    def _close(self, folder: Path) -> int:
        run = self._suite.runs[""]
        if run.cut_short:
            # pytest's own -x may stop before the test that stopped the measuring.
            run.judge_the_rest()
        self.record = record = record_of(run)
        record.exit_code = gravest([record.exit_code, *self._others])
        self._lines += summary_of(record)
        keep_inputs(record, run.ledger, folder)
        write_outputs(record, folder, report := self._options.report != "none")
        self._lines.append(
            (
                f"Report: {(folder / REPORT).resolve()}"
                if report
                else f"Results: {(folder / results.NAME).resolve()}",
                "",
            )
        )
        return record.exit_code

    def _close_fleet(self, folder: Path) -> int:
        fleet = self._suite.fleet
        assert fleet
        code = fleet.close(folder)
        self._lines += fleet.summary()
        self._lines.append((f"Results: {folder.resolve()}", ""))
        if self._options.report != "none":
            self._lines.append((f"Report: {(folder / REPORT).resolve()}", ""))
        return code

    def _resume_command(self) -> str:
        assert self._folder
        words, skip_value = ["pytest"], False
        for word in map(str, self._config.invocation_params.args):
            dropped = word.partition("=")[0] in ("--display-out", "--display-resume", "--display-retake")
            if not (dropped or skip_value):
                words.append(word)
            skip_value = dropped and "=" not in word
        words.append(f"--display-resume={self._folder.path}")
        return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_terminal_summary(self, terminalreporter: Any) -> Iterator[None]:
        """After pytest's own summary, so that the verdict and the report's path end the run."""
        yield
        if self._lines:
            terminalreporter.section("pytest-display")
            for text, tone in self._lines:
                terminalreporter.line(printable(text), **({tone: True} if tone else {}))
