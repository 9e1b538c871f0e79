"""The calibration protocol of DaVinci Resolve, in its Calman dialect. We listen; the generator connects."""

from __future__ import annotations

import errno
import select
import socket
import time
from contextlib import suppress

from pytest_display.bench.devices import Connection
from pytest_display.bench.sources.generator import Address, Generator, Patch, reason_of, tune
from pytest_display.model.errors import BenchFault
from pytest_display.model.hdr import StaticMetadata
from pytest_display.model.picture import Picture

LOOPBACK = Address("127.0.0.1", 20002)
SEND_TIMEOUT_S = 10.0


def message(patch: Patch) -> bytes:
    def colour(rgb: list[int]) -> str:
        return f'red="{rgb[0]}" green="{rgb[1]}" blue="{rgb[2]}" bits="{patch.bit_depth}"'

    box = patch.box
    xml = (
        '<?xml version="1.0" encoding="utf-8"?><calibration>'
        f"<color {colour(patch.rgb)}/><background {colour(patch.ground)}/>"
        f'<geometry x="{box.x:.4f}" y="{box.y:.4f}" cx="{box.width:.4f}" cy="{box.height:.4f}"/>'
        "</calibration>"
    ).encode()
    return len(xml).to_bytes(4, "big") + xml


def _dogegen(metadata: StaticMetadata) -> str:
    return f"'maxcll {metadata.max_cll:.0f} {metadata.max_fall:.0f} {metadata.peak:.0f}'"


class Resolve(Generator):
    depths = (8, 10, 12)

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._address = Address.parse(connection.port, LOOPBACK, "resolve[:HOST:PORT]")
        self._link: socket.socket | None = None
        self._metadata = StaticMetadata()

    def cannot_draw(self, picture: Picture) -> str | None:
        own_metadata = picture.signal.transfer == "pq" and picture.metadata not in (None, StaticMetadata())
        if own_metadata and not self._connection.person.present:
            return "it has HDR metadata of its own, which over this protocol only an operator can set"
        return super().cannot_draw(picture)

    def open(self) -> str:
        family = socket.AF_INET6 if ":" in self._address.host else socket.AF_INET
        try:
            listener = socket.create_server((self._address.host, self._address.port), family=family)
        except OSError as error:
            if error.errno == errno.EADDRINUSE:
                raise BenchFault(
                    f"another program listens on {self._address}",
                    remedy="Close it, or choose another port with --display-patterns=resolve:HOST:PORT.",
                ) from None
            remedy = (
                "HOST is an address of this computer, not the generator's; 0.0.0.0 stands for all of them."
            )
            raise BenchFault(
                f"cannot listen on {self._address} ({reason_of(error)})", remedy=remedy
            ) from None
        with listener:
            self._link, peer = self._accept(listener)
        tune(self._link)
        self._link.settimeout(SEND_TIMEOUT_S)
        if (transfer := self._connection.display.transfer) == "sdr":
            return f"Resolve protocol, generator at {peer}"
        self._instruct(f"Check that the display has gone into its {transfer.upper()} mode.")
        return f"Resolve protocol, generator at {peer}; {transfer.upper()} and its metadata were set by hand"

    def _instruct(self, text: str) -> None:
        person = self._connection.person
        (person.confirm if person.present else person.tell)(text)

    def _tell_settings(self) -> None:
        """The protocol carries codes alone. PGenerator+ drops those beyond the depth that it is set to."""
        signal, tell = self._connection.display.signal, self._connection.person.tell
        bits = min((depth for depth in self.depths if depth >= signal.bit_depth), default=signal.bit_depth)
        tell(f"First set the generator to {bits}-bit RGB with Full output, so that codes pass unchanged.")
        self._metadata = StaticMetadata()
        if signal.transfer == "hlg":
            tell("Switch it to HLG with BT.2020. In DaVinci Resolve: HLG output, and HDR metadata over HDMI.")
        elif signal.transfer == "pq":
            tell(
                f"Switch it to HDR10 (PQ, BT.2020) with {self._metadata}. In DaVinci Resolve: PQ output, and"
                f" HDR metadata over HDMI. In dogegen, with Windows in HDR: {_dogegen(self._metadata)},"
                " then 'resolve_hdr'."
            )

    def _accept(self, listener: socket.socket) -> tuple[socket.socket, str]:
        patience_s = self._connection.connect_timeout_s
        self._tell_settings()
        self._connection.person.tell(
            f"Connect the pattern generator to {self._address}. Waiting {patience_s:g} s."
        )
        deadline = time.monotonic() + patience_s
        while (left_s := deadline - time.monotonic()) > 0:
            # Short waits, because Windows delivers Ctrl-C only between them.
            listener.settimeout(min(left_s, 0.2))
            with suppress(TimeoutError, ConnectionError):
                link, peer = listener.accept()
                return link, peer[0]
        remedy = "Start the generator's calibration mode with this address, or raise bench.connect_timeout_s."
        if self._address.host == LOOPBACK.host:
            remedy += f" If it is on another computer, listen with resolve:0.0.0.0:{self._address.port}."
        raise BenchFault(
            f"no pattern generator connected to {self._address} in {patience_s:g} s", remedy=remedy
        )

    def show(self, picture: Picture) -> None:
        data = message(Patch.of(picture, self.depths))
        if picture.signal.transfer == "pq" and (wanted := picture.metadata) and wanted != self._metadata:
            self._instruct(f"Set the generator's metadata to {wanted}. In dogegen: {_dogegen(wanted)}.")
            self._metadata = wanted
        try:
            # One write: some generators fail on a message that arrives in parts.
            self._live_link().sendall(data)
        except OSError as error:
            raise self._lost(reason_of(error)) from None

    def check(self) -> None:
        self._live_link()

    def _live_link(self) -> socket.socket:
        """Nothing is acknowledged, so the end of the stream is the only sign that the generator has gone."""
        if self._link is None:
            raise self._lost("it is not connected")
        try:
            # Whatever a generator says is read away, up to a bound, to see whether the end lies behind it.
            for _ in range(64):
                if not select.select([self._link], [], [], 0)[0]:
                    break
                if not self._link.recv(65536):
                    raise self._lost("it closed the connection")
        except OSError as error:
            raise self._lost(reason_of(error)) from None
        return self._link

    def _lost(self, reason: str) -> BenchFault:
        self._hang_up()
        return BenchFault(
            f"the pattern generator was lost ({reason})", remedy="Check it and its network link."
        )

    def _hang_up(self) -> None:
        if self._link:
            with suppress(OSError):
                self._link.close()
        self._link = None

    def close(self) -> None:
        if self._link:
            # A generator keeps its last patch, which could burn in.
            signal = self._connection.display.signal
            with suppress(BenchFault, OSError):
                self._link.settimeout(1)
                self.show(Picture(signal, signal.grey(0)))
        self._hang_up()
