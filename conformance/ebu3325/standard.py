"""What EBU Tech 3325 awards, and our readings of its open points."""

from __future__ import annotations

from pytest_display import Standard

from .claim import EbuClaim, setting_for
from .grades import GRADES
from .patterns import catalogue
from .presets import PRESETS

OPEN_POINTS = {
    "green-corner": "Our copy of annex 2 prints u' 0.113 for the first corner of green. That polygon crosses"
    " itself, and excludes both the nominal green and BT.709's. We use 0.133: our own correction, which is"
    " unconfirmed.",
    "points": "The distances of the 13 points are the standard's. Which number is on which side comes from"
    " one secondary source.",
    "white-range": "The range of white is shown by whites at or beyond both of its ends. It is missed where"
    " white stayed more than 2 % short of what its setting asked for, or where the lowest and the highest"
    " named settings ask for less than the claimed grade's range. One white shows nothing.",
    "clipping": "Super white counts as clipped unless it is more than 1 % above white. The standard gives no"
    " figure; a gamma of 2.4 gives 23 %.",
    "zero-black": "A black that is too dark to read is taken as at most meter.floor, or else 0.01 cd/m², and"
    " the contrast is a lower bound.",
    "method-white": "Black and contrast are indicative where white is unknown, or more than 5 % under"
    " 80 cd/m² (250 where grade 3 is claimed). At 80 they can miss grade 3, but cannot earn it.",
    "contrast": "The figures of Tech 3320, 5.3 bind. Those in its brackets, and the lower ones of its annex"
    " C, are for dimmer whites than the method's.",
    "gamma": "Results are named by their 10-bit codes, and the formula takes the level of the code that was"
    " sent. Any other grey from 10 to 90 % is judged under the nearest. For the ramp's rise, noise is"
    " 2 % and the meter's floor. No grey may be darker than a lower one by more than the noise. Where a step"
    " should be twice the noise, it must be over a quarter of it.",
    "dim-greys": "With white under the method's level, some greys fall below 1 cd/m². If one of those misses"
    " a grade's limit, or has no colour, that grade is not known.",
    "cieluv": "The standard's L* has no linear toe, and would be negative at code 86: we use full CIELUV,"
    " against white at point 1 on axis. Greys are held to the monitor's own white. For the white point L* is"
    " 100, as in Tech 3320, 5.7, though its annex B takes a fixed luminance.",
    "annex-b": "For test colours and HD primaries, Δu*v* is 13 times the measured L* times the distance in"
    " u'v', and ΔE* is √(ΔL*² + Δu*v*²), as in annex B of Tech 3320.",
    "test-colours": "At a nominal gamma of 2.35, the expected colours are those of the standard's table."
    " At another they are computed from the codes sent, for BT.709. ΔY is in percentage points of white.",
    "uniformity": "The mean is that of the 13 points, and every other place is held to it too. Where some of"
    " the 13 are missing, a miss stands only if no mean could undo it.",
    "small-area": "A map is a flat white or 50 % grey that was read at 25 places or more. With one, an"
    " operator who sees mura refuses every grade too. The standard refers to VESA FPDM2 301-3D,"
    " which we lack.",
    "streaking": "The box is a quarter of the picture's width and height, at the centre. Grey is read in line"
    " with it at points 2, 5, 9 and 12, and away from it at 8 and 13. Without plain grey, half of the"
    " difference between the two boxes stands in.",
    "angles": "A live run takes steps of 15°, on flat fields, with tan²θ = tan²H + tan²V. A recording may"
    " also come from a turntable that tilts, and have finer steps. Where they pass over 45°, the next within"
    " 50° counts: it can show a pass, but not a miss. Tech 3320's 20 % grey has no code, and is not judged.",
    "off-axis-contrast": "Black is raised to the grade's limit by adding the same light in every direction."
    " Where a direction has only white or only black, the nearest of the other can show a pass, but not a"
    " miss. With white under the method's level, a pass must also hold with black scaled up to that level.",
    "delay": "The electrical edge is timed at half its height. The light's final value is that late in the"
    " flash, so an overshoot does not count.",
    "stability": "Of the limits that must hold from 20 min on, a log shows white point and black."
    " Both levels are 100 % at their first sample. A live run samples every 2 min for"
    " 30 min, and then every 30 min. A recorded log starts within 10 min, has three samples in the first"
    " 30 min with one from 20 min on, and has no gap over 12 h. With no sample near 24 h, the next"
    " within 26 h closes it.",
}

INSTRUCTIONS = {setting_for(70): "Set white to just under 70 cd/m², or as low as it goes."} | {
    setting_for(top): f"Set white to just over {top} cd/m², or as high as it goes."
    for top in (100, 200, 250, 400)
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
