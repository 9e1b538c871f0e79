"""Uniformity, the logs, reflection and the area ratio, from tables."""

import numpy as np
import pytest

from tests.iec61966_5.panel import judged

WHITE = (255, 255, 255)
D65 = np.array([95.047, 100, 108.883])
ILLUMINANT_A = np.array([1.0985, 1, 0.35585])
FIFTHS = (0.1, 0.3, 0.5, 0.7, 0.9)


def field(places=FIFTHS, odd=None, **columns):
    odd = odd or {}
    return [
        {"rgb": WHITE, "pos_x": x, "pos_y": y, "u'": u, "v'": v, "Y": luminance, **columns}
        for y in places
        for x in places
        for u, v, luminance in [odd.get((x, y), (0.2, 0.47, 100))]
    ]


def test_uniformity_is_numbered_row_by_row_and_held_to_point_13(tmp_path):
    odd = {(0.9, 0.3): (0.203, 0.466, 100), (0.1, 0.9): (0.2, 0.47, 72.9), (0.3, 0.1): (0.2, 0.47, 0.5)}
    result = judged(tmp_path, "uniformity", field(odd=odd))
    assert (result.status, result.at, result.value) == ("reported", "point 10", pytest.approx(0.005))
    rows = {row[0]: row[1:] for row in result.exhibits[0].rows}
    a = 500 * (np.cbrt(0.203 / 0.466 / (0.2 / 0.47)) - 1)
    b = 200 * (1 - np.cbrt((12 - 3 * 0.203 - 20 * 0.466) / 0.466 / (2 / 0.47)))
    assert rows["10"] == pytest.approx([0.003, -0.004, 0.005, 0, np.hypot(a, b)])
    assert rows["21"][3] == pytest.approx(116 * 0.9 - 116)
    assert rows["2"][3] == pytest.approx(903.3 * 0.005 - 100, abs=0.001), "CIELAB's linear toe"
    assert rows["13"] == pytest.approx([0] * 5)


@pytest.mark.parametrize(
    ("rows", "status", "words"),
    [
        (field()[1:], "indicative", "lack white at (0.1, 0.1)"),
        (field((0.167, 0.5, 0.833)), "indicative", "and 21 more"),
        (field(area=4), "indicative", "fills 4 %"),
        (field()[:12] + field()[13:], "not-measured", "needs white"),
        (field((0.5,)), "not-measured", "(0.1, 0.1)"),
    ],
)
def test_uniformity_in_part(tmp_path, rows, status, words):
    result = judged(tmp_path, "uniformity", rows)
    assert result.status == status
    assert words in result.finding


def log(minutes):
    """Luminance is 100 + minutes / 100, so a mean tells which samples were taken."""
    return [{"rgb": WHITE, "time_s": 60 * minute, "xyz": D65 * (1 + minute / 1e4)} for minute in minutes]


@pytest.mark.parametrize(
    ("name", "minutes", "mean_minute"),
    [
        ("short-term", range(1, 121), 60.5),
        ("short-term", range(120), 59.5),
        ("short-term", range(121), 60.5),
        ("short-term", np.arange(0, 300, 0.25), 60.5),
        ("short-term", np.arange(1, 121) + 0.1, 60.6),
        ("mid-term", range(10, 1441, 10), 725),
        ("mid-term", range(0, 1440, 10), 715),
        ("mid-term", [*range(120), *range(120, 2000, 10)], 725),
    ],
)
def test_the_mean_is_that_of_the_scheduled_readings(tmp_path, name, minutes, mean_minute):
    result = judged(tmp_path, name, log(minutes))
    mean, half_span = 100 + mean_minute / 100, 10 if name == "short-term" else 5
    assert (result.status, result.value) == ("reported", pytest.approx(mean, abs=1e-9))
    luminance, chromaticity = result.exhibits
    assert luminance.y.span == pytest.approx((mean - half_span, mean + half_span))
    assert chromaticity.y.span == (0.2, 0.4)
    assert len(luminance.series[0].y) >= (120 if name == "short-term" else 144)


def test_a_dip_between_the_due_times_is_seen(tmp_path):
    rows = [*log(range(1, 121)), {"rgb": WHITE, "time_s": 60 * 50.3, "xyz": 0.9 * D65}]
    result = judged(tmp_path, "short-term", rows)
    assert result.details["lowest"].value == min(result.exhibits[0].series[0].y) == 90
    limits = [{"requirement": "iec61966-5.short-term", "part": "lowest", "min": 95}]
    assert judged(tmp_path, "short-term", rows, limits=limits).status == "fail"


@pytest.mark.parametrize("others", [field(), field()[6:19]])
def test_a_point_between_the_25_counts_and_a_gap_cannot_undo_its_miss(tmp_path, others):
    between = {"rgb": WHITE, "pos_x": 0.2, "pos_y": 0.8, "u'": 0.21, "v'": 0.47, "Y": 100}
    limits = [{"requirement": "iec61966-5.uniformity", "max": 0.005}]
    result = judged(tmp_path, "uniformity", [*others, between], limits=limits)
    assert (result.status, result.at, result.value) == ("fail", "point (0.2, 0.8)", pytest.approx(0.01))


