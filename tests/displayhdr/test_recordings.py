"""Tables in the spellings that people use, and those that must earn nothing."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.displayhdr.timing import flashes_among
from pytest_display import InputError
from tests.displayhdr.tables import FLASHES, MINUTES, P3_AT_1000, SQUARES, blacks, board, grey, judge, series
from tests.harness import judge_file, judge_tables, result_of, write_display, write_table

TRUE_BLACK = "true-black-400"


@pytest.mark.parametrize(
    ("times", "columns", "status"),
    [
        (MINUTES, {"area": 10}, "pass"),
        (MINUTES + 5, {"area": 10, "pattern": "10% window"}, "pass"),
        (MINUTES + 1860, {"area": 10, "phase": "run A"}, "pass"),
        (MINUTES * 1.02, {"pattern": "DisplayHDR.peak"}, "pass"),
        (np.arange(175) * 10, {"area": 10}, "pass"),
        (MINUTES + 6, {"area": 10}, "indicative"),
        (MINUTES[:29], {"area": 10}, "indicative"),
        (MINUTES / 60, {"area": 10}, "indicative"),
        (MINUTES * 0.95, {"area": 10}, "indicative"),
        (MINUTES * 2, {"area": 10}, "indicative"),
        (np.repeat([0, 1740], 15), {"area": 10}, "indicative"),
        (np.delete(np.arange(31) * 60, 12), {"area": 10}, "indicative"),
        (MINUTES, {}, "indicative"),
        (MINUTES, {"pattern": "peak-2"}, "indicative"),
        (MINUTES, {"area": 2, "pattern": "peak"}, "not-measured"),
        (MINUTES, {"area": 10, "pattern": "ebu-1"}, "not-measured"),
        (MINUTES, {"area": 10, "setting": "boost"}, "not-measured"),
        (MINUTES, {"area": 10, "theta": 20}, "not-measured"),
    ],
)
def test_the_peak_passes_only_where_the_rows_show_its_procedure(tmp_path, times, columns, status):
    assert judge(tmp_path, "peak", series(600, 620, times, **columns)).status == status


@pytest.mark.parametrize(("name", "area"), [("peak", 10), ("flash", 100), ("sustained", 100)])
def test_one_reading_without_a_time_can_only_fail(tmp_path, name, area):
    found = [judge(tmp_path, name, [grey(712, y, area=area)]).status for y in (620, 340)]
    assert found == ["indicative", "fail"]


def test_a_miss_beside_a_good_series_stands(tmp_path):
    good = series(600, 620, area=10)
    for more in ([grey(712, 590, area=10)], series(600, 590, [630], area=10, pattern="peak")):
        assert [judge(tmp_path, "peak", *each).status for each in ([good + more], [good, more])] == [
            "fail"
        ] * 2


@pytest.mark.parametrize("code", [713, 1023])
def test_a_higher_code_is_not_the_white_of_m(tmp_path, code):
    found = judge(tmp_path, "peak", [grey(code, 700, area=10, time_s=t) for t in MINUTES])
    assert (found.status, found.value) == ("indicative", 700)


@pytest.mark.parametrize(
    ("flashes", "minutes", "named"),
    [
        (FLASHES + 1, MINUTES + 2, False),
        (FLASHES + 1800, MINUTES + 1908, False),
        (FLASHES * 1.25 + 3600, MINUTES + 1800, False),
        (FLASHES, MINUTES, True),
    ],
)
def test_flashes_are_told_from_the_sustained_test(tmp_path, flashes, minutes, named):
    rows = series(600, 610, flashes, area=100, pattern="flash" * named)
    rows += series(600, 360, minutes, area=100, pattern="sustained" * named)
    found = [judge(tmp_path, name, rows[::-1]) for name in ("flash", "sustained")]
    assert [(each.status, each.value) for each in found] == [("pass", 610), ("pass", 360)]


@given(start=st.floats(0, 4000), step=st.floats(11.5, 19), pause=st.floats(67, 500), first=st.booleans())
def test_five_flashes_are_found_before_or_after_a_half_hour(start, step, pause, first):
    one, other = (np.arange(5) * step, MINUTES)[:: 1 if first else -1]
    times = start + np.concatenate([one, other + one[-1] + pause])
    assert np.flatnonzero(flashes_among(times)).tolist() == list(range(5) if first else range(30, 35))


@pytest.mark.parametrize(
    ("name", "times", "status"),
    [
        ("flash", MINUTES, "not-measured"),
        ("flash", FLASHES[:4], "indicative"),
        ("flash", FLASHES / 6, "indicative"),
        ("sustained", FLASHES, "not-measured"),
    ],
)
def test_neither_stands_for_the_other(tmp_path, name, times, status):
    assert judge(tmp_path, name, series(600, 620, times, area=100)).status == status


def tracking(times, **columns):
    lights = {256: 5.172, 340: 14.958, 452: 50.825, 520: 100.23, 592: 199.15}
    return [grey(*each, time_s=t, **columns) for each, t in zip(lights.items(), times, strict=True)]


@pytest.mark.parametrize(
    ("times", "columns", "status"),
    [
        ([2] * 5, {"area": 10}, "pass"),
        ([3, 8, 13, 18, 23], {"area": 10}, "pass"),
        ([1900, 1905, 1910, 1915, 1920], {"area": 10}, "pass"),
        ([1920, 1915, 1910, 1905, 1900], {"area": 10}, "indicative"),
        ([6] * 5, {"area": 10}, "indicative"),
        ([""] * 5, {"area": 10}, "indicative"),
        ([2] * 5, {"area": 100}, "not-measured"),
        ([2] * 5, {"area": 9, "pattern": "tracking"}, "not-measured"),
        ([2] * 5, {"pattern": "tracking"}, "not-measured"),
        ([2] * 5, {}, "not-measured"),
    ],
)
def test_tracking_needs_its_own_size_and_its_times(tmp_path, times, columns, status):
    record = judge(tmp_path, "tracking", tracking(times, **columns), tier=400, whole=True)
    assert {result.status for result in record.results} == {status}


@pytest.mark.parametrize(
    ("tier", "rows", "floor", "status"),
    [
        (TRUE_BLACK, blacks(TRUE_BLACK, 0, pattern="corner"), 0.0002, "pass"),
        (TRUE_BLACK, blacks(TRUE_BLACK, 0, pattern="corner"), 0.002, "indicative"),
        (TRUE_BLACK, blacks(TRUE_BLACK, 0.0001, pattern="corner"), 0.002, "indicative"),
        (TRUE_BLACK, blacks(TRUE_BLACK, -0.002, pattern="corner"), 0.0002, "indicative"),
        (TRUE_BLACK, blacks(TRUE_BLACK, 0, pattern="corner"), None, "indicative"),
        (TRUE_BLACK, blacks(TRUE_BLACK, 0.0004, pattern="corner")[:9], None, "indicative"),
        (
            TRUE_BLACK,
            [*blacks(TRUE_BLACK, 0.002, pattern="corner")[:5], grey(0, 0, pattern="corner")],
            1e-4,
            "fail",
        ),
        (1400, blacks(1400, 0, pattern="corner"), None, "indicative"),
        (1400, blacks(1400, 0, pattern="corner"), 0.05, "indicative"),
        (600, blacks(600, 0, pattern="corner"), 0.05, "pass"),
        (600, blacks(600, 0.01), None, "indicative"),
        (600, [grey(0, 0.01, pattern="corner", time_s=11)], None, "indicative"),
        (600, [grey(0, 0.2, pattern="displayhdr.corner-black")], None, "fail"),
    ],
)
def test_a_black_needs_its_picture_and_a_meter_that_reaches_it(tmp_path, tier, rows, floor, status):
    assert judge(tmp_path, "corner-black", rows, tier=tier, meter={"floor": floor}).status == status


def test_one_square_is_not_both(tmp_path):
    rows = [grey(712, 500, SQUARES[0], pattern="corners", time_s=t) for t in (1, 2)]
    assert judge(tmp_path, "corner-white", rows).status == "indicative"


def later(rows, start):
    return [row | {"time_s": start + at} for at, row in enumerate(rows)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (board(600, 0.1, 450, 50, "Checkerboard"), ["pass", "not-measured"]),
        (board(600, 0.1, 450, 49.9, "dimming-50"), ["indicative", "not-measured"]),
        (board(600, 0.2, 450, 49.9, "dimming-50"), ["fail", "not-measured"]),
        (board(600, 0.2, 520, 100, "dimming-50"), ["indicative", "not-measured"]),
        (board(600, 0.1, 450, 50, "dimming-50")[2:], ["indicative", "not-measured"]),
        (board(600, 0.1, 450, 50, "dimming-50")[:3], ["indicative", "not-measured"]),
        (board(600, 0.1, 450, 50, "checker-8x8"), ["not-measured"] * 2),
        (board(600, 0.2, 450, 50, "checker") + board(600, 0.01, 253, 5, "checker"), ["not-measured"] * 2),
        (
            later(board(600, 0.2, 450, 50, "checker"), 4000)
            + later(board(600, 0.01, 253, 5, "checker"), 4100),
            ["fail", "pass"],
        ),
    ],
)
def test_a_checkerboard_must_be_at_its_level(tmp_path, rows, expected):
    record = judge(tmp_path, "dimming", series(600, 620, area=10) + rows, whole=True)
    assert [result.status for result in record.results] == expected


def test_a_dim_checkerboard_earns_no_true_black(tmp_path):
    found = [
        judge(tmp_path, "checker-black", board(TRUE_BLACK, 0.0001, *white, "checker"), tier=TRUE_BLACK).status
        for white in ((668, 300), (600, 215))
    ]
    assert found == ["pass", "indicative"]


def test_a_narrow_or_relative_signal_earns_nothing(tmp_path):
    narrow = [grey(674, 620, area=10, time_s=t) for t in MINUTES]
    assert judge(tmp_path, "peak", narrow, display={"range": "narrow"}).status == "indicative"
    write_table(tmp_path / "narrow.csv", narrow)
    converted = {"file": "narrow.csv", "constants": {"range": "narrow", "bit_depth": 10}}
    found = judge(tmp_path, "peak", data=[converted])
    assert (found.status, "narrow range" in found.finding) == ("indicative", True)
    write_table(tmp_path / "relative.csv", tracking([2] * 5, area=10) + series(600, 620, area=10))
    for name, params in (("peak", {}), ("tracking", {"code": 520})):
        data = [{"file": "relative.csv", "constants": {"relative": True}}]
        assert judge(tmp_path, name, data=data, params=params).status == "not-measured"


def test_no_limits_file_loosens_a_tier(tmp_path):
    entry, rows = {"requirement": "displayhdr.peak", "min": 500}, series(600, 590, area=10)
    record = judge(tmp_path, "peak", rows, limits=[entry], whole=True)
    assert (record.verdicts, record.exit_code) == ({"displayhdr": "fail"}, 1)
    with pytest.raises(InputError, match="not by grade"):
        judge(tmp_path, "peak", rows, limits=[entry | {"grade": "600", "source": "mine"}])


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        ({"tier": 700}, "no tier '700'"),
        ({"tier": "true-black-1000", "claim": {"edition": "1.1"}}, "CTS 1.1 has no tier"),
        ({"claim": {"primaries": {"red": [0.3, 0.3]}}}, "must lie around white"),
        ({"claim": {"small_checkerboard": True}}, "under 20 inches"),
        ({"display": {"transfer": "sdr"}}, "needs pq"),
        ({"display": {"bit_depth": 8}}, "needs 10"),
        ({"attested": {"displayhdr.rise-time": "pass"}}, "this is measured"),
    ],
)
def test_a_claim_that_cannot_be_is_refused(tmp_path, sections, words):
    with pytest.raises(InputError, match=words):
        judge(tmp_path, "peak", **sections)


def test_a_claim_needs_a_tier_in_any_spelling(tmp_path):
    assert judge_tables(tmp_path, standards={"displayhdr": {}}).exit_code == 4
    (standard,) = judge_tables(tmp_path, standards={"displayhdr": {"tier": "True Black 400"}}).standards
    assert (standard.grades, standard.edition) == (["tier true-black-400"], "CTS 1.1")


def test_a_survey_of_sdr_leaves_it_out(tmp_path):
    rows = [grey(255, 100)]
    assert "displayhdr" not in {result.standard for result in judge_tables(tmp_path, rows).results}
    assert judge_tables(tmp_path, rows, only="displayhdr.peak").results[0].status == "not-applicable"


@pytest.mark.parametrize("standards", [{}, {"displayhdr": {"tier": TRUE_BLACK}}])
def test_the_real_ramps_give_their_figures_as_indicative(tmp_path, shared, standards):
    data = [
        {
            "file": str(shared / f"measurements/hdr/aw3225qf-true-black-pq-{name}.csv"),
            "patches": ["0 to 992 by 16", 1023],
            "constants": {"area": area},
        }
        for name, area in (("10pc", 10), ("full", 100))
    ]
    path = write_display(
        tmp_path, display={"bit_depth": 10, "transfer": "pq"}, data=data, standards=standards
    )
    record = judge_file(path, only="displayhdr.*")
    found = [result_of(record, f"displayhdr.{name}") for name in ("peak", "sustained")]
    found += [result_of(record, "displayhdr.tracking", code=code) for code in (256, 592)]
    assert [each.value for each in found] == pytest.approx([463.38, 256.53, 11.92, 3.53], abs=0.005)
    assert {each.status for each in found} == {"indicative"}
    assert {each.status for each in record.results} <= {"indicative", "not-measured", "not-applicable"}


@pytest.mark.parametrize(("flash", "status"), [(610, "indicative"), (590, "fail")])
def test_the_sustained_test_is_never_taken_for_a_dim_flash(tmp_path, flash, status):
    jittery = MINUTES + 2 + 0.9 * (np.arange(30) * 2 % 5 - 2)
    for flashes, minutes in ((FLASHES + 1, jittery), ([""] * 5, [""] * 30)):
        rows = series(600, flash, flashes, area=100) + series(600, 360, minutes, area=100)
        found = judge(tmp_path, "flash", rows)
        assert (found.status, found.value) == (status, flash)
    assert judge(tmp_path, "flash", series(600, 360, [""] * 30, area=100)).status == "indicative"


@pytest.mark.parametrize(("name", "area"), [("peak", 10), ("flash", 100), ("sustained", 100)])
@pytest.mark.parametrize(
    ("code", "time_s", "status"),
    [(582, 1940, "pass"), (582, 1945, "indicative"), (582, 2030, "indicative"), (0, 1990, "pass")],
)
def test_times_from_power_on_must_leave_room_for_the_rest(tmp_path, name, area, code, time_s, status):
    rows = series(600, 620, 2000 + (FLASHES if name == "flash" else MINUTES), area=area)
    other = grey(code, 180 if code else 0.01, area=100, time_s=time_s)
    assert judge(tmp_path, name, [*rows, other]).status == status


def test_a_meter_that_just_reaches_true_black_shows_it_by_a_zero(tmp_path):
    rows = blacks(TRUE_BLACK, 0, pattern="corner")
    found = [
        judge(tmp_path, "corner-black", rows, tier=TRUE_BLACK, meter={"floor": floor}).status
        for floor in (0.0005, 0.00051)
    ]
    assert found == ["pass", "indicative"]


@pytest.mark.parametrize("places", [[(0.48, 0.5), (0.52, 0.5)], [(0.1, 0.9), (0.9, 0.9)]])
def test_the_squares_are_read_in_opposite_corners(tmp_path, places):
    rows = [grey(712, 500, at, pattern="corners", time_s=1) for at in places]
    assert judge(tmp_path, "corner-white", rows).status == "indicative"


P3 = [(0.68, 0.32), (0.265, 0.69), (0.15, 0.06)]


@pytest.mark.parametrize(
    ("codes", "colours", "status"),
    [
        (P3_AT_1000, [(0.7347, 0.2653), (0.0743, 0.8338), (0.1644, 0.0109)], "pass"),
        ([(738, 444, 0), (592, 762, 351), (448, 329, 767)], P3, "pass"),
        ([(741, 442, 0), *P3_AT_1000[1:]], P3, "not-measured"),
        ([(738, 400, 0), *P3_AT_1000[1:]], P3, "not-measured"),
        (P3_AT_1000, P3[::-1], "error"),
        (P3_AT_1000, [(0.95, 0.04), *P3[1:]], "error"),
    ],
)
def test_a_primary_is_the_declared_one_and_reads_as_such(tmp_path, codes, colours, status):
    rows = [
        {"rgb": rgb, "x": x, "y": y, "Y": light, "area": 10}
        for rgb, (x, y), light in zip(codes, colours, (230, 700, 80), strict=True)
    ]
    assert judge(tmp_path, "gamut", rows, tier=1000, params={"space": "p3", "area": 10}).status == status


def test_a_log_that_is_denser_at_its_start_gains_no_stops(tmp_path):
    rows = series(600, 610, area=10) + series(600, 660, np.arange(1, 290) / 10, area=10)
    found = judge(tmp_path, "dimming", rows + board(600, 0.078, 253, 5.1, "checker-5"), params={"level": 5})
    assert (found.status, found.value) == (
        "fail",
        pytest.approx(np.log2((29 * 610 + 660) / 30 / 0.078), 1e-4),
    )


@pytest.mark.parametrize(("black", "status"), [(0.02, "pass"), (0.2, "indicative")])
def test_a_checkerboard_in_a_file_without_the_peak_still_counts(tmp_path, black, status):
    good = series(600, 610, area=10) + board(600, 0.02, 253, 5.1, "checker-5")
    other = board(600, black, 253, 5.1, "checker-5")
    assert judge(tmp_path, "dimming", good, other, params={"level": 5}).status == status


def test_dim_whites_and_bright_ones_make_no_checkerboard_of_50(tmp_path):
    boards = board(600, 0.02, 253, 5.1, "checker-50") + board(600, 0.02, 520, 100, "checker-50")[:2]
    found = judge(tmp_path, "dimming", series(600, 610, area=10) + boards, params={"level": 50})
    assert found.status == "indicative"


@pytest.mark.parametrize("name", ["corner-black", "corner-white"])
@pytest.mark.parametrize(("lit_at", "status"), [(3930, "pass"), (3990, "indicative")])
def test_the_corners_need_their_rest(tmp_path, name, lit_at, status):
    rows = [grey(712, 400, area=100, time_s=lit_at), grey(0, 0.05, pattern="corners", time_s=4000)]
    rows += [grey(712, 600, at, pattern="corners", time_s=4015 + 15 * n) for n, at in enumerate(SQUARES)]
    assert judge(tmp_path, name, rows).status == status
