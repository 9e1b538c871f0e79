"""Files of other tools, made here to show each trap of their formats."""

import subprocess
from importlib.metadata import EntryPoint

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from pytest_display.formats import readers
from pytest_display.formats.own.table_writer import table_text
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


RESPONSE = (
    "#  lumResponse vers. 2.5 - 01/24/24 09:37:07\n#  Display ID: Proof_27\n#  avgN=1  Meter=i1\n"
    "#  0.64  #000000\n#  40.5  #ff0000\n"
    "   1    0.645  #000000    1 1  0.0000   0.0000   0.0000\n"
    "   2    0.648  #000001    1 2  0.0047   0.0000   0.0000\n"
    "   3  220.500  #ffffff  256 1  0.0000   0.2500   0.5000\n"
)
CHARACTERISTIC = "# a panel\n\n max 1023\n amb 0.5\n 0 0.25\n 512 30.5 # middle\n 1023 150.5\n# end"


def through_a_spreadsheet(text):
    def cells(separator):
        return "\r\n".join(separator.join(line.split()) for line in text.splitlines())

    return [text, text.upper().encode("utf-16"), cells(","), "sep=;\n" + cells(";").replace(".", ",")]


def test_pacsdisplay(tmp_path):
    for content in through_a_spreadsheet(RESPONSE):
        data = read(tmp_path, content)
        assert data.sweeps[0].rgb.tolist() == [[255, 0, 0], [0, 0, 0], [0, 0, 1], [255, 255, 255]]
        # u' = 0.25 and v' = 0.5 give X / Y = 9u' / 4v' and Z / Y = (12 - 3u' - 20v') / 4v'.
        assert_allclose(data.sweeps[0].xyz[2:], [[np.nan, 0.648, np.nan], [248.0625, 220.5, 137.8125]])
        assert (data.display["model"].lower(), data.room) == ("proof_27", {"ambient_included": False})
    assert_allclose(sweep(tmp_path, RESPONSE.replace("0.5000", "0.2500")).xyz[3], [220.5, 220.5, 441])
    assert "line 8" in refusal(tmp_path, RESPONSE[:-12])
    assert "lookup table" in refusal(
        tmp_path, "# LutGenerate 2.0\n#  lumResponse vers. 1.5\n1: 000 001 000\n"
    )


def test_dcmtk(tmp_path):
    for content in through_a_spreadsheet(CHARACTERISTIC):
        data = read(tmp_path, content)
        (found,) = data.sweeps
        assert (found.signal, found.rgb[1, 0], found.xyz[:, 1].tolist()) == (
            Signal(10),
            512,
            [0.25, 30.5, 150.5],
        )
        assert data.room == {"ambient_cd_m2": 0.5, "ambient_included": False}
    assert "printer's or scanner's" in refusal(tmp_path, CHARACTERISTIC.replace(" amb", " lum 2000\n amb"))
    assert "line 6: 'ERR' is not a number" in refusal(tmp_path, CHARACTERISTIC.replace("30.5", "ERR"))


def test_ambient_light_survives_a_conversion_and_is_not_lent_to_other_files(tmp_path):
    data = read(tmp_path, CHARACTERISTIC)
    assert read(tmp_path, table_text(data)).room == data.room
    both = Dataset.join([data, read(tmp_path, CHARACTERISTIC.replace("amb 0.5", "amb 2"))])
    assert both.room == {"ambient_included": False}
    assert "differ in ambient_cd_m2" in both.warnings[0]


@pytest.mark.parametrize("stamp", ["", "12:00:01,250 "])
def test_a_log_points_to_the_ti3_beside_it(tmp_path, stamp):
    log = f"{stamp}Current state\n{stamp}Black = XYZ   0.1100   0.1200   0.1300\n"
    assert "Name the .ti3 of the same" in refusal(tmp_path, log)
    for name in ("a.ti3", "data.ti3", "data.bpc.ti3"):
        (tmp_path / name).touch()
    assert "Name data.ti3, the .ti3 beside it" in refusal(tmp_path, log)


@pytest.mark.parametrize("above", ["sep=;\r\n", "My TV;;;\r\n\r\n", "TV, May\r\n"])
@pytest.mark.parametrize("steps", ['"0";"1"', "0.0;1.0", "0,00;1,00", "0E+00;1E+00"])
def test_hcfr_sheets_that_went_through_a_spreadsheet(tmp_path, above, steps):
    rows = [[name, value, value, value] for name, value in zip("XYZ", (41, 21, 2), strict=True)]
    primaries = tmp_path / "tv.PrimariesSheet.csv"
    primaries.write_text(above + hcfr_sheet(["Measure", "Red", "Green", "Blue"], *rows), newline="")
    greys = above + HCFR_GREYS.replace('"0";"1"', steps)
    assert len(sweep(tmp_path, greys, name="tv.GrayScaleSheet.csv")) == 6
    primaries.write_text("something else\n")
    assert "header of HCFR's PrimariesSheet" in refusal(tmp_path, greys, name="tv.GrayScaleSheet.csv")


def test_older_cxf_names_its_objects_in_the_plural(tmp_path):
    content = (
        '<CxF><Object ObjectType="Measurements"><a><ColorCIEXYZ><X>7</X><Y>8</Y><Z>9</Z></ColorCIEXYZ></a>'
        '</Object><Object ObjectType="Targets"><ColorRGB><R>255</R><G>0</G><B>0</B></ColorRGB></Object></CxF>'
    )
    assert sweep(tmp_path, content).xyz.tolist() == [[7, 8, 9]]


def test_a_corrections_name_is_plain_text(tmp_path):
    page = samples.report_page().replace("Spectral: OLED", "OLED &amp;lt;a.ccss&amp;gt;")
    assert sweep(tmp_path, page).source.corrections == ("OLED <a.ccss>, applied by DisplayCAL",)
