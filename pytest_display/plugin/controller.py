"""The hooks of the one process that measures, writes the outputs and sets the exit code."""

from __future__ import annotations

import gc
import os
import shlex
import subprocess
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from pytest_display.formats import results
from pytest_display.judging.verdict import gravest
from pytest_display.model.errors import BenchFault, DisplayError, Exit
from pytest_display.model.record import RunRecord
from pytest_display.plugin.start import as_usage_error
from pytest_display.plugin.suite import Suite
from pytest_display.plugin.terminal import colour_by_exit_code, show_summary
from pytest_display.run.fleet import Fleet
from pytest_display.run.folder import REPORT, RESULTS, RunFolder
from pytest_display.run.outputs import not_written, write_run
from pytest_display.run.summary import MEANINGS, TONES, Line, summary_of

if TYPE_CHECKING:
    from pytest_display.bench.connect import Devices


class Controller:
    def __init__(self, config: pytest.Config, suite: Suite, taken_over: RunFolder | None) -> None:
        self._taken_over = taken_over
        self._config, self._suite, self._options = config, suite, suite.shared.options
        self._folder: RunFolder | None = None
        self._devices: Devices | None = None
        self._waiting: Counter[str] = Counter()
        self._stems: dict[str, str] = {}
        self._others: list[int] = []
        """Exit codes that the user's plain tests call for."""
        self._faults: list[BenchFault] = []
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
            self._folder = RunFolder.for_run(self._options, name, run.ledger if run else (), self._taken_over)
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

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_sessionfinish(
        self, session: pytest.Session, exitstatus: int
    ) -> Generator[None, object, object]:
        """Around all other plugins: they need our record, and may still fail or change the exit code."""
        if not self._folder:
            return (yield)
        if exitstatus not in (0, 1, 5) and not (session.shouldfail or self._stopped_at_failure(session)):
            self._spoil(BenchFault("the run was interrupted"))
        code, lines = self._conclude(session, self._folder.path)
        colour_by_exit_code(self._config, code)
        # On their way out, pytest and Python would each search all our objects for garbage.
        gc.freeze()
        try:
            result = yield
        except OSError as error:
            # Such as --junitxml on a full disk.
            self._spoil(not_written(error))
            result, (code, lines) = [], self._conclude(session, self._folder.path)
        if session.exitstatus != code:
            lines = [(text.partition(f" Exit {code}: ")[0], "") for text, _ in lines]
            why = f"pytest or a plugin changed it from {code}: {MEANINGS[code]}"
            lines.append((f"Exit {int(session.exitstatus)}: {why}.", "red"))
        show_summary(self._config, lines)
        return result

    def _spoil(self, fault: BenchFault) -> None:
        self._faults.append(fault)
        for run in self._suite.runs.values():
            run.problems = run.problems or [fault]

    def _conclude(self, session: pytest.Session, folder: Path) -> tuple[Exit, list[Line]]:
        """Writes the outputs, and sets the exit code."""
        fleet, run = self._suite.fleet, self._suite.runs.get("")
        try:
            code, lines = self._close_fleet(fleet, folder) if fleet else self._close(folder)
        except Exception as error:
            # Left to Python, this would end with exit code 1, which blames the display.
            code = Exit.UNRELIABLE
            lines = [(f"Error: {not_written(error)}", "red"), (f"Exit {code}: {MEANINGS[code]}.", "red")]
        if self._devices and run and (run.problems or not self.record):
            lines.append((f"All finished readings are kept. To go on:\n  {self._resume_command()}", ""))
        session.exitstatus = pytest.ExitCode(code)
        return code, lines

    def _stopped_at_failure(self, session: pytest.Session) -> bool:
        """xdist reports -x as an interruption."""
        most = self._config.option.maxfail
        return bool(most) and session.testsfailed >= most

    def _close(self, folder: Path) -> tuple[Exit, list[Line]]:
        run = self._suite.runs[""]
        if run.cut_short:
            # pytest's own -x may stop before the test that stopped the measuring.
            run.judge_the_rest()
        run.other_tests = gravest(self._others)
        self.record = record = write_run(run, folder, report=self._options.report != "none")
        places = [*_place("Report", folder / REPORT), *_place("Results", folder / RESULTS)]
        return Exit(record.exit_code), [*summary_of(record), *places[:1]]

    def _close_fleet(self, fleet: Fleet, folder: Path) -> tuple[Exit, list[Line]]:
        code = gravest([fleet.close(folder), *self._others, *(fault.exit_code for fault in self._faults)])
        lines = list(fleet.summary())
        lines += [(f"Error: {fault}", "red") for fault in self._faults]
        lines.append((f"Exit {code}: {MEANINGS[code]}.", TONES.get(code, "red")))
        return code, [*dict.fromkeys(lines), *_place("Results", folder), *_place("Report", folder / REPORT)]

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


def _place(what: str, path: Path) -> list[Line]:
    return [(f"{what}: {path.resolve()}", "")] if path.exists() else []
