"""ISO 12646 with nobody there: the meter reads a model of a panel from wherever two boards have put it."""

import json
import math
import subprocess
import sys
from pathlib import Path

import pytest

from pytest_display import InputError, Picture, Placement, Signal
from pytest_display.bench.operator import State
from pytest_display.bench.simulator.panel import WAVELENGTHS, Panel
from pytest_display.bench.simulator.settings import Simulation
from pytest_display.cli import main
from pytest_display.metrics.spectral import tristimulus
from tests.emulators import EMULATORS
from tests.generators import PGeneratorEmulator
from tests.harness import judge_file, result_of, simulate, write_display

UNIFORMITY = "iso12646.tone-uniformity"
ATTESTED = dict.fromkeys(["iso12646.reflection", "iso12646.instrument"], "pass")
PANEL = {"vignetting": 0.08, "angle_tint": 0.03, "noise_percent": 0, "noise_xy": 0}
RUN = """
import sys
from pathlib import Path
from tests.harness import judge_file
from pytest_display.bench.positioners import grbl_board
grbl_board.POLL_S = 0.001
path, instrument, patterns = Path(sys.argv[1]), *sys.argv[2:]
judge_file(path, instrument=instrument, patterns=patterns, unattended=True)
"""


class Rig:
    def __init__(self, folder, board, stack):
        self.folder, self.gantry, self.head = folder, board(), board()
        self._panel, self.read_in_a_move = Panel(Simulation(**PANEL), Signal()), False
        self.generator = stack.enter_context(PGeneratorEmulator())
        self.meter = stack.enter_context(EMULATORS["ca410"](self._light))
        self.options = {"instrument": f"ca410:{self.meter.port}", "patterns": self.generator.option}

    def _light(self):
        self.read_in_a_move |= "Run" in (self.gantry.state, self.head.state)
        spot = (0.5 + (self.gantry.true["X"] - 400) / 597, 0.5 - (self.gantry.true["Y"] - 300) / 336)
        pan, tilt = (math.radians(self.head.true[letter]) for letter in "XY")
        theta = math.degrees(math.acos(math.cos(pan) * math.cos(tilt)))
        shown = Picture(Signal(), self.generator.colour_at(spot))
        return tuple(
            tristimulus(WAVELENGTHS, self._panel.spectrum(shown, Placement(spot, theta), State(), 1e6))
        )

    def file(self, x_travel=(0, 800), data=(), **keys):
        stage = {
            "x": {"axis": "X", "centre": 400, "travel": list(x_travel)},
            "y": {"axis": "Y", "centre": 300, "travel": [0, 600]},
            "pan": {"axis": "X", "centre": 0, "travel": [-60, 60], "port": self.head.port},
            "tilt": {"axis": "Y", "centre": 0, "travel": [-60, 60], "port": self.head.port},
        }
        bench = {
            "settle_s": 0,
            "on_for_min": 900,
            "positioner": f"grbl:{self.gantry.port}",
            "stage": stage | keys,
        }
        claim = {"standards": {"iso12646": {}}, "attested": ATTESTED, "room": {"temperature_c": [23.4, 23.6]}}
        return write_display(self.folder, bench=bench, data=list(data), **claim)

    def judge(self, path, **options):
        return judge_file(path, unattended=True, **self.options, **options)


@pytest.fixture
def rig(tmp_path, board, stack):
    return Rig(tmp_path, board, stack)


def test_iso_12646_reaches_its_class_with_nobody_there_and_survives_a_kill_in_mid_move(rig, tmp_path):
    # The simulator's run gives the figures to expect, and yesterday's log of 12 h.
    (earlier := tmp_path / "earlier").mkdir()
    expected = simulate(earlier, standards=["iso12646"], simulator=PANEL)
    path = rig.file(data=["earlier/run/readings.jsonl"])
    with subprocess.Popen(
        [sys.executable, "-c", RUN, path, *rig.options.values()], cwd=Path(__file__).parents[3]
    ) as run:
        rig.gantry.on_move = lambda: len(rig.gantry.moves) == 8 and run.kill()
    kept = (tmp_path / "run/readings.jsonl").read_text()
    assert (run.returncode, "to" in json.loads(kept.splitlines()[-1])) == (-9, True)

    record = rig.judge(path, resume=tmp_path / "run")
    assert (record.verdicts, record.exit_code, rig.read_in_a_move) == ({"iso12646": "class A"}, 0, False)
    assert (tmp_path / "run/readings.jsonl").read_text().startswith(kept)
    for result in expected.results:
        if "uniformity" in result.requirement or "viewing" in result.requirement:
            found = result_of(record, result.requirement, **result.params)
            assert (found.status, found.value) == (result.status, pytest.approx(result.value, abs=0.05))
    assert set(rig.gantry.true.values()) == {0}


def test_a_target_beyond_the_travel_is_refused_before_any_move(rig):
    with pytest.raises(InputError, match=r"stage.x.travel.*5 targets .* needed at 161.2 to 638.8"):
        rig.judge(rig.file(x_travel=(0, 638.7)), only=UNIFORMITY)
    assert rig.gantry.commands == rig.meter.commands == []
    assert main(["plan", str(rig.file(x_travel=(161.2, 638.8))), "--display-patterns=manual"]) == 0


@pytest.mark.parametrize("remedy", ["homing", "by hand"])
def test_a_board_that_has_reset_is_not_moved_until_it_knows_where_it_is(rig, tmp_path, remedy):
    gantry, run = rig.gantry, tmp_path / "run"
    gantry.on_move = lambda: len(gantry.moves) == 4 and gantry.power_cycle()
    path = rig.file()
    assert rig.judge(path, only=UNIFORMITY).exit_code == 2
    rig.meter.commands.clear()
    again = rig.judge(path, only=UNIFORMITY, resume=run)
    assert rig.meter.commands == [], "nobody calibrates a meter in vain"
    assert (again.exit_code, len(gantry.moves), "says x 0, y 0" in again.problems[0]) == (2, 4, True)
    if remedy == "homing":
        gantry.homing = rig.head.homing = True
        path = rig.file(home=True)
    else:
        gantry.true = dict.fromkeys("XYZ", 0.0)
        gantry.power_cycle()
        assert main(["jog", str(path), f"--at-zero={run}"]) == 0
    assert rig.judge(path, only=UNIFORMITY, resume=run).exit_code == 0
    assert (min(move["X"] for move in gantry.moves[:-1]), len(gantry.moves) < 30) == (161.2, True)
