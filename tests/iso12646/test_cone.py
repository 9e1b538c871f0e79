import pytest

from tests.harness import judge_tables, result_of
from tests.iso12646.ideal import CORNERS, REACH, cone, gain_for, grey, grid

COLOUR, GAMMA, CONE = "iso12646.viewing-colour", "iso12646.delta-gamma", "iso12646.viewing-cone"


def judged(folder, rows, only, claim=None, **sections):
    return judge_tables(folder, rows, only=only, standards={"iso12646": claim}, **sections)


def test_the_standards_cone(tmp_path):
    record = judged(tmp_path, cone(), CONE, display={"width_mm": 323, "height_mm": 202})
    reach = {row[0]: round(row[1], 1) for row in result_of(record, CONE).exhibits[0].rows}
    assert (reach[0], reach[90], reach[32.0], reach[45]) == (17.9, 11.4, 20.9, 15.9)


def test_on_a_portrait_screen_the_45_degree_line_ends_at_the_nearer_edge(tmp_path):
    record = judged(tmp_path, cone(), CONE, display={"width_mm": 202, "height_mm": 323})
    assert {row[0]: round(row[1], 1) for row in result_of(record, CONE).exhibits[0].rows}[45] == 15.9


def test_the_standards_delta_gamma(tmp_path):
    def luminance(row):
        off_axis = (row["theta"], row["phi"]) == (10, 90)
        return {255: 160 if off_axis else 200, 127: 50 if off_axis else 60}[row["rgb"][0]]

    rows = [
        {"rgb": r["rgb"], "Y": luminance(r), "theta": r["theta"], "phi": r["phi"]}
        for r in cone(codes=(255, 127))
    ]
    assert round(result_of(judged(tmp_path, rows, GAMMA), GAMMA).value, 1) == 4.2


@pytest.mark.parametrize(
    ("level", "code", "binding"),
    [("white", 255, True), ("grey", 127, True), ("dark", 63, False), ("one-percent", 31, False)],
)
@pytest.mark.parametrize(("delta_e", "status"), [(9.999, "pass"), (10.0, "fail")])
def test_colour_on_each_side_of_10(tmp_path, level, code, binding, delta_e, status):
    record = judged(tmp_path, cone({(code, 20, 90): gain_for(delta_e, code)}), COLOUR)
    result = result_of(record, COLOUR, level=level, azimuth=90)
    assert (result.status, result.binding, result.value) == (status, binding, pytest.approx(delta_e))
    assert record.exit_code == (status == "fail" and binding)


def test_a_failure_reads_like_a_finding(tmp_path):
    record = judged(tmp_path, cone({(127, 30, 180): gain_for(11.2, 127)}), COLOUR)
    finding = result_of(record, COLOUR, level="grey", azimuth=180).finding
    assert finding == "grey 127 at 30°, azimuth 180°: ΔE00 11.2, limit < 10 (4.3)"


@pytest.mark.parametrize(
    ("gain", "status"), [(1.1, "pass"), (1.1001, "fail"), (0.9, "pass"), (0.8999, "fail")]
)
def test_delta_gamma_on_each_side_of_10_percent(tmp_path, gain, status):
    result = result_of(judged(tmp_path, cone({(127, 30, 225): gain}), GAMMA, {"class": "A"}), GAMMA)
    assert (result.status, result.value) == (status, pytest.approx(100 * abs(gain - 1)))


def test_directions_beyond_the_cone_are_drawn_but_not_judged(tmp_path):
    record = judged(tmp_path, cone({(255, 30, 90): 3}, reach=REACH | {90: 30}), COLOUR)
    result = result_of(record, COLOUR, level="white", azimuth=90)
    assert (result.status, list(result.exhibits[0].judged)) == ("pass", [True, True, False])


def test_rounding_up_widens_the_cone(tmp_path):
    result = result_of(
        judged(
            tmp_path, cone(reach=REACH | dict.fromkeys((0, 180, *CORNERS), 40)), CONE, {"round_cone": "up"}
        ),
        CONE,
    )
    assert result.status == "pass"
    assert result.exhibits[0].rows[0][2] == "10, 20, 30, 40"


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (cone(reach=REACH | {0: 20}), "ends at 20°"),
        (cone(step=15), "a step of 15°"),
        ([row for row in cone() if (row["theta"], row["phi"]) != (20, 0)], "a step of 20°"),
    ],
)
def test_a_cone_with_a_hole_does_not_pass(tmp_path, rows, cause):
    record = judged(tmp_path, rows, [CONE, COLOUR, GAMMA])
    assert result_of(record, CONE).status == "not-measured"
    assert cause in result_of(record, CONE).finding
    assert result_of(record, COLOUR, level="white", azimuth=0).status == "indicative"
    assert (result_of(record, GAMMA).status, record.exit_code) == ("indicative", 5)


