"""Clause 10: inter-channel dependency, and how well the whole model predicts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from pytest_display import (
    MEASURE,
    Array,
    Display,
    Judge,
    NotMeasured,
    Readings,
    Stimulus,
    Table,
    Untrustworthy,
    requirement,
    some,
)
from pytest_display.metrics.characterisation import (
    interaction_matrix,
    interaction_terms,
    linearise,
    xyz_from_linear,
)
from pytest_display.metrics.colorimetry import delta_e00

from .charts import Chart, Charts
from .colours import check_colours, patches, peaks, ramps, thirty_two, whole
from .tables import lacking_steps, matrix_s, mind_the_clipping, tone_ramps

TERMS = ("1", "R′", "G′", "B′", "R′G′", "G′B′", "B′R′", "R′G′B′")
FEWEST_COLOURS = 16
# How far a recorded colour may lie from one of the 32 and stand in for it, as a share of full scale.
_STAND_IN = 0.15
_MOST_LISTED = 12


def needs(display: Display) -> list[Stimulus]:
    signal = display.signal
    return patches(display, peaks(signal), ramps(signal), thirty_two(signal), check_colours(signal))


@requirement(
    "iec61966-5.inter-channel",
    clause="10",
    level=MEASURE,
    needs=needs,
    across_sweeps=True,
    open_points=["tables", "codes", "tone", "model-error"],
)
def test_inter_channel(readings: Readings, display: Display, judge: Judge) -> None:
    """The matrix T of X'Y'Z' = S·T·d, fitted to 32 colours by least squares. The terms d are 1, R', G',
    B', R'G', G'B', B'R' and R'G'B', linearised by the tone curves."""
    signal, charts = display.signal, Charts(readings, display)
    numbers, codes = colours_to_fit(charts.colours, judge)
    measured, white = normalised(charts.colours, codes)
    tone = tone_ramps(charts.tone)
    curves = [ramp.curve for ramp in tone]
    s, _ = matrix_s(charts.peaks)
    linear = linearise(signal.levels(codes), curves)
    try:
        t = interaction_matrix(linear, measured, s)
    except ValueError as fault:
        cause = f"{fault}, by the tone curves at codes {', '.join(map(str, np.unique(codes)))}"
        raise Untrustworthy(cause, remedy="Check these tone readings, and measure them again.") from None
    judge(t, at="T")

    for chart in {each.area: each for each in (charts.colours, charts.tone, charts.peaks)}.values():
        chart.mind_the_patch(judge)
    mind_the_clipping(tone, judge)
    if not charts.tone.layout.steps:
        judge.indicative(f"the tone curves lack {some(lacking_steps(charts.tone))}")

    fitted = xyz_from_linear(linear, s, t)
    errors = delta_e00(fitted, measured, white=white)
    judge.detail("rms residual", np.sqrt(np.mean((fitted - measured) ** 2)))
    judge.detail("fit mean", errors.mean(), "ΔE00")
    judge.detail("fit worst", errors.max(), "ΔE00")
    rows = zip(numbers, codes.tolist(), measured.tolist(), errors.tolist(), strict=True)
    judge.show(
        Table(
            "Matrix T",
            ["", *TERMS],
            [[name, *row] for name, row in zip("RGB", t.tolist(), strict=True)],
            [None, *[4] * 8],
        ),
        Table(
            "Normalised readings of the colours",
            ["No.", *"RGB", "X′", "Y′", "Z′", "Fit, ΔE00"],
            [[number, *rgb, *xyz, error] for number, rgb, xyz, error in rows],
            [0, 0, 0, 0, 4, 4, 4, 2],
        ),
    )
    check_the_model(
        charts, codes, lambda rgb: xyz_from_linear(linearise(signal.levels(rgb), curves), s, t), judge
    )


def normalised(chart: Chart, codes: Array) -> tuple[Array, Array]:
    """X'Y'Z' of these colours, and of the chart's own white."""
    xyz = chart.xyz([chart.signal.colour("white"), *whole(codes)])
    return xyz[1:] / xyz[0, 1], xyz[0] / xyz[0, 1]


def colours_to_fit(chart: Chart, judge: Judge) -> tuple[list[int], Array]:
    """Their numbers and codes. For one that is lacking, a near colour may stand in, as indicative."""
    chosen = {
        at: int(chart.layout.distances[at].argmin())
        for at in np.flatnonzero(chart.layout.has_colour).tolist()
    }
    if lacking := [
        chart.signal.describe(rgb) for rgb in whole(thirty_two(chart.signal)[~chart.layout.has_colour])
    ]:
        reach = _STAND_IN * (chart.signal.white - chart.signal.black)
        for at in np.flatnonzero(~chart.layout.has_colour).tolist():
            distances = chart.layout.distances[at].copy()
            distances[list(chosen.values())] = np.inf
            if distances.min(initial=np.inf) <= reach:
                chosen[at] = int(distances.argmin())
        if len(chosen) < FEWEST_COLOURS:
            raise NotMeasured(f"needs the 32 colours: {some(lacking)}", lacking[:25])
        terms = interaction_terms(chart.signal.levels(chart.layout.codes[list(chosen.values())]))
        if np.linalg.matrix_rank(terms) < len(TERMS):
            raise NotMeasured(f"the fit is singular, and needs {some(lacking)}", lacking[:25])
        judge.indicative(f"the 32 colours lack {some(lacking)}")
    return [at + 1 for at in sorted(chosen)], chart.layout.codes[[chosen[at] for at in sorted(chosen)]]


def unused_readings(charts: Charts, fitted: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Codes, X'Y'Z' and white, from each chart in the same patch that has other colours and its own white."""
    used = {*whole(fitted), *peaks(charts.colours.signal)}
    for chart in (each for each in charts.all if each.area == charts.colours.area):
        codes = chart.layout.codes
        if chart is charts.tone:
            codes = codes[(codes > chart.signal.black).sum(axis=1) > 1]
        if unused := [rgb for rgb in whole(codes) if rgb not in used]:
            # Readings that T does not rest on cannot spoil it.
            with suppress(NotMeasured, Untrustworthy):
                yield np.array(unused), *normalised(chart, np.array(unused))


def check_the_model(charts: Charts, fitted: Array, predict: Callable[[Array], Array], judge: Judge) -> None:
    parts = list(unused_readings(charts, fitted))
    if not parts:
        judge.note("Every reading went into the model, so none is left to check it on.")
        return
    codes = np.concatenate([codes for codes, _, _ in parts])
    errors = np.concatenate([delta_e00(predict(rgb), xyz, white=white) for rgb, xyz, white in parts])
    judge.detail("unused readings", len(errors))
    judge.detail("unused mean", errors.mean(), "ΔE00")
    judge.detail("unused worst", errors.max(), "ΔE00")
    worst = np.argsort(-errors)[:_MOST_LISTED]
    caption = f"Mean ΔE00 {errors.mean():.2f} over {len(errors)} readings, the worst first."
    rows = [[*codes[at].tolist(), float(errors[at])] for at in worst]
    judge.show(Table("The model on readings outside its fit", [*"RGB", "ΔE00"], rows, [0, 0, 0, 2], caption))
