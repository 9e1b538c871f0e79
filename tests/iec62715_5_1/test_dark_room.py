import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from pytest_display.metrics.colorimetry import xyz_from_uv, xyz_from_xy
from tests.harness import judge_tables
from tests.iec62715_5_1.ideal import (
    BLACK,
    COLOURS,
    FIVE,
    ID,
    NINE,
    WHITE,
    at_places,
    column,
    detail,
    judged,
    own_light,
    windows,
)

ANGLES = range(-75, 76, 15)


@pytest.mark.parametrize(
    ("columns", "status"), [({}, "reported"), ({"area": 4}, "reported"), ({"area": 10}, "indicative")]
)
def test_luminance_is_of_the_window(tmp_path, columns, status):
    result = judged(tmp_path, "luminance", windows(**columns), where={"colour": "red"})
    assert (result.status, result.value) == (status, pytest.approx(42.528))


def test_the_window_is_preferred_to_the_full_screen(tmp_path):
    rows = [{"rgb": WHITE, "Y": 300, "area": 100}, {"rgb": WHITE, "Y": 450, "area": 4}]
    assert judged(tmp_path, "luminance", rows, where={"colour": "white"}).value == 450


@pytest.mark.parametrize(("white", "verdict", "code"), [(400, "incomplete", 0), (399, "fail", 1)])
def test_a_factory_table_of_white_alone_meets_or_misses_its_limits(tmp_path, white, verdict, code):
    limits = [
        {"requirement": f"{ID}.luminance", "where": {"colour": "white"}, "min": 400},
        {"requirement": f"{ID}.luminance-uniformity", "max": 15},
    ]
    rows = at_places(FIVE, [white, 380, 380, 380, 380])
    record = judge_tables(tmp_path, rows, standards={ID: {}}, limits=limits, only=f"{ID}.luminance*")
    assert (record.verdicts[ID], record.exit_code) == (verdict, code)


@given(st.lists(st.floats(50, 500), min_size=9, max_size=9), st.sampled_from([5, 9]))
def test_uniformity_is_the_range_over_the_highest(tmp_path, luminances, count):
    some = luminances[:count]
    result = judged(tmp_path, "luminance-uniformity", at_places(NINE[:count], some))
    assert result.value == pytest.approx(100 * (max(some) - min(some)) / max(some), abs=1e-9)
    assert detail(result, "points") == count


def test_every_place_that_was_read_counts(tmp_path):
    rows = at_places([*NINE, (0.3, 0.3)], [100] * 8 + [90, 50])
    result = judged(tmp_path, "luminance-uniformity", rows)
    assert (result.value, result.at) == (pytest.approx(50), "white, (0.3, 0.3) against P0")


@pytest.mark.parametrize(("dimmest", "status"), [(80, "fail"), (90, "indicative")])
def test_a_missing_corner_hides_no_miss_and_earns_no_pass(tmp_path, dimmest, status):
    limits = [{"requirement": f"{ID}.luminance-uniformity", "max": 15}]
    rows = at_places(FIVE[:4], [100, 99, 98, dimmest])
    assert judged(tmp_path, "luminance-uniformity", rows, limits=limits).status == status


def test_the_furthest_pair_of_a_dense_map(tmp_path):
    places = [(x / 10, y / 10) for x in range(1, 10) for y in range(1, 10)]
    points = np.random.default_rng(3).normal((0.2, 0.47), 0.002, (81, 2))
    rows = [
        row | {"xyz": xyz_from_uv(uv, 100)}
        for row, uv in zip(at_places(places, [100] * 81), points, strict=True)
    ]
    assert judged(tmp_path, "colour-uniformity", rows).value == pytest.approx(pdist(points).max())


def test_white_at_the_end_of_a_run_is_held_to_a_limit_too(tmp_path):
    rows = [{"rgb": WHITE, "Y": 410}, {"rgb": WHITE, "Y": 395, "phase": "end"}]
    limits, white = [{"requirement": f"{ID}.luminance", "min": 400}], {"colour": "white"}
    assert judged(tmp_path, "luminance", rows, where=white).value == 410
    assert judged(tmp_path, "luminance", rows, where=white, limits=limits).status == "fail"


