import re
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import ConvexHull

from pytest_display.model.exhibits import Axis, Plot, PolarMap, ScreenMap, Series, Solid, Table
from pytest_display.model.limits import at_most, below
from pytest_display.report.figures import draw, drawings_of
from pytest_display.report.ink import CYCLE, LIMIT
from pytest_display.report.merging import merged
from pytest_display.report.plots import thinned

from .records import Page

X, Y = Axis("Time, s"), Axis("Luminance, cd/m²")


def plot(*series, x=X, y=Y, **fields):
    return Plot("Title", x, y, series, **fields)


def shapes(drawing, tag):
    return list(ElementTree.fromstring(drawing.svg).iter(tag))


def corners(path):
    return np.array(re.findall(r"-?[\d.]+", str(path.get("d"))), dtype=float).reshape(-1, 2)


def lines_in(drawing, colour):
    return [corners(p) for p in shapes(drawing, "path") if p.get("stroke") == colour]


def texts(grid):
    return [[" ".join(cell.text.split()) for cell in row] for row in (grid.columns, *grid.rows)]


def test_the_limit_is_drawn_where_it_lies_on_the_axis():
    drawing = draw(plot(Series("", [0, 1], [0, 2]), limit=at_most(8)), "a")
    (((_, at_0), (_, at_2)),), (limit,) = lines_in(drawing, CYCLE[0]), lines_in(drawing, LIMIT)
    assert limit[:, 1] == pytest.approx(at_0 + 4 * (at_2 - at_0), abs=0.1)
    assert "Luminance, cd/m²" in Page(drawing.svg).text
    assert drawing.legend[0][1].split() == ["limit", "≤", "8"]


def test_equal_axes_have_one_scale():
    (line,) = lines_in(draw(plot(Series("", [0, 3], [0, 1]), equal=True), "a"), CYCLE[0])
    across, up = np.ptp(line, axis=0)
    assert across / up == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize(("highest", "widened"), [(10.0, False), (10.1, True), (500.0, True)])
def test_a_prescribed_axis_is_widened_only_for_a_hidden_point_and_says_so(highest, widened):
    drawing = draw(plot(Series("", [0, 1], [5, highest]), y=Axis("L", (0, 10))), "a")
    assert ("vertical axis is widened" in " ".join(drawing.captions)) is widened
    assert lines_in(drawing, CYCLE[0])[0][:, 1].min() >= 5.9


@pytest.mark.parametrize("style", ["line", "points", "marked", "bars", "limit", "guide", "arrows"])
@pytest.mark.parametrize("y", [[3.0], [2, 2], [1, None, np.inf, 0, -1e-12, 1e9]])
def test_every_style_takes_single_points_flat_lines_and_gaps(style, y):
    series = Series("a", range(1, len(y) + 1), y, style, names=["n"])
    assert draw(plot(series, y=Axis("L", log=len(y) > 2)), "a").svg


def test_series_differ_by_more_than_colour():
    legend = draw(
        plot(*(Series(name, [0, 1], [0, n], "marked") for n, name in enumerate("abcdef"))), "a"
    ).legend
    assert len({re.sub("#[0-9a-f]{6}", "", str(swatch)) for swatch, _ in legend}) == 6


def test_words_on_a_plot_stay_text():
    drawing = draw(plot(Series("", [0, 1], [0, 1], names=["<b>&"]), x=Axis("$\\nonsense{$ <i>")), "a")
    assert {"<b>&", "$\\nonsense{$ <i>"} <= {each.text for each in shapes(drawing, "text")}


@pytest.mark.parametrize(
    ("axis", "values", "expected"),
    [
        (Axis("L", (-0.3, 0.3)), [-0.3, 0.2], "−0.3 −0.2 −0.1 0.0 0.1 0.2 0.3"),
        (Axis("L", (100, 0)), [0, 60], "0 20 40 60 80 100"),
        (Axis("L", (1, 100), log=True), [2, 50], "1 2 5 10 20 50 100"),
        (Axis("L", (0.01, 1000), log=True), [0.1, 100], "0.01 0.1 1 10 100 1000"),
    ],
)
def test_a_value_lies_level_with_its_tick(axis, values, expected):
    drawing = draw(plot(Series("", [0, 1], values), y=axis), "a")
    ticks = {
        t.text: float(t.get("y")) - 2.7 for t in shapes(drawing, "text") if t.get("text-anchor") == "end"
    }
    assert list(ticks) == expected.split()
    (line,) = lines_in(drawing, CYCLE[0])
    assert line[:, 1] == pytest.approx([ticks[f"{value:g}".replace("-", "−")] for value in values], abs=0.1)


