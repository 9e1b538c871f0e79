from pathlib import Path

import numpy as np
import pytest

from tests.dicom.series import EXAMPLE, IDEAL, LEVELS, greys, judged, run, signed
from tests.harness import judge_file, result_of, write_display

OFF = {"rgb": (0, 0, 0), "setting": "off", "Y": 0.408}
CORNERS = [(0.5, 0.5), (0.16, 0.16), (0.84, 0.16), (0.16, 0.84), (0.84, 0.84)]
NINTHS = [(x / 6, y / 6) for y in (1, 3, 5) for x in (1, 3, 5)]


def held_to(name, folder, rows, only):
    path = write_display(folder, rows, standards={"dicom": {"ambient_cd_m2": 0}})
    return judge_file(path, only=f"dicom.{only}", limits=Path(name))


@pytest.mark.parametrize(
    ("name", "white", "error"),
    [("acr-diagnostic", 350, 10), ("acr-mammography", 420, 10), ("acr-other", 250, 20)],
)
def test_each_side_of_each_named_limit(tmp_path, name, white, error):
    for luminance, exit_code in ((white, 0), (white - 0.01, 1)):
        record = held_to(name, tmp_path, greys([luminance], [255]), "max-luminance")
        assert (record.exit_code, record.limit_set.second_hand) == (exit_code, True)
    for by, exit_code in ((error - 0.1, 0), (error + 0.1, 1), (0.1 - error, 0), (-0.1 - error, 1)):
        # One step gains that contrast, and the others share out the opposite.
        half = (1 + by / 100) * (IDEAL[9] - IDEAL[8]) / (IDEAL[9] + IDEAL[8])
        steps = np.diff(np.log(IDEAL))
        extra = np.log((1 + half) / (1 - half)) - steps[8]
        steps += np.where(np.arange(17) == 8, extra, -extra / 16)
        record = held_to(name, tmp_path, greys(np.exp(np.append(0, steps.cumsum()))), "contrast-response")
        assert (record.exit_code, record.results[0].at) == (exit_code, "step 120–135")


def test_the_band_is_drawn_around_the_target(tmp_path):
    (result,) = held_to("acr-other", tmp_path, greys(), "contrast-response").results
    target, _, band = result.exhibits[1].series
    assert [*band.y[:17], *band.y[18:]] == pytest.approx([*1.2 * target.y, *0.8 * target.y])


def test_room_light_is_never_assumed(tmp_path):
    record = run(tmp_path, greys(), ambient=None)
    assert (record.verdicts, record.exit_code) == ({"dicom": "incomplete"}, 5)
    assert not any(result.status.evaluated for result in record.results)
    assert "ambient_cd_m2" in result_of(record, "dicom.contrast-response").finding


@pytest.mark.parametrize(
    ("tables", "sections"),
    [
        ([greys(EXAMPLE)], {"ambient": None, "room": {"ambient_cd_m2": 0.408}}),
        ([greys(EXAMPLE), [OFF]], {"ambient": None}),
        ([[*greys(EXAMPLE + 0.408), OFF]], {"ambient": None}),
        ([[*greys(EXAMPLE + 0.408), OFF]], {"ambient": 0.4}),
        ([greys(EXAMPLE + 0.408)], {"ambient": 0.408, "room": {"ambient_included": True}}),
        ([[*greys(EXAMPLE), OFF | {"Y": 0}]], {"ambient": 0.408, "room": {"dark": True}}),
        ([[*greys(EXAMPLE), OFF | {"Y": 0}]], {"ambient": 0.408, "meter": {"contact": True}}),
    ],
)
def test_room_light_counts_once(tmp_path, tables, sections):
    assert signed(tmp_path, *tables, **sections) == pytest.approx(8.14, abs=0.005)


