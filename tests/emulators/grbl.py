"""A Grbl 1.1 board. Its time passes when it is asked for its status, so no test waits for a move."""

import re

from tests.emulators.serial_emulator import SerialEmulator

GREETING = "\r\nGrbl 1.1h ['$' for help]"


class GrblEmulator(SerialEmulator):
    """``true`` is where the axes are. The board counts from ``origin``, which a loss of power moves."""

    def __init__(self, letters="XYZ", *, start=0.0, homing=False, work_offset=None):
        super().__init__(None)
        self.true, self.origin = dict.fromkeys(letters, start), dict.fromkeys(letters, 0.0)
        self.homing, self.work_offset = homing, work_offset
        self.state, self.target, self.moves = "Idle", None, []
        self.on_move = lambda: None
        """Called halfway through each move."""
        self.stalled = self.deaf = False
        self._halfway = self._dwelling = False
        self._statuses = 0

    def power_cycle(self):
        self.origin, self.target, self._dwelling = dict(self.true), None, False
        self.state = "Alarm" if self.homing else "Idle"
        self._say(GREETING)

    def alarm(self, code):
        """After a limit, the board hears nothing but a reset."""
        self.state, self.target, self._dwelling, self.deaf = "Alarm", None, False, code in (1, 2)
        self._say(f"ALARM:{code}", *["[MSG:Reset to continue]"] * self.deaf)

    def receive(self, data):
        for byte in (data[at : at + 1] for at in range(len(data))):
            if byte == b"\x18":
                self._reset()
            elif self.deaf:
                continue
            elif byte == b"?":
                self._advance()
                self._report()
            elif byte == b"!":
                self.state = "Hold:0" if self.target else self.state
            elif byte in b"\r\n":
                line, self._pending = self._pending.decode(), b""
                self.commands.append(line)
                if answer := self._line(line):
                    self._say(answer)
            else:
                self._pending += byte

    def _say(self, *lines):
        self.write("".join(f"{line}\r\n" for line in lines).encode())

    def _reset(self):
        self.commands.append("reset")
        if self.state == "Run":
            self.alarm(3)
        self.state = "Alarm" if self.state == "Alarm" else "Idle"
        self.target, self._dwelling, self.deaf = None, False, False
        self._say(GREETING)

    def _line(self, line):
        if line == "$H":
            if not self.homing:
                return "error:5"
            self.true, self.origin = (dict.fromkeys(self.true, 0.0) for _ in range(2))
            self.state = "Idle"
            return "ok"
        if self.state == "Alarm":
            return "error:9"
        if line.startswith("G4 "):
            self._dwelling = bool(self.target)
            return None if self._dwelling else "ok"
        words = {letter: float(value) for letter, value in re.findall(r"([A-FH-Z])(-?[\d.]+)", line)}
        if words.pop("F", None) is None and "G1" in line.split():
            return "error:22"
        if words.keys() - self.true.keys():
            return "error:20"
        offset = 0 if "G53" in line else self.work_offset or 0
        self.target = self.true | {letter: at + offset + self.origin[letter] for letter, at in words.items()}
        self.state, self._halfway = "Run", False
        self.moves.append(self.target)
        return "ok"

    def _advance(self):
        if self.state != "Run" or self.stalled:
            return
        if not self._halfway:
            self.true = {letter: (at + self.target[letter]) / 2 for letter, at in self.true.items()}
            self._halfway = True
            self.on_move()
            return
        self.true, self.target, self.state = self.target, None, "Idle"
        if self._dwelling:
            self._dwelling = False
            self._say("ok")

    def _report(self):
        if self.deaf:
            return
        offset, self._statuses = self.work_offset or 0, self._statuses + 1
        position = ",".join(f"{at - self.origin[letter] - offset:.3f}" for letter, at in self.true.items())
        fields = [self.state, f"{'WPos' if offset else 'MPos'}:{position}", "FS:0,0"]
        fields += ["WCO:" + ",".join([f"{offset:.3f}"] * len(self.true))] * (self._statuses % 10 == 0)
        self._say(f"<{'|'.join(fields)}>")
