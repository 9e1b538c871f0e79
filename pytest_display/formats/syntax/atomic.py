"""Writing a file so that readers see the old one or the whole new one."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from pathlib import Path

from pytest_display.model.errors import BenchFault


def make_durable(descriptor: int) -> None:
    os.fsync(descriptor)
    if sys.platform == "darwin":
        import fcntl

        # There, fsync stops at the drive's own cache. Some file systems have nothing more.
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)


def write_atomically(path: Path, content: str | bytes, durable: bool = True) -> None:
    """Text is written as UTF-8, with its own line ends, on every platform."""
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(content.encode("utf-8", errors="replace") if isinstance(content, str) else content)
            if durable:
                file.flush()
                make_durable(file.fileno())
        draft.replace(path)
    except OSError as error:
        remedy = "Free some space, check the folder's permissions, and close any program that holds the file."
        raise BenchFault(f"cannot be written ({error.strerror})", remedy=remedy, file=path) from None
    finally:
        if draft.exists():
            draft.unlink()
