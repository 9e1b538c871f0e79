"""The rules of docs/evidence.md, on a user's own requirements, in either way of writing one."""

import math

import numpy as np
import pytest

from pytest_display import (
    CENTRE,
    Dataset,
    Graded,
    Log,
    Scope,
    Signal,
    Source,
    Spectrum,
    Sweep,
    at_least,
    at_most,
    between,
)
from pytest_display.evidence.declared import as_measured
from pytest_display.evidence.unlikely import warnings_on
from pytest_display.formats.results import results_text
from pytest_display.model.display_file import Room
from pytest_display.model.meter import MeterData
from pytest_display.run.summary import summary_of
from tests.harness import judge_file, judge_tables, write_display
from tests.judging.house import BLACK, D65, WHITE, inputs, run, sweep, white

CORNERS = [WHITE.but(position=(x, y)) for x in (0.1, 0.9) for y in (0.1, 0.9)]
CALIBRATION = "iso12646.calibration"
GATE = {"only": CALIBRATION, "limits": [{"requirement": CALIBRATION, "min": 50}]}


def corners(places, judge):
    judge(places.luminance / places["centre"].luminance, at=places)


def judge_corners(*sweeps, worst="lowest", limit=at_least(0.8), limits=(), **scope):  # noqa: B008
    stated = Scope(CORNERS, ["position"], partners={"centre": {"position": CENTRE}}, **scope)
    return run(
        corners, inputs(*sweeps, limits=limits), limit=limit, worst=worst, evidence={"places": lambda: stated}
    )


def grid(*more, corners=4, **columns):
    """``more`` are further readings, as x, y and luminance."""
    rows = [(0.5, 0.5, 100), *((*each.position, 90) for each in CORNERS[:corners]), *more]
    return sweep(
        [(255, y) for *_, y in rows], pos_x=[r[0] for r in rows], pos_y=[r[1] for r in rows], **columns
    )


@pytest.mark.parametrize(
    ("sweeps", "status"),
    [
        ([grid()], "pass"),
        ([grid((0.3, 0.7, 79))], "fail"),
        ([grid((0.3, 0.7, 80))], "pass"),
        ([grid(corners=3)], "indicative"),
        ([grid((0.3, 0.7, 79), corners=1)], "fail"),
        ([grid(), grid((0.3, 0.7, 79), corners=0)], "fail"),
        ([grid(), grid(corners=2)], "pass"),
    ],
)
def test_everything_in_scope_counts_and_a_gap_cannot_undo_a_miss(sweeps, status):
    assert judge_corners(*sweeps).status == status
    assert judge_corners(*sweeps, limit=None, limits=[{"min": 0.8}]).status == status


def test_without_a_limit_the_worst_sweep_stands_too():
    assert judge_corners(grid(), grid((0.3, 0.7, 79)), limit=None).value == pytest.approx(0.79)


def test_a_gap_leaves_open_a_limit_that_further_readings_could_meet():
    part = grid((0.3, 0.7, 79), corners=1)
    assert judge_corners(part, worst="").status == "indicative"
    assert judge_corners(part, limit=None, limits=[{"max": 0.5}]).status == "indicative"


def test_a_stand_in_is_indicative_either_way_and_its_miss_is_named():
    found = judge_corners(grid((0.3, 0.7, 79), area=10), other_sizes=True)
    assert (found.status, "the patch fills 10 %" in found.warnings[0]) == ("indicative", True)
    assert judge_corners(grid(area=10), other_sizes=True).status == "indicative"
    assert judge_corners(grid(area=10)).status == "not-measured"


def test_a_grade_that_part_of_a_sweep_misses_stays_missed():
    limit = Graded({"gold": at_least(0.85), "silver": at_least(0.7)})
    found = judge_corners(grid(), grid((0.3, 0.7, 79), corners=0), limit=limit)
    assert (found.status, [line.met for line in found.grades]) == ("pass", [False, True])


