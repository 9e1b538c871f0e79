import numpy as np

from tests.emulators.serial_emulator import CD_PER_FOOT_LAMBERT, SerialEmulator
from tests.emulators.spectra import radiance_source


class PhotoResearchEmulator(SerialEmulator):
    """Left in fL, and on automatic sync, which fails on a display that does not flicker."""

    def __init__(self, light, spectrum=None, *, model="PR655", foot_lamberts=True, floor=1e-4, **faults):
        super().__init__(light, spectrum, **faults)
        self.model, self.floor = model, floor
        self.settings = {"U": "0" if foot_lamberts else "1", "S": "1"}
        self.remote = self.echo = False
        self.single_bytes_only = False
        """As on the real meter. A busy computer can merge bytes, so it is off unless it is the point."""
        self.wavelengths = np.arange(380, 781, 2 if "670" in model else 4)
        self._radiance = radiance_source(lambda: self.light(), spectrum, self.wavelengths)
        self._last = None

    def receive(self, data):
        if self.single_bytes_only and len(data) > 1:
            return
        for byte in (bytes([code]) for code in data):
            if not self.remote:
                self._pending = (self._pending + byte)[-5:]
                if self._pending == b"PHOTO":
                    self.remote, self._pending = True, b""
                    self.write(b" REMOTE MODE")
            elif byte == b"Q" and not self._pending:
                self.remote = False
            else:
                if self.echo:
                    self.write(byte)
                super().receive(byte)

    def measures(self, command):
        return command.startswith("M")

    def refusal(self, command):
        return b"-1000\r\n"

    def answer(self, command):
        return "".join(f"{line}\r\n" for line in self._lines(command[:1], command[1:])).encode()

    def _lines(self, letter, rest):
        if letter == "S" and rest[:1] in "EHKNOSU":
            if rest[0] == "H" and "670" not in self.model:
                return ["-1035"]
            if rest[0] == "K" and not 20 <= int(rest[1:]) <= 400:
                return ["-1023"]
            self.settings[rest[0]] = rest[1:]
            return ["0000"]
        if letter == "M":
            if self.settings["S"] == "1":
                return ["-0010"]
            xyz = self.light()
            if xyz[1] < self.floor:
                return ["-0008"]
            self._last = xyz, self._radiance()
        return self._report(rest) if letter in ("M", "D") else ["-1000"]

    def _report(self, number):
        grid = self.wavelengths
        if number == "2" and self._last:
            x, y, z = self._last[0]
            y /= 1 if self.settings["U"] == "1" else CD_PER_FOOT_LAMBERT
            return [f"00000,0,{x:.3e},{y:.3e},{z:.3e}"]
        if number == "5" and self._last:
            rows = [f"{nm:4d},{value:.3e}" for nm, value in zip(grid, self._last[1], strict=True)]
            return ["00000,0,6.320e+02,4.347e+00,1.192e+19", *rows]
        facts = {
            "110": "10000002",
            "111": self.model,
            "114": "2.51",
            "120": f"{len(grid)},0.00,380,780,{grid[1] - grid[0]},256,7,247",
            "601": f"0,-1,-1,-1,0,{self.settings['U']},0,0,0,1,2,0,{self.settings['S']},0,60.00",
        }
        return [f"00000,{facts[number]}" if number in facts else "-2000"]
