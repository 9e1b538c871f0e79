"""Simulated monitors: one for each grade, and one that misses each limit."""

from __future__ import annotations

from typing import Any

_STUDIO: dict[str, Any] = {"luminance": 80}
_FAULTS: dict[str, dict[str, Any]] = {
    "grade-1": {"luminance_range": (50, 120)},
    "grade-2": {"luminance_range": (50, 220), "black": 0.001, "white_xy": (0.3147, 0.3290)},
    "grade-3": {"luminance": 250, "luminance_range": (50, 300), "black": 0.0023, "gamma": 2.28},
    "miss-conditions": {"meter": {"traceable": False}},
    "miss-white-level": {"luminance_range": (50, 90)},
    "miss-lowest-white": {"luminance_range": (78, 300)},
    "miss-super-white": {"clips_super_white": True},
    "miss-black-level": {"black": 0.0007},
    "miss-simultaneous-contrast": {"flare": 0.06},
    "miss-full-screen-contrast": {"black": 0.004},
    "miss-gamma": {"gamma": 2.27},
    "miss-grey-scale": {"grey_tint": 0.15},
    "miss-primaries": {"green_xy": (0.265, 0.690)},
    "miss-test-colours": {"interaction": 0.2},
    "miss-white-point": {"white_xy": (0.3187, 0.3290)},
    "miss-colour-uniformity": {"edge_tint": 0.04},
    "miss-luminance-uniformity": {"vignetting": 0.2},
    "miss-viewing-angle": {"angle_tint": 0.2},
    "miss-streaking": {"cross_talk": 0.01},
    "miss-stability": {"warm_up_tint": 0.15},
    "miss-pixel-defects": {"answers": {"ebu3325.pixel-defects": "0 1 0 0 0 0"}},
}
PRESETS = {f"ebu-{name}": _STUDIO | fault for name, fault in _FAULTS.items()}
