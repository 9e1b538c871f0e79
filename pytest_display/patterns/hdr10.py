"""HDR10 video: HEVC in MP4 with static metadata, encoded by ffmpeg and checked by decoding it."""

from __future__ import annotations

import math
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import repeat
from pathlib import Path

import numpy as np

from pytest_display.metrics.transfer import pq_level, pq_light
from pytest_display.metrics.ycbcr import levels_from_ycbcr
from pytest_display.model.errors import BenchFault, InputError
from pytest_display.model.hdr import StaticMetadata
from pytest_display.model.picture import CENTRE, Box, Picture
from pytest_display.model.signal import COLOURS, Array, Rgb, Signal
from pytest_display.patterns import video
from pytest_display.patterns.frames import Raster, frames
from pytest_display.patterns.raster import pixel_box

SIGNAL = Signal(10, "narrow", "pq")
STILL_S = 60.0
_GREYS_CD = (0.1, 1, 5, 10, 20, 50, 100, 203, 400, 600, 1000, 2000, 4000, 10_000)
_AREAS = (1, 2, 5, 10, 25, 50, 100)
_REFERENCE_WHITE_CD = 203
_RAW = ("-f", "rawvideo", "-pix_fmt", "yuv420p10le")
_COLOUR = "-color_range tv -color_primaries bt2020 -color_trc smpte2084 -colorspace bt2020nc"
# Half the side of the square that is checked at a patch's middle, in pixels.
_CHECKED = 8


def catalogue(signal: Signal, aspect: float) -> dict[str, Picture]:
    """The patches that an HDR display is usually read on."""

    def patch(name: str, light: float, area: float = 10, colour: str = "white") -> Picture:
        red, green, blue = (signal.code(float(pq_level(light * lit))) for lit in COLOURS[colour])
        peak = max(light, StaticMetadata.peak)
        metadata = StaticMetadata(peak, max(light * area / 100, StaticMetadata.max_fall), peak)
        return replace(Picture.patch(signal, (red, green, blue), area, metadata=metadata), name=f"pq-{name}")

    pictures = [patch("black", 0, 100), *(patch(f"grey-{light:g}", light) for light in _GREYS_CD)]
    pictures += [patch(f"peak-{area}", 10_000, area) for area in _AREAS]
    pictures += [
        patch(name, _REFERENCE_WHITE_CD, 10, name) for name in COLOURS if name not in ("white", "black")
    ]
    return {picture.name: picture for picture in pictures} if signal.transfer == "pq" else {}


def refuse_unfit(raster: Raster) -> None:
    if raster.width % 2 or raster.height % 2:
        raise InputError(f"4:2:0 video needs even sides, not {raster.width}x{raster.height}")
    if raster.scan != "progressive":
        raise InputError("HDR10 video is progressive", remedy="Leave out --scan.")
    if not shutil.which("ffmpeg"):
        raise InputError(
            "HDR10 video needs ffmpeg", remedy="Install one with libx265, and put it on the PATH."
        )


def write(picture: Picture, raster: Raster, seconds: float | None, path: Path) -> None:
    picture = replace(picture, boxes=tuple(_on_even_pixels(box, raster) for box in picture.boxes))
    count = raster.frames_in(seconds or picture.duration_s or STILL_S)
    # One loop, or a second of a still, is encoded. The rest are copies of it.
    loop = min(raster.frames_in(picture.duration_s or 1), count)
    image = next(frames(picture, raster, 1))
    first = _planes(image, picture.signal)
    moving = (_planes(frame, picture.signal) for frame in frames(picture, raster, loop))
    rate = Fraction(raster.frame_rate).limit_denominator(1001)
    shape = Fraction(raster.aspect).limit_denominator(1000)
    settings = _x265_settings(picture.metadata or _of_content(image, picture.signal))
    with tempfile.TemporaryDirectory() as folder:
        once = Path(folder, "once.mp4")
        source = [*_RAW, "-s", f"{raster.width}x{raster.height}", "-r", str(rate), "-i", "-"]
        coding = ["-c:v", "libx265", "-preset", "veryfast", "-x265-params", settings, *_COLOUR.split()]
        coding += ["-aspect", f"{shape.numerator}:{shape.denominator}"]
        _ffmpeg([*source, *coding, str(once)], moving if picture.duration_s else repeat(first, loop))
        copies = ["-stream_loop", str(math.ceil(count / loop) - 1), "-i", str(once), "-frames:v", str(count)]
        _ffmpeg([*copies, "-c", "copy", "-tag:v", "hvc1", "-f", "mp4", f"file:{path}"])
    _check(picture, first, _ffmpeg(["-i", f"file:{path}", "-frames:v", "1", *_RAW, "-"]))


