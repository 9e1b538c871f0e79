"""16-bit R'G'B' as PNG and TIFF. Pillow writes neither at this depth."""

from __future__ import annotations

import struct
import zlib
from fractions import Fraction

import numpy as np

from pytest_display.model.signal import Array, Signal
from pytest_display.patterns.raster import deepened

_SHORT, _LONG, _RATIONAL, _TEXT = 3, 4, 5, 2
_STRIP_LINES = 64


def png(image: Array, signal: Signal, aspect: float) -> bytes:
    """It carries no colour profile or gamma, which would invite a viewer to change the codes."""
    height, width = image.shape[:2]
    lines = _samples(image, signal, ">u2").view(np.uint8).reshape(height, -1)
    # Filter 2 stores the difference from the line above, which is mostly zero.
    filtered = np.full((height, 1 + lines.shape[1]), 2, dtype=np.uint8)
    filtered[:, 1:] = lines
    filtered[1:, 1:] -= lines[:-1]
    shape = _pixel_shape(width, height, aspect)
    chunks = (
        (b"IHDR", struct.pack(">IIBBBBB", width, height, 16, 2, 0, 0, 0)),
        (b"pHYs", struct.pack(">IIB", shape.denominator, shape.numerator, 0)),
        (b"tEXt", b"Description\0" + _description(signal)),
        (b"IDAT", zlib.compress(filtered.data, 3)),
        (b"IEND", b""),
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks
    )


def tiff(image: Array, signal: Signal, aspect: float) -> bytes:
    """Little-endian, in deflated strips."""
    height, width = image.shape[:2]
    samples, shape = _samples(image, signal, "<u2"), _pixel_shape(width, height, aspect)
    body, starts, lengths = bytearray(8), [], []
    for top in range(0, height, _STRIP_LINES):
        starts.append(_append(body, strip := zlib.compress(samples[top : top + _STRIP_LINES].data, 3)))
        lengths.append(len(strip))
    fields: list[tuple[int, int, list[int]]] = [
        (256, _LONG, [width]),
        (257, _LONG, [height]),
        (258, _SHORT, [16, 16, 16]),  # bits a sample
        (259, _SHORT, [8]),  # deflate
        (262, _SHORT, [2]),  # RGB
        (270, _TEXT, [*_description(signal), 0]),
        (273, _LONG, starts),
        (277, _SHORT, [3]),  # samples a pixel
        (278, _LONG, [_STRIP_LINES]),
        (279, _LONG, lengths),
        (282, _RATIONAL, [shape.denominator, 1]),  # pixels a unit, across
        (283, _RATIONAL, [shape.numerator, 1]),  # and down
        (296, _SHORT, [1]),  # no unit
    ]
    directory = struct.pack("<H", len(fields))
    for tag, kind, values in fields:
        data = struct.pack(f"<{len(values)}{ {_TEXT: 'B', _SHORT: 'H'}.get(kind, 'I') }", *values)
        inline = data if len(data) <= 4 else struct.pack("<I", _append(body, data))
        directory += struct.pack("<HHI4s", tag, kind, len(values) // (2 if kind == _RATIONAL else 1), inline)
    body[:8] = struct.pack("<2sHI", b"II", 42, _append(body, directory + bytes(4)))
    return bytes(body)


def _append(body: bytearray, data: bytes) -> int:
    """Where the data starts, which TIFF wants to be even."""
    body += bytes(len(body) % 2) + data
    return len(body) - len(data)


def _samples(image: Array, signal: Signal, layout: str) -> Array:
    return np.broadcast_to(deepened(image, signal, 16), (*image.shape[:2], 3)).astype(layout, order="C")


def _pixel_shape(width: int, height: int, aspect: float) -> Fraction:
    return Fraction(aspect * height / width).limit_denominator(100_000)


def _description(signal: Signal) -> bytes:
    black, white = deepened([signal.black, signal.white], signal, 16)
    return f"{signal.bit_depth}-bit {signal.range} range R'G'B'; black is {black}, white is {white}".encode()
