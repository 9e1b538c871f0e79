import select
import socket
from contextlib import suppress

from tests.generators.screen import Emulator, Shown

END = b"\x02\r"
AS_SHIPPED = {"IS_SDR": 1, "MAX_BPC": 8, "COLORIMETRY": 2, "RGB_QUANT_RANGE": 2, "MIN_LUMA": 50}
AS_SHIPPED |= {"MAX_LUMA": 1000, "MAX_CLL": 1000, "MAX_FALL": 400}
AS_SHIPPED |= dict.fromkeys(
    ["IS_HDR", "EOTF", "PRIMARIES", "COLOR_FORMAT", "DV_STATUS", "IS_LL_DOVI", "IS_STD_DOVI"], 0
)


def _squeezed(codes, bits):
    return tuple(round((16 + 219 * code / (2**bits - 1)) * 2 ** (bits - 8)) for code in codes)


class PGeneratorEmulator(Emulator):
    """``replies`` maps the start of a command to the raw bytes sent in place of its answer."""

    def __init__(self, resolution=(1920, 1080), limited=False, drop_after=None, replies=None, bytewise=False):
        super().__init__(drop_after)
        self.resolution, self.bytewise = resolution, bytewise
        self.stored = AS_SHIPPED | {"RGB_QUANT_RANGE": 1 if limited else 2}
        self.output = dict(self.stored)
        """The stored settings take effect at a restart."""
        self.replies = replies or {}
        self.commands = []
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.option = f"pgenerator:{self.port}"

    def _readable(self, link):
        while not select.select([link], [], [], 0.02)[0]:
            if self.stopping.is_set():
                return False
        return True

    def serve(self):
        with self._listener:
            while self._readable(self._listener):
                with self._listener.accept()[0] as link, suppress(ConnectionError):
                    link.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self._converse(link)

    def _converse(self, link):
        pending = b""
        while self._readable(link) and (data := link.recv(4096)):
            self.received += data
            *commands, pending = (pending + data).split(END)
            for command in (raw.decode("ascii") for raw in commands):
                self.commands.append(command)
                if command == "QUIT" or (command.startswith("RGB=") and self.drops_now()):
                    return
                forced = [reply for start, reply in self.replies.items() if command.startswith(start)]
                reply = forced[0] if forced else self._answer(command).encode() + END
                for part in [bytes([byte]) for byte in reply] if self.bytewise else [reply]:
                    link.sendall(part)

    def _answer(self, command):
        if command.startswith("RGB="):
            self._draw(*command.removeprefix("RGB=").split(";")[:6])
            return "OK"
        if command == "RESTARTPGENERATOR:":
            self.output = dict(self.stored)
            return "OK"
        if command.startswith("CMD:GET_PGENERATOR_CONF_"):
            return f"OK:{self.stored.get(command.removeprefix('CMD:GET_PGENERATOR_CONF_'), 'None')}"
        if command.startswith("CMD:SET_PGENERATOR_CONF_"):
            key, value = command.removeprefix("CMD:SET_PGENERATOR_CONF_").split(":")
            self.stored[key] = int(value)
            return "OK:"
        return {
            "IS_ALIVE": "ALIVE",
            "CMD:GET_RESOLUTION": "OK:{}x{}".format(*self.resolution),
        }.get(command, "ERR")

    def _draw(self, shape, *fields):
        bits = {"RECTANGLE": self.output["MAX_BPC"], "RECTANGLE10bit": 10}[shape]
        size, _, rgb, ground, position = (tuple(map(int, field.split(","))) for field in fields)
        # The real one drops a patch that is out of range, and still answers OK.
        if all(0 <= code < 2**bits for code in rgb):
            if self.output["RGB_QUANT_RANGE"] != 2:
                rgb, ground = (_squeezed(codes, bits) for codes in (rgb, ground))
            corner = [
                ((whole - side) // 2 if start == -1 else start) + offset
                for whole, side, start, offset in zip(
                    self.resolution, size, position[:2], position[2:] or (0, 0), strict=True
                )
            ]
            fractions = (
                pixels / whole for pixels, whole in zip([*corner, *size], self.resolution * 2, strict=True)
            )
            self.history.append(Shown(rgb, ground, bits, *fractions))
