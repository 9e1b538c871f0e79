"""The page as the run knows it: what it should show, and what it last said of itself."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, Field

from pytest_display.bench.prompt import STOP, Prompt
from pytest_display.bench.sources.card import card_of
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Signal
from pytest_display.patterns.raster import deepened, pixel_box

BITS = 8
HOLD_S = 1.0
"""A request waits so long for news, so a page that lives is heard at least so often."""
LOST_S = 5.0
_MOST_PIXELS = 16384
_TURN_BACK = "Turn the display back, or tap here for the full screen."


class Report(BaseModel):
    """What the page sends with each request."""

    page: str = Field(max_length=64)
    """New with each loading."""
    serial: int
    received: int
    painted: int
    """The number of the scene that is on the screen."""
    width: int = Field(ge=1, le=_MOST_PIXELS)
    height: int = Field(ge=1, le=_MOST_PIXELS)
    visible: bool
    full: bool
    awake: bool
    upsets: int
    """How often the page was hidden, resized or left."""
    answer: tuple[int, str] | None = None
    stop: bool = False
    gone: bool = False

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height


class Page:
    def __init__(self) -> None:
        self.report: Report | None = None
        self.browser = ""
        self.frame = b""
        self.size: tuple[int, int] | None = None
        """What the page must keep, from the first picture on."""
        self.wants_full = True
        self._news = threading.Condition()
        self._heard = 0.0
        # Numbers go on rising from server to server, as a page may outlive one.
        self._number = self._laid_out = self._frames = self._cards = int(time.time() * 1000)
        self._picture = Picture(Signal(), (0, 0, 0))
        self._prompt: Prompt | None = None
        self._stop = self._over = False

    def show(self, picture: Picture, frame: bytes = b"") -> int:
        """This and the next two give a number to wait for. A ``frame`` is the whole picture as a PNG."""
        with self._news:
            self._picture, self.frame, self._frames = picture, frame, self._frames + 1
            return self.renew()

    def prompt(self, prompt: Prompt | None) -> int:
        with self._news:
            self._prompt, self._cards = prompt, self._cards + 1
            return self.renew()

    def renew(self) -> int:
        with self._news:
            self._number += 1
            self._news.notify_all()
            return self._number

    def end(self) -> int:
        self._over = True
        return self.renew()

    def has_painted(self, number: int) -> bool:
        return self.report is not None and self.report.painted >= max(number, self._laid_out)

    def wait(self, until: Callable[[], object], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        with self._news:
            # In short steps: a page gets lost without any news, and Windows takes Ctrl-C only between them.
            while not until() and (left := deadline - time.monotonic()) > 0:
                self._news.wait(min(left, 0.2))
            return bool(until())

    def answer(self) -> str | None:
        with self._news:
            stop, self._stop = self._stop, False
            card, text = (self.report and self.report.answer) or (None, None)
            return STOP if stop else text if card == self._cards else None

    def trouble(self) -> str:
        if self.report is None or self._is_lost():
            return "is lost"
        if not self.report.visible:
            return "is hidden"
        if self.size and self.report.size != self.size:
            return "has {} × {} pixels, not {} × {}".format(*self.report.size, *self.size)
        return ""

    def exchange(self, report: Report, browser: str) -> dict[str, Any] | None:
        """Takes a report, and gives the scene once there is a new one. A second page gets None."""
        with self._news:
            if self.report and self.report.page != report.page:
                # A reload may say hello before its goodbye has arrived.
                stranger = self.size and browser != self.browser
                if stranger or report.gone or not self.wait(self._is_lost, HOLD_S):
                    return None
            last = self.report if self.report and self.report.page == report.page else None
            if last is None or report.serial > last.serial:
                if last is None or report.size != last.size:
                    self._laid_out = self.renew()
                self.report, self.browser, self._heard = report, browser, time.monotonic()
                self._stop |= report.stop
                self._news.notify_all()
            self.wait(lambda: self._number != report.received or self.report is not report, HOLD_S)
            return self._scene(*report.size)

    def _is_lost(self) -> bool:
        return self.report is None or self.report.gone or time.monotonic() - self._heard > LOST_S

    def _scene(self, width: int, height: int) -> dict[str, Any]:
        picture, prompt, card = self._picture, self._prompt, self._cards
        if self.size not in (None, (width, height)) and not (prompt and (prompt.choices or prompt.entry)):
            prompt, card = Prompt(("The run is paused, as the page has changed its size.", _TURN_BACK)), -1
        ground, *fills = deepened(
            [picture.ground, *(b.rgb for b in picture.boxes)], picture.signal, BITS
        ).tolist()
        spans = [pixel_box(box, width, height) for box in picture.boxes]
        return {
            "number": self._number,
            "over": self._over,
            "wants_full": self.wants_full,
            "frame": self._frames if self.frame else None,
            "ground": ground,
            "boxes": [
                (x.start, y.start, x.stop - x.start, y.stop - y.start, fill)
                for (y, x), fill in zip(spans, fills, strict=True)
            ],
            "card": prompt and card_of(prompt, card, width, height),
        }
