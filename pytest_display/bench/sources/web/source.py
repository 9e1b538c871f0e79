"""The page as a pattern source and a guide."""

from __future__ import annotations

import io
import math
import re
import time

import numpy as np
from PIL import Image

from pytest_display.bench.devices import Connection
from pytest_display.bench.prompt import STOP, Prompt
from pytest_display.bench.sources.film import Film
from pytest_display.bench.sources.generator import Address, reason_of
from pytest_display.bench.sources.web.invitation import SUGGESTED_PORT, invite
from pytest_display.bench.sources.web.page import BITS, Page, Report
from pytest_display.bench.sources.web.server import Server, new_token
from pytest_display.model.errors import BenchFault, InputError, Misread
from pytest_display.model.picture import Canvas, Picture
from pytest_display.model.signal import Array
from pytest_display.patterns.raster import deepened

PAINT_S = 5.0
TAP_S = 10.0
"""How long an unattended run waits for the tap that a browser wants before it goes full screen."""
STEADY_S = 0.5
_FRAME_RATE = 60.0
# Most browsers claim to be the later ones too.
_BROWSERS = {
    "SamsungBrowser": "Samsung Internet",
    "Edg": "Edge",
    "Firefox|FxiOS": "Firefox",
    "HeadlessChrome|Chrome|CriOS": "Chrome",
    "Version": "Safari",
}
_NOT_FULL = (
    "Warning: the page is not full screen, so patches are placed and sized within the browser's window."
    " Choose full screen in its menu (F11 on a computer); on an iPhone, use Share, Add to Home Screen, and"
    " open that."
)
_NOT_AWAKE = (
    "Warning: this browser will not keep the screen awake. In the display's settings, set the screen timeout"
    " (Auto-Lock) to its longest, and switch off automatic brightness."
)


