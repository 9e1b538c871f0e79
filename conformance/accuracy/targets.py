"""The targets: what light a signal asks for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from pytest_display import Array
from pytest_display.metrics.colorimetry import xyz_from_xy
from pytest_display.metrics.rgb import matrix_to_xyz
from pytest_display.metrics.transfer import bt1886_light, hlg_light, pq_light, srgb_light

D65_XY = (0.3127, 0.3290)
D65 = xyz_from_xy(D65_XY)
Primaries = tuple[tuple[float, float], ...]
BT709: Primaries = ((0.640, 0.330), (0.300, 0.600), (0.150, 0.060))
P3: Primaries = ((0.680, 0.320), (0.265, 0.690), (0.150, 0.060))
ADOBE: Primaries = ((0.640, 0.330), (0.210, 0.710), (0.150, 0.060))
BT2020: Primaries = ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046))


@dataclass(frozen=True)
class Target:
    name: str
    title: str
    primaries: Primaries
    curve: Literal["srgb", "bt1886", "pq", "hlg"] | float
    """A number is a plain power."""

    @property
    def transfer(self) -> str:
        return str(self.curve) if self.curve in ("pq", "hlg") else "sdr"

    @property
    def matrix(self) -> Array:
        return matrix_to_xyz(self.primaries, D65_XY)

    def with_gamma(self, gamma: float | None) -> Target:
        return replace(self, title=f"{self.title} at gamma {gamma:g}", curve=gamma) if gamma else self

    def channels(self, levels: Array, white: Any, black: Any) -> Array:
        """The light of R, G and B: a share of white in SDR, cd/m² in HDR. Lw and Lb shape some curves."""
        if self.curve == "pq":
            return pq_light(levels)
        if self.curve == "hlg":
            return hlg_light(levels, white, black)
        if self.curve == "bt1886":
            return bt1886_light(levels, white, black) / white
        return srgb_light(levels) if self.curve == "srgb" else np.maximum(levels, 0) ** self.curve


TARGETS = {
    each.name: each
    for each in (
        Target("srgb", "sRGB", BT709, "srgb"),
        Target("bt709", "BT.709", BT709, "bt1886"),
        Target("display-p3", "Display P3", P3, "srgb"),
        Target("adobe-rgb", "Adobe RGB", ADOBE, 563 / 256),
        Target("bt2020", "BT.2020", BT2020, "bt1886"),
        Target("pq", "BT.2020 PQ", BT2020, "pq"),
        Target("p3-pq", "P3 PQ", P3, "pq"),
        Target("hlg", "HLG", BT2020, "hlg"),
    )
}
SPACES = ("srgb", "display-p3", "adobe-rgb", "bt2020")
"""One target for each set of primaries."""
