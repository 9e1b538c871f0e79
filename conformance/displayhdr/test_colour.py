"""Clauses 6 and 9: the gamut, and how grey follows PQ."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pytest

from pytest_display import (
    REPORT,
    SHALL,
    Conditions,
    Display,
    Evidence,
    Judge,
    Readings,
    Untrustworthy,
    requirement,
)
from pytest_display.metrics.colorimetry import uv, xyz_from_xy
from pytest_display.metrics.itp import delta_e_itp
from pytest_display.metrics.polygon import coverage

from . import figures, scopes
from .claim import HdrClaim
from .footing import vouch, vouch_for_stars, vouch_for_white
from .method import BT709, P3, asked_for, method_of
from .pictures import PRIMARIES
from .tiers import limit_of, tracking_limit
from .timing import dimmest_first

SPACES = {"bt709": ("BT.709", BT709), "p3": ("P3", P3)}
_MOST_SERIES = 10
# In linear BT.2020, no primary that a laser could give has a channel this far below zero.
_NO_COLOUR = 0.25


def areas(claim: HdrClaim) -> list[dict[str, int]]:
    return [{"area": 10 if claim.cts == "1.1" else 8}, {"area": 100}]


def _vouch_for_primaries(judge: Judge, claim: HdrClaim, *primaries: Evidence) -> None:
    """A triangle would cover as much with its corners swapped, and more with them outside all colours."""
    vouch_for_white(judge, claim, *primaries)
    for channel, (name, each) in enumerate(zip(PRIMARIES, primaries, strict=True)):
        light = np.linalg.solve(asked_for(np.eye(3)).T, each.measured[each.has_colour].T)
        if (light.argmax(axis=0) != channel).any() or (light < -_NO_COLOUR * light[channel]).any():
            remedy = "Check the order of the rows, of the columns and of the cable's channels."
            raise Untrustworthy(f"what was read for {name} is no {name}", remedy=remedy)


def _extremes(primary: Evidence) -> Evidence:
    """Of many series, those whose chromaticity lies furthest out."""
    if len(primary) <= _MOST_SERIES:
        return primary
    angles = np.linspace(0, 2 * np.pi, _MOST_SERIES, endpoint=False)
    return primary.only(np.unique((uv(primary.measured) @ [np.cos(angles), np.sin(angles)]).argmax(axis=0)))


@requirement(
    "displayhdr.gamut",
    clause="6",
    level=lambda claim, space: SHALL if limit_of(f"{space} {claim.cts}", claim.tier) else REPORT,
    unit="%",
    limit=lambda claim, space: limit_of(f"{space} {claim.cts}", claim.tier),
    worst="lowest",
    evidence=scopes.PRIMARIES,
    params=areas,
    open_points=["white"],
)
@pytest.mark.parametrize("space", SPACES)
def test_gamut(
    red: Evidence, green: Evidence, blue: Evidence, space: str, area: int, claim: HdrClaim, judge: Judge
) -> None:
    """The declared red, green and blue, as a patch and on the full screen, cover this much of BT.709 and of
    P3, in u'v'."""
    _vouch_for_primaries(judge, claim, red, green, blue)
    name, target = SPACES[space]
    corners = [uv(_extremes(each).xyz) for each in (red, green, blue)]
    choices = np.indices([each.shape[-2] for each in corners]).reshape(3, -1)
    triangles = np.stack(
        [each[..., chosen, :] for each, chosen in zip(corners, choices, strict=True)], axis=-2
    )
    judge(100 * coverage(triangles, uv(xyz_from_xy(target[:3]))).min(axis=-1))
    judge.draw(figures.gamut, [red, green, blue], area, name, target)


@requirement(
    "displayhdr.colour-luminance",
    clause="6",
    unit="cd/m²",
    limit=lambda claim, area: limit_of("colours in full" if area == 100 else "colours in patch", claim.tier),
    worst="lowest",
    evidence=scopes.PRIMARIES,
    params=areas,
    open_points=["white"],
)
def test_colour_luminance(
    red: Evidence, green: Evidence, blue: Evidence, claim: HdrClaim, judge: Judge
) -> None:
    """The luminances of that red, green and blue, added up."""
    _vouch_for_primaries(judge, claim, red, green, blue)
    judge(sum(each.luminance.min(axis=-1) for each in (red, green, blue)))


def codes(display: Display, claim: HdrClaim, conditions: Conditions) -> Iterator[dict[str, int]]:
    return ({"code": code} for code in method_of(display, claim, conditions).tracking_codes)


@requirement(
    "displayhdr.tracking",
    clause="9, E2",
    unit="ΔE ITP",
    limit=lambda claim, code: tracking_limit(code, claim.cts),
    worst="highest",
    evidence={"grey": scopes.tracking},
    params=codes,
    open_points=["times"],
)
def test_tracking(
    grey: Evidence,
    code: int,
    readings: Readings,
    display: Display,
    claim: HdrClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """Grey patches, dimmest first and each read within 5 s, against D65 at their code's PQ luminance. Tiers
    from 500 up have a further code, at half their number."""
    every = readings.peek(scopes.every_tracking_grey(display, claim, conditions, {}))
    sent, at = np.unique(every.rgb[:, 0], return_inverse=True)
    firsts = np.full(len(sent), np.nan)
    np.fmin.at(firsts, at, every.time_s)
    vouch(judge, grey, gaps=dimmest_first(firsts, int(np.searchsorted(sent, grey.rgb[0, 0]))))
    vouch_for_stars(judge, claim, grey)
    target = asked_for(grey.levels)
    errors = delta_e_itp(grey.xyz, target)
    judge(errors.max(axis=-1))
    judge.draw(figures.tracking, code, grey, target, errors)
