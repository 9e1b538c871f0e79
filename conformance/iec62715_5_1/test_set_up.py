"""Clauses 4 and 5: geometry, environment, dark room and stability."""

from __future__ import annotations

import math

import numpy as np

from pytest_display import (
    SHOULD,
    Array,
    Conditions,
    Display,
    Judge,
    NotMeasured,
    Question,
    Readings,
    Stimulus,
    Table,
    at_least,
    at_most,
    below,
    between,
    requirement,
)

from .claim import FlexibleClaim
from .dark import DarkRoom, emissive, in_the_dark, switched_off
from .reflection import DIRECTED
from .screen import NAMES, POINTS, full, turn, window

NOMINAL_DISTANCE_MM = 500
POINTS_APART = 0.4
STEADY = at_most(5)
GEOMETRY = Question(
    "iec62715-5-1.geometry",
    "Will the meter be within 1° of the screen's normal, with a field angle of 2° or less, and each field"
    " within 7 % of its place, clear of the others and of any fold? On a bent display, is the field's"
    " diameter under a sixth of the radius?",
    when="start",
)
ENVIRONMENT = Question(
    "iec62715-5-1.environment",
    "Is the room at 22 to 28 °C, 25 to 85 % humidity and 86 to 106 kPa?",
    when="start",
)


@requirement(
    GEOMETRY.key,
    clause="1, 4.1, 4.2, 5.3.1, 5.4",
    unit="°",
    limit=below(5),
    needs=lambda: [GEOMETRY],
    condition=True,
    attestable=True,
    open_points=["field"],
)
def test_geometry(
    readings: Readings, display: Display, claim: FlexibleClaim, conditions: Conditions, judge: Judge
) -> None:
    """The radius r is 35 mm or more, and the meter is square to the screen. At the rim of its field, of
    diameter c, the screen is turned away by Δθ = asin(c / 2r)."""
    radius, (field, angle) = claim.bend.radius, field_of(conditions)
    if not radius:
        judge(0.0, at="Δθ")
    else:
        judge.check("radius", radius, at_least(35), "mm")
        if field:
            judge(math.degrees(math.asin(min(field / 2 / radius, 1.0))), at="Δθ")
    judge.check("the meter is within 1° of the normal, and 7 % of each place", readings.answer(GEOMETRY.key))
    judge.check("field angle", angle, at_most(2), "°")
    if field and display.width_mm and display.height_mm:
        apart = POINTS_APART * min(display.width_mm, display.height_mm)
        judge.check("diameter of the field, for the fields not to overlap", field, at_most(apart), "mm")
    pixels = math.pi * (field / 2) ** 2 / display.pixel_area_mm2 if field and display.pixel_area_mm2 else None
    judge.check("pixels in the field", pixels, at_least(500), level=SHOULD)

    judge.detail(
        "shape", f"{claim.bend.shape}, about a {claim.bend.axis} axis" if radius else claim.bend.shape
    )
    judge.detail("radius", claim.bend.radius_mm, "mm")
    judge.detail("field", field, "mm")
    judge.detail("distance", conditions.meter.distance_mm, "mm")
    judge.detail("settings", "; ".join(map(": ".join, display.settings.items())) or "not declared")
    if radius and display.width_mm and display.height_mm:
        rows = [[name, *turn(POINTS[name], display, claim)] for name in NAMES[claim.points]]
        caption = (
            "About its centre of curvature. A positive angle brings the right side, or the top, to the meter."
        )
        judge.show(Table("Turn of the display", ["Point", "Right, °", "Up, °"], rows, [None, 1, 1], caption))


def field_of(conditions: Conditions) -> tuple[float | None, float | None]:
    """The measured field's diameter in mm and its angle in degrees: as declared, or else by geometry."""
    meter = conditions.meter
    field, angle = meter.field_mm, meter.field_angle_deg
    if angle and not field:
        field = 2 * (meter.distance_mm or NOMINAL_DISTANCE_MM) * math.tan(math.radians(angle / 2))
    elif field and meter.distance_mm and not angle:
        angle = 2 * math.degrees(math.atan(field / 2 / meter.distance_mm))
    return field, angle


