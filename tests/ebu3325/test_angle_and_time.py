from math import acos, atan2, cos, degrees, hypot, radians, sin, tan

import pytest

from .recordings import D65, POINTS, example, grades_met, result, row

LEVELS = {"3": (86, 0.03), "50": (502, 20.0), "100": (940, 100.0)}


def projected(h, v):
    return atan2(hypot(tan(h), tan(v)), 1), atan2(tan(v), tan(h))


def turntable(h, v):
    return acos(cos(h) * cos(v)), atan2(sin(v), sin(h) * cos(v))


def seen_from(convention, horizontal, vertical):
    theta, phi = convention(radians(float(horizontal)), radians(float(vertical)))
    return {"theta": round(degrees(theta), 1), "phi": round(degrees(phi) % 360, 1)}


@pytest.mark.parametrize("convention", [projected, turntable])
def test_the_example_of_viewing_angles(tmp_path, shared, convention):
    lines, rows = example(shared, "viewing-angle"), []
    for line in lines:
        angles = seen_from(convention, line["horizontal_deg"], line["vertical_deg"])
        rows.append(
            row(*LEVELS[line["level_percent"]], (float(line["u_prime"]), float(line["v_prime"])), **angles)
        )
        rows.append(row(64, 0.01, **angles))
    found = result(tmp_path, "viewing-angle", rows)

    on_axis = {"3": (0.1937, 0.3963), "50": (0.1970, 0.4652), "100": (0.1978, 0.4683)}
    lightness = {"3": 903.3 * 0.0003, "50": 51.8372, "100": 100}
    worst = dict.fromkeys(LEVELS, 0)
    for line in lines:
        u, v = on_axis[level := line["level_percent"]]
        error = 13 * lightness[level] * hypot(float(line["u_prime"]) - u, float(line["v_prime"]) - v)
        worst[level] = max(worst[level], error)
    assert [each.value for each in found.details.values()] == pytest.approx(list(worst.values()), rel=1e-4)
    assert (found.status, found.value) == ("pass", pytest.approx(max(worst["50"], worst["100"]), rel=1e-4))
    tables = [each.rows for each in found.exhibits if each.title == "Colour against angle"]
    assert [len(rows) for rows in tables] == [55, 55, 55]
    assert tables[0][0][1:5] == pytest.approx([-50, -20, 0.1949, 0.3935])


def views(odd=None, code=940, step=15, rows=((-20, 45), (0, 45), (20, 45), (-15, 30), (15, 30)), **changes):
    """A monitor that is the same from everywhere, but for one reading."""
    return [
        row(level, luminance, **seen_from(projected, h, v))
        | (changes if (level, (h, v)) == (code, odd) else {})
        for v, reach in rows
        for h in range(-reach, reach + 1, step)
        for level, luminance in ((64, 0.02), (502, 20), (940, 100))
    ]


@pytest.mark.parametrize(("grade", "limit", "code"), [(1, 6, 940), (2, 6, 502), (3, 9, 940)])
@pytest.mark.parametrize(("over", "status"), [(-0.001, "pass"), (0.001, "fail")])
def test_each_side_of_the_limits_on_colour_off_axis(tmp_path, grade, limit, code, over, status):
    u = D65[0] + (limit + over) / 13 / {940: 100, 502: 51.8372}[code]
    found = result(tmp_path, "viewing-angle", views((45, -20), code, **{"u'": u}), claim={"grade": grade})
    assert (found.status, found.value) == (status, pytest.approx(limit + over, abs=1e-4))


@pytest.mark.parametrize(
    ("grade", "black", "at", "limit"),
    [
        *((1, 0.05, (30, 15), 20), (2, 0.4, (-30, -15), 20), (3, 0.7, (15, 0), 35)),
        *((1, 0.05, (45, 20), 50), (2, 0.4, (0, -20), 50), (3, 0.7, (-45, 0), 50)),
    ],
)
@pytest.mark.parametrize(("over", "status"), [(0, "pass"), (0.01, "fail")])
def test_each_side_of_the_limits_on_contrast_off_axis(tmp_path, grade, black, at, limit, over, status):
    kept = 1 - (limit + over) / 100
    for rows in (views(at, Y=100 * kept), views(at, 64, Y=0.02 + black / kept - black)):
        rows = [each | {"Y": 2.5 * each["Y"]} if each["rgb"][0] > 64 else each for each in rows]
        assert result(tmp_path, "viewing-angle", rows, claim={"grade": grade}).status == status


