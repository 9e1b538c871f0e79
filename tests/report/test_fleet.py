import csv
import io
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.formats.own.summary_table import summary_table
from pytest_display.model.limits import at_least, at_most, between
from pytest_display.model.record import FORMAT, Check, RunRecord, Status
from pytest_display.report.capability import cpk
from pytest_display.report.fleet import render_fleet_report

from .records import AWKWARD, Page, record, result

UNREADABLE = RunRecord(FORMAT, False, {}, [], 4, problems=["bad.yaml: not YAML"])


@pytest.mark.parametrize(
    ("limit", "expected"),
    [
        (at_most(19), 1.5),
        (at_least(7), 0.5),
        (between(7, 19), 0.5),
        (between(-2, 16), 1.0),
        (at_most(4), -1.0),
    ],
)
def test_cpk_is_as_by_hand(limit, expected):
    # The mean is 10, and s = √((4 + 0 + 4) / 2) = 2.
    assert cpk([8, 10, 12], limit) == pytest.approx(expected)


@pytest.mark.parametrize("values", [[], [1.0], [0.1] * 7, [0.0, 0.0]])
def test_there_is_no_cpk_without_scatter(values):
    assert cpk(values, at_most(4)) is None


@given(st.floats(0.01, 100), st.floats(-100, 100))
def test_cpk_does_not_depend_on_the_unit(scale, offset):
    low, high, *values = (scale * each + offset for each in (7, 19, 8, 10, 12))
    assert cpk(values, between(low, high)) == pytest.approx(0.5)


def unit(value, **fields):
    own = Check("own limit:", value <= 11, value, "ΔE00", at_most(11))
    status = Status.PASS if own.met else Status.FAIL
    return record(result(value, at_most(19), own_limits=[own], status=status), **fields)


def test_yield_and_cpk_against_each_limit():
    fleet = {"a": unit(8.0), "b": unit(10.0), "c": unit(12.0), "bad": UNREADABLE}
    fleet["lagging"] = unit(900.0, exit_code=2)
    page = Page(render_fleet_report(fleet, links=False))
    assert "2 of 5 passed" in page.text
    assert "Yield 40.0 %" in page.text
    assert ["house.tint, ΔE00", "3", "10.0", "2.00", "", "", "standard ≤ 19", "0", "1.50"] in page.rows
    assert [*[""] * 6, "own ≤ 11", "1", "△ 0.17"] in page.rows
    assert ["bad", "", "! bad input", "", "bad.yaml: not YAML"] in page.rows
    assert page.values_of("aria-label") == ["house.tint", "Trend of house.tint"]
    assert "SIMULATED" not in page.text


def test_the_pareto_chart_counts_a_unit_once_for_each_binding_requirement():
    def missing(*names):
        misses = [result(9.0, requirement=name, params={"code": n}) for name in names for n in (1, 2)]
        return record(*misses, result(9.0, requirement="house.advised", binding=False))

    fleet = {
        "a": missing("house.rare", "house.often"),
        "b": missing("house.often"),
        "c": missing("house.often"),
    }
    rows = Page(render_fleet_report(fleet | {"d": missing()}, links=False)).rows
    assert rows[1:3] == [
        ["house.often", "", "3", "75.0 %", "75.0 %"],
        ["house.rare", "", "1", "25.0 %", "100.0 %"],
    ]


def test_a_trend_runs_by_time_only_where_every_unit_has_one():
    fleet = {
        "a": unit(1.0, measured=["2026-03-01T12:00:00+02:00"]),
        "b": unit(2.0, measured=["2026-03-01T10:30:00Z"]),
    }
    assert "Minutes from 2026-03-01 12:00 UTC+02:00" in Page(render_fleet_report(fleet, False)).text
    assert "Unit, in the order of the list" in Page(render_fleet_report(fleet | {"c": unit(3.0)}, False)).text


def test_names_stay_text_and_links_stay_in_the_folder():
    fleet = {"javascript:a#1": unit(1.0, display={"model": AWKWARD, "serial": AWKWARD}, simulated=True)}
    page = Page(render_fleet_report(fleet, links=True))
    assert page.values_of("href") == ["data:,", "./javascript%3Aa%231/report.html"]
    assert (page.count("script"), page.text.count(AWKWARD)) == (0, 2)
    assert "SIMULATED Yield" in page.text
    assert Page(render_fleet_report(fleet, links=False)).count("a") == 0


def test_a_large_fleet_gives_a_small_page():
    kinds = [
        record(*(result(0.01 * n * (1 + code % 7), params={"code": code}) for code in range(60)))
        for n in range(50)
    ]
    assert len(render_fleet_report({f"u{n}": kinds[n % 50] for n in range(1000)}, True).encode()) < 700_000


def rows_of(fleet):
    return list(csv.DictReader(io.StringIO(summary_table(fleet), newline="")))


def test_the_summary_has_a_row_a_unit_and_a_column_a_value():
    results = [
        result(4.123456789),
        result(-0.5, None, "house.shift", {"level": "grey"}),
        result([1.0, 2.0], None, "house.xy"),
    ]
    failing = record(*results, verdict="fail", production={"lot": "L7"}, simulated=True)
    partial = record(result(1.0, status=Status.INDICATIVE), exit_code=5)
    first, second, third = rows_of({"a": failing, "b": partial, "bad": UNREADABLE})
    assert {name: cell for name, cell in first.items() if cell} == {
        "unit": "a",
        "model": "Test 27",
        "lot": "L7",
        "result": "fail",
        "exit_code": "1",
        "simulated": "true",
        "verdicts": "house: fail",
        "failed": "house.tint",
        "house.tint": "4.123456789",
        "house.shift [grey]": "-0.5",
    }
    assert (second["result"], second["house.tint"]) == ("incomplete", "")
    assert (third["result"], third["problem"]) == ("error", "bad.yaml: not YAML")


@pytest.mark.parametrize("text", ["=1+1", "0042", "-x", "+1", "@a", "\t=1", "1e5"])
def test_a_spreadsheet_keeps_a_serial_as_text(text):
    (row,) = rows_of({text: replace(unit(1.0), display={"serial": text}, problems=[text])})
    assert row["unit"] == row["serial"] == row["problem"] == f"'{text.strip()}"
