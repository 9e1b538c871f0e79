"""ArgyllCMS's colorimeter correction matrices (.ccmx)."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from pytest_display.formats.syntax.cgats import is_cgats, parse_cgats
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array

_FIELDS = ("XYZ_X", "XYZ_Y", "XYZ_Z")


def read_ccmx(path: Path) -> Array:
    """The 3 × 3 matrix by which a colorimeter's XYZ column vector is multiplied."""
    return ccmx_matrix(InputFile.open(path))


def ccmx_matrix(file: InputFile) -> Array:
    table = parse_cgats(file.text, file.name) if is_cgats(file) else None
    if table and table.kind == "CCSS":
        cause = "a .ccss holds display spectra, which only the meter's own driver can turn into a correction"
        remedy = "Name it under bench.meter.correction for a live run with ArgyllCMS, or use a .ccmx."
        raise InputError(cause, remedy=remedy, file=file.name)
    if not table or table.kind != "CCMX":
        raise InputError("this is not a correction matrix", remedy="Name a .ccmx file.", file=file.name)
    if len(table.lines) != 3 or not table.has(*_FIELDS):
        raise table.error("a correction matrix has three rows of XYZ_X, XYZ_Y and XYZ_Z", "Make it again.")
    matrix = table.numbers(*_FIELDS)
    if np.abs(matrix).max() > 1e3 or np.linalg.det(matrix) < 1e-6:
        raise table.error("this matrix would flatten, mirror or blow up all colours", "Make it again.")
    return matrix
