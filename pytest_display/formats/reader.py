"""What a reader of measurement files is. Other packages add theirs under ``pytest_display.formats``."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.dataset import Dataset
from pytest_display.model.signal import Signal

__all__ = ["InputFile", "ReadHints", "Reader"]


@dataclass(frozen=True)
class ReadHints:
    entry: DataEntry
    """The file's entry under ``data``. ``entry.file`` is the name for ``Source`` and for messages."""
    signal: Signal | None = None
    """The display's depth and range, in which codes are returned. None for a bare file."""


class Reader(Protocol):
    """Made without arguments."""

    def recognises(self, file: InputFile) -> bool:
        """Whether the content is of this format. It must be quick, and must not raise."""

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        """The readings, or ``InputError``."""
