"""The pair of plots that clauses 12 and 14 share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import numpy as np

from pytest_display import Array, Axis, Plot, Series
from pytest_display.metrics.colorimetry import xy

CHROMATICITY = Axis("Chromaticity", (0.2, 0.4))


def luminance_and_chromaticity(
    title: str, along: Axis, at: Array, xyz: Array, luminance: Axis, style: Literal["line", "marked"]
) -> Iterator[Plot]:
    yield Plot(f"{title}: luminance", along, luminance, [Series("", at, xyz[:, 1], style)])
    if not np.isnan(chromaticity := xy(xyz)).all():
        series = [Series(name, at, values, style) for name, values in zip("xy", chromaticity.T, strict=True)]
        yield Plot(f"{title}: chromaticity", along, CHROMATICITY, series)
