"""A fault of the bench is never the display's: short unattended runs, simulated and at the wire."""

import json
import math
import random
import sys
from pathlib import Path

import numpy as np
import pytest

from pytest_display.bench.connect import Clock
from pytest_display.bench.operator import Reply
from pytest_display.bench.simulator import bench as simulator
from pytest_display.run.options import Options
from pytest_display.run.shared_inputs import SharedInputs
from pytest_display.run.station import Station
from tests.emulators import EMULATORS
from tests.generators import ResolveEmulator
from tests.harness import judge_file, write_display

TESTS = """
import numpy as np

from pytest_display import SHALL, Stimulus, at_least, at_most, between, requirement


def ramp(display):
    return [Stimulus(display.signal.grey(level), area=10) for level in np.linspace(0.7, 1, 16)]


def ends(display):
    return [Stimulus(display.signal.colour(name), area=10) for name in ("white", "black")]


def colours(display):
    return [Stimulus(display.signal.colour(name), area=10) for name in ("white", "red", "green", "blue")]


@requirement("gate.white", level=SHALL, limit=between(94, 106), needs=colours)
def test_white(readings, display, judge):
    judge(readings.luminance(colours(display))[0])


@requirement("gate.contrast", level=SHALL, limit=at_least(800), needs=ends)
def test_contrast(readings, display, judge):
    white, black = readings.luminance(ends(display))
    judge(white / max(black, 0.01))


@requirement("gate.tone", level=SHALL, limit=at_most(3.5), needs=ramp)
def test_tone(readings, display, judge):
    levels = display.signal.levels([each.rgb[0] for each in ramp(display)])
    errors = readings.luminance(ramp(display)) / levels**2.4
    judge(100 * np.abs(errors / errors.mean() - 1).max())
"""
SRGB = np.array([(0.4124, 0.3576, 0.1805), (0.2126, 0.7152, 0.0722), (0.0193, 0.1192, 0.9505)])
NOISY = {"noise_percent": 0.3, "noise_xy": 0.0005, "spectral": False, "black": 0.0008, "flare": 0}
BAD = {"contrast": {"black": 0.002}, "dim": {"luminance": 90}, "tone": {"gamma": 2}}


@pytest.fixture(scope="module")
def gate(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("own") / "gate").mkdir()
    (folder / "standard.py").write_text(
        "from pytest_display import Standard\nSTANDARD = Standard(id='gate', title='Gate')"
    )
    (folder / "test_gate.py").write_text(TESTS)
    return (folder,)


def journal(folder):
    return [json.loads(line) for line in (folder / "readings.jsonl").read_text().splitlines()]


def own_readings(folder):
    return [entry for entry in journal(folder) if entry.get("phase") in ("check", "start", "end")]


@pytest.fixture
def run(tmp_path_factory, gate):
    """Every run is replayed too, to the same outcome."""

    def run(presets="", display=None, attended=False, **faults):
        run.folder = folder = tmp_path_factory.mktemp("run")
        run.path = write_display(
            folder, standards={"gate": {}}, simulator=NOISY | faults, display=display or {}
        )
        live = judge_file(
            run.path, folder, instrument=f"sim:{presets}", unattended=not attended, standard=gate
        )
        replay = judge_file(run.path, data=(folder / "readings.jsonl",), standard=gate)
        assert (replay.exit_code, replay.verdicts, replay.problems) == (
            live.exit_code,
            live.verdicts,
            live.problems,
        )
        return live

    return run


@pytest.mark.parametrize("signal", [{}, {"range": "narrow", "bit_depth": 10}])
@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"black": 0},
        {"power_limit": 0.3},
        {"on_for_min": 0, "warm_up_min": 0.5, "warm_up_excess": 0.025},
        {"monochrome": True},
    ],
)
def test_good_displays_of_every_kind_pass_quietly_on_ten_readings_of_our_own(run, kind, signal):
    record = run(display=signal, **kind)
    assert (record.exit_code, record.warnings) == (0, [])
    assert len(own_readings(run.folder)) <= 10


@pytest.mark.parametrize("flaw", BAD.values(), ids=BAD)
@pytest.mark.parametrize("besides", [{}, {"on_for_min": 0, "warm_up_min": 0.5, "warm_up_excess": 0.025}])
def test_a_bad_display_is_rejected(run, flaw, besides):
    record = run(**flaw, **besides)
    assert (record.exit_code, record.problems) == (1, [])
    assert len(own_readings(run.folder)) <= 10


