"""The simulator's HDR displays and their faults, against closed forms."""

import numpy as np
import pytest

from pytest_display import Box, Picture, Placement, Signal, StaticMetadata
from pytest_display.bench.operator import State
from pytest_display.bench.simulator.panel import WAVELENGTHS, Panel
from pytest_display.bench.simulator.settings import PRESETS, Simulation
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.spectral import tristimulus

PQ, HLG = Signal(10, transfer="pq"), Signal(10, "narrow", "hlg")
BLACK, WHITE = PQ.colour("black"), PQ.colour("white")


def light(picture, at=(0.5, 0.5), shown_s=0, **keys):
    panel = Panel(Simulation(**{**PRESETS["ideal"], "black": 0, **keys}), picture.signal)
    return tristimulus(WAVELENGTHS, panel.spectrum(picture, Placement(at), State(), 1e5, shown_s))


def grey(code, area=10, metadata=None, signal=PQ, **keys):
    return light(Picture.patch(signal, (code,) * 3, area, metadata=metadata), **keys)[1]


def test_pq_is_absolute_up_to_the_peak():
    assert [grey(code) for code in (520, 594, 769, 1023)] == pytest.approx(
        [100.23, 202.915, 998.932, 1000], 1e-5
    )
    assert grey(520, eotf_gain=1.2) == pytest.approx(120.276, 1e-5)
    assert grey(520, transfer="sdr") == pytest.approx(1000 * (520 / 1023) ** 2.4)


@pytest.mark.parametrize(("peak", "reference_white"), [(600, 137.95), (1000, 203.15), (2000, 343.50)])
def test_hlg_is_relative_to_the_peak(peak, reference_white):
    assert grey(721, signal=HLG, luminance=peak) == pytest.approx(reference_white, abs=0.01)


def test_colours_arrive_in_bt2020_and_clip_to_the_panels_gamut():
    assert xy(light(Picture(PQ, (592, 762, 354)))) == pytest.approx((0.265, 0.690), abs=0.002)
    assert xy(light(Picture(PQ, (0, 700, 0)))) == pytest.approx((0.265, 0.690), abs=0.006)
    assert xy(light(Picture(PQ, (700, 0, 0)), container="p3")) == pytest.approx((0.680, 0.320))


def test_roll_off_starts_at_the_knee_and_reaches_the_peak_at_max_cll():
    keys = {"luminance": 400, "roll_off": 0.5}
    ramp = [grey(code, **keys) for code in (520, 668, 712, 770)]
    assert (ramp[0], ramp[3]) == pytest.approx((100.23, 400), 1e-4)
    assert 300 < ramp[1] < ramp[2] < 390
    assert grey(668, metadata=StaticMetadata(max_cll=400), **keys) == pytest.approx(400)


def test_a_power_limit_dims_large_patches_and_more_so_in_time():
    keys = {"power_limit": 0.5, "sustained_limit": 0.2}
    assert [grey(1023, area, **keys) for area in (10, 50, 100)] == pytest.approx([1000, 1000, 500])
    assert [grey(1023, area, shown_s=11, **keys) for area in (10, 50, 100)] == pytest.approx([1000, 400, 200])
    assert [grey(1023, shown_s=s, static_dimming=0.1) for s in (9, 11)] == pytest.approx([1000, 900])


def test_local_dimming_darkens_black_but_not_beside_a_highlight():
    corner = Picture(PQ, BLACK, (Box(0, 0, 0.125, 0.25, WHITE),))
    keys = {"black": 0.001, "dimming_zones": (4, 4), "blooming": 0.1, "dimming_floor": 0.01}
    assert light(corner, black=0.001)[1] == pytest.approx(1)
    assert [light(corner, at, **keys)[1] for at in ((0.2, 0.1), (0.5, 0.5))] == pytest.approx([1, 0.1])
    assert grey(0, **keys) == pytest.approx(0.01)
    assert light(corner, (0.1, 0.1), dimming_zones=(4, 4), highlight_loss=0.4)[1] == pytest.approx(800)
    assert grey(520, **keys, dimming_power=0.5, at=(0.01, 0.01)) == pytest.approx(0.1 * 0.10023**0.5, 1e-4)


def test_a_tone_curve_may_be_a_table():
    table = np.geomspace(1, 400, 18).tolist()
    keys = {"tone_curve": table, "luminance": 400, "black": 1 / 400, "signal": Signal()}
    assert [grey(code, **keys) for code in range(0, 256, 15)] == pytest.approx(table)
    with pytest.raises(ValueError, match="white last"):
        Simulation(tone_curve=[5, 1])
