import errno
import json
import os
import shutil
from contextlib import nullcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.bench.simulator.bench import World
from pytest_display.bench.simulator.panel import Panel
from pytest_display.model.errors import InputError
from tests.harness import judge_file, result_of, write_display
from tests.iso12646.ideal import grid, log

CLAIM = {"standards": {"iso12646": {}}, "simulator": {"spectral": False}}


def lines(folder):
    return (folder / "readings.jsonl").read_bytes().splitlines(keepends=True)


def readings(folder):
    return [
        entry
        for entry in map(json.loads, lines(folder))
        if entry["kind"] == "reading" and "phase" not in entry
    ]


def outcome(record):
    return record.verdicts, [(r.key, r.status) for r in record.results]


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    path = write_display(folder, **CLAIM, display={"serial": "7"})
    return path, folder / "run", judge_file(path, instrument="sim")


@pytest.fixture
def copy(whole, tmp_path):
    return shutil.copytree(whole[1], tmp_path / "run")


def test_a_replay_gives_the_same_results_and_is_still_simulated(whole):
    path, run, live = whole
    replay = judge_file(path, data=(run / "readings.jsonl",))
    assert [(r.status, r.value, r.sources) for r in replay.results] == [
        (r.status, r.value, r.sources) for r in live.results
    ]
    assert (replay.verdicts, replay.simulated) == ({"iso12646": "class A"}, True)


@pytest.mark.parametrize("share", [0, 0.0002, 0.002, 0.004, 0.3, 0.77, 0.79, 0.9, 0.9999, 1])
def test_a_journal_cut_anywhere_resumes_to_the_same_verdict(whole, copy, share):
    content = b"".join(lines(copy))
    kept = content[: round(len(content) * share)]
    (copy / "readings.jsonl").write_bytes(kept)
    assert outcome(judge_file(whole[0], instrument="sim", resume=copy)) == outcome(whole[2])
    assert b"".join(lines(copy)).startswith(kept[: kept.rfind(b"\n") + 1])
    assert len(readings(copy)) == len(readings(whole[1]))


def test_a_torn_journal_replays_with_a_warning(whole, copy):
    (copy / "readings.jsonl").write_bytes(b"".join(lines(copy))[:-20])
    assert "cut short" in judge_file(whole[0], data=(copy / "readings.jsonl",)).warnings[0]


@given(
    st.integers(0, 7),
    st.integers(0, 400),
    st.binary(max_size=3) | st.sampled_from([b"null", b"[]", b'""', b"NaN"]),
)
def test_damage_gives_only_our_own_errors(whole, tmp_path_factory, line, at, junk):
    content = lines(whole[1])[:9]
    at %= len(content[line])
    content[line] = content[line][:at] + junk + content[line][at + 4 :]
    (path := tmp_path_factory.getbasetemp() / "damaged.jsonl").write_bytes(b"".join(content))
    try:
        record = judge_file(whole[0], data=(path,), only="iso12646.warm-up")
    except InputError as error:
        record, message = None, str(error)
    assert record.exit_code in (2, 5) if record else "damaged.jsonl" in message


@pytest.mark.parametrize(
    ("change", "key"),
    [
        ({"display": {"serial": "8"}}, "display.serial"),
        ({"display": {"serial": "7", "bit_depth": 10}}, "display.bit_depth"),
        ({"display": {"serial": "7", "settings": {"brightness": "80"}}}, "display.settings"),
        ({"display": {"serial": "7"}, "simulator": {"gamma": 2}}, "settings.simulator"),
    ],
)
def test_resuming_refuses_another_display_or_other_settings(copy, tmp_path, change, key):
    before = lines(copy)
    with pytest.raises(InputError, match=key):
        judge_file(write_display(tmp_path, **CLAIM | change), instrument="sim", resume=copy)
    assert lines(copy) == before


def test_one_named_reading_is_retaken(whole, copy):
    record = judge_file(whole[0], instrument="sim", resume=copy, retake=("grey 127 at (0.9, 0.1)",))
    (new,) = readings(copy)[len(readings(whole[1])) :]
    assert (new["rgb"][0], new["pos_x"], new["pos_y"], record.exit_code) == (127, 0.9, 0.1, 0)
    with pytest.raises(InputError, match=r"Did you mean white at \(0.9, 0.1\)"):
        judge_file(whole[0], instrument="sim", resume=copy, retake=("white at 0.9, 0.1",))


def test_a_live_run_reuses_only_logs_and_what_is_named(tmp_path):
    afresh = judge_file(write_display(tmp_path, log(), grid(), **CLAIM), instrument="sim")
    assert result_of(afresh, "iso12646.warm-up").sources == ["dut-1.csv"]
    assert result_of(afresh, "iso12646.tonality").sources == ["readings.jsonl"]
    assert not [entry for entry in readings(tmp_path / "run") if "due_s" in entry]

    path = write_display(tmp_path, log(), grid(), **CLAIM, bench={"reuse": ["dut-2.csv"]})
    named = judge_file(path, instrument="sim")
    assert result_of(named, "iso12646.tonality").sources == ["dut-2.csv"]
    assert outcome(judge_file(path, data=(tmp_path / "run-2/readings.jsonl",))) == outcome(named)


