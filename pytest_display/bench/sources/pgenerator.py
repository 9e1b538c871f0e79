"""PGenerator, the Raspberry Pi HDMI generator. It listens, and answers each command."""

from __future__ import annotations

import re
import socket
import time
from contextlib import suppress

from pytest_display.bench.devices import Connection
from pytest_display.bench.sources.generator import Address, Generator, Patch, reason_of, tune
from pytest_display.model.errors import BenchFault
from pytest_display.model.picture import Picture
from pytest_display.patterns.raster import pixel_box

PORT = 85
REPLY_TIMEOUT_S = 10.0
_END = b"\x02\r"
_LONGEST_REPLY = 4096
_RANGES = {"OK:1": "narrow", "OK:2": "full"}


def command(patch: Patch, width: int, height: int) -> str:
    lines, columns = pixel_box(patch.box, width, height)
    shape = "RECTANGLE10bit" if patch.bit_depth == 10 else "RECTANGLE"
    size = f"{columns.stop - columns.start},{lines.stop - lines.start}"
    rgb, ground = (",".join(map(str, codes)) for codes in (patch.rgb, patch.ground))
    return f"RGB={shape};{size};0;{rgb};{ground};0,0,{columns.start},{lines.start};-1"


class PGenerator(Generator):
    depths = (8, 10)

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._address = Address.parse(connection.port, Address("", PORT), "pgenerator:HOST[:PORT]")
        self._size = (0, 0)
        self._timeout_s = REPLY_TIMEOUT_S

    def open(self) -> str:
        timeout_s = min(self._timeout_s, self._connection.connect_timeout_s)
        try:
            self._link = socket.create_connection((self._address.host, self._address.port), timeout_s)
            tune(self._link)
        except OSError as error:
            remedy = "Check its address, and that it is switched on and on this network."
            raise BenchFault(
                f"no PGenerator at {self._address} ({reason_of(error)})", remedy=remedy
            ) from None
        self.check()
        reply = self._ask("CMD:GET_RESOLUTION")
        if not (size := re.match(r"OK:([1-9]\d{1,4})x([1-9]\d{1,4})", reply)):
            raise self._fault(f"gave {reply[:60]!r} as its resolution", "Check its cable to the display.")
        self._size = (int(size[1]), int(size[2]))
        return f"PGenerator at {self._address}, {size[1]} × {size[2]}{self._output()}"

    def _output(self) -> str:
        """Its range, for the report. The operator hears of what could spoil the codes."""
        signal, tell = self._connection.display.signal, self._connection.person.tell
        tell(f"The PGenerator's output must be RGB at {8 if signal.bit_depth <= 8 else 10} bits.")
        output = _RANGES.get(self._ask("CMD:GET_PGENERATOR_CONF_RGB_QUANT_RANGE"))
        if output and output != signal.range:
            tell(f"Warning: the PGenerator signals {output} range, but the display file says {signal.range}.")
            return f", {output} range (the display file says {signal.range})"
        return f", {output} range" if output else ""

    def show(self, picture: Picture) -> None:
        reply = self._ask(command(Patch.of(picture, self.depths), *self._size))
        if not reply.startswith("OK"):
            raise self._fault(f"refused a patch, with {reply[:60]!r}", "Restart it.")

    def check(self) -> None:
        if (reply := self._ask("IS_ALIVE")) != "ALIVE":
            raise self._fault(f"answered IS_ALIVE with {reply[:60]!r}", "Check the address and the port.")

    def _ask(self, text: str) -> str:
        if self._link is None:
            raise self._fault("is not connected")
        reply, deadline = b"", time.monotonic() + self._timeout_s
        try:
            self._link.settimeout(self._timeout_s)
            self._link.sendall(text.encode("ascii") + _END)
            while _END not in reply:
                if reply.endswith(b"\0"):
                    remedy = "If this is dogegen, use --display-patterns=resolve."
                    raise self._fault("ends its replies as no PGenerator does", remedy)
                if len(reply) > _LONGEST_REPLY:
                    raise self._fault("sends a reply without end", "Check the address and the port.")
                if (left_s := deadline - time.monotonic()) <= 0:
                    raise TimeoutError
                self._link.settimeout(left_s)
                if not (part := self._link.recv(_LONGEST_REPLY)):
                    raise self._fault("closed the connection")
                reply += part
        except TimeoutError:
            raise self._fault(f"did not answer in {self._timeout_s:g} s") from None
        except OSError as error:
            raise self._fault(f"was lost ({reason_of(error)})") from None
        return reply.partition(_END)[0].decode("ascii", errors="replace").strip()

    def _fault(self, what: str, remedy: str = "Check it and its network link.") -> BenchFault:
        # A late reply would be taken for the next command's, so the link is not used again.
        self._hang_up()
        return BenchFault(f"the PGenerator at {self._address} {what}", remedy=remedy)

    def close(self) -> None:
        self._timeout_s = 1.0
        if self._link and all(self._size):
            # It keeps its last patch, which could burn in.
            signal = self._connection.display.signal
            with suppress(BenchFault):
                self.show(Picture(signal, signal.grey(0)))
        if self._link:
            with suppress(OSError):
                self._link.sendall(b"QUIT" + _END)
        self._hang_up()