def test_readings_without_luminance_serve_only_for_chromaticity(tmp_path):
    colours = {"white": (0.3127, 0.329), "red": (0.64, 0.33), "green": (0.3, 0.6), "blue": (0.15, 0.06)}
    shown = [(name, FIVE[0]) for name in colours] + [("white", place) for place in FIVE[1:]]
    rows = [
        {
            "rgb": COLOURS[name],
            "xyz": xyz_from_xy(colours[name]),
            "pos_x": x,
            "pos_y": y,
            "target": "chromaticity",
        }
        for name, (x, y) in shown
    ]
    results = judge_tables(tmp_path, rows, only=f"{ID}.*").results
    found = {
        result.requirement.partition(".")[2]: result.value for result in results if result.value is not None
    }
    assert set(found) - {"geometry"} == {"chromaticity", "gamut-area", "cct", "colour-uniformity"}
    assert [found["gamut-area"], found["cct"]] == pytest.approx([33.24, 6504], rel=1e-3)


@pytest.mark.parametrize(("edge", "status"), [(0.17, "reported"), (0.18, "indicative")])
def test_a_point_may_be_7_percent_off_its_place(tmp_path, edge, status):
    places = [(x, y) for x in (edge, 0.5, 1 - edge) for y in (edge, 0.5, 1 - edge)]
    result = judged(tmp_path, "luminance-uniformity", at_places(places, [80] + [100] * 8))
    assert (result.status, result.value) == (status, pytest.approx(20))


def test_uniformity_needs_the_full_screen_and_the_corners(tmp_path):
    assert judged(tmp_path, "luminance-uniformity", at_places(FIVE, [9] * 5, area=4)).status == "indicative"
    assert judged(tmp_path, "luminance-uniformity", at_places(FIVE[:4], [9] * 4)).status == "indicative"
    assert judged(tmp_path, "luminance-uniformity", at_places(FIVE[:1], [9])).status == "not-measured"


def test_the_nine_point_example(tmp_path, shared):
    table = np.loadtxt(shared / "standards/examples/iec62715-5-1-nine-points.csv", delimiter=",", skiprows=1)
    rows = [row | {"x": x, "y": y} for row, (_, x, y) in zip(at_places(NINE, [100] * 9), table, strict=True)]
    result = judged(tmp_path, "colour-uniformity", rows)
    assert (result.value, result.at) == (pytest.approx(0.0194, abs=5e-5), "white, P9 against P23")


@pytest.mark.parametrize(
    ("black", "floor", "contrast", "bounded"),
    [
        (0.2, None, 1000, False),
        (0, None, 2e4, True),
        (-0.001, 0.002, 1e5, True),
        (0.0019, 0.002, 1e5, True),
        (0.002, 0.002, 1e5, False),
    ],
)
def test_contrast_and_its_lower_bound(tmp_path, black, floor, contrast, bounded):
    rows = [{"rgb": WHITE, "Y": 200, "area": 4}, {"rgb": BLACK, "Y": black, "area": 4}]
    result = judged(tmp_path, "contrast", rows, meter={"floor": floor})
    assert (result.status, result.value, result.lower_bound) == ("reported", pytest.approx(contrast), bounded)


def test_the_colours_of_srgb(tmp_path):
    red = judged(tmp_path, "chromaticity", windows(), where={"colour": "red"})
    assert [*red.value, detail(red, "u'"), detail(red, "v'")] == pytest.approx(
        [0.64, 0.33, 0.4507, 0.5229], abs=1e-4
    )
    assert judged(tmp_path, "gamut-area", windows()).value == pytest.approx(33.24, abs=0.01)


@pytest.mark.parametrize(
    ("x", "y", "kelvin", "status"),
    [
        (0.332, 0.35, 5517, "reported"),
        (0.382, 0.3858, 4019.984375, "reported"),
        (0.56, 0.405, None, "indicative"),
        (0.292, 0.512, None, "not-measured"),
    ],
)
def test_cct_is_the_standards_cubic(tmp_path, x, y, kelvin, status):
    result = judged(tmp_path, "cct", [{"rgb": WHITE, "x": x, "y": y, "Y": 100}])
    assert result.status == status
    assert kelvin is None or result.value == pytest.approx(kelvin)


