"""Files of a few words a line, as their program wrote them or as a spreadsheet saved them again."""

from __future__ import annotations

import re
from collections.abc import Iterator

from pytest_display.formats.findings import Findings
from pytest_display.formats.syntax.text import refuse_excess, shown

MOST_LINES = 70_000
LARGEST = 16 << 20
_WHOLE = "Copy the file again, or correct the line."


def lines_of_words(findings: Findings, commas_separate: bool) -> Iterator[tuple[int, list[str]]]:
    file = findings.file
    refuse_excess(file)
    if len(file.content) > LARGEST or file.text.count("\n") > MOST_LINES:
        cause = f"the file is past the limit of {MOST_LINES:,} lines or {LARGEST >> 20} MiB"
        raise findings.error(cause, "Check that it is the right file.")
    word = re.compile(r'[^\s;|",]+' if commas_separate else r'[^\s;|"]+')
    for line, text in enumerate(file.text.split("\n"), 1):
        if (words := word.findall(text[:1000])) and not text.lower().lstrip('"').startswith("sep="):
            yield line, words


def number(word: str, line: int, findings: Findings) -> float:
    if not re.fullmatch(r"[-+]?(\d{1,15}([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,2})?", word, re.ASCII):
        raise findings.error(f"{shown(word)} is not a number", _WHOLE, line)
    return float(word.replace(",", "."))


def bad_line(words: list[str], expected: str, line: int, findings: Findings) -> Exception:
    return findings.error(f"{shown(' '.join(words))} is not {expected}", _WHOLE, line)
