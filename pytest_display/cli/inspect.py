"""``pytest-display inspect``: what is understood of a measurement file."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from pytest_display.formats.readers import entry_to_start_from, read_data
from pytest_display.formats.syntax.cgats import is_cgats, parse_cgats
from pytest_display.formats.syntax.text import InputFile, refuse_excess
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.formats.tools.ccmx import ccmx_matrix
from pytest_display.formats.tools.lamp import read_spectra
from pytest_display.metrics.colorimetry import xy
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.dataset import TEXT_COLUMNS, Dataset, Source, Sweep
from pytest_display.model.display_file import DisplayFile
from pytest_display.model.errors import Exit, InputError
from pytest_display.model.signal import COLOURS, Array
from pytest_display.run.options import USUAL_FILE, named_or_usual

_MOST_SWEEPS = 12
_YAML = (".yaml", ".yml")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        nargs="?",
        metavar="FILE",
        help=f"a measurement or display file (default: {USUAL_FILE})",
    )


def run(options: argparse.Namespace) -> int:
    options.file = named_or_usual(options.file)
    try:
        lines = list(_correction_or_lamp(options.file)) or [
            line for data in read_named(options.file) for line in _describe(data)
        ]
    except InputError as error:
        if options.file.suffix.lower() not in _YAML:
            with suppress(BrokenPipeError):
                _print(entry_to_start_from(options.file, error))
        raise
    _print(lines)
    return Exit.MET


def _print(lines: list[str]) -> None:
    for line in lines:
        print("".join(character if character.isprintable() else " " for character in line), flush=True)


def read_named(path: Path) -> list[Dataset]:
    """A measurement file, or each entry of a display file's ``data``."""
    if path.suffix.lower() not in _YAML:
        return [read_data(DataEntry(file=str(path)), Path(), None)]
    document = read_yaml(path)
    given = document.validate(DisplayFile, document.content)
    if not given.data:
        raise InputError("the display file names no data", remedy="List files under data.", file=path)
    return [read_data(entry, path.parent, given.display.signal) for entry in given.data]


def _field(name: str, value: object) -> str:
    return f"  {name:<11}{value}"


def _correction_or_lamp(path: Path) -> Iterator[str]:
    file = InputFile.open(path)
    if not (is_cgats(file) and file.head.lstrip().upper().startswith(("CCMX", "CCSS", "SPECT"))):
        return
    refuse_excess(file)
    table = parse_cgats(file.text, file.name)
    yield str(path)
    if table.kind == "CCMX":
        yield _field("format", "correction matrix (.ccmx); it holds no readings")
        for index, row in enumerate(ccmx_matrix(file)):
            yield _field("" if index else "matrix", "  ".join(f"{value:12.6g}" for value in row))
    else:
        spectra = read_spectra(file)
        kind = "spectra for a colorimeter (.ccss)" if table.kind == "CCSS" else "spectrum (.sp)"
        yield _field("format", f"{kind}; it holds no readings")
        yield _field("spectra", f"{len(spectra.values)} × {_bands(spectra.wavelengths)}, on no known scale")
    for key in ("DISPLAY", "TECHNOLOGY", "INSTRUMENT", "REFERENCE"):
        if key in table.keywords:
            yield _field(key.lower(), table.keywords[key])


def _bands(wavelengths: Array) -> str:
    return f"{len(wavelengths)} bands, {wavelengths[0]:g} to {wavelengths[-1]:g} nm"


def _describe(data: Dataset) -> Iterator[str]:
    for source in data.sources:
        yield from _describe_source(source, data)
    for sweep in data.sweeps[:_MOST_SWEEPS]:
        if len(data.sweeps) > 1:
            yield _field("sweep", sweep.label or "(no label)")
        yield from _describe_sweep(sweep)
    if len(data.sweeps) > _MOST_SWEEPS:
        yield _field("sweep", f"and {len(data.sweeps) - _MOST_SWEEPS} more")
    for name in ("corrections", "assumptions"):
        for text in dict.fromkeys(text for source in data.sources for text in getattr(source, name)):
            yield _field("corrected" if name == "corrections" else "assumed", text)
    yield from (_field("warning", warning) for warning in data.warnings)


