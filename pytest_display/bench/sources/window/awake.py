"""Holding off the screen saver and power saving, for as long as this process lives."""

from __future__ import annotations

import ctypes
import os
import subprocess
import sys
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer

from pytest_display.bench.sources.window.x11 import X11

_CONTINUOUS_DISPLAY_AND_SYSTEM = 0x80000003


def keep_awake(owner: QObject, x11: X11 | None) -> None:
    """As far as the desktop allows. A blanked screen is still caught, as a lit patch that reads dark."""
    with suppress(OSError, ImportError):
        if sys.platform == "win32":
            ctypes.windll.kernel32.SetThreadExecutionState(ctypes.c_uint(_CONTINUOUS_DISPLAY_AND_SYSTEM))
        elif sys.platform == "darwin":
            subprocess.Popen(["caffeinate", "-di", "-w", str(os.getpid())], stdin=subprocess.DEVNULL)
        else:
            if x11:
                timer = QTimer(owner)
                timer.timeout.connect(x11.reset_idle_time)
                timer.start(500)
            if os.environ.get("DBUS_SESSION_BUS_ADDRESS"):
                _ask_the_desktop()


def _ask_the_desktop() -> None:
    """GNOME and KDE keep their own idle time. They drop the request when the connection ends."""
    from PySide6.QtDBus import QDBusConnection, QDBusMessage

    service = "org.freedesktop.ScreenSaver"
    request = QDBusMessage.createMethodCall(service, "/org/freedesktop/ScreenSaver", service, "Inhibit")
    request.setArguments(["pytest-display", "A display is being measured"])
    QDBusConnection.sessionBus().send(request)
