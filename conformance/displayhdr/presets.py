"""Simulated displays: one that just meets each tier of CTS 1.1, and faults to put on them."""

from __future__ import annotations

from typing import Any

from .tiers import IN_CTS_1_1, TRUE_BLACK, figure

_OVER, _UNDER = 1.02, 0.95
_PANEL_BLACK = 0.001


def _just_meeting(tier: str) -> dict[str, Any]:
    def limit(row: str) -> float:
        found = figure(row, tier)
        assert found
        return found.ends[0]

    peak, black = _OVER * limit("peak"), _UNDER * limit("corner-black")
    panel = {
        "luminance": peak,
        # A display that follows PQ exactly may miss its peak, as the code of M is rounded.
        "eotf_gain": 1.03,
        "flare": 0,
        "power_limit": limit("flash") / limit("peak"),
        "sustained_limit": limit("sustained") / limit("peak"),
        "answers": {"displayhdr.rise-time": f"{_UNDER * limit('rise-time') * 1000 / 60:.0f}"},
    }
    if tier.startswith(TRUE_BLACK):
        return panel | {"black": black / peak}
    backlight = {"dimming_zones": (24, 16), "dimming_power": 0.35, "blooming": black / peak / _PANEL_BLACK}
    return panel | backlight | {"black": _PANEL_BLACK}


_FAULTS: dict[str, dict[str, Any]] = {
    "peak": {"boost_s": 600, "static_dimming": 0.15},
    "flash": {"power_limit": 0.6},
    "sustained": {"sustained_limit": 0.3},
    "black": {"flare": 0.01},
    "gamut": {"red_xy": (0.64, 0.33), "green_xy": (0.31, 0.58)},
    "tracking": {"eotf_gain": 1.4},
    "rise-time": {"answers": {"displayhdr.rise-time": "140"}},
    "bit-depth": {"answers": {"displayhdr.bit-depth": "no"}},
}
PRESETS = {f"displayhdr-{tier}": _just_meeting(tier) for tier in IN_CTS_1_1}
PRESETS |= {f"displayhdr-miss-{name}": fault for name, fault in _FAULTS.items()}
