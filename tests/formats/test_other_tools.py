"""Files of other tools, made here to show each trap of their formats."""

import subprocess
from importlib.metadata import EntryPoint

import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pytest_display.formats import readers
from pytest_display.model import registry
from pytest_display.model.dataset import Dataset, Source, Sweep
from pytest_display.model.signal import Signal
from tests.formats import samples
from tests.formats.samples import HCFR_GREYS, NORMALISED, bcs, cgats, hcfr_sheet, icc, read, refusal, sweep

WHITE = 'LUMINANCE_XYZ_CDM2 "190 200 218"\n'
YES, NO = 'NORMALIZED_TO_Y_100 "YES"', 'NORMALIZED_TO_Y_100 "NO"'
ABSOLUTE = ["100 100 100 190 200 218"]


@pytest.mark.parametrize(
    ("content", "white", "relative"),
    [
        (cgats(WHITE + YES), 200, False),
        (cgats(WHITE), 200, False),
        (cgats(WHITE, ABSOLUTE), 200, False),
        (cgats(WHITE + NO, ABSOLUTE), 200, False),
        (cgats(NO), 100, False),
        (cgats(YES), 100, True),
        (cgats(), 100, True),
        (cgats("", ["255 255 255 95 100 109"], "CGATS.17"), 100, True),
        (cgats("", ["255 255 255 0.95 1 1.09"], "CGATS.17"), 1, True),
        (cgats("", ["255 255 255 95 100.4 109"], "CGATS.17"), 100.4, False),
        (cgats(WHITE + YES).lower(), 200, False),
        (cgats(WHITE + YES).replace(".", ",").encode("utf-16"), 200, False),
        (cgats('"LUMINANCE_XYZ_CDM2 ""190 200 218"""'), 200, False),
        (
            cgats(f"{WHITE}BEGIN_ARGYLL_COLPROF_ARGS\nLUMINANCE_XYZ_CDM2 1\nEND_ARGYLL_COLPROF_ARGS"),
            200,
            False,
        ),
    ],
)
def test_the_scale_of_cgats_files(tmp_path, content, white, relative):
    found = sweep(tmp_path, content)
    assert (found.rgb[0, 0], found.xyz[0, 1], found.source.relative) == (255, white, relative)


def test_percentages_become_the_displays_codes(tmp_path):
    assert sweep(tmp_path, cgats()).rgb[2].tolist() == [128, 0, 0]
    assert sweep(tmp_path, cgats(), Signal(10, "narrow")).rgb[:2, 0].tolist() == [940, 64]
    assert sweep(tmp_path, cgats("", [*ABSOLUTE, "50.0489 0 0 1 1 1"])).signal == Signal(10)


def test_constants_apply_to_any_format(tmp_path):
    found = sweep(tmp_path, cgats(), constants={"area": 10, "simulated": True})
    assert (found.area.tolist(), found.source.simulated) == ([10] * 3, True)
    assert "columns is for readings tables" in refusal(tmp_path, cgats(), columns={"Y": "XYZ_Y"})


def test_a_reflective_display_keeps_its_reference_white(tmp_path):
    header = "CGV_DISPLAY_TYPE REFLECTIVE\nILLUMINATION_PERFECT_DIFFUSE_REFLECTOR_XYZ 96\t100\t82"
    found = sweep(tmp_path, cgats(header, ["255 255 255 38 40 33"], "CGATS.17"))
    assert (found.source.relative, found.target[1], found.xyz[1, 1]) == (True, "white-standard", 100)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (cgats(WHITE + NO), "the scale is in doubt"),
        (cgats(WHITE + YES, ABSOLUTE), "the scale is in doubt"),
        (cgats().replace("4.5", "ERR"), "line 10: 'ERR' under XYZ_Y is not a number"),
        (cgats()[:-9], "ends before END_DATA"),
        (cgats()[:-14], "line 10: '50.1961 0 0 9 4.5' has 5 values for 6 fields"),
        (cgats()[:12], "ends before BEGIN_DATA"),
        (cgats().replace(NORMALISED[1], ""), "NUMBER_OF_SETS is 3, but there are 2 rows"),
        (cgats(kind="CTI1"), "a chart of patches"),
        (cgats('APPROX_WHITE_POINT "95 100 108"'), "a chart of patches"),
        (cgats('DEVICE_CLASS "OUTPUT"'), "not a display"),
        (cgats("", ["0 0 0"], fields="RGB_R RGB_G RGB_B"), "no XYZ or spectra"),
        (icc({b"desc": b"desc" + bytes(20)}), "the profile holds no readings"),
        (icc({b"targ": b"text" + bytes(4) + cgats().encode()}, b"prtr"), "no readings of a display"),
        (icc({b"targ": b"text" + bytes(4) + cgats().encode()})[:-5], "cut short: tag 'targ'"),
        (icc({b"CxF ": samples.packed(b"<CxF/>")[:-6]}), "packed readings are cut short"),
        (bcs().replace("247.5", "ERR"), "line 9: 'ERR' as y of <xyz>"),
        (bcs()[:-30], "damaged or cut short"),
        (bcs().replace('frames="3"', 'frames="4"'), "there are 3 patches"),
        (bcs().replace("<builder", '<!DOCTYPE a [<!ENTITY e "1">]><builder'), "entities"),
        (samples.uniformity_page(3, 3)[:-200], "cut short"),
        (samples.uniformity_page(3, 3).replace("rows = 3", "rows = 5"), "do not fill the grid of 5 × 3"),
        (samples.uniformity_page(3, 3).replace("1008", "int('1')"), "cell 8"),
        (samples.report_page()[:-60], "cut short"),
        (samples.report_page().replace("4.5", "ERR"), "line 26: 'ERR'"),
        ("<html><body>Hello</body></html>", "holds no readings"),
        (HCFR_GREYS.replace("21.5", "ERR"), "line 4: 'ERR'"),
        (HCFR_GREYS.partition('"Z"')[0], "no row 'Z'"),
        (b"COLORHCF\0\0\0\1", "export it as CSV"),
    ],
    ids=lambda value: value if len(value) < 70 else "",
)
def test_bad_files_are_refused_with_the_cause(tmp_path, content, words):
    assert words in refusal(tmp_path, content)


