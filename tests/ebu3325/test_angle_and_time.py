from math import acos, atan2, cos, degrees, hypot, radians, sin, tan

import pytest

from .recordings import D65, POINTS, example, result, row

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
    assert (found.status, found.value) == ("reported", pytest.approx(max(worst.values()), rel=1e-4))
    table = [cells[:2] + cells[2::3] + cells[3::3] for cells in found.exhibits[-1].rows]
    assert len(table) == 55
    assert table[0] == pytest.approx([-50, -20, 0.1949, 0.1970, 0.1982, 0.3935, 0.4656, 0.4701])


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
        (log(24), "reported"),
        (log(24, black=0), "reported"),
        (log(12), "indicative"),
        (log(24, black=None), "indicative"),
        (log(24, uv=None), "indicative"),
    ],
)
def test_stability_is_the_worst_drift_of_white(tmp_path, rows, status):
    found = result(tmp_path, "stability", rows)
    assert (found.status, found.value, found.at) == (status, pytest.approx(7), "white after 2 h")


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
