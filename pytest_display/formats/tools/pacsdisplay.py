"""The luminance responses of pacsDisplay's lumResponse (uLR_*.txt, cLR_*.txt)."""

from __future__ import annotations

import re

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.tools.words import bad_line, lines_of_words, number
from pytest_display.metrics.colorimetry import xyz_from_uv, xyz_from_xy
from pytest_display.model.dataset import Dataset
from pytest_display.model.signal import Array, Signal

_TITLE = re.compile(r"^\W*#\W*lumResponse\b", re.IGNORECASE | re.MULTILINE)
_LOOKUP_TABLE = re.compile(r"\W*LutGenerate\b", re.IGNORECASE)
_CODE = re.compile(r"#[0-9a-f]{6}", re.IGNORECASE)
_ROW = "a running number, a luminance and a #rrggbb code, with as many figures as the row above"
_WITH_COLOUR = 8
# For any white, y / x is near 1.05 and v' / u' near 2.4.
_BETWEEN_XY_AND_UV = 1.6


class PacsDisplayReader:
    def recognises(self, file: InputFile) -> bool:
        return bool(_TITLE.search(file.head[:400]))

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        findings = Findings(file, hints, "pacsDisplay response")
        if _LOOKUP_TABLE.match(file.head):
            cause = "the file holds no readings: it is a lookup table of pacsDisplay's LutGenerate"
            raise findings.error(cause, "Name the response that was measured, uLR_*.txt or cLR_*.txt.")
        rows, width = [], 0
        for line, words in lines_of_words(findings, bool(re.search(r'[\d"], *"?#\w{6}', file.head))):
            if words[0].startswith("#"):
                # The primaries stand among the remarks. Later versions read black there, to settle the meter.
                if len(words) == 3 and _CODE.fullmatch(words[2]) and int(words[2][1:], 16):
                    rows.append(_reading(words, line, findings))
                _describe(" ".join(words), findings)
                continue
            if len(words) < max(3, width) or not _CODE.fullmatch(words[2]):
                raise bad_line(words, _ROW, line, findings)
            rows.append(_reading(words, line, findings))
            width = len(words)
        if not width:
            raise findings.error("the file holds no readings: it ends after its remarks", "Copy it again.")
        values = np.array(rows)
        findings.room["ambient_included"] = False
        findings.assume("Luminance is in cd/m², without ambient light, which pacsDisplay does not record.")
        coded = codes.from_codes(values[:, 1:4], Signal(), hints.signal)
        findings.add(coded, _xyz(values[:, 1:4], values[:, 4], values[:, 5:], findings), line=values[:, 0])
        return findings.dataset()


def _reading(words: list[str], line: int, findings: Findings) -> list[float]:
    colour = words[6:8] if len(words) >= _WITH_COLOUR else ["0", "0"]
    return [
        line,
        *bytes.fromhex(words[2][1:]),
        *(number(word, line, findings) for word in (words[1], *colour)),
    ]


def _describe(remark: str, findings: Findings) -> None:
    if found := re.search(r"display id: ?(.+)", remark, re.IGNORECASE):
        findings.display["model"] = found[1]
    if found := re.search(r"meter=(\S+)", remark, re.IGNORECASE):
        findings.meter = found[1]
    if "average luminance" in remark.lower():
        findings.warn("this is the average of several responses, and no one display's.")


def _xyz(rgb: Array, luminance: Array, colour: Array, findings: Findings) -> Array:
    """The file does not say whether its two figures are x, y or u', v'."""
    xyz = np.column_stack([luminance * np.nan, luminance, luminance * np.nan])
    known = (colour > 0).all(axis=1)
    if (greys := known & (np.ptp(rgb, axis=1) == 0)).any():
        first, second = colour[greys][np.argmax(luminance[greys])]
        is_uv = second / first > _BETWEEN_XY_AND_UV
        xyz[known] = (xyz_from_uv if is_uv else xyz_from_xy)(colour[known], luminance[known])
        names = "u' and v'" if is_uv else "x and y"
        findings.assume(f"By the brightest grey's {first:g}, {second:g}, the last two columns are {names}.")
    return xyz
