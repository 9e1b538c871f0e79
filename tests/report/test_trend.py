"""``pytest-display trend``."""

import csv
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pytest_display.cli import main
from pytest_display.formats.own.past_run import read_past_run
from pytest_display.formats.results import results_text
from pytest_display.model.dataset import Source
from pytest_display.model.limits import at_least, at_most, between
from pytest_display.model.meter import MeterInfo
from pytest_display.model.record import Check, Status
from pytest_display.report.drift import critical_t, fit_of
from tests.harness import judge_file, write_display
from tests.iso12646.ideal import grey
from tests.released.test_released import FORMAT_1

from .records import AWKWARD, Page, record, result

START = datetime(2020, 1, 1, tzinfo=UTC)
YEAR = timedelta(365.25)


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def store(tmp_path):
    """Each run goes into a folder whose name says nothing of its time."""

    def write(year, *results, serial="0042", **fields):
        given = {"measured": [(START + year * YEAR).isoformat()], "display": {"model": "M", "serial": serial}}
        (folder := tmp_path / "runs" / str(900 - len(list(tmp_path.glob("runs/*"))))).mkdir(parents=True)
        (folder / "results.json").write_text(results_text(record(*results, **given | fields)), "utf-8")
        return folder

    return write


@pytest.fixture
def trend(tmp_path):
    def make(*words, code=0):
        assert main(["trend", *map(str, words or ["runs"])]) == code
        page = Page((tmp_path / "trend.html").read_text(encoding="utf-8"))
        page.table = list(csv.DictReader((tmp_path / "trend.csv").read_text(encoding="utf-8").splitlines()))
        page.values = [row for row in page.rows if row[0].startswith(("house.", "iec"))]
        page.outlooks = [row[-1][2:] for row in page.values]
        return page

    return make


def test_what_is_outside_or_reaches_its_limit_soonest_comes_first(store, trend):
    for year in range(6):
        store(
            year,
            result(3.9 - 0.1 * year, requirement="house.improving"),
            result(7.0 + year, None, "house.free"),
            result(1.0 + 0.1 * year, requirement="house.slow"),
            result(400.0 - 10 * year, at_least(320), "house.dimming"),
            result(5.0, requirement="house.out"),
            result(3.0 + 0.3 * (-1) ** (year + 1), requirement="house.scatter"),
        )
    page = trend()
    names = ["out", "dimming", "slow", "improving", "scatter", "free"]
    assert page.values_of("aria-label") == [f"house.{name}" for name in names]
    assert page.outlooks == ["outside", "drifting", "drifting", "within", "within", "no limit"]
    assert page.values[1][1:8] == ["6", "400.0", "350.0", "−50.0", "−10.0", "≥ 320", "in 3 years"]
    assert page.values[2][7] == "in 25 years"


@pytest.mark.parametrize(("limit", "outlook"), [(4.39, "drifting"), (4.41, "within")])
def test_a_line_is_followed_for_ten_times_its_period(store, trend, limit, outlook):
    for year in range(5):
        store(year, result(0.1 * year, at_most(limit)))
    assert trend().outlooks == [outlook]


def test_two_runs_show_a_direction_and_one_shows_none(store, trend):
    store(0, result(1.0))
    assert "too few runs" in trend().text
    store(1, result(2.0))
    assert trend().outlooks == ["nearer"]


@pytest.mark.parametrize(
    "meter",
    [
        lambda new: {"meter": {"model": "K-10", "serial": "AB"[new]}},
        lambda new: {"meter": {"model": "K-10", "calibrated": f"202{int(new)}-01-01"}},
        lambda new: {"meter": {"serial": "A"}, "sources": [Source("", meter=MeterInfo("K-10", "AB"[new]))]},
    ],
)
def test_a_change_of_meter_is_marked_and_is_no_drift(store, trend, meter):
    for year in range(8):
        store(year, result(1.0 if year < 4 else 3.0), **meter(year >= 4))
    page = trend()
    assert (page.outlooks, "M1 From 2024-01-01" in page.text, "M2" in page.text) == (["within"], True, False)
    assert len({row["meter"] for row in page.table}) == 2


def test_serials_stay_apart_and_the_urgent_one_leads(store, trend):
    for year in range(4):
        store(year, result(1.0), serial="A")
        store(year, result(1.0 + year / 2), serial="B")
    page = trend()
    assert [row[0] for row in page.rows[1:3]] == ["M, serial B", "M, serial A"]
    assert page.outlooks == ["drifting", "within"]


@pytest.mark.parametrize(
    ("fields", "status", "words"),
    [
        ({"simulated": True}, Status.PASS, "SIMULATED"),
        ({"exit_code": 2}, Status.PASS, "Left out, as unreliable"),
        ({}, Status.INDICATIVE, "indicative, or a lower bound"),
    ],
)
def test_a_lesser_run_is_marked_and_hides_no_miss(store, trend, fields, status, words):
    store(0, result(3.0))
    store(1, result(5.0))
    store(2, result(1.0, status=status), **fields)
    page = trend()
    assert (page.outlooks, words in page.text, len(page.table)) == (["outside"], True, 3)
    assert page.table[-1]["simulated"] == str("simulated" in fields).lower()


@pytest.mark.parametrize(
    ("last", "words"),
    [
        (result(5.0, status=Status.INDICATIVE), "1 outside a limit"),
        (result(3.9, status=Status.FAIL), "1 outside a limit"),
        (result(None, status=Status.FAIL), "the last run failed"),
    ],
)
def test_earlier_passes_hide_no_miss_of_the_last_run(store, trend, last, words):
    for year in range(3):
        store(year, result(3.9))
    store(3, last)
    assert words in trend().text


