"""Our readings of what IEC 62715-5-1 leaves open, the operator's instructions, and simulated displays."""

from __future__ import annotations

from typing import Any

from pytest_display import Standard

from .claim import FlexibleClaim
from .cross_talk import patterns
from .scopes import DIFFUSE, DIRECTED, SPHERE_OFF

OPEN_POINTS = {
    "points": "The points are centres of a 5 × 5 grid, with P9 above P0; no value depends on their names. A"
    " recorded reading within 7 % of the screen's width and height of a point stands for it. The five must"
    " be there, and every further place that was read counts too.",
    "zero-black": "A black that reads zero or less, or below the meter's floor, is replaced by that floor or"
    " its own size, and the contrast is a lower bound. Without meter.floor, that is 0.01 cd/m², or for"
    " relative readings 0.01 % of white. In a scene it counts as read, and the contrast is indicative if that"
    " floor would take it across a limit.",
    "field": "Δθ uses meter.field_mm. Without it, the diameter follows from the field angle and the"
    " distance, which is 500 mm unless declared. The example in 4.2 does not agree with that geometry. With"
    " no bend declared the display is flat, and Δθ is 0.",
    "background": "The room light is read on the switched-off screen. Where it is over the limit, and not"
    " below the meter's floor, each dark-room reading of the same file or sweep has the nearest such reading"
    " subtracted. A black that reads over 20 % and five floors below it is an error.",
    "stability": "The value is the largest change from the first reading, of every white at the centre, one"
    " size at a time. A live run reads the white window first and last; for a reflective display, under the"
    " directed lamp. In data without those phases, repeats of white in the first and last tenth of the rows"
    " serve too. Repeats elsewhere, and those of the primaries' and secondaries' windows, can only show"
    " a miss.",
    "cct": "A white over 0.05 from the Planckian locus has none (CIE 15). The formula is indicative outside"
    " 2000 to 25 000 K, and so is a meter's own figure that is over 10 mired from its own x and y."
    " Without x and y, its uncertainty is unknown, and its repeats must agree within 5 mired.",
    "viewing-direction": "The standard names no single figure. Ours is the lowest relative luminance; the"
    " largest colour shifts and the lowest contrast are parts of the result.",
    "cross-talk": "The '18 % grey' is middle grey, code 117 of 255 (cross_talk.code). The boxes lie in the"
    " grid cells two steps from P0 (cross_talk.steps), and each set of four is numbered clockwise from the"
    " top.",
    "lamp": "Reflectance is read on the window, and its value is for the lamp that was used. Where the lamp"
    " adds under 10 % to the display's own light, the result is indicative, and a ρ or R over 1 is an error."
    " The white standard is taken as spectrally flat. Spectra are used if the lamp gives at least 0.5 % of"
    " its peak all the way from 420 to 680 nm. Lines, gaps, and over 1 % of the peak below 380 nm are listed"
    " as deviations.",
    "same-reflectance": "Black's reflectance serves for a colour that was not read if same_reflectance is"
    " set, or if white's agrees with it. Every colour that was read must then agree within 2 % in X, Y and"
    " Z; against the claim, 1 % of its own light is allowed besides. A display that is claimed to be"
    " reflective is judged as emissive if any file shows it over five times the meter's floor with no lamp"
    " on.",
    "scenes": "The indoor scenes are lit by D65 unless illuminant says otherwise. Without spectra, a scene"
    " is indicative unless each lamp is known to be within 25 mired of its illuminant. Formulas (30) and"
    " (37) are taken without their stray V and π.",
    "gamut-volume": "In the dark, every colour that was read as a window enters the hull; in a scene, the"
    " eight do. White is the white window, as in formulas (44) to (46), and not the brightest colour of the"
    " annex. b* has the factor 200, not the 500 of formula (46). The IDMS figures are another quantity, from"
    " the measured surface of the RGB cube; their P3 has a D65 white.",
}

INSTRUCTIONS = {
    DIFFUSE: "Have the screen at the port of the integrating sphere, and switch the sphere's lamp on.",
    SPHERE_OFF: "Have the screen at the port of the integrating sphere, and leave the sphere's lamp off.",
    DIRECTED: "With no sphere in the way, light the screen from 45° with the directed source or ring light.",
}

PRESETS: dict[str, dict[str, Any]] = {
    "flex-curved-oled": {
        "bend_radius_mm": -800,
        "luminance": 400,
        "red_xy": (0.680, 0.319),
        "green_xy": (0.265, 0.690),
        "gamma": 2.2,
        "black": 0,
        "angle_black": 0,
        "flare": 0,
        "area_falloff": 0.3,
        "angle_falloff": 0.3,
        "angle_tint": 0.08,
        "cross_talk": 0.005,
        "diffuse_reflectance": 0.048,
        "directed_reflectance": 0.002,
        "reflectance_slope": -0.1,
        "lamp_lx": 100_000,
    },
    "flex-e-paper": {
        "emits": False,
        "gamma": 2.2,
        "diffuse_reflectance": 0.045,
        "directed_reflectance": 0.025,
        "white_reflectance": 0.35,
    },
}

STANDARD = Standard(
    id="iec62715-5-1",
    title="IEC 62715-5-1",
    edition="2017",
    subject="Optical performance of flexible displays",
    purposes={"A phone or a flexible display, to IEC 62715-5-1": {}},
    claim=FlexibleClaim,
    open_points=OPEN_POINTS,
    instructions=INSTRUCTIONS,
    presets=PRESETS,
    patterns=patterns,
)
