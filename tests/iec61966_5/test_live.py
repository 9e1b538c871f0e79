"""Whole runs on the simulator, against the closed forms of its faults."""

import json

import numpy as np
import pytest

from pytest_display.metrics.spectral import tristimulus
from tests.harness import judge_file, result_of, simulate, write_display
from tests.iec61966_5.panel import S

CLAIM = {"iec61966-5": {}}


def ideal(folder, name, claim=None, **simulator):
    id, standards = f"iec61966-5.{name}", {"iec61966-5": claim or {}}
    return result_of(
        simulate(folder, "ideal", id, standards=standards, simulator={"black": 0} | simulator), id
    )


@pytest.mark.parametrize("display", [{}, {"bit_depth": 10, "range": "narrow"}])
def test_the_default_panel_is_complete(tmp_path, display):
    record = simulate(tmp_path, standards=CLAIM, display=display)
    assert (record.verdicts, record.exit_code) == ({"iec61966-5": "complete"}, 0)
    assert [result.status for result in record.results] == ["pass"] * 2 + ["reported"] * 10
    assert not any(result.deviations for result in record.results)
    assert np.array(result_of(record, "iec61966-5.primaries").value) == pytest.approx(S, abs=0.002)
    assert result_of(record, "iec61966-5.white").value == pytest.approx(6504, abs=10)
    assert result_of(record, "iec61966-5.inter-channel").details["unused worst"].value < 0.2
    peaks = result_of(record, "iec61966-5.spectra").value
    assert peaks == pytest.approx({"red": 635, "green": 532, "blue": 452}, abs=2.5)


def test_uncertainty_takes_one_batch(tmp_path, monkeypatch):
    monkeypatch.delattr("pytest_display.judging.uncertainty.one_by_one")
    record = simulate(tmp_path, standards=CLAIM, meter={"accuracy_percent": 2})
    assert all(result.uncertainty for result in record.results if not result.condition)


def test_interaction(tmp_path):
    # R' (1 − k (G' + B')), over the 1 − 2k that white is left with.
    k = 0.04
    t = np.array([[0, 1, 0, 0, -k, 0, -k, 0], [0, 0, 1, 0, -k, -k, 0, 0], [0, 0, 0, 1, 0, -k, -k, 0]])
    assert np.array(ideal(tmp_path, "inter-channel", interaction=k).value) == pytest.approx(
        t / (1 - 2 * k), abs=1e-6
    )


def test_luminance_falls_with_area(tmp_path):
    area, luminance, *_ = np.transpose(ideal(tmp_path, "area-ratio", area_falloff=0.4).exhibits[-1].rows)
    assert luminance == pytest.approx(100 * (1 - 0.4 * area / 100))


def test_the_patch_is_a_square_of_a_fifth_of_the_height(tmp_path):
    white = ideal(tmp_path, "primaries", area_falloff=0.5).details["white luminance"].value
    assert white == pytest.approx(100 * (1 - 0.5 * (336 / 5) ** 2 / (597 * 336)))


@pytest.mark.parametrize(
    ("claim", "answers"),
    [({"white_standard": 0.94}, {}), ({}, {"iec61966-5.reflection/white-standard": "94 %"})],
)
def test_reflection_with_a_declared_or_typed_factor(tmp_path, claim, answers):
    result = ideal(
        tmp_path, "reflection", claim, directed_reflectance=0.039, white_standard=0.94, answers=answers
    )
    assert (result.status, result.value) == ("reported", pytest.approx(3.9))


def test_one_log_from_cold_serves_both_standards(tmp_path):
    only = ("iec61966-5.*-term", "iso12646.warm-up")
    standards, simulator = CLAIM | {"iso12646": {}}, {"drift": 0.001}
    record = simulate(tmp_path, "ideal", only, standards=standards, simulator=simulator)
    assert [result.status.evaluated for result in record.results] == [True] * 3
    for name, minutes in (("short", 60.5), ("mid", 725)):
        mean = 100 * (1 + 0.001 * minutes / 60)
        assert result_of(record, f"iec61966-5.{name}-term").value == pytest.approx(mean, abs=0.001)
    (journal,) = tmp_path.glob("*/readings.jsonl")
    entries = [json.loads(line) for line in journal.read_text(encoding="utf-8").splitlines()]
    assert sum(entry.get("kind") == "power-on" for entry in entries) == 1
    assert sum(entry.get("kind") == "reading" and "log" in entry for entry in entries) == 721 + 72


def test_unattended_reads_only_the_centre(tmp_path):
    only = ("iec61966-5.uniformity", "iec61966-5.reflection", "iec61966-5.primaries")
    record = judge_file(
        write_display(tmp_path, standards=CLAIM), only=only, instrument="sim", unattended=True
    )
    assert [result.status for result in record.results] == ["reported", "not-measured", "not-measured"]


@pytest.mark.parametrize(("name", "exit_code"), [("conditions", 2), ("instrument", 0)])
def test_presets_that_miss(tmp_path, name, exit_code):
    record = simulate(tmp_path, f"iec61966-miss-{name}", f"iec61966-5.{name}", standards=CLAIM)
    assert (record.results[0].status, record.exit_code) == ("fail", exit_code)


def test_the_tabulated_spectrum_of_white_has_its_luminance(tmp_path):
    rows = ideal(tmp_path, "spectra").exhibits[-1].rows
    nm, *_, white = np.array([row[:5] for row in rows] + [row[5:] for row in rows[:-1]]).T
    assert nm.tolist() == list(range(380, 781, 5))
    assert tristimulus(nm, white)[1] == pytest.approx(100)


def test_a_colorimeter_has_no_spectra(tmp_path):
    assert ideal(tmp_path, "spectra", spectral=False).status == "not-measured"
