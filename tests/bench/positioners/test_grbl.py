"""The Grbl stage at the wire, its geometry and its route."""

import io
import math
import os
import signal
from itertools import pairwise

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from pytest_display import BenchFault, Connection, Display, InputError, Placement
from pytest_display.bench.positioners import grbl_board
from pytest_display.bench.positioners.geometry import target_of
from pytest_display.bench.positioners.grbl import GrblStage
from pytest_display.bench.route import move_stage, short_path
from pytest_display.cli import main
from pytest_display.model.stage_options import StageOptions
from tests.bench.meters.stage import Operator

DISPLAY = Display(width_mm=600, height_mm=300)
XY = {
    "x": {"axis": "X", "centre": 400, "travel": [0, 800]},
    "y": {"axis": "y", "centre": 300, "travel": [600, 0], "scale": -1},
}
CORNER = Placement((0.1, 0.1))


def turning(letter, *travel):
    return {"axis": letter, "centre": 0, "travel": travel}


@pytest.fixture
def connect(stack):
    def open_stage(board, last=None, person=None, **keys):
        person = person or Operator(present=False)
        stage = GrblStage(Connection("grbl", board.port, person, DISPLAY, stage=StageOptions(**XY | keys)))
        stack.callback(stage.close)
        stage.notes = []
        stage.open()
        stage.begin(last, stage.notes.append)
        return stage

    return open_stage


@pytest.mark.parametrize("work_offset", [None, 25])
def test_a_move_returns_on_arrival_in_machine_positions(board, connect, work_offset):
    stage = connect(board := board(work_offset=work_offset), feed=900)
    stage.move(CORNER)
    assert (board.state, board.true) == ("Idle", {"X": 160, "Y": 180, "Z": 0})
    assert board.commands == ["G21 G90 G94 G53 G1 X160.000 Y180.000 F900", "G4 P0.5"]
    there = {"x": 160, "y": 180}
    assert stage.notes[1:] == [{"from": {"x": 0, "y": 0}, "to": there}, {"at": there}]


def test_an_alarm_stops_it_and_is_cleared_only_by_homing_that_is_allowed(board, connect):
    stage = connect(board := board(homing=True))
    board.on_move = lambda: board.alarm(1)
    with pytest.raises(BenchFault, match="alarm 1: a limit switch"):
        stage.move(CORNER)
    stage.close()
    assert board.commands[2:] == []
    locked = GrblStage(Connection("grbl", board.port, Operator(), DISPLAY, stage=StageOptions(**XY)))
    locked.open()
    with pytest.raises(BenchFault, match="locked by an alarm"):
        locked.begin(stage.notes[-1], print)
    locked.close()
    assert connect(board, stage.notes[-1], home=True).notes == [{"at": {"x": 0, "y": 0}}]
    assert board.commands[2:] == ["reset", "$H"]


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [
        (lambda board: board.power_cycle(), "has reset"),
        (lambda board: board.true.update(X=161), "is at x 161, y 180, not x 160"),
        (lambda board: setattr(board, "state", "Door:1"), "in the state Door:1"),
        (lambda board: setattr(board, "deaf", True), "no longer answers"),
    ],
)
def test_no_move_follows_a_mishap(board, connect, mishap, cause, monkeypatch):
    stage = connect(board := board())
    stage.move(CORNER)
    mishap(board)
    monkeypatch.setattr(grbl_board, "ANSWER_S", 0.05 if board.deaf else 5)
    with pytest.raises(BenchFault, match=cause):
        stage.move(Placement())
    assert len(board.moves) == 1


def test_a_stage_that_stalls(board, connect, monkeypatch):
    stage = connect(board := board(), settle_s=0)
    monkeypatch.setattr(grbl_board, "STALL_S", 0.02)
    board.stalled = True
    with pytest.raises(BenchFault, match="has not moved"):
        stage.move(CORNER)


