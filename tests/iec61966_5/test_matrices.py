import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from pytest_display.metrics.characterisation import interaction_matrix, linear_from_xyz, xyz_from_linear
from pytest_display.metrics.tone import fit_gamma
from tests.harness import judge_file, judge_tables, result_of
from tests.iec61966_5.panel import GAMMAS, S, T, chart, judged, light, ramps, rows_of, terms, thirty_two

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)


def changed(rows, changes):
    return [row | {"xyz": changes.get(row["rgb"], row["xyz"])} for row in rows]


def without(rows, *colours):
    return [row for row in rows if row["rgb"] not in colours]


def assert_known_panel(record):
    s, t, tone = (result_of(record, f"iec61966-5.{name}") for name in ("primaries", "inter-channel", "tone"))
    assert (s.status, t.status, tone.status) == ("reported",) * 3
    assert np.array(s.value) == pytest.approx(S, abs=1e-9)
    assert np.array(t.value) == pytest.approx(T, abs=1e-9)
    assert list(tone.value.values()) == pytest.approx(GAMMAS, abs=1e-4)
    assert t.details["rms residual"].value == pytest.approx(0, abs=1e-9)
    assert not tone.deviations


@pytest.mark.parametrize(("bits", "steps"), [(5, 32), (8, 32), (8, 64), (10, 32), (12, 32), (16, 32)])
def test_a_known_panel_gives_s_and_t_back(tmp_path, bits, steps):
    assert_known_panel(
        judge_tables(tmp_path, chart(bits, steps), only="iec61966-5.*", display={"bit_depth": bits})
    )


@pytest.mark.parametrize("rounded", [round, math.floor, math.ceil])
def test_narrow_range_however_its_codes_were_rounded(tmp_path, rounded):
    colours = [tuple(rounded(64 + code * 876 / 1023) for code in rgb) for rgb in ramps(10) + thirty_two(10)]
    display = {"bit_depth": 10, "range": "narrow"}
    assert_known_panel(
        judge_tables(tmp_path, rows_of(colours, 64, 940), only="iec61966-5.*", display=display)
    )


def test_the_square_patch_is_preferred_and_black_may_be_full_screen(tmp_path):
    rows = without(chart(area=2.25), (0, 0, 0)) + rows_of([(0, 0, 0)], area=100)
    dimmed = [row | {"xyz": row["xyz"] * (0.5, 0.6, 0.7)} for row in rows_of(thirty_two(), area=100)]
    assert_known_panel(judge_tables(tmp_path, dimmed + rows, only="iec61966-5.*"))


@pytest.mark.parametrize("name", ["primaries", "white", "tone", "inter-channel"])
def test_another_patch_is_indicative(tmp_path, name):
    result = judged(tmp_path, name, chart(area=10))
    assert result.status == "indicative"
    assert "10 % of the screen" in result.finding


def test_luminance_alone_gives_only_gammas(tmp_path):
    rows = [{"rgb": row["rgb"], "Y": row["xyz"][1]} for row in chart()]
    record = judge_tables(tmp_path, rows, only="iec61966-5.*")
    (tone,) = [result for result in record.results if result.status != "not-measured"]
    assert (tone.status, tone.value["green"]) == ("indicative", pytest.approx(2.4, abs=1e-4))
    assert judged(tmp_path, "primaries", rows[:1] + rows[32::32], chart()).status == "reported"


def test_unused_readings_check_the_model(tmp_path):
    other_file = rows_of([WHITE, (200, 100, 50)])
    other_file = [row | {"xyz": row["xyz"] * 2} for row in other_file]
    details = judged(tmp_path, "inter-channel", chart() + rows_of([(40, 170, 90)]), other_file).details
    assert details["unused readings"].value == 2
    assert details["unused worst"].value < 0.01


def test_a_wrong_unused_reading_shows_and_leaves_t_alone(tmp_path):
    # Between neutral greys about L* = 50, ΔE00 is ΔL*.
    predicted = light((120, 120, 120))
    lightness = 116 * np.cbrt(predicted[1] / 200)
    rows = [*chart(), {"rgb": (120, 120, 120), "xyz": predicted * ((lightness + 2) / lightness) ** 3}]
    result = judged(tmp_path, "inter-channel", rows)
    assert result.details["unused worst"].value == pytest.approx(2, abs=0.1)
    assert np.array(result.value) == pytest.approx(T, abs=1e-9)


def test_without_unused_readings_there_is_no_such_figure(tmp_path):
    assert "unused mean" not in judged(tmp_path, "inter-channel", chart()).details


def test_a_missing_colour_is_named(tmp_path):
    result = judged(tmp_path, "inter-channel", without(chart(), (192, 64, 192)))
    assert result.status == "indicative"
    assert "lack RGB 192, 64, 192" in result.finding
    assert np.array(result.value) == pytest.approx(T, abs=1e-9)


@pytest.mark.parametrize(("name", "lost"), [("primaries", GREEN), ("tone", GREEN), ("inter-channel", WHITE)])
def test_a_missing_peak_is_named(tmp_path, name, lost):
    result = judged(tmp_path, name, without(chart(), lost))
    assert result.status == "not-measured"
    assert ("green" if lost == GREEN else "white") in result.finding