class Web:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        host = re.sub(r"(^|:)0$", "", connection.port)
        address = Address.parse(host, Address("127.0.0.1", SUGGESTED_PORT), "web[:HOST:PORT]")
        self._address = address if re.search(r"(^|:)\d+$", host) else Address(address.host, 0)
        self._token = new_token()
        self._server: Server | None = None
        self._page = Page()
        self._film = Film()
        self._latest = 0
        self._calm: tuple[str, int] | None = None
        """The page and its count of upsets, when the picture was last known to be in view."""
        self._paused = False

    def cannot_draw(self, picture: Picture) -> str | None:
        if picture.signal.bit_depth > BITS:
            return f"a web page carries {BITS} bits, not {picture.signal.bit_depth}"
        return None

    def open(self) -> str:
        self._listen()
        page, seconds = self._page, self._connection.connect_timeout_s
        if not page.wait(lambda: not page.trouble(), seconds):
            remedy = "Check the display's network and the firewall, or raise bench.connect_timeout_s."
            raise BenchFault(f"no browser opened the page within {seconds:g} s", remedy=remedy)
        self._go_full_screen()
        report, signal = self._report, self._connection.display.signal
        page.size, page.wants_full = report.size, report.full
        self.show(Picture(signal, signal.grey(0)))
        self._paused = False
        if not report.awake:
            self._connection.person.tell(_NOT_AWAKE)
        facts = [_name_of(page.browser), "{} × {}".format(*report.size), f"{BITS} bits"]
        facts += [] if report.full else ["not full screen"]
        if (native := self._connection.display.resolution) and sorted(native) != sorted(report.size):
            facts.append(note := "the display file says {} × {}".format(*native))
            self._connection.person.tell(f"Warning: the page has {facts[1]} pixels, but {note}.")
        return f"web page ({', '.join(facts)}); the codes went through a browser, which may convert colours"

    def _listen(self) -> None:
        self._page = Page()
        try:
            self._server = Server(self._address, self._token, self._page)
        except OSError as error:
            raise InputError(
                f"the page cannot be served on {self._address} ({reason_of(error)})",
                remedy="Give a free port, and an address of this computer or 0.0.0.0.",
                key="--display-patterns",
            ) from None
        # A station that connects afresh keeps its address, where the page finds it again.
        self._address = Address(*self._server.socket.getsockname()[:2])
        invite(self._address, self._token)

    def _go_full_screen(self) -> None:
        page, person = self._page, self._connection.person
        if not self._report.full and person.present:
            person.confirm("Turn the display as it will be measured. A tap on the page makes it full screen.")
        elif not self._report.full:
            page.prompt(Prompt(("Tap here for the full screen.",)))
            page.wait(lambda: self._report.full, TAP_S)
            page.prompt(None)
        self._await_steady()
        if not self._report.full:
            person.tell(_NOT_FULL)
            if person.present:
                person.confirm("Make the page full screen by hand, or leave it as it is.")
                self._await_steady()

    def _await_steady(self) -> None:
        """A browser takes a moment, and several steps, to go full screen."""
        for _ in range(10):
            self._await(self._page.renew())
            before = self._upsets()
            if not self._page.wait(lambda: self._upsets() != before, STEADY_S):  # noqa: B023
                return

    def show(self, picture: Picture) -> None:
        self._film.stop()
        if reason := self.cannot_draw(picture):
            raise BenchFault(f"{picture.name or 'the picture'} cannot be shown: {reason}")
        page = self._page
        if not (self._server and page.size):
            raise BenchFault("the page is not open")

        def send(codes: Array) -> None:
            pixels, png = deepened(codes, picture.signal, BITS).astype(np.uint8), io.BytesIO()
            Image.fromarray(pixels if pixels.shape[2] == 3 else pixels[..., 0]).save(
                png, "PNG", compress_level=1
            )
            self._painted(page.show(picture, png.getvalue()))

        if picture.artwork:
            self._film.play(
                picture, Canvas(*page.size, self._connection.display.aspect, 0.0, _FRAME_RATE), send
            )
        self._await(page.renew() if picture.artwork else page.show(picture))
        self._calm = self._upsets()

    def uncover(self) -> bool:
        was_up = self._page.has_painted(self._latest) and not self._page.trouble()
        self._await(self._page.renew())
        calm, self._calm = self._calm, self._upsets()
        return not was_up or calm != self._calm

    def check(self) -> str | None:
        self._film.check()
        # Only a fresh answer shows that the page was there to the end of the reading.
        if not self._painted(self._page.renew()) or self._upsets() != self._calm:
            cause = f"the page {self._page.trouble() or 'was out of view'}"
            raise Misread(cause, remedy="Keep it in front, and the display awake and as it is turned.")
        return "The run paused for a page that was hidden, resized or lost." if self._paused else None

    def prompt(self, prompt: Prompt | None) -> None:
        if self._server:
            self._latest = self._page.prompt(prompt)
            if prompt is None:
                self._painted(self._latest)

    def answer(self) -> str | None:
        return self._page.answer()

    def close(self) -> None:
        page = self._page
        if self._server:
            last = page.end()
            page.wait(lambda: page.has_painted(last) or page.trouble(), 1.0)
            self._server.close()
        self._server = None
        self._film.stop()

    @property
    def _report(self) -> Report:
        assert self._page.report
        return self._page.report

    def _upsets(self) -> tuple[str, int]:
        return self._report.page, self._report.upsets

    def _painted(self, number: int) -> bool:
        page = self._page
        return page.wait(lambda: page.has_painted(number) or page.trouble(), PAINT_S) and not page.trouble()

    def _await(self, number: int) -> None:
        """The run pauses here until the page is in order: with an operator, for as long as it takes."""
        if self._painted(number):
            return
        page, person, start = self._page, self._connection.person, time.monotonic()
        seconds = math.inf if person.present else self._connection.connect_timeout_s
        said = None
        while not page.wait(lambda: page.has_painted(number) and not page.trouble(), STEADY_S):
            if (trouble := page.trouble() or said or "does not paint") != said:
                person.tell(
                    f"Paused: the page {(said := trouble)}. The run goes on when it is back as it was."
                )
            if page.answer() == STOP:
                raise KeyboardInterrupt
            if time.monotonic() - start > seconds:
                remedy = "Keep it in front, and the display awake; or raise bench.connect_timeout_s."
                raise BenchFault(f"the page {trouble}, and did not come back in {seconds:g} s", remedy=remedy)
        if said:
            self._paused = True
            person.tell("The page is back.")


def _name_of(agent: str) -> str:
    for name in _BROWSERS:
        if found := re.search(rf"\b(?:{name})/(\d{{1,4}})", agent):
            return f"{_BROWSERS[name]} {found[1]}"
    return "an unknown browser"
