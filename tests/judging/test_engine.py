import math

import pytest

from pytest_display import SHOULD, at_least, at_most, between
from pytest_display.evidence.unlikely import warnings_on
from tests.judging.house import BLACK, WHITE, inputs, run, sweep, white

BRIGHT = inputs(sweep([(255, 100)]))


@pytest.mark.parametrize("value", [math.nan, math.inf, [1, math.nan], None, []])
def test_what_is_no_number_never_passes(value):
    assert run(lambda judge: judge(value), BRIGHT, limit=at_least(0)).status == "error"


def test_a_test_that_judges_nothing_is_an_error():
    assert run(lambda judge: None, BRIGHT, limit=at_least(0)).status == "error"


def test_a_limit_whose_value_was_never_given_does_not_pass():
    assert run(lambda judge: judge.check("fine", True), BRIGHT, limit=at_least(0)).status == "not-measured"


def test_a_failed_assert_is_a_miss():
    def test(readings):
        assert readings.luminance(WHITE) > 200, "too dim"

    result = run(test, BRIGHT)
    assert (result.status, result.finding[:7]) == ("fail", "too dim")


@pytest.mark.parametrize(
    ("limit", "status"),
    [
        (at_least(500), "pass"),
        (at_least(2000), "indicative"),
        (at_most(2000), "indicative"),
        (at_most(500), "fail"),
        (between(1, 2000), "indicative"),
    ],
)
def test_a_lower_bound_decides_only_what_it_can(limit, status):
    assert run(lambda judge: judge(1000, lower_bound=True), BRIGHT, limit=limit).status == status


def test_the_worst_of_many_is_the_one_with_least_margin():
    result = run(lambda judge: judge([2.4, 2.31, 2.45], at=["a", "b", "c"]), BRIGHT, limit=between(2.3, 2.5))
    assert (result.value, result.at) == (2.31, "b")


def test_repeats_are_averaged_and_logs_are_kept_apart():
    on = inputs(sweep([(255, 100), (255, 101), (255, 50)], time_s=[math.nan, math.nan, 0]))
    assert run(white, on).value == 100.5


def test_relative_readings_never_pass_for_cd_m2():
    on = inputs(sweep([(255, 100)], relative=True))
    assert run(white, on, unit="cd/m²", limit=at_least(80)).status == "not-measured"
    assert run(white, on, unit="%", limit=at_least(80)).status == "pass"


@pytest.mark.parametrize(
    ("columns", "status"),
    [
        ({"pos_x": 0.519}, "reported"),
        ({"pos_x": 0.521}, "not-measured"),
        ({"theta": 0.5}, "reported"),
        ({"theta": 1}, "not-measured"),
        ({"area": 100}, "reported"),
        ({"area": 4}, "not-measured"),
        ({"pattern": "ebu-1"}, "not-measured"),
        ({"light": "diffuse"}, "not-measured"),
    ],
)
def test_which_readings_serve(columns, status):
    assert run(white, inputs(sweep([(255, 100)], **columns))).status == status


def test_an_unrecorded_patch_size_serves_with_a_note_but_not_for_two_sizes():
    assert "not recorded" in run(white, BRIGHT).notes[0]
    both = run(lambda readings, judge: judge(readings.luminance([WHITE, WHITE.but(area=4)])), BRIGHT)
    assert (both.status, both.missing) == ("not-measured", ["white (4 % patch)"])


@pytest.mark.parametrize("black", [0, -0.002])
def test_a_black_of_zero_or_just_below_is_accepted(black):
    on = inputs(sweep([(255, 100), (0, black)]))
    assert run(lambda readings, judge: judge(readings.luminance(BLACK)), on).value == black


@pytest.mark.parametrize(
    ("readings", "message"),
    [
        ([(255, 100), (255, 0)], "a.csv, line 3: white is lit, but reads 0"),
        ([(255, 100), (128, 100.1)], "white and grey 128 read alike"),
        ([(255, 100), (191, 100), (127, 100), (95, 100)], "white and grey 127 read alike"),
        ([(255, 22), (128, 100)], "line 3: grey 128 outshines white"),
    ],
)
def test_impossible_readings_are_an_error(readings, message):
    result = run(white, inputs(sweep(readings)), limit=at_least(1))
    assert result.status == "error"
    assert message in result.finding


@pytest.mark.parametrize(
    ("readings", "warning"),
    [
        ([(255, 100), (255, 100.1)], None),
        ([(255, 100), (255, 109)], "differ by 8.6 %"),
        ([(255, 100), (235, 83)], None),
        ([(255, 100), (235, 100)], "range mismatch"),
    ],
)
def test_warnings(readings, warning):
    (checked,) = inputs(sweep(readings)).sweeps
    assert [warning in text for text in warnings_on(checked)] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("entry", "status"),
    [({"min": 100}, "pass"), ({"min": 100.01}, "fail"), ({"max": 100}, "pass"), ({"max": 99.99}, "fail")],
)
def test_an_own_limit_binds_on_each_side(entry, status):
    result = run(white, inputs(sweep([(255, 100)]), limits=[entry]), level=SHOULD)
    assert (result.status, result.binding) == (status, True)


def test_a_looser_own_limit_does_not_replace_a_binding_one():
    on = inputs(sweep([(255, 100)]), limits=[{"min": 50}])
    assert run(white, on, limit=at_least(200)).status == "fail"
    advisory = run(white, on, limit=at_least(200), level=SHOULD)
    assert (advisory.status, advisory.standard_status) == ("pass", "fail")


@pytest.mark.parametrize(
    ("part", "status"), [("value", "fail"), ("1", "pass"), ("2.1", "fail"), ("x", "pass")]
)
def test_an_own_limit_on_a_part(part, status):
    def test(judge):
        judge([[0.1, 0.2], [3, 0.4]])
        judge.detail("x", 0.3)

    assert run(test, inputs(limits=[{"max": 1, "part": part}])).status == status


@pytest.mark.parametrize(("now", "status"), [(102, "pass"), (102.01, "fail"), (98, "pass"), (97.99, "fail")])
def test_drift_on_each_side(now, status):
    result = run(white, inputs(sweep([(255, now)]), limits=[{"drift": 2}], baseline=run(white, BRIGHT)))
    assert (result.status, result.baseline) == (status, 100)


def test_a_value_missing_now_or_in_the_baseline_is_not_a_pass():
    gone = run(white, inputs(baseline=run(white, BRIGHT)), level=SHOULD)
    assert (gone.status, gone.binding) == ("not-measured", True)
    new = run(white, inputs(sweep([(255, 100)]), limits=[{"drift": 2}], baseline=run(white, inputs())))
    assert (new.status, new.binding) == ("indicative", True)


def test_under_a_power_limit_a_small_grey_may_match_full_white():
    assert run(white, inputs(sweep([(255, 151), (127, 151)], area=[100, 4]))).status == "reported"