@pytest.mark.parametrize(
    ("owns", "kelvin", "status"),
    [([6480], 6480, "reported"), ([6480, 6520], 6500, "reported"), ([5000], 5000, "indicative")],
)
def test_the_meters_own_cct_is_used(tmp_path, owns, kelvin, status):
    rows = [{"rgb": WHITE, "xyz": own_light("white"), "cct": own} for own in owns]
    result = judged(tmp_path, "cct", rows, meter={"accuracy_percent": 2, "accuracy_xy": 0.002})
    assert (result.status, result.value) == (status, pytest.approx(kelvin))
    assert 50 < result.uncertainty["value"] < 200


def from_the_side(angles=ANGLES, tint=(1, 1, 1)):
    """White falls with the cosine, and black stays."""
    for angle in angles:
        direction = {"theta": abs(angle), "phi": 180 * (angle < 0)}
        white = own_light("white") * math.cos(math.radians(angle)) * (tint if angle == -60 else 1)
        yield from ({"rgb": WHITE, "xyz": white, **direction}, {"rgb": BLACK, "xyz": [0.1] * 3, **direction})


def test_viewing_direction_against_closed_forms(tmp_path):
    result = judged(tmp_path, "viewing-direction", from_the_side(tint=(1, 1, 0.25)))
    share = math.cos(math.radians(75))
    assert (result.status, result.value) == ("reported", pytest.approx(100 * share))
    assert detail(result, "lowest contrast") == pytest.approx(2000 * share)
    lightness, yellowness = 116 - 116 * 0.5 ** (1 / 3), 200 * (0.5 ** (1 / 3) - 0.5)
    at_60 = [
        column(result, "Colour of white by direction", name)[1] for name in ("ΔL*", "ΔC*ab", "ΔH*ab", "ΔE*ab")
    ]
    assert at_60 == pytest.approx([-lightness, -yellowness, 0, math.hypot(lightness, yellowness)], abs=1e-5)


@pytest.mark.parametrize("angles", [range(0, 76, 15), range(-60, 61, 15), [*ANGLES[:-2], 61, 75]])
def test_too_few_angles_are_indicative(tmp_path, angles):
    assert judged(tmp_path, "viewing-direction", from_the_side(angles)).status == "indicative"


def test_an_angle_without_black_counts_too(tmp_path):
    rows = [*from_the_side(), {"rgb": WHITE, "xyz": own_light("white", 20), "theta": 10, "phi": 0}]
    result = judged(tmp_path, "viewing-direction", rows)
    assert (result.status, result.value, result.at) == ("reported", pytest.approx(10), "white at 10°")
    assert len(column(result, "Contrast by direction", "Contrast")) == 11


@pytest.mark.parametrize(("least", "status"), [(5000, "pass"), (6000, "indicative")])
def test_the_lowest_contrast_over_a_zero_black_is_a_bound(tmp_path, least, status):
    rows = [row | {"xyz": [0, 0, 0]} if row["rgb"] == BLACK else row for row in from_the_side()]
    limits = [{"requirement": f"{ID}.viewing-direction", "part": "lowest contrast", "min": least}]
    assert judged(tmp_path, "viewing-direction", rows, limits=limits).status == status


def test_viewing_direction_needs_black_and_the_horizontal_plane(tmp_path):
    whites = [row for row in from_the_side() if row["rgb"] == WHITE]
    assert judged(tmp_path, "viewing-direction", whites).status == "indicative"
    upright = [row | {"phi": row["phi"] + 90} for row in from_the_side()]
    assert judged(tmp_path, "viewing-direction", upright).status == "not-measured"


@pytest.mark.parametrize(
    ("code", "claim", "status"),
    [(117, {}, "reported"), (46, {}, "indicative"), (46, {"cross_talk": {"code": 46}}, "reported")],
)
def test_cross_talk_is_the_worst_box_in_line_against_the_bias(tmp_path, code, claim, status):
    luminances = [17, 23, 20, 20, 20.2, 19.4, 20.4, 20]
    rows = [
        {"rgb": [code] * 3, "Y": y, "pattern": f"cross-talk-black-{n}"} for n, y in enumerate(luminances, 1)
    ]
    result = judged(tmp_path, "cross-talk", rows, claim=claim, where={"colour": "black"})
    assert (result.status, result.value, result.at) == (status, pytest.approx(3), "black box 6")
    assert detail(result, "grey code") == code


