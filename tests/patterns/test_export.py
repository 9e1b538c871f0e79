"""The exported files, read back by ffmpeg."""

import argparse
import errno
import shutil
import subprocess
import tracemalloc

import numpy as np
import pytest
from PIL import Image

from conformance.ebu3325.patterns import TEST_COLOURS, catalogue
from pytest_display.cli import main, patterns
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Signal
from pytest_display.patterns.export import Export
from pytest_display.patterns.frames import Raster
from pytest_display.patterns.video import Planes, pack_uyvy, pack_v210

READERS = {"v210": "-f v210", "uyvy10-packed": "-f bitpacked -pixel_format yuv422p10"}
PACKERS = {"v210": pack_v210, "uyvy10-packed": pack_uyvy}


@pytest.fixture
def decode(system_tool):
    ffmpeg = system_tool("ffmpeg", "ffmpeg")

    def samples(path, reading, layout):
        command = [
            ffmpeg,
            "-v",
            "error",
            *reading.split(),
            "-i",
            path,
            "-f",
            "rawvideo",
            "-pix_fmt",
            layout,
            "-",
        ]
        return np.frombuffer(subprocess.run(command, capture_output=True, check=True).stdout, "<u2")

    return samples


@pytest.fixture
def decode_video(decode):
    def frames(path, width, height):
        reading = f"{READERS[path.suffix[1:]]} -video_size {width}x{height}"
        samples = decode(path, reading, "yuv422p10le").reshape(-1, 4, height, width // 2)
        return Planes(samples[:, :2].reshape(-1, height, width), samples[:, 2], samples[:, 3])

    return frames


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out #1 ²"


@pytest.fixture
def export(out):
    def run(words, patterns_of=catalogue):
        parser = argparse.ArgumentParser()
        patterns.add_arguments(parser)
        assert patterns.export(parser.parse_args([*words.split(), f"--out={out}"]), [patterns_of]) == 0
        return sorted(out.glob("*"))

    return run


def test_known_bytes():
    counting = Planes(
        *(np.array([codes], dtype=np.uint16) for codes in (range(101, 107), range(201, 204), range(301, 304)))
    )
    assert pack_v210(counting).tobytes() == bytes.fromhex("c994d112 66287306 2ea1b10c 69bca406") + bytes(112)
    white = Planes(*(np.array([codes], dtype=np.uint16) for codes in ([940, 940], [512], [512])))
    assert pack_uyvy(white).tobytes() == bytes.fromhex("80 3a c8 03 ac")


@pytest.mark.parametrize("layout", PACKERS)
@pytest.mark.parametrize("width", [720, 1280, 1920, 2048, 1366])
def test_ffmpeg_reads_every_code_back(decode_video, tmp_path, layout, width):
    chance = np.random.default_rng(width)
    frame = Planes(
        *(chance.integers(0, 1024, (70, size), dtype=np.uint16) for size in (width, width // 2, width // 2))
    )
    path = tmp_path / f"noise.{layout}"
    path.write_bytes(PACKERS[layout](frame).tobytes())
    for (decoded,), intended in zip(decode_video(path, width, 70), frame, strict=True):
        np.testing.assert_array_equal(decoded, intended)


@pytest.mark.parametrize("layout", PACKERS)
def test_colours_have_the_standards_ycbcr_codes(export, decode_video, out, layout):
    codes = {"red": (250, 409, 960), "green": (691, 167, 105), "blue": (127, 960, 471)}
    codes |= {colour.number: colour.ycbcr for colour in TEST_COLOURS}
    assert len(export(f"ebu-5-* --format {layout} --size 160x90")) == 18
    joined = out / f"all.{layout}"
    joined.write_bytes(b"".join((out / f"ebu-5-{name}_160x90.{layout}").read_bytes() for name in codes))
    decoded = decode_video(joined, 160, 90)
    for channel, (plane, black, step) in enumerate(zip(decoded, (64, 512, 512), (1, 2, 2), strict=True)):
        expected = np.full((18, 90, 160), black)
        expected[:, 39:51, 74:86] = np.array(list(codes.values()))[:, channel, None, None]
        np.testing.assert_array_equal(plane, expected[..., ::step])


@pytest.mark.parametrize(
    ("size", "width", "height"), [("1080", 1920, 1080), ("720", 1280, 720), ("576", 720, 576)]
)
def test_named_sizes(export, decode_video, size, width, height):
    (path,) = export(f"EBU-1 --format V210 --size {size} --seconds 0.04")
    assert path.name == f"ebu-1_{width}x{height}.v210"
    y, cb, cr = decode_video(path, width, height)
    assert y[:, height // 2, [0, width // 10, width // 2]].tolist() == [[502, 64, 940]] * 2
    assert (y[0, height // 2] == 940).sum() == 0.075 * width
    assert (cb == 512).all()
    assert (cr == 512).all()


@pytest.mark.parametrize(
    ("options", "mark", "count", "lines"),
    [
        ("", "p50", 50, [0, 1, 2, 3, 4]),
        ("--scan interlaced", "i25", 25, [0, 2, 4, 6, 8]),
        ("--scan PsF --frame-rate 29,97", "psf29.97", 30, [0, 1, 2, 3, 4]),
    ],
)
def test_sequences_as_video(export, decode_video, options, mark, count, lines):
    (path,) = export(f"ebu-9-top --format v210 --size 96x54 {options}")
    assert path.name == f"ebu-9-top_96x54{mark}.v210"
    y = decode_video(path, 96, 54).y
    assert len(y) == count
    assert np.argwhere(y[..., 0] == 940).tolist() == [[0, line] for line in lines]


@pytest.mark.parametrize("kind", ["png", "tiff"])
@pytest.mark.parametrize(("signal", "factor"), [("", 64), ("--bit-depth 8 --range full", 257)])
def test_images_hold_the_codes_in_16_bits(export, decode, kind, signal, factor):
    codes = np.random.default_rng(1).integers(0, 1024 if factor == 64 else 256, (131, 33, 3))

    def noise(signal, aspect):
        return {"noise": Picture(signal, (0, 0, 0), name="noise", artwork=lambda canvas: codes)}

    (path,) = export(f"--format {kind} --size 33x131 {signal}", noise)
    np.testing.assert_array_equal(decode(path, "", "rgb48le").reshape(codes.shape), codes * factor)


@pytest.mark.parametrize(("aspect", "shape"), [("", 64 / 45), ("--aspect 4:3", 16 / 15)])
@pytest.mark.parametrize(("kind", "key"), [("png", "aspect"), ("tiff", "resolution")])
def test_images_state_their_pixel_shape(export, aspect, shape, kind, key):
    (path,) = export(f"ebu-3-1 --size 576 --format {kind} {aspect}")
    with Image.open(path) as image:
        across, down = map(float, image.info[key])
        lit = np.asarray(image)[288, :, 0] > 200
    assert down / across == pytest.approx(shape)
    assert lit.sum() * shape == pytest.approx(576 / 7.5, abs=1)


def test_a_sequence_of_images_replaces_an_older_one_but_nothing_else(export):
    (folder,) = export("ebu-8 --size 32x18 --seconds 0.1")
    assert export("ebu-8 --size 32x18 --seconds 0.04") == [folder]
    assert sorted(file.name for file in folder.iterdir()) == ["000000.png", "000001.png"]
    (folder / "notes.txt").touch()
    with pytest.raises(BenchFault, match="cannot be written"):
        export("ebu-8 --size 32x18 --seconds 0.1")
    assert len(list(folder.iterdir())) == 3


def test_memory_does_not_grow_with_length(tmp_path):
    picture = catalogue(Signal(10, "narrow"), 16 / 9)["ebu-8"]

    def peak(seconds):
        tracemalloc.start()
        try:
            list(
                Export(tmp_path, "v210", Raster(320, 180, 16 / 9, "interlaced", 25), seconds).write([picture])
            )
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(4) < 1.2 * peak(0.2)


@pytest.mark.parametrize(
    ("error", "raised"),
    [(OSError(errno.ENOSPC, "No space left"), BenchFault), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_export_leaves_the_earlier_file_and_no_part(tmp_path, error, raised):
    def failing(canvas):
        if canvas.time_s:
            raise error
        return np.zeros((16, 16, 3))

    earlier = tmp_path / "film_16x16p50.v210"
    earlier.write_bytes(b"earlier")
    picture = Picture(Signal(10, "narrow"), (0, 0, 0), name="film", artwork=failing, duration_s=1)
    with pytest.raises(raised):
        list(Export(tmp_path, "v210", Raster(16, 16, 1)).write([picture]))
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == {earlier: b"earlier"}


def test_video_that_cannot_fit_is_refused_at_once(export, monkeypatch):
    room = shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: room._replace(free=5_529_599))
    with pytest.raises(InputError, match="GB is free"):
        export("ebu-1 --format v210")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: room._replace(free=5_529_600))
    assert export("ebu-1 --format v210")[0].stat().st_size == 5_529_600


def test_listing_writes_nothing(export, capsys):
    assert export("--list ebu-8 ebu-1") == []
    assert capsys.readouterr().out.splitlines() == ["ebu-1", "ebu-8         sequence, 3 s"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("ebu-1 pluge", "no pattern 'pluge'.*Did you mean ebu-pluge"),
        ("ebu-2 --range full", "no pattern 'ebu-2' for this signal"),
        ("--format v210 --size 33x32", "even width"),
        ("--scan psf --size 32x33", "even height"),
        ("--format v210 --bit-depth 8", "always 10-bit narrow"),
    ],
)
def test_bad_requests_write_nothing(export, out, words, cause):
    with pytest.raises(InputError, match=cause):
        export(words)
    assert not out.exists()


def test_a_file_is_no_folder(export, out):
    out.touch()
    with pytest.raises(InputError, match="cannot be used as a folder"):
        export("ebu-1")


@pytest.mark.parametrize(
    "option",
    [
        "--size=15x16",
        "--size=16x8193",
        "--size=1080i",
        "--aspect=16:0",
        "--aspect=nan",
        "--aspect=5.1",
        "--seconds=0",
        "--seconds=inf",
        "--frame-rate=241",
        "--format=uyvy",
    ],
)
def test_bad_options_exit_with_4(option, capsys):
    with pytest.raises(SystemExit) as stop:
        main(["patterns", option])
    assert stop.value.code == 4
    assert f"argument {option.split('=')[0]}" in capsys.readouterr().err


def test_the_limits_themselves_are_accepted(export):
    (path,) = export("ebu-1 --size 8192x16 --aspect 5 --frame-rate 240")
    with Image.open(path) as image:
        assert image.size == (8192, 16)


def test_standards_for_one_kind_of_display_are_written_only_when_asked(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(Export, "write", lambda self, pictures: (picture.name for picture in pictures))

    def families(*names):
        assert main(["patterns", *names, f"--out={tmp_path}"]) == 0
        return {name.partition("-")[0] for name in capsys.readouterr().out.split()}

    assert families() == {"ebu", "cross"}
    assert families("tg18-*") == {"tg18"}
