"""Lines from the keyboard, on any platform, without blocking for ever."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and _is_console()


def read_line() -> str:
    """The end of the input counts as Ctrl-C."""
    if not (line := sys.stdin.readline()):
        raise KeyboardInterrupt
    return line.strip()


if sys.platform == "win32":
    import ctypes
    import msvcrt
    import time

    def _is_console() -> bool:
        """To isatty, NUL is a terminal too."""
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(sys.stdin.fileno()))
        return bool(ctypes.windll.kernel32.GetConsoleMode(handle, ctypes.byref(ctypes.c_ulong())))

    def line_waits(seconds: float) -> bool:
        time.sleep(seconds)
        return msvcrt.kbhit()

    def drop_typed_ahead() -> None:
        while msvcrt.kbhit():
            msvcrt.getwch()

    @contextmanager
    def single_keys() -> Iterator[None]:
        yield

    def keys_pressed() -> str:
        keys = ""
        while msvcrt.kbhit():
            keys += msvcrt.getwch()
        return keys.replace("\r", "\n")

else:
    import os
    import select
    import termios

    def _is_console() -> bool:
        return True

    def line_waits(seconds: float) -> bool:
        return bool(select.select([sys.stdin], [], [], seconds)[0])

    def drop_typed_ahead() -> None:
        if has_terminal():
            termios.tcflush(sys.stdin, termios.TCIFLUSH)

    def _is_ours() -> bool:
        """A job in the background that touches its terminal is stopped."""
        try:
            return os.tcgetpgrp(sys.stdin.fileno()) == os.getpgrp()
        except OSError:
            return True

    @contextmanager
    def single_keys() -> Iterator[None]:
        """Keys arrive without Enter."""
        if not _is_ours():
            yield
            return
        usual, changed = termios.tcgetattr(sys.stdin), termios.tcgetattr(sys.stdin)
        changed[3] &= ~termios.ICANON
        changed[6][termios.VMIN], changed[6][termios.VTIME] = 1, 0
        termios.tcsetattr(sys.stdin, termios.TCSANOW, changed)
        try:
            yield
        finally:
            with suppress(termios.error):
                if _is_ours():
                    termios.tcsetattr(sys.stdin, termios.TCSANOW, usual)

    def keys_pressed() -> str:
        with suppress(OSError):
            if _is_ours() and line_waits(0):
                return os.read(sys.stdin.fileno(), 4096).decode(sys.stdin.encoding, "replace")
        return ""
