"""Uniformity of colour and luminance, over large and small areas, and streaking."""

import numpy as np
import pytest

from .recordings import D65, grades_met, judged, result, row, thirteen

PICTURES = [{}, {"area": 100}, {"area": 1}, {"pattern": "ebu-3"}, {"pattern": "ebu-3-white"}]
SIDES = pytest.mark.parametrize(("over", "status"), [(0, "pass"), (0.001, "fail")])


def tinted(error, **picture):
    return thirteen(6, uv=(D65[0] - error / 1300, D65[1]), **picture)


@pytest.mark.parametrize(("grade", "limit"), [(1, 1.3), (2, 4), (3, 4)])
@SIDES
def test_each_side_of_the_colour_uniformity_limits(tmp_path, grade, limit, over, status):
    found = result(tmp_path, "colour-uniformity", tinted(limit + over), claim={"grade": grade})
    assert (found.status, found.value) == (status, pytest.approx(limit + over))
    assert "(0.303, 0.7)" in found.at


@pytest.mark.parametrize("picture", PICTURES)
def test_the_13_points_serve_on_each_picture(tmp_path, picture):
    assert grades_met(result(tmp_path, "colour-uniformity", tinted(2, **picture))) == {
        1: False,
        2: True,
        3: True,
    }


def test_a_further_point_counts_and_a_missing_one_hides_no_miss(tmp_path):
    def status(rows):
        return result(tmp_path, "colour-uniformity", rows).status

    further = row(940, 80, (D65[0] + 0.004, D65[1]), pos_x=0.2, pos_y=0.6)
    found = [
        status(rows) for rows in ([*thirteen(), further], tinted(5)[:-1], thirteen()[:-1], thirteen()[:1])
    ]
    assert found == ["fail", "fail", "indicative", "not-measured"]


@pytest.mark.parametrize("grade", [1, 2, 3])
@pytest.mark.parametrize("sign", [1, -1])
@SIDES
def test_luminance_is_held_to_5_percent_of_the_mean(tmp_path, grade, sign, over, status):
    share = 1 + sign * (5 + over) / 100
    luminance = 12 * 80 * share / (13 - share)
    found = result(tmp_path, "luminance-uniformity", thirteen(11, luminance), claim={"grade": grade})
    assert (found.status, found.value) == (status, pytest.approx(abs(luminance / 0.8 - 100)))


@pytest.mark.parametrize(("luminance", "status"), [(74, "indicative"), (70, "fail")])
def test_on_too_few_points_only_a_miss_that_no_mean_undoes_stands(tmp_path, luminance, status):
    assert result(tmp_path, "luminance-uniformity", thirteen(2, luminance)[:8]).status == status


@SIDES
def test_the_edges_of_a_crt_keep_80_percent(tmp_path, over, status):
    record = judged(tmp_path, "luminance-uniformity", thirteen(11, 64 - over), claim={"crt": True})
    assert (record.results[0].status, "CRT" in record.warnings[0]) == (status, True)


def screen_map(percent, code=940):
    """36 places, whose standard deviation is so much of their mean."""
    swing = percent / 100 * np.sqrt(35 / 36)
    return [
        row(code, 50 * (1 + swing * (-1) ** n), pos_x=(n % 6 + 0.5) / 6, pos_y=(n // 6 + 0.5) / 6)
        for n in range(36)
    ]


@pytest.mark.parametrize(("grade", "limit", "code"), [(1, 5, 940), (2, 20, 502), (3, 35, 940)])
@SIDES
def test_a_map_decides_small_area_uniformity(tmp_path, grade, limit, code, over, status):
    keys = {"claim": {"grade": grade}, "attested": {"ebu3325.mura": "pass"}}
    found = result(tmp_path, "mura", screen_map(limit + over, code), **keys)
    assert (found.status, found.binding, found.value) == (status, True, pytest.approx(limit + over))


def test_the_steps_of_a_fine_ramp_are_no_places_of_a_map(tmp_path):
    ramp = [row(code, code / 10) for code in range(480, 540)]
    assert result(tmp_path, "mura", ramp).status == "not-measured"
    assert result(tmp_path, "mura", ramp + screen_map(6, 502)).value == pytest.approx(6, abs=0.1)


def test_without_a_map_mura_is_advisory(tmp_path):
    found = result(tmp_path, "mura", thirteen(), attested={"ebu3325.mura": "fail"})
    assert (found.status, found.binding) == ("fail", False)


def streaked(percent, box="white", at=9):
    """On a screen that is uneven by itself, and dims by 3 % round a box."""
    return [
        row(502, (20 + n / 10) * gain, point=n, pattern=f"ebu-streaking-{name}")
        for n in (2, 5, 9, 12, 8, 13)
        for name in ("grey", "white", "black")
        if (gain := 1 if name == "grey" else 0.97 * (1 - percent / 100 * ((name, n) == (box, at))))
    ]


@pytest.mark.parametrize(
    ("grade", "limit", "box", "at"), [(1, 0.5, "white", 9), (2, 1, "black", 2), (3, 2, "white", 5)]
)
@SIDES
def test_each_side_of_the_streaking_limits(tmp_path, grade, limit, box, at, over, status):
    found = result(tmp_path, "streaking", streaked(limit + over, box, at), claim={"grade": grade})
    assert (found.status, found.value) == (status, pytest.approx(limit + over))


def test_attested_streaking_serves_but_hides_no_measured_miss(tmp_path):
    attested = {"ebu3325.streaking": "pass", "ebu3325.streaking/method": {"result": "pass", "note": "by eye"}}
    found = [result(tmp_path, "streaking", *rows, attested=attested) for rows in ([], [streaked(3)[:-1]])]
    assert [(each.status, each.attested) for each in found] == [("pass", True), ("fail", False)]


def test_further_places_do_not_draw_the_mean_to_a_weak_point(tmp_path):
    around = [row(940, 76.5, pos_x=0.7 + n % 5 / 30, pos_y=0.15 + n // 5 / 40) for n in range(25)]
    found = result(tmp_path, "luminance-uniformity", thirteen(8, 75) + around)
    assert found.details["deviation from the mean"].value == pytest.approx(100 * (1 - 75 * 13 / 1035))
    assert found.status == "fail"


def test_a_map_of_code_512_is_one_of_half_grey(tmp_path):
    assert result(tmp_path, "mura", screen_map(6, 512), claim={"grade": 1}).status == "fail"


@pytest.mark.parametrize(("percent", "status"), [(0.99, "pass"), (1.01, "indicative")])
def test_two_boxes_without_plain_grey_can_speak_against_an_attestation(tmp_path, percent, status):
    rows = [each for each in streaked(percent) if each["pattern"] != "ebu-streaking-grey"]
    keys = {"claim": {"grade": 1}, "attested": {"ebu3325.streaking": "pass"}}
    assert result(tmp_path, "streaking", rows, **keys).status == status
