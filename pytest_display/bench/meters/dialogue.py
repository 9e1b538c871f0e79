"""A child program that is talked to over pipes, with bounded waits, and that cannot outlive us."""

from __future__ import annotations

import os
import queue
import re
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from pytest_display.bench.meters.common import Silent

_GUARDIAN = Path(__file__).with_name("guardian.py")
_MOST_TEXT = 1 << 18
# On Windows, Ctrl-C does not interrupt a wait on a queue.
_POLL_S = 0.2
_END_S = 5.0


class Ended(Exception):
    """The program closed its output. The message is what it said last."""


class Dialogue:
    def __init__(self, command: Sequence[str], environment: Mapping[str, str]) -> None:
        self._text = ""
        self._chunks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._ended = False
        # A group of its own keeps Ctrl-C from it, so that the meter is released in order.
        self._process = subprocess.Popen(
            [sys.executable, "-I", "-S", str(_GUARDIAN), *command],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            env=environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        # Windows cannot wait on a pipe with a time-out.
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, text: str) -> None:
        """A program that has gone shows in the next ``expect``."""
        assert self._process.stdin
        with suppress(OSError, ValueError):
            self._process.stdin.write(text.encode("ascii"))

    def expect(self, pattern: re.Pattern[str], timeout_s: float) -> tuple[str, re.Match[str]]:
        """What was said before the next match, and the match."""
        deadline = time.monotonic() + timeout_s
        while not (match := pattern.search(self._text)):
            if self._ended:
                raise Ended(self._text)
            left = deadline - time.monotonic()
            # What has arrived is still read after the deadline, unless it never ends.
            if left < -_END_S:
                raise Silent
            try:
                chunk = self._chunks.get(timeout=min(max(left, 0), _POLL_S))
            except queue.Empty:
                if time.monotonic() >= deadline:
                    raise Silent from None
            else:
                self._ended = not chunk
                self._text = (self._text + chunk.decode("latin-1").replace("\r", ""))[-_MOST_TEXT:]
        before, self._text = self._text[: match.start()], self._text[match.end() :]
        return before, match

    def rest(self, timeout_s: float) -> str:
        """All that the program says until it ends."""
        with suppress(Ended):
            self.expect(re.compile(r"\A(?!)"), timeout_s)
        return self._text

    def close(self) -> None:
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_END_S)
        if sys.platform != "win32":
            # Whatever is left of the group, should the guardian itself have been killed.
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as output, suppress(OSError):
            while chunk := output.read(1 << 16):
                self._chunks.put(chunk)
        self._chunks.put(b"")
