"""ArgyllCMS's own spotread against an emulated meter. The test runs this file where /dev is private."""

import json
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from pytest_display.bench.devices import Connection
from pytest_display.bench.meters.argyll import Spotread
from pytest_display.model.errors import Misread
from pytest_display.model.meter_options import MeterOptions
from tests.bench.meters.stage import RED, WHITE, Light, Operator, slope
from tests.emulators.specbos import SpecbosEmulator, in_private_dev


def test_the_real_spotread(system_tool, unavailable, tmp_path):
    system_tool("spotread", "argyll")
    system_tool("unshare", "util-linux")
    if subprocess.run(in_private_dev(["true"], tmp_path), capture_output=True).returncode:
        unavailable("needs root, for a private /dev")
    command = in_private_dev([sys.executable, "-m", "tests.bench.meters.test_real_spotread"], tmp_path)
    run = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stderr
    seen = json.loads(run.stdout)
    assert seen["identity"] == ["JETI specbos", "1234567", True]
    assert seen["readings"] == [pytest.approx(WHITE), pytest.approx(RED)]
    assert "Overexposure" in seen["misread"]
    assert seen["spectrum"] == pytest.approx([380, 780, 380e-6, 780e-6])
    assert "*conf:cyctim 20000.000000" in seen["sync"]
    assert seen["sent to other ports"] == []


def drive():
    light, seen = Light(WHITE), {}
    meter = Spotread(
        Connection("argyll", "/dev/ttyUSB1", Operator(present=False), options=MeterOptions(refresh_hz=50))
    )
    with SpecbosEmulator(light, slope) as other, SpecbosEmulator(light, slope) as specbos, closing(meter):
        other.appear_as(Path("/dev/ttyUSB0"))
        other.appear_as(Path("/dev/ttyUSB2"))
        specbos.appear_as(Path("/dev/ttyUSB1"))
        info = meter.open()
        seen["identity"] = [info.model, info.serial, info.spectral]
        first = meter.read()
        specbos.answers["*init"] = [b"\x15"]
        try:
            meter.read()
        except Misread as error:
            seen["misread"] = str(error)
        light.xyz = RED
        seen["readings"] = [first.xyz, meter.read().xyz]
        seen["spectrum"] = [*first.spectrum.wavelengths[[0, -1]], *first.spectrum.values[[0, -1]]]
        seen["sync"] = [command for command in specbos.commands if "cyc" in command]
        seen["sent to other ports"] = other.commands
    return seen


if __name__ == "__main__":
    print(json.dumps(drive()))
