import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.metrics.ycbcr import levels_from_ycbcr, ycbcr_from_levels


@pytest.mark.parametrize(
    ("levels", "bits", "codes"),
    [
        ((0, 0, 0), 10, (64, 512, 512)),
        ((1, 1, 1), 10, (940, 512, 512)),
        # Tech 3325's primaries.
        ((1, 0, 0), 10, (250, 409, 960)),
        ((0, 1, 0), 10, (691, 167, 105)),
        ((0, 0, 1), 10, (127, 960, 471)),
        # The yellow of 75 % colour bars.
        ((0.75, 0.75, 0), 8, (168, 44, 136)),
    ],
)
def test_published_codes(levels, bits, codes):
    assert ycbcr_from_levels(levels, bits) == pytest.approx(codes, abs=0.5)


@given(st.tuples(*[st.floats(-1, 2)] * 3), st.sampled_from([8, 10, 12]))
def test_decoding_undoes_encoding(levels, bits):
    np.testing.assert_allclose(levels_from_ycbcr(ycbcr_from_levels(levels, bits), bits), levels, atol=1e-9)
