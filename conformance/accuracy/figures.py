"""The pictures. None holds more than a few thousand numbers, however many patches there are."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import numpy as np

from pytest_display import Array, Axis, Evidence, Plot, Readings, Series, Signal, Swatches, Table
from pytest_display.metrics.colorimetry import uv, xyz_from_xy
from pytest_display.metrics.rgb import bradford
from pytest_display.metrics.transfer import srgb_level

from . import scopes
from .comparison import RELATIVE, Comparison
from .patch_sets import HDR_WHITE
from .targets import D65, TARGETS

MOST_PATCHES, WORST_PATCHES, MOST_ARROWS, MOST_DOTS, MOST_ROWS = 2000, 96, 80, 130, 26
_CODE, _ROUND = "Grey code", [0, 1, 2, 0]


def _evenly(count: int, most: int, *also: int) -> Array:
    return np.unique([*np.linspace(0, count - 1, min(count, most)).round().astype(int), *also])


def _series(label: str, x: Array, y: Array, colour: str = "") -> Series:
    kept = _evenly(len(x), MOST_DOTS, int(np.nan_to_num(y).argmax()), int(np.nan_to_num(y).argmin()))
    return Series(label, x[kept], y[kept].round(5), "marked" if len(x) <= 33 else "line", colour)


def _through(
    label: str, points: Array, style: Literal["line", "guide", "arrows"], colour: str = ""
) -> Series:
    return Series(label, points[:, 0], points[:, 1], style, colour)


def against_area(readings: Readings, signal: Signal) -> Plot | None:
    if len(by_size := scopes.brightest_by_size(readings, signal)) < 2:
        return None
    areas, light = zip(*sorted(by_size.items()), strict=True)
    axes = Axis("Patch area, % of the screen"), Axis("Luminance, cd/m²")
    return Plot("Luminance against area", *axes, [Series("", areas, light, "marked")])


def curve(
    greys: Comparison, steps: Array, errors: Array, each: Array, signal: Signal
) -> Iterator[Plot | Table]:
    """``each`` is every step's gamma, or in HDR its 720·ΔI."""
    patches, title, smooth = greys.patches, greys.target.title, np.linspace(0, 1, 65)
    scale, unit = (1, "cd/m²") if patches.absolute else (100 / greys.white[0, 1], "% of white")
    codes, light = patches.rgb[:, 0], scale * patches.luminance
    wanted = scale * greys.light_of(smooth[:, None] * np.ones(3))[:, 1]
    lit = light > 0 if greys.is_hdr else np.ones(len(light), bool)
    shown = (wanted >= light[lit].min() / 2) & (wanted <= 2 * light.max()) if greys.is_hdr else smooth >= 0
    aim = Series(title, signal.codes(smooth[shown]), wanted[shown].round(5), "guide", "black")
    axis = Axis(f"Luminance, {unit}", log=greys.is_hdr)
    yield Plot("Tone curve", Axis(_CODE), axis, [_series("measured", codes[lit], light[lit]), aim])

    name = "720·ΔI" if greys.is_hdr else "Gamma"
    if greys.is_hdr:
        aim = Series(title, codes[steps][[0, -1]], [0, 0], "guide", "black")
        caption = "Above zero is too bright. One unit is about the least that can be seen."
    else:
        inner = smooth[1:-1]
        gamma = np.log(wanted[1:-1] / wanted[-1]) / np.log(inner)
        aim = Series(title, signal.codes(inner), gamma.round(4), "guide", "black")
        caption = "Above the target's line, a grey is too dark; below it, too bright."
    pair = [_series("measured", codes[steps], each), aim]
    yield Plot(f"{name} at each step", Axis(_CODE), Axis(name), pair, caption=caption)

    columns = codes[steps].tolist(), light[steps], scale * greys.wanted[steps, 1], errors, each
    kept = _evenly(len(errors), MOST_ROWS - 1, int(np.abs(errors).argmax()))
    rows = [[column[at] for column in columns] for at in kept]
    heads = ["Code", f"Read, {unit}", "Target", "Error, %", name]
    yield Table("Steps of the curve", heads, rows, [0, None, None, 1, 2], _part_of(kept, errors))


def _part_of(kept: Array, every: Array) -> str:
    return f"{len(kept)} of {len(every)} steps, with the worst." * (len(kept) < len(every))


def grey_balance(greys: Comparison, lit: Evidence, errors: Array, away: Array) -> Iterator[Plot | Table]:
    shares = 100 * (lit.xyz / lit.xyz[:, 1:2]) @ np.linalg.inv(greys.target.matrix).T
    codes = lit.rgb[:, 0]
    series = [
        _series(name, codes, share, name)
        for name, share in zip(("red", "green", "blue"), shares.T, strict=True)
    ]
    series.append(Series("D65", codes[[0, -1]], [100, 100], "guide", "black"))
    caption = "A neutral grey has all three at 100 %. The one on top tints it."
    yield Plot("Grey balance", Axis(_CODE), Axis("Channel, % of a neutral grey's"), series, caption=caption)
    kept = _evenly(len(errors), MOST_ROWS - 1, int(errors.argmax()))
    rows = [[int(codes[at]), errors[at], away[at]] for at in kept]
    yield Table("Tint of each grey", ["Code", greys.unit, "Δu'v'"], rows, [0, 2, 4], _part_of(kept, errors))


