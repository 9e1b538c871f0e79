from tests.emulators.serial_emulator import CD_PER_FOOT_LAMBERT, SerialEmulator


class CA410Emulator(SerialEmulator):
    """Just switched on, so not zeroed, and left in fL."""

    def __init__(self, light, spectrum=None, *, foot_lamberts=True, zeroed=False, **faults):
        super().__init__(light, spectrum, **faults)
        self.foot_lamberts, self.zeroed = foot_lamberts, zeroed
        self.light_leaks = False

    def measures(self, command):
        return command.startswith("MES")

    def refusal(self, command):
        return b"ER10\r"

    def answer(self, command):
        return f"{self._text(command)}\r".encode()

    def _text(self, command):
        match command.split(","):
            case ["IDO", "0", "1"]:
                return "OK00,CA-410,00800,CA-VP427A       ,Ver.1.80.0002,80005086,"
            case ["STR", "23"]:
                return f"OK00,{2 if self.zeroed else 0}"
            case ["STR", "6"]:
                return f"OK00,{0 if self.foot_lamberts else 1}"
            case ["LUS", unit]:
                self.foot_lamberts = unit == "0"
            case ["ZRC"]:
                if self.light_leaks:
                    return "ER21"
                self.zeroed = True
            case ["MES", "2"] if self.zeroed:
                return self._reading()
            case ["SCS", "4", hertz] if 0.5 <= float(hertz) <= 240:
                pass
            case ["SCS" | "FSC" | "MCH" | "MDS", _]:
                pass
            case _:
                return "ER10"
        return "OK00"

    def _reading(self):
        xyz = [value / (CD_PER_FOOT_LAMBERT if self.foot_lamberts else 1) for value in self.light()]
        x, y = (value / (sum(xyz) or 1) for value in xyz[:2])
        x, y, *xyz = (f"{value:.7f}"[:9] for value in (x, y, *xyz))
        status = "OK04" if float(xyz[1]) < 0.001 else "OK00"
        return ",".join([status, "P1", "0", x, y, xyz[1], "+0.02", "-99999999", *xyz])
