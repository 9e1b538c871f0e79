"""What holds for every meter on a serial port."""

import errno
import signal
import socket
import threading

import pytest
import serial
from serial.tools.list_ports_common import ListPortInfo

from pytest_display.bench.devices import Connection
from pytest_display.bench.meters import METERS, link, serial_meter
from pytest_display.model.errors import BenchFault, InputError, Misread
from pytest_display.model.meter import MeterData
from tests.bench.meters.stage import BLUE, RED, WHITE, Operator, impatient, slope
from tests.emulators import EMULATORS

every_family = pytest.mark.parametrize("name", ["pr655", "ca410", "cr100", "k10"])
IDENTITIES = {
    "pr655": ("Photo Research PR-655", "10000002", "2.51", 101),
    "pr670": ("Photo Research PR-670", "10000002", "2.51", 201),
    "ca410": ("Konica Minolta CA-410 (CA-VP427A)", "80005086", "Ver.1.80.0002", None),
    "cr100": ("Colorimetry Research CR-100", "A00102", "1.36", None),
    "cr250": ("Colorimetry Research CR-250", "A00102", "1.36", 201),
    "k10": ("Klein K-10-A", "U00012345", "v01.09fh", None),
}


def near(xyz):
    return pytest.approx(xyz, rel=1e-4)


@pytest.mark.parametrize("name", EMULATORS)
def test_identity_readings_and_spectra(name, emulate, connect, light):
    meter, info = connect(name, emulate(name).port)
    *identity, bands = IDENTITIES[name]
    assert [info.model, info.serial, info.firmware] == identity
    assert MeterData(**info.declared).kind == ("spectroradiometer" if bands else "colorimeter")
    assert (info.spectral, info.correction) == (bool(bands), "")
    for light.xyz in (WHITE, RED, BLUE):
        sample = meter.read()
        assert (sample.xyz, sample.warning) == (near(light.xyz), "")
    if bands:
        grid = sample.spectrum.wavelengths
        assert (grid[0], grid[-1], len(grid)) == (380, 780, bands)
        assert sample.spectrum.values == pytest.approx(slope(grid))


@pytest.mark.parametrize("name", METERS.built_in)
def test_a_meter_that_was_never_opened_can_be_closed(name):
    assert METERS.load(name)(Connection(name, "no such port", Operator())).close() is None


@every_family
@pytest.mark.parametrize("fault", ["garbled", "cut-off", "lost"])
def test_a_spoilt_answer_costs_one_reading(name, fault, emulate, connect, light):
    emulator = emulate(name)
    meter, _ = connect(name, emulator.port)
    emulator.fail(fault, times=1)
    with impatient(meter, 0.3), pytest.raises(Misread, match="no reading" if fault == "lost" else "garbled"):
        meter.read()
    light.xyz = RED
    assert meter.read().xyz == near(RED)


@every_family
def test_a_late_answer_is_not_taken_for_the_next_patch(name, emulate, connect, light):
    emulator = emulate(name)
    meter, _ = connect(name, emulator.port)
    emulator.delay_s = 0.6
    emulator.fail("slow", times=1)
    with impatient(meter, 0.3), pytest.raises(Misread, match=r"no reading within 0\.3 s"):
        meter.read()
    for light.xyz in (RED, BLUE):
        assert meter.read().xyz == near(light.xyz)


def test_a_slow_answer_within_the_time_out_is_a_reading(emulate, connect):
    emulator = emulate("ca410")
    meter, _ = connect("ca410", emulator.port, timeout_s=2)
    emulator.delay_s = 0.3
    emulator.fail("slow")
    assert meter.read().xyz == near(WHITE)


def test_the_answer_to_an_interrupted_reading_is_dropped(emulate, connect, light):
    emulator = emulate("ca410")
    meter, _ = connect("ca410", emulator.port)
    emulator.delay_s = 0.3
    emulator.fail("slow", times=1)
    emulator.light = lambda: signal.raise_signal(signal.SIGINT) or WHITE
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        meter.read()
    signal.signal(signal.SIGINT, previous)
    emulator.light, light.xyz = light, RED
    assert meter.read().xyz == near(RED)


@every_family
@pytest.mark.parametrize(("fault", "cause"), [("silent", "no longer answers"), ("unplugged", "disconnected")])
def test_a_meter_that_is_gone_ends_the_run(name, fault, cause, emulate, connect):
    emulator = emulate(name)
    meter, _ = connect(name, emulator.port)
    emulator.fail(fault)
    with (
        impatient(meter, 0.05 if fault == "silent" else 5),
        pytest.raises(BenchFault, match=f"{emulator.port}.*{cause}") as caught,
    ):
        meter.read()
    assert not isinstance(caught.value, Misread)


