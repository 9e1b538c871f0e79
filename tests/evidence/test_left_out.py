"""Readings in scope that cannot be judged as they are never fail a display, and never hide behind a pass."""

import math

import pytest

from pytest_display import CENTRE, Scope, at_least, at_most
from pytest_display.evidence.one_state import other_states
from pytest_display.model.signal import Signal
from tests.ebu3325 import recordings as ebu
from tests.harness import judge_tables, result_of
from tests.iso12646.ideal import cone, grey
from tests.judging.house import BLACK, GREY, WHITE, inputs, run, sweep, white

from .test_rules import CORNERS, corners, grid, judge_corners


@pytest.mark.parametrize(("light", "status"), [(81, "pass"), (79, "indicative")])
def test_a_sweep_without_its_reference_is_tried_against_another(light, status):
    found = judge_corners(grid(), sweep([(255, light)], pos_x=0.3, pos_y=0.3))
    assert (found.status, found.value) == (status, 0.9)
    assert any("lack their reference" in each for each in found.warnings) == (status != "pass")


@pytest.mark.parametrize(("light", "status"), [(81, "pass"), (79, "indicative")])
def test_so_is_one_in_a_test_across_sweeps(light, status):
    stated = Scope(CORNERS, ["position"], partners={"centre": {"position": CENTRE}})
    data = inputs(grid(), sweep([(255, light)], pos_x=0.3, pos_y=0.3))
    how = {"limit": at_least(0.8), "worst": "lowest", "evidence": {"places": lambda: stated}}
    assert run(corners, data, across_sweeps=True, **how).status == status


def test_relative_readings_borrow_no_reference():
    assert judge_corners(grid(), sweep([(255, 1)], relative=True, pos_x=0.3, pos_y=0.3)).status == "pass"


@pytest.mark.parametrize(("light", "status"), [(81, "pass"), (79, "indicative")])
def test_a_recorded_picture_hides_no_miss_of_an_unknown_one(light, status):
    assert judge_corners(grid((0.1, 0.1, light), area=[100] * 5 + [math.nan])).status == status


def test_unknown_pictures_keep_their_own_reference():
    dimmer = grid((0.5, 0.5, 50), (0.1, 0.1, 45), area=[100] * 5 + [math.nan] * 2)
    assert judge_corners(dimmer).status == "pass"


@pytest.mark.parametrize(
    ("ours", "its"), [({}, {"area": 4}), ({"area": 4}, {}), ({"area": 4}, {"area": 100})]
)
@pytest.mark.parametrize(("gain", "exit_code"), [(0.95, 0), (0.4, 5)])
def test_a_direction_at_another_patch_size(tmp_path, ours, its, gain, exit_code):
    rows = [each | ours for each in cone(codes=(255, 127))] + [grey(255, gain, theta=15, phi=10, **its)]
    record = judge_tables(tmp_path, rows, only="iso12646.viewing-colour", standards={"iso12646": {}})
    assert record.exit_code == exit_code


def test_only_the_grades_that_they_miss_are_in_doubt(tmp_path):
    # L* is 51.8, so 0.001 in u' is a Δu*v* of 0.67: between the limits of grades 1 and 2.
    lone = [ebu.row(520, 20, (ebu.D65[0] + 0.001, ebu.D65[1]))]
    found = ebu.result(tmp_path, "grey-scale", [*ebu.greys(), ebu.row(1019, 122)], lone)
    assert (found.status, ebu.grades_met(found)) == ("pass", {1: None, 2: True, 3: True})


def test_a_reading_of_luminance_alone_hides_no_miss_of_its_sweep(tmp_path):
    second = [*cone({(255, 20, 0): 0.4}), {"rgb": (255,) * 3, "Y": 160, "theta": 5, "phi": 0}]
    record = judge_tables(
        tmp_path, cone(), second, only="iso12646.viewing-colour", standards={"iso12646": {}}
    )
    assert result_of(record, "iso12646.viewing-colour", level="white", azimuth=0).status == "fail"


@pytest.mark.parametrize("limit", [at_least(50_000), at_most(50_000)])
def test_a_black_below_zero_settles_no_contrast_beyond_its_bound(limit):
    def contrast(readings, judge):
        judge(readings.luminance(WHITE) / readings.luminance(BLACK))

    assert run(contrast, inputs(sweep([(255, 100), (0, -0.005)])), limit=limit).status == "indicative"


