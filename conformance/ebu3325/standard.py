"""What EBU Tech 3325 awards, and our readings of its open points."""

from __future__ import annotations

from pytest_display import Standard

from .claim import EbuClaim
from .grades import GRADES
from .patterns import catalogue
from .presets import PRESETS
from .white_settings import INSTRUCTIONS

OPEN_POINTS = {
    "green-corner": "Our copy of annex 2 prints u' 0.113 for the first corner of green. That polygon crosses"
    " itself, and excludes both the nominal green and BT.709's. We use 0.133: our own correction, which is"
    " unconfirmed.",
    "points": "The distances of the 13 points are the standard's. Which number is on which side comes from"
    " one secondary source.",
    "white-range": "The range of white is shown by whites of pattern 1 at or beyond both of its ends. It is"
    " missed only where white stayed more than 2 % short of what its setting asked for. One white shows"
    " nothing.",
    "clipping": "Super white counts as clipped unless it is more than 1 % above white. The standard gives no"
    " figure; a gamma of 2.4 gives 23 %. Without settings, whites and super whites are paired in order of"
    " luminance. One that could be clipped at one white, or unclipped at another, is indicative.",
    "zero-black": "A black that is too dark to read is taken as under meter.floor, or else under 0.01 cd/m²,"
    " and the contrast is a lower bound.",
    "gamma": "Results are named by their 10-bit codes. At another depth or range, the formula takes the level"
    " of the code that was sent.",
    "cieluv": "The standard's L* has no linear toe, and would be negative at code 86: we use full CIELUV."
    " Δu*v* is the distance between two colours' u*v*, each with its own L*, against white at point 1 on"
    " axis.",
    "grey-scale": "Greys are held to the monitor's own white, since the white point has a wider limit.",
    "test-colours": "At a nominal gamma of 2.35, the expected colours are those of the standard's table."
    " At another they are computed from the codes sent, for BT.709. ΔY is in percentage points of white.",
    "angles": "A live run takes steps of 15°, on flat fields, with tan²θ = tan²H + tan²V. A recording may"
    " also come from a turntable that tilts, and have other steps. Directions beyond the first at 45° or"
    " more, or beyond 50°, are left out.",
    "delay": "The electrical edge is timed at half its height. The light's final value is that late in the"
    " flash, so an overshoot does not count.",
    "stability": "Both levels are 100 % at their first sample. A live run samples every 2 min for 30 min, and"
    " then every 30 min.",
}

STANDARD = Standard(
    id="ebu3325",
    title="EBU Tech 3325",
    edition="2008",
    subject="Studio monitors",
    purposes={"A broadcast monitor, to EBU Tech 3325": {"grade": 1, "gamma": 2.4}},
    claim=EbuClaim,
    grades=GRADES,
    open_points=OPEN_POINTS,
    instructions=INSTRUCTIONS,
    presets=PRESETS,
    patterns=catalogue,
)
