"""A run's folder: claimed by one process at a time, and never at the cost of earlier readings."""

from __future__ import annotations

import hashlib
import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from pytest_display.model.errors import InputError
from pytest_display.run.options import Options

RUNS = Path("display-runs")
# Spelt here, and not taken from their formats, since a folder is cleared before numpy is loaded.
RESULTS, JOURNAL = "results.json", "readings.jsonl"
REPORT, SUMMARY, INPUTS, EARLIER = "report.html", "summary.csv", "run-inputs", "earlier"
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def safe_name(text: str) -> str:
    """A folder name for any text, on any platform. Texts that differ keep names that differ."""
    name = re.sub(r"[^A-Za-z0-9._-]", "_", text)[:60].strip(".-")
    if name == text and name and not _RESERVED.fullmatch(name):
        return name
    return f"{name.replace('.', '_')}-{hashlib.sha256(text.encode(errors='replace')).hexdigest()[:8]}".lstrip(
        "-"
    )


def new_folder(parent: Path, name: str, numbered: bool = False) -> Path:
    """One that did not exist, even where another process is looking for one too."""
    for attempt in count(1):
        folder = parent / (f"{name}-{attempt}" if numbered or attempt > 1 else name)
        if not os.path.lexists(folder) and _make(folder, exist_ok=False):
            return folder
    raise AssertionError


def _make(folder: Path, exist_ok: bool) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=exist_ok)
    except OSError as error:
        if not exist_ok and folder.exists():
            return False
        remedy = "Choose another place with --display-out."
        raise InputError(
            f"this folder cannot be made ({error.strerror})", remedy=remedy, file=folder
        ) from None
    return True


def would_overwrite(baseline: Path | None, folder: Path, fleet: bool) -> bool:
    if not baseline:
        return False
    file = (baseline / RESULTS if os.path.isdir(baseline) else baseline).resolve()  # noqa: PTH112
    return folder.resolve() in file.parents[: 1 + fleet]


def refuse_earlier_readings(folder: Path) -> None:
    remedy = "Go on with it by --display-resume, or choose another --display-out."
    raise InputError("this folder holds an earlier run's readings", remedy=remedy, file=folder)


class RunFolder:
    """Holds a lock that the system releases when the process ends, however it ends."""

    def __init__(self, path: Path) -> None:
        _make(path, exist_ok=True)
        self.path = path
        self.set_aside: Path | None = None
        """Where an earlier run's outputs went."""
        self._lock: int | None = None
        try:
            self._lock = _lock(path)
        except (BlockingIOError, PermissionError):
            cause = "another run or station is writing to this folder, or it is read-only"
            raise InputError(cause, remedy="Give each its own --display-out.", file=path) from None
        except OSError:
            pass  # Some network file systems have no locks.

    @classmethod
    def for_run(
        cls, options: Options, label: str, inputs: Iterable[Path], held: RunFolder | None = None
    ) -> RunFolder:
        """``held`` is the same folder, if this process has taken it over already."""
        if options.resume and not options.resume.is_dir():
            raise InputError("there is no such run", remedy="Name the run's folder.", file=options.resume)
        if not (path := options.resume or options.out):
            return cls(new_folder(RUNS, f"{datetime.now():%Y%m%d-%H%M%S}-{safe_name(label)}"))
        if would_overwrite(options.baseline, path, options.is_fleet):
            raise InputError(
                "this run would overwrite its baseline", remedy="Choose another --display-out.", file=path
            )
        folder, readings = held or cls(path), (path / JOURNAL).resolve()
        replays = not options.instrument and readings in (each.resolve() for each in inputs)
        if readings.exists() and not (options.resume or replays):
            folder.release()
            refuse_earlier_readings(path)
        return folder

    def remove_if_empty(self) -> None:
        self.release()
        with suppress(OSError):
            self.path.rmdir()

    def release(self) -> None:
        if self._lock is not None:
            os.close(self._lock)
            self._lock = None


if sys.platform == "win32":

    def _lock(folder: Path) -> int:
        import msvcrt

        descriptor = os.open(folder / ".lock", os.O_CREAT | os.O_RDWR | os.O_TEMPORARY)
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except OSError:
            os.close(descriptor)
            raise
        return descriptor

else:

    def _lock(folder: Path) -> int:
        import fcntl

        descriptor = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            os.close(descriptor)
            raise
        return descriptor
