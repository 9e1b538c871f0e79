"""Readings in CGATS text: .ti3 from ArgyllCMS, DisplayCAL and colord, and IDMS gamut files."""

from __future__ import annotations

import re

import numpy as np

from pytest_display.formats import codes
from pytest_display.formats.codes import Codes
from pytest_display.formats.findings import Findings
from pytest_display.formats.reader import ReadHints
from pytest_display.formats.spectra import checked_spectra
from pytest_display.formats.syntax.cgats import Cgats, is_cgats, parse_cgats
from pytest_display.formats.syntax.stamps import stamp_or_nan
from pytest_display.formats.syntax.text import InputFile, refuse_excess, shown
from pytest_display.metrics.colorimetry import xyz_from_xy
from pytest_display.metrics.spectral import tristimulus
from pytest_display.model.dataset import Dataset
from pytest_display.model.errors import InputError
from pytest_display.model.signal import Array, Signal
from pytest_display.model.spectrum import Spectrum

RGB = ("RGB_R", "RGB_G", "RGB_B")
XYZ = ("XYZ_X", "XYZ_Y", "XYZ_Z")
_XYY = ("XYY_X", "XYY_Y", "XYY_CAPY")
_MEASURED = "Name a file of measured patches."
_CHART = ("it is a chart of patches to be measured", "Name the .ti3 that measuring it gives.")
_NOT_READINGS = {
    "CTI1": _CHART,
    "CTI2": _CHART,
    "CAL": ("it holds the video card's calibration curves", "Name the .ti3 beside it."),
    "CCMX": ("it is a colorimeter's correction matrix", "Name it as the correction of a data entry."),
    "CCSS": ("it holds spectra for correcting a colorimeter", "Name it under bench.meter.correction."),
    "SPECT": ("it holds a spectrum, such as a lamp's", _MEASURED),
}
# An adaptive backlight moves repeated whites by a tenth.
_SAME_WHITE = 0.15


class CgatsReader:
    def recognises(self, file: InputFile) -> bool:
        return is_cgats(file)

    def read(self, file: InputFile, hints: ReadHints) -> Dataset:
        refuse_excess(file)
        findings = Findings(file, hints, "")
        add_cgats(file.text, file.name, findings)
        if file.path.name.lower().endswith(".bpc.ti3"):
            findings.warn("DisplayCAL has altered the dark readings of a .bpc.ti3. Use the .ti3 beside it.")
        return findings.dataset()


def add_cgats(text: str, name: str, findings: Findings) -> None:
    table = parse_cgats(text, name)
    _refuse_other_kinds(table)
    findings.format = findings.format or ("CGATS (.ti3)" if table.kind == "CTI3" else "CGATS")
    coded = _codes(table, _curves(text, findings), findings)
    bands = table.spectra()
    xyz = _colours(table, bands, findings)
    scale = _scale(table, xyz[codes.is_grey(coded.rgb, coded.signal.white), 1], xyz[:, 1].max(), findings)
    xyz *= scale
    spectra = bands and checked_spectra(Spectrum(bands[0], bands[1] * scale / 1000), xyz[:, 1], findings)
    _describe(table, findings)
    taken_at = stamp_or_nan(table.keywords.get("CREATED", ""))
    reflector = table.keyword_numbers("ILLUMINATION_PERFECT_DIFFUSE_REFLECTOR_XYZ", 3)
    if reflector is None or spectra or not _is_reflective(table):
        findings.add(coded, xyz, line=table.lines, spectra=spectra, taken_at=taken_at)
        return
    findings.assume("The perfect diffuse reflector of the header is kept as a reading of the white standard.")
    findings.add(
        Codes(np.vstack([coded.rgb, coded.signal.grey(0)]), coded.signal, coded.assumption),
        np.vstack([xyz, reflector * scale]),
        line=[*table.lines, 0],
        target=[""] * len(xyz) + ["white-standard"],
        taken_at=taken_at,
    )


def _is_reflective(table: Cgats) -> bool:
    return table.keywords.get("CGV_DISPLAY_TYPE", "").upper() == "REFLECTIVE"


def _refuse_other_kinds(table: Cgats) -> None:
    keys = table.keywords
    device = keys.get("DEVICE_CLASS", "DISPLAY").upper()
    was_measured = {"LUMINANCE_XYZ_CDM2", "TARGET_INSTRUMENT", "NORMALIZED_TO_Y_100"} & set(keys)
    if table.kind in _NOT_READINGS:
        why, remedy = _NOT_READINGS[table.kind]
    elif "APPROX_WHITE_POINT" in keys and not was_measured and "fakeread" not in keys.get("ORIGINATOR", ""):
        why, remedy = _CHART
    elif keys.get("IDMS_FILE_TYPE", "").upper() == "CGE_ENVELOPE":
        why, remedy = "it is a gamut envelope in CIELAB", "Name the CGE_MEASUREMENT file that it came from."
    elif device != "DISPLAY":
        why, remedy = f"its DEVICE_CLASS is {shown(device)}, not a display", _MEASURED
    elif not table.has(*RGB):
        why, remedy = "it has no RGB_R, RGB_G and RGB_B to say what was shown", _MEASURED
    else:
        return
    raise table.error(f"the file holds no readings: {why}", remedy)


