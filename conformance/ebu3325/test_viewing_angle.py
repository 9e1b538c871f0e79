"""Clause 2.7: viewing angle."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from pytest_display import (
    Axis,
    Display,
    Judge,
    NotMeasured,
    Plot,
    Readings,
    Series,
    Stimulus,
    Table,
    requirement,
)
from pytest_display.metrics.cieluv import delta_uv_star, luv
from pytest_display.metrics.colorimetry import uv

from .angles import CONVENTIONS, theta_phi
from .figures import U, V, dots
from .grades import graded
from .stimuli import grey_patch

BLACK, WHITE = 64, 940
COLOURED = (86, 502, WHITE)
ROWS = {-20: 45, 0: 45, 20: 45}
"""For each vertical angle, how far the horizontal one goes either way."""
WHITE_ROWS = ROWS | {-15: 30, 15: 30}
STEP = 15
AXIS = (0, 0)
HORIZONTAL = Axis("Horizontal angle, ° (right is positive)")
_OFF = 1.5
"""Degrees, for a recording whose θ and φ are rounded."""
_FURTHEST = 50
"""The standard's own example goes in steps of 10°, and so this far."""

Sweep = dict[tuple[int, int], Stimulus]
"""Readings by vertical and horizontal angle."""


def on_axis(code: int, display: Display) -> Stimulus:
    patch = grey_patch(code, display)
    return Stimulus(patch.rgb, aliases=(*patch.aliases, "ebu-3-white", "ebu-3-black"))


def directions(display: Display) -> Iterator[Stimulus]:
    for code in (BLACK, *COLOURED):
        for vertical, reach in (WHITE_ROWS if code == WHITE else ROWS).items():
            for horizontal in range(-reach, reach + 1, STEP):
                theta, phi = theta_phi(horizontal, vertical)
                yield on_axis(code, display).but(theta=theta, phi=phi)


@lru_cache(maxsize=32)
def _by_angles(recorded: tuple[tuple[float, float], ...]) -> dict[tuple[int, int], int]:
    """The places in ``recorded`` of the directions within the method's range, in the convention that fits."""

    def row_of(vertical: float) -> int | None:
        return next((row for row in WHITE_ROWS if abs(vertical - row) <= _OFF), None)

    angles = max(
        ([convention(*each) for each in recorded] for convention in CONVENTIONS),
        key=lambda found: sum(row_of(vertical) is not None for _, vertical in found),
    )
    beyond = [abs(horizontal) for horizontal, _ in angles if abs(horizontal) >= ROWS[0] - _OFF]
    reach = min([*beyond, _FURTHEST]) + 2 * _OFF
    found = {
        (round(vertical) if (row := row_of(vertical)) is None else row, round(horizontal)): at
        for at, (horizontal, vertical) in enumerate(angles)
        if abs(horizontal) <= reach and abs(vertical) <= max(ROWS) + _OFF
    }
    return dict(sorted(found.items()))


def sweep_of(readings: Readings, centre: Stimulus) -> Sweep:
    found = readings.find(centre, "theta", "phi") if readings.has(centre) else []
    return {angles: found[at] for angles, at in _by_angles(tuple((s.theta, s.phi) for s in found)).items()}


def gaps(sweep: Sweep, rows: dict[int, int]) -> list[int]:
    """The vertical angles whose row is not spanned."""
    across = {row: [horizontal for vertical, horizontal in sweep if vertical == row] or [0] for row in rows}
    return [row for row, reach in rows.items() if min(-min(across[row]), max(across[row])) < reach - _OFF]


@requirement(
    "ebu3325.viewing-angle",
    clause="2.7",
    unit="Δu*v*",
    limit=graded("viewing-angle"),
    needs=directions,
    any_area=True,
    open_points=["cieluv", "angles"],
)
def test_viewing_angle(readings: Readings, display: Display, judge: Judge) -> None:
    """White, black, 50 % grey and code 86 over ±45° horizontally, at −20°, 0° and +20° vertically; white
    also over ±30° at ±15°. The value is the largest change of colour from that on axis."""
    sweeps = {code: sweep_of(readings, on_axis(code, display)) for code in (BLACK, *COLOURED)}
    if len(sweeps[WHITE]) < 2 or AXIS not in sweeps[WHITE]:
        readings.luminance(directions(display))
    for code, sweep in sweeps.items():
        if lacking := gaps(sweep, WHITE_ROWS if code == WHITE else ROWS):
            name = display.signal.describe(on_axis(code, display).rgb)
            judge.indicative(f"{name} does not span the row at {', '.join(f'{row}°' for row in lacking)}")
    if judge.shows:
        judge.show(*luminance_plots(readings, sweeps[WHITE], sweeps[BLACK]))
    try:
        colours = {code: readings.xyz(sweeps[code].values()) for code in COLOURED if AXIS in sweeps[code]}
    except NotMeasured:
        judge.indicative("the readings hold luminance only")
        return

    white = float(readings.luminance(sweeps[WHITE][AXIS]))
    errors, places, series, cells = [], [], [], {}
    for code, xyz in colours.items():
        angles, name = list(sweeps[code]), display.signal.describe(on_axis(code, display).rgb)
        seen, chromaticities = luv(xyz, white), uv(xyz)
        changes = delta_uv_star(seen, seen[angles.index(AXIS)]).tolist()
        errors += changes
        places += [
            f"{name} at {horizontal}° horizontal, {vertical}° vertical" for vertical, horizontal in angles
        ]
        judge.detail(f"{name}, worst", max(changes), "Δu*v*")
        series.append(dots(name, chromaticities))
        cells[name] = dict(zip(angles, np.column_stack([chromaticities, changes]).tolist(), strict=True))
    judge(errors, at=places)
    if not judge.shows:
        return

    columns = [f"{name}, {part}" for name in cells for part in ("u'", "v'", "Δu*v*")]
    rows = [
        [*reversed(angles), *(cell for level in cells.values() for cell in level.get(angles, [None] * 3))]
        for angles in sorted({angles for level in cells.values() for angles in level})
    ]
    judge.show(Plot("Colour in each direction", U, V, series, equal=True))
    decimals = [0, 0, *[4, 4, 2] * len(cells)]
    judge.show(Table("Colour against angle", ["Horizontal, °", "Vertical, °", *columns], rows, decimals))


def luminance_plots(readings: Readings, whites: Sweep, blacks: Sweep) -> Iterator[Plot]:
    white, black = (
        dict(zip(sweep, readings.luminance(sweep.values()).tolist(), strict=True))
        for sweep in (whites, blacks)
    )
    contrast = {at: white[at] / black[at] for at in white if black.get(at, 0) > 0}
    luminance = "Luminance, cd/m²" if readings.absolute else "Luminance, relative"
    for title, label, values in (
        ("White", luminance, white),
        ("Black", luminance, black),
        ("Contrast", "Contrast", contrast),
    ):
        rows = {row: {h: value for (v, h), value in values.items() if v == row} for row in sorted(WHITE_ROWS)}
        series = [
            Series(f"{row}° vertical", list(line), list(line.values()), "marked")
            for row, line in rows.items()
            if len(line) > 1
        ]
        if series:
            yield Plot(f"{title} against angle", HORIZONTAL, Axis(label), series)