def test_directions_between_the_planned_and_test_colours_count(tmp_path):
    def status(*more):
        return result(tmp_path, "viewing-angle", [*views(), *more], claim={"grade": 1}).status

    between, tint, skin = seen_from(projected, 22, 8), (D65[0] + 0.01, D65[1]), (770, 606, 536)
    assert status(row(940, 100, tint, **between)) == "fail"
    assert status(row(skin, 37), row(skin, 37, tint, **between)) == "fail"
    assert status(row(940, 100, **between), row(64, 0.2, **between)) == "fail"
    assert status(row(64, 0.2, **between)) == "indicative"
    assert status(row(940, 30, tint, **seen_from(projected, 50, 0))) == "pass"


def test_a_second_sweep_of_grey_alone_can_miss(tmp_path):
    again = [
        row(940, 100),
        row(502, 20),
        row(502, 20, (D65[0] + 0.02, D65[1]), **seen_from(projected, 30, 0)),
    ]
    assert result(tmp_path, "viewing-angle", views(), again).status == "fail"


def test_a_step_beyond_45_degrees_shows_no_miss(tmp_path):
    rows = [(-20, 50), (0, 50), (20, 50), (-15, 30), (15, 30)]
    found = result(tmp_path, "viewing-angle", views((50, 0), step=10, rows=rows, **{"u'": D65[0] + 0.005}))
    assert grades_met(found) == {1: None, 2: None, 3: True}


def test_one_row_of_angles_is_indicative_and_wider_ones_are_left_out(tmp_path):
    rows = [
        row(940, 100, (D65[0] + abs(h) / 13000, D65[1]), **seen_from(projected, h, 0))
        for h in (-45, 0, 45, 60)
    ]
    found = result(tmp_path, "viewing-angle", rows)
    assert (found.status, found.value) == ("indicative", pytest.approx(4.5))
    assert result(tmp_path, "viewing-angle", rows[1:2]).status == "not-measured"


def log(hours, black=0.02, **more):
    times = [0, 600, 1200, *range(1800, hours * 3600 + 1, 1800)]
    whites = [row(940, {0: 100, 7200: 93}.get(time, 97), time_s=time, **more) for time in times]
    return whites + [row(64, black, time_s=time, **more) for time in times if black is not None]


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        (log(24), "pass"),
        (log(24, black=0), "pass"),
        (log(12), "indicative"),
        (log(24, black=None), "indicative"),
        (log(24, uv=None), "indicative"),
    ],
)
def test_stability_is_the_worst_drift_of_white(tmp_path, rows, status):
    found = result(tmp_path, "stability", rows)
    assert (found.status, found.value, found.at) == (status, pytest.approx(7), "white after 2 h 00 min")


def warm_log(time, white=0.0, black=0.02, hours=24):
    rows = [each | {"Y": 3 * each["Y"]} if each["Y"] > 1 else each for each in log(hours)]
    for each in (each for each in rows if each["time_s"] == time):
        each |= {"u'": D65[0] + white / 1300} if each["Y"] > 1 else {"Y": black}
    return rows


@pytest.mark.parametrize(("grade", "white", "black"), [(1, 1.3, 0.05), (2, 4, 0.4), (3, 4, 0.7)])
def test_each_side_of_the_limits_of_stability(tmp_path, grade, white, black):
    logs = [warm_log(1200, white, black - 1e-4), warm_log(1200, white + 0.001), warm_log(86400, black=black)]
    found = [result(tmp_path, "stability", rows, claim={"grade": grade}).status for rows in logs]
    assert found == ["pass", "fail", "fail"]


