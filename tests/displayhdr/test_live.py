"""Whole runs on the simulator."""

import json
import re
from itertools import chain

import pytest

from pytest_display.bench.plan import make_plan, stimuli_of
from pytest_display.judging import uncertainty
from pytest_display.judging.standards import Standards
from pytest_display.run.display_run import Run
from pytest_display.run.options import Options
from pytest_display.run.preflight import needs_of
from pytest_display.run.shared_inputs import SharedInputs
from tests.displayhdr.tables import TIERS, grey, judge, series
from tests.harness import judge_file, result_of, simulate, write_display

NEXT = {"400": "500", "500": "600", "600": "1000", "1000": "1400", "1400": "true-black-600"}
NEXT |= {"true-black-400": "true-black-500", "true-black-500": "true-black-600", "true-black-600": "600"}
UNKNOWN = {
    "tracking": {"max": 10},
    "rise-time": {"max": 8},
    "colours": {"max": 8},
    "static-contrast": {"min": 100},
}
UNKNOWN |= {"black-hdr-sdr": {"max": 5}, "black-crush": {"min": 0.01}, "subtitle-flicker": {"max": 10}}


def claim(tier, **keys):
    return {"displayhdr": {"tier": tier, **keys}}


def test_every_requirement_of_the_sheet_is_there(shared):
    ids = re.findall(
        r"`(displayhdr\.[a-z-]+)`", (shared / "standards/displayhdr.md").read_text(encoding="utf-8")
    )
    assert {each.id for each in Standards().requirements("displayhdr")} == set(ids)


@pytest.mark.parametrize("tier", TIERS)
def test_each_preset_meets_its_tier_and_misses_the_next(tmp_path, tier):
    record = simulate(tmp_path, f"displayhdr-{tier}", standards=claim(tier))
    assert (record.verdicts, record.exit_code, record.warnings) == ({"displayhdr": f"tier {tier}"}, 0, [])
    only = ["displayhdr.flash", "displayhdr.corner-black"]
    record = simulate(tmp_path, f"displayhdr-{tier}", only, standards=claim(NEXT[tier]))
    assert (record.verdicts, record.exit_code) == ({"displayhdr": "fail"}, 1)


@pytest.mark.parametrize(
    ("fault", "name"),
    [("peak", "peak-stability"), ("black", "dimming")]
    + [(name, name) for name in ("flash", "sustained", "gamut", "tracking", "rise-time", "bit-depth")],
)
def test_each_fault_is_found(tmp_path, fault, name):
    presets = f"displayhdr-600+displayhdr-miss-{fault}"
    assert simulate(tmp_path, presets, f"displayhdr.{name}", standards=claim(600)).exit_code == 1


def test_unattended_it_runs_all_that_keeps_the_meter_at_the_centre(tmp_path):
    path = write_display(tmp_path, standards=claim(600))
    record = judge_file(path, instrument="sim:displayhdr-600", unattended=True)
    left = {r.requirement.partition(".")[2] for r in record.results if not r.status.settled}
    assert left == {"conditions", "declared", "corner-white", "dimming", "bit-depth", "rise-time"}
    assert (record.verdicts, record.exit_code) == ({"displayhdr": "incomplete"}, 5)
    lines = [json.loads(line) for line in (tmp_path / "run/readings.jsonl").read_bytes().splitlines()]
    times = [line["time_s"] for line in lines if line.get("pattern") == "displayhdr-peak"]
    assert times == pytest.approx([60 * minute for minute in range(30)], abs=1)


def test_a_resumed_run_repeats_a_broken_series_whole(tmp_path):
    path, journal = write_display(tmp_path, standards=claim(600)), tmp_path / "run/readings.jsonl"
    keys = {"instrument": "sim:displayhdr-600", "only": "displayhdr.sustained"}
    judge_file(path, **keys)
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:20]))
    assert judge_file(path, only=keys["only"], data=(journal,)).results[0].status != "pass"
    (result,) = judge_file(path, resume=journal.parent, **keys).results
    assert (result.status, len(result.exhibits[0].series[0].y)) == ("pass", 30)


def test_each_picture_of_a_run_is_asked_for_by_its_exported_name(tmp_path):
    path = write_display(tmp_path, standards=claim(600, edition=1.2))
    run = Run(path, SharedInputs(Options(path, instrument="sim")))
    signal, plan = run.inputs.file.display.signal, make_plan(chain(*needs_of(run).values()))
    exported = run.inputs.standards["displayhdr"].patterns(signal, run.inputs.file.display.aspect)
    shown = [each.shown(signal) for step in plan.steps for each in stimuli_of(step)]
    assert (len(shown) > 400, [each for each in shown if exported[each.name] != each]) == (True, [])


def test_a_second_run_completes_the_first(tmp_path):
    only = ["displayhdr.peak*", "*.flash", "*.sustained", "*.gamut", "*.colour-luminance", "*.tracking"]
    path = write_display(tmp_path, standards=claim(600))
    judge_file(path, None, only, instrument="sim:displayhdr-600", unattended=True)
    record = simulate(
        tmp_path, "displayhdr-600", standards=claim(600), bench={"reuse": ["run/readings.jsonl"]}
    )
    assert record.verdicts == {"displayhdr": "tier 600"}


