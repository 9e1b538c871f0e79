"""Which readings bear on a reflectance (7.1.2): the screen and the white standard, lamp on and off."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from pytest_display import Array, Columns, Display, Evidence, Readings, Scope, Signal, Stimulus

from .claim import FlexibleClaim
from .scopes import DIFFUSE, DIRECTED, SPHERE_OFF, WHITE_STANDARD
from .screen import WINDOW, window

VIEWED_FROM = {DIFFUSE: (8.0, 10.0), DIRECTED: (0.0, 0.0)}
_FREE = ("rgb", "theta", "phi")
# What sets a reading apart from the one wanted, in degrees of direction.
_OTHER_COLOUR, _OTHER_SIZE = 1e6, 1e3


@lru_cache(maxsize=256)
def under(light: str, colour: str, signal: Signal, target: str = "") -> Stimulus:
    return window(colour, signal).but(light=light, theta=VIEWED_FROM[light][0], target=target)


def to_read(light: str, colours: Sequence[str], display: Display, claim: FlexibleClaim) -> Iterator[Stimulus]:
    """In the sphere, what the screen shows changes the light on the white standard."""
    shown = ["black"] if claim.same_reflectance else colours
    screens = [under(light, colour, display.signal) for colour in shown]
    beside = shown if light == DIFFUSE else ["black"]
    standards = [under(light, colour, display.signal, WHITE_STANDARD) for colour in beside]
    yield from (*screens, *standards)
    if not claim.reflective and light == DIFFUSE:
        yield from (each.but(light=SPHERE_OFF) for each in (*screens, *standards))
    elif not claim.reflective:
        yield from (each.but(light="") for each in screens)


def in_method(light: str, theta: Array) -> Array:
    nearest, farthest = VIEWED_FROM[light]
    return (theta >= nearest - 0.5) & (theta <= farthest + 1)


def _as_read(like: Stimulus, points: Columns) -> tuple[Stimulus, ...]:
    """``like``, with each point's codes, direction and size."""
    if not len(points):
        return ()
    return _with_columns(like, np.column_stack([points.rgb, points.theta, points.phi, points.area]).tobytes())


@lru_cache(maxsize=256)
def _with_columns(like: Stimulus, columns: bytes) -> tuple[Stimulus, ...]:
    """Every test under a lamp, and each of its runs for uncertainty, asks for the same few."""
    rows = np.nan_to_num(np.frombuffer(columns).reshape(-1, 6), nan=WINDOW).tolist()
    return tuple(like.but(rgb=tuple(rgb), theta=theta, phi=phi, area=area) for *rgb, theta, phi, area in rows)


@lru_cache(maxsize=64)
def _any_patch(light: str, target: str, signal: Signal) -> tuple[Stimulus, Scope, Scope]:
    like = window("white", signal).but(light=light, target=target)
    return like, Scope(like, _FREE, least=0), Scope(like, (*_FREE, "area"), least=0)


def read_under(light: str, target: str, readings: Readings, signal: Signal) -> list[Stimulus]:
    """The patches at the centre, of any size and from any direction."""
    like, *both = _any_patch(light, target, signal)
    return list(dict.fromkeys(each for scope in both for each in _as_read(like, readings.peek(scope))))


def nearest(wanted: Stimulus, read: Sequence[Stimulus], signal: Signal) -> Stimulus:
    """By colour, with black before any other; then by size; then by direction."""

    if wanted in read:
        return wanted

    def distance(each: Stimulus) -> float:
        colour = 0 if each.rgb == wanted.rgb else 1 if each.rgb == signal.colour("black") else 2
        direction = abs(each.theta - wanted.theta) + abs(each.phi - wanted.phi) / 360
        return _OTHER_COLOUR * colour + _OTHER_SIZE * (each.area != wanted.area) + direction

    return min(read, key=distance, default=wanted)


def screens(light: str, colours: Sequence[str], read: Sequence[Stimulus], signal: Signal) -> Scope:
    """The colours' windows, from each direction of the method that was read; or else the nearest."""
    planned = [under(light, colour, signal) for colour in colours]
    own = [[each for each in read if each.rgb == plan.rgb] for plan in planned]
    aims = {
        (each.theta, each.phi) for found in own for each in found if in_method(light, np.array(each.theta))
    }
    ways = {
        tuple(
            nearest(p.but(theta=theta, phi=phi), found, signal) for p, found in zip(planned, own, strict=True)
        ): 0
        for theta, phi in sorted(aims) or [(planned[0].theta, 0.0)]
    }
    first, *others = map(Scope, ways)
    return first.but(otherwise=others)


def lamp_off(light: str, lit: Evidence, signal: Signal, emits: bool) -> Scope | None:
    """The same patches from the same direction: in the sphere or, for their own light, with none."""
    dark = Scope(_as_read(window("white", signal), lit))
    if light == DIRECTED:
        return dark if emits else None
    return Scope(_as_read(under(light, "white", signal).but(light=SPHERE_OFF), lit), otherwise=[dark] * emits)


def on_the_normal(lit: Evidence, signal: Signal) -> Scope:
    return Scope([each.but(theta=0.0, phi=0.0) for each in _as_read(window("white", signal), lit)])


def standards(light: str, lit: Evidence, readings: Readings, signal: Signal) -> tuple[Scope, Scope | None]:
    """The white standard beside each colour, with the lamp on; and with the sphere off, if that was read."""
    wanted = _as_read(under(light, "white", signal, WHITE_STANDARD), lit)
    read = read_under(light, WHITE_STANDARD, readings, signal) or [
        under(light, "black", signal, WHITE_STANDARD)
    ]
    on = [nearest(each, read, signal) for each in wanted]
    if light == DIRECTED:
        return Scope(on), None
    for unlit in (SPHERE_OFF, ""):
        if read := read_under(unlit, WHITE_STANDARD, readings, signal):
            return Scope(on), Scope([nearest(each, read, signal) for each in on])
    return Scope(on), None
