"""The live cases of things that go wrong in the field, on the simulator."""

import pytest

from pytest_display.bench.operator import Reply, State, Task
from pytest_display.bench.simulator import bench as simulator
from pytest_display.bench.simulator.bench import World
from tests.harness import result_of, simulate

TONE = "iso12646.tone-uniformity"
CLAIM = {"standards": {"iso12646": {}}}


def values(record):
    return [result.value for result in record.results]


def run(folder, only=TONE, bench=None, **faults):
    return simulate(folder, "ideal", only, **CLAIM, simulator={"vignetting": 0.1, **faults}, bench=bench)


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    return values(run(tmp_path_factory.mktemp("truth")))


@pytest.mark.parametrize("at", [1, 3, 20])
def test_a_lit_patch_that_reads_zero_once_is_read_again(tmp_path, truth, at):
    record = run(tmp_path, zero_at=[at])
    assert (values(record), record.exit_code) == (pytest.approx(truth), 0)


def test_one_that_stays_zero_is_an_error_that_names_it(tmp_path):
    record = run(tmp_path, zero_at=[11, 12, 13])
    assert (record.exit_code, record.verdicts["iso12646"]) == (2, "incomplete")
    assert "grey 63 at (0.1, 0.1) is lit, but reads zero" in record.problems[0]


@pytest.mark.parametrize("start", [1, 2, 3, 5, 7, 20, 21, 22])
@pytest.mark.parametrize("signal_check", [True, False])
def test_a_lagging_meter_is_noticed_and_read_again(tmp_path, truth, start, signal_check):
    record = run(tmp_path, bench={"signal_check": signal_check}, lags_from=start)
    assert (values(record), record.exit_code) == (pytest.approx(truth), 0)
    assert "lagged" in record.warnings[0]


@pytest.mark.parametrize("start", [0, 1, 20, 21, 22])
def test_uniformity_does_not_pass_on_stuck_patterns(tmp_path, start):
    record = run(tmp_path, stuck_from=start)
    assert record.exit_code == 2
    assert not any(result.status.evaluated for result in record.results)


def test_a_log_on_stuck_patterns_ends_at_once(tmp_path):
    record = run(tmp_path, "iso12646.warm-up", stuck_from=1)
    assert (record.exit_code, record.results[0].status) == (2, "not-measured")
    assert "black (10 % patch) reads like white" in record.problems[0]


def test_one_lost_sample_does_not_end_a_log(tmp_path):
    record = run(tmp_path, "iso12646.warm-up", zero_at=[100, 101, 102])
    assert (record.exit_code, record.results[0].status) == (0, "pass")
    assert "no sample at" in record.warnings[0]


def test_an_oleds_black_is_accepted(tmp_path):
    record = simulate(tmp_path, "oled", "iso12646.calibration", **CLAIM)
    assert (record.exit_code, record.warnings) == (0, [])


@pytest.mark.parametrize(("sent", "taken"), [("full", "narrow"), ("narrow", "full"), ("narrow", "narrow")])
def test_a_range_mismatch_is_pointed_at(tmp_path, sent, taken):
    record = simulate(
        tmp_path, "", "iso12646.set-up", **CLAIM, display={"range": sent}, simulator={"range": taken}
    )
    assert ["range mismatch" in text for text in record.warnings] == [True] * (sent != taken)


def test_averaging_takes_each_patch_several_times(tmp_path):
    simulate(tmp_path, "", "iso12646.set-up", **CLAIM, bench={"average": 4, "signal_check": False})
    assert (tmp_path / "run/readings.jsonl").read_text().count('"kind": "reading"') == 4


def test_an_overdue_meter_is_flagged_and_can_stop_the_line(tmp_path):
    sections = CLAIM | {"meter": {"calibration_due": "2020-01-01"}}
    flagged = simulate(tmp_path, "", "iso12646.set-up", **sections)
    assert (flagged.exit_code, flagged.warnings[0][:13]) == (0, "Overdue meter")
    stopped = simulate(tmp_path, "", "iso12646.set-up", **sections, production={"overdue_meter": "stop"})
    assert (stopped.exit_code, result_of(stopped, "iso12646.set-up").status) == (2, "not-measured")


def disturb(monkeypatch, reading, change):
    light = World.light
    monkeypatch.setattr(
        World, "light", lambda world: change(light(world)) if world.readings == reading else light(world)
    )


def test_one_stray_reading_is_no_lag(tmp_path, truth, monkeypatch):
    disturb(monkeypatch, 38, lambda light: light / 100)
    record = run(tmp_path)
    assert (values(record), record.warnings) == (pytest.approx(truth), [])
    assert "discard" not in (tmp_path / "run/readings.jsonl").read_text()


def test_whatever_a_driver_raises_ends_the_run_in_order(tmp_path, monkeypatch):
    disturb(monkeypatch, 20, lambda light: 1 / 0)
    record = run(tmp_path)
    assert (record.exit_code, "ZeroDivisionError" in record.problems[0]) == (2, True)


@pytest.mark.parametrize("put_right", [True, False])
def test_a_display_that_was_left_on_is_noticed_at_once(tmp_path, monkeypatch, put_right):
    def forgets(self, task):
        return Reply.DONE if task.state == State("off") else carry_out(self, task)

    def mend(self, fault):
        assert "still on" in fault.cause
        return carry_out(self, Task((), State("off"))) if put_right else Reply.SKIP

    carry_out = simulator._Operator.carry_out
    monkeypatch.setattr(simulator._Operator, "carry_out", forgets)
    monkeypatch.setattr(simulator._Operator, "mend", mend)
    record = simulate(tmp_path, "ideal", ("iec62715-5-1.dark-room", "iec62715-5-1.luminance"))
    assert result_of(record, "iec62715-5-1.luminance", colour="white").value == pytest.approx(100, rel=0.01)
    assert any("still on" in each for each in record.warnings) != put_right