def test_a_small_checkerboard(tmp_path):
    sections = {
        "standards": claim(600, small_checkerboard=True),
        "display": {"width_mm": 344, "height_mm": 194},
    }
    record = simulate(tmp_path, "displayhdr-600", "displayhdr.dimming", **sections)
    assert [result.status for result in record.results] == ["pass", "pass"]


@pytest.fixture(scope="module")
def run_1_2(tmp_path_factory):
    path = write_display(tmp_path_factory.mktemp("hdr"), standards=claim(600, edition=1.2, ground="flat"))
    return path, judge_file(path, instrument="sim:displayhdr-600")


def replay(path, limits):
    entries = [{"requirement": f"displayhdr.{name}", **ends} for name, ends in limits.items()]
    (path.parent / "limits.yaml").write_text(json.dumps(entries), encoding="utf-8")
    return judge_file(path, data=(path.parent / "run/readings.jsonl",), limits=path.parent / "limits.yaml")


def test_edition_1_2_waits_for_its_unknown_limits(run_1_2):
    _, record = run_1_2
    assert (record.verdicts, record.exit_code) == ({"displayhdr": "incomplete"}, 5)
    assert {r.requirement.partition(".")[2] for r in record.results if r.unfinished} == set(UNKNOWN)
    assert [text[:35] for text in record.standards[0].remarks] == ["The verdict waits for a limits file"]
    contrast = result_of(record, "displayhdr.static-contrast")
    assert (contrast.status, contrast.binding, "second-hand" in contrast.limit.source) == (
        "fail",
        False,
        True,
    )
    assert "flat ground" in result_of(record, "displayhdr.peak").deviations[0]


def test_limits_that_are_supplied_bind_and_are_named(run_1_2):
    path, _ = run_1_2
    record = replay(path, UNKNOWN | {"rise-time": {"max": 8, "grade": "600", "source": "CTS 1.2"}})
    assert (record.verdicts, record.exit_code) == ({"displayhdr": "tier 600"}, 0)
    assert "Rests on limits from the user's file" in record.standards[0].remarks[0]
    assert [text.partition(" is held")[0] for text in record.warnings] == [
        "LOOSER LIMIT: displayhdr.static-contrast"
    ]
    assert replay(path, UNKNOWN | {"rise-time": {"max": 7}}).verdicts == {"displayhdr": "fail"}
    for idle in ({"min": 0}, {"max": 8, "grade": "500", "source": "CTS 1.2"}):
        assert replay(path, UNKNOWN | {"rise-time": idle}).verdicts == {"displayhdr": "incomplete"}
    assert replay(path, UNKNOWN | {"colours": {"min": 0}}).verdicts == {"displayhdr": "incomplete"}


def test_its_trials_of_uncertainty_run_in_one_call(run_1_2, monkeypatch):
    slow = []
    monkeypatch.setattr(
        uncertainty, "one_by_one", lambda _, judge, *rest: slow.append(judge._result.name) or {}
    )
    folder = run_1_2[0].parent
    sections = {"standards": claim(600, edition=1.2, ground="flat"), "meter": {"accuracy_percent": 2}}
    record = judge_file(write_display(folder, name="u.yaml", data=["run/readings.jsonl"], **sections))
    sections["standards"] = claim("true-black-400")
    dark = simulate(folder, "displayhdr-true-black-400+oled", "displayhdr.*-black", **sections)
    assert (slow, bool(result_of(record, "displayhdr.colours", level=50).uncertainty)) == ([], True)
    assert {(r.status, r.upper_bound) for r in dark.results} == {("pass", True)}


def test_edition_1_2_can_fail_but_not_pass_without_its_stars(tmp_path):
    tables = (series(600, 590, area=8), series(600, 620, area=8), series(600, 620, area=8, pattern="stars"))
    found = [judge(tmp_path, "peak", rows, claim={"edition": 1.2}).status for rows in tables]
    assert found == ["fail", "indicative", "pass"]


def test_the_figures_of_edition_1_2(tmp_path):
    def value(name, rows, tier=1000):
        return judge(tmp_path, name, rows, tier=tier, claim={"edition": 1.2}).value

    rows = [grey(769, 1000, (0.123, 0.5), pattern="static"), grey(0, 0.025, (0.706, 0.5), pattern="static")]
    assert value("static-contrast", rows) == pytest.approx(40_000)
    rows = [grey(307, y, pattern=f"subtitle-{word}-stars") for word, y in (("off", 10), ("on", 8.9))]
    assert value("subtitle-flicker", rows) == pytest.approx(11)
    rows = [grey(*each, area=100) for each in ((0, 0.01), (47, 0.05), (64, 0.04), (99, 0.3), (120, 0.5))]
    assert value("black-crush", rows) == pytest.approx(-0.01)
    rows = [grey(592, 200, (0.25, 0.5)), grey(0, 0.3, (0.75, 0.5))]
    rows += [grey(1023, 100, (0.25, 0.5), setting="sdr-mode"), grey(0, 0.1, (0.75, 0.5), setting="sdr-mode")]
    assert value("black-hdr-sdr", [row | {"pattern": "halves"} for row in rows]) == pytest.approx(1.5)


def test_a_later_tier_has_only_second_hand_limits(tmp_path):
    found = judge(tmp_path, "peak", series(1000, 900, area=8, pattern="stars"), tier="true-black-1000")
    assert (found.status, found.binding, found.unfinished) == ("fail", False, True)
