"""What ISO 12646 awards, our readings of its open points, and simulated displays for it."""

from __future__ import annotations

from typing import Any

from pytest_display import Standard

from .claim import CLASS_A, CLASS_B, IsoClaim

OPEN_POINTS = {
    "levels": "Grey is code 127 and dark is 63, at 8 bits. The standard says 'about', so a recorded level"
    " within 1 % of full scale counts. The 1 % level is a grey with 0.8 to 1.25 % of white's luminance.",
    "stabilisation": "The stabilisation time is that of the first sample from which every later sample is"
    " stable. The last 9 h are the steady state, so a time over 180 min fails; stable_within_min can only"
    " shorten that. Means are weighted by time. A log that starts over 10 min late, ends over 10 min early,"
    " or has steps of over 15 min in its first 3 h or 60 min later is only indicative, against the mean of"
    " its last three quarters. A longer log is judged up to 12 h or, with no sample there, up to the next.",
    "white-to-hold": "With an aim in the display file, x and y are held to that white. Without one, the"
    " display counts as uncalibrated, and they are held to their own mean of the last 9 h.",
    "theta-max": "θmax is rounded to the nearest multiple of the step used, and to at least one step"
    " (round_cone: up rounds it up). Directions beyond it are drawn but not judged. On a portrait screen"
    " the 45° lines end at the nearer edge. Formula (5) prints VC for the viewing distance VD.",
    "azimuths": "All twelve azimuths must be covered to their θmax: by an azimuth within 2°, or by two"
    " around it that are at most 15° apart. Every reading inside the cone is judged, under the nearest of the"
    " twelve; its θmax is that of the screen's edge in its direction.",
    "delta-gamma": "Formula (6) is signed, and the limit is on its size. Clause 5.3 points to formula (5),"
    " and means (6).",
    "meter": "Repeatability that is measured is twice the standard deviation of ten or more readings of"
    " white. Fewer of them, or fewer than the five azimuths of polarisation, can only show a miss. XYZ is"
    " taken as the meter gives it, so a meter with a band under 5 nm has to widen it itself (ISO 13655).",
}

_PROOFING: dict[str, Any] = {"luminance": 160, "white_xy": (0.3457, 0.3585), "gamma": 2.2}
_FAULTS: dict[str, dict[str, Any]] = {
    "class-a": {},
    "class-b": {"angle_gamma": -0.65},
    "miss-room-temperature": {"room_swing_c": 0.8},
    "miss-warm-up": {"warm_up_excess": 0.2, "warm_up_min": 150},
    "miss-tone-uniformity": {"vignetting": 0.4},
    "miss-tonality": {"corner_gamma": 0.3},
    "miss-viewing-colour": {"angle_tint": 1.2},
    "miss-reflection": {"answers": {"iso12646.reflection": "no"}},
    "miss-instrument": {"meter": {"half_angle_deg": 8}},
}

STANDARD = Standard(
    id="iso12646",
    title="ISO 12646",
    edition="2015",
    subject="Displays for colour proofing",
    purposes={"Colour proofing, to ISO 12646": {}},
    claim=IsoClaim,
    grades=(CLASS_A, CLASS_B),
    open_points=OPEN_POINTS,
    presets={
        f"iso-{name}": (_PROOFING if name.startswith("class") else {}) | fault
        for name, fault in _FAULTS.items()
    },
)
