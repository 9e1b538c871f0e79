"""Clause 9: tone characteristics."""

from __future__ import annotations

from pytest_display import MEASURE, Claim, Display, Evidence, Judge, Readings, requirement
from pytest_display.metrics.tone import fit_gamma

from . import figures, scopes
from .colours import STEPS, in_equal_steps, ramp_codes
from .curves import RAMPS, tone_curves


@requirement(
    "iec61966-5.tone",
    clause="9",
    level=MEASURE,
    evidence=RAMPS,
    needs=lambda display: [scopes.black(display)],
    across_sweeps=True,
    sdr_only=True,
    open_points=["tables", "codes", "tone"],
)
def test_tone(
    red: Evidence,
    green: Evidence,
    blue: Evidence,
    readings: Readings,
    display: Display,
    claim: Claim,
    judge: Judge,
) -> None:
    """Each channel alone, in equal steps that should number 33 or more: X, Y and Z, each over its own value
    at full drive. The value is each channel's γ in the best fit of level^γ + offset."""
    ramps = tone_curves(channels := [red, green, blue], readings, display, judge)
    judge({ramp.name: fit_gamma(*ramp.curve)[0] for ramp in ramps}, at="γ")

    shortest = min(channels, key=len).rgb.max(axis=1)
    if len(shortest) < len(ramp_codes(display.signal)) and in_equal_steps(shortest, display.signal):
        count = f"tone curves have {len(shortest) + 1} steps, and should have {STEPS + 1}"
        judge.gap(f"the {count}") if claim.strict else judge.deviation(f"The {count}.")
    if all(steps.has_colour.all() for steps in channels):
        for ramp in ramps:
            judge.detail(f"{ramp.name} curve", [ramp.levels.tolist(), ramp.measured[:, ramp.column].tolist()])
    else:
        judge.indicative("the readings hold luminance only")
    judge.draw(figures.tone, ramps)
