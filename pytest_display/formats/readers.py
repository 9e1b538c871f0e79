"""Chooses a file's reader by its content."""

from __future__ import annotations

import csv
from pathlib import Path

import numpy as np

from pytest_display.formats.reader import ReadHints
from pytest_display.formats.text import InputFile
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Dataset, Source, Sweep
from pytest_display.model.registry import Registry
from pytest_display.model.signal import Signal

READERS = Registry(
    "format", "pytest_display.formats", {"journal": "pytest_display.formats.journal:JournalReader"}
)


def read_data(entry: DataEntry, folder: Path, signal: Signal | None) -> Dataset:
    file = InputFile.open(folder / entry.file)
    if file.text.startswith("{"):
        return READERS.load("journal")().read(file, ReadHints(entry, signal))
    header, *rows = (row for row in csv.reader(file.text.splitlines()) if row)
    cells = dict(zip(header, zip(*rows, strict=True), strict=True))
    number = {
        k: np.array([float(c or "nan") for c in v])
        for k, v in cells.items()
        if k in (*NUMBER_COLUMNS, *"RGBXYZxy", "Lv", "u'", "v'")
    }
    lum = number.get("Y", number.get("Lv"))
    if "X" in number:
        xyz = [number["X"], lum, number["Z"]]
    elif "x" in number:
        x, y = number["x"], number["y"]
        xyz = [x / y * lum, lum, (1 - x - y) / y * lum]
    elif "u'" in number:
        u, v = number["u'"], number["v'"]
        xyz = [9 * u / (4 * v) * lum, lum, (12 - 3 * u - 20 * v) / (4 * v) * lum]
    else:
        xyz = [lum * np.nan, lum, lum * np.nan]
    columns = {k: number[k] for k in NUMBER_COLUMNS if k in number} | {
        k: cells[k] for k in TEXT_COLUMNS if k in cells
    }
    source = Source(entry.file, "table", file.sha256, simulated="simulated" in cells)
    rgb = np.column_stack([number[c] for c in "RGB"])
    return Dataset(
        (
            Sweep.of(
                source,
                signal or Signal(),
                rgb,
                np.column_stack(xyz),
                line=np.arange(len(rows)) + 2,
                **columns,
            ),
        )
    )
