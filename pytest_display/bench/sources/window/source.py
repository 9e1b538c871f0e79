"""The window as a pattern source and a guide."""

from __future__ import annotations

import time
from contextlib import closing, suppress
from typing import Any

from pytest_display.bench.devices import Connection
from pytest_display.bench.prompt import Prompt
from pytest_display.bench.sources.card import card_of
from pytest_display.bench.sources.film import Film
from pytest_display.bench.sources.window.pixels import words
from pytest_display.bench.sources.window.process import WindowProcess
from pytest_display.model.errors import BenchFault, InputError, Misread
from pytest_display.model.picture import Canvas, Picture

Reply = dict[str, Any]
APPEAR_TIMEOUT_S = 10.0
_FOCUS_TIMEOUT_S = 1.0


def find_screens() -> list[Reply]:
    """What the desktop knows of each screen. The first is the primary one."""
    with closing(WindowProcess()) as process:
        return process.ask("screens")["screens"]


def list_screens() -> list[str]:
    """One line a screen, starting with the number that ``window:SCREEN`` takes."""
    return _listed(find_screens())


def describe_screen(screen: Reply) -> str:
    name = " ".join(dict.fromkeys(filter(None, (screen["name"], screen["model"])))) or "unnamed"
    return f"{name}, {screen['width']} × {screen['height']}, {screen['bits']} bits"


def _listed(screens: list[Reply]) -> list[str]:
    return [f"{number}: {describe_screen(screen)}" for number, screen in enumerate(screens, start=1)]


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
        self._film = Film()
        self._in_view = False
        self._cards = 0

    def open(self) -> str:
        self._process = WindowProcess()
        found = self._process.ask("screens")
        index, signal = self._choose(found["screens"]), self._connection.display.signal
        if len(found["screens"]) > 1 and not self._connection.port:
            screens = "; ".join(_listed(found["screens"]))
            self._connection.person.tell(
                f"Patterns go to screen 1. --display-patterns=window:N chooses from {screens}."
            )
        if trouble := self._in_place("open", index=index)["trouble"]:
            raise BenchFault(f"the pattern window {trouble}", remedy="Unlock the desktop, and try again.")
        self._in_view = True
        self.show(Picture(signal, signal.grey(0)))
        facts = f"{describe_screen(self._screen)}, {found['platform']}"
        return f"window on screen {index + 1} ({facts}){self._mismatch()}"

    def look_ahead(self) -> list[str]:
        """What ``open`` would find, with no window."""
        index = self._choose(find_screens())
        return [
            f"Patterns go to screen {index + 1} ({describe_screen(self._screen)}){self._mismatch(False)}."
        ]

    def _choose(self, screens: list[Reply]) -> int:
        index = choose_screen(self._connection.port, screens)
        self._screen, depth = screens[index], self._connection.display.bit_depth
        if depth > self._screen["bits"] or self._screen["bits"] < 8:
            raise InputError(
                f"the display file says {depth} bits, but the window has {self._screen['bits']} "
                f"on screen {index + 1}",
                remedy="Set display.bit_depth to 8, run X11 at depth 30, or use a pattern generator.",
            )
        return index

    def _in_place(self, action: str = "forward", **details: Any) -> Reply:
        """Wait for the desktop to put the window on its screen, unless that is gone (switched off, say)."""
        start, state = time.monotonic(), self._ask(action, forget=True, **details)
        # A desktop may refuse to put the window in front.
        while state["screen"] and time.monotonic() - start < (
            APPEAR_TIMEOUT_S if state["trouble"] else _FOCUS_TIMEOUT_S * state["behind"]
        ):
            time.sleep(0.02)
            state = self._ask("state", forget=True)
        return state

    def _mismatch(self, tell: bool = True) -> str:
        native = self._connection.display.resolution
        if not native or sorted(native) == sorted((self._screen["width"], self._screen["height"])):
            return ""
        note = f"the display file says {native[0]} × {native[1]}"
        if tell:
            self._connection.person.tell(
                f"Warning: the window is on {describe_screen(self._screen)}, but {note}."
            )
        return f"; {note}"

    def cannot_draw(self, picture: Picture) -> str | None:
        bits = self._screen.get("bits", 10)
        if picture.signal.bit_depth > bits:
            return f"the window carries at most {bits} bits, not {picture.signal.bit_depth}"
        return None

    def show(self, picture: Picture) -> None:
        self._film.stop()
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
        width, height, rate = (self._screen[key] for key in ("width", "height", "rate"))
        self._film.play(
            picture,
            Canvas(width, height, self._connection.display.aspect, 0.0, rate),
            lambda codes: self._ask("pixels", pixels=words(codes, picture.signal, self._bits)),
        )

    def uncover(self) -> bool:
        before = self._ask("state")
        self._in_place()
        return bool(before["trouble"] or before["behind"] or before["interrupted"])

    def check(self) -> str | None:
        self._film.check()
        state = self._ask("state", forget=True)
        if state["trouble"] or state["interrupted"]:
            remedy = "Keep the window in front and on its screen, and the display connected."
            raise Misread(f"the pattern window {state['trouble'] or 'was out of view'}", remedy=remedy)
        return "Another window stayed over a part of the patterns." if state["covered"] else None

    def prompt(self, prompt: Prompt | None) -> None:
        if self._in_view:
            self._cards += 1
            size = (self._screen["width"], self._screen["height"])
            if prompt and (prompt.choices or prompt.entry):
                self._ask("forward")
            self._ask("card", card=prompt and card_of(prompt, self._cards, *size))

    def answer(self) -> str | None:
        return self._ask("answer")["answer"] if self._in_view else None

    def close(self) -> None:
        self._in_view = False
        if self._process:
            with suppress(OSError):
                self._process.close()
        self._film.stop()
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
