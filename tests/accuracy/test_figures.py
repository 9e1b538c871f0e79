"""The sheet's worked values, and each target against colour-science."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pytest_display import Swatches
from pytest_display.metrics.colorimetry import xyz_from_xy
from tests.accuracy.ideal import CUBE, TEN_BITS, greys, judged, light, rows
from tests.harness import judge_tables, result_of

D65 = xyz_from_xy((0.3127, 0.329))


def neutral(readings):
    return [{"rgb": (code,) * 3, "xyz": luminance * D65} for code, luminance in readings.items()]


def value(record, name, **params):
    return result_of(record, f"accuracy.{name}", **params).value


@pytest.mark.parametrize("target", ["srgb", "bt709", "display-p3", "adobe-rgb", "bt2020"])
def test_a_display_on_an_sdr_target_has_no_error_and_is_guessed(tmp_path, target):
    table = rows(target, white=160, black=0.1)
    record = judged(tmp_path, table, target=target)
    errors = [r.value for r in record.results if r.unit == "ΔE00" or r.requirement == "accuracy.eotf"]
    assert errors == pytest.approx([0] * 9, abs=1e-6)
    assert (record.verdicts, record.exit_code) == ({"accuracy": "complete"}, 0)
    guessed = result_of(
        judge_tables(tmp_path, table, only="accuracy.mean"), "accuracy.mean", reference="absolute"
    )
    assert (guessed.status, *guessed.guesses.values()) == ("reported", f"--display-target={target}")


@pytest.mark.parametrize("target", ["pq", "p3-pq", "hlg"])
def test_a_display_on_an_hdr_target_has_no_error_and_is_guessed(tmp_path, target):
    codes = [tuple(3 * code for code in rgb) for rgb in CUBE] + greys(1023) * (target == "hlg")
    table = rows(target, codes, 1023, white=600)
    worst = result_of(judged(tmp_path, table, target=target, display=TEN_BITS), "accuracy.max")
    assert (worst.value, worst.unit, worst.params) == (
        pytest.approx(0, abs=1e-3),
        "ΔE ITP",
        {"reference": "absolute"},
    )
    display = TEN_BITS | {"transfer": target.removeprefix("p3-")}
    (guessed,) = judge_tables(tmp_path, table, only="accuracy.max", display=display).results
    assert [*guessed.guesses.values()] == [f"--display-target={target}"]


@pytest.mark.parametrize(
    ("target", "claim", "display", "readings"),
    [
        ("srgb", {}, {}, {128: 21.5861, 255: 100}),
        ("adobe-rgb", {}, {}, {128: 21.9638, 255: 100}),
        ("srgb", {"gamma": 2.2}, {}, {51: 100 * 0.2**2.2, 255: 100}),
        ("bt709", {}, {}, {0: 0.05, 25.5: 0.8611, 127.5: 20.9189, 255: 100}),
        ("bt709", {"black_cd_m2": 0.05, "peak_cd_m2": 100}, {}, {0: 1, 127.5: 2 * 20.9189, 255: 200}),
        ("pq", {}, TEN_BITS, {520: 100.230, 594: 202.915, 769: 998.932, 1023: 1200}),
        ("pq", {}, TEN_BITS | {"range": "narrow"}, {573: 203.703, 940: 1000}),
        ("hlg", {}, TEN_BITS | {"range": "narrow"}, {64: 0, 721: 137.95, 940: 600}),
        ("hlg", {}, TEN_BITS | {"range": "narrow"}, {64: 0, 721: 203.15, 940: 1000}),
        ("hlg", {"peak_cd_m2": 2000}, TEN_BITS | {"range": "narrow"}, {64: 0, 721: 343.50}),
    ],
)
def test_the_worked_values_of_the_curves(tmp_path, target, claim, display, readings):
    terms = {"target": target, "claim": claim, "display": display, "only": "accuracy.eotf"}
    (result,) = judged(tmp_path, neutral(readings), **terms).results
    assert (result.status, result.value) == ("reported", pytest.approx(0, abs=0.006))


def test_hlg_raises_luminance_and_not_each_channel(tmp_path):
    red = {"rgb": (721, 64, 64), "xyz": xyz_from_xy((0.708, 0.292), 0.2627 * 155.49)}
    display = TEN_BITS | {"range": "narrow"}
    record = judged(tmp_path, [*neutral({64: 0, 940: 1000}), red], target="hlg", display=display)
    assert value(record, "max") == pytest.approx(0, abs=0.01)


def test_a_wrong_white_shows_in_one_convention_only(tmp_path):
    warm = [
        row | {"xyz": xyz_from_xy((0.3457, 0.3585), row["xyz"][1])} for row in rows(codes=greys(64, 128, 255))
    ]
    record = judged(tmp_path, warm)
    assert value(record, "max", reference="relative") == pytest.approx(0, abs=1e-6)
    assert value(record, "max", reference="absolute") == pytest.approx(value(record, "white"))
    assert value(record, "grey-balance") == pytest.approx(value(record, "white"))
    assert result_of(record, "accuracy.white").details["CCT"].value == pytest.approx(5001, abs=3)
    assert value(record, "white") > 12


def test_levels_coverage_and_additivity(tmp_path):
    record = judged(tmp_path, rows("bt709", white=120, black=0.0)[1:] + neutral({0: 0.12}))
    assert [
        value(record, name) for name in ("luminance", "black", "contrast", "additivity")
    ] == pytest.approx([120, 0.12, 1000, 1])
    p3 = result_of(record, "accuracy.coverage", space="display-p3")
    assert (p3.value, p3.details["in xy"].value) == pytest.approx((79.64, 73.72), abs=0.005)
    assert not record.warnings
    rgbw = judged(tmp_path, rows("display-p3", gains={(255, 255, 255): 1.25}))
    srgb = result_of(rgbw, "accuracy.coverage", space="srgb")
    assert (srgb.value, srgb.details["ratio of areas"].value) == pytest.approx((100, 100 / 0.7964), abs=0.02)
    assert (value(rgbw, "additivity"), "misdescribes" in rgbw.warnings[0]) == (pytest.approx(0.8), True)


@settings(max_examples=8)
@given(seed=st.integers(0, 999), percentile=st.integers(0, 100))
def test_the_statistics_are_those_of_colour_sciences_errors(tmp_path_factory, seed, percentile):
    from pytest_display.metrics._colour_science import colour_science

    colour, wanted = colour_science(), light("srgb", np.array(CUBE) / 255)
    read = wanted * np.random.default_rng(seed).uniform(0.96, 1.04, wanted.shape)
    errors = colour.delta_E(colour.XYZ_to_Lab(read / read[-1, 1]), colour.XYZ_to_Lab(wanted / 100))
    table = [{"rgb": rgb, "xyz": xyz} for rgb, xyz in zip(CUBE, read, strict=True)]
    record = judged(tmp_path_factory.mktemp("set"), table, claim={"percentile": percentile})
    found = [value(record, name, reference="absolute") for name in ("mean", "max", "percentile")]
    assert found == pytest.approx([errors.mean(), errors.max(), np.percentile(errors, percentile)], abs=1e-6)


def test_pq_patches_above_the_peak_or_outside_the_gamut_are_listed_and_not_judged(tmp_path):
    table = rows(
        "pq", [*greys(300, 520, 594), (520, 0, 0)], 1023, gains={(594,) * 3: 1.1, (520, 0, 0): (0.8, 1, 1)}
    )
    table += neutral({800: 400, 1023: 400})

    def worst(**claim):
        return judged(tmp_path, table, target="pq", claim=claim, display=TEN_BITS)

    assert result_of(worst(), "accuracy.max").at == "RGB 520, 0, 0"
    result = result_of(record := worst(gamut="display-p3"), "accuracy.max")
    assert (result.at, result.details["patches"].value) == ("grey 594", 3)
    assert [each.names for each in result.exhibits if isinstance(each, Swatches)][1] == [
        "800 800 800",
        "1023 1023 1023",
        "520 0 0",
    ]
    assert result_of(record, "accuracy.eotf").details["clips from code"].value == 800
    assert value(record, "eotf") == pytest.approx(10)
    assert result_of(worst(gamut="display-p3", peak_cd_m2=2000), "accuracy.max").at == "grey 800"


def test_a_grey_under_the_floor_is_left_out_unless_it_is_crushed(tmp_path):
    def error(code):
        table = rows(codes=greys(code, 128, 255))[1:] + neutral({code: 0.004})
        return value(judged(tmp_path, table, only="accuracy.eotf"), "eotf")

    assert (error(1), error(10)) == pytest.approx((0, -98.68), abs=0.01)


def test_pq_is_not_judged_from_relative_readings(tmp_path):
    record = judged(tmp_path, rows("pq", greys(64, 128, 160), relative=True), target="pq")
    assert ("relative" in result_of(record, "accuracy.mean").finding, record.exit_code) == (True, 5)
