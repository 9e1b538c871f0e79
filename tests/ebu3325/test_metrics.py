import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.cieluv import delta_uv_star, luv
from pytest_display.metrics.colorimetry import uv, xyz_from_xy
from pytest_display.metrics.edges import first_edge
from pytest_display.metrics.polygon import distance_outside

TIMES = np.arange(-10, 90, 0.02)


@given(st.floats(0.15, 0.6), st.floats(0.1, 0.39), st.floats(1e-5, 1.3))
def test_cieluv_is_that_of_colour_science(x, y, luminance):
    xyz, white = xyz_from_xy((x, y), luminance), (0.3127, 0.329)
    expected = colour_science().XYZ_to_Luv(xyz, white)
    assert luv(80 * xyz, 80, uv(xyz_from_xy(white))) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("xyz", [(0, 0, 0), (-0.001, -0.001, 0.0005)])
def test_no_light_has_no_colour(xyz):
    assert luv(xyz, 100).tolist() == [0, 0, 0]


def test_delta_uv_star_ignores_lightness():
    assert delta_uv_star([[50, 3, 0], [10, 0, -4]], [90, 0, -4]).tolist() == [5, 0]


@given(st.floats(-3, 3), st.floats(-3, 3), st.booleans())
def test_distance_to_a_square(x, y, clockwise):
    square = [(-1, -1), (1, -1), (1, 1), (-1, 1)][:: -1 if clockwise else 1]
    over = np.abs([x, y]) - 1
    expected = np.hypot(*np.maximum(over, 0)) if over.max() > 0 else over.max()
    assert distance_outside((x, y), square) == pytest.approx(expected, abs=1e-8)


@given(st.floats(0, 30), st.floats(0.2, 4), st.sampled_from([-3, 0.05, 1]), st.booleans())
def test_an_exponential_edge_is_half_way_after_ln_2_time_constants(start, tau, gain, ends):
    trace = np.clip(1 - np.exp(-(TIMES - start) / tau), 0, None) * ~(ends & (start + 40 < TIMES))
    noise = np.random.default_rng(0).normal(0, 0.002, len(TIMES))
    edge = first_edge(TIMES, 0.3 + gain * (trace + noise))
    assert edge.time == pytest.approx(start + tau * np.log(2), abs=0.06)
    assert (edge.rest, edge.final) == pytest.approx((0.3, 0.3 + gain), abs=0.01)


def test_an_overshoot_is_not_the_final_value():
    assert first_edge(TIMES, np.interp(TIMES, [10, 24, 28], [0, 1.4, 1])).time == pytest.approx(15)


@pytest.mark.parametrize("seed", range(20))
def test_noise_is_no_edge(seed):
    with pytest.raises(ValueError, match="no edge"):
        first_edge(TIMES, np.random.default_rng(seed).normal(size=len(TIMES)))


def test_hum_is_no_edge_and_sync_pulses_hide_none():
    with pytest.raises(ValueError, match="no edge"):
        first_edge(TIMES, np.sin(TIMES * np.pi / 10))
    video = np.where(np.arange(len(TIMES)) % 14 == 7, -0.3, 0.7 * ((TIMES > 5) & (TIMES < 6)))
    assert first_edge(TIMES, video).time == pytest.approx(5, abs=0.02)


def test_a_trace_that_still_rises_has_no_final_value():
    with pytest.raises(ValueError, match="final value"):
        first_edge(TIMES, np.maximum(TIMES, 0))
