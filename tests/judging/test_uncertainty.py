import math

import numpy as np
import pytest

from pytest_display import Scope, Spectrum, at_least, at_most
from pytest_display.metrics.colorimetry import delta_e00, uv, xy, xyz_from_xy
from pytest_display.metrics.spectral import tristimulus
from tests.judging.house import GREY, WHITE, inputs, run, sweep

METER = {
    "accuracy_percent": 2,
    "accuracy_xy": 0.002,
    "repeatability_percent": 0.4,
    "repeatability_xy": 0.0006,
}
CELLS = [WHITE.but(position=(x / 25, 0.1)) for x in range(1, 25)]
# x, y and Y of white and grey at the centre, and of the cells; the first is about ΔE00 4 off.
TRUE = np.array([[0.3127, 0.329, 100], [0.3127, 0.329, 22], [0.3175, 0.329, 90], *[[0.3127, 0.329, 98]] * 23])


def white(readings, judge):
    judge(readings.take(WHITE).luminance)


def ratio(readings, judge):
    judge(readings.take(WHITE).luminance / readings.take(GREY).luminance)


def worst_cell(readings, judge):
    cells = readings.take(Scope(CELLS, partners={"centre": WHITE}))
    judge(delta_e00(cells.xyz, cells["centre"].xyz, white=cells["centre"].xyz), at=cells)


def worst_cell_by_look_up(readings, judge):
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


def test_a_test_that_cannot_take_all_trials_at_once_gets_the_same_uncertainty():
    on = measured(with_errors(np.random.default_rng(2)), meter=METER)
    assert run(worst_cell_by_look_up, on).uncertainty == pytest.approx(
        run(worst_cell, on).uncertainty, rel=0.02
    )


def test_a_test_that_reduces_over_the_trials_by_mistake_is_noticed():
    def careless(readings, judge):
        judge(readings.take([WHITE]).luminance.max())

    assert run(careless, measured(TRUE, meter=METER)).uncertainty["value"] == pytest.approx(
        math.hypot(2, 0.4)
    )


@pytest.mark.parametrize("worst", [2, 13, 25])
def test_uncertainty_does_not_hang_on_which_point_is_worst(worst):
    def lowest(readings, judge):
        cells = readings.take(Scope(CELLS, partners={"centre": WHITE}))
        judge(cells.luminance / cells["centre"].luminance, at=cells)

    values = TRUE.copy()
    values[2:, 2], values[worst, 2] = 98, 80
    found = run(lowest, measured(values, meter=METER), worst="lowest")
    assert found.uncertainty["value"] == pytest.approx(0.8 * 0.004 * math.sqrt(2), rel=1e-3)


def test_a_repeatability_in_uv_is_not_taken_for_one_in_xy():
    def u_prime(readings, judge):
        judge(uv(readings.take(WHITE).xyz)[..., 0])

    meter = {"accuracy_percent": 0, "accuracy_xy": 0, "repeatability_percent": 0, "repeatability_uv": 0.001}
    assert run(u_prime, measured(TRUE, meter=meter)).uncertainty["value"] == pytest.approx(0.001)


def test_the_interval_of_a_perfect_display_reaches_down_to_zero_and_up_as_far_as_one_cells():
    # The standard uncertainty of one cell's ΔE00, where the noise of x and y moves it most.
    turns = np.exp(1j * np.linspace(0, np.pi, 90)) * 0.0003 * math.sqrt(2)
    centre, cells = xyz_from_xy((0.3127, 0.329)), xyz_from_xy(np.c_[0.3127 + turns.real, 0.329 + turns.imag])
    one_cell = delta_e00(cells, centre, white=centre).max()
    perfect, random = np.array([[0.3127, 0.329, 100]] * len(TRUE)), np.random.default_rng(3)
    perfect[1, 2] = 22
    found = [run(worst_cell, measured(perfect - TRUE + with_errors(random), meter=METER)) for _ in range(100)]
    either = np.array([-1, 1])
    spans = np.array([r.intervals.get("value", r.value + either * r.uncertainty["value"]) for r in found])
    assert (spans[:, 0] <= 0).sum() >= 93
    assert np.median(spans[:, 1]) < np.median([each.value for each in found]) + 2 * one_cell


@pytest.mark.parametrize(("test", "status"), [(white, "pass"), (ratio, "indicative")])
def test_without_a_repeatability_only_a_single_reading_has_a_known_uncertainty(test, status):
    meter = {"accuracy_percent": 2, "accuracy_xy": 0.002}
    found = run(test, measured(TRUE, meter=meter, decision_rule="guard-band"), limit=at_most(1000))
    assert (found.status, "value" in found.uncertainty) == (status, status == "pass")


@pytest.mark.parametrize(
    ("given", "status"), [(None, "indicative"), (0, "pass"), (0.9, "pass"), (1.1, "fail")]
)
def test_an_entered_figure_passes_a_guard_band_only_with_its_uncertainty(given, status):
    on = measured(TRUE, meter=METER, decision_rule="guard-band")
    assert run(lambda judge: judge(4.0, uncertainty=given), on, limit=at_most(5)).status == status


def test_a_value_from_a_spectrum_is_as_uncertain_as_one_from_xyz():
    nm = np.arange(380.0, 781, 5)
    spectrum = Spectrum(nm, 0.001 * (1 + np.sin(nm / 40) / 2)[None])
    on = inputs(sweep([(255, tristimulus(nm, spectrum.values[0]))], spectra=spectrum), meter=METER)

    def x(readings, judge):
        judge(xy(tristimulus(nm, readings.take(WHITE).spectra.values))[..., 0])

    assert run(x, on).uncertainty["value"] == pytest.approx(math.hypot(0.002, 0.0006), rel=0.01)


def test_a_repeatability_of_zero_passes_no_guard_band():
    meter = METER | {"repeatability_percent": 0, "repeatability_xy": 0}
    found = run(ratio, measured(TRUE, meter=meter, decision_rule="guard-band"), limit=at_most(1000))
    assert found.status == "indicative"


def test_values_that_tie_reach_no_further_than_one_of_them():
    def spread(readings, judge):
        cells = readings.take(Scope(CELLS, partners={"centre": WHITE}))
        judge(100 * np.abs(cells.luminance / cells["centre"].luminance - 1), at=cells)

    alike = np.array([[0.3127, 0.329, 100], [0.3127, 0.329, 22], *[[0.3127, 0.329, 100]] * 24])
    found = run(spread, measured(alike, meter=METER), worst="highest")
    assert found.intervals["value"] == pytest.approx((0, 0.4 * math.sqrt(2)), abs=0.01)


def test_a_value_that_the_trials_cannot_move_has_no_uncertainty_of_zero():
    def as_read(readings, judge):
        judge(readings.take(WHITE).measured[1])

    found = run(as_read, measured(TRUE, meter=METER, decision_rule="guard-band"), limit=at_most(100.1))
    assert (found.status, found.uncertainty) == ("indicative", {})
