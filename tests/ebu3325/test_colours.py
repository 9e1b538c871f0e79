import numpy as np
import pytest

from .recordings import (
    BT709_UV,
    D65,
    PRIMARIES,
    STUDIO,
    colour_row,
    example,
    grades_met,
    judged,
    result,
    rgb_of,
    row,
)

CORNERS = {
    "red": [(0.461, 0.527), (0.461, 0.518), (0.431, 0.513), (0.431, 0.531)],
    "green": [(0.133, 0.566), (0.128, 0.545), (0.115, 0.563), (0.120, 0.569)],
    "blue": [(0.186, 0.159), (0.180, 0.143), (0.166, 0.159), (0.173, 0.183)],
}
SD = {"definition": "sd"}
BT709_Y = {"red": 21.264, "green": 71.517, "blue": 7.219}
TABLE = {"gamma": 2.35}


def primary(folder, name, uv):
    return result(
        folder, "primaries", [row(PRIMARIES[name], 20, tuple(uv))], params={"primary": name}, claim=SD
    )


@pytest.mark.parametrize("name", PRIMARIES)
def test_the_primaries_of_bt709_pass(tmp_path, name):
    found = primary(tmp_path, name, BT709_UV[name])
    assert (found.status, found.value < -0.005) == ("pass", True)


@pytest.mark.parametrize(("rgb", "status"), [((940, 64, 63), "pass"), ((940, 64, 66), "not-measured")])
def test_a_primary_may_have_the_rounding_of_its_ycbcr(tmp_path, rgb, status):
    found = result(
        tmp_path, "primaries", [row(rgb, 20, BT709_UV["red"])], params={"primary": "red"}, claim=SD
    )
    assert found.status == status


@pytest.mark.parametrize(("blue", "status"), [(252, "pass"), (264, "not-measured")])
def test_that_rounding_is_of_10_bits_in_a_deeper_signal(tmp_path, blue, status):
    rows, display = [row((3760, 256, blue), 20, BT709_UV["red"])], STUDIO | {"bit_depth": 12}
    found = result(tmp_path, "primaries", rows, params={"primary": "red"}, claim=SD, display=display)
    assert found.status == status


def test_the_green_of_p3_fails_and_the_correction_is_stated(tmp_path):
    record = judged(tmp_path, "primaries", [row(PRIMARIES["green"], 69, (0.0986, 0.5777))], claim=SD)
    assert record.results[1].value == pytest.approx(0.02198, abs=1e-4)
    assert record.verdicts == {"ebu3325": "fail"}
    assert "unconfirmed" in record.standards[0].open_points["green-corner"]


@pytest.mark.parametrize("name", PRIMARIES)
@pytest.mark.parametrize("edge", range(4))
def test_points_on_and_beside_each_edge(tmp_path, name, edge):
    start, end = np.array(CORNERS[name])[[edge - 1, edge]]
    # The corners run clockwise, so outwards is to the left.
    outwards = (end - start)[::-1] * (-1, 1) / np.hypot(*(end - start))
    for off, status in ((-1e-5, "pass"), (0, "pass"), (1e-5, "fail")):
        found = primary(tmp_path, name, (start + end) / 2 + off * outwards)
        assert (found.status, found.value) == (status, pytest.approx(off, abs=1e-12))
    assert primary(tmp_path, name, start).status == "pass"


def hd_primary(folder, name, uv, gain=1, **keys):
    rows = [row(940, 100), row(PRIMARIES[name], gain * BT709_Y[name], uv)]
    return result(folder, "primaries", rows, params={"primary": name}, **keys)


@pytest.mark.parametrize(
    ("name", "uv", "error", "hd", "sd"),
    [("green", (0.125, 0.553), 10.84, "fail", "pass"), ("blue", (0.171, 0.151), 3.44, "pass", "fail")],
)
def test_hd_is_held_to_bt709_and_sd_to_the_quadrilateral(tmp_path, name, uv, error, hd, sd):
    found = hd_primary(tmp_path, name, uv)
    assert (found.status, found.details["Δu*v*"].value) == (hd, pytest.approx(error, abs=0.005))
    assert hd_primary(tmp_path, name, uv, display=STUDIO | {"resolution": [720, 576]}).status == sd


@pytest.mark.parametrize(("grade", "limit"), [(1, 4), (2, 7), (3, 7)])
@pytest.mark.parametrize(("over", "status"), [(-0.01, "pass"), (0.01, "fail")])
def test_each_side_of_the_limits_on_hd_primaries(tmp_path, grade, limit, over, status):
    lightness, claim = 116 * 0.71517 ** (1 / 3) - 16, {"grade": grade}
    moved = (0.125 + (limit + over) / 13 / lightness, 0.5625)
    gain = ((lightness - limit - over + 16) / 116) ** 3 / 0.71517
    assert hd_primary(tmp_path, "green", moved, claim=claim).status == status
    assert hd_primary(tmp_path, "green", BT709_UV["green"], gain, claim=claim).status == status