@pytest.mark.parametrize(
    ("rows", "sections", "status", "words"),
    [
        ([*greys(), OFF], {"ambient": 0.1}, "error", "switched-off screen reads 0.408"),
        (greys(), {"ambient": 1.5, "claim": {"ambient_included": True}}, "error", "cannot include"),
        (greys(), {"claim": {"ambient_included": True}, "meter": {"contact": True}}, "error", "in contact"),
        (greys(), {"ambient": 0.3, "meter": {"contact": False}}, "not-measured", "ambient_included"),
        (greys(), {"ambient": 0.3, "meter": {"distance_mm": 500}}, "not-measured", "ambient_included"),
        (greys(), {"room": {"illuminance_lx": 10}}, "error", "10 lx"),
        (greys(), {"ambient": 0.029, "room": {"illuminance_lx": 300}}, "error", "300 lx"),
        (greys(), {"ambient": 0.031, "room": {"illuminance_lx": 300}}, "reported", ""),
        ([*greys(), OFF | {"Y": 0.001}], {"ambient": None, "room": {"illuminance_lx": 50}}, "error", "50 lx"),
        (greys(), {"room": {"illuminance_lx": 9}}, "reported", ""),
        (greys(relative="true"), {}, "not-measured", "relative"),
        (greys([0.049, *IDEAL[1:]]), {}, "not-measured", "0.05 to 4000"),
        (greys([0.05, *IDEAL[1:]]), {}, "reported", ""),
        (greys([*IDEAL[:-1], 4000]), {}, "reported", ""),
        (greys([*IDEAL[:-1], 4001]), {}, "not-measured", "0.05 to 4000"),
        (greys()[:-1], {}, "not-measured", "black and white"),
        (greys()[:5] + greys()[6:], {}, "indicative", "grey 75"),
        (greys(area=4), {}, "indicative", "4 %"),
        (greys(area=10), {}, "reported", ""),
        (greys(pattern="TG270-ULN"), {}, "reported", ""),
        ([row | {"pattern": f"TG18-LN-{n:02}"} for n, row in enumerate(greys(), 1)], {}, "reported", ""),
        (greys(), {"display": {"transfer": "pq"}}, "not-measured", "SDR"),
    ],
)
def test_what_gives_a_contrast_error(tmp_path, rows, sections, status, words):
    result = judged(tmp_path, "contrast-response", rows, **sections)
    assert (result.status, words in result.finding) == (status, True), result.finding


@pytest.mark.parametrize("included", [False, True])
def test_room_light_that_may_count_twice_is_named(tmp_path, included):
    record = run(tmp_path, [*greys(EXAMPLE + 0.408), OFF], ambient=0.4, claim={"ambient_included": included})
    assert any("counts twice" in each for each in record.warnings) != included


def test_a_flat_or_falling_step_is_the_displays_and_no_bad_data(tmp_path):
    assert signed(tmp_path, greys([*IDEAL[:-2], 350, 350])) == -100
    for white, below in ((IDEAL[-2], -99.999), (200, -101)):
        result = judged(tmp_path, "contrast-response", greys([*IDEAL[:-1], white]))
        assert (result.status, result.at) == ("reported", "step 240–255")
        assert result.details["signed error"].value < below


def test_patterns_and_sweeps_are_judged_apart_and_the_worst_stands(tmp_path):
    limits, bad = [{"requirement": "dicom.contrast-response", "max": 10}], greys(EXAMPLE)
    black_screen = greys([0.1], [0], area=100)
    for tables, status in (
        ([greys(pattern="tg18-ln") + black_screen], "pass"),
        ([greys(pattern="tg18-ln") + greys(EXAMPLE, pattern="tg270-uln")], "fail"),
        ([greys(), bad], "fail"),
    ):
        assert judged(tmp_path, "contrast-response", *tables, limits=limits).status == status


@pytest.mark.parametrize(("bits", "step"), [(10, 1023 / 17), (10, 60), (12, 240)])
def test_other_depths(tmp_path, bits, step):
    rows = greys(codes=[round(step * n) for n in range(18)])
    result = judged(tmp_path, "contrast-response", rows, display={"bit_depth": bits})
    assert (result.status, result.value < 1.5) == ("reported", True)


