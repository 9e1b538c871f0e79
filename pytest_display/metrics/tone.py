"""Tone curves."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["fit_gamma", "point_gamma"]


def point_gamma(signal: ArrayLike, luminance: ArrayLike, black: ArrayLike, white: ArrayLike) -> Any:
    """γ of each level (EBU Tech 3325, annex 1), whose divisor is white and not white less black. NaN at or
    below black, and at white."""
    with np.errstate(divide="ignore", invalid="ignore"):
        gamma = np.log(np.subtract(luminance, black) / white) / np.log(signal)
    return np.where(np.isfinite(gamma), gamma, np.nan)[()]


def fit_gamma(signal: ArrayLike, luminance: ArrayLike) -> tuple[Any, Any]:
    """γ and O of the least-squares fit of L = S^γ + O (ISO 12646, 3.4), along the last axis of ``luminance``.
    Both arguments are 1 at white."""
    drive, light = np.asarray(signal, dtype=float), np.asarray(luminance, dtype=float)
    # The best O of any γ is the mean residual, which leaves a search along one line.
    coarse = np.linspace(0.1, 10, 100)
    gamma = coarse[(light[..., None, :] - drive ** coarse[:, None]).var(axis=-1).argmin(axis=-1)][..., None]
    logarithm = np.log(np.where(drive > 0, drive, 1))
    for _ in range(12):
        fitted = drive**gamma
        slope, miss = (
            each - each.mean(axis=-1, keepdims=True) for each in (fitted * logarithm, light - fitted)
        )
        # Newton's step. Without the second term it circles the best γ of a curve that fits badly.
        curvature = (slope**2 - miss * fitted * logarithm**2).sum(axis=-1)
        step = (miss * slope).sum(axis=-1) / np.maximum(curvature, 1e-30)
        gamma = np.clip(gamma + np.clip(step[..., None], -0.05, 0.05), coarse[0], coarse[-1])
    return gamma[..., 0][()], (light - drive**gamma).mean(axis=-1)
