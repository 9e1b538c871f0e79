"""Anybody's text, such as a file's name, as a terminal shows it and never obeys it."""

from __future__ import annotations

import sys
import unicodedata

_PLAIN = {"Δ": "d", "≤": "<=", "≥": ">=", "²": "2", "°": " deg", "×": "x", "−": "-", "±": "+/-"}


def inert(text: str) -> str:
    r"""Control characters are spelt out, as in ``\x1b``. Line ends and spaces stay."""
    return "".join(
        sign
        if sign.isprintable() or sign == "\n" or unicodedata.category(sign) == "Zs"
        else ascii(sign)[1:-1]
        for sign in text
    )


def printable(text: str) -> str:
    """Inert, and with plain words for the signs that the terminal lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return "".join(sign if sign.encode(encoding, "ignore") else _PLAIN.get(sign, "?") for sign in inert(text))
