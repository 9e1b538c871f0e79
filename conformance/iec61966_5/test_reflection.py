"""Clause 13: surface reflection."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import (
    MEASURE,
    Display,
    Judge,
    Need,
    Question,
    Readings,
    Stimulus,
    Table,
    Untrustworthy,
    between,
    requirement,
)
from pytest_display.metrics.temperature import cct_duv

from .claim import CharacterisationClaim

LAMP_K = between(2856 - 100, 2856 + 100)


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


def screen_and_standard(display: Display) -> tuple[Stimulus, Stimulus]:
    screen = Stimulus(display.signal.colour("black"), setting="off", light="45/0")
    return screen, screen.but(target="white-standard")


def needs(display: Display, claim: CharacterisationClaim) -> Iterator[Need]:
    yield from screen_and_standard(display)
    if claim.white_standard is None:
        yield FACTOR


@requirement(
    "iec61966-5.reflection", clause="13", level=MEASURE, unit="%", needs=needs, open_points=["reflection"]
)
def test_reflection(readings: Readings, display: Display, claim: CharacterisationClaim, judge: Judge) -> None:
    """The luminance factor of the switched-off screen, lit at 45° by a source near illuminant A and read
    along the normal: βs = βp·Ls/Lp, against a white standard of factor βp."""
    screen, standard = screen_and_standard(display)
    # The codes mean nothing to a display that is off, nor does its state to the white standard.
    screen = next(iter(readings.find(screen, "rgb")), screen)
    standard = next(iter(readings.find(standard, "rgb", "setting")), standard)
    l_s, l_p = readings.luminance([screen, standard])
    if l_s >= l_p:
        cause = f"the screen ({l_s:.4g}) reads no darker than the white standard ({l_p:.4g})"
        raise Untrustworthy(cause, remedy="The two readings may be swapped. Check their target column.")
    beta_p = white_standard(readings, claim, judge)
    judge(beta_s := 100 * beta_p * l_s / l_p, at="βs")

    lamp = readings.repeats(standard).mean(axis=0)
    if np.isnan(lamp).any():
        judge.note("The lamp's colour was not read.")
    else:
        kelvin = cct_duv(lamp)[0]
        judge.detail("lamp CCT", kelvin, "K")
        if not LAMP_K.admits(kelvin):
            found = "has no CCT" if np.isnan(kelvin) else f"is at {kelvin:.0f} K"
            judge.indicative(f"the light on the white standard {found}, and the method has {LAMP_K} K")
    unit = "cd/m²" if readings.absolute else "relative"
    columns = [f"Lp, {unit}", f"Ls, {unit}", "βp", "βs, %"]
    judge.show(Table("Surface reflection", columns, [[l_p, l_s, beta_p, beta_s]], [2, 2, 3, 2]))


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
