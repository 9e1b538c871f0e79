import csv

import numpy as np
import pytest

from pytest_display.model.exhibits import Plot
from tests.harness import judge_tables, result_of
from tests.iso12646.ideal import grey, log

WARM_UP, WARMED_UP, ROOM = "iso12646.warm-up", "iso12646.warmed-up", "iso12646.room-temperature"


def judged(folder, id, *tables, claim=None, **sections):
    return result_of(judge_tables(folder, *tables, only=id, standards={"iso12646": claim}, **sections), id)


def cold_until(minutes, gain=1.05):
    return lambda time: gain if time < minutes else 1.0


@pytest.mark.parametrize(("minutes", "status"), [(180, "pass"), (185, "fail")])
def test_stabilisation_on_each_side_of_180_minutes(tmp_path, minutes, status):
    result = judged(tmp_path, WARM_UP, log(cold_until(minutes)))
    assert (result.status, result.value) == (status, minutes)


@pytest.mark.parametrize(("gain", "minutes"), [(1.0199, 0), (1.02, 30), (0.9801, 0), (0.98, 30)])
def test_luminance_on_each_side_of_2_percent(tmp_path, gain, minutes):
    assert judged(tmp_path, WARM_UP, log(cold_until(30, gain))).value == minutes


@pytest.mark.parametrize(("offset", "minutes"), [(0.005, 0), (0.0051, 30), (-0.005, 0), (-0.0051, 30)])
def test_chromaticity_on_each_side_of_0_005(tmp_path, offset, minutes):
    assert judged(tmp_path, WARM_UP, log(x=lambda time: 0.3457 + offset * (time < 30))).value == minutes


def test_a_late_excursion_restarts_the_clock(tmp_path):
    assert judged(tmp_path, WARM_UP, log(lambda time: 1.05 if time in (0, 100) else 1)).value == 105


def test_a_calibrated_display_is_held_to_its_aim(tmp_path):
    steady_but_blue = log(x=lambda time: 0.33)
    assert judged(tmp_path, WARM_UP, steady_but_blue).status == "pass"
    result = judged(tmp_path, WARM_UP, steady_but_blue, claim={"aim": {}})
    assert (result.status, result.value) == ("fail", None)


def test_the_mean_is_weighted_by_time(tmp_path):
    minutes = [*range(200), *range(200, 721, 20)]
    result = judged(tmp_path, WARM_UP, log(lambda time: 1 + time / 72000, minutes=minutes))
    assert result.details["mean luminance"].value == pytest.approx(160 * (1 + 450 / 72000))


@pytest.mark.parametrize(
    ("minutes", "status"),
    [
        (range(0, 711, 5), "pass"),
        (range(710), "indicative"),
        (range(10, 721, 5), "pass"),
        (range(11, 721), "indicative"),
        ([*range(0, 180, 15), *range(180, 721, 60)], "pass"),
        ([0, *range(16, 721)], "indicative"),
        ([*range(181), *range(241, 721)], "indicative"),
        ([*range(0, 100, 5), *range(300, 721, 5)], "indicative"),
        (range(0, 1441, 10), "pass"),
    ],
)
def test_only_a_whole_log_counts(tmp_path, minutes, status):
    assert judged(tmp_path, WARM_UP, log(minutes=list(minutes))).status == status


@pytest.mark.parametrize("name", ["viewpixx-a.csv", "viewpixx-a-scanning.csv"])
def test_real_logs_give_an_indicative_time_and_a_plot(tmp_path, shared, name):
    samples = list(csv.DictReader((shared / "measurements/warm-up" / name).read_text().splitlines()))
    minutes, white = ([float(row[key]) for row in samples] for key in ("elapsed_min", "Y_white"))
    mean = np.interp(np.linspace(30, 120, 9001), minutes, white).mean()
    last_out = max(at for at, y in enumerate(white) if abs(y / mean - 1) >= 0.02)

    rows = [{"rgb": (255,) * 3, "Y": y, "time_s": 60 * time} for time, y in zip(minutes, white, strict=True)]
    result = judged(tmp_path, WARM_UP, rows)
    assert (result.status, result.value) == ("indicative", minutes[last_out + 1])
    assert isinstance(result.exhibits[0], Plot)


