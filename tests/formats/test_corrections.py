import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.correction import corrected, four_colour_matrix
from tests.formats.samples import ccmx, cgats, refusal, sweep

# IEC 61966-2-1's white, red, green and blue.
SRGB = np.array([[95.05, 100, 108.9], [41.24, 21.26, 1.93], [35.76, 71.52, 11.92], [18.05, 7.22, 95.05]])
ERROR = np.array([[1.05, 0.02, 0], [-0.01, 0.97, 0.01], [0, 0.03, 1.1]])


def table(xyz):
    codes = ("255,255,255", "255,0,0", "0,255,0", "0,0,255")
    return "R,G,B,X,Y,Z\n" + "".join(f"{c},{x},{y},{z}\n" for c, (x, y, z) in zip(codes, xyz, strict=False))


@given(
    arrays(float, (3, 3), elements=st.floats(-0.05, 0.05)), arrays(float, (3, 1), elements=st.floats(0.5, 2))
)
def test_four_colours_undo_a_linear_error_whatever_the_primaries_luminance(error, drift):
    measured = SRGB @ (np.eye(3) + error).T
    measured[1:] *= drift
    assert_allclose(four_colour_matrix(measured, SRGB) @ (np.eye(3) + error), np.eye(3), atol=1e-9)


def test_four_colours_match_all_chromaticities_even_where_the_error_is_not_linear():
    measured = SRGB + np.array([[2, -1, 0], [0, 1, 0.5], [1, 0, 0], [0, 0.3, -4]])
    result = corrected(measured, four_colour_matrix(measured, SRGB))
    assert_allclose(xy(result), xy(SRGB))
    assert result[0, 1] == pytest.approx(100)


def test_a_ccmx_multiplies_column_vectors_and_is_recorded(tmp_path):
    (tmp_path / "m.ccmx").write_text(ccmx([[1, 0.1, 0], [0, 2, 0], [0, 0, 1]]))
    found = sweep(tmp_path, table([[10, 20, 30]]), correction="m.ccmx")
    assert found.xyz.tolist() == [[12, 40, 30]]
    assert "m.ccmx" in found.source.corrections[0]
    assert sweep(tmp_path, table([[10, 20, 30]])).source.corrections == ()


def test_paired_readings(tmp_path):
    (tmp_path / "reference.csv").write_text(table(SRGB * 2))
    (tmp_path / "probe.csv").write_text(table(SRGB * 2 @ ERROR.T))
    found = sweep(tmp_path, table(SRGB * 2 @ ERROR.T), correction={"reference": "reference.csv"})
    assert_allclose(found.xyz, SRGB * 2)
    pair = {"reference": "reference.csv", "measured": "probe.csv"}
    found = sweep(tmp_path, table([ERROR @ (50, 60, 70)]), correction=pair)
    assert_allclose(found.xyz, [[50, 60, 70]])
    assert "probe.csv" in found.source.corrections[0]


def test_a_relative_reference_leaves_luminance_alone(tmp_path):
    (tmp_path / "reference.csv").write_text(table(SRGB / 100))
    found = sweep(tmp_path, table(SRGB * 2 @ ERROR.T), correction={"reference": "reference.csv"})
    assert found.xyz[0, 1] == pytest.approx(2 * ERROR[1] @ SRGB[0])
    assert_allclose(xy(found.xyz), xy(SRGB))


@pytest.mark.parametrize(
    ("data", "other", "correction", "words"),
    [
        ("R,G,B,Y\n9,9,9,1\n", ccmx(np.eye(3)), "other", "line 2: a correction matrix needs X, Y and Z"),
        (table(SRGB), ccmx(np.ones((3, 3))), "other", "flatten"),
        (table(SRGB), ccmx(np.eye(3)[:2]), "other", "three rows"),
        (table(SRGB), cgats(kind="CCSS"), "other", "only the meter's own driver"),
        (table(SRGB), table(SRGB), "other", "not a correction matrix"),
        (table(SRGB), table(SRGB[:3]), {"reference": "other"}, "white, red, green and blue"),
        (table(SRGB), table(SRGB[[0, 1, 1, 3]]), {"reference": "other"}, "lie on one line"),
        (table(SRGB), table(SRGB[[1, 0, 2, 3]]), {"reference": "other"}, "inside the triangle"),
    ],
    ids=lambda value: value if len(value) < 40 and isinstance(value, str) else "",
)
def test_bad_corrections(tmp_path, data, other, correction, words):
    (tmp_path / "other").write_text(other)
    assert words in refusal(tmp_path, data, correction=correction)
