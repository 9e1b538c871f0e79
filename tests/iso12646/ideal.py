"""Tables of an ideal proofing display, from closed forms, into which a test puts one fault."""

import math

from scipy.optimize import brentq

D50 = (0.9642, 1.0, 0.8251)
WHITE = 160.0
GRID = [(x, y) for y in (0.1, 0.3, 0.5, 0.7, 0.9) for x in (0.1, 0.3, 0.5, 0.7, 0.9)]
# 597 × 336 mm from 500 mm: 30.8° across, 18.6° up, 25.4° on the 45° lines, 34.4° to the corners.
CORNERS = (29.4, 150.6, 209.4, 330.6)
REACH = {0: 30, 45: 30, 90: 20, 135: 30, 180: 30, 225: 30, 270: 20, 315: 30} | dict.fromkeys(CORNERS, 30)
METER = {
    "kind": "spectroradiometer",
    "contact": True,
    "half_angle_deg": 2,
    "field_mm": 8,
    "accuracy_xy": 0.0015,
    "repeatability_uv": 0.0002,
    "repeatability_xy": 0.0002,
    "repeatability_percent": 0.1,
    "wavelengths_nm": [380, 780],
    "wavelength_uncertainty_nm": 0.3,
    "bandwidth_nm": 5,
    "polarisation_percent": 1,
    "polarisation_xy": 0.001,
}
SET_UP = {
    "meter": METER,
    "room": {"dark": True, "temperature_c": [22.8, 23.2], "warm_up_min": 120},
    "attested": {"iso12646.reflection": "pass"},
}


def grey(code, gain=1.0, **columns):
    luminance = WHITE * (code / 255) ** 2.2 * gain
    return {"rgb": (code,) * 3, "xyz": [share * luminance for share in D50], **columns}


def gain_for(delta_e, code):
    """Between neutral colours, ΔE00 is ΔL* / SL (ISO/CIE 11664-6)."""

    def lightness(share):
        return 116 * share ** (1 / 3) - 16

    def difference(gain):
        one, other = lightness((code / 255) ** 2.2), lightness((code / 255) ** 2.2 * gain)
        off = ((one + other) / 2 - 50) ** 2
        return abs(one - other) / (1 + 0.015 * off / math.sqrt(20 + off))

    return brentq(lambda gain: difference(gain) - delta_e, 1, 20)


def grid(faults=None, codes=(255, 127, 63), places=GRID):
    """``faults`` gives a gain by (code, x, y)."""
    faults = faults or {}
    return [grey(c, faults.get((c, x, y), 1), pos_x=x, pos_y=y) for x, y in places for c in codes]


def cone(faults=None, codes=(255, 127, 63, 31), reach=REACH, step=10):
    """``faults`` gives a gain by (code, θ, φ)."""
    faults = faults or {}
    views = [(0, 0), *((theta, phi) for phi, end in reach.items() for theta in range(step, end + 1, step))]
    return [grey(c, faults.get((c, t, p), 1), theta=t, phi=p) for t, p in views for c in codes]


def log(gain=lambda minutes: 1.0, hours=12, step=5, x=lambda minutes: 0.3457, minutes=None):
    times = minutes or range(0, round(hours * 60) + 1, step)
    return [
        {"rgb": (255,) * 3, "x": x(t), "y": 0.3585, "Y": WHITE * gain(t), "time_s": 60 * t} for t in times
    ]
