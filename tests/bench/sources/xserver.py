"""A private Xvfb: its pixels read back with xwd, and its keyboard, mouse and screen saver through Xlib."""

import ctypes
import os
import struct
import subprocess
import time
from contextlib import contextmanager

import numpy as np


def eventually(probe, seconds=10):
    """The first answer that is neither None nor False."""
    deadline = time.monotonic() + seconds
    while (answer := probe()) is None or answer is False:
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return answer


class XServer:
    def __init__(self, name):
        self.name = name
        self.xlib = ctypes.CDLL("libX11.so.6")
        self.xlib.XOpenDisplay.restype = ctypes.c_void_p
        self.xlib.XDefaultRootWindow.restype = ctypes.c_ulong
        self.display = ctypes.c_void_p(self.xlib.XOpenDisplay(name.encode()))
        self.root = ctypes.c_ulong(self.xlib.XDefaultRootWindow(self.display))

    def pixels(self, screen=0):
        """(height, width, 3) codes."""
        command = ["xwd", "-root", "-silent", "-display", f"{self.name}.{screen}"]
        dump = subprocess.run(command, capture_output=True, check=True).stdout
        header = struct.unpack(">25I", dump[:100])
        words = np.frombuffer(dump, ">u4" if header[7] else "<u4", offset=header[0] + 12 * header[19])
        words = words.reshape(header[5], -1)[:, : header[4]]
        return np.stack([(words & mask) // (mask & -mask) for mask in header[14:17]], axis=-1)

    def press(self, *keys):
        """Together, by X's names for them; "click" is the mouse."""
        fake = ctypes.CDLL("libXtst.so.6")
        for down in (1, 0):
            for key in keys:
                if key == "click":
                    fake.XTestFakeButtonEvent(self.display, 1, down, ctypes.c_ulong(0))
                else:
                    symbol = ctypes.c_ulong(self.xlib.XStringToKeysym(key.encode()))
                    code = self.xlib.XKeysymToKeycode(self.display, symbol) & 0xFF
                    fake.XTestFakeKeyEvent(self.display, code, down, ctypes.c_ulong(0))
        self.xlib.XSync(self.display, 0)

    def type(self, keys):
        for key in keys.split():
            self.press(key)

    def has_window_manager(self):
        return bool(
            self.xlib.XGetSelectionOwner(self.display, self.xlib.XInternAtom(self.display, b"WM_S0", 0))
        )

    def hide_windows(self):
        self.xlib.XUnmapSubwindows(self.display, self.root)
        self.xlib.XSync(self.display, 0)

    @contextmanager
    def monitor(self, name, x, y, width, height):
        """Part of the screen as one more monitor, which is then unplugged."""
        randr = ctypes.CDLL("libXrandr.so.2")
        atom = self.xlib.XInternAtom(self.display, name.encode(), 0)
        randr.XRRSetMonitor(
            self.display, self.root, struct.pack("L9iP", atom, 0, 0, 0, x, y, width, height, 99, 99, 0)
        )
        self.xlib.XSync(self.display, 0)
        try:
            yield
        finally:
            randr.XRRDeleteMonitor(self.display, self.root, ctypes.c_ulong(atom))
            self.xlib.XSync(self.display, 0)

    def idle_ms(self):
        """The time that the screen saver and power saving go by."""
        info = ctypes.create_string_buffer(64)
        assert ctypes.CDLL("libXss.so.1").XScreenSaverQueryInfo(self.display, self.root, info)
        return struct.unpack_from("LiiLL", info)[4]


@contextmanager
def xvfb(*screens):
    """Each screen is WIDTHxHEIGHTxDEPTH."""
    reader, writer = os.pipe()
    layout = [word for number, screen in enumerate(screens) for word in ("-screen", str(number), screen)]
    command = ["Xvfb", "-displayfd", str(writer), "-nolisten", "tcp", "-noreset", *layout]
    with subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL) as process:
        os.close(writer)
        try:
            with os.fdopen(reader) as announcement:
                number = announcement.readline().strip()
            assert number, "Xvfb did not start"
            server = XServer(f":{number}")
            try:
                yield server
            finally:
                server.xlib.XCloseDisplay(server.display)
        finally:
            process.terminate()
