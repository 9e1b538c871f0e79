"""The patches of a live run: our own two sets, or the user's list."""

from __future__ import annotations

import colorsys
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np

from pytest_display import Array, Rgb, Signal, read_patches
from pytest_display.metrics.transfer import hlg_level, pq_level, srgb_light

from .targets import TARGETS

SHORT, LONG = "short", "long"
HDR_WHITE = 203.0
"""The cd/m² at which an HDR set shows the colours of the SDR one."""
_HUES = [hue for hue in product((0.0, 1.0), repeat=3) if 0 < sum(hue) < 3]


def patches_named(name: str, signal: Signal, target: str | None, folder: Path) -> tuple[Rgb, ...]:
    if name.lower() in (SHORT, LONG):
        return own_set(name.lower(), signal, target)
    listed = read_patches(folder / name, signal)
    return tuple(dict.fromkeys([signal.colour("white"), signal.colour("black"), *listed]))


@cache
def own_set(name: str, signal: Signal, target: str | None) -> tuple[Rgb, ...]:
    """Greys, the six hues in full and in steps of saturation, and muted colours; the long one adds a cube."""
    steps = (10 if name == SHORT else 20) * (1 if signal.transfer == "sdr" else 2)
    greys = [signal.grey(step / steps) for step in (steps, *range(steps))]
    full = [signal.colour(each) for each in ("red", "green", "blue")]
    floors = (0, 0.5) if name == SHORT else (0, 0.25, 0.5, 0.75)
    colours = [np.maximum(hue, floor) for floor in floors for hue in _HUES]
    colours += [] if name == SHORT else [np.array(each) for each in product(np.linspace(0, 1, 5), repeat=3)]
    coded = _coded(np.array(colours), signal, target)
    return tuple(dict.fromkeys([*greys, *full, *coded, *muted(name, signal, target)]))


@cache
def muted(name: str, signal: Signal, target: str | None) -> tuple[Rgb, ...]:
    """Twelve hues, as pictures have them. No other tool's set has these codes."""
    tones = [(0.42, 0.73)] if name == SHORT else [(0.42, 0.73), (0.58, 0.41), (0.23, 0.88)]
    colours = [colorsys.hsv_to_rgb((hue + 0.7) / 12, *tone) for tone in tones for hue in range(12)]
    return tuple(_coded(np.array(colours), signal, target))


def _coded(levels: Array, signal: Signal, target: str | None) -> list[Rgb]:
    """In HDR they are sRGB's colours, which any HDR display can show."""
    if signal.transfer != "sdr":
        container = TARGETS[target or signal.transfer]
        light = HDR_WHITE * srgb_light(levels) @ np.linalg.solve(container.matrix, TARGETS["srgb"].matrix).T
        levels = pq_level(light) if signal.transfer == "pq" else hlg_level(light)
    return [(signal.code(red), signal.code(green), signal.code(blue)) for red, green, blue in levels.tolist()]