def test_the_first_20_minutes_are_free_and_a_short_log_can_miss(tmp_path):
    logs = [warm_log(600, 9, 2), warm_log(3600, 9, hours=2), warm_log(3600, black=2, hours=2)]
    assert [result(tmp_path, "stability", rows).status for rows in logs] == ["pass", "fail", "fail"]


@pytest.mark.parametrize("phases", [("before-burn", "after-burn"), ("", "")])
def test_image_sticking_is_the_larger_change(tmp_path, phases):
    rows = [
        row(502, luminance, point=point, pattern="ebu-12-grey", phase=phase)
        for phase, pair in zip(phases, ((20, 20), (20.1, 19.5)), strict=True)
        for point, luminance in zip((9, 12), pair, strict=True)
    ]
    found = result(tmp_path, "image-sticking", rows)
    assert (found.value, found.at) == (pytest.approx(2.5), "point 12")


def test_repeats_of_a_grey_are_no_test_of_image_sticking(tmp_path):
    rows = [row(502, 20, point=point) for point in POINTS] * 2
    assert result(tmp_path, "image-sticking", rows).status == "not-applicable"
    assert result(tmp_path, "image-sticking", rows, claim={"image_sticking": True}).status == "not-measured"


def test_one_late_white_in_a_file_of_its_own_counts(tmp_path):
    # 0.004 in v' is a Δu*v* of 5.2, over every grade's limit.
    late = row(940, 80, (0.1978, 0.4723), time_s=30_000)
    assert result(tmp_path, "stability", log(24), [late]).status == "fail"


def test_half_grey_in_another_rounding_is_judged_off_axis(tmp_path):
    tinted = row(504, 19, (0.23, 0.4683), theta=22, phi=10)
    assert result(tmp_path, "viewing-angle", [*views(), tinted]).status == "fail"


@pytest.mark.parametrize(("black", "status"), [(0.049, "pass"), (0.051, "fail")])
def test_black_may_be_logged_at_one_of_its_four_points(tmp_path, black, status):
    rows = [each | {"pos_y": 0.1, "Y": black} if each["rgb"][0] == 64 else each for each in log(24)]
    assert result(tmp_path, "stability", rows, claim={"grade": 1}).status == status


@pytest.mark.parametrize(("black", "status"), [(0.049, "pass"), (0.051, "fail")])
def test_a_log_of_black_counts_in_a_file_of_its_own(tmp_path, black, status):
    alone = [each for each in log(24, black) if each["rgb"][0] == 64]
    for first in (log(24, None), log(24)):
        assert result(tmp_path, "stability", first, alone, claim={"grade": 1}).status == status


def test_a_second_log_of_white_can_miss_and_says_when(tmp_path):
    found = result(tmp_path, "stability", warm_log(0), warm_log(3600, 9, hours=2))
    assert (found.status, found.details["time of the worst white point"].value) == ("fail", "60 min")


def test_the_sample_after_24_hours_closes_a_log_that_has_none_there(tmp_path):
    rows = [each for each in log(26) if not 23 * 3600 < each["time_s"] < 25 * 3600]
    assert result(tmp_path, "stability", rows).status == "pass"


def test_a_direction_is_named_by_its_horizontal_and_vertical_angles(tmp_path):
    found = result(tmp_path, "viewing-angle", views((45, -20), 502, **{"u'": 0.21}))
    assert found.at == "grey 502 at 45° horizontal, -20° vertical"


@pytest.mark.parametrize(("leak", "status"), [(0.015, "pass"), (0.025, "indicative"), (0.051, "fail")])
def test_a_dim_white_hides_no_loss_of_contrast(tmp_path, leak, status):
    """Half of the contrast is lost to a leak of 0.05 cd/m². At the method's white it is 2.5 times as much."""
    rows = views((45, 0), 64, Y=0.02 + leak)
    rows = [each | {"Y": 0.3 * each["Y"]} if each["rgb"][0] > 64 else each for each in rows]
    assert result(tmp_path, "viewing-angle", rows, claim={"grade": 1}).status == status