def test_bcs_reads_as_argyll_converts_it(tmp_path, system_tool):
    ours = sweep(tmp_path, bcs(), name="a.bcs")
    assert_array_equal(ours.xyz, samples.XYZ)
    subprocess.run(
        [system_tool("ls2ti3", "argyll"), "a.bcs", "a"], cwd=tmp_path, check=True, capture_output=True
    )
    theirs = sweep(tmp_path, (tmp_path / "a.ti3").read_bytes())
    assert_array_equal(ours.rgb, theirs.rgb)
    assert_allclose(ours.xyz, theirs.xyz, rtol=1e-5)


def test_a_measurement_report_gives_its_readings_and_not_its_targets(tmp_path):
    data = read(tmp_path, samples.report_page())
    assert (data.sweeps[0].xyz[0, 1], data.display["model"], data.simulated) == (200, "Proof & 27", False)
    assert "Spectral: OLED" in data.sources[0].corrections[0]


def test_calculated_readings_are_marked_as_simulated(tmp_path):
    assert read(tmp_path, samples.report_page("Self Check Report")).simulated
    assert read(tmp_path, cgats('ORIGINATOR "Argyll fakeread"')).simulated


def test_a_uniformity_report_runs_row_by_row_from_the_top_left(tmp_path):
    found = sweep(tmp_path, samples.uniformity_page(3, 5))
    reading = found.rows(found.xyz[:, 1] == 1000 - 200 * 2 + 9)
    assert (len(found), reading.rgb[0, 0], reading.pos_x[0], reading.pos_y[0]) == (60, 128, 0.9, 0.5)


def test_hcfr_sheets_form_one_sweep_without_their_unmeasured_cells(tmp_path):
    rows = [[name, value, "-99999.992188", -1] for name, value in zip("XYZ", (41, 21, 2), strict=True)]
    (tmp_path / "tv.PrimariesSheet.csv").write_text(hcfr_sheet(["Measure", "Red", "Green", "Blue"], *rows))
    data = read(tmp_path, HCFR_GREYS, name="tv.GrayScaleSheet.csv")
    (found,) = data.sweeps
    assert found.rgb.tolist() == [[16] * 3, [126] * 3, [235] * 3, [235, 16, 16]]
    assert found.xyz[:, 1].tolist() == [0.1, 21.5, 100.5, 21]
    assert "line 3: -99999.992188 marks green, blue as not measured" in data.warnings[0]


def test_hcfr_with_decimal_commas_for_a_full_range_display(tmp_path):
    found = sweep(tmp_path, HCFR_GREYS.replace(".", ","), Signal())
    assert_allclose([found.rgb[1, 0], found.xyz[1, 1]], [110 / 219 * 255, 21.5])


class OwnReader:
    def recognises(self, file):
        return file.text.startswith("ACME")

    def read(self, file, hints):
        return Dataset((Sweep.of(Source(hints.entry.file, "Acme"), Signal(), [9, 9, 9], [1, 2, 3]),))


def test_another_packages_reader_is_asked_before_the_table_reader(tmp_path, monkeypatch, request):
    point = EntryPoint("acme", f"{__name__}:OwnReader", "pytest_display.formats")
    monkeypatch.setattr(registry, "entry_points", lambda group, **_: [point] * (group == point.group))
    readers._other_readers.cache_clear()
    request.addfinalizer(readers._other_readers.cache_clear)
    source = sweep(tmp_path, f"ACME\n{samples.TABLE}").source
    assert (source.format, len(source.sha256)) == ("Acme", 64)
    assert sweep(tmp_path, samples.TABLE).source.format == "readings table"
