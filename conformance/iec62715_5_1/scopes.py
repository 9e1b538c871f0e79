"""Which readings bear on each clause of the dark room, and which of them must be there."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from pytest_display import (
    Array,
    Columns,
    Display,
    Evidence,
    InputError,
    Log,
    NotApplicable,
    Readings,
    Scope,
    Signal,
    Stimulus,
    Untrustworthy,
)
from pytest_display.metrics.colorimetry import uv
from pytest_display.metrics.gamut import cube_surface

from .claim import FlexibleClaim
from .cross_talk import GREY, pictures
from .screen import (
    EIGHT,
    NAMES,
    OFF_PLACE,
    POINTS,
    PRIMARIES,
    SECONDARIES,
    WINDOW,
    applies,
    full,
    turn,
    window,
)

DIFFUSE, DIRECTED, SPHERE_OFF, WHITE_STANDARD = "diffuse", "directed", "diffuse-off", "white-standard"
COLOUR_ONLY = "chromaticity"
ENDS, ANYWHERE = ("start", "end"), ("rgb", "position", "theta", "phi")
REACH, LARGEST_STEP, IDMS_LEVELS, STEADY_PERCENT = 75, 15, 11, 5
# Recorded angles are often rounded to a whole degree, and codes by 1 % of the signal.
_ROUNDED, _ABOUT = 0.5, 0.01
_ONE_COLOUR_UV = 0.05
_OWN_LIGHT = 5
"""In floors of the meter."""


def emits(readings: Readings, display: Display, claim: FlexibleClaim) -> bool:
    """A display that is claimed to be reflective does too, if any file shows its light with no lamp on."""
    if not claim.reflective:
        return True
    for sweep in readings.all_sweeps:
        room = _brightest(sweep.peek(switched_off(display.signal)))
        for scope in without_a_lamp(display.signal):
            seen = sweep.peek(scope)
            if _brightest(seen) > _OWN_LIGHT * seen.floor + room:
                # Stray light explains it, if the white standard is brighter still.
                standard = window("white", display.signal).but(
                    light=seen.text("light")[0], target=WHITE_STANDARD
                )
                if _brightest(seen) > _brightest(sweep.peek(Scope(standard, scope.vary, least=0))):
                    return True
    return False


def _brightest(points: Evidence) -> float:
    return float(points.measured[:, 1].max(initial=0))


@cache
def without_a_lamp(signal: Signal) -> list[Scope]:
    """Every patch, whether its size is recorded or not."""
    likes = (window("white", signal).but(light=light) for light in ("", SPHERE_OFF))
    return [Scope(like, vary, least=0) for like in likes for vary in (ANYWHERE, (*ANYWHERE, "area"))]


def _emissive(readings: Readings, display: Display, claim: FlexibleClaim, colour: str = "white") -> Signal:
    if not emits(readings, display, claim):
        raise NotApplicable("a reflective display has no light of its own")
    applies(colour, claim)
    return display.signal


@cache
def switched_off(signal: Signal) -> Scope:
    return Scope(full("black", signal).but(setting="off"), ANYWHERE, least=0)


@cache
def diffuser_beside(signal: Signal) -> Scope:
    """A reflective display's IDMS file holds the perfect diffuser, and does not say how it was lit."""
    return Scope([full("black", signal).but(target=WHITE_STANDARD)], least=0)


@cache
def windows(colours: tuple[str, ...], signal: Signal, at_the_ends: bool = False) -> Scope:
    """White at the start and the end of a run is white too, and is judged with ``at_the_ends``."""
    cover = [window(colour, signal) for colour in colours]
    ends = [Scope([cover[0].but(phase=end)], other_sizes=True) for end in ENDS if at_the_ends]
    return Scope(cover, other_sizes=True, otherwise=ends)


def the_window(readings: Readings, display: Display, claim: FlexibleClaim, colour: str) -> Scope:
    return windows((colour,), _emissive(readings, display, claim, colour), colour == "white")


def white_window(readings: Readings, display: Display, claim: FlexibleClaim) -> Scope:
    return the_window(readings, display, claim, "white")


def black_screen(display: Display) -> list[Stimulus]:
    return [full("black", display.signal)]


def primaries(readings: Readings, display: Display, claim: FlexibleClaim) -> Scope:
    if claim.monochrome:
        read = readings.peek(windows(PRIMARIES, display.signal).but(where=_coloured, least=0))
        # Colour is mostly noise near the meter's floor.
        lit = read.measured[read.measured[:, 1] > 100 * read.floor]
        if len(lit) and np.ptp(uv(lit), axis=0).max() > _ONE_COLOUR_UV:
            cause = "the display is claimed to be monochrome, but its primaries differ in colour"
            raise Untrustworthy(cause, remedy="Remove monochrome from the claim.")
    return windows(PRIMARIES, _emissive(readings, display, claim, "red"))