def test_finer_steps_and_negative_angles_cover_it(tmp_path):
    rows = [
        row | {"theta": -row["theta"], "phi": 0} if row["phi"] == 180 else row
        for row in cone(step=5, reach=REACH | dict.fromkeys(CORNERS, 35))
    ]
    assert result_of(judged(tmp_path, rows, CONE), CONE).status == "pass"


@pytest.mark.parametrize(
    ("instead", "status"),
    [
        ((), "not-measured"),
        ((31.3,), "pass"),
        ((31.5,), "not-measured"),
        ((22, 37), "pass"),
        ((21, 37), "not-measured"),
    ],
)
def test_a_corner_is_covered_within_2_degrees_or_by_two_azimuths_15_apart(tmp_path, instead, status):
    reach = {phi: end for phi, end in REACH.items() if phi != 29.4} | dict.fromkeys(instead, 30)
    record = judged(tmp_path, cone(reach=reach), [CONE, COLOUR])
    assert (result_of(record, CONE).status, record.exit_code) == (status, 0 if status == "pass" else 5)


@pytest.mark.parametrize(
    ("theta", "phi", "status"),
    [(25, 15, "fail"), (7, 200.5, "fail"), (20, 70, "fail"), (24, 70, "pass"), (47, 25, "pass")],
)
def test_every_reading_inside_the_cone_is_judged_at_any_azimuth(tmp_path, theta, phi, status):
    record = judged(tmp_path, [*cone(), grey(255, gain_for(12, 255), theta=theta, phi=phi)], COLOUR)
    assert record.exit_code == (status == "fail")


def test_a_miss_on_part_of_the_cone_stands_beside_a_whole_sweep(tmp_path):
    part = cone({(255, 10, 0): gain_for(12, 255)}, reach={0: 10})
    record = judge_tables(tmp_path, cone(), part, only=COLOUR, standards={"iso12646": {}})
    assert (result_of(record, COLOUR, level="white", azimuth=0).sources, record.exit_code) == (
        ["dut-2.csv"],
        1,
    )


@pytest.mark.parametrize(
    ("width", "height", "named"), [(59.7, 33.6, True), (23.5, 13.2, True), (99, 56, True), (100, 56, False)]
)
def test_a_size_that_looks_like_cm_or_inches_is_named(tmp_path, width, height, named):
    result = result_of(judged(tmp_path, cone(), CONE, display={"width_mm": width, "height_mm": height}), CONE)
    assert ("cm or inches" in result.finding, result.status) == (named, "not-measured" if named else "pass")


def test_the_design_direction_is_the_reference(tmp_path):
    rows = cone({(255, 10, 90): gain_for(3, 255)})
    record = judged(tmp_path, rows, COLOUR, {"design_direction": [10, 90]})
    assert result_of(record, COLOUR, level="white", azimuth=0).value > 2.5


def test_the_size_is_required_only_once_there_are_readings_of_the_cone(tmp_path):
    no_size = {"display": {"width_mm": None, "height_mm": None}}
    assert judged(tmp_path, [grey(255)], CONE, **no_size).exit_code == 5
    record = judged(tmp_path, cone(), CONE, **no_size)
    assert record.exit_code == 4
    assert "display.width_mm" in record.problems[0]


def test_a_size_in_inches_is_named_whichever_file_comes_first(tmp_path):
    tables, size = (grid(), cone()), {"width_mm": 23.5, "height_mm": 13.2}
    only = ["iso12646.viewing-*", "iso12646.delta-gamma"]
    record = judge_tables(tmp_path, *tables, only=only, display=size, standards={"iso12646": {}})
    assert all("cm or inches" in each.finding for each in record.results if each.binding)


@pytest.mark.parametrize(("width", "height", "named"), [(121, 68, True), (294, 165, False)])
def test_a_large_screen_in_cm_is_told_by_its_pixels(tmp_path, width, height, named):
    record = judged(tmp_path, cone(), CONE, display={"width_mm": width, "height_mm": height})
    assert any("in cm" in warning for warning in record.warnings) == named


def test_the_gap_of_a_cone_is_named_whichever_file_comes_first(tmp_path):
    tables = grid(), cone(reach=REACH | {0: 20})
    assert (
        "ends at 20°"
        in judge_tables(tmp_path, *tables, only=CONE, standards={"iso12646": {}}).results[0].finding
    )