def test_the_baseline_is_the_named_run_or_the_last_runs_or_the_first(store, trend):
    store(0, result(1.0))
    middle = store(1, result(2.0))
    assert trend().values[0][2] == "1.00"
    store(2, result(3.0, baseline=0.5))
    assert trend().values[0][2] == "0.500"
    assert trend("runs", "--baseline", middle).values[0][2] == "2.00"
    assert main(["trend", str(middle), "--baseline", str(store(3, result(), serial="other"))]) == 4


def test_a_grade_is_followed_by_the_figure_that_it_judges(store, trend):
    line = Check("grade 1", True, 1.2, limit=at_least(1.01))
    store(0, replace(result(120.0, at_least(1.01)), grades=[line]))
    assert [(row["value"], row["limit_min"]) for row in trend().table] == [("120.0", ""), ("1.2", "1.01")]


def test_own_limits_and_allowed_drift_of_real_results(tmp_path, trend):
    limits = tmp_path / "limits.yaml"
    limits.write_text(
        "- {requirement: iec62715-5-1.luminance, where: {colour: white}, min: 100, drift: 20}\n"
        "- {requirement: iec62715-5-1.chromaticity, where: {colour: white}, part: x, max: 0.4}"
    )
    for name, gain, baseline in (("a", 1, None), ("b", 0.9, tmp_path / "a")):
        path = write_display(tmp_path, [grey(255, gain)])
        run = judge_file(path, only=["*.luminance", "*.chromaticity"], limits=limits, baseline=baseline)
        (tmp_path / name).mkdir()
        (tmp_path / name / "results.json").write_text(results_text(run), encoding="utf-8")
    rows = {row["name"]: row for row in trend("a", "b").table}
    white = rows["iec62715-5-1.luminance [white]"]
    numbers = [float(white[key]) for key in ("value", "baseline", "limit_min", "limit_max")]
    assert numbers == pytest.approx([144, 160, 140, 180])
    assert rows["iec62715-5-1.chromaticity [white] x"]["limit_max"] == "0.4"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_format_1_opens_as_released_and_with_the_interfaces_keys_alone(tmp_path, trend, encoding):
    content = json.loads((FORMAT_1 / "results.json").read_text(encoding="utf-8"))
    keys = ("requirement", "params", "clause", "status", "binding", "value", "unit")
    bare = {key: content[key] for key in ("format", "simulated", "verdicts")}
    bare["results"] = [{key: each[key] for key in keys} for each in content["results"]]
    (tmp_path / "bare.json").write_text(json.dumps(bare, ensure_ascii=False), encoding=encoding)
    table = trend(FORMAT_1, "bare.json").table
    for dated_by in ("measuring", "file"):
        found = {float(row["value"]) for row in table if row["dated_by"] == dated_by}
        assert found >= {each["value"] for each in content["results"]} - {None}


def test_the_layout_of_the_file_changes_nothing(tmp_path, proofing):
    text = results_text(proofing)
    layouts = (
        text,
        text.replace("\n", "\r\n"),
        text.replace("\n", ""),
        json.dumps(json.loads(text), indent=2),
    )
    found = []
    for each in layouts:
        (tmp_path / "results.json").write_bytes(each.encode())
        found.append(read_past_run(tmp_path / "results.json").values)
    assert (len(found[0]) > 50, found) == (True, found[:1] * 4)


@pytest.mark.parametrize("text", ["{", "[]", '{"format": 2}', '{"format": 1, "results": [{}]}'])
def test_a_damaged_run_is_named_and_costs_no_other(store, trend, capsys, text):
    store(0, result())
    (damaged := store(1) / "results.json").write_text(text)
    assert len(trend(code=4).table) == 1
    assert damaged.parent.name in capsys.readouterr().err
    assert main(["trend", str(damaged)]) == main(["trend", "nothing"]) == 4


def test_a_run_counts_once(store, trend):
    first = store(0, result())
    store(0, result())
    assert len(trend("runs", first, first / "results.json").table) == 1


def test_text_stays_text(store, trend):
    for year in range(2):
        display = {"model": AWKWARD, "serial": '=1+1,"'}
        store(year, result(params={"a": AWKWARD}, unit=AWKWARD), display=display, meter={"model": "@x"})
    page = trend()
    assert (page.count("script"), AWKWARD in page.text) == (0, True)
    assert (page.table[0]["serial"], page.table[0]["meter"]) == ("'=1+1,\"", "'@x")


@pytest.mark.parametrize("years", [0, 1e-7, 1e-4, 0.01, 0.1, 1, 900])
def test_any_period_and_scale_can_be_drawn(store, trend, years):
    for at, value in enumerate((0.0, 1e-12 if years < 0.01 else -3e12)):
        store(at * years, result(value, between(-1, 1)), result(0, None, "house.flat"))
    assert len(trend().values_of("aria-label")) == 2


def test_critical_t_is_scipys():
    freedom = [*range(1, 40), 1000]
    assert list(map(critical_t, freedom)) == pytest.approx(stats.t.ppf(0.975, freedom), rel=2e-3)


@given(st.lists(st.integers(-99, 99), min_size=3, max_size=20).filter(lambda y: len(set(y)) > 1))
def test_the_fit_is_scipys(numbers):
    seconds = 1.7e9 + 86400.0 * np.arange(len(numbers)) ** 1.5
    fit = fit_of(seconds, np.array(numbers, dtype=float), np.zeros(len(numbers), dtype=int))
    expected = stats.linregress(seconds - seconds[-1], numbers)
    assert (fit.slope * 86400, fit.now) == pytest.approx(
        (expected.slope * 86400, expected.intercept), abs=1e-6
    )
    assert fit.beyond_scatter == (expected.pvalue < 0.05) or abs(expected.pvalue - 0.05) < 1e-3
