"""ColourSpace's and LightSpace's profile readings (.bcs)."""

from __future__ import annotations

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile, shown
from pytest_display.formats.syntax.xml_file import parse_xml, refuse_large_xml, root_tag
from pytest_display.model.dataset import Dataset


class BcsReader:
    def recognises(self, file: InputFile) -> bool:
        root = root_tag(file.head)
        return root == "builder_color_space" or (
            bool(root) and "<patch" in file.head and "<stimuli" in file.head
        )

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        refuse_large_xml(file.content, file.name)
        findings = Findings(file, hints, "ColourSpace (.bcs)")
        root = parse_xml(file.text, file.name, "data frames patch stimuli results xyz x y z red green blue")
        data = root.first("data") or root
        patches = list(data.all("patch"))
        frames = data.attributes.get("frames", "").strip()
        if frames and frames != str(len(patches)):
            raise data.error(f"frames is {shown(frames)}, but there are {len(patches)} patches")
        rgb, xyz, lines = [], [], []
        for patch in patches:
            stimuli, colour = patch.first("stimuli"), (patch.first("results") or patch).first("xyz")
            if not stimuli:
                raise patch.error("this patch has no <stimuli> to say what was shown")
            if colour:
                rgb.append(stimuli.numbers("red", "green", "blue"))
                xyz.append(colour.numbers("x", "y", "z"))
                lines.append(patch.line)
        if not lines:
            raise data.error("the file holds no readings: no patch has results", "Name a measured profile.")
        if len(lines) < len(patches):
            findings.warn(f"{len(patches) - len(lines)} patches have no results, and are left out.")
        values, readings = np.array(rgb), np.array(xyz)
        # Levels above 1 are whiter than white; far above, they are codes.
        is_levels = values.max() < 1.1
        coded = (
            codes.from_levels(values, 1, hints.signal)
            if is_levels
            else codes.from_any_scale(values, hints.signal)
        )
        if (readings[codes.is_grey(coded.rgb, coded.signal.white), 1] == 1).any():
            findings.mark_relative("White's Y is exactly 1")
        else:
            findings.assume("XYZ are taken as cd/m².")
        findings.add(coded, readings, line=lines)
        return findings.dataset()