@given(st.integers(0, 2**32 - 1), st.booleans())
def test_thinning_keeps_the_extremes_and_a_gap(seed, joined):
    random = np.random.default_rng(seed)
    points = np.column_stack([np.arange(50_000.0), random.normal(size=50_000)])
    points[random.integers(50_000), 1] = 40
    points[20_000:20_100] = np.nan
    kept = thinned(points, joined=joined)
    assert len(kept) < (810 if joined else 5000)
    assert (np.nanmin(kept[:, 1]), np.nanmax(kept[:, 1])) == (
        np.nanmin(points[:, 1]),
        np.nanmax(points[:, 1]),
    )
    assert np.isnan(kept[:, 0]).sum() == joined
    assert (np.diff(kept[~np.isnan(kept[:, 0]), 0]) > 0).all()


def test_a_screen_map_is_laid_out_as_the_viewer_sees_it_and_marks_a_miss_by_a_sign():
    drawing = draw(ScreenMap("T", [(0.1, 0.1), (0.9, 0.9)], [4.0, 4.001], "ΔE00", 16 / 9, at_most(4)), "a")
    places = {each.text: (float(each.get("x")), float(each.get("y"))) for each in shapes(drawing, "text")}
    assert np.less(places["4.00"], places["centre"]).all()
    assert np.less(places["centre"], places["✕ 4.001"]).all()


def test_a_crowded_screen_map_lists_its_values():
    drawing = draw(ScreenMap("T", [(0.5, 0.5), (0.51, 0.5)], [1.0, 2.0], "%", 1.5), "a")
    assert texts(drawing.grid)[1:] == [["(0.5, 0.5)", "1.00"], ["(0.51, 0.5)", "2.00"]]


def test_a_polar_map_turns_anticlockwise_and_gives_each_value():
    cone = PolarMap("T", [10, 10, 20], [0, 90, 0], [1.0, 10.0, 12.0], "ΔE00", [True, True, False], below(10))
    drawing = draw(cone, "a")
    assert texts(drawing.grid) == [
        ["Azimuth", "θ 10°", "θ 20°"],
        ["0°", "1.0", "(12.0)"],
        ["90°", "✕ 10.0", "–"],
    ]
    (cross,) = [each for each in shapes(drawing, "text") if each.text == "✕"]
    (rim,) = shapes(drawing, "circle")
    assert float(cross.get("x")) == pytest.approx(float(rim.get("cx")))
    assert float(cross.get("y")) < float(rim.get("cy"))


def test_a_fine_solid_is_drawn_coarser():
    points = np.random.default_rng(1).normal(size=(5000, 3))
    lab = 45 * points / np.linalg.norm(points, axis=1, keepdims=True) + (50, 0, 0)
    svg = draw(Solid("T", lab, ConvexHull(lab).simplices), "a").svg
    assert 1000 < svg.count(" color=") <= 5000


def test_exhibits_with_one_title_are_joined_and_what_they_share_stands_once():
    guide = Series("aim", np.array([0, 1]), [0, 1], "guide")
    first, second = Series("red", [1], [2]), Series("blue", [3], [4])
    tables = [Table("Title", ["a"], [[1], [1]]), Table("Title", ("a",), [[2]])]
    joined, table = merged([plot(guide, first), tables[0], plot(guide, second), tables[1]])
    assert [series.label for series in joined.series] == ["aim", "red", "blue"]
    assert table.rows == [[1], [1], [2]]


def test_points_are_never_joined_under_anothers_limit():
    maps = [ScreenMap("T", [(0.1, 0.1)], [3.0], "", 1.5, at_most(most)) for most in (2, 4)]
    assert merged(maps) == maps


def test_a_figure_that_cannot_be_drawn_costs_no_other():
    broken, whole = drawings_of([Solid("A", [[1, 2, 3]], [[0, 1, 7]]), plot(Series("", [0, 1], [0, 1]))], "a")
    assert "could not be drawn" in broken.captions[-1]
    assert whole.svg