@pytest.mark.parametrize(
    ("repeats", "limit", "status", "value"),
    [
        ([100, 102], at_least(100.5), "pass", 101),
        ([100, 102.1], at_least(100.5), "fail", 100),
        ([100, 110], at_least(99), "pass", 105),
        ([100, 110], between(101, 120), "fail", 100),
        ([*[110] * 30, 100], at_least(101), "fail", 100),
        ([100, 122], at_least(1), "pass", 111),
        ([100, 123], at_least(1), "error", None),
        ([190, 20], between(90, 120), "error", None),
    ],
)
def test_only_what_agrees_is_averaged(repeats, limit, status, value):
    found = run(white, inputs(sweep([(255, y) for y in repeats])), limit=limit)
    assert (found.status, found.value) == (status, value and pytest.approx(value))


def test_a_declared_repeatability_says_what_the_meter_explains():
    on = inputs(sweep([(255, 100), (255, 101)]), meter={"repeatability_percent": 0.1})
    assert run(white, on, limit=at_least(100.2)).status == "fail"
    loose = inputs(sweep([(255, 100), (255, 110)]), meter={"repeatability_percent": 50, "floor": 50})
    assert run(white, loose, limit=at_least(101)).status == "fail"


def test_repeats_that_differ_in_colour_alone_must_each_hold():
    def x(readings, judge):
        judge(readings.xyz(WHITE)[0] / readings.xyz(WHITE).sum())

    on = inputs(sweep([(255, (95, 100, 109)), (255, (96.5, 100, 107.5))]))
    assert run(x, on, limit=at_most(0.316)).status == "fail"


def test_the_worst_of_two_disputed_readings_are_put_together():
    def contrast(readings, judge):
        judge(readings.luminance(WHITE) / readings.luminance(BLACK))

    on = inputs(sweep([(255, 100), (255, 110), (0, 1.0), (0, 1.1)]))
    assert run(contrast, on, limit=at_least(92)).value == pytest.approx(100 / 1.1)


@pytest.mark.parametrize(
    ("blacks", "status"), [((0.002, 0.011), "reported"), ((0.002, 0.02), "error"), ((0, 0.2), "error")]
)
def test_the_floor_is_added_to_what_repeats_may_differ_by(blacks, status):
    on = inputs(sweep([(255, 100), *((0, y) for y in blacks)]))
    assert run(lambda readings, judge: judge(readings.luminance(BLACK)), on).status == status


def test_a_black_of_zero_is_no_bound_where_the_bench_itself_read_light():
    on = inputs(sweep([(255, 100), (0, 0), (0, 0.2)], phase=["", "", "check"], area=[100, 100, 10]))
    assert run(lambda readings, judge: judge(readings.luminance(BLACK)), on).status == "error"


def test_samples_of_one_moment_are_not_averaged():
    def lowest(readings, judge):
        judge(readings.take(Log(WHITE, ())).luminance.min())

    assert run(lowest, inputs(sweep([(255, 100), (255, 50), (255, 100)], time_s=[0, 60, 60]))).value == 50


@pytest.mark.parametrize(
    ("pattern", "status"), [("", "indicative"), ("Chess", "pass"), ("patch", "not-measured")]
)
def test_an_unknown_picture_only_stands_in_for_a_named_pattern(pattern, status):
    def test(readings, judge):
        judge(readings.luminance(WHITE.but(pattern="chess")))

    assert run(test, inputs(sweep([(255, 100)], pattern=pattern)), limit=at_least(1)).status == status


def test_across_sweeps_each_that_has_the_reading_counts():
    on = inputs(sweep([(255, 100)]), sweep([(255, 90)]))
    assert run(white, on, limit=at_least(95), across_sweeps=True).status == "fail"


@pytest.mark.parametrize(
    ("nm", "contradicts"),
    [((380, 780, 5), False), ((382, 778, 4), False), ((500, 700, 5), True), ((380, 780, 10), True)],
)
def test_spectra_outrank_the_meters_data(nm, contradicts):
    bands = np.arange(nm[0], nm[1] + 1, nm[2], dtype=float)
    read = sweep([(255, 100)], spectra=Spectrum(bands, np.ones((1, len(bands)))))
    found = as_measured(MeterData(wavelengths_nm=(380, 780), wavelength_step_nm=5), Room(), [read])
    assert bool(found.of_spectra) == contradicts
    assert not contradicts or (*found.meter.wavelengths_nm, found.meter.wavelength_step_nm) == nm