def _colours(table: Cgats, bands: tuple[Array, Array] | None, findings: Findings) -> Array:
    if table.has(*XYZ):
        return table.numbers(*XYZ)
    if table.has(*_XYY):
        values = table.numbers(*_XYY)
        return np.where(values[:, 2:] == 0, 0, xyz_from_xy(values[:, :2], values[:, 2]))
    if bands:
        findings.assume("XYZ come from the spectra, taken as mW/(sr·m²·nm), by the CIE 1931 observer.")
        return tristimulus(bands[0], bands[1] / 1000)
    raise table.error("the file holds no readings: it has patches, but no XYZ or spectra", _MEASURED)


def _curves(text: str, findings: Findings) -> dict[str, str]:
    """Notes the calibration through which the patches were shown, and returns its keywords."""
    if not (start := re.search(r"\nCAL[ \t]*$", text, re.MULTILINE)):
        return {}
    try:
        table = parse_cgats(text[start.start() :], "")
        curves = table.numbers("RGB_I", *RGB) if table.has("RGB_I", *RGB) else np.zeros((1, 4))
    except InputError:
        findings.warn("the calibration curves after the readings are damaged or cut short, and are ignored.")
        return {}
    if np.abs(curves[:, 1:] - curves[:, :1]).max() > 1 / 255:
        findings.assume(
            "The patches passed through the video card's curves, so this is the calibrated display."
        )
    return table.keywords


def _codes(table: Cgats, calibration: dict[str, str], findings: Findings) -> Codes:
    rgb, wanted, keys = table.numbers(*RGB), findings.hints.signal, table.keywords
    if (depth := table.keyword_numbers("SIGNAL_BIT_DEPTH")) is not None and depth[0] in range(4, 17):
        own = Signal(int(depth[0]), "narrow" if keys.get("SIGNAL_RANGE", "").lower() == "narrow" else "full")
        return codes.from_codes(codes.from_levels(rgb, 100, own).rgb, own, wanted)
    if table.kind != "CTI3" or rgb.max() > 100.01:
        return codes.from_any_scale(rgb, wanted)
    is_video = (keys | calibration).get("TV_OUTPUT_ENCODING", "").upper() == "YES"
    # colord writes 0 to 1 under the same type word.
    white = 1 if rgb.max() <= 1 and "argyll" not in keys.get("ORIGINATOR", "").lower() else 100
    return codes.from_levels(rgb, white, wanted, codes.NARROW_RANGE if is_video else codes.FULL_RANGE)


def _scale(table: Cgats, whites: Array, brightest: float, findings: Findings) -> float:
    """The factor that makes the file's XYZ absolute. Where there is none, it is marked as relative."""

    def white_is(value: float, tolerance: float = _SAME_WHITE) -> bool:
        return bool((np.abs(whites - value) <= tolerance * value).any())

    said = table.keywords.get("NORMALIZED_TO_Y_100", "").upper()
    if said not in ("", "YES", "NO"):
        raise table.error(f"NORMALIZED_TO_Y_100 is {shown(said)}", "Write YES or NO.")
    if (luminance := table.keyword_numbers("LUMINANCE_XYZ_CDM2", 3)) is not None and luminance[1] > 0:
        white = float(luminance[1])
        if said != "NO" and (white_is(100, 1e-3) or not len(whites) or (said and white_is(100))):
            findings.assume(
                f"XYZ are normalised to 100 in the file, and were scaled to its white of {white:g} cd/m²."
            )
            return white / 100
        if said != "YES" and (white_is(white) or not len(whites)):
            findings.assume("XYZ are in cd/m², in keeping with the file's LUMINANCE_XYZ_CDM2.")
            return 1.0
        if not said and white_is(100):
            findings.assume(
                f"XYZ are taken as normalised to 100, and were scaled to a white of {white:g} cd/m²."
            )
            return white / 100
        cause = (
            f"the scale is in doubt: white's Y is {whites[0]:g}, LUMINANCE_XYZ_CDM2 gives {white:g} and "
            f"NORMALIZED_TO_Y_100 is {said or 'missing'}"
        )
        raise table.error(cause, "Correct the header.")
    is_normalised = white_is(100, 1e-4) or white_is(1, 1e-4)
    if said == "NO":
        findings.assume("XYZ are in cd/m², as the file says that they are not normalised.")
    elif _is_reflective(table):
        findings.mark_relative("The display is reflective, and the light on it is not recorded")
    elif said or is_normalised or (table.kind == "CTI3" and brightest < 100 * (1 + _SAME_WHITE)):
        findings.mark_relative("XYZ are normalised, and the file does not give white's luminance")
    elif brightest < 1.5:
        findings.mark_relative("No Y in the file is much above 1")
    else:
        findings.assume("The file states no unit. White's Y is neither 1 nor 100, so XYZ are taken as cd/m².")
    return 1.0


def _describe(table: Cgats, findings: Findings) -> None:
    keys = table.keywords
    findings.meter = findings.meter or keys.get("TARGET_INSTRUMENT") or keys.get("INSTRUMENT", "")
    if keys.get("SIMULATED", "NO").upper() != "NO" or re.search(
        "fakeread|synthread", keys.get("ORIGINATOR", "")
    ):
        findings.simulated = True
    findings.corrections += filter(None, [keys.get("APPLIED_CORRECTION")])
    for ours, theirs in (("model", "MODEL"), ("maker", "MANUFACTURER"), ("serial", "SERIAL_NUMBER")):
        findings.display[ours] = findings.display.get(ours) or keys.get(theirs)
    if (observer := keys.get("OBSERVER", "1931_2")) != "1931_2":
        findings.warn(f"XYZ are for the observer {shown(observer)}, but the standards use CIE 1931 2°.")
