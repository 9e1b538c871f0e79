"""The patterns against the figures of Tech 3325, clause 1.2."""

import csv

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.ebu3325.patterns import (
    TEST_COLOURS,
    catalogue,
    greys,
    patch_area,
    point,
    super_white,
    without_caption,
)
from pytest_display.bench.sources.generator import beyond_one_patch
from pytest_display.model.picture import Canvas
from pytest_display.model.signal import Signal
from pytest_display.patterns.frames import Raster, frames
from pytest_display.patterns.raster import render, whole_codes
from pytest_display.patterns.video import planes

STUDIO, EIGHT = Signal(10, "narrow"), Signal(8, "narrow")
PATTERNS = catalogue(STUDIO, 16 / 9)
CENTRES_AT_1080 = {1: (960, 540), 2: (960, 108), 5: (960, 972), 9: (1728, 540), 12: (192, 540)}
CENTRES_AT_1080 |= {3: (1338, 324), 4: (1338, 756), 6: (582, 756), 7: (582, 324)}
CENTRES_AT_1080 |= {8: (1728, 108), 10: (1728, 972), 13: (192, 972), 11: (192, 108)}


def drawn(name, width=1920, height=1080, time_s=0.0):
    """The first channel."""
    return whole_codes(render(PATTERNS[name], Canvas(width, height, 16 / 9, time_s)), STUDIO)[..., 0]


def with_patches(ground, patches):
    image = np.full((1080, 1920), ground)
    for number, code in patches.items():
        x, y = CENTRES_AT_1080[number]
        image[y - 72 : y + 72, x - 72 : x + 72] = code
    return image