def whites(luminance=100, x=0.3127, **columns):
    return [{"rgb": (255,) * 3, "x": x, "y": 0.329, "Y": luminance, **columns}]


@pytest.mark.parametrize(("lux", "code"), [(9, 0), (10, 2)])
def test_a_dark_room_that_is_lit_is_a_missed_condition(tmp_path, lux, code):
    assert (
        judge_tables(tmp_path, whites(), room={"dark": True, "illuminance_lx": lux}, **GATE).exit_code == code
    )


@pytest.mark.parametrize(
    ("other", "code"),
    [
        (whites(119.9), 0),
        (whites(120.1), 2),
        (whites(x=0.3276), 0),
        (whites(x=0.3278), 2),
        (whites(300, area=4), 0),
        (whites(300, setting="bright"), 0),
    ],
)
def test_one_verdict_is_of_one_state(tmp_path, other, code):
    assert judge_tables(tmp_path, whites(), other, **GATE).exit_code == code


@pytest.mark.parametrize(("x", "code"), [(0.3276, 0), (0.3278, 2)])
def test_the_whites_at_a_runs_ends_are_of_the_same_state_as_the_rest(tmp_path, x, code):
    ends = [row | {"phase": phase} for row in whites(x=x) for phase in ("start", "end")]
    assert judge_tables(tmp_path, whites() + ends, **GATE).exit_code == code


def test_in_a_survey_a_second_state_is_a_warning(tmp_path):
    record = judge_tables(tmp_path, whites(), whites(300), only=CALIBRATION)
    assert (record.exit_code, "one display in one state" in record.warnings[0]) == (0, True)


@pytest.mark.parametrize(
    ("readings", "transfer", "status"),
    [
        ([(255, 100), (250, 109.9)], "sdr", "reported"),
        ([(255, 100), (250, 110.1)], "sdr", "error"),
        ([(255, 100), (250, 150)], "pq", "reported"),
        ([(255, 100), (0, 98)], "sdr", "error"),
        ([(255, 100), (0, 69)], "sdr", "reported"),
    ],
)
def test_what_cannot_be_so(readings, transfer, status):
    assert run(white, inputs(sweep(readings, signal=Signal(transfer=transfer)))).status == status


@pytest.mark.parametrize(
    ("black", "limit", "status"),
    [(-0.1, at_most(0.2), "pass"), (-0.1, at_most(0.05), "indicative"), (-0.21, at_most(9), "error")],
)
def test_a_negative_black_is_at_most_its_size(black, limit, status):
    def by_evidence(readings, judge):
        judge((found := readings.take(BLACK)).at_most, upper_bound=found.too_dark)

    for test in (by_evidence, lambda readings, judge: judge(readings.luminance(BLACK))):
        assert run(test, inputs(sweep([(255, 100), (0, black)])), limit=limit).status == status


@pytest.mark.parametrize(
    ("entry", "status"), [({"min": 500}, "pass"), ({"min": 2000}, "indicative"), ({"max": 500}, "fail")]
)
def test_a_further_figure_that_is_a_bound_is_no_value(entry, status):
    def test(judge):
        judge(1)
        judge.detail("contrast", 1000, bound="lower")

    assert run(test, inputs(limits=[entry | {"part": "contrast"}])).status == status


@pytest.mark.parametrize(
    ("lights", "status"),
    [((33, 33, 33), "reported"), ((0.1, 100, 0.1), "reported"), ((100, 100, 100), "error")],
)
def test_a_monochrome_display_is_no_stuck_pattern(lights, status):
    rgb = [(255, 255, 255), (0, 0, 0), *(255 * np.eye(3))]
    on = inputs(Sweep.of(Source("a.csv"), Signal(), rgb, np.outer([100, 0.1, *lights], D65)))
    assert run(white, on).status == "reported"
    assert (
        run(lambda readings, judge: judge(readings.luminance(WHITE.but(rgb=(0, 0, 255)))), on).status
        == status
    )


