"""The logs of dispcal and DisplayCAL, which people take for the measurement that lies beside them."""

from __future__ import annotations

import re

from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile
from pytest_display.model.dataset import Dataset
from pytest_display.model.errors import InputError

_SIGNS = re.compile(
    r"^(?:[\d:, -]{8,26})?(?:(?:black|white) *= XYZ +[\d.]"
    r"|place instrument on test window|setting up the instrument)"
    r"|^[\d -]{0,11}\d\d:\d\d:\d\d,\d{3} .{0,200}(?:displaycal|dispcal|dispread)",
    re.IGNORECASE | re.MULTILINE,
)
_HEADER = re.compile(r"^\W*(?:R\W+G\W+B\b|reading\t)", re.IGNORECASE | re.MULTILINE)


class LogReader:
    def recognises(self, file: InputFile) -> bool:
        start = file.head[:20_000]
        return bool(_SIGNS.search(start)) and not _HEADER.search(start)

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        beside = sorted(
            path.name
            for path in file.path.parent.glob("*.[tT][iI]3")
            if not path.name.lower().endswith((".bpc.ti3", "0_16.ti3"))
        )
        names = [name for name in beside if name[:-4] == file.path.stem] or beside[:3]
        remedy = (
            f"Name {' or '.join(names)}, the .ti3 beside it."
            if names
            else "Name the .ti3 of the same session."
        )
        cause = "the file holds no readings to judge: it is a log of dispcal or DisplayCAL"
        raise InputError(cause, remedy=remedy, file=file.name)
