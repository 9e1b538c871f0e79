"""What a reader learns about a file on its way, and the dataset that it ends with."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pytest_display.formats.codes import Codes
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.dataset import Dataset, Source, Sweep
from pytest_display.model.errors import InputError
from pytest_display.model.meter import MeterInfo
from pytest_display.model.signal import Array


@dataclass
class Findings:
    file: InputFile
    hints: ReadHints
    format: str
    simulated: bool = False
    relative: bool = False
    meter: str = ""
    corrections: list[str] = field(default_factory=list)
    display: dict[str, Any] = field(default_factory=dict)
    room: dict[str, Any] = field(default_factory=dict)
    _assumptions: dict[str, None] = field(default_factory=dict)
    _warnings: dict[str, None] = field(default_factory=dict)
    _sweeps: list[tuple[Codes, Array, dict[str, Any]]] = field(default_factory=list)

    @property
    def folder(self) -> Path:
        """That of the display file, which other names in the data entry start from."""
        name = Path(self.hints.entry.file)
        return (
            self.file.path.parent if name.is_absolute() else Path(*self.file.path.parts[: -len(name.parts)])
        )

    def assume(self, sentence: str) -> None:
        if sentence:
            self._assumptions[sentence] = None

    def warn(self, text: str, line: int = 0) -> None:
        place = f"{self.hints.entry.file}, line {line}" if line else self.hints.entry.file
        self._warnings[f"{place}: {text}"] = None

    def mark_relative(self, why: str) -> None:
        self.relative = True
        self.assume(f"{why}, so the readings are relative, not cd/m².")

    def error(self, cause: str, remedy: str, line: int | None = None) -> InputError:
        return InputError(cause, remedy=remedy, file=self.file.name, line=line)

    def add(self, codes: Codes, xyz: Array, **columns: Any) -> None:
        """One sweep. ``columns`` are as for ``Sweep.of``."""
        self.assume(codes.assumption)
        self._sweeps.append((codes, xyz, columns))

    def dataset(self) -> Dataset:
        source = Source(
            self.hints.entry.file,
            self.format,
            self.file.sha256,
            self.simulated,
            self.relative,
            MeterInfo(self.meter, simulated=self.simulated) if self.meter else None,
            tuple(self._assumptions),
            tuple(dict.fromkeys(self.corrections)),
        )
        sweeps = tuple(
            replace(Sweep.of(source, c.signal, c.rgb, xyz, **columns), sent=c.sent)
            for c, xyz, columns in self._sweeps
        )
        display = {key: fact for key, fact in self.display.items() if fact}
        if self.hints.signal is None:
            display |= {"bit_depth": sweeps[0].signal.bit_depth, "range": sweeps[0].signal.range}
        return Dataset(sweeps, display=display, warnings=tuple(self._warnings), room=self.room)
