import numpy as np

from tests.emulators.serial_emulator import SerialEmulator
from tests.emulators.spectra import radiance_source

WAVELENGTHS = np.arange(380, 781, 2)
SINCE = {"UserCalibMode": "1.16", "CMF": "1.26", "MaxAutoExposure": "1.26"}
ACCESSORIES = ["0,Standard,Radiance", "1,IR-100,Irradiance", "2,IS-101,Rad. Flux", "3,Close-up,Radiance"]


def counted(rows):
    return "\r\n".join([str(len(rows)), *rows])


class ColorimetryResearchEmulator(SerialEmulator):
    deaf_while_measuring = True

    def __init__(self, light, spectrum=None, *, model="CR-100", floor=1e-4, **faults):
        super().__init__(light, spectrum, **faults)
        self.model, self.floor = model, floor
        self.firmware = "1.36"
        self.echo = False
        self.spectrum_header = "380.0,780.0,2.0,201"
        self.settings = {}
        """They outlive a connection."""
        self.accessory, self.filters, self.warnings = "Standard", "None,None,None", []
        self._spectral = model != "CR-100"
        if self._spectral:
            self._radiance = radiance_source(lambda: self.light(), spectrum, WAVELENGTHS)
        self._xyz, self._values = (0, 0, 0), ()

    def measures(self, command):
        return command == "M"

    def refusal(self, command):
        return f"ER:-500:Invalid command:{command.split(' ')[-1]}\r\n".encode()

    def answer(self, command):
        text = self._text(command)
        answer = f"{text}\r\n".encode() if text else self.refusal(command)
        return f"{command}\r\n".encode() + answer + b">" if self.echo else answer

    def _text(self, command):
        match command.split(" "):
            case ["M"]:
                left = [self.settings.get(key, "0") for key in ("CMF", "UserCalibMode", "MatrixMode")]
                xyz = [value * (1 if left == ["0"] * 3 else 1.1) for value in self.light()]
                if xyz[1] < self.floor * max(500 / float(self.settings.get("MaxAutoExposure", 500)), 1):
                    return "ER:-305:M:Light intensity too low or unmeasurable"
                self._xyz, self._values = xyz, self._radiance() if self._spectral else ()
                return "OK:0:M:No errors"
            case ["SM", "SyncFreq", hertz] if not 10 <= float(hertz) <= 10000:
                return f"ER:-522:SM SyncFreq:Invalid argument:{hertz}"
            case ["SM", key, _] if self.firmware < SINCE.get(key, ""):
                return None
            case ["SM", key, value]:
                self.settings[key] = value
                return f"OK:0:{key}:No errors"
            case ["RM", "Spectrum"] if self._spectral:
                values = (f"{value:.3e}" for value in self._values)
                return "\r\n".join([f"OK:0:RM Spectrum:{self.spectrum_header}", *values])
        facts = {
            "RC Model": self.model,
            "RC ID": "A00102",
            "RC Firmware": self.firmware,
            "RC MaxExposure": "30000.0 msec" if self._spectral else "500.0 msec",
            "RC Accessory": counted(ACCESSORIES),
            "RS Accessory": self.accessory,
            "RS Filter": self.filters,
            "RM Warnings": counted(self.warnings),
            "RM XYZ": ",".join(f"{value:.3e}" for value in self._xyz),
        }
        return f"OK:0:{command}:{facts[command]}" if command in facts else None
