"""The meter behind the stand-in for ``spotread``: an i1Pro 2, unless other models are listed."""

import json
import math
import os
import socketserver
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np

from tests.emulators.spectra import radiance_source

I1PRO = "X-Rite i1 Pro 2"
I1DISPLAY = "X-Rite i1 DisplayPro, ColorMunki Display"
COLORMUNKI = "X-Rite ColorMunki"
ON_THE_TILE = "Place the instrument on its reflective white reference S/N 1062057,\n"
IN_THE_DARK = (
    "Place cap on the instrument, or place on a dark surface,\nor place on the calibration reference,\n"
)


class SpotreadStandIn:
    """``.path`` is a PATH on which ``spotread`` is the stand-in."""

    def __init__(self, light, spectrum=None, *, models=(I1PRO,), readings_per_calibration=math.inf):
        self.light, self.spectrum, self.models = light, spectrum, models
        self.readings_per_calibration = readings_per_calibration
        self.stored_calibration = self.never_calibrated = self.hangs = self.button_pressed = False
        self.calibration_failures = 0
        self.outcomes = []
        """To give in place of the next readings: what to ``say``, and a ``delay_s``."""
        self.events, self.starts = [], []
        self._radiance = spectrum or self._metamer()

    def __enter__(self):
        stand_in = self

        class Handler(socketserver.StreamRequestHandler):
            def handle(self):
                details = json.loads(self.rfile.readline())
                event = details.pop("event")
                stand_in.events.append(event)
                self.wfile.write(json.dumps(getattr(stand_in, f"_{event}")(**details)).encode() + b"\n")

        self._server = socketserver.TCPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        self._folder = tempfile.TemporaryDirectory()
        program = Path(__file__).with_name("spotread_program.py")
        command = f'"{sys.executable}" -I -S "{program}" {self._server.server_address[1]}'
        if sys.platform == "win32":
            Path(self._folder.name, "spotread.bat").write_text(f"@{command} %*\n")
        else:
            script = Path(self._folder.name, "spotread")
            script.write_text(f'#!/bin/sh\nexec {command} "$@"\n')
            script.chmod(0o755)
        self.path = self._folder.name + os.pathsep + os.environ["PATH"]
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()
        self._folder.cleanup()

    def _metamer(self):
        grids = (np.linspace(380, 730, 36), np.linspace(370, 730, 109))
        sources = {len(grid): radiance_source(lambda: self.light(), None, grid) for grid in grids}
        return lambda wavelengths: sources[len(wavelengths)]()

    def _start(self, arguments, environment, pid):
        self.starts.append({"arguments": arguments, "environment": environment, "pid": pid})
        if arguments == ["-?"]:
            return {"say": self._usage(), "exit": 1, "delay_s": 60 * self.hangs}
        self._arguments, self.refresh_hz = arguments, None
        model = self.models[int(self._flag("-c")) - 1]
        spectral = model in (I1PRO, COLORMUNKI)
        self._left = self.readings_per_calibration if spectral else math.inf
        self._instruction = ON_THE_TILE
        if spectral and not ("-N" in arguments and self.stored_calibration):
            self._left = 0
        say = f"Instrument Type:   {model}\nSerial Number:     1062057\nFirmware version:  634\n"
        if "-s" in arguments and not spectral:
            return {"say": "Need spectral information for custom illuminant or observer", "exit": 255}
        if (name := self._flag("-X")) and not Path(name).read_bytes().startswith((b"CCMX", b"CCSS")):
            return {"say": f"\nReading CCMX/CCSS File '{name}' failed with error 1:'no table'", "exit": 255}
        if (letter := self._flag("-y")) and spectral:
            say += "Display/calibration type ignored - instrument doesn't support it\n"
        elif letter and letter[0] not in "nlrc":
            return {"say": self._usage(f"Failed to locate display type matching '{letter}'"), "exit": 1}
        # The correction comes after the type, and sets the mode again.
        refresh = b'REFRESH "YES"' in Path(name).read_bytes() if name else (letter or "n")[0] in "rc"
        if refresh and not spectral:
            self.refresh_hz = float(rate[2:]) if (rate := self._flag("-Y")) else "to be found"
        return {"say": say + "Init instrument success !", "exit": None}

    def _flag(self, flag):
        return self._arguments[self._arguments.index(flag) + 1] if flag in self._arguments else None

    def _usage(self, diagnostic=""):
        entries = [
            f"    {n} = '/dev/bus/usb/001/00{n} ({model})'" if model else f"    {n} = '/dev/ttyS9'"
            for n, model in enumerate(self.models, 1)
        ]
        head = ["Measure spot values, Version 2.3.1", f"  Diagnostic: {diagnostic}" if diagnostic else ""]
        return "\n".join([*head, " -c listno", *(entries or ["    ** No ports found **"])])

    def _due(self):
        return self._instruction if self._left <= 0 or self.never_calibrated else None

    def _calibrate(self):
        if self.calibration_failures:
            self.calibration_failures -= 1
            return "'Measurement misread' (Overexposure)"
        self._left, self._instruction = self.readings_per_calibration, IN_THE_DARK
        self.stored_calibration = True
        return None

    def _button(self):
        pressed, self.button_pressed = self.button_pressed, False
        return self._result((1, 2, 3)) if pressed else None

    def _read(self):
        self._left -= 1
        if self.refresh_hz == "to be found":
            self.refresh_hz = 60 if self.light()[1] > 50 else None
        return {"say": self._result(self.light()), **(self.outcomes.pop(0) if self.outcomes else {})}

    def _quit(self):
        return None

    def _result(self, xyz):
        text = "\n"
        if "-s" in self._arguments:
            grid = np.linspace(370, 730, 109) if "-H" in self._arguments else np.linspace(380, 730, 36)
            text += f"\nSpectrum from {grid[0]:.3f} to {grid[-1]:.3f} nm in {len(grid)} steps\n"
            text += ", ".join(f"{1000 * value:g}" for value in self._radiance(grid))
            text += "\nPeak value 1.000000 at (aprox.) 380.0 nm\n"
        return text + "\n Result is XYZ: {:f} {:f} {:f}, D50 Lab: 100.000000 -2.385148 -19.389232\n".format(
            *xyz
        )
