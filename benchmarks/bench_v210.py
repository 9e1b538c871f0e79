"""Packing 100 frames of 1080p as v210, against an ffmpeg process that does the same.

Each reads the same planar 10-bit frames from a file, and writes to the null device.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, fastest
from pytest_display.patterns.video import Planes, pack_v210

WIDTH, HEIGHT, FRAMES, DISTINCT = 1920, 1080, 100, 10


def _ours(source: Path, target: Path, frames: int) -> None:
    with source.open("rb") as planar, target.open("wb") as packed:
        samples = np.empty((4, HEIGHT, WIDTH // 2), dtype="<u2")
        for number in range(frames):
            planar.seek(number % DISTINCT * samples.nbytes)
            planar.readinto(samples)
            packed.write(pack_v210(Planes(samples[:2].reshape(HEIGHT, WIDTH), samples[2], samples[3])).data)


def _ffmpeg(source: Path, target: Path, frames: int) -> None:
    reading = f"-v error -nostdin -y -stream_loop -1 -f rawvideo -pix_fmt yuv422p10le -s {WIDTH}x{HEIGHT} -i"
    writing = f"-frames:v {frames} -c:v v210 -f rawvideo"
    subprocess.run(["ffmpeg", *reading.split(), source, *writing.split(), target], check=True)


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        source, ours, theirs = (Path(name) / file for file in ("in.yuv", "ours.v210", "theirs.v210"))
        np.random.default_rng(1).integers(4, 1020, DISTINCT * 2 * WIDTH * HEIGHT, dtype="<u2").tofile(source)
        _ours(source, ours, 2)
        _ffmpeg(source, theirs, 2)
        assert ours.read_bytes() == theirs.read_bytes(), "the two do not do the same work"
        null = Path(os.devnull)
        own_s, ffmpeg_s = fastest(
            lambda: _ours(source, null, FRAMES), lambda: _ffmpeg(source, null, FRAMES), rounds=3
        )
    detail = f"{own_s:.2f} s against {ffmpeg_s:.2f} s"
    yield Figure("100 frames of 1080p as v210, over ffmpeg's time", own_s / ffmpeg_s, 5, detail=detail)
