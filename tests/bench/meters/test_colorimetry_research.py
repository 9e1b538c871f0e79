import pytest

from pytest_display.model.errors import BenchFault, Misread, TooDark
from tests.bench.meters.stage import BLACK, RED, WHITE, slope


def test_echo_left_on(emulate, connect):
    emulator = emulate("cr250")
    emulator.echo = True
    meter, _ = connect("cr250", emulator.port)
    assert [meter.read().xyz, meter.read().xyz] == [WHITE, WHITE]


def test_black_is_too_dark_and_not_the_last_reading_again(emulate, connect, light):
    meter, _ = connect("cr100", emulate("cr100").port)
    meter.read()
    light.xyz = BLACK
    with pytest.raises(TooDark):
        meter.read()


def test_a_late_answer_to_another_command_is_passed_over(emulate, connect):
    emulator = emulate("cr100")
    emulator.answers["RM XYZ"] = [b"OK:0:M:No errors\r\nOK:0:RM XYZ:4.124e+01,2.126e+01,1.933e+00\r\n"]
    assert connect("cr100", emulator.port)[0].read().xyz == RED


@pytest.mark.parametrize("header", ["0.0,0.0,0.0,0", "0.0,0.0,0.0,201"])
def test_a_spectrum_whose_header_has_no_range(header, emulate, connect):
    emulator = emulate("cr250")
    emulator.spectrum_header = header
    spectrum = connect("cr250", emulator.port)[0].read().spectrum
    assert list(spectrum.wavelengths) == list(range(380, 781, 2))
    assert spectrum.values == pytest.approx(slope(spectrum.wavelengths))


@pytest.mark.parametrize(("firmware", "spectral"), [("1.16", False), ("1.17", True)])
def test_spectra_need_their_firmware(firmware, spectral, emulate, connect):
    emulator = emulate("cr250")
    emulator.firmware = firmware
    meter, info = connect("cr250", emulator.port)
    assert info.spectral == bool(meter.read().spectrum) == spectral


@pytest.mark.parametrize(
    ("command", "answer"),
    [("M", b"OK:103:M:Weak\r\n"), ("M", b"ER:103:M:Weak\r\n"), ("RM Warnings", b"OK:0:RM Warnings:103\r\n")],
)
def test_a_warning_in_any_of_its_forms(command, answer, emulate, connect):
    emulator = emulate("cr100")
    emulator.answers[command] = [answer]
    assert "too weak" in connect("cr100", emulator.port)[0].read().warning


@pytest.mark.parametrize(
    ("command", "answer", "error"),
    [
        ("M", b"ER:-306:M:Too bright\r\n", Misread),
        ("M", b"ER:-304:M:Too dark for this range\r\n", Misread),
        ("M", b"ER:-331:M:Hardware malfunction\r\n", BenchFault),
        ("RM XYZ", b"OK:0:RM XYZ:nan,nan,nan\r\n", Misread),
        ("RM Spectrum", b"OK:0:RM Spectrum:380.0,780.0,2.0,21\r\n", Misread),
    ],
)
def test_answers_that_are_no_reading(command, answer, error, emulate, connect):
    emulator = emulate("cr250")
    emulator.answers[command] = [answer]
    with pytest.raises(BenchFault) as caught:
        connect("cr250", emulator.port)[0].read()
    assert caught.type is error
