import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from pytest_display.model.picture import Box, Canvas, Picture
from pytest_display.model.signal import Signal
from pytest_display.patterns.frames import Raster, frames
from pytest_display.patterns.raster import deepened, pixel_span, render, whole_codes


@given(st.integers(1, 16), st.integers(16, 5000))
def test_cells_tile_a_line(cells, pixels):
    spans = [pixel_span(index / cells, 1 / cells, pixels) for index in range(cells)]
    assert [span.start for span in spans] + [pixels] == [0] + [span.stop for span in spans]


def test_a_thin_box_keeps_a_pixel():
    assert pixel_span(0.5, 1e-6, 10) == slice(5, 6)
    assert pixel_span(1, 1e-6, 10) == slice(9, 10)


def test_boxes_cover_the_artwork_in_order_and_leave_it_unchanged():
    artwork = np.full((1, 4, 3), 9, dtype=np.float32)
    boxes = (Box(0, 0, 0.5, 1, (1, 2, 3)), Box(0.25, 0, 0.5, 1, (4, 5, 6)))
    image = render(Picture(Signal(), (0, 0, 0), boxes, artwork=lambda canvas: artwork), Canvas(4, 1, 4))
    assert image[0].tolist() == [[1, 2, 3], [4, 5, 6], [4, 5, 6], [9, 9, 9]]
    assert (artwork == 9).all()


def test_codes_round_half_up_and_clip():
    assert whole_codes([-3, 0.49, 0.5, 2.5, 255.4, 999], Signal(8)).tolist() == [0, 0, 1, 3, 255, 255]


def test_deepening_shifts_narrow_range_and_stretches_full_range():
    assert deepened([64, 940, 1019], Signal(10, "narrow"), 16).tolist() == [4096, 60160, 65216]
    assert deepened([0, 1, 255], Signal(8), 16).tolist() == [0, 257, 65535]


def shown_times(scan, frame_rate, count):
    """The milliseconds on the two lines of each frame."""

    def clock(canvas):
        return np.full((2, 1, 3), 1000 * canvas.time_s)

    picture = Picture(Signal(), (0, 0, 0), artwork=clock, duration_s=0.12, swapped_fields_s=(0.04, 0.08))
    return [
        frame[:, 0, 0].round().tolist() for frame in frames(picture, Raster(1, 2, 1, scan, frame_rate), count)
    ]


def test_interlace_is_top_field_first_but_for_the_swapped_stretch():
    assert shown_times("interlaced", 25, 4) == [[0, 20], [60, 40], [80, 100], [0, 20]]


def test_progressive_and_psf_frames_are_one_moment():
    assert shown_times("psf", 25, 4) == [[0, 0], [40, 40], [80, 80], [0, 0]]
    assert shown_times("progressive", 50, 3) == [[0, 0], [20, 20], [40, 40]]
