"""The window's process: it answers the run's requests, and ends with the run."""

from __future__ import annotations

import json
import os
import signal
import sys
import threading
from typing import Any, BinaryIO

import numpy as np
from PySide6.QtCore import QObject, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtGui import QGuiApplication

from pytest_display.bench.sources.window.awake import keep_awake
from pytest_display.bench.sources.window.surface import Surface, facts
from pytest_display.bench.sources.window.x11 import X11


class Server(QObject):
    arrived = Signal(object)

    def __init__(self, replies: BinaryIO) -> None:
        super().__init__()
        self._replies = replies
        self._surface: Surface | None = None
        self.arrived.connect(self._answer)

    def listen(self) -> None:
        """Runs in its own thread, so the end of the run is seen even while Qt is busy."""
        requests: Any = sys.stdin.buffer
        try:
            for line in requests:
                request = json.loads(line)
                if request["shape"]:
                    request["pixels"] = np.empty(request["shape"], dtype=np.uint32)
                    requests.readinto(request["pixels"])
                self.arrived.emit(request)
        finally:
            os._exit(0)

    def _answer(self, request: dict[str, Any]) -> None:
        self._replies.write(json.dumps({"id": request["id"], **self._carry_out(request)}).encode() + b"\n")
        self._replies.flush()

    def _carry_out(self, request: dict[str, Any]) -> dict[str, Any]:
        action, screens = request["action"], QGuiApplication.screens()
        if action == "screens":
            return {
                "screens": [facts(screen) for screen in screens],
                "platform": QGuiApplication.platformName(),
            }
        if self._surface is None:
            x11 = X11.connect()
            self._surface = Surface(screens[request["index"]], x11)
            keep_awake(self, x11)
        if action == "answer":
            return {"answer": self._surface.answer()}
        if action == "forward":
            self._surface.come_forward()
        if action == "card":
            self._surface.lay(request["card"])
        if action in ("boxes", "pixels"):
            self._surface.present(request)
        return self._surface.state(request.get("forget", False))


def _log(kind: QtMsgType, _context: object, text: str) -> None:
    print(text, file=sys.stderr, flush=True)
    # Qt would abort, with a core file or a dialog that nobody closes.
    if kind == QtMsgType.QtFatalMsg:
        os._exit(1)


def _die(_kind: object, error: BaseException, _traceback: object) -> None:
    """Qt prints an exception and goes on, which would leave the run waiting."""
    print(repr(error), file=sys.stderr, flush=True)
    os._exit(1)


def main() -> None:
    # Ctrl-C in the terminal reaches this process too, and is the run's to deal with.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.excepthook = _die
    qInstallMessageHandler(_log)
    application = QGuiApplication(["pytest-display"])
    application.setQuitOnLastWindowClosed(False)
    server = Server(replies)
    threading.Thread(target=server.listen, daemon=True).start()
    application.exec()
    os._exit(0)


if __name__ == "__main__":
    main()
