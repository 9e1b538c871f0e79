"""``pytest-display patterns``: export test patterns as image or video files."""

from __future__ import annotations

import argparse
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from pytest_display.model.errors import Exit, InputError
from pytest_display.model.picture import Picture
from pytest_display.model.signal import Signal
from pytest_display.patterns import hdr10
from pytest_display.patterns.export import HDR10, IMAGES, VIDEOS, Export, select
from pytest_display.patterns.frames import Raster

Catalogue = Callable[[Signal, float], Mapping[str, Picture]]

SIZES = {"1080": (1920, 1080), "720": (1280, 720), "576": (720, 576)}
SMALLEST, LARGEST = 16, 8192
_NTSC_RATES = {23.976: 24, 23.98: 24, 29.97: 30, 59.94: 60, 119.88: 120}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "names",
        nargs="*",
        metavar="PATTERN",
        help="a name or a glob, such as ebu-1 or 'ebu-4-*' (default: those of the standards for any display)",
    )
    add("--list", action="store_true", help="list the patterns, and write nothing")
    add(
        "--display",
        type=Path,
        metavar="FILE",
        help="a display file: the patterns of its claims, in its own codes",
    )
    add("--out", type=Path, default=Path("patterns"), metavar="DIR", help="default: patterns")
    add(
        "--format",
        type=str.lower,
        choices=[*IMAGES, *VIDEOS, HDR10],
        default="png",
        help="16-bit R'G'B' images (default: png), 10-bit 4:2:2 BT.709 video, or HDR10 in MP4. "
        "uyvy10-packed is Cb Y Cr Y in five bytes, most significant bit first",
    )
    add("--size", type=_size, default="1080", help="1080 (default), 720, 576 or WIDTHxHEIGHT")
    add(
        "--aspect",
        type=_aspect,
        help="the picture's shape, such as 4:3 (default: square pixels; 16:9 at 720x576)",
    )
    add("--bit-depth", type=int, choices=(8, 10, 12), default=10, help="of an image's codes (default: 10)")
    add(
        "--range",
        type=str.lower,
        choices=("narrow", "full"),
        default="narrow",
        help="of an image's codes (default: narrow)",
    )
    add(
        "--scan",
        type=str.lower,
        choices=("progressive", "interlaced", "psf"),
        default="progressive",
        help="of sequences (default: progressive)",
    )
    add("--frame-rate", type=_between(1, 240), metavar="HZ", help="default: 50 progressive, else 25")
    add(
        "--seconds",
        type=_between(0.001, 86400),
        help="length (default: one frame of a still, a minute in HDR10; one loop of a sequence)",
    )


def run(options: argparse.Namespace) -> int:
    from pytest_display.judging.standards import Standards

    if not options.display:
        # Unasked, a standard for one kind of display adds nothing to the folder that a script expects.
        is_asked = options.names or options.list or options.format == HDR10
        standards = [each for each in Standards().load_all() if is_asked or not each.in_survey]
        return export(options, [each.patterns for each in standards if each.patterns])
    from pytest_display.run.loading import load_inputs
    from pytest_display.run.options import Options
    from pytest_display.run.shared_inputs import SharedInputs

    inputs, _ = load_inputs(options.display, SharedInputs(Options(options.display)))
    catalogues = [each.patterns for each in inputs.standards.values() if each.patterns]
    return export(options, catalogues, inputs.file.display.signal)


def export(options: argparse.Namespace, catalogues: Iterable[Catalogue], own: Signal | None = None) -> int:
    """``own`` is the signal of a display file."""
    signal, raster = Signal(options.bit_depth, options.range), _raster(options)
    if options.format not in IMAGES and signal != Signal(10, "narrow"):
        raise InputError(
            f"{options.format} is always 10-bit narrow range", remedy="Leave out --bit-depth and --range."
        )
    if is_hdr := options.format == HDR10:
        signal, catalogues = hdr10.SIGNAL, [*[hdr10.catalogue] * (not own), *catalogues]
    if own and options.format not in VIDEOS:
        signal = own
    known = {
        name: picture
        for catalogue in catalogues
        for name, picture in catalogue(signal, raster.aspect).items()
    }
    pictures = select(known, options.names)
    if not (options.names or (own and not is_hdr) or (options.list and not is_hdr)):
        # An SDR white would ask for 10 000 cd/m² in HDR, and an HDR white would be grey in SDR.
        pictures = [picture for picture in pictures if bool(picture.metadata) == is_hdr]
    if not pictures:
        raise InputError("no standard in play has such patterns")
    if options.list:
        for picture in pictures:
            print(
                f"{picture.name:14}sequence, {picture.duration_s:g} s" if picture.duration_s else picture.name
            )
        return Exit.MET
    paths = Export(options.out, options.format, raster, options.seconds).write(pictures)
    for path, picture in zip(paths, pictures, strict=True):
        asked = (
            ", ".join(f"{light:.5g}" for light in hdr10.light_at_centre(picture, raster)) if is_hdr else ""
        )
        print(f"{path}  R, G, B at the centre: {asked} cd/m²" if asked else path, flush=True)
    if is_hdr:
        print(
            "The files are narrow-range Y'CbCr 4:2:0, not full-range RGB. Say so in a report that uses them."
        )
    if options.format in VIDEOS and raster.height <= 576:
        print("The colours are BT.709. Set the monitor to that matrix: at this size it may assume BT.601.")
    return Exit.MET


def _raster(options: argparse.Namespace) -> Raster:
    width, height = options.size
    aspect = options.aspect or (16 / 9 if options.size == SIZES["576"] else width / height)
    rate = options.frame_rate or (50 if options.scan == "progressive" else 25)
    return Raster(
        width, height, aspect, options.scan, _NTSC_RATES[rate] / 1.001 if rate in _NTSC_RATES else rate
    )


def _size(text: str) -> tuple[int, int]:
    if text in SIZES:
        return SIZES[text]
    if not (found := re.fullmatch(r"(\d{1,9}) *[xX×] *(\d{1,9})", text)):
        hint = " The scan is chosen with --scan." if re.fullmatch(r"\d+(i|p|psf)\d*", text.lower()) else ""
        raise argparse.ArgumentTypeError(f"{text!r} is not 1080, 720, 576 or WIDTHxHEIGHT.{hint}")
    width, height = int(found[1]), int(found[2])
    if min(width, height) < SMALLEST or max(width, height) > LARGEST:
        raise argparse.ArgumentTypeError(f"each side must be from {SMALLEST} to {LARGEST} pixels")
    return width, height


def _aspect(text: str) -> float:
    across, _, down = text.replace(",", ".").partition(":")
    try:
        aspect = float(across) / float(down or 1)
    except (ValueError, ZeroDivisionError):
        aspect = 0
    if not 0.2 <= aspect <= 5:
        raise argparse.ArgumentTypeError(f"{text!r} is not a shape from 1:5 to 5:1, such as 16:9 or 1.85")
    return aspect


def _between(lowest: float, highest: float) -> Callable[[str], float]:
    def number(text: str) -> float:
        value = float(text.replace(",", "."))
        if not lowest <= value <= highest:
            raise argparse.ArgumentTypeError(f"{text!r} is not from {lowest:g} to {highest:g}")
        return value

    return number
