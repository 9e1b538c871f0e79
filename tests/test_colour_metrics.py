import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial import ConvexHull, HalfspaceIntersection

from pytest_display.metrics._colour_science import colour_science
from pytest_display.metrics.colorimetry import uv, xyz_from_xy
from pytest_display.metrics.itp import delta_e_itp
from pytest_display.metrics.polygon import area, coverage
from pytest_display.metrics.transfer import pq_light

BT709 = [(0.64, 0.33), (0.3, 0.6), (0.15, 0.06)]
P3 = [(0.68, 0.32), (0.265, 0.69), (0.15, 0.06)]
ADOBE = [(0.64, 0.33), (0.21, 0.71), (0.15, 0.06)]
BT2020 = [(0.708, 0.292), (0.17, 0.797), (0.131, 0.046)]


def test_the_worked_values_of_itp():
    to_xyz = colour_science().models.RGB_COLOURSPACE_BT2020.matrix_RGB_to_XYZ
    wanted = to_xyz @ pq_light(np.array([296, 201, 582]) / 1023)
    assert delta_e_itp((36, 15, 190), wanted) == pytest.approx(2.2819, abs=1e-4)
    d65 = xyz_from_xy((0.3127, 0.329))
    assert delta_e_itp([[110 * d65] * 2], 100 * d65) == pytest.approx(np.full((1, 2), 6.909), abs=1e-3)


def test_itp_agrees_with_colour_science_outside_bt2020_too():
    colour = colour_science()
    one, other = xyz_from_xy([(0.08, 0.8), (0.72, 0.27)], 80), xyz_from_xy([(0.1, 0.7), (0.7, 0.29)], 90)
    expected = colour.difference.delta_E_ITP(colour.XYZ_to_ICtCp(one), colour.XYZ_to_ICtCp(other))
    assert delta_e_itp(one, other) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("triangle", "target", "in_uv", "in_xy"),
    [(BT709, P3, 79.64, 73.72), (P3, BT2020, 72.85, 71.73), (P3, ADOBE, 93.62, 88.25), (P3, P3, 100, 100)],
)
def test_the_worked_values_of_coverage(triangle, target, in_uv, in_xy):
    assert 100 * coverage(triangle, target[::-1]) == pytest.approx(in_xy, abs=0.005)
    triangle, target = uv(xyz_from_xy(triangle)), uv(xyz_from_xy(target))
    assert 100 * coverage([triangle, triangle[::-1]], target) == pytest.approx([in_uv] * 2, abs=0.005)


def test_coverage_of_what_is_apart_flat_or_unknown():
    assert coverage(np.add(P3, 2), P3) == pytest.approx(0, abs=1e-12)
    assert coverage([(0.3, 0.3)] * 3, P3) == pytest.approx(0, abs=1e-12)
    assert np.isnan(coverage([(np.nan, np.nan), *P3[1:]], P3))
    assert np.isnan(coverage(P3, [(0.3, 0.3)] * 3))


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_coverage_agrees_with_qhull(seed):
    random = np.random.default_rng(seed)
    turns = random.uniform(0, 7, (2, 1)) + np.arange(3) * 2.1 + random.uniform(-0.4, 0.4, (2, 3))
    pair = np.stack([np.cos(turns), np.sin(turns)], axis=-1) * random.uniform(0.2, 2, (2, 3, 1))
    sides = np.concatenate([ConvexHull(triangle).equations for triangle in pair])
    common = ConvexHull(HalfspaceIntersection(sides, np.zeros(2)).intersections).volume
    assert coverage(*pair) * area(pair[1]) == pytest.approx(common)


def test_colour_science_comes_without_pyplot_and_still_has_its_plots():
    program = (
        "import sys; from pytest_display.metrics._colour_science import colour_science; colour_science();"
        "assert 'matplotlib' not in sys.modules; import colour;"
        "assert callable(colour.plotting.plot_single_sd)"
    )
    assert subprocess.run([sys.executable, "-c", program], capture_output=True).stderr == b""