def light_at_centre(picture: Picture, raster: Raster) -> Rgb:
    """What the file asks of each channel, in cd/m², once its codes are rounded to Y'CbCr."""
    image = next(frames(picture, raster, 1))[raster.height // 2, raster.width // 2]
    codes = [plane[0, 0] for plane in _planes(np.tile(image, (2, 2, 1)), picture.signal)]
    red, green, blue = pq_light(levels_from_ycbcr(codes, matrix="bt2020")).tolist()
    return red, green, blue


def _on_even_pixels(box: Box, raster: Raster) -> Box:
    """So that no chroma sample straddles an edge."""
    width, height = raster.width // 2, raster.height // 2
    lines, columns = pixel_box(box, width, height)
    size = ((columns.stop - columns.start) / width, (lines.stop - lines.start) / height)
    return Box(columns.start / width, lines.start / height, *size, box.rgb)


def _planes(image: Array, signal: Signal) -> video.Planes:
    y, cb, cr = video.planes(image, signal, "bt2020")
    return video.Planes(y, cb[::2], cr[::2])


def _of_content(image: Array, signal: Signal) -> StaticMetadata:
    light = pq_light(signal.levels(image.max(axis=2)))
    return StaticMetadata(light.max(), light.mean(), max(light.max(), StaticMetadata.peak))


def _x265_settings(metadata: StaticMetadata) -> str:
    red, green, blue, white = (
        f"({round(50_000 * x)},{round(50_000 * y)})" for x, y in (*metadata.primaries, metadata.white)
    )
    mastering = f"G{green}B{blue}R{red}WP{white}L({round(1e4 * metadata.peak)},{round(1e4 * metadata.black)})"
    # Lossless coding has a level that a television may refuse. Without B frames, a copy can end anywhere.
    return (
        "log-level=error:qp=4:bframes=0:hdr10=1:repeat-headers=1"
        f":max-cll={round(metadata.max_cll)},{round(metadata.max_fall)}:master-display={mastering}"
    )


def _ffmpeg(arguments: list[str], feed: Iterable[video.Planes] = ()) -> bytes:
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        command = ["ffmpeg", "-v", "error", "-y", *arguments]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=output, stderr=errors)
        assert process.stdin
        try:
            with suppress(BrokenPipeError), process.stdin:
                for frame in feed:
                    process.stdin.writelines(plane.astype("<u2").tobytes() for plane in frame)
            process.wait()
        finally:
            process.kill()
            process.wait()
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            said = " ".join(errors.read(300).decode(errors="replace").split())
            raise BenchFault(
                f"ffmpeg failed ({said})", remedy="It needs libx265 with 10 bits, and room to write."
            )
        return output.read()


def _check(picture: Picture, sent: video.Planes, decoded: bytes) -> None:
    """Where a meter would look, the decoded codes must be those that were sent."""
    samples = np.frombuffer(decoded, "<u2")
    if samples.size != sum(plane.size for plane in sent):
        raise BenchFault(f"ffmpeg cannot decode {picture.name} again", remedy="Try another build of it.")
    middles = [CENTRE, *((box.x + box.width / 2, box.y + box.height / 2) for box in picture.boxes)]
    for plane, back in zip(sent, np.split(samples, [sent.y.size, sent.y.size + sent.cb.size]), strict=True):
        for x, y in middles:
            line, column = int(y * plane.shape[0]), int(x * plane.shape[1])
            spot = tuple(slice(max(at - _CHECKED, 0), at + _CHECKED) for at in (line, column))
            error = back.reshape(plane.shape)[spot].mean() - plane[spot].mean()
            if abs(error) >= 0.5:
                cause = f"ffmpeg changed {picture.name} by {error:+.1f} codes at the middle of a patch"
                raise BenchFault(cause, remedy="Choose a larger --size, or try another build of ffmpeg.")
