"""The colour error of all patches."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pytest_display import MEASURE, Array, Display, Evidence, Judge, NotMeasured, Readings, requirement

from . import figures, headlines, scopes
from .aiming import compare
from .claim import AccuracyClaim
from .comparison import ABSOLUTE, ITP, RELATIVE, Comparison


def _references(display: Display) -> list[dict[str, str]]:
    return [{"reference": each} for each in (ABSOLUTE, RELATIVE)[: 2 if display.transfer == "sdr" else 1]]


_TERMS: dict[str, Any] = {
    "level": MEASURE,
    "unit": "ΔE00",
    "params": _references,
    "evidence": {"patches": scopes.ALL},
    "open_points": ["reference", "set", "left-out", "area"],
}


def _whole_set(
    patches: Evidence, readings: Readings, display: Display, claim: AccuracyClaim, judge: Judge
) -> tuple[Comparison, Array]:
    """The comparison, and which of its patches are judged."""
    if not patches.has_colour[patches.measured[:, 1] > 0].any():
        raise NotMeasured("needs colour, but the readings hold luminance only")
    found = compare(patches, readings, display, claim, judge)
    if np.isnan(found.white).any():
        raise NotMeasured("needs the colour of white, but only its luminance was read")
    judged = found.judged & patches.has_colour
    if not judged.any():
        raise NotMeasured(f"needs a patch that is not {' or '.join(found.left_out)}")
    if blind := int((found.judged & ~judged & ~found.is_black).sum()):
        judge.gap(f"only the luminance was read of {blind} of the patches")
    if not (judged & ~scopes.ends(patches.levels)).any():
        judge.gap("there is no patch to judge but white and black")
    elif patches.is_grey[judged].all():
        tell = judge.warn if judge.limit else judge.note
        tell("Only greys were judged, so the colour error says nothing of the display's colours.")
    if judge.limit and (others := int((~found.judged).sum())) > judged.sum():
        judge.warn(f"Most patches ({others}) were not judged, as {' or '.join(found.left_out)}.")
    judge.detail("patches", int(judged.sum()))
    return found, judged


def _details(
    found: Comparison, judged: Array, reference: str, of: Callable[..., Array], judge: Judge
) -> None:
    errors, is_grey = found.errors(reference), found.patches.is_grey
    for name, which in (("greys", judged & is_grey), ("colours", judged & ~is_grey)):
        judge.detail(name, of(errors[..., which], axis=-1) if which.any() else None, found.unit)
    lit = judged & ~found.is_black
    if reference == ABSOLUTE and not found.is_hdr and found.patches.absolute and lit.any():
        judge.detail("ΔE ITP", of(found.errors(ITP)[..., lit], axis=-1))


@requirement("accuracy.mean", called="mean colour error", **_TERMS)
def test_mean(
    patches: Evidence,
    reference: str,
    readings: Readings,
    display: Display,
    claim: AccuracyClaim,
    judge: Judge,
) -> None:
    """The mean colour difference of all patches from the target: ΔE00 in SDR, ΔE ITP in HDR."""
    found, judged = _whole_set(patches, readings, display, claim, judge)
    judge(found.errors(reference)[..., judged].mean(axis=-1), unit=found.unit)

    _details(found, judged, reference, np.mean, judge)
    if reference == ABSOLUTE:
        judge.draw(headlines.mean_error, found, judged)
        judge.draw(figures.chromaticity, found, judged)


@requirement("accuracy.max", called="worst colour error", worst="highest", **_TERMS)
def test_max(
    patches: Evidence,
    reference: str,
    readings: Readings,
    display: Display,
    claim: AccuracyClaim,
    judge: Judge,
) -> None:
    """The largest colour difference of any patch from the target."""
    found, judged = _whole_set(patches, readings, display, claim, judge)
    judge(found.errors(reference)[..., judged], at=found.patches.only(judged), unit=found.unit)

    _details(found, judged, reference, np.max, judge)
    if reference == ABSOLUTE:
        judge.draw(headlines.worst_error, found, judged)
    judge.draw(figures.swatches, found, judged, reference)


@requirement("accuracy.percentile", called="percentile of colour error", **_TERMS)
def test_percentile(
    patches: Evidence,
    reference: str,
    readings: Readings,
    display: Display,
    claim: AccuracyClaim,
    judge: Judge,
) -> None:
    """The colour difference that 95 % of the patches stay within, or the share that the claim names."""
    found, judged = _whole_set(patches, readings, display, claim, judge)
    percentile = partial(np.percentile, q=claim.percentile)
    judge(percentile(found.errors(reference)[..., judged], axis=-1), unit=found.unit)

    judge.detail("percentile", f"{claim.percentile:g} %")
    _details(found, judged, reference, percentile, judge)
    if reference == ABSOLUTE:
        judge.draw(figures.spread, found, judged)