@pytest.mark.parametrize("at", range(1, 16))
def test_one_zero_anywhere_changes_nothing(run, at):
    record = run(black=0.002, zero_at=[at])
    (contrast,) = [result.value for result in record.results if result.requirement == "gate.contrast"]
    assert (record.exit_code, contrast) == (1, pytest.approx(500, rel=0.02))


def test_a_black_that_stays_zero_where_black_was_read_is_the_benchs_fault(run, monkeypatch):
    light = simulator.World.light
    monkeypatch.setattr(
        simulator.World,
        "light",
        lambda world: light(world) * (world.readings < 5 or world.picture.colour_at((0.5, 0.5)) != (0, 0, 0)),
    )
    record = run(black=0.002)
    assert (record.exit_code, "reads 0 cd/m², where black read 0.2" in record.problems[0]) == (2, True)


@pytest.mark.parametrize("fault", [{"dimmed": 0.1}, {"night_light": 0.2}, {"profile_gamma": 1.1}])
@pytest.mark.parametrize("start", [6, 28])
def test_a_change_that_stays_ends_the_run(run, fault, start):
    record = run(upset_from=start, **fault)
    assert (record.exit_code, record.verdicts) == (2, {"gate": "incomplete"})
    assert "has changed during the run" in record.problems[0]
    assert "dimming, night light and colour profiles" in record.problems[0]


@pytest.mark.parametrize("start", range(1, 30, 3))
@pytest.mark.parametrize("length", [2, 7])
def test_a_change_that_passes_neither_rejects_a_good_unit_nor_passes_a_bad_one(run, start, length):
    window = {"dimmed": 0.1, "upset_from": start, "upset_for": length}
    assert run(**window).exit_code in (0, 2)
    if length > 5:
        assert run(luminance=112, **window).exit_code in (1, 2)


def test_a_miss_that_does_not_repeat_is_taken_again(run):
    record = run(profile_gamma=1.3, upset_from=13, upset_for=2)
    assert (record.exit_code, "did not repeat" in record.warnings[0]) == (0, True)


@pytest.mark.parametrize(("preset", "exit_code"), [("dicom-diagnostic", 0), ("dicom-miss-contrast", 1)])
def test_a_slight_dimming_within_a_series_is_not_the_displays_miss(tmp_path, monkeypatch, preset, exit_code):
    light = simulator.World.light
    monkeypatch.setattr(
        simulator.World, "light", lambda world: light(world) * (0.97 if world.readings > 22 else 1)
    )
    path = write_display(tmp_path, standards={"dicom": {"ambient_cd_m2": 0.3}})
    record = judge_file(
        path,
        only="dicom.contrast-response",
        instrument=f"sim:{preset}",
        unattended=True,
        limits=Path("acr-diagnostic"),
    )
    assert (record.exit_code, "changed between them" in " ".join(record.warnings)) == (exit_code, True)


@pytest.mark.parametrize("start", [1, 4, 9, 13, 14, 19, 26])
def test_lag_on_a_fine_ramp_is_noticed(run, start):
    truth, record = run("ideal"), run("ideal", lags_from=start)
    assert [result.value for result in record.results] == pytest.approx([r.value for r in truth.results])
    assert "lagged" in record.warnings[0]


@pytest.mark.parametrize("start", [1, 3, 12, 27])
@pytest.mark.parametrize("light", [0.05, 80])
def test_another_screen_rejects_nothing(run, start, light):
    record = run(other_screen=light, upset_from=start)
    assert (record.exit_code, record.verdicts) == (2, {"gate": "incomplete"})


@pytest.mark.parametrize(("luminance", "exit_code"), [(96, 0), (91, 2), (80, 1)])
def test_a_run_on_a_display_that_warms_quickly_is_taken_again(run, luminance, exit_code, monkeypatch):
    light = simulator.World.light
    monkeypatch.setattr(
        simulator.World, "light", lambda world: light(world) * (1.09 - 0.09 * min(world.readings / 28, 1))
    )
    record = run(luminance=luminance)
    assert (record.exit_code, "drifted by over 5%" in " ".join(record.warnings)) == (exit_code, True)


