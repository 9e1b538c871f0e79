"""What an HDR10 signal says about its pictures."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

Xy: TypeAlias = tuple[float, float]
Primaries: TypeAlias = tuple[Xy, Xy, Xy]

D65: Xy = (0.3127, 0.3290)
BT709: Primaries = ((0.640, 0.330), (0.300, 0.600), (0.150, 0.060))
P3: Primaries = ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060))
BT2020: Primaries = ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046))


@dataclass(frozen=True)
class StaticMetadata:
    """HDR10's, in cd/m². The defaults are sent until a picture brings its own."""

    max_cll: float = 1000.0
    """The brightest pixel."""
    max_fall: float = 400.0
    """The highest mean of a frame."""
    peak: float = 1000.0
    """This and the rest describe the mastering display."""
    black: float = 0.0001
    primaries: Primaries = P3
    white: Xy = D65

    def __str__(self) -> str:
        return f"MaxCLL {self.max_cll:.0f}, MaxFALL {self.max_fall:.0f}, mastering peak {self.peak:.0f} cd/m²"
