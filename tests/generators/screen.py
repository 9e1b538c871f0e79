import threading
from dataclasses import dataclass


@dataclass(frozen=True)
class Shown:
    rgb: tuple
    ground: tuple
    bits: int
    x: float
    y: float
    width: float
    height: float

    def colour_at(self, point):
        inside = self.x <= point[0] <= self.x + self.width and self.y <= point[1] <= self.y + self.height
        return self.rgb if inside else self.ground


class Emulator:
    """Runs ``serve`` in a thread, and raises on leaving whatever it found wrong with the driver's bytes."""

    def __init__(self, drop_after):
        self.drop_after = drop_after
        """Close the connection, once, on the arrival of the patch after this many."""
        self.history = []
        self.received = b""
        self.stopping = threading.Event()
        self._error = None
        self._thread = threading.Thread(target=self._run, daemon=True)

    def _run(self):
        try:
            self.serve()
        except Exception as error:
            self._error = error

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        self._thread.join(5)
        if self._error:
            raise self._error

    def drops_now(self):
        if self.drop_after is None or len(self.history) < self.drop_after:
            return False
        self.drop_after = None
        return True

    @property
    def shown(self):
        return self.history[-1] if self.history else None

    def colour_at(self, point=(0.5, 0.5)):
        """The codes on screen; zeros before the first patch."""
        shown = self.shown
        return shown.colour_at(point) if shown else (0, 0, 0)
