"""The figures that a data sheet leads with."""

from __future__ import annotations

import numpy as np

from pytest_display import Array, Headline
from pytest_display.metrics.colorimetry import uv, xy, xyz_from_xy
from pytest_display.metrics.polygon import coverage

from .comparison import RELATIVE, Comparison
from .targets import SPACES, TARGETS


def _figure(value: float) -> str:
    return f"{value:.0f}" if value >= 99.95 else f"{value:#.3g}"


def _size(found: Comparison) -> str:
    """In HDR it decides the result, and the peak beside it may be of another size."""
    sizes = found.patches.area[~found.is_black & np.isfinite(found.patches.area)]
    return f" on {sizes[0]:.3g} % of the screen" if found.is_hdr and len(sizes) else ""


def luminance(value: float, area: float, is_hdr: bool, is_bound: bool) -> Headline:
    size = f"on {area:.3g} % of the screen" if area < 100 else ""
    return Headline("Peak" if is_hdr else "White", f"{'≥ ' * is_bound}{_figure(value)} cd/m²", size)


def black(value: float, too_dark: bool) -> Headline:
    if too_dark:
        return Headline("Black", f"≤ {value:.3g} cd/m²", "too dark for the meter")
    return Headline("Black", f"{_figure(value)} cd/m²")


def contrast(value: float, is_bound: bool) -> Headline:
    return Headline("Contrast", f"≥ {int(value)}:1" if is_bound else f"{_figure(value)}:1")


def white_point(white: Array, kelvin: float, error: float) -> Headline:
    text = f"{kelvin:.0f} K" if np.isfinite(kelvin) else "x {:.3f}, y {:.3f}".format(*xy(white))
    return Headline("White point", text, f"ΔE00 {error:.2f} from D65")


def gamma(value: float | None) -> Headline | None:
    return Headline("Gamma", f"{value:.2f}") if value and np.isfinite(value) else None


def tracking(greys: Comparison, errors: Array, clips: int | None) -> Headline:
    text = f"{np.median(errors):+.1f} %".replace("-", "−")
    clipping = f"; clips from code {clips}" if clips is not None else ""
    return Headline(
        f"{greys.target.transfer.upper()} tracking", text, f"the median grey{_size(greys)}{clipping}"
    )


def gamut(primaries: Array) -> Headline:
    shares = 100 * coverage(uv(primaries), uv(xyz_from_xy([TARGETS[name].primaries for name in SPACES])))
    others = (
        f"{share:.0f} % {TARGETS[name].title}" for name, share in zip(SPACES[1:], shares[1:], strict=True)
    )
    return Headline("sRGB coverage", f"{shares[0]:.1f} %", ", ".join(others))


def mean_error(found: Comparison, judged: Array) -> Headline:
    count = f"{judged.sum()}" + f" of {len(judged)}" * (not judged.all())
    of = f"{count} {'greys' if found.patches.is_grey.all() else 'patches'}"
    of = ("one grey" if found.is_hdr else "white alone") if len(judged) == 1 else of
    against = f"{of}{_size(found)} against {found.target.title}{', a guess' * (not found.claim.target)}"
    own = "" if found.is_hdr else f"; {found.errors(RELATIVE)[judged].mean():.2f} relative to its own white"
    return Headline("Mean colour error", f"{found.unit} {found.errors()[judged].mean():.2f}", against + own)


def worst_error(found: Comparison, judged: Array) -> Headline:
    errors = np.where(judged, found.errors(), -1)
    where = found.patches.describe(int(errors.argmax())).partition(" (")[0]
    own = "" if found.is_hdr else f"; {found.errors(RELATIVE)[judged].max():.2f} relative"
    return Headline(
        "Worst colour error", f"{found.unit} {errors.max():.2f}", f"at {where}{_size(found)}{own}"
    )