def test_a_full_disk_ends_the_run_and_keeps_what_was_read(tmp_path, monkeypatch):
    def fill_up(descriptor, content, write=os.write):
        if os.fstat(descriptor).st_size < 8000:
            return write(descriptor, content)
        write(descriptor, content[:10])
        raise OSError(errno.ENOSPC, "No space left on device")

    path = write_display(tmp_path, **CLAIM)
    with monkeypatch.context() as patch:
        patch.setattr(os, "write", fill_up)
        record = judge_file(path, instrument="sim", only="iso12646.tonality")
    assert (record.exit_code, "No space left" in record.problems[0]) == (2, True)
    assert (
        judge_file(path, instrument="sim", only="iso12646.tonality", resume=tmp_path / "run").exit_code == 0
    )
    assert len(readings(tmp_path / "run")) == 50


def test_unattended_reads_the_centre_only(tmp_path):
    record = judge_file(write_display(tmp_path, **CLAIM), instrument="sim", unattended=True)
    assert not [
        entry for entry in readings(tmp_path / "run") if {"pos_x", "pos_y", "theta", "time_s"} & entry.keys()
    ]
    assert (result_of(record, "iso12646.calibration").status, record.exit_code) == ("reported", 5)


def cut_after(run, count):
    (run / "readings.jsonl").write_bytes(b"".join(lines(run)[:count]))


def resume_with(monkeypatch, path, run, change, **options):
    """Resumes after ``change`` has been made to the simulated world."""
    recall = World.recall

    def recall_and_change(world, last_time, power_on):
        recall(world, last_time, power_on)
        if power_on is not None:
            change(world)

    monkeypatch.setattr(World, "recall", recall_and_change)
    return judge_file(path, instrument="sim", resume=run, **options)


def test_a_log_that_broke_off_is_not_started_again_on_a_warm_display(tmp_path, monkeypatch):
    slow = {"simulator": {"presets": ["iso-miss-warm-up"], "on_for_min": 0, "spectral": False}}
    path = write_display(tmp_path, **CLAIM | slow, bench={"on_for_min": 0})
    options = {"only": "iso12646.warm-up", "unattended": True}
    assert judge_file(path, instrument="sim", **options).exit_code == 1
    cut_after(tmp_path / "run", 660)
    record = resume_with(monkeypatch, path, tmp_path / "run", lambda world: world.sleep(3600), **options)
    assert (record.exit_code, record.results[0].status) == (5, "indicative")


def test_resuming_on_a_cold_display_waits_for_its_stabilisation_time(whole, copy, monkeypatch):
    def overnight(world):
        world.sleep(8 * 3600)
        world.power_on = world.time - 60

    cut_after(copy, 730)
    assert resume_with(monkeypatch, whole[0], copy, overnight).verdicts == {"iso12646": "class A"}


@pytest.mark.parametrize(("luminance", "refused"), [(102.5, False), (103.5, True)])
def test_resuming_refuses_a_white_that_has_changed(whole, copy, monkeypatch, luminance, refused):
    def brighten(world):
        world.panel = Panel(world.model.model_copy(update={"luminance": luminance}), world.picture.signal)

    cut_after(copy, 760)
    with pytest.raises(InputError, match="changed by over 3%") if refused else nullcontext():
        assert resume_with(monkeypatch, whole[0], copy, brighten).exit_code == 0


def test_an_answer_can_be_retaken(whole, copy):
    judge_file(whole[0], instrument="sim", resume=copy, retake=("iso12646.reflection",))
    assert [json.loads(line)["kind"] for line in lines(copy)[-3:]] == ["answer", "discard", "answer"]


def test_readings_of_two_serials_are_not_one_display(whole, tmp_path):
    for serial in "AB":
        text = b"".join(lines(whole[1])[:9]).decode().replace('"serial": "7"', f'"serial": "{serial}"')
        (tmp_path / f"{serial}.jsonl").write_text(text.replace('"simulated": true', '"simulated": false'))
    with pytest.raises(InputError, match="readings of serial 'B', and the display under test is 'A'"):
        judge_file(write_display(tmp_path, data=["A.jsonl", "B.jsonl"]))


def test_the_copy_of_a_reused_log_is_finished_on_resuming(tmp_path):
    path = write_display(tmp_path, log(), **CLAIM)
    judge_file(path, instrument="sim", only="iso12646.warm-up")
    cut_after(tmp_path / "run", 50)
    assert judge_file(path, instrument="sim", only="iso12646.warm-up", resume=tmp_path / "run").exit_code == 0
    assert len(readings(tmp_path / "run")) == len(log())