def runs(mask):
    """The lengths of the stretches that are true."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return (edges[1::2] - edges[0::2]).tolist()


def test_every_pattern_is_there():
    streaking = [f"streaking-{name}" for name in ("grey", "white", "black")]
    names = (
        "1 2 3 3-black 3-white 3-1-4 3-1-25 3-1-81 5-red 5-green 5-blue 6-h 6-v 7 8 9-top 9-centre 10 10-r 11"
    )
    numbered = [f"{group}-{n}" for group, last in ((3, 13), (4, 20), (5, 15)) for n in range(1, last + 1)]
    assert set(PATTERNS) == {
        f"ebu-{name}" for name in [*names.split(), *numbered, "12-grey", "12-burn", *streaking, "pluge"]
    }


def test_full_range_lacks_what_is_beyond_black_and_white():
    full = catalogue(Signal(8), 16 / 9)
    assert set(PATTERNS) - set(full) == {"ebu-2", "ebu-4-20", "ebu-11", "ebu-pluge"}
    assert [greys(Signal(8))[index] for index in (0, 9, 18)] == [0, 128, 255]
    assert super_white(Signal(8)) is None


def test_greys():
    assert greys(STUDIO) == (64, 86, *range(138, 919, 52), 940)
    assert greys(EIGHT) == (16, 22, *range(35, 231, 13), 235)
    assert (super_white(STUDIO), super_white(EIGHT)) == (1019, 254)
    assert [PATTERNS[f"ebu-4-{n}"].colour_at((0.5, 0.5))[0] for n in range(1, 21)] == [*greys(STUDIO), 1019]


@pytest.mark.parametrize("number", CENTRES_AT_1080)
def test_a_patch_is_a_square_of_144_pixels_at_its_point(number):
    assert np.multiply(point(number, 16 / 9), (1920, 1080)) == pytest.approx(CENTRES_AT_1080[number])
    assert np.array_equal(drawn(f"ebu-3-{number}"), with_patches(64, {number: 940}))


def test_patterns_1_to_3():
    blacks = dict.fromkeys((2, 5, 9, 12), 64)
    assert np.array_equal(drawn("ebu-1"), with_patches(502, {1: 940, **blacks}))
    assert np.array_equal(drawn("ebu-3"), with_patches(64, dict.fromkeys(range(1, 14), 940)))
    plain = render(without_caption(PATTERNS["ebu-2"]), Canvas(1920, 1080, 16 / 9))[..., 0]
    assert np.array_equal(plain, with_patches(502, {1: 1019, **blacks}))
    caption = drawn("ebu-2") != plain
    assert caption.sum() > 1000
    assert (plain[caption] == 502).all()


@pytest.mark.parametrize(("name", "percent"), [("3-1", 1), ("3-1-4", 4), ("3-1-25", 25), ("3-1-81", 81)])
def test_areas(name, percent):
    assert 100 * (drawn(f"ebu-{name}") == 940).mean() == pytest.approx(percent)
    assert patch_area(16 / 9) == pytest.approx(1)


def test_a_patch_stays_square_on_wide_pixels():
    lit = drawn("ebu-3-1", 720, 576) == 940
    assert lit.any(axis=0).sum() * 64 / 45 == pytest.approx(576 / 7.5, abs=1)
    assert lit.any(axis=1).sum() == pytest.approx(576 / 7.5, abs=1)


def test_generators_can_draw_every_single_patch_pattern():
    beyond = {name for name, picture in PATTERNS.items() if beyond_one_patch(picture, (10,))}
    assert {name for name in beyond if name[4:6] in ("3-", "4-", "5-")} == set()
    assert {"ebu-1", "ebu-3"} < beyond


def test_the_test_colours_are_the_standards(shared):
    with (shared / "standards/examples/ebu3325-test-colours.csv").open(encoding="utf-8") as file:
        _, *rows = csv.reader(file)
    ours = [(c.number, c.name, *c.ycbcr, c.luminance_percent, *c.uv) for c in TEST_COLOURS]
    assert ours == [(int(number), name, *map(float, figures)) for number, name, *figures in rows]


@pytest.mark.parametrize("colour", TEST_COLOURS, ids=lambda colour: colour.name)
def test_a_test_colour_gives_its_table_values_at_gamma_2_35(colour):
    to_xyz = [(0.4124, 0.3576, 0.1805), (0.2126, 0.7152, 0.0722), (0.0193, 0.1192, 0.9505)]
    x, y, z = to_xyz @ ((np.array(colour.rgb(STUDIO)) - 64) / 876) ** 2.35
    assert 100 * y == pytest.approx(colour.luminance_percent, abs=0.12)
    assert np.array([4 * x, 9 * y]) / (x + 15 * y + 3 * z) == pytest.approx(colour.uv, abs=0.0006)


def test_pluge():
    image = drawn("ebu-pluge")
    assert set(np.unique(image)) == {48, 64, 80, 940}
    assert runs(image[:, 400] == 80) == runs(image[:, 400] == 48) == [10] * 10
    assert [runs(image[:, 1400] == code) for code in (80, 48)] == [[144], [144]]


def test_the_chart_has_overscan_marks_and_codes_beyond_black_and_white():
    image = drawn("ebu-7")
    assert np.flatnonzero(image[540, :200] == 940).tolist() == [0, 19, 48, 96, 144]
    assert (image.min(), image.max()) == (4, 1019)
    assert len(np.unique(image[190, 231:1689])) > 870


@pytest.mark.parametrize(("name", "inside", "outside"), [("ebu-10", 852, 152), ("ebu-10-r", 152, 852)])
def test_pattern_10_has_soft_edges_and_no_overshoot_of_its_own(name, inside, outside):
    image = drawn(name).astype(int)
    assert (image[540, 960], image[0, 0], image.min(), image.max()) == (inside, outside, 152, 852)
    for line in (image[540], image[:, 960]):
        assert runs((line != inside) & (line != outside)) == [4, 4]
        assert np.abs(np.diff(line)).max() < 0.4 * 700
    assert catalogue(EIGHT, 16 / 9)[name].ground[0] == outside // 4


def test_pattern_11_keeps_its_illegal_colours_in_video():
    y, cb, cr = planes(render(PATTERNS["ebu-11"], Canvas(1016, 100, 16 / 9)), STUDIO)
    assert (y == np.arange(4, 1020)).all()
    assert (cb.min(), cb.max(), cr.min(), cr.max()) == (64, 960, 64, 960)


def test_the_burn_pattern():
    line = drawn("ebu-12-burn")[0].astype(int)
    assert (line[192], line[1728]) == (852, 152)
    assert set(np.diff(line)) <= set(range(-7, 1))
    assert [PATTERNS["ebu-12-burn"].colour_at(point(number, 16 / 9))[0] for number in (12, 9)] == [852, 152]


def test_text_heights():
    assert runs((drawn("ebu-6-h") > 64).any(axis=1)) == [8, 12, 16, 20] * 6
    assert runs((drawn("ebu-6-v")[:, :320] > 64).any(axis=1))[:8] == [8, 12, 16, 20] * 2


@pytest.mark.parametrize(
    ("name", "width", "height"), [("h", 1920, 1080), ("h", 720, 576), ("v", 1920, 1080), ("v", 960, 540)]
)
def test_text_speeds_are_the_same_screen_rate_at_any_size(name, width, height):
    before, after = (drawn(f"ebu-6-{name}", width, height, time_s) for time_s in (1.98, 2.1))
    if name == "v":
        before, after = before.T, after.T
    scale = width / 1920 if name == "h" else height / 1080
    for lane, speed in enumerate(range(200, 1201, 200)):
        shift = round(speed * 0.12 * scale)
        earlier, later = (np.array_split(image, 6)[lane].astype(int) for image in (before, after))
        assert earlier.max() > 800
        assert np.abs(earlier[:, shift:] - later[:, :-shift]).max() <= 1


def test_the_zone_plates_move_loop_and_have_a_swapped_stretch():
    picture = PATTERNS["ebu-8"]
    start, next_field, looped = (
        drawn("ebu-8", 320, 180, t).astype(int) for t in (0, 0.02, picture.duration_s)
    )
    assert np.abs(start - next_field).max() > 400
    assert np.abs(start - looped).max() <= 1
    assert 0 < picture.swapped_fields_s[0] < picture.swapped_fields_s[1] < picture.duration_s


@pytest.mark.parametrize(
    ("name", "scan", "rate", "lines"),
    [
        ("top", "progressive", 50, [0, 1, 2, 3, 4]),
        ("top", "interlaced", 25, [0, 2, 4, 6, 8]),
        ("centre", "psf", 25, [286, 287, 288, 289, 290]),
        ("centre", "interlaced", 25, [284, 286, 288, 290, 292]),
    ],
)
def test_five_lines_flash_for_one_field(name, scan, rate, lines):
    first, *rest = frames(PATTERNS[f"ebu-9-{name}"], Raster(16, 576, 16 / 9, scan, rate), rate)
    assert np.flatnonzero(first[:, 0, 0] != 64).tolist() == lines
    assert (first[lines] == 940).all()
    assert all((frame == 64).all() for frame in rest)


@settings(max_examples=15)
@given(
    st.sampled_from([STUDIO, EIGHT, Signal(8), Signal(12)]),
    st.integers(16, 300),
    st.integers(16, 300),
    st.floats(0.2, 5),
    st.floats(0, 3),
)
def test_every_pattern_draws_at_any_size(signal, width, height, aspect, time_s):
    for name, picture in catalogue(signal, aspect).items():
        image = render(picture, Canvas(width, height, aspect, time_s))
        assert image.shape[:2] == (height, width)
        assert name == "ebu-11" or -0.5 < image.min() <= image.max() < signal.top + 0.5, name
