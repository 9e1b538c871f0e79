"""Clauses 3 and 4: the conditions of measurement, and what the display declares."""

from __future__ import annotations

from collections.abc import Iterator

from pytest_display import (
    Conditions,
    Display,
    Judge,
    Need,
    NotMeasured,
    Question,
    Readings,
    Undeclared,
    WarmUp,
    at_least,
    at_most,
    requirement,
)
from pytest_display.metrics.stability import shortest_warm_up

from . import pictures
from .claim import HdrClaim
from .edid import read_edid
from .method import SIGNAL, method_of
from .tiers import figure, limit_of
from .timing import WARM_UP_S


def darkest(claim: HdrClaim) -> float:
    return 0.0005 if claim.is_true_black else 0.05


def prepare(display: Display, claim: HdrClaim, conditions: Conditions) -> Iterator[Need]:
    if not claim.tier:
        return
    yield WarmUp(WARM_UP_S, pictures.warm_up(method_of(display, claim, conditions)))
    parts = [
        ("Is the room darkened?", "room.dark"),
        ("Is the room between 15 and 30 °C?", "room.temperature_c"),
        ("Does the meter read white's luminance to within 2 %?", "meter.accuracy_percent"),
        ("Does the meter read x and y to within 0.003?", "meter.accuracy_xy"),
        (f"Does the meter read down to {darkest(claim)} cd/m², to within 4 %?", "meter.floor"),
    ]
    parts += [("Is stray light under a twentieth of the black?", "")] * claim.is_true_black
    yield Question(
        "displayhdr.conditions", "Are the room and the meter fit?", when="start", parts=tuple(parts)
    )


@requirement(
    "displayhdr.conditions", clause="3", needs=prepare, condition=True, attestable=True, across_sweeps=True
)
def test_conditions(
    readings: Readings, display: Display, claim: HdrClaim, conditions: Conditions, judge: Judge
) -> None:
    """The signal is HDR10 of 10 bits in full range. The room is dark and at 15 to 30 °C, and the display has
    warmed up for 30 min. The meter is good to 2 % and 0.003 in x and y, and reads down to 0.05 cd/m², or for
    True Black to 0.0005."""
    if not claim.tier:
        raise NotMeasured("needs a claim of a tier")
    meter, room = conditions.meter, conditions.room
    coldest, warmest = conditions.temperature_c or (None, None)
    judge.check("the signal is PQ of 10 bits in full range", display.signal == SIGNAL)
    judge.check("the room is darkened", room.dark)
    judge.check("the room's lowest temperature", coldest, at_least(15), "°C")
    judge.check("the room's highest temperature", warmest, at_most(30), "°C")
    minutes = shortest_warm_up(readings.seconds_on() / 60, room.warm_up_min, WARM_UP_S / 60)
    judge.check("warm-up", minutes, at_least(WARM_UP_S / 60), "min")
    judge.check("the meter's accuracy at white", meter.accuracy_percent, at_most(2), "%")
    judge.check("the meter's accuracy in x and y", meter.accuracy_xy, at_most(0.003))
    judge.check("the meter's floor", meter.floor or None, at_most(darkest(claim)), "cd/m²")
    if claim.is_true_black:
        judge.check("stray light is under a twentieth of the black", None)


def ask_for_edid(display: Display, claim: HdrClaim, conditions: Conditions) -> Iterator[Need]:
    if claim.tier and not claim.edid:
        parts = (
            ("Does the display's EDID flag PQ (SMPTE ST 2084)?", ""),
            ("Does its EDID flag static metadata of type 1?", ""),
            (f"Does its EDID declare a peak of {method_of(display, claim, conditions).peak:g} cd/m²?", ""),
        )
        yield Question("displayhdr.declared", "Is the EDID as claimed?", when="start", parts=parts)


@requirement(
    "displayhdr.declared",
    clause="4.1",
    unit="cd/m²",
    limit=lambda claim: figure("declared", claim.tier) if claim.tier else limit_of("declared", None),
    needs=ask_for_edid,
    attestable=True,
    open_points=["white"],
)
def test_declared(display: Display, claim: HdrClaim, conditions: Conditions, judge: Judge) -> None:
    """The EDID flags PQ and static metadata of type 1, and its peak M is at least the tier's number."""
    if not claim.tier:
        raise Undeclared("standards.displayhdr.tier")
    method = method_of(display, claim, conditions)
    edid = read_edid(conditions.folder / claim.edid) if claim.edid else None
    judge(method.peak, at="M", uncertainty=0)
    judge.check("the EDID flags PQ", edid.flags_pq if edid else None)
    judge.check("the EDID flags static metadata of type 1", edid.flags_type_1 if edid else None)
    if edid and not edid.peak:
        judge.check("the EDID declares that peak", None if claim.peak_cd_m2 else False)

    judge.detail("code of white", method.white[0])
    for channel, name in enumerate(pictures.PRIMARIES):
        judge.detail(f"codes of {name}", ", ".join(map(str, method.primary(channel))))
    if not (edid or claim.peak_cd_m2):
        judge.note("No peak is declared, so M is taken to be the tier's number.")
    if not (edid or claim.primaries):
        judge.note("No primaries are declared, so they are taken to be P3's, with D65.")
