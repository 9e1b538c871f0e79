"""Writing pictures as image and video files."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import repeat
from pathlib import Path

from pytest_display.model.errors import BenchFault, InputError, suggest
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Array
from pytest_display.patterns import hdr10, images, video
from pytest_display.patterns.frames import Raster, frames

IMAGES = {"png": images.png, "tiff": images.tiff}
VIDEOS = {
    "v210": (video.pack_v210, video.v210_line_bytes),
    "uyvy10-packed": (video.pack_uyvy, video.uyvy_line_bytes),
}
HDR10 = "hdr10"
_SCAN_MARKS = {"progressive": "p", "interlaced": "i", "psf": "psf"}


def select(catalogue: Mapping[str, Picture], globs: Sequence[str]) -> list[Picture]:
    """The pictures that match, in the catalogue's order; all of them without a glob."""
    for glob in globs:
        if not any(fnmatchcase(name.lower(), glob.lower()) for name in catalogue):
            raise InputError(f"there is no pattern {glob!r} for this signal", remedy=suggest(glob, catalogue))
    return [
        picture
        for name, picture in catalogue.items()
        if any(fnmatchcase(name.lower(), glob.lower()) for glob in globs or ["*"])
    ]


@dataclass(frozen=True)
class Export:
    folder: Path
    format: str
    raster: Raster
    seconds: float | None = None
    """The length of each video and sequence. Without it: one frame of a still, one loop of a sequence."""

    def write(self, pictures: Sequence[Picture]) -> Iterator[Path]:
        """Yields each file once it is whole. A sequence of images is a folder of numbered frames."""
        if self.format == HDR10:
            hdr10.refuse_unfit(self.raster)
        if self.format in VIDEOS and self.raster.width % 2:
            raise InputError(f"4:2:2 video needs an even width, not {self.raster.width}")
        if self.raster.scan != "progressive" and self.raster.height % 2:
            raise InputError(f"two fields need an even height, not {self.raster.height}")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot be used as a folder ({error.strerror})"
            raise InputError(cause, remedy="Choose another with --out.", file=self.folder) from None
        if self.format in VIDEOS:
            self._refuse_without_room(pictures)
        for picture in pictures:
            path = self._path(picture)
            with _drafted(path) as draft:
                if self.format == HDR10:
                    hdr10.write(picture, self.raster, self.seconds, draft)
                elif self.format in VIDEOS:
                    self._write_video(picture, draft)
                else:
                    self._write_images(picture, draft)
            yield path

    def frame_count(self, picture: Picture) -> int:
        if self.format in IMAGES and not picture.duration_s:
            return 1
        return self.raster.frames_in(self.seconds or picture.duration_s)

    def _path(self, picture: Picture) -> Path:
        raster = self.raster
        stem = f"{picture.name}_{raster.width}x{raster.height}"
        if picture.duration_s:
            stem += f"{_SCAN_MARKS[raster.scan]}{round(raster.frame_rate, 2):g}"
        if picture.duration_s and self.format in IMAGES:
            return self.folder / f"{stem}_{self.format}"
        return self.folder / (f"{stem}_hdr10.mp4" if self.format == HDR10 else f"{stem}.{self.format}")

    def _refuse_without_room(self, pictures: Sequence[Picture]) -> None:
        frame_bytes = VIDEOS[self.format][1](self.raster.width) * self.raster.height
        needed, free = frame_bytes * sum(map(self.frame_count, pictures)), shutil.disk_usage(self.folder).free
        if needed > free:
            cause = f"the files need {needed / 1e9:.3g} GB, and {free / 1e9:.3g} GB is free"
            raise InputError(cause, remedy="Name fewer patterns, or choose another --out.", file=self.folder)

    def _write_video(self, picture: Picture, draft: Path) -> None:
        pack, count = VIDEOS[self.format][0], self.frame_count(picture)
        packed: Iterable[Array] = (
            pack(video.planes(frame, picture.signal)) for frame in frames(picture, self.raster, count)
        )
        if not picture.duration_s:
            packed = repeat(next(iter(packed)), count)
        with draft.open("wb") as file:
            for frame in packed:
                file.write(frame.data)

    def _write_images(self, picture: Picture, draft: Path) -> None:
        if picture.duration_s:
            draft.mkdir()
        for number, frame in enumerate(frames(picture, self.raster, self.frame_count(picture))):
            path = draft / f"{number:06}.{self.format}" if picture.duration_s else draft
            path.write_bytes(IMAGES[self.format](frame, picture.signal, self.raster.aspect))


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    """A headerless video that is cut short would pass for a whole one, so it gets its name last."""
    draft = path.with_name(f".{path.name}.part")
    try:
        _remove(draft)
        yield draft
        if draft.is_dir():
            _remove(path)
        draft.replace(path)
    except OSError as error:
        remedy = "Free some space, check the folder's permissions, or choose another --out."
        raise BenchFault(f"cannot be written ({error.strerror})", remedy=remedy, file=path) from None
    finally:
        with suppress(OSError):
            _remove(draft)


def _remove(path: Path) -> None:
    """A file, or a folder of numbered frames. A folder that holds anything else is left whole."""
    if not path.is_dir():
        path.unlink(missing_ok=True)
        return
    files = list(path.iterdir())
    if all(file.stem.isdecimal() and file.suffix[1:] in IMAGES for file in files):
        for file in files:
            file.unlink()
    path.rmdir()
