"""One matplotlib figure in the report's style, as SVG that can stand inside a page."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure

from pytest_display.report.ink import GRID, INK, MUTED, RULE
from pytest_display.report.text import shortened

WIDTH = 260.0
"""In points: half the width of a printed page."""
LEFT, RIGHT, TOP, BOTTOM = 42.0, 9.0, 6.0, 28.0
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.hinting": "none",
    "font.size": 7.5,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": RULE,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.titley": 1.0,
    "grid.color": GRID,
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.4,
    "lines.scale_dashes": False,
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.pad": 0,
    "ytick.major.pad": 0,
    "xtick.labelcolor": MUTED,
    "ytick.labelcolor": MUTED,
}
_TAG = re.compile(r"<[^>]*>")
_FONT = re.compile(r"font: (?:\d+ )?([\d.]+px)[^;\"]*|font-family:[^;\"]*;? ?")
_BALLAST = re.compile(r"<metadata>.*?</metadata>|<style.*?</style>|(?<=<g) id=\"[^\"]*\"|\n *", re.DOTALL)
_FINE = re.compile(r"(\.\d\d)\d+")


@contextmanager
def house_style(key: str) -> Iterator[None]:
    """Whatever the user's matplotlibrc says. ``key`` keeps a figure's ids apart from another's."""
    defaults = {name: value for name, value in matplotlib.rcParamsDefault.items() if name != "backend"}
    with matplotlib.rc_context(), warnings.catch_warnings():
        # The browser sets the text, so it does not matter which signs matplotlib's font lacks.
        warnings.simplefilter("ignore")
        matplotlib.rcParams.update(defaults | _STYLE | {"svg.hashsalt": key})
        yield


def new_axes(height: float, x_label: str, y_label: str) -> Axes:
    """Margins are fixed, since fitting them takes longer than drawing."""
    figure = Figure((WIDTH / 72, height / 72), dpi=72, frameon=False)
    inner = (WIDTH - LEFT - RIGHT, height - TOP - BOTTOM)
    axes = figure.add_axes((LEFT / WIDTH, BOTTOM / height, inner[0] / WIDTH, inner[1] / height))
    axes.patch.set_visible(False)
    axes.set_xlabel(shortened(x_label, int(inner[0] / 3.4)))
    axes.set_ylabel(shortened(y_label, int(inner[1] / 3.2)), va="baseline")
    axes.xaxis.set_label_coords(0.5, -17 / inner[1])
    axes.yaxis.set_label_coords((8 - LEFT) / inner[0], 0.5)
    return axes


def as_svg(axes: Axes, title: str) -> Markup:
    figure, text = axes.figure, io.StringIO()
    width, height = figure.bbox.size
    renderer: Any = RendererSVG(width, height, text, metadata={"Date": None})  # type: ignore[no-untyped-call]
    figure.draw(renderer)
    renderer.finalize()
    body = _BALLAST.sub("", text.getvalue().partition("<svg")[2].partition(">")[2])
    body = _TAG.sub(lambda tag: _FINE.sub(r"\1", _FONT.sub(_size_only, tag[0])), body)
    start = Markup('<svg class="plot" viewBox="0 0 {:g} {:g}" role="img" aria-label="{}">')
    return start.format(width, height, shortened(title, 200)) + Markup(body)


def _size_only(font: re.Match[str]) -> str:
    """The typeface is the page's."""
    return f"font-size: {font[1]}" if font[1] else ""
