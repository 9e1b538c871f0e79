"""An oscilloscope's trace, as a table of time and channels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from pytest_display.formats.tables.columns import read_number_columns
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array

_MS_PER = {"ms": 1.0, "millisecond": 1.0, "us": 1e-3, "µs": 1e-3, "μs": 1e-3, "microsecond": 1e-3, "ns": 1e-6}
_LEAST_SAMPLES = 10


def read_waveforms(path: Path, columns: Sequence[int]) -> tuple[Array, list[Array]]:
    """The times in ms, and the channels. ``columns`` count from 1, and the first is that of time, which is
    in seconds unless its heading has another unit."""
    headings, numbers = read_number_columns(path)
    if len(numbers) < max(columns) or len(numbers[0]) < _LEAST_SAMPLES:
        cause = f"the trace has {len(numbers)} columns of numbers and {len(numbers[0])} rows"
        raise InputError(cause, remedy="Export the whole trace, with its time and each channel.", file=path)
    times, *channels = (numbers[column - 1] for column in columns)
    words = re.findall(r"[^\W\d_]+", headings[columns[0] - 1].lower().replace("seconds", "second"))
    times = times * next((_MS_PER[word] for word in words if word in _MS_PER), 1000.0)
    if (np.diff(times) < 0).any() or times[-1] == times[0]:
        remedy = "Name the column of time under 'columns'."
        raise InputError("the times do not rise", remedy=remedy, file=path)
    return times, channels
