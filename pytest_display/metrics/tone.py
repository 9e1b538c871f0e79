"""Tone curves."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

__all__ = ["fit_gamma"]


def fit_gamma(signal: ArrayLike, luminance: ArrayLike) -> tuple[float, float]:
    """γ and O of the least-squares fit of L = S^γ + O (ISO 12646, 3.4). Both arguments are 1 at white."""
    drive, light = np.asarray(signal, dtype=float), np.asarray(luminance, dtype=float)
    low, high = 0.1, 10.0
    # The best O of any γ is the mean residual, which leaves a search along one line.
    for _ in range(6):
        gammas = np.linspace(low, high, 41)
        residuals = light - drive ** gammas[:, None]
        best = int(residuals.var(axis=1).argmin())
        low, high = gammas[max(best - 1, 0)], gammas[min(best + 1, 40)]
    return float(gammas[best]), float(residuals[best].mean())
