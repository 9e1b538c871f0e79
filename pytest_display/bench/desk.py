"""Carries prompts and progress to the terminal and to the display itself, and answers back from either."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace

from rich.console import Console
from rich.padding import Padding
from rich.progress import BarColumn, Progress, TextColumn
from rich.table import Column, Table
from rich.text import Text

from pytest_display.bench import keyboard, stop_key
from pytest_display.bench.instructions import sketch
from pytest_display.bench.prompt import STOP, Cover, Guide, Prompt
from pytest_display.model.terminal_text import printable

GLANCE_S, GLANCE_EVERY_S = 1.0, 10.0
"""Between readings, the display shows the progress for so long, and at most so often."""
_POLL_S = 0.05
_MOST_NOTES = 12


class Desk:
    def __init__(self) -> None:
        self.guide: Guide | None = None
        self._console = Console(markup=False, highlight=False, emoji=False)
        self._bar: Progress | None = None
        self._watch: ExitStack | None = None
        self._measuring = False
        self.notes: deque[str] = deque(maxlen=_MOST_NOTES)
        """What the display will show with the next prompt."""
        self._status = ""
        self._shown: Prompt | None = None
        self._cleared_at = -math.inf
        self._settle_s: float | None = None
        """Set during a reading."""
        self._undisturbed = False
        self.by_hand = False
        """Answers may be typed ahead, and must then stay in the terminal for their prompt."""

    def tell(self, text: str) -> None:
        """The display shows it at once, unless it is being measured, and with the next prompt."""
        self._console.print(printable(text))
        self.notes.append(text.strip())
        if not (self._measuring or self._undisturbed):
            self._stand_by()

    def put(self, prompt: Prompt) -> str:
        """Waits for an answer that fits, from wherever it comes first. ``STOP`` is a Ctrl-C."""
        measuring = self._measuring
        self._stop_measuring()
        if self._settle_s is not None and prompt.entry:
            prompt = replace(prompt, cover=Cover.ON_DEMAND)
        elif measuring and not prompt.entry:
            # A second Enter, pressed during a reading, would take the next one in the wrong place.
            keyboard.drop_typed_ahead()
        self._print(prompt)
        while (answer := prompt.meant(self._listen(prompt))) is None:
            pass
        if answer == STOP:
            raise KeyboardInterrupt
        self.notes.clear()
        if self._settle_s is None:
            self._stand_by()
        else:
            # A typed reading is over, and needs no time to settle.
            self._start_measuring()
            self._make_way(0.0 if prompt.entry else self._settle_s)
        return answer

    def progress(self, done: int, total: int, words: str, doing: str, waiting: bool) -> None:
        self._status = words
        self._start_measuring()
        self._show_bar(done, total, f"{words}: {doing}")
        if not self.guide:
            return
        warnings = tuple(note for note in self.notes if note.startswith("Warning"))[-1:]
        line = Prompt(cover=Cover.EDGE, notes=warnings, status=f"{words}: {doing}" if waiting else words)
        if self._undisturbed:
            self._show(None)
        elif waiting:
            self._show(line)
        elif self._shown or time.monotonic() < self._cleared_at + GLANCE_EVERY_S:
            self._show(None)
        else:
            # Over the last patch, so that each patch is up for equally long before it is read.
            self._show(line)
            time.sleep(GLANCE_S)
            self._show(None)

    @contextmanager
    def reading(self, settle_s: float, lit: bool) -> Iterator[None]:
        self._settle_s = settle_s if lit else 0.0
        try:
            self._start_measuring()
            if lit:
                self._make_way(settle_s)
            else:
                self._show(None)
            yield
        finally:
            self._settle_s = None

    @contextmanager
    def undisturbed(self) -> Iterator[None]:
        self._undisturbed = True
        try:
            yield
        finally:
            self._undisturbed = False

    def leave(self) -> None:
        self._stop_measuring()
        self._status = ""

    def _make_way(self, settle_s: float) -> None:
        if self.guide:
            self._show(None)
            since = time.monotonic() if self.guide.uncover() else self._cleared_at
            time.sleep(max(since + settle_s - time.monotonic(), 0.0))

    def _stand_by(self) -> None:
        """So that neither an answered prompt stays up, nor a blank screen seems to wait for nothing."""
        self._show(Prompt(("One moment…",), notes=tuple(self.notes), status=self._status))
        if not self._watch:
            self._watch_for_stop(terminal=False)

    def _show(self, prompt: Prompt | None) -> None:
        if self.guide and (prompt or self._shown):
            self.guide.prompt(prompt)
            self._shown = prompt
            if prompt is None:
                self._cleared_at = time.monotonic()

    def _listen(self, prompt: Prompt) -> str:
        hint = f"{prompt.entry}   ({prompt.keys})" if prompt.entry and prompt.keys else prompt.entry
        self._console.print(Text(printable(f"{hint or prompt.keys} > "), style="cyan"), end="")
        self._show(replace(prompt, notes=tuple(self.notes), status=self._status))
        while self.guide and not keyboard.line_waits(_POLL_S):
            if (answer := self.guide.answer()) is not None:
                self._console.print(printable(answer))
                return answer
        return keyboard.read_line()

    def _print(self, prompt: Prompt) -> None:
        if prompt.lines:
            layout = Table.grid(padding=(0, 2))
            drawing = [Text("\n".join(sketch(prompt.placement)), no_wrap=True)] if prompt.placement else []
            layout.add_row(*drawing, Text(printable("\n".join(prompt.lines)), style="bold"))
            self._console.print(Padding(layout, (1, 0, 0, 0), expand=False))

    def _start_measuring(self) -> None:
        if not self._measuring:
            self._stop_measuring()
            self._measuring = True
            self._watch_for_stop(terminal=keyboard.has_terminal() and not self.by_hand)

    def _watch_for_stop(self, terminal: bool) -> None:
        self._watch = ExitStack()
        self._watch.enter_context(stop_key.watching(self.guide, terminal))

    def _stop_measuring(self) -> None:
        watch, self._watch, self._measuring = self._watch, None, False
        if watch:
            watch.close()
        if self._bar:
            self._bar.stop()
            self._bar = None

    def _show_bar(self, done: int, total: int, words: str) -> None:
        if not self._console.is_terminal:
            return
        if not self._bar:
            one_line = Column(no_wrap=True, overflow="crop", ratio=1)
            self._bar = Progress(
                BarColumn(20),
                TextColumn("{task.description}", markup=False, table_column=one_line),
                console=self._console,
                transient=True,
                expand=True,
                refresh_per_second=4,
            )
            self._bar.add_task("")
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=done, total=total, description=printable(words))
