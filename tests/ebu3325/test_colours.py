import numpy as np
import pytest

from .recordings import BT709_UV, D65, POINTS, PRIMARIES, colour_row, example, grades_met, judged, result, row

CORNERS = {
    "red": [(0.461, 0.527), (0.461, 0.518), (0.431, 0.513), (0.431, 0.531)],
    "green": [(0.133, 0.566), (0.128, 0.545), (0.115, 0.563), (0.120, 0.569)],
    "blue": [(0.186, 0.159), (0.180, 0.143), (0.166, 0.159), (0.173, 0.183)],
}
TABLE = {"gamma": 2.35}


def primary(folder, name, uv):
    return result(folder, "primaries", [row(PRIMARIES[name], 20, tuple(uv))], params={"primary": name})


@pytest.mark.parametrize("name", PRIMARIES)
def test_the_primaries_of_bt709_pass(tmp_path, name):
    found = primary(tmp_path, name, BT709_UV[name])
    assert (found.status, found.value < -0.005) == ("pass", True)


@pytest.mark.parametrize(("rgb", "status"), [((940, 64, 63), "pass"), ((940, 64, 66), "not-measured")])
def test_a_primary_may_have_the_rounding_of_its_ycbcr(tmp_path, rgb, status):
    found = result(tmp_path, "primaries", [row(rgb, 20, BT709_UV["red"])], params={"primary": "red"})
    assert found.status == status


def test_the_green_of_p3_fails_and_the_correction_is_stated(tmp_path):
    record = judged(tmp_path, "primaries", [row(PRIMARIES["green"], 69, (0.0986, 0.5777))])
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
        assert found.value == pytest.approx(np.hypot(*(got - aim)[1:]))
        assert found.details["ΔE*uv"].value == pytest.approx(np.linalg.norm(got - aim))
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


def test_grades_2_and_3_count_lightness_too(tmp_path, shared):
    listed = example(shared, "test-colours")[2]
    aim = np.array([float(listed["u_prime"]), float(listed["v_prime"])]) - D65
    lightness = 116 * 0.298 ** (1 / 3) - 16
    same_u_v_star = tuple(D65 + aim * lightness / (lightness + 8))
    lighter = row(colour_row(listed)["rgb"], 100 * ((lightness + 24) / 116) ** 3, same_u_v_star)
    found = result(
        tmp_path, "test-colours", [row(940, 100), lighter], claim=TABLE, params={"colour": listed["name"]}
    )
    assert grades_met(found) == {1: True, 2: False, 3: False}


@pytest.mark.parametrize(("grade", "limit"), [(1, 1.3), (2, 4), (3, 4)])
@pytest.mark.parametrize(("over", "status"), [(0, "pass"), (0.001, "fail")])
def test_each_side_of_the_white_point_limits(tmp_path, grade, limit, over, status):
    rows = [row(940, 80, (D65[0], D65[1] + (limit + over) / 1300))]
    found = result(tmp_path, "white-point", rows, claim={"grade": grade})
    assert (found.status, found.value) == (status, pytest.approx(limit + over))


def test_d65_is_at_6504_k(tmp_path):
    assert result(tmp_path, "white-point", [row(940, 80)]).details["CCT"].value == pytest.approx(6504, abs=6)


def thirteen(odd, luminance=80, uv=D65, **more):
    return [row(940, *((luminance, uv) if n == odd else (80, D65)), point=n, **more) for n in POINTS]


@pytest.mark.parametrize(
    "picture", [{}, {"area": 100}, {"area": 1}, {"pattern": "ebu-3"}, {"pattern": "ebu-3-white"}]
)
@pytest.mark.parametrize(("error", "status"), [(1.3, "pass"), (1.301, "fail")])
def test_each_side_of_the_colour_uniformity_limit(tmp_path, picture, error, status):
    rows = thirteen(6, uv=(D65[0] - error / 1300, D65[1]), **picture)
    found = result(tmp_path, "colour-uniformity", rows, claim={"grade": 1})
    assert (found.status, found.value, found.at) == (status, pytest.approx(error), "point 6")


@pytest.mark.parametrize("luminance", [72, 88])
def test_luminance_uniformity_is_the_worst_deviation_either_way(tmp_path, luminance):
    found = result(tmp_path, "luminance-uniformity", thirteen(11, luminance))
    assert (found.status, found.value, found.at) == ("reported", pytest.approx(10), "point 11")


def test_twelve_points_are_indicative_and_one_is_not_measured(tmp_path):
    rows = thirteen(2, 76)
    assert result(tmp_path, "colour-uniformity", rows[:-1]).status == "indicative"
    assert result(tmp_path, "colour-uniformity", rows[:1]).status == "not-measured"
