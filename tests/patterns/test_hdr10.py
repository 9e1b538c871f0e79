"""HDR10 files, read back by ffprobe and by ffmpeg's own conversion to R'G'B'."""

import json
import subprocess

import numpy as np
import pytest

from pytest_display import BenchFault, Picture, Signal, StaticMetadata
from pytest_display.cli import main
from pytest_display.patterns import hdr10
from pytest_display.patterns.export import Export
from pytest_display.patterns.frames import Raster

RASTER = Raster(320, 180, 16 / 9, frame_rate=4)
# P3's green at 1000 cd/m², in full range.
GREEN = Picture.patch(
    Signal(10, transfer="pq"), (592, 762, 354), 10, metadata=StaticMetadata(600, 60, 700, 0.005)
)


@pytest.fixture
def tool(system_tool):
    system_tool("ffmpeg", "ffmpeg")
    return lambda name, path, rest: (
        subprocess.run(
            [name, "-v", "error", "-i", path, *rest.split()], capture_output=True, check=True
        ).stdout
    )


def test_a_file_has_its_colour_its_metadata_and_its_length(tool, tmp_path):
    (path,) = Export(tmp_path, "hdr10", RASTER, seconds=2.5).write([GREEN])
    probed = json.loads(tool("ffprobe", path, "-show_streams -show_frames -of json"))
    (stream,), last = probed["streams"], probed["frames"][-1]
    tags = [
        stream[key] for key in ("profile", "color_transfer", "color_primaries", "color_space", "color_range")
    ]
    assert tags == ["Main 10", "smpte2084", "bt2020", "bt2020nc", "tv"]
    assert (len(probed["frames"]), float(stream["duration"])) == (10, 2.5)
    side = {key: value for part in last["side_data_list"] for key, value in part.items()}
    assert (side["max_content"], side["max_average"], side["red_x"]) == (600, 60, "34000/50000")
    assert (side["max_luminance"], side["min_luminance"]) == ("7000000/10000", "50/10000")
    rgb = tool("ffmpeg", path, "-vf zscale,format=gbrp10le -f rawvideo -")
    green, blue, red = np.frombuffer(rgb, "<u2").reshape(10, 3, 180, 320)[-1].astype(int)
    assert (red[90, 160], green[90, 160], blue[90, 160]) == pytest.approx((592, 762, 354), abs=1)
    assert green[5, 5] == 0


def test_a_file_whose_codes_changed_is_not_kept(tool, tmp_path, monkeypatch):
    monkeypatch.setattr(hdr10, "_x265_settings", lambda metadata: "log-level=error:qp=51")
    with pytest.raises(BenchFault, match="codes at the middle of a patch"):
        list(Export(tmp_path, "hdr10", RASTER, seconds=0.25).write([GREEN]))
    assert not list(tmp_path.iterdir())


def test_the_command_says_what_a_file_asks_for(tool, tmp_path, capsys):
    options = ["--format=hdr10", "--size=320x180", "--seconds=0.04", f"--out={tmp_path}"]
    assert main(["patterns", "pq-grey-203", *options]) == 0
    assert (
        "pq-grey-203_320x180_hdr10.mp4  R, G, B at the centre: 203.7, 203.7, 203.7" in capsys.readouterr().out
    )


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--size=320x181", "even sides"),
        ("--scan=psf", "progressive"),
        ("--range=full", "narrow"),
        ("--size=720", "needs ffmpeg"),
    ],
)
def test_what_cannot_be_written_is_refused(option, cause, tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["patterns", "--format=hdr10", option, f"--out={tmp_path}"]) == 4
    assert cause in capsys.readouterr().err