def test_a_black_of_zero_gives_bounds(tmp_path):
    record = run(tmp_path, greys([0, *IDEAL[1:]]))
    assert (record.exit_code, result_of(record, "dicom.luminance-ratio").lower_bound) == (5, True)
    assert result_of(record, "dicom.min-luminance").upper_bound
    assert judged(tmp_path, "ambient-ratio", greys([0, *IDEAL[1:]]), ambient=0.3).lower_bound


def test_a_bright_black_on_the_curve_is_no_range_mismatch(tmp_path):
    rows = greys(np.interp(np.linspace(2, 15, 18), range(18), IDEAL))
    assert not run(tmp_path, rows).warnings


def spread(code, places, luminances):
    return [
        {"rgb": (code,) * 3, "pos_x": x, "pos_y": y, "Y": each}
        for (x, y), each in zip(places, luminances, strict=True)
    ]


def test_uniformity_of_the_example_of_ps3_17(tmp_path):
    rows = spread(204, CORNERS, [191.5, 176.1, 197.2, 202.5, 195.8])
    whole = judged(tmp_path, "uniformity-mld", rows + spread(26, CORNERS, [3, 3, 3, 3, 3.1]))
    assert (whole.status, whole.at, whole.value) == ("reported", "grey 204", pytest.approx(13.95, abs=0.005))
    for name, value in (("mld", 13.95), ("ludm", 10.06)):
        part = judged(tmp_path, f"uniformity-{name}", rows)
        assert (part.status, part.value) == ("indicative", pytest.approx(value, abs=0.005))


def test_a_further_place_counts_and_a_gap_cannot_undo_its_miss(tmp_path):
    rows = spread(26, [*CORNERS[:3], (0.5, 0.9)], [3, 3, 3, 1])
    limits = [{"requirement": "dicom.uniformity-mld", "max": 30}]
    result = judged(tmp_path, "uniformity-mld", rows, ambient=1, limits=limits)
    assert (result.status, result.value) == ("fail", pytest.approx(200 * (4 - 2) / (4 + 2)))


def test_the_median_is_of_each_levels_nine_cells(tmp_path):
    rows = [row for code in (30, 120, 210) for row in spread(code, NINTHS, code * np.linspace(0.96, 1.04, 9))]
    rows[9]["Y"] = 90
    result = judged(tmp_path, "uniformity-ludm", rows)
    assert (result.status, result.at, result.value) == ("reported", "grey 120", pytest.approx(25))
    assert judged(tmp_path, "uniformity-ludm", rows[1:]).status == "indicative"


@pytest.mark.parametrize(("luminance", "distance"), [(4.99, 0.001), (5, 0.01)])
def test_the_white_point_leaves_out_dark_greys(tmp_path, luminance, distance):
    rows = [row | {"u'": 0.19783, "v'": 0.46933} for row in greys()]
    rows[3] |= {"Y": luminance, "v'": 0.47833}
    assert judged(tmp_path, "white-point", rows).value == pytest.approx(distance)


def test_fit_is_what_each_polynomial_leaves(tmp_path):
    result = judged(tmp_path, "lum-fit", greys(np.geomspace(5, 300, 256), range(256)))
    jnds = result.exhibits[0].series[0]
    for order in range(4):
        (left,) = np.polyfit(jnds.x, jnds.y, order, full=True)[1]
        assert result.details[f"FIT of order {order}"].value == pytest.approx((left / (254 - order)) ** 0.5)
    assert judged(tmp_path, "lum-fit", greys(codes=LEVELS)).status == "not-measured"


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [("accuracy_percent", 3, 3.1), ("floor", 0.1, 0.101), ("field_mm", 141, 142)],
)
def test_each_side_of_the_meters_limits(tmp_path, key, inside, outside):
    good = {"accuracy_percent": 2, "floor": 0.01, "field_mm": 10}
    for figure, status in ((inside, "pass"), (outside, "fail"), (None, "not-measured")):
        result = judged(tmp_path, "instrument", greys(), meter=good | {key: figure})
        assert (result.status, result.binding) == (status, False)


