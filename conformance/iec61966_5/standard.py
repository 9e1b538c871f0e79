"""Our readings of the open points of IEC 61966-5, the operator's wording, and simulated displays for it."""

from __future__ import annotations

from pytest_display import Standard

from .claim import CharacterisationClaim

OPEN_POINTS = {
    "tables": "The peaks, each tone curve and the 32 colours are normalised to a reading of their own, so"
    " each may come from another file or sweep. Of several sweeps with the peaks, the smallest gives the"
    " value, and a limit must hold for each.",
    "spectra": "Clause 6's range and step are a 'should', so spectra that fall short are a deviation. Unless"
    " they cover 400 to 700 nm in steps of at most 10, which are our figures, they are only indicative.",
    "codes": "On a narrow-range display, the codes 0 … M are mapped onto black … white. A code that is then"
    " not whole is shown rounded to the nearest, and may have been recorded rounded either way. Where some"
    " of the 32 colours were not read, the nearest within 15 % stand in, and T is indicative.",
    "tone": "The tone curves are interpolated by piecewise cubics that never overshoot (PCHIP). A curve"
    " cannot be trusted if it falls by more than 1 % of its peak plus 2 % of its value, or gains under 1 %"
    " over more than a quarter of the range that reaches into the upper half; one that only clips in the"
    " upper half is indicative. Fewer than 33 equal steps, down to 9,"
    " are a deviation. Where black was read three times and the other steps once, each curve starts from"
    " a black of its own: the darkest goes with the darkest first step, and so on.",
    "model-error": "The standard has no check of the model. We give its ΔE00 on all other mixed colours"
    " read in the same patch, against their own sweep's white. A live run reads eight for this purpose.",
    "cielab": "The formulae of clause 11 omit CIELAB's linear toe. Full CIELAB is used.",
    "logs": "The first reading is due one interval after power-on, or at power-on in a log that ends one"
    " interval earlier. The mean is that of the sample nearest to each due time, so a denser or longer log"
    " serves; the lowest, the highest and the plots are of every sample within half an interval of a due"
    " time. Where a due time has none, the result is indicative.",
    "reflection": "Table 8 swaps Lp and Ls; the formula is followed. The lamp's colour temperature is taken"
    " from the reading of the white standard. A screen that is too dark to read gives an upper bound, or an"
    " error if the meter's floor is under 0.01 % of the white standard.",
    "area-ratio": "Clause 14.3 counts 19 steps from 5 to 100 %. There are 20, and all are read. The patch has"
    " the shape of the screen.",
}

STANDARD = Standard(
    id="iec61966-5",
    title="IEC 61966-5",
    edition="2008",
    subject="Colour characterisation of self-emissive displays",
    purposes={"Characterising a display, to IEC 61966-5": {}},
    claim=CharacterisationClaim,
    open_points=OPEN_POINTS,
    instructions={
        "45/0": "Light the centre of the screen from 45° ± 3° with a tungsten lamp (2856 ± 100 K) that"
        " subtends under 5°. Keep the room dark, and leave lamp and meter as they are for both readings.",
    },
    presets={
        "iec61966-plasma": {
            "luminance": 75,
            "white_xy": (0.3026, 0.3289),
            "red_xy": (0.631, 0.358),
            "green_xy": (0.260, 0.657),
            "blue_xy": (0.164, 0.134),
            "gamma": 2.2,
            "black": 0.002,
            "interaction": 0.04,
            "area_falloff": 0.55,
            "directed_reflectance": 0.039,
        },
        "iec61966-miss-conditions": {"meter": {"distance_mm": 300}},
        "iec61966-miss-instrument": {"meter": {"bandwidth_nm": 10}},
    },
)