@pytest.mark.parametrize(
    ("low", "high", "status"),
    [
        (22.1, 23.1, "pass"),
        (22.1, 23.11, "fail"),
        (18, 19, "pass"),
        (17.9, 18.5, "fail"),
        (27, 28, "pass"),
        (27.5, 28.1, "fail"),
    ],
)
def test_the_room_on_each_side_of_its_limits(tmp_path, low, high, status):
    result = judged(tmp_path, ROOM, room={"temperature_c": [low, high]})
    assert (result.status, result.value) == (status, pytest.approx(high - low))


@pytest.mark.parametrize("hours", [2, 12])
def test_a_logged_room_outweighs_a_declared_or_attested_one(tmp_path, hours):
    rows = [row | {"room_c": 23 + 2 * (row["time_s"] > 3000)} for row in log(hours=hours)]
    result = judged(tmp_path, ROOM, rows, room={"temperature_c": [23, 23]}, attested={ROOM: "pass"})
    assert (result.status, result.value) == ("fail", 2)


@pytest.mark.parametrize(("minutes", "status"), [(30, "pass"), (29.9, "fail")])
def test_readings_on_each_side_of_the_stabilisation_time(tmp_path, minutes, status):
    warming = log(cold_until(30))
    assert judged(tmp_path, WARMED_UP, warming, [grey(255)], room={"warm_up_min": minutes}).status == status
    stamped = [grey(255, on_s=minutes * 60)]
    assert judged(tmp_path, WARMED_UP, warming, stamped, attested={WARMED_UP: "pass"}).status == status


def test_time_stamps_are_counted_from_the_logs_power_on(tmp_path):
    def stamp(minutes):
        return f"2026-03-02T{6 + minutes // 60:02}:{minutes % 60:02}:00"

    warming = [row | {"taken_at": stamp(row["time_s"] // 60)} for row in log(cold_until(30))]
    result = judged(tmp_path, WARMED_UP, warming, [grey(255, taken_at=stamp(20))], room={"warm_up_min": 99})
    assert (result.status, result.checks[0].value) == ("fail", 20)


def test_without_stamps_or_a_declaration_it_is_not_measured(tmp_path):
    assert judged(tmp_path, WARMED_UP, log(), [grey(255)]).status == "not-measured"


@pytest.mark.parametrize(("gain", "status"), [(1, "pass"), (1.08, "fail")])
def test_the_sample_after_12_hours_closes_a_log_that_has_none_there(tmp_path, gain, status):
    rows = log(lambda time: gain if time == 725 else 1, minutes=[*range(5, 186, 15), *range(245, 900, 60)])
    assert judged(tmp_path, WARM_UP, rows).status == status


def test_a_white_that_wanders_after_12_hours_is_named(tmp_path):
    result = judged(tmp_path, WARM_UP, log(lambda time: 1.08 if time >= 780 else 1, hours=14))
    assert (result.status, "unstable again after 13 h" in result.warnings[0]) == ("pass", True)


@pytest.mark.parametrize(
    ("rows", "lacking", "status"),
    [
        (log(), [500], "pass"),
        (log(), range(300, 721), "indicative"),
        (log(), range(721), "indicative"),
        (log(cold_until(300)), range(721), "fail"),
        (log(x=lambda time: 0.36 if time == 600 else 0.3457), [500], "fail"),
    ],
)
def test_samples_without_colour_hide_no_miss(tmp_path, rows, lacking, status):
    rows = [row | {"x": "", "y": ""} if row["time_s"] // 60 in lacking else row for row in rows]
    assert judged(tmp_path, WARM_UP, rows).status == status