@every_family
def test_a_port_that_never_answers(name, emulate, connect):
    with pytest.raises(BenchFault, match=r"does not answer\. Check that it is a"):
        connect(name, emulate(name, ignores=[""]).port, timeout_s=0.03)


def test_another_meter_on_the_port(emulate, connect):
    with pytest.raises(BenchFault, match=r"garbled answer, 'ER10.*Check that it is a Klein"):
        connect("k10", emulate("ca410").port)


@every_family
def test_a_port_is_held_while_open_and_free_afterwards(name, emulate, connect):
    port = emulate(name).port
    meter, _ = connect(name, port)
    with pytest.raises(BenchFault, match=r"is busy\. Close the other program"):
        connect(name, port)
    meter.close()
    assert connect(name, port)[0].read().xyz == near(WHITE)


@pytest.mark.parametrize("how", ["refuses", "ignores"])
@pytest.mark.parametrize(
    ("name", "commands"),
    [
        ("pr670", ["D114", "D120", "SH"]),
        ("ca410", ["STR", "FSC"]),
        ("cr250", ["RC F", "RM W"]),
        ("k10", ["P2"]),
    ],
)
def test_optional_commands_may_be_missing(name, commands, how, emulate, connect, monkeypatch):
    monkeypatch.setattr(serial_meter, "OPTIONAL_QUERY_S", 0.1)
    meter, info = connect(name, emulate(name, **{how: commands}).port)
    assert info.model == IDENTITIES[name][0]
    assert meter.read().xyz == near(WHITE)


@pytest.mark.parametrize(
    ("name", "options", "commands"),
    [
        ("pr670", {"refresh_hz": 59.94, "speed": "slow"}, {"SS3", "SK060", "SH1"}),
        ("ca410", {"refresh_hz": 59.94, "speed": "fast"}, {"SCS,4,59.94", "FSC,1"}),
        (
            "cr250",
            {"refresh_hz": 59.94, "speed": "slow"},
            {"SM SyncMode 2", "SM SyncFreq 59.94", "SM Speed 0"},
        ),
    ],
)
def test_options_reach_the_meter(name, options, commands, emulate, connect):
    emulator = emulate(name)
    connect(name, emulator.port, **options)
    assert commands <= set(emulator.commands)


@pytest.mark.parametrize("name", ["pr655", "ca410", "cr100"])
def test_a_refused_option_is_an_error(name, emulate, connect):
    with pytest.raises(InputError, match=r"bench\.meter\.refresh_hz: .* does not accept 20000"):
        connect(name, emulate(name).port, refresh_hz=20000)


def test_an_option_without_effect_is_mentioned(emulate, connect):
    operator = Operator()
    connect("k10", emulate("k10").port, operator, refresh_hz=60)
    assert operator.told == ["bench.meter.refresh_hz has no effect on the Klein K-10-A."]


def test_a_url_is_a_port(connect, stack, light, hurried):
    server = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
    emulator = EMULATORS["cr250"](light, slope)

    def serve():
        with server.accept()[0] as peer:
            emulator.write = peer.sendall
            while data := peer.recv(100):
                emulator.receive(data)

    threading.Thread(target=serve, daemon=True).start()
    meter, _ = connect("cr250", f"socket://127.0.0.1:{server.getsockname()[1]}")
    assert meter.read().xyz == near(WHITE)


def test_bad_addresses(connect, tmp_path):
    with pytest.raises(BenchFault, match=r"there is no port .*plugged in"):
        connect("k10", str(tmp_path / "ttyUSB9"))
    with pytest.raises(InputError, match="is not a serial port"):
        connect("k10", "gopher://meter")


def test_a_port_without_permission(connect, monkeypatch):
    def deny(*_, **__):
        raise serial.SerialException(errno.EACCES, "could not open port")

    # Tests often run as root, whom no file refuses.
    monkeypatch.setattr(link.serial, "serial_for_url", deny)
    with pytest.raises(BenchFault, match=r"no permission .*dialout"):
        connect("k10", "ttyUSB9")


def test_only_a_port_that_identifies_itself_is_found(emulate, connect, monkeypatch):
    probe, cable = emulate("ca410"), emulate("k10")
    ports = [ListPortInfo(emulator.port) for emulator in (probe, cable)]
    ports[0].vid, ports[0].pid, ports[1].vid, ports[1].pid = 0x132B, 0x210D, 0x0403, 0x6001
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: ports)
    assert connect("ca410")[1].serial == "80005086"
    with pytest.raises(InputError, match=f"--instrument=k10:PORT.*{cable.port}"):
        connect("k10")
    assert cable.commands == []
    ports[1].vid, ports[1].pid = 0x132B, 0x210D
    with pytest.raises(InputError, match="several serial ports"):
        connect("ca410")
