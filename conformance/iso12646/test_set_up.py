"""Clauses 4.1, 4.4 and 5.1: calibration, surface reflection, and what the report says of the set-up."""

from __future__ import annotations

import numpy as np

from pytest_display import (
    REPORT,
    SHOULD,
    Axis,
    Display,
    Judge,
    Plot,
    Question,
    Readings,
    Series,
    Stimulus,
    Table,
    requirement,
)
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.tone import fit_gamma

from .claim import Aim, IsoClaim
from .levels import drive, greys, nominal

RAMP = (255, 223, 191, 159, 127, 95, 63, 31, 0)
REFLECTION = Question(
    "iso12646.reflection",
    "Darken the room, and point a small lamp at the screen. Is its reflection hazy, fading smoothly away"
    " from the mirror direction?",
    setting="off",
)


@requirement(
    "iso12646.calibration",
    clause="4.1, 3.4, 5.1",
    level=REPORT,
    unit="cd/m²",
    needs=lambda display: [Stimulus(display.signal.grey(code / 255)) for code in RAMP],
    any_area=True,
)
def test_calibration(readings: Readings, display: Display, claim: IsoClaim, judge: Judge) -> None:
    """White's luminance and chromaticity, and the best fit of L = S^γ + O, beside the aim. The standard
    gives no tolerance, and allows a display that is not calibrated."""
    white, aim = nominal("white", display), claim.aim or Aim()
    judge(luminance := readings.luminance(white), at="white")
    x, y = xy(readings.repeats(white).mean(axis=0)).tolist()
    judge.detail("x", x)
    judge.detail("y", y)

    gamma = None
    ramp = [grey for grey in greys(readings, white) if 0 <= drive(grey, display.signal) <= 1]
    if len(ramp) >= 3:
        signal, light = (
            np.array([drive(grey, display.signal) for grey in ramp]),
            readings.luminance(ramp) / luminance,
        )
        gamma, offset = fit_gamma(signal, light)
        judge.detail("gamma", gamma)
        judge.detail("offset", offset)
        curve = np.linspace(0, 1, 33)
        series = [
            Series("measured", signal, light, "points"),
            Series(f"fit, γ = {gamma:.2f}", curve, curve**gamma + offset),
        ]
        judge.show(Plot("Tone curve", Axis("Signal S"), Axis("Luminance over white"), series))
    else:
        judge.note("The gamma needs white and at least two greys at the centre.")
    rows: list[list[object]] = [
        ["White, cd/m²", f"{aim.luminance:g}", f"{luminance:.1f}"],
        ["White x, y", "{:.4f}, {:.4f}".format(*aim.white_xy), None if np.isnan(x) else f"{x:.4f}, {y:.4f}"],
        ["Gamma", f"{aim.gamma:g}", gamma and f"{gamma:.2f}"],
    ]
    caption = "" if claim.aim else "The display file names no aim, so the display counts as uncalibrated."
    judge.show(
        Table(
            "Calibration",
            ["", "Aim" if claim.aim else "The standard's aim", "Measured"],
            rows,
            caption=caption,
        )
    )


@requirement(
    REFLECTION.key, clause="4.4", level=SHOULD, required=True, needs=lambda: [REFLECTION], attestable=True
)
def test_reflection(readings: Readings, judge: Judge) -> None:
    """The reflection of a point source in the switched-off screen shall be judged. It should be hazy, and
    fade smoothly away from the specular direction."""
    judge.check("the reflection is hazy", readings.answer(REFLECTION.key))


@requirement(
    "iso12646.set-up",
    clause="5.1, 4.2.1, 5.2",
    level=REPORT,
    needs=lambda display: [nominal("white", display)],
    any_area=True,
)
def test_set_up(readings: Readings, display: Display, claim: IsoClaim, judge: Judge) -> None:
    """The reference white, the display's uniformity correction, how it was calibrated, and the design
    viewing direction."""
    judge.detail(
        "reference white XYZ", readings.xyz(nominal("white", display)), "cd/m²" if readings.absolute else ""
    )
    theta, phi = claim.design_direction
    judge.detail("design viewing direction", f"θ {theta:g}°, φ {phi:g}°" if theta else "the normal")
    correction = {True: "on", False: "off", None: None}[claim.uniformity_correction]
    declared = {
        "uniformity correction": correction,
        "calibration process": claim.calibration_process,
        "software": claim.software,
        "ICC profile": claim.icc_profile,
    }
    for name, text in declared.items():
        judge.detail(name, text or "not declared")
