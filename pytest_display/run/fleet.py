"""A folder of display files: each is judged on its own, and none can stop another."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from pytest_display.formats.syntax.atomic import write_atomically
from pytest_display.judging.verdict import gravest
from pytest_display.model.errors import DisplayError, Exit, InputError
from pytest_display.model.record import FORMAT, RunRecord
from pytest_display.model.wording import count, some
from pytest_display.run.display_run import Run
from pytest_display.run.folder import REPORT, SUMMARY
from pytest_display.run.loading import YAML_SUFFIXES
from pytest_display.run.outputs import write_outputs, write_run
from pytest_display.run.shared_inputs import SharedInputs
from pytest_display.run.summary import MEANINGS, MOST_FINDINGS, TONES, Line
from pytest_display.version import __version__


class Fleet:
    def __init__(self, shared: SharedInputs, own_tests: bool = False) -> None:
        self._shared = shared
        self.runs: dict[str, Run] = {}
        """By the stem of their display file."""
        self.unreadable: dict[str, DisplayError] = {}
        self.records: dict[str, RunRecord] = {}
        for path in _display_files(shared):
            try:
                self.runs[path.stem] = Run(path, shared, own_tests)
            except DisplayError as error:
                self.unreadable[path.stem] = error
        if not self.runs and len({str(error) for error in self.unreadable.values()}) == 1:
            raise next(iter(self.unreadable.values()))
        self._refuse_shared_serials()

    def _refuse_shared_serials(self) -> None:
        stems = defaultdict(list)
        for stem, run in self.runs.items():
            stems[run.inputs.file.display.serial].append(stem)
        for serial, sharing in stems.items():
            for stem in sharing if serial and len(sharing) > 1 else ():
                cause = f"the units {some(sharing)} have the same serial {serial!r}"
                self.runs[stem].problems.append(InputError(cause, remedy="Correct display.serial."))

    def keep_only(self, stems: set[str]) -> None:
        """A unit with no selected test is no part of this run."""
        if stems:
            self.runs = {stem: run for stem, run in self.runs.items() if stem in stems}
            self.unreadable = {stem: error for stem, error in self.unreadable.items() if stem in stems}

    def close_unit(self, stem: str, folder: Path) -> None:
        """Writes its results, and keeps no more of it than the summary needs."""
        report = self._shared.options.report
        if run := self.runs.get(stem):
            record = write_run(run, folder / stem, report == "html")
            run.forget_readings()
        else:
            error = self.unreadable[stem]
            record = RunRecord(FORMAT, False, {}, [], error.exit_code, __version__, problems=[str(error)])
            record.options = {"fleet": report}
            # The summary still has the unit, and its exit code is as grave as any.
            with suppress(DisplayError, OSError):
                write_outputs(record, folder / stem, report == "html", durable=False)
        for result in record.results:
            result.exhibits = []
        self.records[stem] = record

    def close(self, folder: Path) -> Exit:
        from pytest_display.formats.own.summary_table import summary_table

        for stem in (*self.runs, *self.unreadable):
            if stem not in self.records:
                self.close_unit(stem, folder)
        self.records = dict(sorted(self.records.items()))
        write_atomically(folder / SUMMARY, summary_table(self.records))
        if self._shared.options.report != "none":
            from pytest_display.report.fleet import render_fleet_report

            links = self._shared.options.report == "html"
            write_atomically(folder / REPORT, render_fleet_report(self.records, links))
        return gravest(record.exit_code for record in self.records.values())

    def summary(self) -> Iterator[Line]:
        by_code = defaultdict(list)
        for stem, record in self.records.items():
            by_code[Exit(record.exit_code)].append(stem)
        mark = "   SIMULATED" if any(record.simulated for record in self.records.values()) else ""
        share = len(by_code[Exit.MET]) / len(self.records)
        yield (
            f"{count(len(self.records), 'unit')}, {len(by_code[Exit.MET])} passed: yield {share:.1%}{mark}",
            "",
        )
        for code, stems in sorted(by_code.items()):
            if code is not Exit.MET:
                yield f"  {MEANINGS[code]} ({len(stems)}): {some(stems, 8)}", TONES.get(code, "red")
        problems = dict.fromkeys(text for record in self.records.values() for text in record.problems)
        yield from ((f"Error: {text}", "red") for text in list(problems)[:MOST_FINDINGS])


def _display_files(shared: SharedInputs) -> list[Path]:
    folder, limits = shared.options.display, shared.options.limits
    files = sorted(
        p for p in folder.iterdir() if p.suffix.lower() in YAML_SUFFIXES and not p.name.startswith(".")
    )
    files = [p for p in files if not (limits and p.name == limits.name and p.samefile(limits))]
    if not files:
        raise InputError(
            "this folder holds no display file",
            remedy="Name a file, or a folder of .yaml files.",
            file=folder,
        )
    seen: dict[str, Path] = {}
    for path in files:
        if (other := seen.setdefault(path.stem.lower(), path)) != path:
            raise InputError(
                f"its results would overwrite those of {other.name}", remedy="Rename one.", file=path
            )
    return files