def _describe_source(source: Source, data: Dataset) -> Iterator[str]:
    yield source.name + ("  SIMULATED" if source.simulated else "")
    yield _field("format", source.format)
    if names := [str(data.display[key]) for key in ("maker", "model", "serial") if data.display.get(key)]:
        yield _field("display", ", ".join(names))
    if source.meter:
        yield _field("meter", source.meter.model)
    if (ambient := data.room.get("ambient_cd_m2")) is not None:
        included = data.room.get("ambient_included", "")
        where = {True: ", included in the readings", False: ", not included in the readings"}
        yield _field("ambient", f"{ambient:g} cd/m²{where.get(included, '')}")
    yield _field("signal", data.sweeps[0].signal)
    yield _field(
        "scale", "relative: there is no absolute luminance" if source.relative else "absolute, cd/m²"
    )


def _describe_sweep(sweep: Sweep) -> Iterator[str]:
    greys = (sweep.rgb == sweep.rgb[:, :1]).all(axis=1)
    yield _field("readings", len(sweep))
    colours, steps = len(np.unique(sweep.rgb, axis=0)), len(np.unique(sweep.rgb[greys, 0]))
    yield _field("colours", f"{colours}, of which {steps} grey")
    for name, first, second in (
        ("positions", sweep.pos_x, sweep.pos_y),
        ("directions", sweep.theta, sweep.phi),
    ):
        if (count := len(np.unique(first + 1j * second))) > 1:
            yield _field(name, count)
    if len(times := sweep.time_s[sweep.is_log]):
        yield _field(
            "log", f"{len(times)} readings, {times.min() / 60:g} to {times.max() / 60:g} min from power-on"
        )
    if len(dates := sweep.taken_at[(sweep.taken_at >= 0) & (sweep.taken_at < 1e10)]):
        yield _field("taken", f"{datetime.fromtimestamp(dates.min(), UTC):%Y-%m-%d %H:%M}")
    if len(areas := np.unique(sweep.area[~np.isnan(sweep.area)])):
        yield _field("area", _some([f"{area:g} %" for area in areas]))
    for name in TEXT_COLUMNS:
        if labels := [label for label in sorted(set(getattr(sweep, name).tolist())) if label]:
            yield _field(name, _some(labels))
    if sweep.spectra:
        count = int((~np.isnan(sweep.spectra.values[:, 0])).sum())
        yield _field("spectra", f"{count} × {_bands(sweep.spectra.wavelengths)}")
    yield from _describe_colours(sweep)


def _some(items: list[str]) -> str:
    return ", ".join(items[:8]) + (f" and {len(items) - 8} more" if len(items) > 8 else "")


def _describe_colours(sweep: Sweep) -> Iterator[str]:
    central = (sweep.pos_x == 0.5) & (sweep.pos_y == 0.5) & (sweep.theta == 0)
    central &= (sweep.setting == "") & (sweep.light == "") & (sweep.target == "")
    central &= sweep.is_log if sweep.is_log.all() else ~sweep.is_log
    for name in COLOURS:
        if (rows := central & (np.abs(sweep.rgb - sweep.signal.colour(name)) < 0.5).all(axis=1)).any():
            luminances, mean = sweep.xyz[rows, 1], sweep.xyz[rows].mean(axis=0)
            text = f"Y {mean[1]:<10.6g}" + (
                "" if np.isnan(xy(mean)).any() else "x {:.4f}  y {:.4f}".format(*xy(mean))
            )
            spread = f"  (mean of {len(luminances)}: {luminances.min():.6g} to {luminances.max():.6g})"
            yield _field(name, (text + spread * (len(luminances) > 1)).rstrip())
