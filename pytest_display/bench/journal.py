"""Writes a live run's journal, and knows what is in it. Each line is on disk before the next begins."""

from __future__ import annotations

import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pytest_display.bench.devices import Sample
from pytest_display.formats.own import journal as layout
from pytest_display.formats.own.journal import Entry
from pytest_display.formats.syntax.atomic import make_durable
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.dataset import TEXT_COLUMNS, Answer, Dataset, Source, Sweep
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.needs import Stimulus
from pytest_display.model.signal import Rgb

LIVE = 0
_Key = TypeVar("_Key")
_LINE_END = b"\n"


@dataclass(frozen=True, slots=True)
class Row:
    line: int
    xyz: list[float]


@dataclass
class LogState:
    power_on: float
    last_due_s: float = -1.0
    """The last time for which every sample is in."""


def stimulus_of(entry: Entry) -> Stimulus:
    red, green, blue = entry["rgb"]
    position = (entry.get("pos_x", 0.5), entry.get("pos_y", 0.5))
    texts = {name: entry.get(name, "") for name in TEXT_COLUMNS}
    return Stimulus(
        (red, green, blue), position, entry.get("theta", 0.0), entry.get("phi", 0.0), entry["area"], **texts
    )


def _without(gone: set[int], lines: dict[_Key, int]) -> dict[_Key, int]:
    return {key: line for key, line in lines.items() if line not in gone}