def test_ctrl_c_brakes_and_keeps_the_position(board, connect):
    stage = connect(board := board())
    board.on_move = lambda: (setattr(board, "stalled", True), os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        stage.move(CORNER)
    stage.close()
    assert connect(board, stage.notes[-1]).notes == [{"at": {"x": 80, "y": 90}}]


ZERO, THERE, FURTHER = ({"x": at, "y": at} for at in (0, 50, 90))


@pytest.mark.parametrize(
    ("says", "last", "trusted"),
    [
        (50.25, {"at": THERE}, True),
        (50.26, {"at": THERE}, False),
        (0, {"at": THERE}, False),
        (0, {"at": ZERO}, True),
        (50, {"from": THERE, "to": FURTHER}, True),
        (90, {"from": THERE, "to": FURTHER}, True),
        (70, {"from": THERE, "to": FURTHER}, False),
        (0, {"from": ZERO, "to": THERE}, False),
        (0, {"from": THERE, "to": ZERO}, False),
        (50, {"at": {"x": "damaged"}}, False),
    ],
)
def test_on_resuming_the_position_must_agree_with_the_journal(board, connect, says, last, trusted):
    board = board(start=says)
    if trusted:
        assert connect(board, last).notes == [{"at": {"x": says, "y": says}}]
    else:
        with pytest.raises(BenchFault, match="but the run left it"):
            connect(board, last)
    assert board.commands == []


def test_a_new_run_asks_about_a_zero_that_was_not_homed(board, connect):
    connect(board(), person=(operator := Operator()))
    connect(board(start=5), person=operator)
    assert ["at its zero" in each for each in operator.confirmed] == [True]


@pytest.mark.parametrize(
    ("keys", "error", "cause"),
    [
        ({"home": True}, BenchFault, "Homing is off"),
        ({"pan": turning("A", 0, 1)}, InputError, "has only the axes X, Y, Z"),
        ({"pan": turning("X", 0, 1)}, InputError, "X is taken"),
        ({"pan": turning("Z", 1, 2)}, ValueError, "outside the travel"),
        ({"phi": turning("Z", 0, 1)}, ValueError, "theta, which is missing"),
    ],
)
def test_keys_that_do_not_fit(board, connect, keys, error, cause):
    with pytest.raises(error, match=cause):
        connect(board(), **keys)


@given(theta=st.floats(0.1, 70), phi=st.floats(0, 359.9))
def test_each_kind_of_head_points_where_it_should(theta, phi):
    def rotation(one, other, degrees):
        matrix, angle = np.eye(3), math.radians(degrees)
        matrix[[one, one, other, other], [one, other, one, other]] = np.array([1, -1, 1, 1]) * [
            f(angle) for f in (math.cos, math.sin, math.sin, math.cos)
        ]
        return matrix

    def arm(theta, phi):
        return (rotation(0, 1, phi) @ rotation(2, 0, theta))[:, 2]

    place, wanted = Placement((0.25, 0.5), theta, phi), pytest.approx(arm(theta, phi), abs=1e-4)
    half_turn = StageOptions(**XY, theta=turning("A", -70, 70), phi=turning("B", -90, 90))
    at = target_of(place, half_turn, DISPLAY)
    assert (arm(at["theta"], at["phi"]), abs(at["phi"]) <= 90) == (wanted, True)
    head = StageOptions(**XY, pan=turning("A", -90, 90), tilt=turning("B", -90, 90), pivot_mm=100)
    at = target_of(place, head, DISPLAY)
    towards = (rotation(2, 0, at["pan"]) @ rotation(2, 1, at["tilt"]))[:, 2]
    assert towards == wanted
    spot = np.array([at["x"] - 400, 300 - at["y"], 100]) - towards * 100 / towards[2]
    assert spot == pytest.approx([-150, 0, 0], abs=0.05)


def test_a_person_does_what_the_stage_has_no_axis_for(board, connect):
    stage = connect(board := board(), pan=turning("Z", -45, 45))
    level, raised = Placement(theta=20, phi=180), Placement(theta=20, phi=90)
    assert (move_stage(stage, None, level), board.true["Z"]) == (level, -20)
    assert (move_stage(stage, CORNER, raised), board.true) == (Placement(), {"X": 400, "Y": 300, "Z": 0})
    # The meter is still raised, so that the operator will be asked to set it square.
    assert move_stage(stage, raised, CORNER) == Placement(CORNER.position, 20, 90)


def test_a_grid_is_visited_by_a_path_that_is_nearly_the_shortest():
    grid = [(x, y) for x in range(-2, 3) for y in range(-2, 3) if x or y]
    points = np.array([(0, 0), *np.random.default_rng(0).permutation(grid)]) * (120, 67)
    path = short_path(points)
    assert (path[0], sorted(path)) == (0, list(range(25)))
    # No path has fewer than 24 steps, or changes columns fewer than four times.
    assert sum(math.dist(*pair) for pair in pairwise(points[path])) < 1.2 * (20 * 67 + 4 * 120)


def test_jogging_prints_keys_that_a_display_file_takes(board, monkeypatch, capsys, tmp_path):
    board = board(homing=True)
    board.power_cycle()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("sys.stdin", io.StringIO("home\nx 400\n\nY+600\nwhat\nx -390,5\ny -300\ndone\n"))
    assert main(["jog", f"--port={board.port}"]) == 0
    said = capsys.readouterr().out
    keys = said[said.index("bench:\n") :]
    assert yaml.safe_load(keys)["bench"] == {
        "positioner": f"grbl:{board.port}",
        "stage": {
            "x": {"axis": "X", "centre": 409.5, "travel": [0, 800]},
            "y": {"axis": "Y", "centre": 300, "travel": [0, 600]},
            "home": True,
        },
    }
    (tmp_path / "dut.yaml").write_text(keys)
    monkeypatch.setattr("sys.stdin", io.StringIO("y 300\ny 0.1\ncentre\nx 1\n"))
    assert main(["jog"]) == 0
    said = capsys.readouterr().out
    assert (said.count("Not moved"), "centre: 410.5" in said, board.true["Y"]) == (1, True, 300)


@pytest.mark.parametrize("homing", [True, False])
def test_jogging_outlasts_a_limit_switch_and_a_refusal_to_home(board, monkeypatch, capsys, tmp_path, homing):
    board = board(homing=homing)
    board.on_move = lambda: board.target["X"] > 800 and board.alarm(1)
    monkeypatch.chdir(tmp_path)
    steps = "x 100\n\nhome\nx 400" if homing else "home\nx -350"
    monkeypatch.setattr("sys.stdin", io.StringIO(f"home\nx 750\n{steps}\ndone\n"))
    assert main(["jog", f"--port={board.port}"]) == 0
    assert "x: {axis: X, centre: 400.0, travel: [0.0, 750.0]}" in capsys.readouterr().out
    assert "$X" not in board.commands
