"""Predicting a million colours, against colour-science's sRGB to XYZ on the same colours."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Figure, fastest
from pytest_display.colour_model import ColourModel
from pytest_display.metrics._colour_science import colour_science
from pytest_display.model.signal import Signal


def run() -> Iterator[Figure]:
    colour = colour_science()
    steps = np.linspace(0, 1, 33)
    # No step is skipped for a T without interaction, so a model of sRGB takes as long as any other.
    model = ColourModel(
        s=colour.RGB_COLOURSPACES["sRGB"].matrix_RGB_to_XYZ,
        t=np.eye(3, 8, 1),
        curves=(np.array([steps, colour.models.eotf_sRGB(steps)]),) * 3,
        signal=Signal(10),
        white_luminance=1.0,
    )
    codes = np.random.default_rng(1).uniform(0, 1023, (1_000_000, 3))
    levels = codes / 1023
    assert np.allclose(model.predict(codes), colour.sRGB_to_XYZ(levels), atol=1e-3), "not the same work"
    own_s, their_s = fastest(lambda: model.predict(codes), lambda: colour.sRGB_to_XYZ(levels))
    detail = f"{own_s:.3f} s against {their_s:.3f} s"
    yield Figure("A million colours predicted, over sRGB to XYZ's time", own_s / their_s, 2, detail=detail)
