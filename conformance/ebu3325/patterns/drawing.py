"""What the artwork shares: lettering, regions, and grey pictures."""

from __future__ import annotations

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from pytest_display import Array, Canvas, Position

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

_CAPITAL_HEIGHT = 0.729
"""Of DejaVu Sans Bold, in ems."""


def as_rgb(plane: Array) -> Array:
    """One plane seen as three, without a copy: the renderers then convert it only once."""
    return np.broadcast_to(plane[..., None], (*plane.shape, 3))


def flat(canvas: Canvas, code: float) -> Array:
    return np.full((canvas.height, canvas.width), code, dtype=np.float32)


def region(image: Array, left: float, top: float, right: float, bottom: float) -> Array:
    """A view of the part between these fractions of the picture."""
    height, width = image.shape[:2]
    return image[round(top * height) : round(bottom * height), round(left * width) : round(right * width)]


def pixel_shape(canvas: Canvas) -> float:
    """A pixel's width over its height."""
    return canvas.aspect * canvas.height / canvas.width


@cache
def _font(capital_height: int) -> FreeTypeFont:
    from PIL import ImageFont

    # matplotlib carries this font, so the lettering is the same on every system.
    package = find_spec("matplotlib")
    assert package is not None
    path = Path(str(package.origin)).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans-Bold.ttf"
    return ImageFont.truetype(
        path, round(capital_height / _CAPITAL_HEIGHT), layout_engine=ImageFont.Layout.BASIC
    )


def lettering(text: str, height: int, canvas: Canvas, margin: int = 0) -> Array:
    """How much of each pixel a line of bold capitals covers, from 0 to 1, with a margin above and below."""
    from PIL import Image, ImageDraw

    font = _font(height)
    image = Image.new("L", (max(1, round(font.getlength(text))), height + 2 * margin))
    ImageDraw.Draw(image).text((0, margin + height), text, fill=255, font=font, anchor="ls")
    width = max(1, round(image.width / pixel_shape(canvas)))
    return np.asarray(image.resize((width, image.height), Image.Resampling.BOX), dtype=np.float32) / 255


def write(image: Array, canvas: Canvas, text: str, centre: Position, height: float, code: float) -> None:
    """Letter a plane or an R'G'B' image in grey. ``height`` is a fraction of the picture's."""
    lines = max(5, round(height * canvas.height))
    cover = lettering(text, lines, canvas, margin=lines // 4)
    top = max(0, round(centre[1] * canvas.height - cover.shape[0] / 2))
    left = max(0, round(centre[0] * canvas.width - cover.shape[1] / 2))
    under = np.atleast_3d(image)[top : top + cover.shape[0], left : left + cover.shape[1]]
    under += cover[: under.shape[0], : under.shape[1], None] * (code - under)