def room_light(readings: Readings, display: Display, claim: FlexibleClaim) -> list[Stimulus]:
    black = full("black", _emissive(readings, display, claim))
    return [black, black.but(setting="off")]


def _coloured(points: Columns) -> Array:
    return points.has_colour


@cache
def _five_points(colour: str, signal: Signal) -> Scope:
    cover = [full(colour, signal).but(position=POINTS[name]) for name in NAMES[5]]
    return Scope(cover, ["position"], position=OFF_PLACE, least=2, other_sizes=True)


def places(readings: Readings, display: Display, claim: FlexibleClaim, colour: str) -> Scope:
    """The full screen wherever it was read. It must be there at the centre and in the corners."""
    scope = _five_points(colour, _emissive(readings, display, claim, colour))
    # With the centre as their reference, places in a file that lacks it are tried against another's.
    centred = scope.but(partners={"centre": full(colour, display.signal)})
    if any(sweep.has(centred) for sweep in readings.all_sweeps):
        scope = centred
    return scope.but(live=lambda: _turned(5, display, claim, colour))


def coloured_places(readings: Readings, display: Display, claim: FlexibleClaim, colour: str) -> Scope:
    name = f"the colour of {colour} at five or nine points"
    return places(readings, display, claim, colour).but(where=_coloured, name=name)


def planned_points(
    readings: Readings, display: Display, claim: FlexibleClaim, colour: str
) -> Iterator[Stimulus]:
    """A live run reads the middles of the edges too, unless the claim has five points."""
    _emissive(readings, display, claim, colour)
    return _turned(claim.points, display, claim, colour)


def _turned(count: int, display: Display, claim: FlexibleClaim, colour: str) -> Iterator[Stimulus]:
    for at in (POINTS[name] for name in NAMES[count]):
        yield full(colour, display.signal).but(position=at, turn=turn(at, display, claim.bend))


def angles_of(views: Columns) -> Array:
    """In the horizontal plane, where right is positive."""
    return np.where(np.cos(np.radians(views.phi)) < 0, -views.theta, views.theta)


def _sideways(views: Columns) -> Array:
    return (np.abs(views.theta * np.sin(np.radians(views.phi))) <= 1) & (views.theta <= REACH + _ROUNDED)


def gaps_between(views: Columns) -> Iterator[str]:
    angles = np.sort(np.append(angles_of(views), 0))
    if min(-angles[0], angles[-1]) < REACH - _ROUNDED:
        yield f"the angles run from {angles[0]:g}° to {angles[-1]:g}°, and not to ±{REACH}°"
    elif (step := np.diff(angles).max()) > LARGEST_STEP + _ROUNDED:
        yield f"the angles have a step of {step:g}°, and the method has {LARGEST_STEP}° or less"


def directions(readings: Readings, display: Display, claim: FlexibleClaim, colour: str) -> Scope:
    """The full screen from every direction of the horizontal plane, up to 75°."""
    shown = full(colour, _emissive(readings, display, claim, colour))
    # The steps are shortened until they meet the angles of the standard's table.
    steps = REACH // LARGEST_STEP * math.ceil(LARGEST_STEP / claim.step_deg)
    angles = [n * REACH / steps for n in range(-steps, steps + 1)]
    return Scope(
        [shown.but(theta=abs(angle), phi=180.0 if angle < 0 else 0.0) for angle in angles],
        ["theta", "phi"],
        where=_sideways,
        gaps=gaps_between,
        partners={"normal": {"theta": 0.0, "phi": 0.0}},
        name=f"{colour} from −{REACH}° to {REACH}°, in steps of {LARGEST_STEP}° or less",
        least=2,
        other_sizes=True,
    )


def with_black(readings: Readings, display: Display, claim: FlexibleClaim) -> Scope:
    """Those directions of white that have black too. Other standards add some that have not."""
    black = {"rgb": display.signal.colour("black")}
    return directions(readings, display, claim, "white").but(partners={"black": black}, least=0)


def white_on_axis(display: Display) -> Scope:
    return Scope([full("white", display.signal)], least=0, other_sizes=True)


def _named(points: Columns) -> Array:
    return np.asarray(points.text("pattern") != "")


def _grey(points: Columns) -> Array:
    return points.is_grey


