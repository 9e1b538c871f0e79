"""What the network generators share: an address, and one patch on a plain ground."""

from __future__ import annotations

import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.picture import Box, Picture
from pytest_display.patterns.raster import deepened

_ADDRESS = re.compile(
    r"(?:\[(?P<ipv6>[0-9a-fA-F:.]+(?:%\w+)?)\]|(?P<host>[\w.-]*))(?::(?P<port>[0-9]{1,5}))?"
)
# A pulled cable sends no goodbye. These notice the silence within about ten seconds, where a system has them.
_LIVENESS = {
    "TCP_KEEPIDLE": 4,
    "TCP_KEEPALIVE": 4,
    "TCP_KEEPINTVL": 2,
    "TCP_KEEPCNT": 3,
    "TCP_USER_TIMEOUT": 10_000,
}


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @classmethod
    def parse(cls, text: str, default: Address, usage: str) -> Address:
        """``HOST``, ``HOST:PORT`` or ``PORT``. An IPv6 host stands in brackets."""
        if found := _ADDRESS.fullmatch(f":{text}" if text.isdecimal() else text):
            host, port = found["ipv6"] or found["host"] or default.host, int(found["port"] or default.port)
            if 0 < port < 65536 and all(0 < len(label) < 64 for label in host.removesuffix(".").split(".")):
                return cls(host, port)
        cause = (
            f"{text!r} is not a host with a port from 1 to 65535"
            if text
            else "the generator's host is missing"
        )
        raise InputError(cause, remedy=f"Write --display-patterns={usage}.", key="--display-patterns")

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


@dataclass(frozen=True)
class Patch:
    """A picture as a generator takes it."""

    box: Box
    rgb: list[int]
    ground: list[int]
    bit_depth: int

    @classmethod
    def of(cls, picture: Picture, depths: Sequence[int]) -> Patch:
        if reason := beyond_one_patch(picture, depths):
            raise BenchFault(f"{picture.name or 'the picture'} cannot be shown: {reason}")
        box = picture.boxes[0] if picture.boxes else Box(0, 0, 1, 1, picture.ground)
        bit_depth = min(depth for depth in depths if depth >= picture.signal.bit_depth)
        rgb, ground = deepened([box.rgb, picture.ground], picture.signal, bit_depth).tolist()
        return cls(box, rgb, ground, bit_depth)


def beyond_one_patch(picture: Picture, depths: Sequence[int]) -> str | None:
    if picture.signal.bit_depth > max(depths):
        return f"the generator carries at most {max(depths)} bits, not {picture.signal.bit_depth}"
    if picture.artwork:
        kind = "moves" if picture.duration_s else "has artwork"
        return f"it {kind}, and the generator draws only one patch on a plain ground"
    if len(picture.boxes) > 1:
        return f"it has {len(picture.boxes)} patches, and the generator draws only one"
    return None


class Generator:
    depths: tuple[int, ...]
    transfers = ("sdr", "pq", "hlg")

    def cannot_draw(self, picture: Picture) -> str | None:
        return beyond_one_patch(picture, self.depths)


def tune(link: socket.socket) -> None:
    """Send each message at once, and notice a dead peer."""
    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _LIVENESS.items():
        with suppress(AttributeError, OSError):
            link.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def reason_of(error: OSError) -> str:
    return error.strerror or str(error)