@requirement(
    ENVIRONMENT.key, clause="5.1", level=SHOULD, needs=lambda: [ENVIRONMENT], condition=True, attestable=True
)
def test_environment(conditions: Conditions, judge: Judge) -> None:
    """The room is at 25 ± 3 °C, 25 to 85 % humidity and 86 to 106 kPa. The report notes anything else."""
    room = conditions.room
    lowest, highest = room.temperature_c or (None, None)
    judge.check("lowest temperature", lowest, between(22, 28), "°C")
    judge.check("highest temperature", highest, between(22, 28), "°C")
    judge.check("humidity", room.humidity_percent, between(25, 85), "%")
    judge.check("pressure", room.pressure_kpa, between(86, 106), "kPa")


@requirement(
    "iec62715-5-1.dark-room",
    clause="5.2.1",
    unit="cd/m²",
    needs=lambda display, claim: in_the_dark(claim, [full("black", display), switched_off(display)]),
    condition=True,
    attestable=True,
    across_sweeps=True,
    open_points=["background"],
)
def test_dark_room(
    readings: Readings, display: Display, claim: FlexibleClaim, conditions: Conditions, judge: Judge
) -> None:
    """The room light that the screen reflects is at most 0.01 cd/m², and a twentieth of black. Otherwise it
    is subtracted from the readings."""
    emissive(claim)
    rooms = [DarkRoom(sweep, display, judge) for sweep in readings.sweeps]
    backgrounds = [room.background[1] for room in rooms if room.background is not None]
    floor, blacks = conditions.meter.floor, [room.black for room in rooms if room.black is not None]
    if floor and blacks and min(blacks) < floor:
        judge.note(f"Black is below the meter's floor of {floor:g} cd/m².")
    if not backgrounds:
        if conditions.room.dark is None:
            raise NotMeasured("needs a reading of the switched-off screen, or room.dark in the display file")
        judge.check("the room is declared dark", conditions.room.dark)
        return
    background, allowed = max(backgrounds), min(room.allowed for room in rooms)
    judge(background, at="room light")
    if background <= allowed:
        judge.check("room light", background, at_most(allowed), "cd/m²")
        return
    in_use = [
        room for room in rooms if room.readings.has(room.readings.in_any_size([window("white", display)]))
    ]
    judge.check(
        "each file or sweep has its own reading of the room light, to subtract",
        all(room.background is not None for room in in_use),
    )
    judge.deviation(f"The room light of {background:.3g} cd/m² is over {allowed:.2g}, and is subtracted.")


def at_both_ends(display: Display, claim: FlexibleClaim) -> list[Stimulus]:
    white = window("white", display).but(light=DIRECTED if claim.reflective else "")
    return [white.but(phase="start"), white.but(phase="end")]


@requirement(
    "iec62715-5-1.stability",
    clause="5.3.2",
    unit="%",
    limit=STEADY,
    needs=at_both_ends,
    condition=True,
    attestable=True,
    open_points=["stability"],
)
def test_stability(readings: Readings, display: Display, claim: FlexibleClaim, judge: Judge) -> None:
    """Over the whole run, the luminance of one white image stays within 5 % of its first reading."""
    ends = readings.in_any_size(at_both_ends(display, claim))
    white = ends[0].but(phase="")
    if readings.has(ends):
        luminance = readings.luminance([ends[0], *([white] if readings.has(white) else []), ends[1]])
    elif repeated := [
        each
        for each in (white, *readings.find(white, "area"))
        if readings.has(each) and len(readings.repeats(each)) > 1
    ]:
        luminance = readings.repeats(repeated[0])[:, 1]
        places = readings.order(repeated[0])
        if STEADY.admits(largest_change(luminance)) and not (places.min() <= 0.1 and places.max() >= 0.9):
            judge.indicative("white was repeated, but not at the start and the end of the readings")
    elif logged := [
        each
        for each in (white, white.but(area=100.0))
        if readings.has(each, log=True) and len(readings.log(each).xyz) > 1
    ]:
        luminance = readings.log(logged[0]).xyz[:, 1]
        judge.indicative("this is a log from power-on, and not white at the start and the end of the run")
    else:
        luminance = readings.luminance(ends)
    judge(largest_change(luminance), at="white")

    judge.detail("first", luminance[0], "cd/m²")
    judge.detail("last", luminance[-1], "cd/m²")


def largest_change(luminance: Array) -> float:
    return float(100 * np.abs(luminance / luminance[0] - 1).max())
