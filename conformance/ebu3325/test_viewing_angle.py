"""Clause 2.7: viewing angle."""

from __future__ import annotations

from typing import Any

import numpy as np

from pytest_display import Array, Display, Evidence, Judge, Limit, NotMeasured, Readings, requirement
from pytest_display.metrics.cieluv import delta_uv_star, luv

from . import figures, grades, scopes
from .angles import OFF, ROWS, WHITE_ROWS, angles_of, gaps, spanning, within
from .test_levels import UNDER_THE_METHOD, white_as_set


def colour_shift(views: Evidence) -> Array:
    white = views["white"].luminance[..., None]
    return delta_uv_star(luv(views.xyz, white), luv(views["axis"].xyz, white))


def directions(views: Evidence, angles: Array, display: Display) -> list[str]:
    return [
        f"{display.signal.describe(tuple(rgb))} at {across:g}° horizontal, {up:g}° vertical"
        for rgb, across, up in zip(views.rgb.tolist(), *(angles.round() + 0), strict=True)
    ]


def decisive(values: Array, sure: Array, counted: Array, limit: Limit) -> Any:
    """The worst that counts. If that misses, only a miss among the sure ones decides; else it is unknown."""
    worst, worst_sure = (values[..., which].max(axis=-1, initial=0) for which in (counted, sure))
    # With trials, the first is as measured.
    if limit.admits(np.ravel(worst)[0]):
        return worst
    return None if limit.admits(np.ravel(worst_sure)[0]) else worst_sure


def check_contrast(whites: Evidence, blacks: Evidence, as_set: float, judge: Judge) -> None:
    from scipy.spatial import KDTree

    # Each white goes with the nearest black, and each black with the nearest white.
    of_white, of_black = angles_of(whites), angles_of(blacks)
    (to_black, black), (to_white, white) = (
        KDTree(others.T).query(own.T) for own, others in ((of_white, of_black), (of_black, of_white))
    )
    white, black = np.append(np.arange(len(whites)), white), np.append(black, np.arange(len(blacks)))
    angles, paired = np.hstack([of_white, of_black]), np.append(to_black, to_white) <= OFF
    kept = (whites.luminance / whites["axis"].luminance)[..., white]
    dark, on_axis = (np.maximum(each.luminance, 0)[..., black] for each in (blacks, blacks["axis"]))

    def loss(black_limit: Limit, gain: float = 1) -> Array:
        raised = np.maximum(black_limit.ends[0] - gain * on_axis, 0)
        return np.asarray(100 * (1 - kept * (gain * on_axis + raised) / (gain * dark + raised)))

    level = max(as_set, whites["axis"].measured[0, 1])
    for (across, up), limits in grades.CONTRAST_LOSS.items():
        found, sure, counted = {}, within(angles, across, up) & paired, spanning(angles, across, up)
        for grade, black_limit in grades.BLACK.limits.items():
            limit, unseen = (
                limits.limits[grade],
                blacks.too_dark.any() and not black_limit.admits(blacks.floor),
            )
            worst = None if unseen else decisive(loss(black_limit), sure, counted, limit)
            # Under a dimmer white, raising black hides more of the light that leaks off axis.
            gain = UNDER_THE_METHOD * grades.METHOD_WHITE[grade] / level
            if gain > 1 and worst is not None and limit.admits(np.ravel(worst)[0]):
                brighter = loss(black_limit, gain)[..., counted].max(axis=-1, initial=0)
                worst = worst if limit.admits(np.ravel(brighter)[0]) else None
            found[grade] = worst
        judge.check(f"loss of contrast within {across}° by {up}°", found, limits, "%")


@requirement(
    "ebu3325.viewing-angle",
    clause="2.7",
    unit="Δu*v*",
    limit=grades.COLOUR_OFF_AXIS,
    worst="highest",
    evidence={
        "whites": scopes.white_views,
        "blacks": lambda display: scopes.views(64, display),
        "darks": lambda display: scopes.views(86, display),
        "colours": scopes.colour_views,
    },
    needs=scopes.inner_blacks,
    any_area=True,
    open_points=["cieluv", "angles", "off-axis-contrast"],
)
def test_viewing_angle(
    whites: Evidence,
    blacks: Evidence,
    darks: Evidence,
    colours: Evidence,
    readings: Readings,
    display: Display,
    judge: Judge,
) -> None:
    """Within ±45° × ±20°, white, 50 % grey and any test colour keep the colour that they have on axis; the
    value is the largest change. Contrast falls by at most 50 % there, and within ±30° × ±15° by at most 20 %
    (grade 3: 35 %). Code 86 is reported."""
    if len(whites) < 2 and not len(colours):
        raise NotMeasured(f"needs {whites.scope.name}")
    angles = angles_of(colours)
    is_white, is_half = (colours.is_grey & (np.abs(colours.levels[:, 0] - at) < 0.1) for at in (1, 0.5))
    for name, found, rows in (
        ("white, with its colour,", angles[:, is_white], WHITE_ROWS),
        ("50 % grey", angles[:, is_half], ROWS),
        ("black", angles_of(blacks), ROWS),
    ):
        for gap in gaps(name, found, rows):
            judge.gap(gap)

    if (counted := spanning(angles, 45, 20)).any():
        shifts, sure = colour_shift(colours), within(angles, 45, 20)
        by_grade = {
            grade: decisive(shifts, sure, counted, limit) for grade, limit in judge.grade_limits.items()
        }
        judge(
            shifts[..., counted],
            at=directions(colours.only(counted), angles[:, counted], display),
            by_grade=None if (sure == counted).all() else by_grade,
        )
        darks = darks.only(darks.has_colour & darks["axis"].has_colour & spanning(angles_of(darks), 45, 20))
        for level in (darks, colours.only(counted & is_half), colours.only(counted & is_white)):
            if len(level):
                name = display.signal.describe(tuple(level.rgb[0]))
                judge.detail(f"{name}, worst", colour_shift(level).max(axis=-1), "Δu*v*")
                judge.draw(figures.colour_against_angle, name, level, colour_shift)
    else:
        judge.check("the colour off axis", dict.fromkeys(grades.GRADES))
    if not whites.absolute:
        judge.gap("the readings are relative, so black cannot be raised to its limit")
    elif len(blacks):
        check_contrast(whites, blacks, white_as_set(readings, display), judge)
    judge.draw(figures.light_against_angle, whites, blacks)
