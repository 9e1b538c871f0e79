"""DCMTK's characteristic files (.lut): a top level, perhaps the ambient light, then levels and luminances."""

from __future__ import annotations

import re
from itertools import takewhile

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.tools.words import bad_line, lines_of_words, number
from pytest_display.model.dataset import Dataset
from pytest_display.model.signal import Signal

_GAP = r'[ \t",;|]'
_REMARKS = rf"(?:{_GAP}*+(?:(?:#|sep=).*+)?\n)*+{_GAP}*+"
_START = re.compile(
    rf"{_REMARKS}max({_GAP}++)\d++(?:[.,]0++)?{_REMARKS}(?:(?:amb|lum|ord){_GAP}|\d|$)", re.IGNORECASE
)
_KEYWORDS = ("max", "amb", "lum", "ord")
_SIGNALS = {Signal(depth).top: Signal(depth) for depth in range(8, 17)}


class DcmtkReader:
    def recognises(self, file: InputFile) -> bool:
        return bool(_START.match(file.head))

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        findings, start = Findings(file, hints, "DCMTK characteristic"), _START.match(file.head)
        keys, rows = {}, []
        for line, every in lines_of_words(findings, bool(start and "," in start[1])):
            if not (words := list(takewhile(lambda word: not word.startswith("#"), every))):
                continue
            if len(words) != 2:
                raise bad_line(words, "a level and its luminance", line, findings)
            if words[0].lower() in _KEYWORDS:
                keys[words[0].lower()] = number(words[1], line, findings)
            else:
                rows.append([line, *(number(word, line, findings) for word in words)])
        if "lum" in keys or not rows:
            why = "its lum marks it as a printer's or scanner's densities" if rows else "it lists no levels"
            raise findings.error(f"the file holds no readings of a display: {why}", "Name a monitor's file.")
        if keys["max"] < 1 or keys.get("amb", 0) < 0:
            raise findings.error("max must be 1 or more, and amb 0 or more", "Correct it.")
        findings.room["ambient_included"] = False
        findings.assume("Luminance is in cd/m², without ambient light.")
        if "amb" in keys:
            findings.room["ambient_cd_m2"] = keys["amb"]
        lines, levels, luminance = np.array(rows).T
        rgb, own = np.column_stack([levels] * 3), _SIGNALS.get(int(keys["max"]))
        coded = (
            codes.from_codes(rgb, own, hints.signal)
            if own
            else codes.from_levels(rgb, keys["max"], hints.signal)
        )
        findings.add(coded, luminance[:, None] * (np.nan, 1, np.nan), line=lines)
        return findings.dataset()
