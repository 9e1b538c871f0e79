"""Clause 13: surface reflection."""

from __future__ import annotations

import numpy as np

from pytest_display import MEASURE, Evidence, Judge, Question, Readings, Untrustworthy, between, requirement
from pytest_display.metrics.temperature import cct_duv

from . import figures, scopes
from .claim import CharacterisationClaim

LAMP_K, LAMP_DUV = between(2856 - 100, 2856 + 100), 0.02
LEAST_FACTOR = 1e-4
"""A meter that can read this share of the white standard can read any screen."""


def factor_from(text: str) -> float:
    try:
        factor = float(text.replace(",", ".").replace("%", "")) / (100 if "%" in text else 1)
    except ValueError:
        factor = 0.0
    if not 0 < factor <= 1.1:
        raise ValueError(f"{text!r} is not a luminance factor: give one such as 0.99 or 99 %")
    return factor


FACTOR = Question(
    "iec61966-5.reflection/white-standard",
    "What is the white standard's luminance factor βp at 45/0, by its certificate?",
    setting="off",
    example="0.99",
    parse=factor_from,
)


@requirement(
    "iec61966-5.reflection",
    clause="13",
    level=MEASURE,
    unit="%",
    evidence={"screen": scopes.lit_screen, "standard": scopes.white_standard},
    needs=lambda claim: [FACTOR] * (claim.white_standard is None),
    open_points=["reflection"],
)
def test_reflection(
    screen: Evidence, standard: Evidence, readings: Readings, claim: CharacterisationClaim, judge: Judge
) -> None:
    """The luminance factor of the switched-off screen, lit at 45° by a source near illuminant A and read
    along the normal, from a distance: βs = βp·Ls/Lp, against a white standard of factor βp."""
    if (brightest := screen.measured[:, 1].max()) >= (darkest := standard.measured[:, 1].min()):
        cause = f"the screen ({brightest:.4g}) reads no darker than the white standard ({darkest:.4g})"
        raise Untrustworthy(cause, remedy="The two readings may be swapped. Check their target column.")
    l_s, l_p, beta_p = screen.at_most, standard.luminance, white_standard(readings, claim, judge)
    beta_s = 100 * beta_p * l_s[..., :, None] / l_p[..., None, :]
    if screen.too_dark.any() and screen.floor < LEAST_FACTOR * darkest:
        cause = "the screen gives no light under the lamp, and none reflects so little"
        raise Untrustworthy(
            cause, remedy="Check that the lamp was on and the meter's cap off, and read it again."
        )
    pairs = len(screen) * len(standard)
    judge(beta_s.reshape(*beta_s.shape[:-2], pairs), at=["βs"] * pairs, upper_bound=any(screen.too_dark))

    if not len(lamp := standard.measured[standard.has_colour]):
        judge.note("The lamp's colour was not read.")
    else:
        kelvins, duvs = cct_duv(lamp).T
        judge.detail("lamp CCT", kelvin := kelvins[np.abs(kelvins - 2856).argmax()], "K")
        if not LAMP_K.admits(kelvin):
            found = "has no CCT" if np.isnan(kelvin) else f"is at {kelvin:.0f} K"
            judge.indicative(f"the light on the white standard {found}, and the method has {LAMP_K} K")
        elif (duv := np.abs(duvs).max()) > LAMP_DUV:
            judge.indicative(f"the light on the white standard is {duv:.3f} off the locus, and so not near A")
    judge.draw(figures.reflection, screen, standard, beta_p, beta_s)


def white_standard(readings: Readings, claim: CharacterisationClaim, judge: Judge) -> float:
    if claim.white_standard is not None:
        return claim.white_standard
    if (answer := readings.answer(FACTOR.key)) and answer.passed:
        try:
            return factor_from(answer.note)
        except ValueError as fault:
            raise Untrustworthy(str(fault), remedy="Declare it as white_standard in the claim.") from None
    judge.indicative("βp is taken as 1, because the claim has no white_standard")
    return 1.0
