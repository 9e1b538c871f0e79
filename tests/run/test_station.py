import csv
import io
import json
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.cli import main
from pytest_display.judging.standards import shipped
from pytest_display.run.folder import RunFolder, safe_name
from tests.emulators import EMULATORS
from tests.generators import ResolveEmulator
from tests.harness import write_display

LUMINANCE = "iec62715-5-1.luminance"
SRGB = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
LINE = shipped("fixtures") / "line.yaml"


@pytest.fixture
def station(tmp_path, monkeypatch):
    def start(serials, *options, display=LINE):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO("\n".join(serials).encode()), "utf-8"))
        limits = f"--display-limits={shipped('fixtures') / 'line-limits.yaml'}"
        common = [limits, "--instrument=sim", f"--display-out={tmp_path / 'out'}", "--display-report=none"]
        return main(["station", str(display), *common, *options])

    return start


def attempts(tmp_path):
    return list(csv.DictReader((tmp_path / "out/attempts.csv").read_text(encoding="utf-8").splitlines()))


def test_a_retest_keeps_the_earlier_attempt(station, tmp_path, capsys):
    assert station(["A1", "", "A2", "A1"], "--display-lot=L7") == 0
    assert [row["folder"] for row in attempts(tmp_path)] == ["A1/attempt-1", "A2/attempt-1", "A1/attempt-2"]
    content = json.loads((tmp_path / "out/A2/attempt-1/results.json").read_text(encoding="utf-8"))
    assert (content["display"]["serial"], content["production"]["lot"], content["production"]["station"]) == (
        "A2",
        "L7",
        "EOL-1",
    )
    assert capsys.readouterr().out.count("PASS (SIMULATED)") == 3
    assert main(["verify", str(tmp_path / "out/A1/attempt-2")]) == 0


def test_serials_stay_text(station, tmp_path):
    serials = ["../x", "CON", "=1+1", "[red]é"]
    assert station(serials) == 0
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
    found = {
        json.loads(p.read_text(encoding="utf-8"))["display"]["serial"]
        for p in tmp_path.glob("out/*/*/results.json")
    }
    assert (found, attempts(tmp_path)[2]["serial"]) == (set(serials), "'=1+1")


@given(st.text(), st.text())
def test_any_two_serials_get_two_plain_folders(one, other):
    name = safe_name(one)
    assert (name == safe_name(other)) == (one == other)
    assert name.isascii()
    assert name.strip(".-")
    assert not set(name) & set('/\\:*?"<>| ')


def test_exitfirst_stops_measuring_at_the_first_miss(station, tmp_path):
    dim = write_display(tmp_path, simulator={"luminance": 300})
    assert (station(["all"], display=dim), station(["first"], "-x", display=dim)) == (1, 1)
    sizes = [
        (tmp_path / f"out/{name}/attempt-1/readings.jsonl").read_text().count("pos_x")
        for name in ("all", "first")
    ]
    assert sizes[0] > sizes[1] == 0


def test_two_stations_cannot_share_a_folder(station, tmp_path, capsys):
    other = RunFolder(tmp_path / "out")
    assert station(["A1"]) == 4
    other.release()
    assert "another run or station" in capsys.readouterr().err


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_one_connection_serves_all_units_and_nothing_leaks(station, tmp_path):
    def light():
        unit = len(list(tmp_path.glob("out/*/attempt-*"))) - 1
        drive = (np.array(generator.colour_at((0.5, 0.5))) / 255) ** 2.2
        return tuple(0.2 + [450, 300, 450][unit] * SRGB @ drive)

    path = write_display(tmp_path, bench={"settle_s": 0})
    with ResolveEmulator() as generator, EMULATORS["ca410"](light) as meter:
        options = (
            f"--instrument=ca410:{meter.port}",
            f"--display-patterns={generator.option}",
            "--display-unattended",
        )
        assert station(["1", "2", "3"], *options, f"--display-only={LUMINANCE}", display=path) == 1
    assert [row["result"] for row in attempts(tmp_path)] == ["PASS", "FAIL", "PASS"]


def test_a_station_with_nothing_binding_does_not_start(station, capsys):
    assert station(["A1"], "--display-only=iec62715-5-1.cct") == 4
    assert "would pass every unit" in capsys.readouterr().err
