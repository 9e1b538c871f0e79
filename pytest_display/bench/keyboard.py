"""Lines from the keyboard, on any platform, without blocking for ever."""

from __future__ import annotations

import sys


def has_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def read_line() -> str:
    """The end of the input counts as Ctrl-C."""
    if not (line := sys.stdin.readline()):
        raise KeyboardInterrupt
    return line.strip()


if sys.platform == "win32":
    import msvcrt
    import time

    def line_waits(seconds: float) -> bool:
        time.sleep(seconds)
        return msvcrt.kbhit()

    def drop_typed_ahead() -> None:
        while msvcrt.kbhit():
            msvcrt.getwch()

else:
    import select
    import termios

    def line_waits(seconds: float) -> bool:
        return bool(select.select([sys.stdin], [], [], seconds)[0])

    def drop_typed_ahead() -> None:
        if has_terminal():
            termios.tcflush(sys.stdin, termios.TCIFLUSH)