@pytest.mark.parametrize(
    ("name", "rows", "status", "words"),
    [
        (
            "short-term",
            log([*range(1, 40), *range(46, 99), *range(100, 121)]),
            "indicative",
            "40 to 45 min; 99 min",
        ),
        ("short-term", log(range(1, 120)), "indicative", "none at 120 min"),
        ("short-term", log(range(0, 1441, 10)), "indicative", "12 of the 120"),
        ("mid-term", log(range(721)), "indicative", "730 to 1440 min"),
        ("short-term", log(range(200, 400)), "not-measured", "first 2 h"),
        (
            "short-term",
            [{"rgb": WHITE, "time_s": 60 * n, "Y": 99} for n in range(121)],
            "indicative",
            "luminance",
        ),
        ("short-term", [row | {"relative": "true"} for row in log(range(121))], "not-measured", "relative"),
    ],
)
def test_a_log_in_part(tmp_path, name, rows, status, words):
    result = judged(tmp_path, name, rows)
    assert result.status == status
    assert words in result.finding


def reflection(screen=4.73, standard=113.70, lamp=ILLUMINANT_A):
    return [
        {"rgb": (0, 0, 0), "light": "45/0", "setting": "off", "xyz": lamp * screen},
        {"rgb": WHITE, "light": "45/0", "target": "white-standard", "xyz": lamp * standard},
    ]


def test_reflection_of_the_standards_example(tmp_path):
    result = judged(tmp_path, "reflection", reflection(), claim={"white_standard": 0.94})
    assert (result.status, result.value) == ("reported", pytest.approx(3.91, abs=0.005))


def test_reflection_cannot_be_measured_in_contact(tmp_path):
    result = judged(
        tmp_path, "reflection", reflection(), claim={"white_standard": 1}, meter={"contact": True}
    )
    assert (result.status, "in contact" in result.finding) == ("not-measured", True)


def test_reflection_swapped_as_in_table_8(tmp_path):
    result = judged(tmp_path, "reflection", reflection(113.70, 4.73), claim={"white_standard": 0.94})
    assert result.status == "error"
    assert "swapped" in result.finding


def test_reflection_without_the_standards_factor(tmp_path):
    result = judged(tmp_path, "reflection", reflection())
    assert (result.status, result.value) == ("indicative", pytest.approx(473 / 113.7))


@pytest.mark.parametrize(
    ("kelvin", "status"), [(2750, "indicative"), (2762, "reported"), (2950, "reported"), (2962, "indicative")]
)
def test_the_lamp_is_near_illuminant_a(tmp_path, kelvin, status):
    # Krystek's (1985) approximation of the Planckian locus.
    u = np.polyval([1.28641212e-7, 1.54118254e-4, 0.860117757], kelvin)
    u /= np.polyval([7.08145163e-7, 8.42420235e-4, 1], kelvin)
    v = np.polyval([4.20481691e-8, 4.22806245e-5, 0.317398726], kelvin)
    v /= np.polyval([1.61456053e-7, -2.89741816e-5, 1], kelvin)
    lamp = np.array([1.5 * u / v, 1, (4 - u - 10 * v) / (2 * v)])
    assert judged(tmp_path, "reflection", reflection(lamp=lamp), claim={"white_standard": 1}).status == status


def windows(areas):
    return [{"rgb": WHITE, "area": area, "xyz": D65 * (2 - area / 100)} for area in areas]


def test_area_ratio_has_twenty_steps(tmp_path):
    result = judged(tmp_path, "area-ratio", windows([1, *range(5, 101, 5)]))
    assert (result.status, result.value) == ("reported", pytest.approx(100 / 1.95))
    assert [row[0] for row in result.exhibits[-1].rows] == list(range(5, 101, 5))


def test_a_white_of_unknown_size_fills_no_step(tmp_path):
    unknown = {"rgb": WHITE, "xyz": D65}
    assert judged(tmp_path, "area-ratio", [unknown]).status == "not-measured"
    result = judged(tmp_path, "area-ratio", [*windows(range(5, 96, 5)), unknown])
    assert result.status == "indicative"
    assert "not read at 100 %" in result.finding


@pytest.mark.parametrize(("place", "status"), [(0.2, "reported"), (0.1, "indicative")])
def test_a_point_without_colour_counts_for_lightness(tmp_path, place, status):
    rows = [
        row
        for row in field(odd={(0.9, 0.3): (0.203, 0.466, 100)})
        if (row["pos_x"], row["pos_y"]) != (place, place)
    ]
    result = judged(
        tmp_path, "uniformity", [*rows, {"rgb": WHITE, "pos_x": place, "pos_y": place, "Y": 72.9}]
    )
    assert (result.status, result.at, result.value) == (status, "point 10", pytest.approx(0.005))
    assert result.details["worst ΔL*"].value == pytest.approx(116 * 0.9 - 116)


@pytest.mark.parametrize(("standard", "status"), [(99, "reported"), (101, "error")])
def test_a_screen_that_reflects_nothing_of_a_strong_lamp_was_misread(tmp_path, standard, status):
    result = judged(tmp_path, "reflection", reflection(0, standard), claim={"white_standard": 1})
    assert (result.status, result.upper_bound) == (status, status == "reported")
