"""The window's process, seen from the run. A request is a JSON line and raw pixels; a reply, a JSON line."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from importlib.util import find_spec
from typing import Any

from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.signal import Array

START_TIMEOUT_S = 60.0
REPLY_TIMEOUT_S = 20.0
CLOSED_BY_OPERATOR = 3
"""The process's exit code."""

# Qt's own scaling rounds the screen's size at factors such as 1.5. Without it we get the true pixels.
_SCALING = ("QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS", "QT_FONT_DPI", "QT_USE_PHYSICAL_DPI")
_OTHER_SOURCES = "or choose another source with --display-patterns (web, resolve, pgenerator:HOST, manual)."
_LIBRARIES = (
    "libxcb-cursor0 libxkbcommon-x11-0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-image0 "
    "libxcb-render-util0 libxcb-xinerama0 libegl1 libgl1"
)


class WindowProcess:
    """It ends when its standard input does, so it cannot outlive the run."""

    def __init__(self) -> None:
        _refuse_without_qt_or_desktop()
        environment = {name: value for name, value in os.environ.items() if name not in _SCALING}
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", f"{__package__}.child"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**environment, "QT_ENABLE_HIGHDPI_SCALING": "0"},
        )
        self._lock = threading.Lock()
        self._asked = 0
        self._answered = False
        self._timed_out = False

    def ask(self, action: str, pixels: Array | None = None, **details: Any) -> dict[str, Any]:
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None
        assert replies is not None
        with self._lock:
            self._asked += 1
            request = {"id": self._asked, "action": action, **details}
            request["shape"] = None if pixels is None else pixels.shape
            watchdog = threading.Timer(REPLY_TIMEOUT_S if self._answered else START_TIMEOUT_S, self._give_up)
            watchdog.daemon = True
            watchdog.start()
            try:
                # A ValueError says that another thread has closed the pipes.
                with suppress(OSError, ValueError):
                    requests.write(json.dumps(request).encode() + b"\n")
                    if pixels is not None:
                        requests.write(pixels.data)
                    requests.flush()
                    # Earlier replies are those that Ctrl-C left unread.
                    for line in replies:
                        if line.startswith(b'{"id": %d,' % self._asked) and line.endswith(b"\n"):
                            self._answered = True
                            return json.loads(line)
                self._process.wait()
            finally:
                watchdog.cancel()
            raise self._fault()

    def _give_up(self) -> None:
        self._timed_out = True
        self._process.kill()

    def _fault(self) -> BenchFault:
        if self._timed_out:
            return BenchFault(
                "the pattern window stopped responding", remedy="Check the desktop and its load."
            )
        if self._process.returncode == CLOSED_BY_OPERATOR and self._answered:
            return BenchFault("the pattern window was closed")
        if self._log.closed:
            return BenchFault("the pattern window is not open")
        self._log.seek(0)
        log = self._log.read()[-8000:].decode(errors="replace")
        lines = [line.strip() for line in log.splitlines() if line.strip()]
        detail = lines[-1][:200] if lines else f"exit code {self._process.returncode}"
        if self._answered:
            return BenchFault(f"the pattern window crashed ({detail})")
        if "could not connect to display" in log:
            cause = f"the pattern window cannot reach the display {os.environ.get('DISPLAY', '')!r}"
            return BenchFault(cause, remedy=f"Run on the desktop that drives the screen, {_OTHER_SOURCES}")
        remedy = f'Reinstall Qt with: pip install --force-reinstall "PySide6-Essentials", {_OTHER_SOURCES}'
        if sys.platform == "linux":
            remedy = f"Install Qt's system libraries; on Debian and Ubuntu: sudo apt install {_LIBRARIES}"
        return BenchFault(f"the pattern window cannot start ({detail})", remedy=remedy)

    def close(self) -> None:
        # It holds nothing that needs tidying, and a polite request could wait behind a frame.
        self._process.kill()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        with self._lock:
            for file in (self._process.stdin, self._process.stdout, self._log):
                with suppress(OSError):
                    if file:
                        file.close()


def _refuse_without_qt_or_desktop() -> None:
    if find_spec("PySide6") is None:
        remedy = f'Install it with: pip install "pytest-display[window]", {_OTHER_SOURCES}'
        raise InputError("the pattern window needs Qt", remedy=remedy)
    desktops = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform not in ("win32", "darwin") and not any(map(os.environ.get, desktops)):
        remedy = f"Run on the desktop that drives the screen, {_OTHER_SOURCES}"
        raise BenchFault("the pattern window has no display: DISPLAY is not set", remedy=remedy)