@pytest.mark.parametrize(("strict", "exit_code"), [(False, 0), (True, 1)])
def test_a_failed_visual_pattern_stands_beside_the_verdict(tmp_path, strict, exit_code):
    attested = {"dicom.visual/tg18-qc": "fail", "dicom.visual/tg270-sqc": "pass", "dicom.visual": "pass"}
    record = run(tmp_path, greys(), attested=attested, claim={"strict": strict})
    assert (result_of(record, "dicom.visual").status, record.exit_code) == ("fail", exit_code)
    assert record.warnings == ["The operator failed the visual pattern TG18-QC."]


@pytest.mark.parametrize(
    ("columns", "claim", "room", "status"),
    [
        ({"ambient_cd_m2": 0.45}, {}, {}, "pass"),
        ({"ambient_cd_m2": 1.5}, {}, {}, "indicative"),
        ({}, {}, {"ambient_cd_m2": 0}, "indicative"),
        ({}, {}, {"ambient_cd_m2": 0, "dark": True}, "pass"),
        ({"ambient_included": "true"}, {"ambient_included": False}, {}, "indicative"),
    ],
)
def test_no_limit_rests_on_a_claim_that_the_data_contradicts(tmp_path, columns, claim, room, status):
    limits, rows = [{"requirement": "dicom.contrast-response", "max": 10}], greys(EXAMPLE, **columns)
    result = judged(tmp_path, "contrast-response", rows, ambient=0.408, claim=claim, room=room, limits=limits)
    assert (result.status, result.value) == (status, pytest.approx(8.14, abs=0.005))
    assert "the room or the data has" in result.warnings[0]


def test_an_hdr_signal_does_not_complete_the_run_without_its_greys(tmp_path):
    record = run(tmp_path, greys([400], [255]), display={"transfer": "pq"})
    assert (record.verdicts, record.exit_code) == ({"dicom": "incomplete"}, 5)


@pytest.mark.parametrize(("edge", "status"), [(0.02, "reported"), (0.21, "reported"), (0.25, "indicative")])
def test_a_place_far_in_from_the_corner_does_not_serve_for_it(tmp_path, edge, status):
    places = [(0.5, 0.5), *((x, y) for x in (edge, 1 - edge) for y in (edge, 1 - edge))]
    rows = [row for code in (26, 204) for row in spread(code, places, code * np.linspace(1, 0.96, 5))]
    assert judged(tmp_path, "uniformity-mld", rows).status == status


def test_neither_further_readings_nor_a_missing_level_undo_a_miss_of_the_median(tmp_path):
    limits, rows = (
        [{"requirement": "dicom.uniformity-ludm", "max": 30}],
        spread(120, NINTHS, [65] + [100] * 8),
    )
    around = spread(120, [(0.05 + 0.03 * n, 0.05) for n in range(9)], [80] * 9)
    result = judged(tmp_path, "uniformity-ludm", rows + around, limits=limits)
    assert (result.status, result.value) == ("fail", pytest.approx(35))
    assert judged(tmp_path, "uniformity-ludm", rows[:-1], limits=limits).status == "indicative"


def test_each_file_says_for_itself_whether_it_holds_the_rooms_light(tmp_path):
    tables = greys(EXAMPLE + 0.408, ambient_included="true"), greys(EXAMPLE, ambient_included="false")
    limits = [{"requirement": "dicom.contrast-response", "min": 8.13, "max": 8.15}]
    assert judged(tmp_path, "contrast-response", *tables, ambient=0.408, limits=limits).status == "pass"
