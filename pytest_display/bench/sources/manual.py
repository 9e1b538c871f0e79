"""The operator puts each picture on the screen, from any generator or player."""

from __future__ import annotations

from pytest_display.bench.devices import Connection
from pytest_display.model.errors import InputError
from pytest_display.model.picture import CENTRE, Box, Picture
from pytest_display.model.signal import Rgb, Signal
from pytest_display.patterns.raster import whole_codes

_MOST_BOXES_LISTED = 5


class Manual:
    transfers = ("sdr", "pq", "hlg")

    def __init__(self, connection: Connection) -> None:
        if connection.port:
            cause = f"manual takes nothing after a colon, but has {connection.port!r}"
            raise InputError(cause, remedy="Write --display-patterns=manual.", key="--display-patterns")
        self._connection = connection
        self._instruction = ""

    def open(self) -> str:
        if not self._connection.person.present:
            raise InputError(
                "manual patterns need an operator",
                remedy="Run in a terminal without --display-unattended, or choose another source.",
                key="--display-patterns",
            )
        self._connection.person.tell(f"You show each picture. Codes are {self._connection.display.signal}.")
        return "shown by the operator"

    def cannot_draw(self, picture: Picture) -> str | None:
        if picture.artwork and not picture.name:
            return "it has artwork, and no name to ask for it by"
        return None

    def show(self, picture: Picture) -> None:
        wanted = instruction(picture) + (f" Send it with {picture.metadata}." if picture.metadata else "")
        if wanted != self._instruction:
            self._instruction = ""
            self._connection.person.confirm(wanted)
            self._instruction = wanted

    def close(self) -> None:
        self._instruction = ""


def instruction(picture: Picture) -> str:
    ground = _colour(picture.ground, picture.signal)
    if picture.artwork or (picture.name and len(picture.boxes) > _MOST_BOXES_LISTED):
        return f"{'Play' if picture.duration_s else 'Show'} pattern {picture.name}."
    patches = "; ".join(f"{_colour(box.rgb, picture.signal)}, {_place(box)}" for box in picture.boxes)
    what = f"on a ground of {ground}: {patches}" if patches else f"{ground} on the whole screen"
    return f"Show pattern {picture.name}, which is {what}." if picture.name else f"Show {what}."


def _colour(rgb: Rgb, signal: Signal) -> str:
    red, green, blue = whole_codes(rgb, signal).tolist()
    codes, name = f"RGB {red}, {green}, {blue}", signal.describe((red, green, blue)).split()[0]
    return codes if name == "RGB" else f"{name} ({codes})"


def _place(box: Box) -> str:
    x, y = round(box.x + box.width / 2, 3), round(box.y + box.height / 2, 3)
    where = (
        "in the centre"
        if (x, y) == CENTRE
        else f"centred {100 * x:.3g} % from the left and {100 * y:.3g} % from the top"
    )
    return f"{100 * box.width:.3g} % wide and {100 * box.height:.3g} % high, {where}"
