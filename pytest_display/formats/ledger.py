"""Notes every file that a run opens, so that the record can give the hashes of all its inputs."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pytest_display.formats.text import InputFile

Ledger = dict[Path, "InputFile"]
_current: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def noting_in(ledger: Ledger) -> Iterator[None]:
    token = _current.set(ledger)
    try:
        yield
    finally:
        _current.reset(token)


def note(file: InputFile) -> InputFile:
    if (ledger := _current.get()) is not None:
        ledger[file.path] = file
    return file
