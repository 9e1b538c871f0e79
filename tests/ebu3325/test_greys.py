import math

import pytest

from tests.harness import result_of

from .recordings import D65, GREYS, GREYS_8_BITS, STUDIO, grades_met, greys, judged, result, row

JUDGED = list(range(190, 815, 52))


def gammas(folder, rows, **keys):
    return {each.params["code"]: each for each in judged(folder, "gamma", rows, **keys).results}


@pytest.mark.parametrize(
    ("display", "codes"),
    [
        ({}, GREYS),
        ({"bit_depth": 8}, GREYS_8_BITS),
        ({"bit_depth": 8, "range": "full"}, [round((code - 64) / 876 * 255) for code in GREYS]),
    ],
)
def test_gamma_at_each_level_is_named_by_its_10_bit_code(tmp_path, display, codes):
    found = gammas(tmp_path, greys(2.37, codes=codes, uv=None), display=STUDIO | display)
    assert [each.value for each in found.values()] == pytest.approx([2.37] * 17)
    assert [code for code, each in found.items() if each.status == "pass"] == JUDGED
    assert [code for code, each in found.items() if each.status == "reported"] == [86, 138, 866, 918]


def test_the_divisor_is_white_and_not_white_less_black(tmp_path):
    found = gammas(tmp_path, [row(64, 2), row(502, 22), row(940, 100)])
    assert found[502].value == pytest.approx(math.log2(5))


@pytest.mark.parametrize("grade", [1, 2])
@pytest.mark.parametrize("nominal", [2.4, 2.35])
@pytest.mark.parametrize(
    ("off", "status"), [(-0.101, "fail"), (-0.1, "pass"), (0.1, "pass"), (0.101, "fail")]
)
def test_each_side_of_the_gamma_limits(tmp_path, grade, nominal, off, status):
    found = gammas(tmp_path, greys(nominal + off), claim={"grade": grade, "gamma": nominal})
    assert {found[code].status for code in JUDGED} == {status}


def test_no_other_nominal_gamma_earns_a_grade(tmp_path):
    record = judged(tmp_path, "gamma", greys(2.2), claim={"grade": 1, "gamma": 2.2})
    assert (record.exit_code, "earns no EBU grade" in record.warnings[0]) == (1, True)


@pytest.mark.parametrize(("code", "under"), [(151, None), (153, 190), (520, 502), (852, 814), (853, None)])
def test_every_grey_from_10_to_90_percent_is_judged(tmp_path, code, under):
    rows = [*greys(), row(code, 0.02 + 100 * ((code - 64) / 876) ** 2.52)]
    missed = [code for code, each in gammas(tmp_path, rows).items() if each.status == "fail"]
    assert missed == [under] * bool(under)


@pytest.mark.parametrize(
    ("code", "luminance", "under"),
    [
        (918, 100, 814),
        (918, 99.9, 814),
        (918, 99.4, None),
        (138, 0.021, 190),
        (138, 0.02, 190),
        (930, 95.5, None),
        (930, 92, 814),
        (980, 97, 814),
    ],
)
def test_the_ramp_rises_throughout(tmp_path, code, luminance, under):
    rows = [each for each in greys() if each["rgb"][0] != code] + [row(code, luminance)]
    found = gammas(tmp_path, rows)
    assert [code for code in JUDGED if found[code].status == "fail"] == [under] * bool(under)


def test_a_tint_between_the_planned_greys_counts(tmp_path):
    rows = [*greys(), row(1019, 123), row(530, 22, (D65[0] + 0.003, D65[1]))]
    assert result(tmp_path, "grey-scale", rows).status == "fail"


def test_grade_3_has_no_gamma_limit(tmp_path):
    assert {each.status for each in gammas(tmp_path, greys(2.0), claim={"grade": 3}).values()} == {"reported"}


def test_a_grey_at_or_below_black_has_no_gamma(tmp_path):
    rows = [each | {"Y": 0.019} if each["rgb"][0] in (86, 190) else each for each in greys()]
    found = gammas(tmp_path, rows, claim={"grade": 1})
    assert [(found[code].status, found[code].value) for code in (86, 190)] == [("fail", None)] * 2
    assert (found[86].binding, found[190].binding) == (False, True)
    assert "not met" in found[190].finding


def test_a_missing_grey_is_named(tmp_path):
    rows = [each for each in greys() if each["rgb"][0] != 502] + [row(1019, 123)]
    found = gammas(tmp_path, rows)
    assert (found[502].status, found[554].status) == ("not-measured", "pass")
    assert "grey 502" in found[502].finding
    scale = result(tmp_path, "grey-scale", rows)
    assert (scale.status, "lack grey 502" in scale.finding) == ("indicative", True)


