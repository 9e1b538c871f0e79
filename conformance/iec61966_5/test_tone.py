"""Clause 9: tone characteristics."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from pytest_display import (
    MEASURE,
    Axis,
    Claim,
    Display,
    Judge,
    Plot,
    Readings,
    Series,
    Table,
    requirement,
    some,
)
from pytest_display.metrics.characterisation import interpolate_tone
from pytest_display.metrics.tone import fit_gamma

from .charts import Chart, Charts
from .colours import STEPS, patches, ramps
from .tables import Ramp, lacking_steps, mind_the_clipping, tone_ramps

_DRAWN = np.linspace(0, 1, 129)


@requirement(
    "iec61966-5.tone",
    clause="9",
    level=MEASURE,
    needs=lambda display: patches(display, ramps(display.signal)),
    across_sweeps=True,
    open_points=["tables", "codes", "tone"],
)
def test_tone(readings: Readings, display: Display, claim: Claim, judge: Judge) -> None:
    """Each channel alone, in equal steps that should number 33 or more: X, Y and Z, each over its own value
    at full drive. The value is each channel's γ in the best fit of level^γ + offset."""
    chart = Charts(readings, display).tone
    found = tone_ramps(chart, luminance_will_do=True)
    judge({ramp.name: fit_gamma(*ramp.curve)[0] for ramp in found}, at="γ")
    chart.mind_the_patch(judge)
    mind_the_steps(chart, claim, judge)
    mind_the_clipping(found, judge)

    if any(ramp.column != ramp.channel for ramp in found):
        judge.indicative("the readings hold luminance only")
    else:
        for ramp in found:
            judge.detail(f"{ramp.name} curve", ramp.curve)
    if judge.shows:
        judge.show(*plots(found), table(found))


def mind_the_steps(chart: Chart, claim: Claim, judge: Judge) -> None:
    if chart.layout.steps >= STEPS or not (lacking := lacking_steps(chart)):
        return
    count = f"{chart.layout.steps + 1} steps, and should have {STEPS + 1}"
    # A ramp of 33 steps with a few holes is a spoilt ramp, though it holds one of 17.
    if max(map(len, chart.layout.ramps)) != chart.layout.steps + 1:
        judge.indicative(f"the tone curves lack {some(lacking)}")
    elif claim.strict:
        judge.indicative(f"the tone curves have {count}")
    else:
        judge.deviation(f"The tone curves have {count}.")


def plots(found: list[Ramp]) -> Iterator[Plot]:
    curves = [(ramp, interpolate_tone(ramp.curve, _DRAWN)) for ramp in found]
    for title, log in (("Tone curves", False), ("Tone curves, log-log", True)):
        series = []
        for ramp, drawn in curves:
            label, values = f"{ramp.name}, {'XYZ'[ramp.column]}", ramp.values[:, ramp.column]
            for name, x, y in (("", _DRAWN, drawn), (label, ramp.levels, values)):
                shown = (x >= ramp.levels[ramp.levels > 0][0]) & (y > 0) if log else np.isfinite(y)
                series.append(Series(name, x[shown], y[shown], "points" if name else "line", ramp.name))
        caption = "The lines are the interpolated curves."
        caption += " Black, and any value of zero or less, cannot be drawn here: see the table." * log
        x_axis, y_axis = Axis("Normalised input", log=log), Axis("Normalised output", log=log)
        yield Plot(title, x_axis, y_axis, series, caption=caption)


def table(found: list[Ramp]) -> Table:
    codes = np.unique(np.concatenate([ramp.codes for ramp in found]))
    cells = np.full((len(codes), 3, 3), np.nan)
    for ramp in found:
        cells[np.searchsorted(codes, ramp.codes), ramp.channel] = ramp.values
    rows = np.where(np.isnan(cells), np.array(None), cells).reshape(-1, 9).tolist()
    return Table(
        "Normalised tone readings",
        ["Code", *(f"{ramp.name} {letter}" for ramp in found for letter in "XYZ")],
        [[code, *row] for code, row in zip(codes.tolist(), rows, strict=True)],
        [0, *[4] * 9],
    )
