"""A factory gate: one process, one meter and one generator for unit after unit."""

from __future__ import annotations

import csv
from pathlib import Path

from pytest_display.formats.own.table_writer import as_text
from pytest_display.judging.terms import terms_of
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.record import RunRecord, Status
from pytest_display.run.display_run import Run
from pytest_display.run.folder import RunFolder, new_folder, safe_name
from pytest_display.run.live import devices_for, measure
from pytest_display.run.outputs import write_run
from pytest_display.run.preflight import Preflight
from pytest_display.run.shared_inputs import SharedInputs

LOG = "attempts.csv"
WORDS = {Exit.MET: "PASS", Exit.MISSED: "FAIL", Exit.INCOMPLETE: "RETEST"}
ERROR = "ERROR"
LONGEST_SERIAL = 200


class Station:
    """Each unit is loaded, measured and judged afresh. Only the open devices are carried over."""

    def __init__(self, shared: SharedInputs, out: Path, has_terminal: bool, stop_at_miss: bool) -> None:
        self._shared, self._stop_at_miss = shared, stop_at_miss
        run = Run(shared.options.display, shared)
        if run.inputs.dataset.sweeps:
            cause = "a station would credit these recorded readings to every unit"
            raise run.document.error(cause, ("data",), "Remove data and bench.reuse.")
        every = [terms_of(case, run.inputs) for case in run.selected]
        if not any(terms.decides or any(shared.baseline or e.limit for e in terms.own) for terms in every):
            cause = "nothing is binding, so this station would pass every unit"
            raise InputError(cause, remedy="Claim a standard, or give --display-limits with a min or max.")
        self.devices = devices_for(run, has_terminal)
        preflight = Preflight.before_opening(run, self.devices)
        preflight.refuse()
        preflight.refuse_folder(out)
        self.plan = preflight.plan
        for note in preflight.notes():
            self.devices.operator.tell(note)
        self._folder = RunFolder(out)
        self.interrupted = False

    def test(self, serial: str) -> tuple[RunRecord, Path]:
        """A retest gets a folder of its own, beside the earlier attempts."""
        if len(serial) > LONGEST_SERIAL or not serial.isprintable():
            raise InputError(
                "this is no serial: it is too long, or holds control characters", remedy="Scan it again."
            )
        run = Run(self._shared.options.display, self._shared.for_serial(serial))
        folder = new_folder(self._folder.path / safe_name(serial), "attempt", numbered=True)
        measure(run, self.devices, folder, self._stop_at_miss)
        if run.problems:
            # The next unit gets a fresh connection, in case a cable was the cause.
            self.devices.close()
        run.judge_the_rest()
        record = write_run(run, folder, report=self._shared.options.report == "html")
        self._log(record, folder)
        self.interrupted = run.interrupted
        return record, folder

    def _log(self, record: RunRecord, folder: Path) -> None:
        failed = dict.fromkeys(r.requirement for r in record.results if r.binding and r.status is Status.FAIL)
        row = {
            "finished": record.finished,
            "serial": as_text(record.display["serial"]),
            "result": WORDS.get(Exit(record.exit_code), ERROR),
            "exit_code": int(record.exit_code),
            "simulated": "yes" if record.simulated else "no",
            **{key: as_text(record.production.get(key, "")) for key in ("lot", "station", "operator")},
            "failed": " ".join(failed),
            "folder": as_text(folder.relative_to(self._folder.path).as_posix()),
        }
        path = self._folder.path / LOG
        try:
            with path.open("a", newline="", encoding="utf-8") as file:
                csv.writer(file).writerows([row.values()] if file.tell() else [row.keys(), row.values()])
        except OSError as error:
            # A spreadsheet that holds the log open must not stop the line: the unit's folder has it all.
            self.devices.operator.tell(f"Warning: {path} lacks this unit ({error.strerror}).")

    def close(self) -> None:
        self.devices.close()
        self._folder.release()