@pytest.mark.parametrize("rows", [greys(codes=[64, 512, 940]), greys(area=100)])
def test_other_levels_and_sizes_are_indicative(tmp_path, rows):
    found = gammas(tmp_path, rows)[502]
    assert (found.status, found.value) == ("indicative", pytest.approx(2.4))


def test_greys_serve_under_their_patterns_names(tmp_path):
    rows = [each | {"pattern": f"ebu-4-{n}"} for n, each in enumerate([*greys(), row(1019, 123)], 1)]
    assert gammas(tmp_path, rows)[502].status == "pass"
    assert result(tmp_path, "grey-scale", rows).status == "pass"


def test_a_channel_has_its_own_gamma(tmp_path):
    reds = [row((502, 64, 64), 0.02 + 21 / 4, (0.45, 0.52)), row((940, 64, 64), 21, (0.45, 0.52))]
    found = result_of(judged(tmp_path, "gamma", greys() + reds), "ebu3325.gamma", code=502)
    assert found.details["gamma of red"].value == pytest.approx(2)


def tinted(code, delta_uv_star):
    """Round a white that is itself far from D65."""
    white = (D65[0] + 0.004, D65[1])
    rows = [*greys(uv=white), row(1019, 123, white)]
    (grey,) = [each for each in rows if each["rgb"][0] == code]
    grey["v'"] += delta_uv_star / 13 / (116 * (grey["Y"] / 100) ** (1 / 3) - 16)
    return rows


@pytest.mark.parametrize(("grade", "limit"), [(1, 0.5), (2, 1), (3, 1.5)])
@pytest.mark.parametrize(("over", "status"), [(0, "pass"), (0.001, "fail")])
def test_each_side_of_the_grey_scale_limits(tmp_path, grade, limit, over, status):
    found = result(tmp_path, "grey-scale", tinted(502, limit + over), claim={"grade": grade})
    assert (found.status, found.value, found.at) == (status, pytest.approx(limit + over), "grey 502")


@pytest.mark.parametrize(("code", "status"), [(190, "pass"), (242, "fail"), (1019, "fail")])
def test_the_grey_scale_is_judged_from_1_cd_m2_to_super_white(tmp_path, code, status):
    assert result(tmp_path, "grey-scale", tinted(code, 2)).status == status


@pytest.mark.parametrize(
    ("gamma", "status"), [(2.19, "fail"), (2.21, "pass"), (2.49, "pass"), (2.51, "fail")]
)
def test_an_amendment_of_gamma_moves_only_the_end_that_it_gives(tmp_path, gamma, status):
    limits = [{"requirement": "ebu3325.gamma", "grade": 1, "min": 2.2, "source": "v5"}]
    found = result(tmp_path, "gamma", greys(gamma), params={"code": 502}, claim={"grade": 1}, limits=limits)
    assert found.status == status


@pytest.mark.parametrize(
    ("white", "error", "met"),
    [(20, 0.4, [True] * 3), (20, 0.7, [None, True, True]), (1.0003, 2, [None] * 3), (80, 2, [False] * 3)],
)
def test_a_dim_white_hides_no_tinted_grey(tmp_path, white, error, met):
    rows = [each | {"Y": each["Y"] * white / 100} for each in tinted(294, error)]
    assert list(grades_met(result(tmp_path, "grey-scale", rows)).values()) == met


def test_the_table_has_the_greys_that_are_too_dark_to_judge(tmp_path):
    rows = result(tmp_path, "grey-scale", tinted(190, 2)).exhibits[1].rows
    assert [(each[0], each[-1]) for each in rows[:4]] == [(86, "no"), (138, "no"), (190, "no"), (242, "yes")]


@pytest.mark.parametrize(("error", "status"), [(0, "pass"), (0.1, "pass"), (0.45, "fail")])
def test_a_perfect_grey_scale_keeps_grade_1_under_a_guard_band(tmp_path, error, status):
    meter = {
        "accuracy_percent": 2,
        "accuracy_xy": 0.002,
        "repeatability_percent": 0.1,
        "repeatability_xy": 2e-4,
    }
    keys = {"claim": {"grade": 1}, "meter": meter, "decision_rule": "guard-band"}
    assert result(tmp_path, "grey-scale", tinted(918, error), **keys).status == status