def chromaticity(found: Comparison, judged: Array) -> Plot:
    patches = found.patches
    # A dark patch's chromaticity is mostly that of the display's black.
    bright = np.flatnonzero(
        judged & (found.wanted[:, 1] >= 0.02 * min(found.white[0, 1], HDR_WHITE if found.is_hdr else np.inf))
    )
    shown = (
        bright[_evenly(len(bright), MOST_ARROWS, int(found.errors()[bright].argmax()))]
        if len(bright)
        else bright
    )
    tails_and_tips = uv(np.stack([found.wanted[shown], found.xyz[shown]], axis=1)).reshape(-1, 2).round(5)
    series = [_through(found.target.title, uv(xyz_from_xy(found.target.primaries))[_ROUND], "guide", "black")]
    pure = patches.only((scopes.pure if found.is_hdr else scopes.primaries)(patches.levels))
    if pure.levels.any(axis=0).all():
        series.append(_through("this display", uv(pure.measured[pure.levels.argmax(axis=0)])[_ROUND], "line"))
    series.append(_through("from target to reading", tails_and_tips, "arrows", "red"))
    caption = f"{len(shown)} of {judged.sum()} patches, without the darkest." * bool(
        len(shown) < judged.sum()
    )
    if (np.ptp(patches.levels[shown], axis=1) < 0.01).all():
        white = _through("D65", uv([D65]), "guide")
        return Plot(
            "Chromaticity of the greys",
            Axis("u'"),
            Axis("v'"),
            [white, series[-1]],
            equal=True,
            caption=caption,
        )
    return Plot("Chromaticity", Axis("u'"), Axis("v'"), series, equal=True, locus="uv", caption=caption)


def spread(found: Comparison, judged: Array) -> Plot | None:
    errors = found.errors()[judged]
    if len(errors) < 12:
        return None
    width = next((each for each in (0.1, 0.2, 0.5, 1, 2, 5, 10) if errors.max() < 24 * each), 50)
    counts = np.bincount((errors / width).astype(int))
    bars = Series("", (np.arange(len(counts)) + 0.5) * width, counts, "bars")
    caption = f"{found.unit} 1 is about the least difference that can be seen, side by side."
    return Plot("How the errors spread", Axis(found.unit), Axis("Patches"), [bars], caption=caption)


def swatches(found: Comparison, judged: Array, reference: str) -> Iterator[Swatches]:
    errors, shown = found.errors(reference), np.flatnonzero(judged)
    caption = (
        "The left half is the target and the right half the reading, as nearly as this page can show them."
    )
    if len(shown) > MOST_PATCHES:
        caption = f"The {WORST_PATCHES} worst of {len(shown)}. {caption}"
        shown = shown[np.argsort(-errors[shown], kind="stable")[:WORST_PATCHES]]
    kind = f", {reference}" * (not found.is_hdr)
    yield _swatches(f"Each patch's error: {found.unit}{kind}", found, shown, reference, caption)
    if len(others := np.flatnonzero(~found.judged & found.patches.has_colour)):
        caption = f"These are {' or '.join(found.left_out)}, and count in no figure."
        yield _swatches(
            f"Not judged: {found.unit}{kind}",
            found,
            others[_evenly(len(others), WORST_PATCHES)],
            reference,
            caption,
        )


def _swatches(title: str, found: Comparison, shown: Array, reference: str, caption: str) -> Swatches:
    shown = shown[np.argsort(~found.patches.is_grey[shown], kind="stable")]
    wanted, read, white = found.wanted[shown], found.xyz[shown], found.white[0]
    read = bradford(read, white, D65 * white[1]) if reference == RELATIVE else read
    pair = (
        np.array([wanted, read])
        @ np.linalg.inv(TARGETS["srgb"].matrix).T
        / (HDR_WHITE if found.is_hdr else white[1])
    )
    # Both halves give way together, so that what is brighter than the page keeps its difference.
    pair /= np.maximum(pair.max(axis=(0, 2), keepdims=True), 1)
    left, right = np.rint(255 * srgb_level(pair)).astype(int) @ (1 << 16, 1 << 8, 1)
    names = ["{} {} {}".format(*rgb) for rgb in found.patches.rgb[shown].tolist()]
    colours = ([f"#{each:06x}" for each in half.tolist()] for half in (left, right))
    return Swatches(
        title, names, next(colours), next(colours), found.errors(reference)[shown].round(4), caption
    )
