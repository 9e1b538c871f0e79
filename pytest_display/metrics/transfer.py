"""Transfer functions, both ways. A level is 0 at black and 1 at white, as ``Signal.levels`` gives it.

These are written out because every HDR pattern needs them, and colour-science takes seconds to import.
The tests hold them to colour-science's. ``white`` and ``black`` may be arrays that broadcast.
"""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]

__all__ = [
    "bt1886_level",
    "bt1886_light",
    "hlg_level",
    "hlg_light",
    "pq_level",
    "pq_light",
    "srgb_level",
    "srgb_light",
]

_PQ_PEAK = 10_000.0
_M1, _M2, _C1, _C2, _C3 = 2610 / 16384, 2523 / 32, 3424 / 4096, 2413 / 128, 2392 / 128
_A, _B, _C = 0.17883277, 0.28466892, 0.55991073
_BT2020_LUMINANCE = np.array([0.2627, 0.6780, 0.0593])


def pq_light(level: ArrayLike) -> Array:
    """cd/m² (SMPTE ST 2084). Levels below black give 0, and those above white 10 000."""
    power = np.clip(np.asarray(level, dtype=float), 0, 1) ** (1 / _M2)
    return np.asarray(_PQ_PEAK * (np.maximum(power - _C1, 0) / (_C2 - _C3 * power)) ** (1 / _M1))


def pq_level(light: ArrayLike) -> Array:
    """The level that asks for this many cd/m². Negative light counts as none."""
    power = (_not_negative(light) / _PQ_PEAK) ** _M1
    return np.asarray(((_C1 + _C2 * power) / (1 + _C3 * power)) ** _M2)


def hlg_light(rgb: ArrayLike, white: Any = 1000.0, black: Any = 0.0) -> Array:
    """Each channel's cd/m² (ITU-R BT.2100). R, G and B go together, since the power acts on luminance."""
    gamma, lift = _hlg_gamma_and_lift(white, black)
    level = _not_negative((1 - lift) * np.asarray(rgb, dtype=float) + lift)
    scene = np.where(level <= 0.5, level**2 / 3, (np.exp((level - _C) / _A) + _B) / 12)
    return white * _by_luminance(scene, gamma)


def hlg_level(rgb: ArrayLike, white: Any = 1000.0, black: Any = 0.0) -> Array:
    """The levels of R, G and B that give each channel this many cd/m²."""
    gamma, lift = _hlg_gamma_and_lift(white, black)
    scene = _by_luminance(_not_negative(rgb) / white, 1 / gamma)
    upper = _A * np.log(12 * np.maximum(scene, 1 / 12) - _B) + _C
    return np.asarray((np.where(scene <= 1 / 12, np.sqrt(3 * scene), upper) - lift) / (1 - lift))


def bt1886_light(level: ArrayLike, white: Any = 1.0, black: Any = 0.0) -> Array:
    """ITU-R BT.1886, in the unit of ``white`` and ``black``."""
    top, foot = white ** (1 / 2.4), _not_negative(black) ** (1 / 2.4)
    return _not_negative(foot + (top - foot) * np.asarray(level, dtype=float)) ** 2.4


def bt1886_level(light: ArrayLike, white: Any = 1.0, black: Any = 0.0) -> Array:
    top, foot = white ** (1 / 2.4), _not_negative(black) ** (1 / 2.4)
    return np.asarray((_not_negative(light) ** (1 / 2.4) - foot) / (top - foot))


def srgb_light(level: ArrayLike) -> Array:
    """A share of white (IEC 61966-2-1). Levels below black give 0."""
    level = _not_negative(level)
    return np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)


def srgb_level(light: ArrayLike) -> Array:
    light = _not_negative(light)
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def _not_negative(values: ArrayLike) -> Array:
    return np.asarray(np.maximum(np.asarray(values, dtype=float), 0))


def _hlg_gamma_and_lift(white: Any, black: Any) -> tuple[Any, Any]:
    gamma = 1.2 + 0.42 * np.log10(white / 1000)
    return gamma, np.sqrt(3 * (_not_negative(black) / white) ** (1 / gamma))


def _by_luminance(rgb: Array, power: Any) -> Array:
    """Raises the luminance to a power, and keeps the ratios of R, G and B."""
    luminance = (rgb @ _BT2020_LUMINANCE)[..., None]
    return np.asarray(rgb * np.where(luminance == 0, 1.0, luminance) ** (power - 1))
