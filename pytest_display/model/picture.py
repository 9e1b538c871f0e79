"""What the screen shows, as geometry and code values. One picture serves every resolution."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from pytest_display.model.hdr import StaticMetadata
from pytest_display.model.signal import Array, Rgb, Signal

Position = tuple[float, float]
CENTRE: Position = (0.5, 0.5)


@dataclass(frozen=True)
class Box:
    """A filled rectangle. Its top left corner and its size are fractions of the screen."""

    x: float
    y: float
    width: float
    height: float
    rgb: Rgb

    @classmethod
    def around(cls, centre: Position, width: float, height: float, rgb: Rgb) -> Box:
        """Centred on a point, and moved inwards where it would leave the screen."""
        width, height = min(width, 1.0), min(height, 1.0)
        x = min(max(centre[0] - width / 2, 0.0), 1 - width)
        y = min(max(centre[1] - height / 2, 0.0), 1 - height)
        return cls(x, y, width, height, rgb)

    def holds(self, point: Position) -> bool:
        return self.x <= point[0] <= self.x + self.width and self.y <= point[1] <= self.y + self.height


@dataclass(frozen=True)
class Canvas:
    """The raster and the moment for which artwork is painted."""

    width: int
    height: int
    aspect: float
    """Picture width over height. It differs from ``width / height`` where pixels are not square."""
    time_s: float = 0.0
    field_rate: float = 50.0
    """Pictures a second: fields when interlaced, else frames."""
    interlaced: bool = False


@dataclass(frozen=True)
class Picture:
    """Boxes on a ground, in the order given. Codes may be fractional: they are rounded when drawn."""

    signal: Signal
    ground: Rgb
    boxes: tuple[Box, ...] = ()
    name: str = ""
    artwork: Callable[[Canvas], Array] | None = field(default=None, compare=False)
    """For what boxes cannot express: returns (height, width, 3) codes that replace the ground."""
    duration_s: float = 0.0
    """Above zero, the artwork moves, and starts again after this long."""
    swapped_fields_s: tuple[float, float] | None = None
    """A stretch of time that interlaced output carries in the wrong field order."""
    metadata: StaticMetadata | None = field(default=None, repr=False)
    """Sent with a PQ picture, where the source can. Without any, what was sent last stays."""

    @classmethod
    def patch(
        cls,
        signal: Signal,
        rgb: Rgb,
        area: float = 100.0,
        centre: Position = CENTRE,
        metadata: StaticMetadata | None = None,
    ) -> Picture:
        """A patch of the screen's own shape on black. ``area`` is in percent."""
        if area >= 100:
            return cls(signal, rgb, metadata=metadata)
        side = math.sqrt(area / 100)
        return cls(signal, signal.grey(0), (Box.around(centre, side, side, rgb),), metadata=metadata)

    def colour_at(self, point: Position) -> Rgb:
        return next((box.rgb for box in reversed(self.boxes) if box.holds(point)), self.ground)