@pytest.mark.parametrize(
    ("fault", "exit_code"), [({"range": "narrow", "clips_super_white": True}, 2), ({"squeezed": True}, 1)]
)
def test_a_range_mismatch_is_named_and_where_it_is_certain_rejects_nothing(run, fault, exit_code):
    record = run(**fault)
    assert (record.exit_code, "range mismatch" in record.warnings[0]) == (exit_code, True)


def test_a_resumed_run_clears_the_fault_once_the_light_is_back(run, gate):
    assert run(dimmed=0.1, upset_from=20).exit_code == 2
    record = judge_file(run.path, instrument="sim:", unattended=True, standard=gate, resume=run.folder)
    replay = judge_file(run.path, data=(run.folder / "readings.jsonl",), standard=gate)
    assert (record.exit_code, replay.exit_code) == (0, 0)


def test_an_operator_who_puts_it_right_loses_only_the_readings_in_doubt(run, monkeypatch):
    def mend(operator, fault):
        operator._world.model = operator._world.model.model_copy(update={"dimmed": 0})
        return Reply.DONE

    monkeypatch.setattr(simulator._Operator, "mend", mend)
    assert run(attended=True, dimmed=0.1, upset_from=14).exit_code == 0
    (discard,) = [entry for entry in journal(run.folder) if entry["kind"] == "discard"]
    assert len(discard["lines"]) == 5


class Unit:
    """A 1000:1 display behind a computer, as a meter with 0.3 % of noise sees it."""

    def __init__(self, generator):
        self.generator, self.noise = generator, random.Random(1)
        self.put()

    def put(self, fault=lambda n: {}, **own):
        self.fault, self.own, self.readings = fault, own, 0

    def __call__(self):
        self.readings += 1
        now = {"white": 100, "black": 0.1, "gamma": 2.4, "behind": 0} | self.own | self.fault(self.readings)
        self.generator.colour_at()
        shown = self.generator.history[max(len(self.generator.history) - 1 - now["behind"], 0)]
        levels = [code / 255 for code in shown.colour_at((0.5, 0.5))]
        drive = np.array([levels[1]] * 3 if "mono" in now else levels) ** now["gamma"]
        xyz = SRGB @ (now["black"] + now["white"] * drive)
        gain = self.noise.gauss(1, 0.003)
        return [gain * each for each in now.get("sees", xyz)]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("stop_at_miss", [False, True])
def test_a_station_at_the_wire(tmp_path, gate, monkeypatch, stop_at_miss):
    units = {
        "good": (0, {}),
        "oled": (0, {"black": 0}),
        "monochrome": (0, {"mono": True}),
        "warming": (0, {"fault": lambda n: {"white": 102 - 2.5 * math.exp(-n / 20)}}),
        "low-contrast": (1, {"black": 0.2}),
        "zero-black": (1, {"black": 0.2, "fault": lambda n: {"black": 0} if n == 10 else {}}),
        "desktop": (2, {"fault": lambda n: {"sees": [50 + math.sin(n)] * 3}}),
        "dims": (2, {"fault": lambda n: {"white": 90} if n > 5 else {}}),
        "blinks": (0, {"fault": lambda n: {"white": 90} if n == 6 else {}}),
        "profile": (0, {"fault": lambda n: {"gamma": 2.9} if 13 <= n <= 14 else {}}),
        "lags": (0, {"fault": lambda n: {"behind": 1} if n > 13 else {}}),
        "good-again": (0, {}),
    }
    monkeypatch.setattr(Clock, "sleep", lambda clock, seconds: None)
    path = write_display(tmp_path, standards={"gate": {}}, bench={"settle_s": 0})
    with ResolveEmulator() as generator, EMULATORS["ca410"](unit := Unit(generator)) as meter:
        devices = {"instrument": f"ca410:{meter.port}", "patterns": generator.option}
        options = Options(path, unattended=True, report="none", standard=gate, **devices)
        station, found = Station(SharedInputs(options), tmp_path / "line", False, stop_at_miss), {}
        try:
            for name, (_, kind) in units.items():
                unit.put(**kind)
                found[name] = station.test(name)[0].exit_code
        finally:
            station.close()
    assert found == {name: exit_code for name, (exit_code, _) in units.items()}
