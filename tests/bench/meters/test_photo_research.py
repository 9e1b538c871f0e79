import pytest

from pytest_display.bench.meters.photo_research import PhotoResearch
from pytest_display.model.errors import BenchFault, Misread, TooDark
from tests.bench.meters.stage import BLACK, WHITE, eventually


def test_bytes_go_one_by_one(emulate, connect, monkeypatch):
    emulator = emulate("pr655")
    meter, _ = connect("pr655", emulator.port)
    monkeypatch.setattr(PhotoResearch, "byte_pause_s", 0.1)
    emulator.single_bytes_only = True
    assert meter.read().xyz == WHITE


@pytest.mark.parametrize("left", ["remote", "echo"])
def test_a_meter_left_in_another_state(left, emulate, connect):
    emulator = emulate("pr655")
    setattr(emulator, left, True)
    meter, _ = connect("pr655", emulator.port)
    assert meter.read().xyz == WHITE
    meter.close()
    assert eventually(lambda: not emulator.remote)


def test_a_meter_left_in_the_middle_of_a_command(emulate, connect):
    emulator = emulate("pr655")
    emulator.remote = True
    emulator.receive(b"M")
    assert connect("pr655", emulator.port, timeout_s=0.15)[1].serial == "10000002"


def test_units_that_cannot_be_forced_are_checked(emulate, connect):
    with pytest.raises(BenchFault, match="may read in fL"):
        connect("pr655", emulate("pr655", refuses=["SU"]).port)
    meter, _ = connect("pr655", emulate("pr655", refuses=["SU"], foot_lamberts=False).port)
    assert meter.read().xyz == WHITE


def test_black_is_too_dark(emulate, connect, light):
    meter, _ = connect("pr670", emulate("pr670").port)
    light.xyz = BLACK
    with pytest.raises(TooDark):
        meter.read()
    light.xyz = WHITE
    assert meter.read().xyz == WHITE


@pytest.mark.parametrize(
    ("command", "answer", "error", "cause"),
    [
        ("M2", b"-8,0,0.000e+000,0.000e+000,0.000e+000\r\n", TooDark, "too weak"),
        ("M2", b"-0002\r\n", Misread, "overload"),
        ("M2", b"00000,0,-nan(ind),1.0e+00,1.0e+00\r\n", Misread, "garbled"),
        ("M2", b"00000,1,1.0e+00,1.0e+00,1.0e+00\r\n", BenchFault, "does not measure luminance"),
        ("D5", b"00000,0,1,1,1\r\n 380,1e-43\r\n 388,1e-43\r\n 392,1e-43\r\n", Misread, "garbled"),
    ],
)
def test_answers_that_are_no_reading(command, answer, error, cause, emulate, connect):
    emulator = emulate("pr655")
    meter, _ = connect("pr655", emulator.port)
    emulator.answers[command] = [answer]
    with pytest.raises(BenchFault, match=cause) as caught:
        meter.read()
    assert type(caught.value) is error
    assert meter.read().xyz == WHITE
