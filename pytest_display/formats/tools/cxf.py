"""X-Rite's Color Exchange Format, versions 2 and 3: alone, or from an ICC profile."""

from __future__ import annotations

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.syntax.text import InputFile, decode
from pytest_display.formats.syntax.xml_file import Element, parse_xml, refuse_large_xml, root_tag
from pytest_display.model.dataset import Dataset

_SETS = {"": "", "opt": "second set"}
_NAMES = (
    "measurementtype object objecttype color colorspaceemissiveciexyz colorspacergb colorciexyz colorrgb "
    "maxrange x y z r g b red green blue"
)


class CxfReader:
    def recognises(self, file: InputFile) -> bool:
        return root_tag(file.head) == "cxf"

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        findings = Findings(file, hints, "CxF")
        add_cxf(file.content, file.name, findings)
        return findings.dataset()


def add_cxf(content: bytes, name: str, findings: Findings) -> None:
    refuse_large_xml(content, name)
    root = parse_xml(decode(content), name, _NAMES)
    kinds = [kind.text.lower() for kind in root.all("measurementtype")]
    is_emissive = not kinds or any("emissive" in kind for kind in kinds)
    if not (is_emissive and (_add_version_3(root, findings) or _add_version_2(root, findings))):
        raise root.error(
            "the file holds no readings: its CxF has no emissive XYZ with RGB", "Name a measured file."
        )


def _add(
    colours: list[Element], rgb: list[list[float]], white: float, label: str, findings: Findings
) -> None:
    xyz = np.array([colour.numbers("x", "y", "z") for colour in colours])
    coded = codes.from_levels(np.array(rgb), white, findings.hints.signal, codes.FULL_RANGE[:1])
    if np.isin(xyz[codes.is_grey(coded.rgb, coded.signal.white), 1], (1, 100)).any():
        findings.mark_relative("White's Y is exactly 1 or 100")
    else:
        findings.assume("CxF's emissive XYZ are taken as cd/m².")
    findings.add(coded, xyz, label=label, line=[colour.line for colour in colours])


def _add_version_2(root: Element, findings: Findings) -> bool:
    pairs = [(c.first("colorspaceemissiveciexyz"), c.first("colorspacergb")) for c in root.all("color")]
    found = [(xyz, rgb.numbers("red", "green", "blue")) for xyz, rgb in pairs if xyz and rgb]
    if found:
        rgb = [values for _, values in found]
        # The values run to 1 even where ColorDepth says 8 bits.
        _add([xyz for xyz, _ in found], rgb, 1 if np.max(rgb) <= 1 else 255, "", findings)
    return bool(found)


def _add_version_3(root: Element, findings: Findings) -> bool:
    objects: dict[str, list[Element]] = {}
    for item in root.all("object"):
        # Older versions of i1Profiler write the types in the plural.
        objects.setdefault(item.attributes.get("objecttype", "").lower().removesuffix("s"), []).append(item)
    added = False
    for prefix, label in _SETS.items():
        measured, shown = objects.get(f"{prefix}measurement", []), objects.get(f"{prefix}target", [])
        colours = [xyz for item in measured if (xyz := item.first("colorciexyz"))]
        patches = [rgb for item in shown if (rgb := item.first("colorrgb"))]
        if not colours:
            continue
        if not len(colours) == len(measured) == len(patches) == len(shown):
            raise measured[0].error(f"{len(colours)} readings do not pair with {len(patches)} patches")
        limit = patches[0].numbers("maxrange")[0] if patches[0].first("maxrange") else 255
        _add(colours, [patch.numbers("r", "g", "b") for patch in patches], max(limit, 1), label, findings)
        if label:
            findings.assume("The second set may have been read after calibration, so it is kept apart.")
        added = True
    return added
