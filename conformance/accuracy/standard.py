"""Colour accuracy: our readings of what no body lays down, and simulated displays for it."""

from __future__ import annotations

from typing import Any

import numpy as np

from pytest_display import Standard
from pytest_display.metrics.transfer import srgb_light

from .claim import AccuracyClaim

OPEN_POINTS = {
    "reference": "ΔE00 has two conventions. Absolute holds each patch to the target's white, at the"
    " measured white's luminance, so a wrong white shows in every patch. Relative, which is DisplayCAL's"
    " default, first takes both sets from their own white to D50 by Bradford, so white scores 0. HDR has"
    " only the first.",
    "set": "A mean depends on its patches, so compare only figures from the same set. Repeats are averaged"
    " first, and a percentile is interpolated at rank (n − 1) · p. Any set will do, but one that the claim"
    " names, or that is plainly our own, has to be whole.",
    "left-out": "These are not judged: codes beyond black and white; a grey under the meter's floor,"
    " unless it should have ten times that; a PQ patch with a channel above the declared, or else the"
    " measured, peak; an HDR patch outside the declared gamut.",
    "signed": "The error of the curve keeps its sign, and a limit with only a max bounds both signs. Gamma"
    " is log(Y / white) / log(V), with black left in; the one figure is its median from 10 to 90 % of the"
    " signal.",
    "area": "Patches of different sizes are never pooled. Each size is judged by itself: against a limit"
    " the worst stands, and otherwise the size with most patches. The key area picks one.",
    "primaries": "In HDR, coverage takes each primary at its highest code, from half of the signal up."
    " Where the primaries do not add up to within 10 % of white, a warning says that a triangle"
    " misdescribes the display.",
}

_SRGB: dict[str, Any] = {"tone_curve": srgb_light(np.linspace(0, 1, 256)).tolist(), "flare": 0}

STANDARD = Standard(
    id="accuracy",
    title="Colour accuracy",
    subject="Colour error against a target colour space",
    claim=AccuracyClaim,
    open_points=OPEN_POINTS,
    purposes={
        "Everyday work and photos: how close it is to sRGB": {"target": "srgb"},
        "Video: how close it is to BT.709": {"target": "bt709"},
        "HDR10: how close it is to PQ": {"target": "pq"},
    },
    data_sheet=(
        "accuracy.mean",
        "accuracy.eotf",
        "accuracy.grey-balance",
        "accuracy.luminance",
        "accuracy.max",
    ),
    presets={
        "accuracy-srgb": _SRGB,
        "accuracy-cold-white": _SRGB | {"white_xy": (0.2950, 0.3080)},
        "accuracy-oversaturated": _SRGB | {"red_xy": (0.680, 0.320), "green_xy": (0.265, 0.690)},
    },
)
