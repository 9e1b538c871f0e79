import select
import socket
import threading
from contextlib import suppress
from xml.etree import ElementTree

from tests.generators.screen import Emulator, Shown


class ResolveEmulator(Emulator):
    """A generator that keeps trying to connect to a free port, so it also serves a resumed run."""

    def __init__(self, drop_after=None):
        super().__init__(drop_after)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.address = probe.getsockname()
        self.port = f"127.0.0.1:{self.address[1]}"
        self.option = f"resolve:{self.port}"
        self._link = None
        self._pending = b""
        self._lock = threading.RLock()

    def serve(self):
        while not self.stopping.is_set():
            if link := self._link:
                with suppress(OSError, ValueError):
                    select.select([link], [], [], 0.02)
                self._catch_up()
            elif not self._connect():
                self.stopping.wait(0.02)
        self._catch_up()
        self.drop()

    def _connect(self):
        with self._lock, suppress(OSError):
            link = socket.create_connection(self.address, 1)
            # With nobody listening, TCP can connect a socket to itself.
            if link.getsockname() == self.address:
                link.close()
            else:
                self._link, self._pending = link, b""
        return self._link

    def drop(self):
        with self._lock:
            if self._link:
                with suppress(OSError):
                    self._link.shutdown(socket.SHUT_RDWR)
                self._link.close()
            self._link = None

    @property
    def shown(self):
        # Nothing is acknowledged, so a test without settling time would race the thread.
        self._catch_up()
        return super().shown

    def _catch_up(self):
        with self._lock:
            while self._link and select.select([self._link], [], [], 0)[0]:
                data = b""
                with suppress(ConnectionError):
                    data = self._link.recv(65536)
                self.received += data
                self._pending += data
                self._draw_pending()
                if not data:
                    self.drop()

    def _draw_pending(self):
        while len(self._pending) >= (end := 4 + int.from_bytes(self._pending[:4], "big")):
            xml, self._pending = self._pending[4:end], self._pending[end:]
            if self.drops_now():
                self._pending = b""
                self.drop()
            else:
                self.history.append(_parse(xml))


def _parse(xml):
    root = ElementTree.fromstring(xml)
    assert root.tag == "calibration"
    colours = [root.find(tag) for tag in ("color", "background")]
    (bits,) = {int(colour.get("bits", 8)) for colour in colours}
    rgb, ground = (tuple(int(colour.get(name)) for name in ("red", "green", "blue")) for colour in colours)
    assert all(0 <= code < 2**bits for code in rgb + ground)
    return Shown(
        rgb, ground, bits, *(float(root.find("geometry").get(key)) for key in ("x", "y", "cx", "cy"))
    )
