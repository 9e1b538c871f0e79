"""What DisplayHDR awards, and our readings of its open points."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from pytest_display import Conditions, Display, Picture, Signal, Standard

from .claim import HdrClaim
from .method import Method, method_of
from .pictures import PREFIX, SDR_MODE, catalogue
from .presets import PRESETS
from .tiers import IN_CTS_1_1, TIERS, TRUE_BLACK, grade_of, number_of

OPEN_POINTS = {
    "white": "White is the code nearest to the declared peak M, and no other code can pass. A primary's"
    " codes may be off by one, or by 0.2 % of its light.",
    "times": "A recorded time_s runs from when its picture came up or, from 30 min on, from power-on."
    " Readings a minute apart may be up to 66 s apart, and flashes 11 to 45 s. From power-on, no other light"
    " may be read during a series or in the minute before it; other times cannot show a rest. Without times"
    " that show the procedure, a miss fails and a pass is indicative.",
    "full-white": "Where no pattern tells flashes from the sustained test, their spacing does. A full white"
    " without a time counts for both, unless its file has a series of flashes. Of readings that may be"
    " either, the brightest stand for the flashes, and cannot pass.",
    "black": "A black that is too dark to read is at most meter.floor, and cannot pass without that key. Of"
    " more readings than the method has, the brightest count.",
    "checkerboard": "Whites that average under their level can only show a miss, and those over 1.25 times"
    " it are indicative. For True Black, each of the two blacks must be within the limit.",
    "rise-time": "The final light is that late in the 5 s, so an overshoot does not count. The rise runs"
    " from the first crossing of 10 % to the first of 90 %, and a frame is 1/60 s.",
    "edition-1.2": "The text of CTS 1.2 is not at hand. Its pictures are those of VESA's pattern program,"
    " and we assume the timings of 1.1. The formulas of its new tests, the three whites of the colours, and"
    " judging each white apart are our own reading.",
}


def as_claimed(display: Display, claim: HdrClaim, conditions: Conditions) -> dict[str, Any]:
    """Each tier has pictures of its own, so a run can earn no other."""
    if not claim.tier:
        return {}
    patterns = partial(catalogue, method_of(display, claim, conditions))
    grade = grade_of(claim.tier)
    subject = f"Whether the display meets the limits of {grade}. Only VESA awards its logo"
    return {"edition": f"CTS {claim.cts}", "subject": subject, "grades": (grade,), "patterns": patterns}


def patterns(signal: Signal, aspect: float) -> dict[str, Picture]:
    """Those of CTS 1.1 for each tier, with M at its number."""
    every = {
        name.replace(PREFIX, f"{PREFIX}{tier}-"): picture
        for tier in IN_CTS_1_1
        for name, picture in catalogue(
            Method(tier, "1.1", number_of(tier)), signal, aspect, spread=(0,)
        ).items()
    }
    return {name: replace(picture, name=name) for name, picture in every.items()}


STANDARD = Standard(
    id="displayhdr",
    title="VESA DisplayHDR",
    edition="CTS 1.1",
    subject="HDR monitors and laptops",
    purposes={
        "An HDR monitor, to VESA DisplayHDR": {"tier": 400, "edition": "1.1", "peak_cd_m2": 400},
        "An emissive HDR monitor, to VESA DisplayHDR True Black": {
            "tier": f"{TRUE_BLACK}400",
            "edition": "1.1",
            "peak_cd_m2": 400,
        },
    },
    claim=HdrClaim,
    grades=tuple(map(grade_of, reversed(TIERS))),
    in_survey=lambda display: display.transfer == "pq",
    as_claimed=as_claimed,
    open_points=OPEN_POINTS,
    instructions={SDR_MODE: "Switch the source and the display to SDR, and set white to 200 cd/m²."},
    presets=PRESETS,
    patterns=patterns,
)
