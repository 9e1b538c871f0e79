"""What X11 knows and Qt does not pass on, or passes on late."""

from __future__ import annotations

import ctypes

from PySide6.QtGui import QGuiApplication

_VISIBILITY_AND_FOCUS = 1 << 16 | 1 << 21
_FOCUS_OUT, _VISIBILITY = 10, 15
_BY_A_GRAB = (1, 2)


class _Event(ctypes.Structure):
    _fields_ = (
        ("kind", ctypes.c_int),
        ("serial", ctypes.c_ulong),
        ("sent", ctypes.c_int),
        ("display", ctypes.c_void_p),
        ("window", ctypes.c_ulong),
        ("state", ctypes.c_int),
        ("rest", ctypes.c_long * 24),
    )


class X11:
    def __init__(self, xlib: ctypes.CDLL, display: ctypes.c_void_p) -> None:
        self._xlib, self._display, self._window = xlib, display, 0
        self.covered = 0
        """By other windows: 1 in part, 2 wholly. Under a compositor, X11 does not know."""

    @classmethod
    def connect(cls) -> X11 | None:
        if QGuiApplication.platformName() != "xcb":
            return None
        try:
            xlib = ctypes.CDLL("libX11.so.6")
        except OSError:
            return None
        xlib.XOpenDisplay.restype = ctypes.c_void_p
        display = ctypes.c_void_p(xlib.XOpenDisplay(None))
        return cls(xlib, display) if display else None

    def reset_idle_time(self) -> None:
        self._xlib.XResetScreenSaver(self._display)
        self._xlib.XFlush(self._display)

    def news(self, window: int) -> tuple[bool, bool]:
        """Since the last call: whether the window's cover changed, and whether it lost the keyboard."""
        xlib, event, changed, left = self._xlib, _Event(), False, False
        if window != self._window:
            QGuiApplication.sync()
            xlib.XSelectInput(self._display, ctypes.c_ulong(window), ctypes.c_long(_VISIBILITY_AND_FOCUS))
            self._window, self.covered = window, 0
        xlib.XSync(self._display, 0)
        while xlib.XPending(self._display):
            xlib.XNextEvent(self._display, ctypes.byref(event))
            left |= event.kind == _FOCUS_OUT and event.state not in _BY_A_GRAB
            if event.kind == _VISIBILITY:
                changed, self.covered = changed or event.state != self.covered, event.state
        return changed, left
