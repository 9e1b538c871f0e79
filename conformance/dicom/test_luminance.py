"""The ends of the grey scale."""

from __future__ import annotations

from functools import partial

import numpy as np

from pytest_display import REPORT, Conditions, Display, Evidence, Judge, Readings

from . import scopes
from .ambient import ambient_for, with_room_light
from .claim import DicomClaim

BLACK, WHITE = 0, 255


@with_room_light(
    "dicom.max-luminance",
    called="highest luminance",
    level=REPORT,
    unit="cd/m²",
    evidence={"white": partial(scopes.greys, (WHITE,))},
    open_points=["ambient", "sources"],
)
def test_max_luminance(
    white: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """L′max: the luminance at the highest level, with the room's light."""
    ambient = ambient_for(white, readings, display, claim, conditions, judge)
    judge(ambient.seen(white.luminance)[..., 0], at="L′max")


@with_room_light(
    "dicom.min-luminance",
    called="lowest luminance",
    level=REPORT,
    unit="cd/m²",
    evidence={"black": partial(scopes.greys, (BLACK,))},
    open_points=["ambient", "sources"],
)
def test_min_luminance(
    black: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """L′min: the luminance at the lowest level, with the room's light. Sites set a lower limit on it."""
    ambient = ambient_for(black, readings, display, claim, conditions, judge)
    judge(ambient.seen(black.at_most)[..., 0], at="L′min", upper_bound=black.too_dark[0])


@with_room_light(
    "dicom.luminance-ratio",
    level=REPORT,
    unit=":1",
    evidence={"ends": partial(scopes.greys, (BLACK, WHITE))},
    open_points=["ambient", "range", "sources"],
)
def test_luminance_ratio(
    ends: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """L′max / L′min."""
    seen = ambient_for(ends, readings, display, claim, conditions, judge).seen(ends.at_most)
    judge(seen[..., 1] / seen[..., 0], lower_bound=ends.too_dark[0])


@with_room_light(
    "dicom.ambient-ratio",
    level=REPORT,
    evidence={"black": partial(scopes.greys, (BLACK,))},
    open_points=["ambient", "sources"],
)
def test_ambient_ratio(
    black: Evidence,
    readings: Readings,
    display: Display,
    claim: DicomClaim,
    conditions: Conditions,
    judge: Judge,
) -> None:
    """Lamb / Lmin: the room's light over the display's own black."""
    ambient = ambient_for(black, readings, display, claim, conditions, judge)
    own = ambient.own(black.at_most)
    # In a reading that includes the room's light, the display's own may be lost.
    lost = own.flat[0] <= 0
    ratio = ambient.level / (np.maximum(own, black.floor) if lost else own)
    judge(ratio[..., 0], at="Lamb / Lmin", lower_bound=(lost or black.too_dark[0]) and ratio.flat[0] > 0)