class Journal:
    def __init__(self, path: Path, header: Mapping[str, Any]) -> None:
        """Goes on with the file at ``path``, if there is one. A new file appears with its first entry."""
        self.path = path
        self.header: Entry = {"kind": "run", "format": layout.FORMAT, **header}
        self.rows: dict[Stimulus, list[Row]] = defaultdict(list)
        """Readings outside logs. Those of a log are not kept in memory."""
        self.logs: dict[str, LogState] = {}
        self.answered: dict[str, int] = {}
        """The line of each answer, by its key."""
        self.found: dict[float, Rgb] = {}
        self.found_at: dict[float, int] = {}
        self.procedures: dict[str, list[int]] = defaultdict(list)
        """The lines of each timed procedure, by its name."""
        self.finished: dict[str, int] = {}
        self.faults: list[int] = []
        self.tied = False
        self.reading_with = LIVE
        """The number of the source whose meter is in use."""
        self.discards = 0
        """How often lines were discarded since the file was opened."""
        self.sources: list[Entry] = []
        self.last_time: float | None = None
        self.last_power_on: float | None = None
        self.last_stage: Entry | None = None
        """Where the stage stood, or between which positions it was moving."""
        self.lines = 0
        self._descriptor: int | None = None
        self._size = 0
        self._copied: Counter[int | None] = Counter()
        self._pending = b""
        # A crash can tear even the first line, and then there is nothing to keep.
        if path.exists() and _LINE_END in (file := InputFile.open(path)).content:
            self._recall(layout.parse(file))

    def _recall(self, contents: layout.Contents) -> None:
        if not contents.file.content.startswith(b"{"):
            raise InputError("it was saved in another encoding", remedy="Save it as UTF-8.", file=self.path)
        layout.dataset_of(contents)
        self.header, self.lines, self._size = contents.header, contents.lines, contents.whole_bytes
        self._pending = b"" if contents.file.content[: self._size].endswith(_LINE_END) else _LINE_END
        for line, entry in contents.entries.items():
            self._note(line, entry)

    def _note(self, line: int, entry: Entry) -> None:
        kind = entry["kind"]
        self._copied[entry.get("source")] += 1
        if "procedure" in entry:
            self.procedures[entry["procedure"]].append(line)
        if kind == "reading" and self.is_live(entry["source"]):
            self.last_time = entry["taken_at"]
            if "on_s" in entry:
                self.last_power_on = entry["taken_at"] - entry["on_s"]
            if "time_s" not in entry and entry["source"] == LIVE:
                self.rows[stimulus_of(entry)].append(Row(line, entry["xyz"]))
            elif "due_s" in entry:
                self.logs[entry["log"]].last_due_s = entry["due_s"]
        elif kind == "power-on":
            self.logs[entry["log"]] = LogState(entry["at"])
            self.last_time = self.last_power_on = entry["at"]
        elif kind == "source":
            self.sources.append(entry)
        elif kind == "answer":
            self.answered[entry["key"]] = line
        elif kind == "stage":
            self.last_stage = entry
        elif kind == "found":
            self.found[entry["share"]], self.found_at[entry["share"]] = tuple(entry["rgb"]), line
        elif kind == "finished":
            self.finished[entry["procedure"]] = line
        elif kind == "tie":
            self.tied = True
        elif kind == "fault":
            self.faults.append(line)

    def is_live(self, source: int) -> bool:
        """It is a meter of this run, and no file."""
        return not self.sources[source]["name"]

    @property
    def log_meter(self) -> int | None:
        return next((at for at in range(1, len(self.sources)) if self.is_live(at)), None)

    def add_log_meter(self, source: Source) -> int:
        if self.log_meter is None:
            self.append(layout.source_entry(len(self.sources), source, "log meter"))
        elif source.meter:
            before = "{model} {serial}".format_map(self.sources[self.log_meter]["meter"]).strip()
            if before != (now := f"{source.meter.model} {source.meter.serial}".strip()):
                cause = f"this run's log began with the {before}, and now it is the {now}"
                remedy = "Resume with the same meter, or start a new run."
                raise InputError(cause, remedy=remedy, file=self.path, key="bench.log_meter")
        return self.log_meter or LIVE

    def append(self, *entries: Entry) -> None:
        entries = entries if self.lines else (self.header, *entries)
        text = "".join(json.dumps(entry, ensure_ascii=False, allow_nan=False) + "\n" for entry in entries)
        content = self._pending + text.encode(errors="replace")
        try:
            if self._descriptor is None:
                flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)
                self._descriptor = os.open(self.path, flags, 0o666)
                os.ftruncate(self._descriptor, self._size)
            left = memoryview(content)
            while left:
                left = left[os.write(self._descriptor, left) :]
            make_durable(self._descriptor)
        except OSError as error:
            self.close()
            remedy = "Free some space on that disk, and check the folder's permissions."
            raise BenchFault(f"cannot be written ({error.strerror})", remedy=remedy, file=self.path) from None
        self._size, self._pending = self._size + len(content), b""
        for entry in entries:
            self.lines += 1
            self._note(self.lines, entry)

    def begin(self, live: Source, room: Mapping[str, Any], reused: Iterable[Sweep]) -> None:
        """Names the meter, and copies in what is reused, so that the journal alone replays the run."""
        if not self.sources:
            self.append(layout.source_entry(LIVE, live) | {"room": dict(room)})
        for sweep in reused:
            earlier = [(each["sha256"], each["label"]) for each in self.sources]
            number = [*earlier, identity := (sweep.source.sha256, sweep.label)].index(identity)
            # A copy that was cut short is finished.
            if entries := list(layout.sweep_entries(number, sweep))[self._copied[number] :]:
                self.append(*entries)

    def add_reading(self, read: Stimulus, sample: Sample, **columns: Any) -> int:
        """Returns its line, which is the reading's number."""
        where = {"pos_x": read.position[0], "pos_y": read.position[1], "theta": read.theta, "phi": read.phi}
        columns |= where | {name: getattr(read, name) for name in ("area", *TEXT_COLUMNS)}
        simulated = self.sources[LIVE]["simulated"]
        self.append(
            layout.reading_entry(self.reading_with, read.rgb, sample.xyz, sample.spectrum, columns, simulated)
        )
        return self.lines

    def add_answer(self, key: str, answer: Answer) -> None:
        self.append({"kind": "answer", "key": key, "passed": answer.passed, "note": answer.note})

    def warn(self, text: str) -> None:
        self.append({"kind": "warning", "text": text})

    def end(self, fault: BenchFault | None) -> None:
        """How this part of the run ended, in place of how an earlier part did."""
        earlier = list(self.faults)
        if fault:
            self.append({"kind": "fault", "text": str(fault)})
        self.discard(earlier, "the run was resumed")

    def discard(self, lines: Iterable[int], why: str) -> None:
        """The lines stay in the file, and no longer count."""
        if gone := set(lines):
            self.append({"kind": "discard", "lines": sorted(gone), "why": why})
            self.discards += 1
            self.answered, self.finished = _without(gone, self.answered), _without(gone, self.finished)
            self.found_at = _without(gone, self.found_at)
            self.found = {share: self.found[share] for share in self.found_at}
            for kept in (self.faults, *self.procedures.values()):
                kept[:] = [line for line in kept if line not in gone]
            for rows in self.rows.values():
                rows[:] = [row for row in rows if row.line not in gone]

    def contents(self) -> layout.Contents:
        return layout.parse(InputFile.open(self.path))

    def dataset(self) -> Dataset:
        """Read back from the disk, so that a run is judged on exactly what a replay will see."""
        return layout.dataset_of(self.contents()) if self.lines else Dataset()

    def close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
            self._descriptor = None
