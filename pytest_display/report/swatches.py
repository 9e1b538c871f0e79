"""Draws ``Swatches``, as text and boxes so that they flow on a phone."""

from __future__ import annotations

import re

import numpy as np
from markupsafe import Markup

from pytest_display.model.exhibits import Swatches
from pytest_display.report.drawing import Drawing
from pytest_display.report.text import figure, shortened

MOST, WORST = 176, 96
_PATCH = Markup(
    '<span class="patch{}"><i style="background:{}"></i><i style="background:{}"></i>'
    '<span><b>{}</b>{}<u style="width:{:.0f}%"></u></span></span>'
)


def draw_swatches(swatches: Swatches) -> Drawing:
    drawing = Drawing(swatches.title, captions=[swatches.caption], wide=True)
    values = np.asarray(swatches.values, dtype=float)
    sizes = np.nan_to_num(np.abs(values))
    shown = np.arange(len(values))
    if len(values) > MOST:
        shown = np.argsort(-sizes, kind="stable")[:WORST]
        drawing.captions.insert(0, f"The {WORST} worst of {len(values)}; results.json has the others.")
    largest = sizes.max(initial=0) or 1
    cells = (
        _PATCH.format(
            " worst" * bool(sizes[at] == largest),
            _colour(swatches.wanted[at]),
            _colour(swatches.measured[at]),
            figure(values[at], decimals=2 if largest < 100 else 1),
            shortened(swatches.names[at], 16),
            100 * sizes[at] / largest,
        )
        for at in shown.tolist()
    )
    drawing.svg = Markup('<div class="patches">{}</div>').format(Markup().join(cells))
    return drawing


def _colour(given: str) -> str:
    """Results can be edited, and a style must hold nothing else."""
    return given if re.fullmatch(r"#[0-9a-fA-F]{6}", given) else "none"