def test_the_example_of_colour_errors(tmp_path, shared):
    colours = example(shared, "test-colours")
    errors = [
        [float(cell) for cell in list(each.values())[1:]] for each in example(shared, "test-colour-errors")
    ]
    rows = [row(940, 100), *(colour_row(each, *error) for each, error in zip(colours, errors, strict=True))]
    results = judged(tmp_path, "test-colours", rows, claim=TABLE).results
    for found, listed, error, read in zip(results, colours, errors, rows[1:], strict=True):
        assert found.params == {"colour": listed["name"]}
        assert [found.details[name].value for name in ("Δu'", "Δv'", "ΔY")] == pytest.approx(error)
        aim, got = (
            (116 * (each["Y"] / 100) ** (1 / 3) - 16)
            * np.array([1, 13 * (each["u'"] - D65[0]), 13 * (each["v'"] - D65[1])])
            for each in (colour_row(listed), read)
        )
        assert found.value == pytest.approx(13 * got[0] * np.hypot(*error[:2]))
        assert found.details["ΔE*uv"].value == pytest.approx(np.hypot(found.value, got[0] - aim[0]))
        assert found.details["ΔC*"].value == pytest.approx(np.hypot(*got[1:]) - np.hypot(*aim[1:]))


def test_colours_computed_from_their_codes_agree_with_the_table(tmp_path, shared):
    rows = [row(940, 100), *map(colour_row, example(shared, "test-colours"))]
    near, steeper = (
        judged(tmp_path, "test-colours", rows, claim={"gamma": g}).results for g in (2.350001, 2.4)
    )
    for found in near:
        assert abs(found.details["ΔY"].value) < 0.13
        assert max(abs(found.details[name].value) for name in ("Δu'", "Δv'")) < 0.0006
    assert all(found.details["ΔY"].value > 0.2 for found in steeper)


@pytest.mark.parametrize(
    ("number", "grade", "limit"), [(1, 1, 2.6), (2, 1, 2.6), (3, 1, 4), (1, 2, 7), (9, 3, 7)]
)
@pytest.mark.parametrize(("over", "status"), [(0, "pass"), (0.001, "fail")])
def test_each_side_of_the_colour_limits(tmp_path, shared, number, grade, limit, over, status):
    listed = example(shared, "test-colours")[number - 1]
    du = (limit + over) / 13 / (116 * (float(listed["Y_percent"]) / 100) ** (1 / 3) - 16)
    keys = {"claim": TABLE | {"grade": grade}, "params": {"colour": listed["name"]}}
    assert result(tmp_path, "test-colours", [row(940, 100), colour_row(listed, du)], **keys).status == status


@pytest.mark.parametrize(("number", "error", "grade_1"), [(8, 3.17, True), (2, 3.97, False)])
def test_the_worked_colours_with_15_percent_too_much_light(tmp_path, shared, number, error, grade_1):
    listed = example(shared, "test-colours")[number - 1]
    rgb = rgb_of(listed)
    matrix = np.array([[41.239, 35.758, 18.048], [21.264, 71.517, 7.219], [1.933, 11.919, 95.053]])
    xyz = 1.15 * matrix @ ((np.array(rgb) - 64) / 876) ** 2.4
    rows = [row(940, 100), row(rgb, xyz[1], tuple(xyz[:2] * (4, 9) / (xyz @ (1, 15, 3))))]
    found = result(tmp_path, "test-colours", rows, params={"colour": listed["name"]})
    assert (found.value, found.details["ΔE*uv"].value) == pytest.approx((0, error), abs=0.006)
    assert grades_met(found) == {1: grade_1, 2: True, 3: True}


def test_another_rounding_of_a_colour_counts_and_another_gamma_earns_nothing(tmp_path, shared):
    listed = example(shared, "test-colours")[2]
    good, bad = colour_row(listed), colour_row(listed, 0.02)
    bad["rgb"] = (bad["rgb"][0] + 1, *bad["rgb"][1:])
    keys = {"params": {"colour": listed["name"]}}
    assert result(tmp_path, "test-colours", [row(940, 100), good, bad], **keys).status == "fail"
    found = result(tmp_path, "test-colours", [row(940, 100), good], claim={"gamma": 2.3}, **keys)
    assert found.status == "indicative"


@pytest.mark.parametrize(("grade", "limit"), [(1, 1.3), (2, 4), (3, 4)])
@pytest.mark.parametrize(("over", "status"), [(0, "pass"), (0.001, "fail")])
def test_each_side_of_the_white_point_limits(tmp_path, grade, limit, over, status):
    rows = [row(940, 80, (D65[0], D65[1] + (limit + over) / 1300))]
    found = result(tmp_path, "white-point", rows, claim={"grade": grade})
    assert (found.status, found.value) == (status, pytest.approx(limit + over))


def test_d65_is_at_6504_k(tmp_path):
    assert result(tmp_path, "white-point", [row(940, 80)]).details["CCT"].value == pytest.approx(6504, abs=6)
