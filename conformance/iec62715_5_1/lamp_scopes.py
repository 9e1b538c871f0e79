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


def _patches(points: Columns) -> Array:
    """A row for each point: its codes, θ, φ and size."""
    return np.nan_to_num(np.column_stack([points.rgb, points.theta, points.phi, points.area]), nan=WINDOW)


def _scope(patches: Array, light: str = "", target: str = "") -> Scope:
    return _of_bytes(patches.astype(float).tobytes(), light, target)


@lru_cache(maxsize=256)
def _of_bytes(patches: bytes, light: str, target: str) -> Scope:
    """Every test under a lamp, and each of its runs for uncertainty, asks for the same few."""
    rows, like = (
        np.frombuffer(patches).reshape(-1, 6).tolist(),
        Stimulus((0, 0, 0), light=light, target=target),
    )
    return Scope([like.but(rgb=(*rgb,), theta=theta, phi=phi, area=area) for *rgb, theta, phi, area in rows])


@lru_cache(maxsize=64)
def _any_patch(light: str, target: str, signal: Signal) -> list[Scope]:
    like = window("white", signal).but(light=light, target=target)
    return [Scope(like, vary, least=0) for vary in (_FREE, (*_FREE, "area"))]


def read_under(light: str, target: str, readings: Readings, signal: Signal) -> Array:
    """The patches at the centre, of any size and from any direction."""
    found = (readings.peek(scope) for scope in _any_patch(light, target, signal))
    return np.concatenate([np.empty((0, 6)), *(_patches(each) for each in found if len(each))])


def _nearest(wanted: Array, read: Array, signal: Signal) -> Array:
    """For each wanted patch: by colour, with black before any other; then by size; then by direction."""
    apart = np.abs(wanted[:, None] - read)
    colour = apart[..., :3].any(axis=-1) * (1 + (read[:, :3] != signal.black).any(axis=-1))
    return np.asarray(
        read[np.lexsort((apart[..., 3] + apart[..., 4] / 360, apart[..., 5] > 0, colour))[:, 0]]
    )


def screens(light: str, colours: Sequence[str], read: Array, signal: Signal) -> Scope:
    """The colours' windows, from each direction of the method that was read; or else the nearest."""
    plans = (under(light, colour, signal) for colour in colours)
    wanted = np.array([(*each.rgb, each.theta, each.phi, each.area) for each in plans], float)
    own = (wanted[:, None, :3] == read[:, :3]).all(axis=-1)
    if not own.any():
        return _scope(wanted, light)
    aims = {(theta, phi) for theta, phi in read[own.any(axis=0) & in_method(light, read[:, 3]), 3:5].tolist()}
    ways: dict[Scope, None] = {}
    for aim in sorted(aims) or [(VIEWED_FROM[light][0], 0.0)]:
        wanted[:, 3:5] = aim
        found = np.where(own.any(axis=1, keepdims=True), _nearest(wanted, read, signal), wanted)
        ways[_scope(found, light)] = None
    first, *others = ways
    return first.but(otherwise=others)


def lamp_off(light: str, lit: Evidence, emits: bool) -> Scope | None:
    """The same patches from the same direction: in the sphere or, for their own light, with none."""
    dark = _scope(patches := _patches(lit))
    if light == DIRECTED:
        return dark if emits else None
    return _scope(patches, SPHERE_OFF).but(otherwise=[dark] * emits)


def on_the_normal(lit: Evidence) -> Scope:
    return _scope(_patches(lit) * (1, 1, 1, 0, 0, 1))


def standards(light: str, lit: Evidence, readings: Readings, signal: Signal) -> tuple[Scope, Scope | None]:
    """The white standard beside each colour, with the lamp on; and with the sphere off, if that was read."""
    if not len(read := read_under(light, WHITE_STANDARD, readings, signal)):
        return Scope([under(light, "black", signal, WHITE_STANDARD)]), None
    on = _scope(patches := _nearest(_patches(lit), read, signal), light, WHITE_STANDARD)
    for unlit in (SPHERE_OFF, "") if light == DIFFUSE else ():
        if len(read := read_under(unlit, WHITE_STANDARD, readings, signal)):
            return on, _scope(_nearest(patches, read, signal), unlit, WHITE_STANDARD)
    return on, None
