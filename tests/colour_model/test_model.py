import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from pytest_display import InputError
from pytest_display.colour_model import ColourModel
from tests.iec61966_5.panel import WHITE, S, chart, light, ramps, rows_of, thirty_two

LEVELS = arrays(float, (8, 3), elements=st.floats(0, 1))


@given(LEVELS)
def test_it_predicts_the_panel_that_it_was_fitted_to(known, levels):
    expected = np.array([light(each, white=1) for each in levels])
    assert known.predict(levels * 1023) == pytest.approx(expected, abs=2e-4 * WHITE)
    assert known.predict(levels * 1023, relative=True) == pytest.approx(expected / WHITE, abs=2e-4)


@given(LEVELS)
def test_the_inverse_finds_every_colour_of_the_display(known, example, levels):
    for model in (known, example):
        xyz = model.predict(model.signal.codes(levels))
        codes, in_gamut = model.inverse(xyz)
        assert in_gamut.all()
        assert model.predict(codes) == pytest.approx(xyz, abs=1e-4)


def test_the_inverse_gives_the_panels_codes(known):
    codes, in_gamut = known.inverse(light((800, 300, 555), white=1023))
    assert (codes.tolist(), in_gamut) == (pytest.approx([800, 300, 555], abs=0.1), True)


@pytest.mark.parametrize(
    "linear", [(1.001, 1.001, 1.001), (0.5, -0.005, 0.5), (-0.001, -0.001, -0.001), (1e9, 0, 0), (5, -5, 5)]
)
def test_out_of_gamut_is_flagged_and_clipped(known, linear):
    codes, in_gamut = known.inverse(S @ linear, relative=True)
    assert not in_gamut
    assert ((codes >= 0) & (codes <= 1023)).all()


def test_a_foot_that_dips_is_inverted(known):
    levels = np.linspace(0, 1, 33)
    values = np.concatenate([[0.004, 0.001, 0.006, 0.003], levels[4:] ** 2])
    model = replace(known, curves=(np.array([levels, values]),) * 3)
    xyz = model.predict(np.arange(140)[:, None] * np.ones(3))
    codes, in_gamut = model.inverse(xyz)
    assert in_gamut.all()
    assert model.predict(codes) == pytest.approx(xyz, abs=1e-4)


@pytest.mark.parametrize("shape", [(3,), (0, 3), (2, 5, 3), (40_000, 3)])
def test_any_shape(known, shape):
    xyz = known.predict(np.full(shape, 1023, dtype=np.uint16))
    codes, in_gamut = known.inverse(xyz)
    assert (xyz.shape, codes.shape, in_gamut.shape) == (shape, shape, shape[:-1])
    assert np.allclose(xyz[..., 1], WHITE)
    assert np.allclose(codes, 1023)


def test_nan_stays_with_its_own_colour(known):
    assert np.isnan(known.predict([[np.nan, 0, 0], [9, 9, 9]])).any(axis=1).tolist() == [True, False]
    codes, in_gamut = known.inverse([[np.nan, 1, 1], [np.inf, 1, 1], [50, 50, 50]])
    assert np.isfinite(codes).all(axis=1).tolist() == in_gamut.tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("codes", "words"), [([1024, 0, 0], "0 to 1023"), ([-1, 0, 0], "0 to"), ([1, 2], "three")]
)
def test_what_is_no_colour_of_this_display(known, codes, words):
    with pytest.raises(ValueError, match=words):
        known.predict(codes)


def test_narrow_range(run_of):
    colours = [tuple(round(16 + code * 219 / 255) for code in rgb) for rgb in ramps() + thirty_two()]
    model = ColourModel.load(run_of(rows_of(colours, 16, 235), display={"range": "narrow"}))
    assert model.predict([[4, 126, 254]])[0] == pytest.approx(light((16, 126, 235), 16, 235))
    assert model.inverse([0, 0, 0])[0] == pytest.approx([16] * 3, abs=0.01)


def test_relative_readings_never_give_cd_m2(run_of):
    model = ColourModel.load(run_of(chart(relative="true")))
    assert model.predict([255] * 3, relative=True)[1] == pytest.approx(1)
    with pytest.raises(ValueError, match="relative=True"):
        model.predict([255] * 3)


def test_it_says_what_it_rests_on(run_of, known):
    assert (known.simulated, known.indicative, known.name) == (False, False, "Test 27")
    model = ColourModel.load(str(run_of(chart(simulated="true", area=10)) / "results.json"))
    assert (model.simulated, model.indicative) == (True, True)


def test_a_run_that_lacks_a_part_is_refused(run_of):
    with pytest.raises(InputError, match=r"needs iec61966-5.tone \(not-measured: .*red at code 0, 8"):
        ColourModel.load(run_of(rows_of(thirty_two())))
    with pytest.raises(InputError, match=r"needs iec61966-5.inter-channel \(not in this run\)"):
        ColourModel.load(run_of(chart(), only=("iec61966-5.primaries", "iec61966-5.tone")))


@pytest.mark.parametrize(
    ("name", "key", "damage"),
    [
        ("primaries", "value", [[1, 1, 1]] * 3),
        ("inter-channel", "value", [[1, 2], [3]]),
        ("inter-channel", "value", 3),
        ("tone", "details", {}),
        ("tone", "details", {"red curve": {"value": [[1, 0], [0, 1]]}}),
    ],
)
def test_damaged_results_are_refused(tmp_path, known_run, name, key, damage):
    content = json.loads((known_run / "results.json").read_text(encoding="utf-8"))
    next(each for each in content["results"] if each["requirement"] == f"iec61966-5.{name}")[key] = damage
    (tmp_path / "results.json").write_text(json.dumps(content), encoding="utf-8")
    with pytest.raises(InputError, match=f"iec61966-5.{name}.*damaged"):
        ColourModel.load(tmp_path)
