"""Applies a data entry's ``correction``, and records it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.tools.ccmx import ccmx_matrix
from pytest_display.formats.tools.ti3_writer import plain_rows
from pytest_display.metrics.correction import corrected, four_colour_matrix
from pytest_display.model.data_entry import PairedReadings
from pytest_display.model.dataset import Dataset, Sweep
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array

_FOUR = ("white", "red", "green", "blue")


def apply_correction(
    data: Dataset, correction: str | PairedReadings, folder: Path, read: Callable[[str], Dataset]
) -> Dataset:
    """``read`` reads another file of the same folder."""
    if isinstance(correction, str):
        file = InputFile.open(folder / correction)
        matrix, what = ccmx_matrix(file), f"Matrix {correction} (SHA-256 {file.sha256})"
    else:
        matrix, what = _from_pair(data, correction, read)
    rows = "; ".join(", ".join(f"{value:.6f}" for value in row) for row in matrix)
    warnings = [
        f"{source.name}: the readings are corrected a second time, after {source.corrections[0]}."
        for source in data.sources
        if source.corrections
    ]
    sweeps = tuple(_corrected(sweep, matrix, f"{what}: [{rows}]") for sweep in data.sweeps)
    return replace(data, sweeps=sweeps, warnings=(*data.warnings, *warnings))


def _corrected(sweep: Sweep, matrix: Array, record: str) -> Sweep:
    source = sweep.source
    if (colourless := np.isnan(sweep.xyz[:, 0])).any():
        raise InputError(
            "a correction matrix needs X, Y and Z, and this row has only luminance",
            remedy="Remove the correction, or move such rows to another file.",
            file=source.name,
            line=int(sweep.line[np.argmax(colourless)]),
        )
    notes = ("The spectra are left out, as a matrix cannot correct them.",) if sweep.spectra else ()
    source = replace(
        source, corrections=(*source.corrections, record), assumptions=source.assumptions + notes
    )
    return replace(
        sweep, source=source, xyz=corrected(sweep.xyz, matrix), spectra=None, cct=sweep.cct * np.nan
    )


def _from_pair(data: Dataset, pair: PairedReadings, read: Callable[[str], Dataset]) -> tuple[Array, str]:
    theirs, reference = _four_colours(read(pair.reference), pair.reference)
    own = data.sweeps[0].source if data.sweeps else theirs.source
    ours, measured = _four_colours(read(pair.measured) if pair.measured else data, pair.measured or own.name)
    if (theirs.source.simulated or ours.source.simulated) and not own.simulated:
        cause = "simulated readings cannot correct real ones"
        raise InputError(cause, remedy="Pair two real meters' readings.", file=pair.reference)
    try:
        matrix = four_colour_matrix(measured, reference)
    except ValueError as error:
        remedy = "Read the four colours again with both meters."
        cause = f"no four-colour matrix can be made with {ours.name}: {error}"
        raise InputError(cause, remedy=remedy, file=pair.reference) from None
    what = "Four-colour matrix from " + " against ".join(
        f"{sweep.name} (SHA-256 {sweep.source.sha256})" for sweep in (ours, theirs)
    )
    if ours.source.relative or theirs.source.relative:
        return matrix * measured[0, 1] / reference[0, 1], f"{what}, for colour only"
    return matrix, what


def _four_colours(data: Dataset, name: str) -> tuple[Sweep, Array]:
    """The first sweep that has all four at the centre, and their mean readings."""
    for sweep in data.sweeps:
        usable = plain_rows(sweep)
        rows = [usable & (np.abs(sweep.rgb - sweep.signal.colour(c)) < 0.5).all(axis=1) for c in _FOUR]
        if all(mask.any() for mask in rows):
            return sweep, np.array([sweep.xyz[mask].mean(axis=0) for mask in rows])
    cause = "a four-colour matrix needs X, Y and Z of white, red, green and blue, at the centre and on axis"
    raise InputError(cause, remedy="Read the four at full drive with both meters.", file=name)
