"""Plays artwork, frame by frame, for a source that takes pixels."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from pytest_display.model.picture import Canvas, Picture
from pytest_display.model.signal import Array
from pytest_display.patterns.raster import render


class Film:
    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._stop = threading.Event()
        self._fault: Exception | None = None

    def play(self, picture: Picture, canvas: Canvas, send: Callable[[Array], object]) -> None:
        """Returns once the first frame is sent. A still has no other."""
        self.stop()
        send(render(picture, canvas))
        if picture.duration_s:
            self._thread = threading.Thread(target=self._run, args=(picture, canvas, send), daemon=True)
            self._thread.start()

    def check(self) -> None:
        if self._fault:
            raise self._fault

    def stop(self) -> None:
        if self._thread:
            self._stop.set()
            self._thread.join()
        self._thread, self._fault = None, None
        self._stop.clear()

    def _run(self, picture: Picture, canvas: Canvas, send: Callable[[Array], object]) -> None:
        """Frames follow the clock, so speeds stay true on a computer too slow to draw them all."""
        start, rate, number = time.monotonic(), canvas.field_rate, 0
        loop = max(1, round(picture.duration_s * rate))
        try:
            while not self._stop.wait(max(0, start + (number + 1) / rate - time.monotonic())):
                due = max(number + 1, int((time.monotonic() - start) * rate))
                # A loop's first frame is never dropped: it may be a flash.
                number = min(due, (number // loop + 1) * loop)
                send(render(picture, replace(canvas, time_s=number % loop / rate)))
        except Exception as fault:
            self._fault = fault
