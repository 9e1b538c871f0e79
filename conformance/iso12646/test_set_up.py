"""Clauses 4.1, 4.4 and 5.1: calibration, surface reflection, and what the report says of the set-up."""

from __future__ import annotations

from pytest_display import REPORT, SHOULD, Display, Evidence, Judge, Question, Readings, requirement
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.tone import fit_gamma

from . import figures, scopes
from .claim import IsoClaim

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
    required=True,
    unit="cd/m²",
    evidence={"white": scopes.white, "ramp": scopes.ramp},
    any_area=True,
)
def test_calibration(
    white: Evidence, ramp: Evidence, display: Display, claim: IsoClaim, judge: Judge
) -> None:
    """White's luminance and chromaticity, and the best fit of L = S^γ + O, beside the aim. The standard
    gives no tolerance, and allows a display that is not calibrated."""
    judge(white.luminance, at="white")
    chromaticity, gamma = xy(white.xyz_or_nan), None
    judge.detail("x", chromaticity[..., 0])
    judge.detail("y", chromaticity[..., 1])
    if len(ramp) >= 3 and display.transfer == "sdr":
        signal, light = ramp.levels[:, 0], ramp.luminance / ramp["white"].luminance
        gamma, offset = fit_gamma(signal, light)
        judge.detail("gamma", gamma)
        judge.detail("offset", offset)
        judge.draw(figures.tone_curve, signal, light, gamma, offset)
    else:
        judge.note("The gamma needs white and at least two greys at the centre, in SDR.")
    judge.draw(figures.calibration, white, gamma, claim)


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
    evidence={"white": scopes.white},
    any_area=True,
)
def test_set_up(white: Evidence, claim: IsoClaim, judge: Judge) -> None:
    """The reference white, the display's uniformity correction, how it was calibrated, and the design
    viewing direction."""
    judge.detail("reference white XYZ", white.xyz, "cd/m²" * white.absolute)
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
