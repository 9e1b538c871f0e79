"""The errors that users see as a message and an exit code, never as a traceback."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Sequence
from enum import IntEnum
from os import PathLike


class Exit(IntEnum):
    MET = 0
    MISSED = 1
    UNRELIABLE = 2
    BAD_INPUT = 4
    INCOMPLETE = 5


class DisplayError(Exception):
    """Says where, what and what to do: ``dut.yaml, line 4, display.range: cause. Remedy.``"""

    exit_code = Exit.UNRELIABLE

    def __init__(
        self,
        cause: str,
        *,
        remedy: str = "",
        file: str | PathLike[str] | None = None,
        line: int | None = None,
        key: str | None = None,
    ) -> None:
        self.cause, self.remedy = cause, remedy
        place = ", ".join(str(part) for part in (file, f"line {line}" if line else None, key) if part)
        text = f"{cause.rstrip('.')}. {remedy}" if remedy else cause
        super().__init__(f"{place}: {text}" if place else text)


class InputError(DisplayError):
    """A bad option or file."""

    exit_code = Exit.BAD_INPUT


class Untrustworthy(DisplayError):
    """Readings that cannot be right. The test that meets them has the status ``error``."""


class NotMeasured(Exception):
    """Raised in a test: what it needs is not in the data. ``missing`` describes the readings."""

    def __init__(self, reason: str, missing: Sequence[str] = ()) -> None:
        super().__init__(reason)
        self.missing = list(missing)


class Undeclared(NotMeasured):
    """Raised in a test: it needs these keys of the display file. Under a claim, that is a bad file."""

    def __init__(self, *keys: str) -> None:
        super().__init__(f"needs {' and '.join(keys)} in the display file")


class NotApplicable(Exception):
    """Raised in a test: it does not concern this display."""


class BenchFault(DisplayError):
    """A meter, pattern source, stage or disk failed, and the run cannot go on."""


class Misread(BenchFault):
    """One reading failed. The meter is ready for another try."""


class TooDark(Misread):
    """The light is below the meter's floor: zero for a black patch, a misread for a lit one."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for a misspelt name: the near matches, or else the choices."""
    known = sorted(set(choices))
    if near := difflib.get_close_matches(word.lower(), known, n=3):
        return f"Did you mean {' or '.join(near)}?"
    if not known:
        return "Remove it."
    return f"Choose from: {', '.join(known[:20])}{' ...' if len(known) > 20 else ''}."
