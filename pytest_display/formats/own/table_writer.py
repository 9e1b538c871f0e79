"""Writes readings as our table, in CSV."""

from __future__ import annotations

import csv
import io
import math
import re
from datetime import UTC, datetime

import numpy as np

from pytest_display.formats.syntax.sheet import LONGEST_LABEL
from pytest_display.formats.tables.table_cells import tidy_label
from pytest_display.metrics.spectral import resample
from pytest_display.model.dataset import NUMBER_COLUMNS, TEXT_COLUMNS, Dataset, Sweep
from pytest_display.model.signal import Array

_NOT_TEXT_TO_A_SPREADSHEET = re.compile(r"'*[-=+@\d.]")


def table_text(data: Dataset) -> str:
    """Starts with a byte-order mark, without which Excel misreads UTF-8."""
    grids = [sweep.spectra.wavelengths for sweep in data.sweeps if sweep.spectra]
    grid = max(grids, key=len, default=np.empty(0))
    labels = _labels(data.sweeps)
    parts = [_columns(sweep, label, grid) for sweep, label in zip(data.sweeps, labels, strict=True)]
    ambient, included = data.room.get("ambient_cd_m2", math.nan), data.room.get("ambient_included", "")
    facts = {
        "serial": as_text(str(data.display.get("serial") or "")),
        "ambient_cd_m2": _number(ambient),
        "ambient_included": str(included).lower(),
    }
    parts = [part | {name: [fact] * len(part["R"]) for name, fact in facts.items()} for part in parts]
    absent = {name: _number(value) for name, value in NUMBER_COLUMNS.items()}
    used = {name for part in parts for name, cells in part.items() if set(cells) - {absent.get(name, "")}}
    for pair in ({"pos_x", "pos_y"}, {"theta", "phi"}):
        used |= pair if pair & used else set()
    names = [name for name in parts[0] if name in used]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(names)
    for part in parts:
        writer.writerows(zip(*(part[name] for name in names), strict=True))
    return "\ufeff" + text.getvalue()


def _labels(sweeps: tuple[Sweep, ...]) -> list[str]:
    """Sweeps with one label would merge when the table is read."""
    for labels in ([sweep.label for sweep in sweeps], [sweep.name for sweep in sweeps]):
        if len({tidy_label("sweep", as_text(label)) for label in labels}) == len(labels):
            return labels
    return [f"set {number}: {sweep.name}" for number, sweep in enumerate(sweeps, 1)]


def _columns(sweep: Sweep, label: str, grid: Array) -> dict[str, list[str]]:
    source = sweep.source
    numbers = dict(zip("RGBXYZ", np.hstack([sweep.rgb, sweep.xyz]).T, strict=True))
    numbers |= {name: getattr(sweep, name) for name in NUMBER_COLUMNS}
    columns = {name: list(map(_number, values.tolist())) for name, values in numbers.items()}
    columns["taken_at"] = list(map(_stamp, sweep.taken_at.tolist()))
    columns |= {name: list(map(as_text, getattr(sweep, name).tolist())) for name in TEXT_COLUMNS}
    constants = {
        "sweep": as_text(label),
        "bit_depth": str(sweep.signal.bit_depth),
        "range": sweep.signal.range,
        "simulated": "true" if source.simulated else "",
        "relative": "true" if source.relative else "",
        "meter": as_text(source.meter.model if source.meter else ""),
        "applied_correction": as_text("; ".join(source.corrections)),
    }
    columns |= {name: [value] * len(sweep) for name, value in constants.items()}
    spectra = np.full((len(sweep), len(grid)), np.nan)
    if sweep.spectra:
        own = sweep.spectra
        spectra = (
            own.values
            if np.array_equal(own.wavelengths, grid)
            else resample(own.wavelengths, own.values, grid)
        )
        spectra = np.where(np.isnan(own.values[:, :1]), np.nan, spectra)
    return columns | {
        f"{nm:.10g} nm": list(map(_number, band)) for nm, band in zip(grid, spectra.T.tolist(), strict=True)
    }


def _number(value: float) -> str:
    return "" if math.isnan(value) else repr(value + 0.0).removesuffix(".0")


def _stamp(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat() if 0 <= seconds < 1e10 else ""


def as_text(label: str, longest: int = LONGEST_LABEL) -> str:
    """An apostrophe keeps a spreadsheet from taking the label for a formula, a number or a date."""
    text = "".join(filter(str.isprintable, " ".join(label.split()))).strip()[: longest - 1]
    # A spreadsheet that splits at semicolons would start a new cell there.
    text = re.sub(r";(?=[ \"]*[-=+@])", ",", text)
    return f"'{text}" if _NOT_TEXT_TO_A_SPREADSHEET.match(text) else text
