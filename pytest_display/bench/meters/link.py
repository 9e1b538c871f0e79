"""A serial port on which every wait is bounded."""

from __future__ import annotations

import errno
import re
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import serial

from pytest_display.bench.meters.common import Garbled, Silent
from pytest_display.bench.meters.ports import listed, serial_ports
from pytest_display.model.errors import BenchFault, InputError

if sys.platform == "win32":
    _PORT_ERRORS = (OSError,)
else:
    import termios

    _PORT_ERRORS = (OSError, termios.error)

POLL_S = 0.05
WRITE_S = 2.0
CUT_OFF_S = 2.0
"""An answer that has begun and then pauses this long will not be finished."""
_LONGEST_ANSWER = 1 << 16
_LINE = re.compile(rb"([^\r\n]*)[\r\n]")


class Link:
    def __init__(self, address: str, settings: Mapping[str, Any], device: str = "meter") -> None:
        self.address, self._device = address, device
        self.unread = b""
        try:
            self._port = _open(address, settings)
        except ValueError as error:
            remedy = "Give a device, such as COM3 or /dev/ttyACM0, or a URL, such as socket://HOST:PORT."
            raise InputError(f"{address!r} is not a serial port ({error})", remedy=remedy) from None
        except _PORT_ERRORS as error:
            raise _cannot_open(address, error, device) from None

    def send(self, data: bytes) -> None:
        with self._connected():
            self._port.write(data)

    def expect(self, pattern: re.Pattern[bytes], timeout_s: float) -> re.Match[bytes]:
        """The first match in what arrives. Whatever precedes it is dropped."""
        deadline = time.monotonic() + timeout_s
        while not (match := pattern.search(self.unread)):
            if time.monotonic() > deadline:
                raise Silent
            self._receive()
        self.unread = self.unread[match.end() :]
        return match

    def frame(self, pattern: re.Pattern[bytes], timeout_s: float) -> re.Match[bytes]:
        """A match from the very next byte on."""
        heard = time.monotonic()
        deadline = heard + timeout_s
        while not (match := pattern.match(self.unread)):
            now = time.monotonic()
            # A lone ">" is a prompt, and no beginning of an answer.
            if self.unread.strip(b"> ") and now > min(heard + CUT_OFF_S, deadline):
                raise Garbled(self.unread)
            if now > deadline:
                raise Silent
            if self._receive():
                heard = time.monotonic()
        self.unread = self.unread[match.end() :]
        return match

    def line(self, timeout_s: float) -> str:
        """The next line, which may be empty."""
        return self.frame(_LINE, timeout_s)[1].decode("latin-1").strip("> ")

    def has_unread(self) -> bool:
        """More than the end of a line has arrived."""
        with self._connected():
            if self._port.in_waiting:
                self._receive()
        return bool(self.unread.strip())

    def discard(self) -> None:
        """Drop what has arrived so far."""
        deadline = time.monotonic() + CUT_OFF_S
        with self._connected():
            while self._port.in_waiting and time.monotonic() < deadline:
                self._receive()
        self.unread = b""

    def drain(self) -> None:
        """Drop what arrives until the line falls quiet."""
        deadline = time.monotonic() + CUT_OFF_S
        while self._receive() and time.monotonic() < deadline:
            pass
        self.unread = b""

    def close(self) -> None:
        with suppress(*_PORT_ERRORS):
            if self._port.rtscts:
                # Closing would wait for bytes that flow control holds back.
                self._port.reset_output_buffer()
        with suppress(*_PORT_ERRORS):
            self._port.close()

    def _receive(self) -> bool:
        with self._connected():
            data = self._port.read(self._port.in_waiting or 1)
        self.unread = (self.unread + data)[-_LONGEST_ANSWER:]
        return bool(data)

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except serial.SerialTimeoutException:
            cause = f"the {self._device} on {self.address} accepts no data"
            raise BenchFault(cause, remedy="Switch it off and on, and check its cable.") from None
        except _PORT_ERRORS:
            cause = f"the {self._device} on {self.address} was disconnected"
            raise BenchFault(cause, remedy="Check its cable and its power.") from None


def _open(address: str, settings: Mapping[str, Any]) -> serial.Serial:
    # pyserial's RFC 2217 client refuses a write time-out, and has a network time-out of its own.
    write_s = None if address.lower().startswith("rfc2217:") else WRITE_S
    common: dict[str, Any] = {"timeout": POLL_S, "write_timeout": write_s, "exclusive": True}
    try:
        return serial.serial_for_url(address, **settings, **common)
    except _PORT_ERRORS as error:
        if error.args[:1] != (errno.EINVAL,):
            raise
    # A virtual port has no line to frame, and may refuse seven bits or parity.
    return serial.serial_for_url(address, baudrate=settings["baudrate"], **common)


def _cannot_open(address: str, error: Exception, device: str) -> BenchFault:
    code, text = getattr(error, "errno", None), str(error)
    # On Windows pyserial gives only text, and a port in use is "access denied".
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        remedy = f"Close the other program that uses the {device}."
        return BenchFault(f"the port {address} is busy", remedy=remedy)
    if code in (errno.EACCES, errno.EPERM):
        remedy = (
            'Join the group that owns it (on Debian: sudo usermod -aG dialout "$USER"), and log in again.'
        )
        return BenchFault(f"no permission to open {address}", remedy=remedy)
    if code == errno.ENOENT or "FileNotFoundError" in text:
        remedy = f"Check that the {device} is plugged in and switched on. {listed(serial_ports())}"
        return BenchFault(f"there is no port {address}", remedy=remedy)
    return BenchFault(f"{address} cannot be opened as a serial port ({text})", remedy="Check the address.")
