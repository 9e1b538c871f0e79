"""The triangle of the primaries."""

from __future__ import annotations

import numpy as np

from pytest_display import REPORT, Evidence, Judge, NotMeasured, requirement
from pytest_display.metrics.colorimetry import uv, xy, xyz_from_xy
from pytest_display.metrics.polygon import area, coverage

from . import headlines, scopes
from .aiming import state_area
from .claim import AccuracyClaim
from .comparison import white_of
from .targets import SPACES, TARGETS

_ADDITIVE = (0.9, 1.1)


def _red_green_blue(patches: Evidence) -> Evidence:
    """Each at the highest code that was read."""
    drive = patches.levels * scopes.pure(patches.levels)[:, None]
    if not drive.any(axis=0).all():
        raise NotMeasured("needs full red, green and blue")
    return patches.only(drive.argmax(axis=0))


def _spaces(claim: AccuracyClaim) -> list[dict[str, str]]:
    return [{"space": name} for name in dict.fromkeys([*SPACES, claim.target or SPACES[0]])]


@requirement(
    "accuracy.coverage",
    level=REPORT,
    unit="%",
    params=_spaces,
    chromaticity_only=True,
    evidence={"patches": scopes.PRIMARIES},
    open_points=["primaries"],
)
def test_coverage(patches: Evidence, space: str, judge: Judge) -> None:
    """The share of a colour space's triangle that lies inside the display's, in u'v'."""
    primaries = _red_green_blue(patches)
    xyz, wanted = primaries.xyz, xyz_from_xy(TARGETS[space].primaries)
    judge(100 * coverage(uv(xyz), uv(wanted)))

    judge.detail("in xy", 100 * coverage(xy(xyz), xy(wanted)), "%")
    judge.detail("ratio of areas", 100 * area(uv(xyz)) / area(uv(wanted)), "%")
    state_area(primaries, judge)
    if space == SPACES[0]:
        judge.draw(headlines.gamut, xyz)


@requirement(
    "accuracy.additivity",
    level=REPORT,
    evidence={"patches": scopes.PRIMARIES_AND_WHITE},
    open_points=["primaries"],
)
def test_additivity(patches: Evidence, judge: Judge) -> None:
    """The luminance of red, green and blue together, over white's. It is 1 where the channels add."""
    share = _red_green_blue(patches).luminance.sum(axis=-1) / patches.luminance[..., white_of(patches, False)]
    judge(share)

    if judge.shows and not _ADDITIVE[0] <= np.round(share, 6) <= _ADDITIVE[1]:
        judge.warn(
            f"Red, green and blue add up to {share:.0%} of white, so their triangle misdescribes the display:"
            " its coverage does not hold at every brightness."
        )
