"""Code values: bit depth, range and transfer function."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Rgb: TypeAlias = tuple[float, float, float]
Transfer: TypeAlias = Literal["sdr", "pq", "hlg"]

COLOURS: dict[str, Rgb] = {
    "white": (1, 1, 1),
    "black": (0, 0, 0),
    "red": (1, 0, 0),
    "green": (0, 1, 0),
    "blue": (0, 0, 1),
    "cyan": (0, 1, 1),
    "magenta": (1, 0, 1),
    "yellow": (1, 1, 0),
}


@dataclass(frozen=True)
class Signal:
    """Maps levels (0 is black, 1 is white) to the code values that a display takes."""

    bit_depth: int = 8
    range: Literal["full", "narrow"] = "full"
    # The simulator seeds its noise by the repr of what it shows, and its readings must stay as released.
    transfer: Transfer = field(default="sdr", repr=False)

    @cached_property
    def top(self) -> int:
        """The highest code that the depth can carry."""
        return (1 << self.bit_depth) - 1

    @cached_property
    def black(self) -> int:
        return round(16 * 2.0 ** (self.bit_depth - 8)) if self.range == "narrow" else 0

    @cached_property
    def white(self) -> int:
        return round(235 * 2.0 ** (self.bit_depth - 8)) if self.range == "narrow" else self.top

    def code(self, level: float) -> int:
        """The nearest code, halves rounded up. Narrow range has codes beyond black and white."""
        return min(self.top, max(0, int(self.black + level * (self.white - self.black) + 0.5 + 1e-9)))

    def codes(self, levels: ArrayLike) -> Array:
        """Unrounded codes."""
        return self.black + np.asarray(levels, dtype=float) * (self.white - self.black)

    def levels(self, codes: ArrayLike) -> Array:
        return (np.asarray(codes, dtype=float) - self.black) / (self.white - self.black)

    def grey(self, level: float) -> Rgb:
        code = self.code(level)
        return (code, code, code)

    def colour(self, name: str) -> Rgb:
        """White, black, or a primary or secondary at full drive."""
        red, green, blue = (self.white if lit else self.black for lit in COLOURS[name])
        return (red, green, blue)

    @cached_property
    def _names(self) -> dict[tuple[float, ...], str]:
        return {self.colour(name): name for name in COLOURS}

    def describe(self, rgb: Rgb) -> str:
        if name := self._names.get(tuple(rgb)):
            return name
        codes = ", ".join(f"{round(code, 2):g}" for code in rgb)
        return f"grey {round(rgb[0], 2):g}" if rgb[0] == rgb[1] == rgb[2] else f"RGB {codes}"

    def __str__(self) -> str:
        hdr = "" if self.transfer == "sdr" else f" {self.transfer.upper()}"
        return f"{self.bit_depth}-bit {self.range} range{hdr} (black {self.black}, white {self.white})"
