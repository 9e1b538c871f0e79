"""A pseudo-terminal with a meter at its far end, and the faults that any meter can have."""

import math
import os
import select
import threading
from contextlib import suppress

import pytest

CD_PER_FOOT_LAMBERT = 3.4262591
FAULTS = ("silent", "garbled", "cut-off", "lost", "slow", "unplugged")


class SerialEmulator:
    """``light()`` gives the present XYZ in cd/m², and ``spectrum(wavelengths)`` its W/(sr·m²·nm)."""

    deaf_while_measuring = False

    def __init__(self, light, spectrum=None, *, refuses=(), ignores=()):
        self.light, self.spectrum = light, spectrum
        self.refuses, self.ignores = tuple(refuses), tuple(ignores)
        """Beginnings of the commands that get an error, or no answer."""
        self.answers = {}
        """By command: answers to give, once each, in place of the true ones."""
        self.commands = []
        self.readings = 0
        self.delay_s = 1.0
        self._fault, self._faulty = None, (0, 0)
        self._silent = False
        self._pending = b""
        self._stop = threading.Event()

    def fail(self, fault, *, after=0, times=math.inf):
        """Spoil readings once ``after`` more are taken. "silent" and "unplugged" end all answers."""
        assert fault in FAULTS
        self._fault, self._faulty = fault, (self.readings + after, self.readings + after + times)

    def mend(self):
        self._fault, self._silent = None, False

    def __enter__(self):
        tty = pytest.importorskip("tty", reason="needs pseudo-terminals", exc_type=ImportError)
        # The near end stays open here too, so that one driver after another can connect.
        self._far, self._near = os.openpty()
        tty.setraw(self._near)
        os.set_blocking(self._far, False)
        self.port = os.ttyname(self._near)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._stop.set()
        self._thread.join()
        os.close(self._near)

    def answer(self, command):
        raise NotImplementedError

    def refusal(self, command):
        return b""

    def measures(self, command):
        raise NotImplementedError

    def receive(self, data):
        *commands, self._pending = (self._pending + data).split(b"\r")
        for command in commands:
            self._obey(command.decode("latin-1").strip("\n"))

    def write(self, data):
        while data and not self._silent and not self._stop.is_set():
            if select.select([], [self._far], [], 0.01)[1]:
                with suppress(BlockingIOError):
                    data = data[os.write(self._far, data) :]

    def _serve(self):
        try:
            while not self._stop.is_set():
                if select.select([self._far], [], [], 0.01)[0]:
                    self.receive(os.read(self._far, 4096))
        finally:
            os.close(self._far)

    def _obey(self, command):
        self.commands.append(command)
        if self._silent or command.startswith(self.ignores):
            return
        if self.answers.get(command):
            answer = self.answers[command].pop(0)
        else:
            answer = self.refusal(command) if command.startswith(self.refuses) else self.answer(command)
        if self.measures(command):
            if self._faulty[0] <= self.readings < self._faulty[1]:
                answer = self._spoil(answer)
            self.readings += 1
        self.write(answer)

    def _spoil(self, answer):
        match self._fault:
            case "silent":
                self._silent = True
            case "unplugged":
                self._stop.set()
            case "slow":
                self._stop.wait(self.delay_s)
                if self.deaf_while_measuring:
                    with suppress(BlockingIOError):
                        os.read(self._far, 4096)
            case "garbled":
                return b"\xfe#\x00" + answer[3:]
            case "cut-off":
                return answer[:4]
            case "lost":
                return b""
        return answer
