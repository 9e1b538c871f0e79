"""Files as bytes and as text: the one place that opens and decodes input."""

from __future__ import annotations

import codecs
import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pytest_display.model.errors import InputError, suggest

LARGEST_FILE = 256 << 20
_MARKS = ((codecs.BOM_UTF8, "utf-8-sig"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))


@dataclass(frozen=True)
class InputFile:
    path: Path
    content: bytes

    @classmethod
    def open(cls, path: Path, largest: int = LARGEST_FILE) -> InputFile:
        try:
            if path.exists() and not path.is_file():
                raise InputError("this is not a file", remedy="Name a file.", file=path)
            if path.stat().st_size > largest:
                cause = f"the file is larger than the limit of {largest >> 20} MiB"
                raise InputError(cause, remedy="Check that it is the right file, or split it.", file=path)
            return cls(path, path.read_bytes())
        except FileNotFoundError:
            beside = [other.name for other in path.parent.glob("*")]
            near = suggest(path.name, beside)
            remedy = near if near.startswith("Did") else "Check the name and the folder."
            raise InputError("there is no such file", remedy=remedy, file=path) from None
        except OSError as error:
            remedy = "Check its permissions, and close any program that holds it."
            raise InputError(f"cannot be read ({error.strerror})", remedy=remedy, file=path) from None

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def text(self) -> str:
        for mark, encoding in _MARKS:
            if self.content.startswith(mark):
                return self.content.decode(encoding, errors="replace")
        try:
            return self.content.decode("utf-8")
        except UnicodeDecodeError:
            return self.content.decode("cp1252", errors="replace")
