import json
import re

import pytest

from pytest_display.judging.standards import Standards
from pytest_display.model.errors import InputError
from tests.harness import judge_file, judge_tables, result_of, write_display

STANDARDS = {"iso12646": {}, "ebu3325": {}, "iec61966-5": {}, "iec62715-5-1": {}}


@pytest.fixture(scope="module", params=[(8, "full"), (10, "narrow")])
def run(request, tmp_path_factory):
    folder, (depth, range_) = tmp_path_factory.mktemp("all"), request.param
    path = write_display(folder, standards=STANDARDS, display={"bit_depth": depth, "range": range_})
    return path, judge_file(path, instrument="sim")


def test_every_requirement_of_the_sheets_is_there(shared):
    sheets = "".join(path.read_text(encoding="utf-8") for path in (shared / "standards").glob("*.md"))
    ids = set(re.findall(rf"`((?:{'|'.join(STANDARDS)})\.[a-z-]+)`", sheets))
    assert ({each.id for id in STANDARDS for each in Standards().requirements(id)}, len(ids)) == (ids, 69)


def test_one_simulated_run_gives_each_of_the_69_a_result(run):
    _, record = run
    assert len({result.requirement for result in record.results}) == 69
    assert {r.name for r in record.results if not r.status.settled or r.status == "fail"} == set()
    assert list(record.verdicts.values()) == ["class A", "grade 1", "complete", "complete"]
    assert (record.exit_code, record.warnings) == (0, [])


def test_equal_readings_are_taken_once_and_one_log_serves_all(run):
    entries = [json.loads(line) for line in (run[0].parent / "run/readings.jsonl").read_bytes().splitlines()]
    assert sum(entry["kind"] == "power-on" for entry in entries) == 1
    measured = ("xyz", "spectrum", "taken_at", "on_s", "room_c")
    keys = [repr({k: v for k, v in entry.items() if k not in measured}) for entry in entries]
    keys = [key for key in keys if "'check'" not in key]
    assert len(keys) == len(set(keys))


def test_its_replay_gives_the_same_results(run):
    path, live = run
    replay = judge_file(path, data=(path.parent / "run/readings.jsonl",))
    assert [(r.status, r.value) for r in replay.results] == [(r.status, r.value) for r in live.results]


def test_with_no_readings_nothing_is_evaluated(tmp_path):
    assert judge_tables(tmp_path).exit_code == 5
    claimed = judge_tables(tmp_path, standards=STANDARDS)
    assert (set(claimed.verdicts.values()), claimed.exit_code) == ({"incomplete"}, 5)
    assert not [result.name for result in claimed.results if result.status.evaluated]


def test_a_survey_of_a_bare_file_says_what_to_measure_next(shared):
    record = judge_file(shared / "measurements/displaycal-report/koios-k2721ug-measurement.ti3")
    assert result_of(record, "iec62715-5-1.luminance", colour="white").value == pytest.approx(258.06, abs=0.5)
    assert (record.verdicts, record.exit_code, any(r.binding for r in record.results)) == ({}, 0, False)
    assert "move the meter to 25 places on the screen: pytest --display=dut.yaml" in " ".join(record.advice)


def test_every_real_file_is_surveyed_or_says_why_not(shared):
    outcomes = {}
    for path in sorted((shared / "measurements").glob("*/*")):
        try:
            record = judge_file(path)
            outcomes[path.name] = [r.finding for r in record.results if r.status == "error"]
        except InputError as error:
            outcomes[path.name] = [] if error.remedy else [str(error)]
    assert len(outcomes) > 40
    assert {name: errors for name, errors in outcomes.items() if errors} == {}


def test_a_misspelt_line_of_a_form_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"Did you mean ebu3325\.ringing/dark"):
        judge_tables(tmp_path, standards={"ebu3325": {}}, attested={"ebu3325.ringing/drak": "fail"})
