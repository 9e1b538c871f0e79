"""As much of a JETI specbos 1211 as ArgyllCMS checks, so that the real ``spotread`` has a meter.

``spotread`` finds meters only in /dev. ``in_private_dev`` runs a command where /dev is its own, with no real
port in it and no network.
"""

import os

import numpy as np

from tests.emulators.serial_emulator import SerialEmulator
from tests.emulators.spectra import radiance_source

_PRIVATE_DEV = """
mount -t tmpfs dev "$0"
mkdir -p "$0/pts" "$0/shm" "$0/bus/usb/001"
for node in null zero urandom; do touch "$0/$node"; mount --bind "/dev/$node" "$0/$node"; done
mount -t devpts -o newinstance,ptmxmode=666 pts "$0/pts"
ln -s pts/ptmx "$0/ptmx"
mount --no-mtab --move "$0" /dev
export PRIVATE_DEV=1
exec "$@"
"""
_FACTS = {
    "*idn?": "JETI_SB1211",
    "*para:spnum?": "spectrometer number: 1234567",
    "*vers?": "emulated 3.1",
    "*para:wavbeg?": "Predefined start wave: 380",
    "*para:wavend?": "Predefined end wave: 780",
    "*contr:mhead?": "mhead: 0",
    "*contr:laser?": "laser: 0",
    "*stat:err?": "Error Code: 120",
}


def in_private_dev(command, empty_folder):
    return ["unshare", "--mount", "--net", "sh", "-ec", _PRIVATE_DEV, str(empty_folder), *command]


class SpecbosEmulator(SerialEmulator):
    def __init__(self, light, spectrum=None, **faults):
        super().__init__(light, spectrum, **faults)
        self._radiance = radiance_source(lambda: self.light(), spectrum, np.arange(380, 781))

    def appear_as(self, device):
        assert os.environ.get("PRIVATE_DEV"), "this would change the computer's own /dev"
        device.symlink_to(self.port)

    def measures(self, command):
        return command == "*init"

    def _obey(self, command):
        if "*" in command:
            super()._obey(command[command.index("*") :])

    def answer(self, command):
        if command == "*init":
            self._xyz, self._values = self.light(), self._radiance()
            return b"\x06\x07"
        if command == "*fetch:XYZ":
            return "X: {}\rY: {}\rZ: {}\r".format(*self._xyz).encode()
        if command == "*fetch:sprad":
            return "".join(f"{line}\r" for line in ["radiance", "value", *self._values, ""]).encode()
        return f"{_FACTS[command]}\r".encode() if command in _FACTS else b"\x06"
