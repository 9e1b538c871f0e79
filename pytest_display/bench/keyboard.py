"""Lines from the keyboard, on any platform, without blocking for ever."""

from __future__ import annotations

import sys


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

else:
    import select
    import termios

    def _is_console() -> bool:
        return True

    def line_waits(seconds: float) -> bool:
        return bool(select.select([sys.stdin], [], [], seconds)[0])

    def drop_typed_ahead() -> None:
        if has_terminal():
            termios.tcflush(sys.stdin, termios.TCIFLUSH)
