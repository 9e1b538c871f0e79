"""A list of patches to be measured: ArgyllCMS's .ti1, or a table."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np

from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.tables.listed import patches_in
from pytest_display.formats.tables.stimulus import coded
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Rgb, Signal

MOST_PATCHES = 10_000


class _WithoutDoubt(Findings):
    """A run on the wrong codes would waste its operator's time."""

    def warn(self, text: str, line: int = 0) -> None:
        remedy = "Give the display's own codes, white among them, or percent under R [%], G [%] and B [%]."
        raise InputError(
            text.partition(", and are taken")[0].partition(". If")[0], remedy=remedy, file=self.file.path
        )


def read_patches(path: Path, signal: Signal) -> list[Rgb]:
    """The signal's whole codes, each once."""
    file = InputFile.open(path)
    findings = _WithoutDoubt(file, ReadHints(DataEntry(file=path.name), replace(signal, transfer="sdr")), "")
    listed = patches_in(file, findings)
    if not 0 < len(listed.kind) <= MOST_PATCHES:
        raise InputError(
            f"it lists {len(listed.kind)} patches", remedy=f"List 1 to {MOST_PATCHES}.", file=path
        )
    whole = np.floor(coded([listed], None, findings).rgb + 0.5)
    if (outside := ~((whole >= 0) & (whole <= signal.top)).all(axis=1)).any():
        cause = f"patch {outside.argmax() + 1} is outside the codes of {signal}"
        raise InputError(cause, remedy="Correct it, or display.bit_depth.", file=path)
    return list(dict.fromkeys((red, green, blue) for red, green, blue in whole.astype(int).tolist()))
