"""The colour model of IEC 61966-5, clauses 8 to 10: X'Y'Z' = S·T·d, with Y' = 1 at white.

Colours lie along the last axis. A level runs from 0 (black) to 1 (white), and "linear" means R', G', B'.
Readings may have further leading axes, which then lead each result.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from pytest_display.metrics.colorimetry import Array
from pytest_display.metrics.correction import _primaries

__all__ = [
    "interaction_matrix",
    "interaction_terms",
    "interpolate_tone",
    "linear_from_xyz",
    "linearise",
    "primary_matrix",
    "xyz_from_linear",
]

Curve: TypeAlias = Array | Sequence[ArrayLike]
_WORST_CONDITION = 1e4
_NEWTON_STEPS = 30


def primary_matrix(peaks: ArrayLike) -> Array:
    """S of clause 8, from the XYZ of red, green, blue and white, one a row.

    Raises ``ValueError`` where the primaries lie on one line, or do not surround white.
    """
    white_first = np.roll(np.asarray(peaks, dtype=float), 1, axis=-2)
    return _primaries(white_first) / white_first[..., :1, 1:2]


def interpolate_tone(curve: Curve, levels: ArrayLike) -> Array:
    """Clause 9. ``curve`` is a row of rising levels and a row of values. The interpolation is piecewise
    cubic and never overshoots (PCHIP). Beyond the ends, their values hold."""
    from scipy.interpolate import PchipInterpolator

    known, values = (np.asarray(row, dtype=float) for row in curve)
    return np.asarray(PchipInterpolator(known, values, axis=-1)(np.clip(levels, known[0], known[-1])))


def linearise(levels: ArrayLike, curves: Sequence[Curve]) -> Array:
    """R', G', B' by the tone curves of red's X, green's Y and blue's Z."""
    channels = np.moveaxis(np.asarray(levels, dtype=float), -1, 0)
    return np.moveaxis(
        np.array([interpolate_tone(*pair) for pair in zip(curves, channels, strict=True)]), 0, -1
    )


def interaction_terms(linear: ArrayLike) -> Array:
    """d = (1, R', G', B', R'G', G'B', B'R', R'G'B') of clause 10."""
    r, g, b = np.moveaxis(np.asarray(linear, dtype=float), -1, 0)
    return np.moveaxis(np.array([np.ones_like(r), r, g, b, r * g, g * b, b * r, r * g * b]), 0, -1)


def interaction_matrix(linear: ArrayLike, xyz: ArrayLike, s: ArrayLike) -> Array:
    """T of clause 10, by least squares over colours given one a row, with their X'Y'Z'.

    Raises ``ValueError`` where the colours do not tell the eight terms apart.
    """
    terms = interaction_terms(linear)
    left, strengths, right = np.linalg.svd(terms, full_matrices=False)
    if (rank := (strengths > strengths[..., :1] / _WORST_CONDITION).sum(axis=-1).min()) < terms.shape[-1]:
        raise ValueError(f"the fit is singular: the colours fix only {rank} of the 8 terms")
    solution = (np.asarray(xyz, dtype=float).swapaxes(-1, -2) @ left / strengths[..., None, :]) @ right
    return np.linalg.solve(np.asarray(s, dtype=float), solution)


def xyz_from_linear(linear: ArrayLike, s: ArrayLike, t: ArrayLike) -> Array:
    """X'Y'Z' = S·T·d."""
    return interaction_terms(linear) @ (np.asarray(s, dtype=float) @ np.asarray(t, dtype=float)).swapaxes(
        -1, -2
    )


def linear_from_xyz(xyz: ArrayLike, s: ArrayLike, t: ArrayLike) -> Array:
    """Solves S·T·d = X'Y'Z' by Newton's method. A colour that the display cannot show ends outside 0 to 1,
    or unsolved: ``xyz_from_linear`` tells."""
    colours, mix = np.asarray(xyz, dtype=float), np.asarray(t, dtype=float).T
    wanted = colours.reshape(-1, 3) @ np.linalg.inv(np.asarray(s, dtype=float)).T
    linear, unsolved = np.clip(wanted, 0, 1), np.arange(len(wanted))
    for _ in range(_NEWTON_STEPS):
        here = linear[unsolved]
        miss = wanted[unsolved] - interaction_terms(here) @ mix
        r, g, b = here.T[..., None]
        by_r = mix[1] + g * mix[4] + b * mix[6] + g * b * mix[7]
        by_g = mix[2] + r * mix[4] + b * mix[5] + b * r * mix[7]
        by_b = mix[3] + g * mix[5] + r * mix[6] + r * g * mix[7]
        # Cramer's rule, because one singular colour must not stop the others.
        cofactors = np.stack([np.cross(by_g, by_b), np.cross(by_b, by_r), np.cross(by_r, by_g)], axis=1)
        with np.errstate(all="ignore"):
            step = np.einsum("nij,nj->ni", cofactors, miss) / (by_r * cofactors[:, 0]).sum(1, keepdims=True)
        # Far outside the cube the products take over, and lead to solutions that mean nothing.
        linear[unsolved] = np.clip(here + np.nan_to_num(step), -0.1, 1.1)
        if not len(unsolved := unsolved[np.abs(linear[unsolved] - here).max(axis=1) > 1e-10]):
            break
    return linear.reshape(colours.shape)
