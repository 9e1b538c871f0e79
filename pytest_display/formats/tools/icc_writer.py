"""Writes a display's matrix/curve profile (ICC.1:2001-04, version 2.4, which all colour management reads)."""

from __future__ import annotations

import struct
import unicodedata
from datetime import UTC, datetime

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.model.signal import Array

CURVE_POINTS = 1024
_D50 = np.array([0.9642, 1.0, 0.8249])
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])
_HEADER_BYTES = 128
_LARGEST_FIXED = 32767


def matrix_profile(primaries: Array, curves: Array, description: str, luminance: float | None) -> bytes:
    """``primaries`` has the XYZ of red, green and blue as columns, which add up to a white of Y = 1.
    ``curves`` has a row for each, at equal steps of the signal. ``luminance`` is white's, in cd/m²."""
    gains = (_BRADFORD @ _D50) / (_BRADFORD @ primaries.sum(axis=1))
    to_d50 = np.linalg.solve(_BRADFORD, gains[:, None] * _BRADFORD)
    colorants = np.round(to_d50 @ primaries * 65536) / 65536
    # Rounding must not tint white.
    colorants[np.diag_indices(3)] += np.round(_D50 * 65536) / 65536 - colorants.sum(axis=1)
    tags = {
        "desc": _description(description),
        "cprt": _typed("text", b"No copyright is claimed.\0"),
        "wtpt": _typed("XYZ ", _fixed(_D50)),
        "chad": _typed("sf32", _fixed(to_d50)),
    }
    if luminance and 0 < luminance <= _LARGEST_FIXED:
        tags["lumi"] = _typed("XYZ ", _fixed((0, luminance, 0)))
    for letter, colorant, curve in zip("rgb", colorants.T, curves, strict=True):
        points = np.round(np.clip(curve, 0, 1) * 65535).astype(">u2")
        tags[f"{letter}XYZ"] = _typed("XYZ ", _fixed(colorant))
        tags[f"{letter}TRC"] = _typed("curv", struct.pack(">I", len(points)) + points.tobytes())
    return _assembled(tags)


def _fixed(numbers: ArrayLike) -> bytes:
    """s15Fixed16Number."""
    return np.round(np.asarray(numbers, dtype=float) * 65536).astype(">i4").tobytes()


def _typed(kind: str, content: bytes) -> bytes:
    return kind.encode() + bytes(4) + content


def _description(text: str) -> bytes:
    """In ASCII and in Unicode. The third form, for classic Mac OS, stays empty."""
    text = "".join(letter if letter.isprintable() else " " for letter in text) + "\0"
    letters = (each for each in unicodedata.normalize("NFKD", text) if not unicodedata.combining(each))
    plain, wide = "".join(letters).encode("ascii", errors="replace"), text.encode("utf-16-be")
    counted = struct.pack(">I", len(plain)) + plain + struct.pack(">II", 0, len(wide) // 2) + wide
    return _typed("desc", counted + bytes(70))


def _assembled(tags: dict[str, bytes]) -> bytes:
    start = _HEADER_BYTES + 4 + 12 * len(tags)
    table, body = struct.pack(">I", len(tags)), b""
    for name, content in tags.items():
        table += struct.pack(">4sII", name.encode(), start + len(body), len(content))
        body += content + bytes(-len(content) % 4)
    header = struct.pack(">I4xI12s", start + len(body), 0x02400000, b"mntrRGB XYZ ")
    header += struct.pack(">6H4s28x", *datetime.now(UTC).timetuple()[:6], b"acsp") + _fixed(_D50)
    return header.ljust(_HEADER_BYTES, b"\0") + table + body
