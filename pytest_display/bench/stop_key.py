"""Makes ``q`` a Ctrl-C while no prompt waits, so that it also ends a long reading or wait at once."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from pytest_display.bench import keyboard
from pytest_display.bench.prompt import STOP, Guide
from pytest_display.model.errors import BenchFault

_POLL_S = 0.1


@contextmanager
def watching(guide: Guide | None, terminal: bool) -> Iterator[None]:
    if not (guide or terminal) or threading.current_thread() is not threading.main_thread():
        yield
        return
    over = threading.Event()
    watcher = threading.Thread(target=_watch, args=(guide, terminal, over), daemon=True)
    with ExitStack() as undo:
        # A shell starts its background jobs deaf to Ctrl-C.
        if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            undo.callback(signal.signal, signal.SIGINT, signal.SIG_IGN)
        if terminal:
            undo.enter_context(keyboard.single_keys())
        watcher.start()
        undo.callback(watcher.join, 1.0)
        undo.callback(over.set)
        yield


def _watch(guide: Guide | None, terminal: bool, over: threading.Event) -> None:
    earlier = ""
    # The run meets a broken window by itself.
    with suppress(BenchFault):
        while not over.wait(_POLL_S):
            keys = keyboard.keys_pressed() if terminal else ""
            # Only a q with a pause on each side: a scanned serial may hold one too.
            if (earlier.strip().lower() == STOP and not keys.strip()) or (guide and guide.answer() == STOP):
                _interrupt()
                return
            earlier = earlier + keys if keys else ""


def _interrupt() -> None:
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)
    else:
        # Only a signal to the main thread itself wakes it from a wait.
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
