"""The worked example of IEC 61966-5:2008."""

from itertools import permutations

import numpy as np
import pytest

from tests.harness import judge_tables, result_of
from tests.iec61966_5.panel import example_tables, judged

PRINTED_S = [[0.4633, 0.2135, 0.2432], [0.2629, 0.5385, 0.1986], [0.0085, 0.0676, 1.0441]]
PRINTED_T = [
    [-0.0098, 1.0776, 0.0072, 0.0245, -0.0477, 0.0023, -0.0499, 0.0280],
    [0.0039, -0.0089, 0.9952, -0.0076, 0.0764, 0.0821, 0.0155, -0.1913],
    [0.0043, -0.0067, -0.0043, 1.0550, 0.0120, 0.0646, 0.0495, -0.1294],
]


@pytest.fixture(scope="module")
def tables(shared):
    return example_tables(shared)


def assert_as_printed(record):
    s, t, white, tone = (
        result_of(record, f"iec61966-5.{name}") for name in ("primaries", "inter-channel", "white", "tone")
    )
    assert [each.status for each in (s, t, white, tone)] == ["reported"] * 4
    assert np.array(s.value) == pytest.approx(np.array(PRINTED_S), abs=0.0002)
    assert (np.abs(np.subtract(t.value, PRINTED_T)).max(axis=1) <= (0.004, 0.0005, 0.0005)).all()
    assert white.value == pytest.approx(7070, abs=1)
    assert white.details["Duv"].value == pytest.approx(0.0084, abs=0.00005)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_three_files_in_any_order(tmp_path, tables, order):
    assert_as_printed(judge_tables(tmp_path, *(tables[at] for at in order), only="iec61966-5.*"))


def test_one_file_with_a_sweep_for_each_table(tmp_path, tables):
    rows = [row | {"sweep": f"table {at}"} for at, table in enumerate(tables) for row in table]
    assert_as_printed(judge_tables(tmp_path, rows, only="iec61966-5.*"))


def test_relative_tables_may_each_be_on_their_own_scale(tmp_path, tables):
    scaled = [
        [row | {"xyz": row["xyz"] * by, "relative": "true"} for row in table]
        for table, by in zip(tables, (1, 3, 0.01), strict=True)
    ]
    only = [f"iec61966-5.{name}" for name in ("primaries", "white", "tone", "inter-channel")]
    assert_as_printed(record := judge_tables(tmp_path, *scaled, only=only, standards={"iec61966-5": {}}))
    assert record.exit_code == 0


def test_whites_in_cd_m2_that_differ_are_of_two_states(tmp_path, tables):
    peaks, tone, colours = tables
    dimmed = [row | {"xyz": row["xyz"] / 2} for row in colours]
    only, standards = "iec61966-5.inter-channel", {"iec61966-5": {}}
    assert judge_tables(tmp_path, peaks, tone, dimmed, only=only, standards=standards).exit_code == 2


def test_the_order_of_the_three_blacks_changes_nothing(tmp_path, tables):
    forwards = judged(tmp_path, "inter-channel", *tables)
    assert judged(tmp_path, "inter-channel", *(table[::-1] for table in tables)).value == forwards.value


def test_the_tone_table_as_printed_with_a_sweep_for_each_channel(tmp_path, tables):
    tone = tables[1]
    printed = [
        row | {"xyz": row["xyz"] / tone[at // 33 * 33 + 32]["xyz"], "relative": "true", "sweep": at // 33}
        for at, row in enumerate(tone)
    ]
    assert_as_printed(judge_tables(tmp_path, tables[0], printed, tables[2], only="iec61966-5.*"))


def test_a_limit_holds_for_each_table_with_the_peaks(tmp_path, tables):
    # Red's share of white's luminance is 0.2629 by the peaks, and 0.27 by the 32 colours.
    limits = [{"requirement": "iec61966-5.primaries", "part": "2.1", "max": 0.265}]
    assert judged(tmp_path, "primaries", tables[0], limits=limits).status == "pass"
    assert judged(tmp_path, "primaries", *tables, limits=limits).status == "fail"


def test_all_nine_curves_are_plotted(tmp_path, tables):
    for plot in judged(tmp_path, "tone", tables[1]).exhibits[:2]:
        assert len({each.label for each in plot.series if each.label}) == len(plot.series) / 2 == 9


def test_in_one_sweep_the_two_whites_are_averaged(tmp_path, tables):
    result = judged(tmp_path, "primaries", [row for table in tables for row in table])
    white = (np.array([67.83, 73.73, 82.59]) / 73.73 + (0.9387, 1, 1.1642)) / 2
    assert np.sum(result.value, axis=1) == pytest.approx(white)


def test_chromaticities_follow_the_readings_and_not_table_3(tmp_path, tables):
    details = judged(tmp_path, "primaries", tables[0]).details
    assert details["red xy"].value[0] == pytest.approx(0.631, abs=0.0005)
    assert details["green xy"].value[0] == pytest.approx(0.260, abs=0.0005)


def test_the_tone_table_comes_back(tmp_path, tables, shared):
    printed = np.loadtxt(shared / "standards/examples/iec61966-5-tone.csv", delimiter=",", skiprows=1)
    assert np.array(judged(tmp_path, "tone", tables[1]).exhibits[-1].rows) == pytest.approx(printed)
