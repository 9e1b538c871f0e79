import csv

import pytest

from tests.harness import judge_tables, result_of
from tests.iso12646.ideal import GRID, gain_for, grey, grid

TONE, TONALITY = "iso12646.tone-uniformity", "iso12646.tonality"


def judged(folder, *tables, claim=None, **sections):
    return judge_tables(folder, *tables, only=[TONE, TONALITY], standards={"iso12646": claim}, **sections)


@pytest.mark.parametrize(("level", "code"), [("white", 255), ("grey", 127)])
@pytest.mark.parametrize(("delta_e", "status"), [(3.999, "pass"), (4.001, "fail")])
def test_tone_uniformity_on_each_side_of_4(tmp_path, level, code, delta_e, status):
    record = judged(tmp_path, grid({(code, 0.9, 0.1): gain_for(delta_e, code)}))
    result = result_of(record, TONE, level=level)
    assert (result.status, result.binding, result.value) == (status, False, pytest.approx(delta_e))
    assert result.at == f"{'white' if code == 255 else 'grey 127'} at (0.9, 0.1)"
    assert record.exit_code == 0


def test_dark_is_only_reported(tmp_path):
    result = result_of(judged(tmp_path, grid({(63, 0.1, 0.1): gain_for(9, 63)})), TONE, level="dark")
    assert (result.status, result.value) == ("reported", pytest.approx(9))


@pytest.mark.parametrize(
    ("gain", "status"), [(1.0999, "pass"), (1.1, "fail"), (0.9001, "pass"), (0.9, "fail")]
)
def test_tonality_on_each_side_of_a_tenth(tmp_path, gain, status):
    result = result_of(judged(tmp_path, grid({(127, 0.1, 0.5): gain})), TONALITY)
    assert (result.status, result.value) == (status, pytest.approx(abs(gain - 1)))


def test_strict_makes_a_miss_binding(tmp_path):
    record = judged(tmp_path, grid({(127, 0.1, 0.5): 1.2}), claim={"strict": True})
    assert result_of(record, TONALITY).binding
    assert (record.verdicts["iso12646"], record.exit_code) == ("fail", 1)


@pytest.mark.parametrize(("code", "status"), [(129, "pass"), (125, "pass"), (130, "indicative")])
def test_a_grey_within_one_percent_counts(tmp_path, code, status):
    result = result_of(judged(tmp_path, grid(codes=(255, code))), TONALITY)
    assert (result.status, result.details["grey code"].value) == (status, code)


def test_levels_follow_depth_and_range(tmp_path):
    codes = {255: 940, 127: 502, 63: 282}
    rows = [row | {"rgb": (codes[row["rgb"][0]],) * 3} for row in grid()]
    record = judged(tmp_path, rows, display={"bit_depth": 10, "range": "narrow"})
    assert [result.status for result in record.results] == ["pass", "pass", "reported", "pass"]


def test_one_missing_cell_is_indicative_and_named(tmp_path):
    result = result_of(judged(tmp_path, grid(places=GRID[1:])), TONE, level="white")
    assert result.status == "indicative"
    assert "lack white at (0.1, 0.1)" in result.finding


def test_a_skip_names_the_missing_readings(tmp_path):
    result = result_of(judged(tmp_path, [grey(255)]), TONE, level="white")
    assert (result.status, len(result.missing)) == ("not-measured", 24)
    assert result.finding.startswith("needs white at (0.1, 0.1)")


def test_two_files_are_never_compared_with_each_other(tmp_path):
    outer = [row for row in grid() if (row["pos_x"], row["pos_y"]) != (0.5, 0.5)]
    record = judged(tmp_path, outer, grid(places=[(0.5, 0.5)]))
    assert {result.status for result in record.results} == {"not-measured"}


def test_of_two_whole_sweeps_the_worse_stands(tmp_path):
    result = result_of(judged(tmp_path, grid(), grid({(127, 0.1, 0.5): 1.2})), TONALITY)
    assert (result.status, result.sources) == ("fail", ["dut-2.csv"])


def test_patches_of_two_sizes_are_not_mixed(tmp_path):
    rows = [row | {"area": 4} for row in grid()] + [grey(255, 0.5, area=100), grey(127, 0.9, area=100)]
    result = result_of(judged(tmp_path, rows), TONE, level="white")
    assert (result.status, result.value) == ("pass", 0)


def test_a_real_monitor_gives_what_displaycal_showed(tmp_path, shared):
    path = shared / "measurements/displaycal-report/koios-k2721ug-uniformity-3x3.expected.csv"
    shown = list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))
    rows = [
        {"rgb": [row["rgb"]] * 3, "xyz": [row[name] for name in "XYZ"]}
        | {"pos_x": (int(row["col"]) + 0.5) / 3, "pos_y": (int(row["row"]) + 0.5) / 3}
        for row in shown
    ]
    record = judge_tables(tmp_path, rows, standards={"iso12646": {}})

    table = result_of(record, TONE, level="white").exhibits[-1]
    ours = [round(value, 2) for row in table.rows for value in row[1:]]
    assert ours == [float(row["shown_dE00"]) for row in shown if row["cell"] != "4"]
    assert len(ours) == 32
    tone = [result for result in record.results if result.requirement == TONE]
    assert max(result.value for result in tone) == pytest.approx(3.46, abs=0.005)
    assert result_of(record, TONALITY).value == pytest.approx(0.0358, abs=5e-5)
    assert {result.status for result in (*tone, result_of(record, TONALITY))} == {"indicative"}
    assert (record.verdicts, record.exit_code) == ({"iso12646": "incomplete"}, 5)
