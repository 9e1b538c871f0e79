"""Files as bytes and as text: the one place that opens and decodes input."""

from __future__ import annotations

import codecs
import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pytest_display.model.errors import InputError, suggest

LARGEST_FILE = 128 << 20
MOST_LINES = 2_000_000
LONGEST_LINE = 1 << 20
_HEAD = 1 << 16
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN_SIGNS = frozenset("°²³µ±×·–—‘’“”´€©®™…\xa0".encode("cp1252"))
_STRAY_BYTES = "pytest-display.stray-bytes"
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949", "cp950"]


@dataclass(frozen=True)
class InputFile:
    path: Path
    content: bytes

    @classmethod
    def open(cls, path: Path, largest: int = LARGEST_FILE) -> InputFile:
        try:
            if not path.is_file() and path.exists():
                raise InputError("this is not a file", remedy="Name a file.", file=path)
            if path.stat().st_size > largest:
                cause = f"the file is larger than the limit of {largest >> 20} MiB"
                raise InputError(cause, remedy="Check that it is the right file, or split it.", file=path)
            if (ledger := _ledger.get()) and path in ledger:
                ledger[path] = cls(path, b"")  # A file that is opened again is not held twice.
            file = cls(path, path.read_bytes())
        except (FileNotFoundError, ValueError):
            beside = [other.name for other in path.parent.glob("*")] if path.parent.is_dir() else []
            near = suggest(path.name, beside)
            remedy = near if near.startswith("Did") else "Check the name and the folder."
            raise InputError("there is no such file", remedy=remedy, file=path) from None
        except OSError as error:
            remedy = "Check its permissions, and close any program that holds it."
            raise InputError(f"cannot be read ({error.strerror})", remedy=remedy, file=path) from None
        if (ledger := _ledger.get()) is not None:
            ledger[path] = file
        return file

    @property
    def name(self) -> str:
        """For messages."""
        return str(self.path)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()

    @cached_property
    def text(self) -> str:
        """The decoded content, with every line end as LF."""
        return decode(self.content)

    @cached_property
    def head(self) -> str:
        """The start of ``text``, enough to recognise a format by."""
        if len(self.content) <= _HEAD:
            return self.text
        start = self.content[:_HEAD]
        return _with_plain_line_ends(start.decode(_unicode_encoding(start), errors="replace"))


Ledger = dict[Path, InputFile]
_ledger: ContextVar[Ledger | None] = ContextVar("ledger", default=None)


@contextmanager
def noting_in(ledger: Ledger) -> Iterator[None]:
    """Notes every file that is opened, so that a record can give the hashes of all its inputs."""
    token = _ledger.set(ledger)
    try:
        yield
    finally:
        _ledger.reset(token)


def decode(content: bytes) -> str:
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        errors = _STRAY_BYTES if encoding.startswith("utf-8") and len(content) < LONGEST_LINE else "replace"
        text = content.decode(_code_page(content) if encoding == "utf-8" else encoding, errors=errors)
    return _with_plain_line_ends(text)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_western)


def code_page_is_guessed(file: InputFile) -> bool:
    try:
        file.content.decode(_unicode_encoding(file.content))
    except UnicodeDecodeError:
        return True
    return False


def _with_plain_line_ends(text: str) -> str:
    if "\r" in text:
        # CR CR LF is what Python's csv module writes on Windows into a file opened as text.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").removesuffix("\x1a")


def _unicode_encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Numbers read the same in all of these, so the choice can only change labels."""
    sample = b"\n".join(line for line in content[:_HEAD].splitlines() if not line.isascii())[:4096]
    as_utf8 = sample.decode("utf-8", errors="replace")
    if 0 < 3 * as_utf8.count("\ufffd") <= sum(not character.isascii() for character in as_utf8):
        return "utf-8"
    letters = bytes(byte > 127 and byte not in _WESTERN_SIGNS for byte in sample)
    # Western text has accented letters singly or in pairs; other scripts have runs of them.
    if b"\1\1\1" not in letters and not any(byte in sample for byte in b"\x81\x8d\x8f\x90\x9d"):
        return "cp1252"
    import charset_normalizer

    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def refuse_excess(file: InputFile) -> None:
    """Checks the limits on lines before the file is decoded, which takes up to four times its size."""
    content = file.content
    if len(content) <= LONGEST_LINE:
        return
    remedy = "Check that it is the right file, or split it."
    if max(content.count(b"\n"), content.count(b"\r")) > MOST_LINES:
        raise InputError(
            f"there are more than the limit of {MOST_LINES:,} lines", remedy=remedy, file=file.name
        )
    start = 0
    while (stop := start + LONGEST_LINE + 1) <= len(content):
        if (end := max(content.rfind(b"\n", start, stop), content.rfind(b"\r", start, stop))) < 0:
            cause = f"a line is longer than the limit of {LONGEST_LINE >> 20} MiB"
            raise InputError(cause, remedy=remedy, file=file.name, line=content.count(b"\n", 0, start) + 1)
        start = end + 1


def shown(text: object) -> str:
    """Offending text for a message: quoted, short and without control characters."""
    whole = str(text)
    return repr(whole if len(whole) <= 60 else whole[:57] + "...")