def boxes(readings: Readings, display: Display, claim: FlexibleClaim, colour: str) -> Scope:
    """The grey beside each of the eight boxes. Each other grey that these patterns have is judged too."""
    signal = _emissive(readings, display, claim)
    code = claim.cross_talk.code or signal.code(GREY)
    if not signal.black < code < signal.white:
        raise InputError(f"cross_talk.code {code} is no grey of {signal}", remedy="Give one between the two.")
    shown = pictures(signal, colour, (code, code, code), claim.cross_talk.steps)
    cover = [Stimulus((code, code, code), pattern=picture.name, picture=picture) for picture in shown]
    scope = Scope(cover, where=_named, least=5)
    greys = readings.peek(Scope(cover[0], ["rgb"], where=_grey, least=0))
    others = sorted(set(greys.rgb[_named(greys), 0].tolist()) - {code}, key=lambda other: abs(other - code))

    def at(other: int) -> Scope:
        far = abs(other - code) > _ABOUT * (signal.white - signal.black)
        reason = f"the grey is code {other}, and cross_talk.code is {code}" * far
        return scope.but(cover=[each.but(rgb=(other,) * 3) for each in cover], stand_in=reason)

    return scope.but(otherwise=[at(other) for other in others])


def _one_end(points: Columns) -> Iterator[str]:
    if len(absent := set(ENDS) - set(points.text("phase"))) == 1:
        yield f"white was not read at the {absent.pop()} of the run"


def _of_the_run(points: Columns) -> Array:
    """Beside a start, so is the steady part of a log whose picture is recorded."""
    untimed = np.isnan(points.time_s)
    steady = (points.time_s >= points.time_s[~untimed].max(initial=0) / 4) & ~np.isnan(points.area)
    return np.asarray(untimed | (steady & (points.text("phase")[untimed] == ENDS[0]).any()))


def _only_a_miss(points: Columns) -> Iterator[str]:
    yield "white was not read at the start and the end of the run"


@cache
def each_reading(colour: str, signal: Signal) -> Scope:
    return Scope(window(colour, signal), ["phase"], gaps=_only_a_miss, each=True, least=2)


def _unsteady_colours(readings: Readings, signal: Signal) -> Iterator[Scope]:
    """Any other window is an image too, and its repeats can show a miss."""
    for scope in (each_reading(colour, signal) for colour in (*PRIMARIES, *SECONDARIES)):
        if readings.has(scope):
            luminance = (repeats := readings.peek(scope)).measured[:, 1]
            if np.ptp(luminance) >= max(STEADY_PERCENT / 100 * luminance.min(), _OWN_LIGHT * repeats.floor):
                yield scope


def whole_run(readings: Readings, display: Display, claim: FlexibleClaim) -> Scope:
    """Every reading of white at the centre, one size at a time. A reflective display's is under the lamp."""
    white = window("white", display.signal)
    lights = (DIRECTED, "") if claim.reflective else ("",)
    sizes = readings.peek(Scope(white.but(light=lights[0]), ["area", "phase"], least=0)).area.tolist()
    images = [
        white.but(light=light, area=area) for light in lights for area in dict.fromkeys([WINDOW, *sizes])
    ]
    name, logged = (
        "white at the start and the end of the run",
        "this is a log from power-on, and not of the run",
    )
    first, *others = (
        Scope(
            [image.but(phase=end) for end in ENDS],
            ["phase"],
            where=_of_the_run,
            gaps=_one_end,
            each=True,
            timed=True,
            least=2,
            name=name,
        )
        for image in images
    )
    logs = [Scope(Log(each, ()), least=2, stand_in=logged) for each in (white, white.but(area=100.0))]
    return first.but(otherwise=[*others, *_unsteady_colours(readings, display.signal), *logs])


def corners(readings: Readings, display: Display, claim: FlexibleClaim) -> Iterator[Scope | Stimulus]:
    """What a live run reads for the gamut in the dark."""
    signal = _emissive(readings, display, claim, "red")
    yield windows(EIGHT, signal)
    if claim.gamut_surface:
        codes = cube_surface([signal.code(level) for level in np.linspace(0, 1, IDMS_LEVELS)])
        # The first is black, which is read already.
        yield from (Stimulus(tuple(rgb), area=WINDOW) for rgb in codes[1:].tolist())


def _in_range(points: Columns) -> Array:
    red, green, blue = ((points.levels >= 0) & (points.levels <= 1)).T
    return np.asarray(red & green & blue & points.has_colour)


def gamut_in_the_dark(
    readings: Readings, display: Display, claim: FlexibleClaim
) -> tuple[Scope, Scope, Scope]:
    """White, the primaries and black; the secondaries of their size; and every colour of that size."""
    signal = _emissive(readings, display, claim, "red")
    basic = windows(("white", *PRIMARIES, "black"), signal)
    white = window("white", signal).but(area=float(np.nan_to_num(readings.peek(basic).area[0], nan=WINDOW)))
    mixed = [white.but(rgb=signal.colour(name)) for name in SECONDARIES]
    return basic, Scope(mixed, where=_coloured, least=0), Scope(white, ["rgb"], where=_in_range)