@pytest.mark.parametrize(
    ("boxes", "status"), [([1, 2, 3, 4, 6], "fail"), ([2, 3, 4, 5, 6, 7, 8], "indicative")]
)
def test_a_miss_on_another_rounding_of_the_grey_stands_if_it_has_a_bias(tmp_path, boxes, status):
    rows = [{"rgb": [118] * 3, "Y": 20 + (n == 6), "pattern": f"cross-talk-black-{n}"} for n in boxes]
    good = [{"rgb": [117] * 3, "Y": 20, "pattern": f"cross-talk-black-{n}"} for n in range(1, 8)]
    limits, where = [{"requirement": f"{ID}.cross-talk", "max": 2}], {"colour": "black"}
    assert judged(tmp_path, "cross-talk", rows + good, where=where, limits=limits).status == status


def test_a_plain_grey_says_nothing_of_cross_talk(tmp_path):
    result = judged(tmp_path, "cross-talk", [{"rgb": [117] * 3, "Y": 20}], where={"colour": "white"})
    assert result.status == "not-measured"
    result = judged(tmp_path, "cross-talk", claim={"cross_talk": {"code": 466}}, where={"colour": "white"})
    assert (result.bad_input, "no grey" in result.finding) == (True, True)


@pytest.mark.parametrize(("colour", "status"), [({}, "indicative"), ({"x": 0.3127, "y": 0.329}, "fail")])
def test_the_meters_own_cct_never_has_an_uncertainty_of_zero(tmp_path, colour, status):
    meter = {
        "accuracy_percent": 2,
        "accuracy_xy": 0.002,
        "repeatability_percent": 0.1,
        "repeatability_xy": 2e-4,
    }
    rows = [{"rgb": WHITE, "Y": 100, "cct": 6505, **colour}, {"rgb": BLACK, "Y": 0.001, "setting": "off"}]
    limits = [{"requirement": "iec62715-5-1.cct", "max": 6510}]
    result = judged(tmp_path, "cct", rows, meter=meter, limits=limits, decision_rule="guard-band")
    assert (result.status, result.value) == (status, pytest.approx(6505))
    assert result.uncertainty.get("value") != 0


@pytest.mark.parametrize(("apart", "status"), [(100, "reported"), (110, "indicative")])
def test_the_meters_own_ccts_are_averaged_only_if_they_agree(tmp_path, apart, status):
    rows = [{"rgb": WHITE, "Y": 100, "cct": 6500 + each} for each in (-apart, apart)]
    assert judged(tmp_path, "cct", rows).status == status


def test_the_room_light_is_taken_off_the_meters_own_cct(tmp_path):
    room = 10 * np.array([1.0985, 1, 0.3558])
    seen = own_light("white") + room
    n = (seen[0] / seen.sum() - 0.332) / (0.1858 - seen[1] / seen.sum())
    rows = [
        {"rgb": WHITE, "xyz": seen, "cct": np.polyval([437, 3601, 6861, 5517], n)},
        {"rgb": BLACK, "xyz": room, "setting": "off"},
    ]
    result = judged(tmp_path, "cct", rows)
    assert (result.status, result.value) == ("reported", pytest.approx(6508, abs=2))


@pytest.mark.parametrize(("luminance", "status"), [(98, "pass"), (80, "indicative")])
def test_a_place_in_a_file_of_its_own_can_speak_against_uniformity(tmp_path, luminance, status):
    tables = at_places(FIVE, [100, 99, 98, 97, 96]), at_places([(0.3, 0.7)], [luminance])
    limits = [{"requirement": "iec62715-5-1.luminance-uniformity", "max": 10}]
    assert judged(tmp_path, "luminance-uniformity", *tables, limits=limits).status == status


@pytest.mark.parametrize(("grey", "status"), [(True, "not-applicable"), (False, "error")])
def test_colours_contradict_a_claim_of_monochrome(tmp_path, grey, status):
    rows = [row | {"xyz": row["xyz"][1] * own_light("white", 1)} if grey else row for row in windows()]
    assert judged(tmp_path, "gamut-area", rows, claim={"monochrome": True}).status == status