def test_a_grade_in_doubt_is_not_said_to_be_met_so_far(tmp_path):
    lone = [ebu.row(520, 20, (ebu.D65[0] + 0.01, ebu.D65[1]))]
    record = ebu.judged(tmp_path, "g*", [*ebu.greys(), ebu.row(1019, 122)], lone)
    remarks = " ".join(record.standards[0].remarks)
    assert (record.exit_code, "miss grey-scale" in remarks, "it meets" in remarks) == (5, True, False)


def corners_alone(*lights):
    places = [each.position for each in CORNERS]
    return sweep([(255, each) for each in lights], pos_x=[x for x, _ in places], pos_y=[y for _, y in places])


@pytest.mark.parametrize(
    ("lights", "status"),
    [((78, 78, 78, 78), "pass"), ((78, 90, 90, 90), "indicative"), ((83, 96, 96, 96), "pass")],
)
def test_a_second_meter_explains_only_what_all_its_readings_share(lights, status):
    assert judge_corners(grid(), corners_alone(*lights)).status == status


def test_a_stray_of_luminance_alone_counts_in_a_test_of_colour():
    def blue_share(readings, judge):
        judge(readings.xyz(GREY)[2] / readings.xyz(WHITE)[2])

    data = inputs(sweep([(255, 100), (128, 22)]), sweep([(128, (math.nan, 15, math.nan))]))
    assert run(blue_share, data, limit=at_least(0.2)).status == "indicative"


@pytest.mark.parametrize(("black", "status"), [(0.021, "pass"), (0.3, "indicative")])
def test_part_of_a_mean_in_another_file_is_not_ignored(black, status):
    def mean_black(readings, judge):
        judge(readings.take(Scope(cover, ["position"])).luminance.mean())

    cover = [BLACK.but(position=(x, 0.5)) for x in (0.1, 0.9)]
    data = inputs(sweep([(0, 0.02)] * 2, pos_x=[0.1, 0.9]), sweep([(0, black)], pos_x=0.1))
    assert run(mean_black, data, limit=at_most(0.05)).status == status


@pytest.mark.parametrize(
    ("light", "status", "named"),
    [(85, "pass", False), (50, "pass", True), ((60, 60, 40), "indicative", True)],
)
def test_a_twin_without_a_patch_size_is_named(light, status, named):
    found = run(white, inputs(sweep([(255, 90), (255, light)], area=[100, math.nan])), limit=at_least(80))
    assert (found.status, bool(found.warnings)) == (status, named)


@pytest.mark.parametrize(
    ("limit", "status"), [(at_least(5000), "pass"), (at_least(50_000), "indicative"), (at_most(5000), "fail")]
)
def test_a_contrast_over_zero_is_a_lower_bound(limit, status):
    def contrast(readings, judge):
        judge(readings.luminance(WHITE) / readings.luminance(BLACK))

    found = run(contrast, inputs(sweep([(255, 100), (0, 0)])), limit=limit)
    assert (found.status, found.value, found.bound) == (status, pytest.approx(100 / 0.01), "lower")


@pytest.mark.parametrize(("most", "status"), [(0.02, "pass"), (0.001, "indicative")])
def test_a_black_of_zero_meets_no_limit_under_the_floor(most, status):
    def black(readings, judge):
        judge(readings.luminance(BLACK))

    assert run(black, inputs(sweep([(255, 100), (0, 0)])), limit=at_most(most)).status == status


@pytest.mark.parametrize(("area", "light", "mixed"), [(10, 700, False), (10, 900, True), (100, 900, False)])
def test_an_hdr_display_is_in_one_state_by_its_highest_grey(area, light, mixed):
    signal = Signal(bit_depth=10, transfer="pq")
    sweeps = (sweep([(520, 100), (712, each)], signal=signal, area=area) for each in (610, light))
    assert bool(other_states(inputs(*sweeps).sweeps)[0]) == mixed


@pytest.mark.parametrize(("light", "status"), [(81, "pass"), (79, "indicative")])
def test_a_sweep_of_luminance_alone_is_tried_with_anothers_colours(light, status):
    def blue_share(places, judge):
        judge(places.xyz[..., 2] / places["centre"].xyz[..., 2], at=places)

    stated = Scope(CORNERS, ["position"], partners={"centre": {"position": CENTRE}})
    plain = [(255, (math.nan, each, math.nan)) for each in (100, light)]
    data = inputs(grid(), sweep(plain, pos_x=[0.5, 0.3], pos_y=[0.5, 0.3]))
    how = {"limit": at_least(0.8), "worst": "lowest", "evidence": {"places": lambda: stated}}
    assert run(blue_share, data, **how).status == status
