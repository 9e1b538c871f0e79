"""Timed procedures and the search for a code, asked for by a standard in a folder of its own."""

import json
import math
import shutil
from itertools import groupby, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display import Misread, Stimulus, Timed
from pytest_display.bench.search import lowest_code
from pytest_display.bench.simulator import bench as simulator
from pytest_display.cli import main
from tests.harness import judge_file, write_display

STANDARD = """
from pytest_display import Standard

STANDARD = Standard(id="timing", title="Timing")
"""
TESTS = """
from pytest_display import Box, CodeSearch, Hold, Picture, Procedure, Signal, Stimulus, Timed
from pytest_display import SHALL, Scope, at_least, at_most, requirement

SIGNAL = Signal()
BLACK = Picture(SIGNAL, (0, 0, 0))
PEAK, FLASH = Stimulus((255,) * 3, area=10, phase="peak"), Stimulus((255,) * 3, phase="flash")


def board(code, x=0.25):
    picture = Picture(SIGNAL, (0, 0, 0), (Box(0, 0, 0.6, 1, (code,) * 3),), "board")
    return Stimulus(picture.colour_at((x, 0.5)), (x, 0.5), pattern="board", picture=picture)


def peak():
    yield Procedure("peak", (Hold(BLACK, 60), Timed(PEAK, tuple(range(0, 1800, 60)), shift_px=4)))


def flash():
    yield Procedure("flash", (Hold(BLACK, 60), *(Timed(FLASH, within_s=1, lasts_s=2), Hold(BLACK, 10)) * 5))


def dimming():
    def blacks(code):
        return [step for x in (0.7, 0.9) for step in (Hold(BLACK, 5), Timed(board(code, x), within_s=10))]

    yield Procedure("dimming", (CodeSearch(50, 128, lambda code: [board(code, 0.1), board(code)], blacks),))


def burn():
    yield Procedure("burn", (Hold(PEAK.shown(SIGNAL), 3600), FLASH))


@requirement("timing.burn", level=SHALL, limit=at_least(90), needs=burn)
def test_burn(readings, judge):
    judge(readings.take(Scope([FLASH])).xyz[0, 1])


@requirement("timing.peak", level=SHALL, limit=at_least(90), needs=peak)
def test_peak(readings, judge):
    judge(readings.log(PEAK).xyz[:, 1].min())


@requirement("timing.flash", level=SHALL, limit=at_least(90), needs=flash)
def test_flash(readings, judge):
    judge(readings.log(FLASH).xyz[:, 1].min())


@requirement("timing.dimming", level=SHALL, limit=at_most(1), needs=dimming)
def test_dimming(readings, judge):
    judge(readings.log(board(0, 0.9)).xyz[0, 1])
"""


@pytest.fixture(scope="module")
def standard(tmp_path_factory):
    (folder := tmp_path_factory.mktemp("own") / "timing").mkdir()
    (folder / "standard.py").write_text(STANDARD)
    (folder / "test_timing.py").write_text(TESTS)
    return folder


@pytest.fixture
def run(tmp_path, standard):
    def run(only, bench=None, options=None, **faults):
        model = {"presets": ["ideal"], "spectral": False, "black": 0, **faults}
        path = write_display(tmp_path, standards={"timing": {}}, simulator=model, bench=bench)
        return judge_file(
            path, only=f"timing.{only}", instrument="sim", standard=(standard,), **options or {}
        )

    return run


@pytest.fixture
def shown(monkeypatch):
    """When each picture came up, and what was up at each move of the meter."""
    events, show, move = [], simulator._Patterns.show, simulator._Stage.move

    def noting(method, what):
        return lambda self, given: (events.append((self.world.time, what(self, given))), method(self, given))

    monkeypatch.setattr(simulator._Patterns, "show", noting(show, lambda self, picture: picture))
    monkeypatch.setattr(simulator._Stage, "move", noting(move, lambda self, _: ["move", self.world.picture]))
    return events


def kept(folder, **columns):
    entries = dict(enumerate(map(json.loads, (folder / "run/readings.jsonl").read_text().splitlines()), 1))
    gone = {line for entry in entries.values() if entry["kind"] == "discard" for line in entry["lines"]}
    return [e for line, e in entries.items() if line not in gone and columns.items() <= e.items()]


def times(folder, phase):
    return [entry["time_s"] for entry in kept(folder, phase=phase)]


def test_thirty_readings_a_minute_apart_on_a_patch_that_shifts(run, tmp_path, shown):
    assert run("peak", options={"unattended": True}).exit_code == 0
    assert times(tmp_path, "peak") == pytest.approx([0.5, *range(60, 1800, 60)])
    whites = [(at, each.boxes[0]) for at, each in shown if each.boxes and each.boxes[0].rgb[1] == 255][1:-1]
    assert whites[0][0] - max(at for at, _ in shown if at < whites[0][0]) == 60
    # It stands still only for the second that a reading takes.
    assert sorted({later - at for (at, _), (later, _) in pairwise(whites)}) == [0.5, 2]
    assert max(box.x for _, box in whites) - min(box.x for _, box in whites) == pytest.approx(4 / 3840)


def test_flashes_are_read_in_time_and_last_as_long_as_asked(run, tmp_path, shown):
    assert run("flash", static_dimming=0.5, boost_s=3).exit_code == 0
    assert times(tmp_path, "flash") == [0.5, 12.5, 24.5, 36.5, 48.5]
    pictures = [(at, each) for at, each in shown if not isinstance(each, list)]
    assert [end - at for (at, each), (end, _) in pairwise(pictures) if each.ground[0] == 255] == [2] * 5