def srgb(level):
    return level / 12.92 if level <= 0.04045 else ((level + 0.055) / 1.055) ** 2.4


@pytest.mark.parametrize("curve", [lambda level: level**2.2, lambda level: level**2.4, srgb])
@pytest.mark.parametrize(
    ("sent", "black", "warns"),
    [
        (lambda code: code / 255, 0.001, False),
        (lambda code: code / 255, 0.003, False),
        (lambda code: (16 + code * 219 / 255) / 255, 0.0005, True),
        (lambda code: min(max((code - 16) / 219, 0), 1), 0.001, True),
    ],
)
def test_a_range_mismatch_draws_a_warning_either_way(curve, sent, black, warns):
    greys = [(code, 100 * (black + (1 - black) * curve(sent(code)))) for code in (0, 16, 128, 255)]
    assert ["range mismatch" in text for text in warnings_on(inputs(sweep(greys)).sweeps[0])] == [
        True
    ] * warns


@pytest.mark.parametrize("noise", [0, 0.001])
def test_readings_alike_to_the_last_digit_draw_a_warning(noise):
    copied = sweep([(255, 100 + noise * at) for at in range(5)], pos_x=np.linspace(0.1, 0.9, 5))
    assert ["last digit" in text for text in warnings_on(inputs(copied).sweeps[0])] == [True] * (not noise)


def test_every_reading_is_accounted_for(tmp_path):
    rows = [
        *whites(),
        *whites(phase="check"),
        *whites(time_s=0),
        *whites(pos_x=0.1),
        *whites(pattern="chess"),
    ]
    record = judge_tables(tmp_path, [*rows, {"rgb": (255, 0, 0), "Y": 20}], **GATE)
    assert (record.readings.total, record.readings.served) == (6, 1)
    assert list(record.readings.unused.values()) == [1] * 5
    assert str(record.readings).endswith("No test took any labelled “chess”.")
    assert any(text.startswith("1 of 6 readings served a result; 1 ") for text, _ in summary_of(record))
    assert record.results[0].readings == {"served": {"dut-1.csv": "1"}}


def test_a_reading_without_its_reference_is_accounted_for():
    outer = sweep([(255, 50)], pos_x=0.3)
    assert judge_corners(grid(), outer).readings["wanting"] == {"a.csv (2)": "1"}


def test_a_large_map_is_paired_like_a_small_one():
    x, y = (each.ravel() for each in np.meshgrid(*[np.linspace(0.01, 0.99, 25)] * 2))
    light = 100 - 10 * x
    read = sweep(
        [*((255, w) for w in light), *((128, w / 5) for w in light)], pos_x=np.tile(x, 2), pos_y=np.tile(y, 2)
    )

    def ratios(readings, judge):
        greys = readings.take(
            Scope(WHITE.but(rgb=(128,) * 3), ["position"], partners={"white": {"rgb": WHITE.rgb}})
        )
        judge([len(greys), np.ptp(greys.luminance / greys["white"].luminance)])

    assert run(ratios, inputs(read)).value == pytest.approx([625, 0], abs=math.ulp(1))


@pytest.mark.parametrize(
    ("corner", "columns", "status", "named"),
    [
        (81, {}, "pass", False),
        (79, {}, "pass", True),
        (70, {}, "indicative", True),
        (120, {}, "pass", False),
        (70, {"setting": ["dim"]}, "pass", False),
    ],
)
def test_a_sweep_without_its_reference_is_not_passed_over(corner, columns, status, named):
    result = judge_corners(grid(), sweep([(255, corner)], pos_x=[0.1], pos_y=[0.9], **columns))
    assert (result.status, result.value) == (status, pytest.approx(0.9))
    assert any("misses with white at (0.1, 0.9)" in each for each in result.warnings) == named


