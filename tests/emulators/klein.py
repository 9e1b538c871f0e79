import math

from tests.emulators.serial_emulator import SerialEmulator


def encode(value):
    fraction, exponent = math.frexp(abs(value))
    if exponent < -100:
        return bytes(3)
    magnitude = min(round(fraction * 2**15), 0x7FFF) | (0x8000 if value < 0 else 0)
    return magnitude.to_bytes(2, "big") + (exponent + 1).to_bytes(1, "big", signed=True)


class K10Emulator(SerialEmulator):
    """Each answer shows the light at the one before, and a tenfold change of light changes the range."""

    def __init__(self, light, spectrum=None, **faults):
        super().__init__(light, spectrum, **faults)
        self.aiming_lights = False
        self._seen = self._shown = (0.0, 0.0, 0.0)

    def measures(self, command):
        return command == "N5"

    def answer(self, command):
        if command == "N5":
            return self._reading()
        if command == "L0":
            self.aiming_lights = False
        return {"P0": b"P0K-10-A U00012345<0>", "P2": b"P2v01.09fh<0>", "J8": b"J8<0>"}.get(command, b"")

    def _reading(self):
        before, self._shown, self._seen = self._shown, self._seen, tuple(self.light())
        status = b"v" if self._shown[1] > 10 * max(before[1], 1) else b"0"
        values = self._shown if status == b"0" else before
        return (
            b"N5" + b"".join(map(encode, values)) + b"\x80<" + (b"L" if self.aiming_lights else status) + b">"
        )
