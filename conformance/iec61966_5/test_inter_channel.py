"""Clause 10: inter-channel dependency, and how well the whole model predicts."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pytest_display import (
    MEASURE,
    Array,
    Display,
    Evidence,
    Judge,
    NotMeasured,
    Readings,
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.characterisation import (
    interaction_matrix,
    interaction_terms,
    linearise,
    xyz_from_linear,
)
from pytest_display.metrics.colorimetry import delta_e00

from . import figures, scopes
from .curves import RAMPS, matrix_s, tone_curves

_AS_ONE_NUMBER = (1 << 32, 1 << 16, 1)


@requirement(
    "iec61966-5.inter-channel",
    called="inter-channel dependency",
    clause="10",
    level=MEASURE,
    evidence={
        "colours": scopes.thirty_two,
        **RAMPS,
        "peaks": lambda display: scopes.peaks(display).but(where=scopes.has_colour),
    },
    needs=lambda display: [scopes.black(display), scopes.mixtures(display)],
    across_sweeps=True,
    sdr_only=True,
    open_points=["tables", "codes", "tone", "model-error"],
)
def test_inter_channel(
    colours: Evidence,
    red: Evidence,
    green: Evidence,
    blue: Evidence,
    peaks: Evidence,
    readings: Readings,
    display: Display,
    judge: Judge,
) -> None:
    """The matrix T of X'Y'Z' = S·T·d, fitted to 32 colours by least squares. The terms d are 1, R', G',
    B', R'G', G'B', B'R' and R'G'B', linearised by the tone curves."""
    if np.linalg.matrix_rank(interaction_terms(colours.levels)) < 8:
        raise NotMeasured("the fit is singular, and needs more of the 32 colours")
    ramps = tone_curves([red, green, blue], readings, display, judge)
    if [ramp.column for ramp in ramps] != [0, 1, 2]:
        raise NotMeasured("needs colour, but the tone curves hold luminance only")
    s, curves = matrix_s(peaks), [ramp.curve for ramp in ramps]
    linear, (measured, white) = linearise(colours.levels, curves), normalised(colours)
    try:
        t = interaction_matrix(linear, measured, s)
    except ValueError as fault:
        cause = f"{fault}, by the tone curves at codes {', '.join(map(str, np.unique(colours.rgb)))}"
        raise Untrustworthy(cause, remedy="Check these tone readings, and measure them again.") from None
    judge(t, at="T")

    fitted = xyz_from_linear(linear, s, t)
    errors = delta_e00(fitted, measured, white=white)
    judge.detail("rms residual", np.sqrt(((fitted - measured) ** 2).mean(axis=(-2, -1))))
    judge.detail("fit mean", errors.mean(axis=-1), "ΔE00")
    judge.detail("fit worst", errors.max(axis=-1), "ΔE00")
    judge.draw(figures.inter_channel, t, colours, measured, errors)
    check_the_model(
        lambda levels: xyz_from_linear(linearise(levels, curves), s, t), colours, readings, display, judge
    )


def normalised(colours: Evidence) -> tuple[Array, Array]:
    """X'Y'Z' of the colours, and of their own sweep's white."""
    white = colours["white"].xyz
    return colours.xyz / white[..., 1:2], white / white[..., 1:2]


def check_the_model(
    predict: Callable[[Array], Array], fitted: Evidence, readings: Readings, display: Display, judge: Judge
) -> None:
    scope = scopes.mixtures(display, float(np.nan_to_num(fitted.area).max()))
    found = [sweep.take(scope) for sweep in readings.sweeps]
    found = [each.only(~np.isin(each.rgb @ _AS_ONE_NUMBER, fitted.rgb @ _AS_ONE_NUMBER)) for each in found]
    if not (unused := [each for each in found if len(each) and each["white"].has_colour.all()]):
        judge.note("Every reading went into the model, so none is left to check it on.")
        return
    codes = np.concatenate([each.rgb for each in unused])
    measured, white = np.concatenate([normalised(each) for each in unused], axis=-2)
    errors = delta_e00(predict(display.signal.levels(codes)), measured, white=white)
    judge.detail("unused readings", len(codes))
    judge.detail("unused mean", errors.mean(axis=-1), "ΔE00")
    judge.detail("unused worst", errors.max(axis=-1), "ΔE00")
    judge.draw(figures.model_errors, codes, errors)