@pytest.mark.parametrize(("black", "exit_code"), [(0.5, 0), (2, 5)])
def test_a_black_in_a_file_of_its_own_keeps_a_verdict_open(tmp_path, black, exit_code):
    only, dark = "iec62715-5-1.contrast", {"rgb": (0, 0, 0), "Y": 0.4}
    tables = [{"rgb": (255,) * 3, "Y": 450}, dark], [dark | {"Y": black}]
    record = judge_tables(tmp_path, *tables, only=only, limits=[{"requirement": only, "min": 800}])
    assert record.exit_code == exit_code


@pytest.mark.parametrize(
    ("seen", "included", "dark"), [(0.3, True, True), (0.4, True, False), (3, None, True)]
)
def test_a_room_whose_light_is_in_the_readings_is_not_dark(seen, included, dark):
    found = as_measured(MeterData(), Room(dark=True, ambient_cd_m2=seen, ambient_included=included), [])
    assert (found.room.dark, bool(found.of_room)) == (dark, not dark)


@pytest.mark.parametrize(
    ("name", "drift", "then", "now", "status"),
    [
        ("luminance-ratio", 100, 0.4, 0.41, "pass"),
        ("luminance-ratio", 100, 0, 0, "indicative"),
        ("luminance-ratio", 5000, 0, 0.0101, "indicative"),
        ("luminance-ratio", 100, 0, 0.4, "fail"),
        ("luminance-ratio", 100, 0.4, 0, "fail"),
        ("min-luminance", 0.01, 0, 0, "pass"),
        ("min-luminance", 0.009, 0, 0, "indicative"),
    ],
)
def test_a_bound_settles_a_drift_only_where_any_true_value_would(tmp_path, name, drift, then, now, status):
    def judged(black, **options):
        rows = [{"rgb": (255,) * 3, "Y": 450}, {"rgb": (0, 0, 0), "Y": black}]
        path = write_display(tmp_path, rows, standards={"dicom": {"ambient_cd_m2": 0}})
        return judge_file(path, only=f"dicom.{name}", **options)

    (baseline := tmp_path / "results.json").write_text(results_text(judged(then)), encoding="utf-8")
    (limits := tmp_path / "limits.yaml").write_text(f"- {{requirement: dicom.{name}, drift: {drift}}}")
    assert judged(now, limits=limits, baseline=baseline).results[0].status == status


@pytest.mark.parametrize(
    ("order", "warning"),
    [((0, 1, 2), ""), ((2, 1, 0), "blue reads as red should"), ((0, 2, 1), "blue reads as green should")],
)
def test_channels_in_another_order_draw_a_warning(order, warning):
    srgb = np.array([[41.24, 21.26, 1.93], [35.76, 71.52, 11.92], [18.05, 7.22, 95.05]])
    (checked,) = inputs(Sweep.of(Source("a.csv"), Signal(), 255 * np.eye(3), srgb[[*order]])).sweeps
    assert "".join(warnings_on(checked)).removeprefix("a.csv: ").partition(".")[0] == warning


@pytest.mark.parametrize(
    ("declared", "logged", "span"), [(None, math.nan, None), (None, 35, (35, 35)), ((24, 25), 35, (24, 35))]
)
def test_the_rooms_temperature_is_also_what_the_readings_record(declared, logged, span):
    data = inputs(sweep([(255, 100)], room_c=logged), room={"temperature_c": declared})
    assert data.conditions.temperature_c == span


def test_files_that_differ_on_the_rooms_light_each_keep_their_own():
    def ambient(readings, conditions, judge):
        judge(readings.take(WHITE).read_in(conditions).room.ambient_cd_m2)

    parts = [Dataset((sweep([(255, 100)]),), room={"ambient_cd_m2": each}) for each in (0.1, 0.3, 0.2)]
    data = inputs(*Dataset.join(parts).sweeps)
    assert [run(ambient, data, worst=worst).value for worst in ("lowest", "highest")] == [0.1, 0.3]
