import numpy as np
import pytest

from pytest_display.metrics.temperature import cct_duv, cct_polynomial


def test_illuminants_a_and_d65_as_in_cie_15():
    found = cct_duv([[[109.85, 100, 35.58], [95.04, 100, 108.88]]])
    assert found.shape == (1, 2, 2)
    assert found[0, :, 0] == pytest.approx([2856, 6503], abs=2)
    assert found[0, :, 1] == pytest.approx([0, 0.0032], abs=0.0001)


@pytest.mark.parametrize("xyz", [(0, 0, 0), (np.nan, 50, np.nan), (41, 21, 2), (36, 72, 12), (18, 7, 95)])
def test_a_colour_without_a_temperature(xyz):
    assert np.isnan(cct_duv(xyz)).all()


def test_the_polynomial_at_n_of_0_and_1():
    assert cct_polynomial([(0.3320, 0.33), (0.2320, 0.2858)]) == pytest.approx(
        [5517, 437 + 3601 + 6861 + 5517]
    )
