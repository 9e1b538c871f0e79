import math

import numpy as np
import pytest

from pytest_display import at_least, at_most
from pytest_display.metrics.colorimetry import delta_e00, xyz_from_xy
from tests.judging.house import GREY, WHITE, inputs, run, sweep, white

METER = {
    "accuracy_percent": 2,
    "accuracy_xy": 0.002,
    "repeatability_percent": 0.4,
    "repeatability_xy": 0.0006,
}
CELLS = [WHITE.but(position=(x / 25, 0.1)) for x in range(1, 25)]
# x, y and Y of white and grey at the centre, and of the cells; the first is about ΔE00 4 off.
TRUE = np.array([[0.3127, 0.329, 100], [0.3127, 0.329, 22], [0.3175, 0.329, 90], *[[0.3127, 0.329, 98]] * 23])


def ratio(readings, judge):
    judge(readings.luminance(WHITE) / readings.luminance(GREY))


def worst_cell(readings, judge):
    centre = readings.xyz(WHITE)
    judge(delta_e00(readings.xyz(CELLS), centre, white=centre).max())


def measured(values, **sections):
    xyz = xyz_from_xy(values[:, :2], values[:, 2])
    places = {"pos_x": [0.5, 0.5, *(cell.position[0] for cell in CELLS)], "pos_y": [0.5, 0.5, *[0.1] * 24]}
    return inputs(sweep(list(zip([255, 128, *[255] * 24], xyz, strict=True)), **places), **sections)


def with_errors(random):
    """As a meter with the declared data would read them: errors common to all, and noise on each."""
    errors = random.normal(0, [0.001, 0.001, 0.01]) + random.normal(0, [0.0003, 0.0003, 0.002], TRUE.shape)
    return np.column_stack([TRUE[:, :2] + errors[:, :2], TRUE[:, 2] * (1 + errors[:, 2])])


def test_luminance_takes_the_meters_error_and_a_ratio_cancels_it():
    on = measured(TRUE, meter=METER)
    assert run(white, on).uncertainty["value"] == pytest.approx(math.hypot(2, 0.4))
    assert run(ratio, on).uncertainty["value"] == pytest.approx(100 / 22 * 0.004 * math.sqrt(2), rel=1e-3)


@pytest.mark.parametrize("test", [white, ratio, worst_cell])
def test_the_intervals_cover_the_true_value_95_times_in_100(test):
    random, true = np.random.default_rng(1), run(test, measured(TRUE)).value
    results = [run(test, measured(with_errors(random), meter=METER)) for _ in range(1000)]
    assert 930 <= sum(abs(each.value - true) <= each.uncertainty["value"] for each in results) <= 970
    # The same runs are a Monte Carlo propagation as in JCGM 101.
    spread = 2 * np.std([each.value for each in results])
    assert np.median([each.uncertainty["value"] for each in results]) == pytest.approx(spread, rel=0.07)


def test_repeats_that_scatter_more_than_declared_count():
    repeats = [98, 102, 99, 101, 100, 100]
    on = inputs(sweep([(255, y) for y in repeats]), meter=METER | {"accuracy_percent": 0})
    assert run(white, on).uncertainty["value"] == pytest.approx(2 * np.std(repeats, ddof=1) / math.sqrt(6))


def test_the_probability_of_conformity_one_standard_uncertainty_inside():
    on = inputs(sweep([(255, 100)]), meter={"accuracy_percent": 2, "accuracy_xy": 0})
    assert run(white, on, limit=at_least(99)).conformity == pytest.approx(0.8413, abs=1e-4)


@pytest.mark.parametrize(
    ("limit", "status"),
    [
        (at_most(102.01), "pass"),
        (at_most(101.99), "fail"),
        (at_least(97.99), "pass"),
        (at_least(98.01), "fail"),
    ],
)
def test_a_guard_band_on_each_side(limit, status):
    sections = {"meter": {"accuracy_percent": 2, "accuracy_xy": 0}}
    assert run(white, inputs(sweep([(255, 100)]), **sections), limit=limit).status == "pass"
    result = run(white, inputs(sweep([(255, 100)]), decision_rule="guard-band", **sections), limit=limit)
    assert (result.status, "guard band U = 2" in result.finding) == (status, status == "fail")


def test_with_nothing_declared_the_test_runs_once():
    calls = []
    result = run(lambda readings, judge: calls.append(white(readings, judge)), measured(TRUE))
    assert (result.uncertainty, len(calls)) == ({}, 1)
