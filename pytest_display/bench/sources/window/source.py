"""The window as a pattern source and a guide."""

from __future__ import annotations

import threading
import time
from contextlib import closing, suppress
from typing import Any

from pytest_display.bench.devices import Connection
from pytest_display.bench.sources.window.pixels import words
from pytest_display.bench.sources.window.process import WindowProcess
from pytest_display.model.errors import BenchFault, InputError, Misread
from pytest_display.model.picture import Canvas, Picture, Position
from pytest_display.patterns.raster import render

Reply = dict[str, Any]
APPEAR_TIMEOUT_S = 10.0


def list_screens() -> list[str]:
    """One line a screen, starting with the number that ``window:SCREEN`` takes."""
    with closing(WindowProcess()) as process:
        return _listed(process.ask("screens")["screens"])


def _describe(screen: Reply) -> str:
    name = " ".join(dict.fromkeys(filter(None, (screen["name"], screen["model"])))) or "unnamed"
    return f"{name}, {screen['width']} × {screen['height']}, {screen['bits']} bits"


def _listed(screens: list[Reply]) -> list[str]:
    return [f"{number}: {_describe(screen)}" for number, screen in enumerate(screens, start=1)]


def choose_screen(wanted: str, screens: list[Reply]) -> int:
    """The index of a screen given by number, name or model. The first screen is the primary one."""
    word = wanted.casefold() or "1"
    found = [index for index in range(len(screens)) if word == str(index + 1)] or [
        index
        for index, screen in enumerate(screens)
        if word in (screen["name"].casefold(), screen["model"].casefold())
    ]
    if len(found) == 1:
        return found[0]
    cause = f"{len(found)} screens are called {wanted!r}" if found else f"there is no screen {word!r}"
    raise InputError(
        cause, remedy=f"Give its number, from: {'; '.join(_listed(screens))}.", key="--display-patterns"
    )


class Window:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._process: WindowProcess | None = None
        self._screen: Reply = {}
        self._player: threading.Thread | None = None
        self._stop = threading.Event()
        self._player_fault: Exception | None = None

    def open(self) -> str:
        self._process = WindowProcess()
        found = self._process.ask("screens")
        index = choose_screen(self._connection.port, found["screens"])
        self._screen, signal = found["screens"][index], self._connection.display.signal
        if signal.bit_depth > self._screen["bits"] or self._screen["bits"] < 8:
            raise InputError(
                f"the display file says {signal.bit_depth} bits, but the window has {self._screen['bits']} "
                f"on screen {index + 1}",
                remedy="Set display.bit_depth to 8, run X11 at depth 30, or use a pattern generator.",
            )
        if len(found["screens"]) > 1 and not self._connection.port:
            screens = "; ".join(_listed(found["screens"]))
            self._connection.person.tell(
                f"Patterns go to screen 1. --display-patterns=window:N chooses from {screens}."
            )
        if trouble := self._in_place("open", index=index)["trouble"]:
            raise BenchFault(f"the pattern window {trouble}", remedy="Unlock the desktop, and try again.")
        self.show(Picture(signal, signal.grey(0)))
        return (
            f"window on screen {index + 1} ({_describe(self._screen)}, {found['platform']}){self._mismatch()}"
        )

    def _in_place(self, action: str = "return", **details: Any) -> Reply:
        """Wait for the desktop to put the window on its screen, unless that is gone (switched off, say)."""
        deadline = time.monotonic() + APPEAR_TIMEOUT_S
        state = self._ask(action, forget=True, **details)
        while state["trouble"] and state["screen"] and time.monotonic() < deadline:
            time.sleep(0.02)
            state = self._ask("state", forget=True)
        return state

    def _mismatch(self) -> str:
        native = self._connection.display.resolution
        if not native or sorted(native) == sorted((self._screen["width"], self._screen["height"])):
            return ""
        note = f"the display file says {native[0]} × {native[1]}"
        self._connection.person.tell(f"Warning: the window is on {_describe(self._screen)}, but {note}.")
        return f"; {note}"

    def cannot_draw(self, picture: Picture) -> str | None:
        bits = self._screen.get("bits", 10)
        if picture.signal.bit_depth > bits:
            return f"the window carries at most {bits} bits, not {picture.signal.bit_depth}"
        return None

    def show(self, picture: Picture) -> None:
        self._stop_playing()
        if reason := self.cannot_draw(picture):
            raise BenchFault(f"{picture.name or 'the picture'} cannot be shown: {reason}")
        self._in_place()
        if not picture.artwork:
            # As geometry, which costs the same at any resolution.
            ground, *fills = words(
                [picture.ground, *(box.rgb for box in picture.boxes)], picture.signal, self._bits
            ).tolist()
            boxes = [
                (box.x, box.y, box.width, box.height, fill)
                for box, fill in zip(picture.boxes, fills, strict=True)
            ]
            self._ask("boxes", ground=ground, boxes=boxes)
            return
        self._send_frame(picture, 0)
        if picture.duration_s:
            self._player = threading.Thread(target=self._play, args=(picture,), daemon=True)
            self._player.start()

    def check(self) -> None:
        if self._player_fault:
            raise self._player_fault
        state = self._ask("state", forget=True)
        remedy = "Keep the window on its screen, and the display connected."
        if state["trouble"]:
            raise BenchFault(f"the pattern window {state['trouble']}", remedy=remedy)
        if state["interrupted"]:
            raise Misread("the pattern window left its screen for a moment", remedy=remedy)

    def guide(self, text: str, position: Position | None, theta: float = 0.0, phi: float = 0.0) -> None:
        self._stop_playing()
        self._ask("return")
        self._ask("guide", text=text, position=position, theta=theta, phi=phi)

    def key(self) -> str | None:
        return self._ask("key")["key"]

    def close(self) -> None:
        self._stop_playing()
        if self._process:
            with suppress(OSError):
                self._process.close()
        self._process = None

    @property
    def _bits(self) -> int:
        return self._screen.get("bits", 8)

    def _ask(self, action: str, **details: Any) -> Reply:
        if self._process is None:
            raise BenchFault("the pattern window is not open")
        reply = self._process.ask(action, **details)
        self._screen.update(reply.get("screen") or {})
        return reply

    def _send_frame(self, picture: Picture, number: int) -> None:
        width, height, rate = (self._screen[key] for key in ("width", "height", "rate"))
        time_s = number % max(1, round(picture.duration_s * rate)) / rate
        codes = render(picture, Canvas(width, height, self._connection.display.aspect, time_s, rate))
        self._ask("pixels", pixels=words(codes, picture.signal, self._bits), later_frame=number > 0)

    def _play(self, picture: Picture) -> None:
        """Frames follow the clock, so speeds stay true on a computer too slow to draw them all."""
        start, rate, number = time.monotonic(), self._screen["rate"], 0
        loop = max(1, round(picture.duration_s * rate))
        try:
            while not self._stop.wait(max(0, start + (number + 1) / rate - time.monotonic())):
                due = max(number + 1, int((time.monotonic() - start) * rate))
                # A loop's first frame is never dropped: it may be a flash.
                number = min(due, (number // loop + 1) * loop)
                self._send_frame(picture, number)
        except Exception as fault:
            self._player_fault = fault

    def _stop_playing(self) -> None:
        if self._player:
            self._stop.set()
            self._player.join()
        self._player, self._player_fault = None, None
        self._stop.clear()
