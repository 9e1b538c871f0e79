"""The tests that CTS 1.2 adds. Their pictures are VESA's own, and none of their limits is."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from pytest_display import SHOULD, Array, Conditions, Evidence, Judge, NotMeasured, UnknownLimit, requirement
from pytest_display.metrics.itp import itp

from . import figures, scopes
from .claim import HdrClaim
from .footing import black_of, judge_on_black, vouch, vouch_for_stars, vouch_for_white
from .method import asked_for
from .tiers import FIRMWARE_SERIES, reported

CLAUSE = "new in 1.2"


def unknown(row: str = "", source: str = "", true_black: bool = True) -> Callable[..., UnknownLimit | None]:
    def limit(claim: HdrClaim) -> UnknownLimit | None:
        if claim.tier and (claim.cts == "1.1" or (claim.is_true_black and not true_black)):
            return None
        return reported(row, claim.tier, source) if row else UnknownLimit()

    return limit


def _served(patches: Evidence) -> Array:
    """For each patch of the method, which points are of it."""
    assert isinstance(patches.scope.cover, tuple)
    wanted = np.array([each.rgb for each in patches.scope.cover])
    return np.asarray(np.abs(wanted[:, None] - patches.rgb).max(axis=-1) <= patches.scope.codes)


@requirement(
    "displayhdr.colours",
    clause=CLAUSE,
    unit="ΔTP",
    limit=unknown("colours", "second-hand, from VESA's announcement as quoted, and AnandTech"),
    worst="highest",
    evidence={"patches": scopes.colours},
    params=lambda claim: [
        {"level": white} for white in claim.colour_whites_cd_m2[: 3 if claim.cts == "1.2" else 1]
    ],
    open_points=["edition-1.2"],
)
def test_colours(patches: Evidence, level: int, claim: HdrClaim, judge: Judge) -> None:
    """The mean error of 96 colours on stars, at each of three whites: ΔTP = 720·√(ΔT² + ΔP²)."""
    served = _served(patches)
    there = served.any(axis=1)
    vouch(judge, patches)
    if not there.all():
        judge.indicative(f"only {there.sum()} of the 96 colours were read")
    vouch_for_stars(judge, claim, patches)
    errors = 720 * np.linalg.norm((itp(patches.xyz) - itp(asked_for(patches.levels)))[..., 1:], axis=-1)
    each = np.where(served[there], errors[..., None, :], 0).max(axis=-1)
    judge(each.mean(axis=-1))
    judge.detail("highest", each.max(axis=-1), "ΔTP")
    judge.draw(figures.colour_errors, level, each)


@requirement(
    "displayhdr.static-contrast",
    clause=CLAUSE,
    limit=unknown(
        "static-contrast", "second-hand, from AnandTech, PanelProof and A Versus B", true_black=False
    ),
    worst="lowest",
    evidence={"blacks": scopes.static_blacks, "white": scopes.static_white},
    open_points=["edition-1.2", "black"],
)
def test_static_contrast(
    blacks: Evidence, white: Evidence, claim: HdrClaim, conditions: Conditions, judge: Judge
) -> None:
    """A white square over the mean black of the same picture. Up to tier 600 it has stars in two corners,
    and from tier 1000 a white frame."""
    assert isinstance(blacks.scope.cover, tuple)
    away = np.abs(np.array([each.position for each in blacks.scope.cover])[:, None] - blacks.position).max(
        axis=-1
    )
    vouch_for_white(
        judge, claim, blacks, white, gaps=["a black was not read"] * int(away.min(axis=1).max() > 0.02)
    )
    if len(away) > 1:
        vouch_for_stars(judge, claim, blacks, white)
    nearest = away.argmin(axis=0)
    found = black_of([blacks.only(nearest == place) for place in np.unique(nearest)], judge, conditions)
    judge_on_black(judge, found, lambda each: white.luminance.min(axis=-1) / each.mean(axis=-1), rises=False)


@requirement(
    "displayhdr.black-hdr-sdr",
    called="black in HDR and SDR",
    clause=CLAUSE,
    limit=unknown(),
    worst="highest",
    evidence={name: scopes.HALVES[name] for name in ("hdr_black", "hdr_white", "sdr_white", "sdr_black")},
    open_points=["edition-1.2", "black"],
)
def test_black_hdr_sdr(
    hdr_white: Evidence,
    hdr_black: Evidence,
    sdr_white: Evidence,
    sdr_black: Evidence,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """Beside a half screen of 200 cd/m², black over white in HDR mode, divided by the same in SDR mode."""
    vouch(judge, hdr_white, hdr_black)
    hdr, sdr = black_of([hdr_black, sdr_black], judge, conditions)
    shares = [
        hdr.luminance / hdr_white.luminance.min(axis=-1),
        sdr.luminance / sdr_white.luminance.max(axis=-1),
    ]
    judge(
        shares[0] / shares[1],
        upper_bound=hdr.is_bound > sdr.is_bound,
        lower_bound=sdr.is_bound > hdr.is_bound,
    )
    for mode, black in (("HDR", hdr), ("SDR", sdr)):
        judge.detail(f"black in {mode}", black.luminance, "cd/m²", bound="upper" if black.is_bound else "")
    if hdr.is_bound and sdr.is_bound:
        judge.note("Both blacks are too dark for the meter, and count as equal.")


@requirement(
    "displayhdr.black-crush",
    clause=CLAUSE,
    unit="cd/m²",
    limit=unknown(),
    worst="lowest",
    evidence={"greys": scopes.crush},
    open_points=["edition-1.2"],
)
def test_black_crush(greys: Evidence, judge: Judge) -> None:
    """Full screens of 0, 0.05, 0.1, 0.3 and 0.5 cd/m² should each be brighter than the last. The value is the
    smallest step."""
    served = _served(greys)
    if not served.any(axis=1).all():
        raise NotMeasured(f"needs {greys.scope.name}")
    vouch(judge, greys)
    least = np.where(greys.too_dark, 0, greys.luminance)
    lowest = np.where(served, least[..., None, :], np.inf).min(axis=-1)
    highest = np.where(served, greys.at_most[..., None, :], -np.inf).max(axis=-1)
    steps = lowest[..., 1:] - highest[..., :-1]
    judge(steps, at=[f"up to code {greys.rgb[each][0, 0]}" for each in served[1:]])
    judge.check("each is brighter than the last", bool(np.all(steps > 0)), level=SHOULD)


@requirement(
    "displayhdr.subtitle-flicker",
    clause=CLAUSE,
    unit="%",
    limit=unknown("subtitle-flicker", FIRMWARE_SERIES),
    worst="highest",
    evidence=scopes.SUBTITLES,
    open_points=["edition-1.2"],
)
def test_subtitle_flicker(off: Evidence, on: Evidence, claim: HdrClaim, judge: Judge) -> None:
    """How much a square of 10 cd/m² changes when a subtitle of 200 cd/m² comes on."""
    vouch(judge, off, on)
    vouch_for_stars(judge, claim, off, on)
    highest = on.luminance.max(axis=-1) / off.luminance.min(axis=-1)
    lowest = on.luminance.min(axis=-1) / off.luminance.max(axis=-1)
    judge(100 * np.maximum(highest - 1, 1 - lowest))