def test_a_missing_step_is_named(tmp_path):
    result = judged(tmp_path, "tone", without(chart(), (0, 0, 72)))
    assert result.status == "indicative"
    assert "lack blue at code 72" in result.finding


@pytest.mark.parametrize(
    ("steps", "strict", "status"),
    [(16, False, "reported"), (16, True, "indicative"), (8, False, "reported"), (4, False, "indicative")],
)
def test_fewer_steps_than_there_should_be(tmp_path, steps, strict, status):
    result = judged(tmp_path, "tone", rows_of(ramps(steps=steps)), claim={"strict": strict})
    assert (result.status, bool(result.deviations)) == (status, status == "reported")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({GREEN: light(RED) + 2 * light(BLUE)}, "lie on one line: x, y are red (0.6401, 0.3300)"),
        ({WHITE: 2 * light(GREEN) - light(BLUE) / 20}, "white does not lie inside"),
    ],
)
def test_primaries_that_span_no_white(tmp_path, changes, words):
    result = judged(tmp_path, "primaries", changed(rows_of([RED, GREEN, BLUE, WHITE]), changes))
    assert result.status == "error"
    assert words in result.finding


def test_a_white_without_a_temperature(tmp_path):
    result = judged(tmp_path, "white", [{"rgb": WHITE, "xyz": light(GREEN)}])
    assert (result.status, result.value) == ("error", None)


@pytest.mark.parametrize("name", ["tone", "inter-channel"])
@pytest.mark.parametrize(
    ("copied", "status", "words"),
    [
        ({160: 140}, "error", "blue falls from code 152 to code 160"),
        ({160: 150}, "reported", ""),
        ({16: 0, 24: 8}, "reported", ""),
        (dict.fromkeys(range(104, 177, 8), 104), "error", "blue is flat from code 104 to code 176"),
        (dict.fromkeys(range(104, 153, 8), 104), "reported", ""),
        (dict.fromkeys(range(176, 255, 8), 255), "indicative", "blue from code 176"),
        (dict.fromkeys(range(8, 255, 8), 255), "error", "read alike"),
    ],
)
def test_a_curve_that_falls_or_is_flat(tmp_path, name, copied, status, words):
    changes = {(0, 0, code): light((0, 0, like)) for code, like in copied.items()}
    result = judged(tmp_path, name, changed(rows_of(ramps()), changes), rows_of(thirty_two()))
    assert result.status == status
    assert words in result.finding


def test_colours_that_cannot_tell_the_terms_apart(tmp_path):
    red_as_green = [rgb for rgb in thirty_two() if rgb[0] == rgb[1]]
    result = judged(tmp_path, "inter-channel", rows_of([*ramps(), WHITE]), rows_of(red_as_green))
    assert result.status == "not-measured"
    assert "singular, and needs more of the 32 colours" in result.finding


def test_greys_alone_are_a_singular_fit():
    greys = np.linspace(0, 1, 32)[:, None] * np.ones(3)
    with pytest.raises(ValueError, match="only 4 of the 8 terms"):
        interaction_matrix(greys, greys @ S.T, S)


@given(arrays(float, (3, 8), elements=st.floats(-0.05, 0.05)), arrays(float, 3, elements=st.floats(0, 1)))
def test_any_t_is_found_and_inverted(change, linear):
    t, fitted = np.eye(3, 8, 1) + change, (np.array(thirty_two()) / 255) ** 2.2
    assert interaction_matrix(fitted, [S @ t @ terms(each) for each in fitted], S) == pytest.approx(
        t, abs=1e-9
    )
    assert xyz_from_linear(linear, S, t) == pytest.approx(xyz := S @ t @ terms(linear))
    assert linear_from_xyz(xyz, S, t) == pytest.approx(linear, abs=1e-8)


@pytest.mark.parametrize("name", ["ti3/dell-up2516d.ti3", "ti3/dell-u2718q-1140.ti3"])
def test_a_profiling_chart_gives_an_indicative_model_that_predicts_it(shared, name):
    (result,) = judge_file(shared / "measurements" / name, only="iec61966-5.inter-channel").results
    assert result.status == "indicative"
    assert result.details["unused readings"].value > 100
    assert result.details["unused mean"].value < 1


def test_the_gamma_of_a_curve_that_fits_badly_is_still_the_best():
    levels, tried = np.linspace(0, 1, 11), np.arange(0.5, 2, 1e-4)
    clipped = np.minimum(levels / 0.7, 1) ** 2.2
    best = tried[(clipped - levels ** tried[:, None]).var(axis=1).argmin()]
    assert fit_gamma(levels, clipped)[0] == pytest.approx(best, abs=1e-4)


def test_a_real_display_that_clips_is_no_error(shared):
    (result,) = judge_file(
        shared / "measurements/idms-cgats/rgbw-phone-lcd.txt", only="iec61966-5.tone"
    ).results
    assert result.status == "indicative"
    assert "red from code 178" in result.finding
