"""The connection to a PGenerator: one command, one reply."""

from __future__ import annotations

import socket
import time
from contextlib import suppress

from pytest_display.bench.sources.generator import Address, reason_of, tune
from pytest_display.model.errors import BenchFault

REPLY_TIMEOUT_S = 10.0
_END = b"\x02\r"
_LONGEST_REPLY = 4096


class PGeneratorLink:
    def __init__(self, address: Address) -> None:
        self.address = address
        self._socket: socket.socket | None = None

    @property
    def is_up(self) -> bool:
        return self._socket is not None

    def connect(self, timeout_s: float) -> None:
        address = self.address
        try:
            self._socket = socket.create_connection(
                (address.host, address.port), min(timeout_s, REPLY_TIMEOUT_S)
            )
            tune(self._socket)
        except OSError as error:
            remedy = "Check its address, and that it is switched on and on this network."
            raise BenchFault(f"no PGenerator at {address} ({reason_of(error)})", remedy=remedy) from None

    def ask(self, text: str, patience: float = 1.0) -> str:
        """``patience`` multiplies the usual time-out."""
        timeout_s = patience * REPLY_TIMEOUT_S
        try:
            return self._exchange(text, timeout_s)
        except TimeoutError:
            raise self.fault(f"did not answer in {timeout_s:g} s") from None
        except OSError as error:
            raise self.fault(f"was lost ({reason_of(error)})") from None
        except KeyboardInterrupt:
            self.hang_up()
            raise

    def _exchange(self, text: str, timeout_s: float) -> str:
        if (link := self._socket) is None:
            raise self.fault("is not connected")
        reply, deadline = b"", time.monotonic() + timeout_s
        link.settimeout(timeout_s)
        link.sendall(text.encode("ascii") + _END)
        while _END not in reply:
            if reply.endswith(b"\0"):
                remedy = "If this is dogegen, use --display-patterns=resolve."
                raise self.fault("ends its replies as no PGenerator does", remedy)
            if len(reply) > _LONGEST_REPLY:
                raise self.fault("sends a reply without end", "Check the address and the port.")
            if (left_s := deadline - time.monotonic()) <= 0:
                raise TimeoutError
            link.settimeout(left_s)
            if not (part := link.recv(_LONGEST_REPLY)):
                raise self.fault("closed the connection")
            reply += part
        return reply.partition(_END)[0].decode("ascii", errors="replace").strip()

    def fault(self, what: str, remedy: str = "Check it and its network link.") -> BenchFault:
        # A late reply would be taken for the next command's, so the socket is not used again.
        self.hang_up()
        return BenchFault(f"the PGenerator at {self.address} {what}", remedy=remedy)

    def quit(self) -> None:
        if self._socket:
            with suppress(OSError):
                self._socket.sendall(b"QUIT" + _END)
        self.hang_up()

    def hang_up(self) -> None:
        if self._socket:
            with suppress(OSError):
                self._socket.close()
        self._socket = None