@pytest.mark.parametrize(
    ("fault", "exit_code"),
    [({"static_dimming": 0.2}, 1), ({"dimmed": 0.2, "upset_from": 20}, 2), ({"stuck_from": 20}, 2)],
)
def test_a_display_that_sags_fails_and_a_computer_that_dims_does_not_fail_it(run, tmp_path, fault, exit_code):
    assert run("peak", **fault).exit_code == exit_code
    assert len(times(tmp_path, "peak")) == 30 * (exit_code == 1)


def test_a_late_reading_starts_the_series_again(run, tmp_path):
    record = run("flash", zero_at=[9])
    assert (record.exit_code, times(tmp_path, "flash")) == (0, [0.5, 12.5, 24.5, 36.5, 48.5])
    assert "started again: a reading of flash began 2.0 s after its time" in record.warnings[0]


@pytest.mark.parametrize(("takes_s", "again"), [(40, False), (300, True)])
def test_a_calibration_in_a_series_fits_a_gap_or_starts_it_again(run, tmp_path, monkeypatch, takes_s, again):
    def prepare(meter):
        if due and meter._world.readings == 15:
            meter._world.sleep(due.pop())

    due = [takes_s]
    monkeypatch.setattr(simulator._Meter, "prepare", prepare, raising=False)
    record = run("peak")
    assert (record.exit_code, due, bool(record.warnings)) == (0, [], again)
    taken = [entry["taken_at"] for entry in kept(tmp_path, phase="peak")]
    assert [later - at for at, later in pairwise(taken[1:])] == pytest.approx([60] * 28)


@pytest.mark.parametrize(("hidden_s", "exit_code", "warnings"), [(0, 0, 0), (10, 0, 1), (600, 2, 1)])
def test_a_burn_in_counts_only_while_its_picture_is_in_view(run, monkeypatch, hidden_s, exit_code, warnings):
    def check(patterns):
        world = patterns.world
        if 1000 < world.time - world.shown_at <= 1000 + hidden_s:
            raise Misread("the page is hidden")

    methods = {"check": check} | dict.fromkeys(("uncover", "prompt", "answer"), lambda *_: None)
    for name, method in methods.items():
        monkeypatch.setattr(simulator._Patterns, name, method, raising=False)
    record = run("burn")
    assert (record.exit_code, len(record.warnings)) == (exit_code, warnings)


def test_a_bench_that_is_always_late_gives_no_verdict(run, tmp_path):
    record = run("flash", lags_from=1)
    assert (record.exit_code, times(tmp_path, "flash")) == (2, [])
    assert "after its time, and 1 s are allowed" in record.problems[0]


@pytest.mark.parametrize("fault", [{}, {"static_dimming": 0.2}])
def test_a_resumed_run_repeats_a_broken_series_whole(run, tmp_path, fault):
    whole, journal = run("peak", **fault), tmp_path / "run/readings.jsonl"
    journal.write_text("".join(journal.read_text().splitlines(keepends=True)[:25]))
    assert run("peak", options={"resume": journal.parent}, **fault).exit_code == whole.exit_code
    assert times(tmp_path, "peak") == pytest.approx([0.5, *range(60, 1800, 60)])
    finished = shutil.copy(journal, tmp_path / "finished")
    run("peak", options={"resume": journal.parent}, **fault)
    assert journal.read_text() == finished.read_text()


def test_a_search_finds_the_lowest_code_and_the_meter_moves_on_black(run, tmp_path, shown):
    assert run("dimming").exit_code == 0
    code = math.ceil(255 * 0.5 ** (1 / 2.4))
    board = [entry for entry in kept(tmp_path, pattern="board") if "phase" not in entry]
    assert [(entry["pos_x"], entry["rgb"][0], entry.get("time_s")) for entry in board] == [
        (0.1, code, None),
        (0.25, code, None),
        (0.7, 0, 0.5),
        (0.9, 0, 0.5),
    ]
    # The last move is for the closing check.
    moves = [each[1] for _, each in shown if isinstance(each, list)][:-1]
    assert [(picture.ground, picture.boxes) for picture in moves] == [((0, 0, 0), ())] * 4


def test_what_moves_the_meter_is_left_out_unattended(run):
    assert run("dimming", options={"unattended": True}).results[0].status == "not-measured"


def test_the_plan_says_how_long_it_takes(tmp_path, standard, capsys):
    path = write_display(tmp_path, standards={"timing": {}})
    main(["plan", str(path), f"--display-standard={standard}", "--display-only=timing.peak"])
    assert "peak: 30 readings, 30 min" in capsys.readouterr().out


@given(st.lists(st.floats(0.8, 1.2), min_size=1, max_size=3), st.floats(0, 1500), st.integers(0, 1023))
def test_the_search_agrees_with_trying_every_code(gains, wanted, start):
    def light(place, code):
        return gains[place] * 1000 * (code / 1023) ** 3

    def luminance(place, code):
        read.setdefault((place, code))
        return light(place, code)

    read, places = {}, range(len(gains))
    enough = (c for c in range(1024) if sum(light(place, c) for place in places) / len(gains) >= wanted)
    found = lowest_code(wanted, start, 0, 1023, len(gains), luminance)
    assert found == next(enough, 1023)
    assert all((place, found) in read for place in places)
    assert len(list(groupby(place for place, _ in read))) <= 3 * len(gains)


def test_a_series_that_would_pass_for_a_log_from_power_on_is_refused():
    with pytest.raises(ValueError, match="a pattern or a phase of its own"):
        Timed(Stimulus((255, 255, 255)))
