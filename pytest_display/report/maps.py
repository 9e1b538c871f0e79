"""Screen maps and polar maps."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
from markupsafe import Markup, escape

from pytest_display.metrics.colorimetry import Array
from pytest_display.model.exhibits import PolarMap, ScreenMap
from pytest_display.model.limits import Limit
from pytest_display.report.drawing import Cell, Drawing, Grid, swatch
from pytest_display.report.ink import LIMIT, MISSED, RULE, shade
from pytest_display.report.text import GAP, bounds, figure, shortened, with_unit

WIDTH = 260
MOST_COLUMNS = 9
MISS = "✕"


class _Scale:
    """Shades values: towards the limit where there is one, else away from zero or from the lowest."""

    def __init__(self, values: Array, limit: Limit | None, unit: str) -> None:
        self.limit, self.unit, self.deviations = limit, unit, False
        known = values[np.isfinite(values)]
        self.light, self.dark = (float(known.min()), float(known.max())) if len(known) else (0.0, 0.0)
        size = max(abs(self.light), abs(self.dark))
        self.decimals = min(max(2 - math.floor(math.log10(size)), int(size < 1000)), 5) if size else 0
        if limit and len(limit.ends) == 2:
            self.light, self.dark = sum(limit.ends) / 2, limit.ends[1]
        elif limit:
            far = self.dark if limit.high is None else min(self.light, 0.0)
            self.light, self.dark = far, limit.ends[0]
        elif self.light < 0 <= self.dark + 0.5 * size:
            self.light, self.dark = 0.0, size
            self.deviations = True

    def misses(self, value: float) -> bool:
        return self.limit is not None and math.isfinite(value) and not self.limit.admits(value)

    def fill(self, value: float) -> str:
        if not math.isfinite(value):
            return "#fff"
        share = abs(value - self.light) / (abs(self.dark - self.light) or 1)
        return MISSED if self.misses(value) else shade(share)

    def text(self, value: float) -> str:
        return figure(value, self.limit, self.decimals)

    def legend(self, any_miss: bool) -> list[tuple[Markup, str]]:
        ramp = "".join(f'<path d="M{4.8 * n:g} 1h5v8h-5z" fill="{shade(n / 4)}"/>' for n in range(5))
        words = f"{self.text(self.light)} to {with_unit(self.text(self.dark), self.unit)}"
        if self.deviations:
            words = f"darker is further from 0, up to ±{with_unit(self.text(self.dark), self.unit)}"
        if self.limit:
            words = f"darker is nearer the limit, {with_unit(bounds(self.limit), self.unit)}"
        missed = swatch(f'<path d="M6 1h12v8H6z" fill="{MISSED}" stroke="{LIMIT}"/>')
        return [(swatch(ramp), words), *[(missed, f"{MISS} outside the limit")] * any_miss]


def svg_of(title: str, height: float, shapes: Iterable[str]) -> Markup:
    start = f'<svg class="map" viewBox="0 0 {WIDTH} {height:.0f}" role="img"'
    return Markup(f'{start} aria-label="{escape(shortened(title, 200))}">{"".join(shapes)}</svg>')


def label(x: float, y: float, words: str, kind: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y + 2.6:.1f}" class="{kind}">{escape(words)}</text>'


def draw_screen(screen: ScreenMap) -> Drawing:
    positions = np.asarray(screen.positions, dtype=float).reshape(-1, 2)
    values = np.asarray(screen.values, dtype=float).reshape(len(positions))
    names = [*map(str, screen.names), *[""] * (len(values) - len(screen.names))]
    scale = _Scale(values, screen.limit, screen.unit)
    size = np.array([1.0, 1 / screen.aspect])
    size *= min((WIDTH - 8) / size[0], 220 / size[1])
    corner = np.array([(WIDTH - size[0]) / 2, 4])
    steps = [np.diff(np.unique(np.round([*each, 0.5], 2))).min(initial=1 / 3) for each in positions.T]
    cell = np.maximum(size * steps, (30, 19 if any(names) else 12) if len(values) <= 40 else 2)
    legible = cell[0] >= 22 and cell[1] >= 9
    box = '<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" {}/>'.format
    shapes = [box(*(corner - 2), *(size + 4), 'rx="2" class="screen"')]
    if len(positions) and np.abs(positions - 0.5).max(axis=1).min() > 0.02:
        shapes.append(label(WIDTH / 2, corner[1] + size[1] / 2, "centre", "faint"))
    for position, value, name in zip(positions, values.tolist(), names, strict=False):
        x, y = corner + np.clip(position * size, cell / 2, size - cell / 2)
        kind = "missed" if scale.misses(value) else ""
        look = f'fill="{scale.fill(value)}" class="cell {kind}"'
        shapes.append(box(x - cell[0] / 2 + 0.6, y - cell[1] / 2 + 0.6, *(cell - 1.2), look))
        if legible:
            shapes.append(label(x, y + 3.6 * bool(name), f"{MISS} " * bool(kind) + scale.text(value), kind))
            shapes += [label(x, y - 4.6, shortened(name, int(cell[0] / 3.4)), "name")] * bool(name)
    drawing = Drawing(screen.title, svg_of(screen.title, size[1] + 8, shapes), captions=[screen.caption])
    drawing.legend = scale.legend(any(map(scale.misses, values)))
    apart = np.abs(positions[:40, None] - positions[:40]) * size >= cell * 0.8
    if not legible or (~apart.any(axis=2)).sum() > len(apart):
        rows = [
            [Cell(f"{name} ({x:.3g}, {y:.3g})".strip()), _cell(scale, value)]
            for (x, y), value, name in zip(positions, values.tolist(), names, strict=False)
        ]
        drawing.grid = Grid([Cell("Position"), Cell(screen.unit, "n")], rows)
    return drawing


def _cell(scale: _Scale, value: float, judged: bool = True) -> Cell:
    if not judged:
        return Cell(f"({scale.text(value)})", "n faint")
    return (
        Cell(f"{MISS} {scale.text(value)}", "n missed")
        if scale.misses(value)
        else Cell(scale.text(value), "n")
    )


def draw_polar(polar: PolarMap) -> Drawing:
    theta, phi, values = (np.asarray(each, dtype=float) for each in (polar.theta, polar.phi, polar.values))
    theta, phi = np.abs(theta).round(1), np.where(theta == 0, 0, phi + 180 * (theta < 0)).round(1) % 360
    judged = np.asarray(polar.judged, dtype=bool)
    scale = _Scale(values, polar.limit, polar.unit)
    azimuths = np.unique(phi[theta > 0])
    edges = {azimuth: _edges(theta[phi == azimuth]) for azimuth in azimuths}
    rim = max((each[-1] for each in edges.values()), default=10.0)
    centre, radius = complex(WIDTH / 2, 92), 76.0

    def at(angle: float, azimuth: float) -> complex:
        return complex(centre + radius * angle / rim * np.exp(-1j * np.radians(azimuth)))

    def sector(angle: float, azimuth: float) -> str:
        others = (azimuths[azimuths != azimuth] - azimuth) % 360
        start = azimuth - (360 - others.max(initial=315)).clip(max=45) / 2
        turn = np.linspace(start, azimuth + others.min(initial=45) / 2, 6)
        if angle:
            ring = np.searchsorted(edges[azimuth], angle)
            inner, outer = edges[azimuth][ring - 1 : ring + 1]
            corners = [at(outer, a) for a in turn] + [at(inner, a) for a in turn[::-1]]
        else:
            outer = min((each[0] for each in edges.values()), default=rim / 2)
            corners = [at(outer, a) for a in range(0, 360, 15)]
        return "M" + "L".join(f"{z.real:.1f} {z.imag:.1f}" for z in corners) + "z"

    shapes, marks = [f'<circle cx="{centre.real}" cy="{centre.imag}" r="{radius + 1.5}" class="screen"/>'], []
    cells: dict[tuple[float, float], Cell] = {}
    for n in np.argsort(judged, kind="stable"):
        value, missed = float(values[n]), judged[n] and scale.misses(values[n])
        look = f'fill="{scale.fill(value)}" class="cell"' if judged[n] else 'class="unjudged"'
        shapes.append(f'<path d="{sector(theta[n], phi[n])}" {look}/>')
        place = at(theta[n], phi[n])
        marks += [label(place.real, place.imag, MISS, "missed")] * bool(missed)
        cells[theta[n], phi[n]] = _cell(scale, value, judged[n])
    for azimuth in range(0, 360, 45):
        place = at(rim * (1.17 if azimuth % 180 != 90 else 1.12), azimuth)
        marks.append(label(place.real, place.imag, f"{azimuth}°", "faint"))
    step = 5 if rim < 20 else 10 if rim < 55 else 20
    for angle in np.arange(1, 7)[: int(rim // step)] * step:
        place = at(angle, 247.5)
        marks.append(label(place.real, place.imag, f"{angle:g}°", "ring"))
    drawing = Drawing(polar.title, svg_of(polar.title, 184, shapes + marks), captions=[polar.caption])
    drawing.legend = scale.legend(any(map(scale.misses, values[judged])))
    if not judged.all():
        outline = f'<path d="M6 1h12v8H6z" fill="none" stroke="{RULE}" stroke-dasharray="1.5 1.5"/>'
        drawing.legend.append((swatch(outline), "not judged, in brackets"))
    drawing.grid = _directions(cells)
    drawing.wide, drawing.beside = True, len(drawing.grid.columns) <= 7
    return drawing


def _edges(angles: Array) -> Array:
    """Halfway between the angles of one azimuth, and as far beyond the last."""
    rings = np.unique([0, *angles])
    return np.append(rings[:-1] + np.diff(rings) / 2, 1.5 * rings[-1] - 0.5 * rings[-2])


def _directions(cells: dict[tuple[float, float], Cell]) -> Grid:
    thetas, phis = (sorted({direction[at] for direction in cells}) for at in (0, 1))
    if len(thetas) <= MOST_COLUMNS or len(thetas) <= len(phis):
        rows = [[Cell(f"{p:g}°"), *(cells.get((t, p), Cell(GAP, "n")) for t in thetas)] for p in phis]
        return Grid([Cell("Azimuth"), *(Cell(f"θ {t:g}°", "n") for t in thetas)], rows)
    rows = [[Cell(f"{t:g}°"), *(cells.get((t, p), Cell(GAP, "n")) for p in phis)] for t in thetas]
    return Grid([Cell("θ"), *(Cell(f"azimuth {p:g}°", "n") for p in phis)], rows)
