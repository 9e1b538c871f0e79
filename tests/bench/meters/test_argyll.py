"""The dialogue with spotread, against a stand-in."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from pytest_display.bench.meters import argyll_list
from pytest_display.model.errors import BenchFault, InputError, Misread
from pytest_display.model.meter import MeterData
from tests.bench.meters.stage import BLUE, RED, WHITE, Operator, eventually, impatient, slope
from tests.emulators.spotread import COLORMUNKI, I1DISPLAY, I1PRO
from tests.generators import ResolveEmulator
from tests.harness import judge_file, write_display

posix_only = pytest.mark.skipif(os.name != "posix", reason="asks after a process with signal 0")
WRONG_POSITION = (
    "Spot read failed due to the sensor being in the wrong position\n(Ambient filter should be removed)"
)


def has_ended(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_an_i1pro_is_calibrated_read_and_released(stand_in, connect, light):
    spotread, operator = stand_in(), Operator()
    meter, info = connect("i1pro", person=operator)
    assert (info.model, info.serial, info.firmware) == (I1PRO, "1062057", "634, ArgyllCMS 2.3.1")
    assert MeterData(**info.declared).wavelength_step_nm == 10
    assert operator.confirmed == [
        "The meter needs a calibration. Place the instrument on its reflective white reference S/N 1062057.",
        "The meter is calibrated. Put it back on the screen.",
    ]
    for light.xyz in (WHITE, RED):
        sample = meter.read()
        assert sample.xyz == light.xyz
    assert list(sample.spectrum.wavelengths) == list(range(380, 731, 10))
    assert sample.spectrum.values == pytest.approx(slope(sample.spectrum.wavelengths))
    meter.close()
    assert (len(spotread.starts), spotread.events[-1]) == (2, "quit")


def test_high_resolution(stand_in, connect):
    stand_in()
    meter, _ = connect("i1pro", person=Operator(), high_resolution=True)
    assert meter.read().spectrum.wavelengths[:4] == pytest.approx([370, 373.333, 376.667, 380], abs=1e-3)


def test_a_calibration_that_expires_in_mid_run(stand_in, connect, light):
    stand_in(readings_per_calibration=2)
    operator = Operator(on_confirm=lambda text: setattr(light, "xyz", RED if "back" in text else BLUE))
    meter, _ = connect("i1pro", person=operator)
    light.xyz = WHITE
    assert [meter.read().xyz, meter.read().xyz, len(operator.confirmed)] == [WHITE, WHITE, 2]
    assert meter.read().xyz == RED
    assert "on a dark surface, or place on the calibration reference." in operator.confirmed[2]


def test_a_failed_calibration_is_tried_again(stand_in, connect):
    stand_in().calibration_failures = 1
    operator = Operator()
    assert connect("i1pro", person=operator)[0].read().xyz == WHITE
    assert "(Overexposure). Place the instrument on its" in operator.confirmed[1]


def test_a_calibration_prompt_that_returns_for_ever(stand_in, connect):
    stand_in().never_calibrated = True
    with pytest.raises(BenchFault, match="still asks for calibration after 6 tries"):
        connect("i1pro", person=Operator())


def test_with_nobody_present_only_a_stored_calibration_serves(stand_in, connect):
    spotread = stand_in(readings_per_calibration=1)
    with pytest.raises(BenchFault, match="nobody is there"):
        connect("i1pro")
    spotread.stored_calibration = True
    meter, _ = connect("i1pro")
    assert meter.read().xyz == WHITE
    with pytest.raises(BenchFault, match="nobody is there"):
        meter.read()
    assert "calibrate" not in spotread.events


@pytest.mark.parametrize(
    ("name", "port", "model"),
    [
        ("colormunki", "", COLORMUNKI),
        ("i1display", "", I1DISPLAY),
        ("argyll", "", I1DISPLAY),
        ("argyll", "4", I1PRO),
        ("spyder", "", "Datacolor SpyderX"),
    ],
)
def test_a_meter_is_chosen_by_its_whole_name_or_its_number(name, port, model, stand_in, connect):
    stand_in(models=["", I1DISPLAY, COLORMUNKI, I1PRO, "Datacolor SpyderX"])
    meter, info = connect(name, port, Operator())
    assert info.model == model
    assert info.spectral == bool(meter.read().spectrum) == (model in (I1PRO, COLORMUNKI))


def test_a_missing_meter_names_those_that_are_there(stand_in, connect):
    stand_in(models=[I1DISPLAY])
    with pytest.raises(BenchFault, match=r"finds no colormunki.*--instrument=i1display:1"):
        connect("colormunki")


def test_argyll_missing(connect, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(BenchFault, match="Install ArgyllCMS"):
        connect("i1pro")


@posix_only
def test_a_listing_that_hangs(stand_in, connect, monkeypatch):
    spotread = stand_in()
    spotread.hangs = True
    monkeypatch.setattr(argyll_list, "LISTING_S", 0.5)
    with pytest.raises(BenchFault, match="hangs while it looks"):
        connect("i1pro")
    assert all(has_ended(start["pid"]) for start in spotread.starts)


@pytest.mark.skipif(sys.platform != "linux" or any(Path("/dev/bus/usb").glob("*")), reason="has a USB bus")
def test_with_no_usb_bus_a_listing_that_stalls_is_given_up_at_once(tmp_path, monkeypatch):
    (program := tmp_path / "spotread").write_text(
        "#!/bin/sh\necho ' -c listno  Set port'\nexec /bin/sleep 60\n"
    )
    program.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(argyll_list, "_PAUSE_WITHOUT_USB_S", 0.1)
    began = time.monotonic()
    with pytest.raises(BenchFault, match="no USB bus is visible"):
        argyll_list.list_meters()
    assert time.monotonic() - began < 7


def test_only_the_chosen_correction_is_applied(stand_in, connect, tmp_path, monkeypatch):
    spotread = stand_in(models=[I1DISPLAY])
    monkeypatch.setenv("ARGYLL_COLMTER_COR_MATRIX", "forgotten.ccmx")
    assert connect("i1display", display_type="r")[1].correction == "display type r"
    assert "ARGYLL_COLMTER_COR_MATRIX" not in spotread.starts[-1]["environment"]
    (tmp_path / "panel #2.ccss").write_text("CCSS")
    assert connect("i1display", correction="panel #2.ccss")[1].correction == "panel #2.ccss"
    assert str(tmp_path.resolve() / "panel #2.ccss") in spotread.starts[-1]["arguments"]


@pytest.mark.parametrize(
    ("model", "options", "hertz", "told"),
    [
        (I1DISPLAY, {"refresh_hz": 150}, 150, ""),
        (I1DISPLAY, {"refresh_hz": 5, "display_type": "n"}, None, "no effect under the non-refresh"),
        (
            I1DISPLAY,
            {"display_type": "r", "correction": "lcd.ccss"},
            None,
            "overrides bench.meter.display_type",
        ),
        ("Datacolor SpyderX", {"refresh_hz": 60}, None, "refresh_hz has no effect on the"),
    ],
)
def test_the_refresh_rate_is_passed_or_said_to_be_overruled(
    model, options, hertz, told, stand_in, connect, tmp_path
):
    spotread, operator = stand_in(models=[model]), Operator()
    (tmp_path / "lcd.ccss").write_text('CCSS\nDISPLAY_TYPE_REFRESH "NO"')
    connect("argyll", "", operator, **options)
    assert spotread.refresh_hz == hertz
    assert [told in line for line in operator.told] == [True] * bool(told)


def test_without_a_rate_white_is_read_first(stand_in, tmp_path):
    spotread = stand_in(models=[I1DISPLAY])
    path = write_display(tmp_path, bench={"settle_s": 0, "meter": {"display_type": "r"}})
    with ResolveEmulator() as generator:
        spotread.light = lambda: [0.1 + 100 * (generator.colour_at()[1] / 255) ** 2.2] * 3
        options = {"instrument": "i1display", "patterns": generator.option, "unattended": True}
        judge_file(path, only="ebu3325.gamma", **options)
    assert [shown.rgb for shown in generator.history[:2]] == [(255, 255, 255), (0, 0, 0)]
    assert spotread.refresh_hz == 60


def test_a_correction_that_is_not_applied_is_not_claimed(stand_in, connect, tmp_path):
    stand_in()
    (tmp_path / "panel.ccmx").write_text("CCMX")
    operator = Operator()
    assert connect("i1pro", "", operator, correction="panel.ccmx", display_type="r")[1].correction == ""
    assert operator.told == [f"bench.meter.display_type has no effect on the {I1PRO}."]


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        (I1DISPLAY, {"correction": "absent.ccss"}, "no such file"),
        (I1DISPLAY, {"correction": "bad.ccss"}, r"cannot use bad\.ccss"),
        (I1DISPLAY, {"display_type": "z"}, "no display type 'z'"),
        (I1DISPLAY, {"display_type": "rx"}, "would take 'rx' as 'r'"),
        (I1DISPLAY, {"refresh_hz": 150.1}, "5 to 150 Hz"),
        (I1DISPLAY, {"refresh_hz": 4.9}, "5 to 150 Hz"),
        (I1PRO, {"correction": "bad.ccss"}, "corrects a colorimeter"),
        (COLORMUNKI, {"high_resolution": True}, "wrong luminance"),
    ],
)
def test_bad_options(model, options, cause, stand_in, connect, tmp_path):
    stand_in(models=[model])
    (tmp_path / "bad.ccss").write_text("a letter")
    with pytest.raises(InputError, match=cause):
        connect("argyll", **options)


@pytest.mark.parametrize(
    ("outcome", "cause"),
    [
        ({"say": "\nSpot read failed due to misread (Overexposure)"}, "Overexposure"),
        ({"say": "\n Result is XYZ: -nan(ind) -nan(ind) -nan(ind), D50 Lab: 0 0 0"}, "garbled"),
        ({"say": "Spectrum from 380 to 730 nm in 36 steps\n1, 2\n Result is XYZ: 1 1 1,"}, "garbled"),
        ({"delay_s": 0.7}, "no reading within"),
    ],
)
def test_a_misread_costs_one_reading(outcome, cause, stand_in, connect, light):
    stand_in(models=[I1DISPLAY]).outcomes = [outcome]
    meter, _ = connect("i1display")
    with impatient(meter, 0.4 if "delay_s" in outcome else 10), pytest.raises(Misread, match=cause):
        meter.read()
    light.xyz = RED
    assert meter.read().xyz == RED


@posix_only
@pytest.mark.parametrize(
    ("outcome", "cause"),
    [
        ({"say": "Got fatal error 'Hardware Failure' (Shutter doesn't exist)"}, "Hardware Failure"),
        ({"say": WRONG_POSITION}, "Ambient filter should be removed"),
        ({"delay_s": 60}, "no longer answers"),
    ],
)
def test_a_fault_ends_the_run_and_the_process(outcome, cause, stand_in, connect):
    spotread = stand_in(models=[I1DISPLAY])
    spotread.outcomes = [outcome]
    meter, _ = connect("i1display", timeout_s=0.05 if "delay_s" in outcome else 5)
    with pytest.raises(BenchFault, match=cause) as caught:
        meter.read()
    assert caught.type is BenchFault
    meter.close()
    assert has_ended(spotread.starts[-1]["pid"])


def test_a_wrong_position_is_put_right_by_the_operator(stand_in, connect):
    stand_in(models=[I1DISPLAY]).outcomes = [{"say": WRONG_POSITION}]
    operator = Operator()
    assert connect("i1display", person=operator)[0].read().xyz == WHITE
    assert operator.confirmed[0].startswith("Ambient filter should be removed")


def test_a_reading_from_the_meters_own_button_is_dropped(stand_in, connect, light):
    spotread = stand_in(models=[I1DISPLAY])
    meter, _ = connect("i1display")
    spotread.button_pressed = True
    for light.xyz in (WHITE, RED, BLUE):
        assert meter.read().xyz == light.xyz


@posix_only
def test_spotread_does_not_outlive_a_killed_run(stand_in):
    spotread = stand_in(models=[I1DISPLAY])
    spotread.outcomes = [{"delay_s": 60}]
    script = (
        "from pytest_display.bench.devices import Connection;"
        "from pytest_display.bench.meters.argyll import Spotread;"
        "from tests.bench.meters.stage import Operator;"
        "meter = Spotread(Connection('argyll', '', Operator())); meter.open(); meter.read()"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parents[3]) as run:
        reading = eventually(lambda: "read" in spotread.events)
        run.kill()
    assert reading
    assert eventually(lambda: has_ended(spotread.starts[-1]["pid"]))
