import pytest

from pytest_display.bench.meters import colorimetry_research
from pytest_display.model.errors import BenchFault, Misread, TooDark
from tests.bench.meters.stage import BLACK, RED, WHITE, Operator, slope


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
    [
        ("M", b"OK:103:M:Weak\r\n"),
        ("M", b"ER:103:M:Weak\r\n"),
        ("RM Warnings", b"OK:0:RM Warnings:1\r\n103,Weak\r\n"),
    ],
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


def test_warnings_are_counted_rows_and_come_before_the_spectrum_and_its_pause(emulate, connect, monkeypatch):
    emulator = emulate("cr250")
    emulator.warnings = ["102,No sync", "140,Too warm"]
    meter, _ = connect("cr250", emulator.port)
    meter.spectrum_pause_s = 0.2
    monkeypatch.setattr(colorimetry_research.time, "sleep", emulator.commands.append)
    sample = meter.read()
    assert (sample.warning, len(sample.spectrum.values)) == ("no sync found; warning 140 Too warm", 201)
    assert emulator.commands[-3:] == ["RM Warnings", "RM Spectrum", 0.2]


@pytest.mark.parametrize(
    ("name", "firmware", "left"),
    [
        ("cr250", "1.36", {"CMF": "1"}),
        ("cr100", "1.36", {"UserCalibMode": "1"}),
        ("cr100", "1.15", {"MatrixMode": "1"}),
        ("cr100", "1.26", {"MaxAutoExposure": "1"}),
    ],
)
def test_what_an_earlier_user_left_in_the_meter_is_reset(name, firmware, left, emulate, connect):
    emulator = emulate(name, floor=1)
    emulator.firmware, emulator.settings = firmware, dict(left)
    assert connect(name, emulator.port)[0].read().xyz == WHITE


def test_a_filter_is_reported(emulate, connect):
    emulator, operator = emulate("cr100"), Operator()
    emulator.filters, emulator.accessory = "ND-100-1,None,None", "Close-up"
    assert connect("cr100", emulator.port, operator)[1].model.endswith("CR-100 with filter ND-100-1")
    assert "See that it is fitted" in operator.told[0]


@pytest.mark.parametrize("accessory", ["IR-100", "IS-101", "Unlisted"])
def test_an_accessory_that_does_not_read_radiance_is_refused(accessory, emulate, connect):
    emulator = emulate("cr250")
    emulator.accessory = accessory
    with pytest.raises(BenchFault, match=f"{accessory} .* does not read radiance"):
        connect("cr250", emulator.port)
