import pytest
from serial.tools.list_ports_common import ListPortInfo

from pytest_display.cli import doctor, main
from pytest_display.model.errors import BenchFault
from tests.bench.meters.stage import BLACK, Operator
from tests.emulators.spotread import I1PRO


@pytest.fixture(autouse=True)
def ports(monkeypatch, tmp_path):
    """A computer with one screen, no ArgyllCMS, an operator, and the serial ports put in this list."""
    ports = []
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(doctor, "list_screens", lambda: ["1: Proof 27"])
    monkeypatch.setattr(doctor, "TerminalPerson", Operator)
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    return ports


def test_it_reads_with_the_meters_that_identify_themselves(ports, emulate, stand_in, capsys):
    stand_in()
    probe, cable = emulate("ca410"), emulate("k10")
    ports += [ListPortInfo(probe.port), ListPortInfo(cable.port)]
    ports[0].vid, ports[0].pid = 0x132B, 0x210D
    assert main(["doctor"]) == 0
    said = capsys.readouterr().out
    assert "1: Proof 27" in said
    assert f"{I1PRO}: --instrument=i1pro\n" in said
    assert f"--instrument=ca410:{probe.port}" in said
    assert said.count("100.00 cd/m², x 0.3127, y 0.3290") == 2
    assert f"{cable.port} does not identify itself" in said
    assert cable.commands == []


def test_argyll_is_kept_from_the_serial_ports(ports, emulate, stand_in):
    spotread = stand_in(models=[])
    ports.append(ListPortInfo(emulate("k10").port))
    assert main(["doctor"]) == 2
    (start,) = spotread.starts
    assert ports[0].device in start["environment"]["ARGYLL_EXCLUDE_SERIAL_SCAN"].split(";")


def test_with_no_meter_and_no_screen_it_names_the_remedies(monkeypatch, capsys):
    def no_screen():
        raise BenchFault("there is no screen", remedy="Set DISPLAY.")

    monkeypatch.setattr(doctor, "list_screens", no_screen)
    assert main(["doctor"]) == 2
    said = capsys.readouterr().out
    assert all(remedy in said for remedy in ("Set DISPLAY", "Install ArgyllCMS", "--instrument=NAME:PORT"))


def test_a_named_meter_gets_the_display_files_options_and_retries(emulate, tmp_path, capsys):
    emulator = emulate("cr250")
    emulator.fail("garbled", times=1)
    (tmp_path / "dut.yaml").write_text("bench: {meter: {speed: slow}}")
    assert main(["doctor", f"--instrument=CR250:{emulator.port}", f"--display={tmp_path / 'dut.yaml'}"]) == 0
    assert "SM Speed 0" in emulator.commands
    assert "201 values from 380 to 780 nm" in capsys.readouterr().out


def test_a_busy_port(emulate, connect, capsys):
    port = emulate("k10").port
    connect("k10", port)
    assert main(["doctor", f"--instrument=k10:{port}"]) == 2
    assert "is busy. Close the other program" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["k10", "cr100"])
def test_a_capped_meter(name, emulate, light, capsys):
    light.xyz = BLACK
    assert main(["doctor", f"--instrument={name}:{emulate(name).port}"]) == 0
    assert "Take its cap off" in capsys.readouterr().out


@pytest.mark.parametrize(("name", "cause"), [("oled.ccss", "cannot apply"), ("absent.ccmx", "no such file")])
def test_a_correction_that_a_run_could_not_apply(name, cause, emulate, tmp_path, capsys):
    (tmp_path / "dut.yaml").write_text(f"bench: {{meter: {{correction: {name}}}}}")
    arguments = [f"--instrument=k10:{emulate('k10').port}", f"--display={tmp_path / 'dut.yaml'}"]
    assert main(["doctor", *arguments]) == 4
    assert cause in capsys.readouterr().out


def test_a_misspelt_instrument(capsys):
    assert main(["doctor", "--instrument=i1por"]) == 4
    assert "Did you mean i1pro" in capsys.readouterr().err


def test_the_simulator_has_nothing_to_find(capsys):
    assert main(["doctor", "--instrument=sim"]) == 0
    assert "needs no meter" in capsys.readouterr().out
