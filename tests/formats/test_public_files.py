"""The public measurement files against the results that their READMEs give."""

import csv

import numpy as np
import pytest
from numpy.testing import assert_allclose

from pytest_display.formats.readers import read_data
from pytest_display.formats.syntax.text import InputFile
from pytest_display.formats.tools.ccmx import read_ccmx
from pytest_display.formats.tools.lamp import read_lamp, read_spectra
from pytest_display.metrics.colorimetry import xy
from pytest_display.metrics.spectral import tristimulus
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.errors import InputError

# Readings, then the Y of a white and of a black.
KNOWN = {
    "ti3/dell-up2516d.ti3": (175, 115.02, 0.1832),
    "ti3/dell-u2718q-1140.ti3": (1140, 393.49, 0.4300),
    "ti3/surface-pro-2017-spectral.ti3": (175, 267.23, 0.2325),
    "ti3/hp-835g7-adaptive-backlight-on.ti3": (588, 91.73, 0.0790),
    "ti3/hp-835g7-adaptive-backlight-off.ti3": (588, 419.50, 0.2518),
    "ti3/thinkpad-x61-dim.ti3": (413, 13.38, 0.0490),
    "ti3/spyder3-levels-probe.ti3": (3, 44.42, 0.1134),
    "ti3/colord-colorhug.ti3": (15, 40.24, 0.3204),
    "ti3/colord-colormunki.ti3": (15, 103.35, 0.0141),
    "icc/benq-sw271-displaycal.icc": (79, 159.77, 0.1547),
    "icc/benq-sw271-vendor.icc": (122, 157.328, 0.143),
    "icc/panasonic-tv-spectral.icc": (57, 103.69, 0.0496),
    "icc/thinkpad-t61-2009.icc": (250, 131.25, 0.2309),
    "icc/dell-u2913wm-xrite-cxf3.icm": (108 + 354, 196.77, 0.1362),
    "icc/asus-k52-xrite-cxf2.icm": (33, 195.78, None),
    "idms-cgats/rgbw-phone-lcd.txt": (602, 698.702, 0.724),
    "idms-cgats/srgb-synthetic.txt": (602, 1, 0),
    "displaycal-report/koios-k2721ug-measurement.ti3": (51, 258.06, 0.2820),
    "displaycal-report/koios-k2721ug-uniformity-3x3.txt": (36, 257.91, None),
    "displaycal-report/koios-k2721ug-vs-srgb.ti3": (51, 298.784, None),
    "displaycal-report/koios-k2721ug-uniformity-3x3.expected.csv": (36, 257.91, None),
    "hcfr/qd-oled-hdr.GrayScaleSheet.csv": (51, 1043.93, 0),
    "hcfr/nintendo-3ds-top.xls": (11 + 6, 80.223, 0.0910),
    "hcfr/sony-psp-1000.xls": (11 + 6, 137.677, 0.1999),
    "meter-csv/ca-series-10bit-colour.csv": (1216, 518.207, None),
    "medical/cLR_DELL_2405FPW_T613358G3N0S_a.txt": (256 + 3, 314, 0.593),
    "medical/cLR_DELL_2405FPW_T613358G3N0S_b.txt": (256 + 3, 358, 0.795),
    "medical/cLR_DELL_2405FPW_T613358G3N0S_b2.txt": (256 + 3, 359, 0.736),
    "medical/cLR_DELL_3007WFP_FK28569SG40K.txt": (256 + 3, 420, 1.141),
    "medical/uLR_EA234WMi_35101882TW.txt": (1786, 220.395, 0.645),
    "medical/monitor.lut": (256, 115.947, 0.18626),
    "warm-up/viewpixx-a.csv": (100, 249.67, None),
    "warm-up/viewpixx-a-scanning.csv": (100, 95.39, None),
}


@pytest.fixture
def read(shared):
    return lambda name, **entry: read_data(DataEntry(file=name, **entry), shared / "measurements", None)


def colour(sweep, name):
    return sweep.xyz[(sweep.rgb == sweep.signal.colour(name)).all(axis=1)]


@pytest.mark.parametrize("name", KNOWN)
def test_known_results(read, name):
    count, white, black = KNOWN[name]
    data = read(name)
    assert sum(map(len, data.sweeps)) == count
    assert np.abs(colour(data.sweeps[0], "white")[:, 1] - white).min() < 0.0051
    assert black is None or colour(data.sweeps[0], "black")[0, 1] == pytest.approx(black, abs=5.1e-5)
    assert data.sources[0].relative == ("synthetic" in name)
    assert not data.simulated


def test_every_other_file_says_that_it_holds_no_readings(shared, read):
    folder = shared / "measurements"
    others = {path.relative_to(folder).as_posix() for path in folder.glob("*/*") if path.suffix != ".md"}
    assert others > set(KNOWN)
    for name in others - set(KNOWN):
        with pytest.raises(InputError, match="holds no readings"):
            read(name)


@pytest.mark.parametrize(
    "name", ["ti3/surface-pro-2017-spectral.ti3", "icc/panasonic-tv-spectral.icc", "hcfr/sony-psp-1000.xls"]
)
def test_spectra_integrate_to_the_files_own_white(read, name):
    (sweep,) = read(name).sweeps
    white = sweep.rows((sweep.rgb == sweep.signal.white).all(axis=1))
    assert_allclose(np.diff(white.spectra.wavelengths), 10 / 3, rtol=1e-4)
    assert_allclose(tristimulus(white.spectra.wavelengths, white.spectra.values), white.xyz, rtol=0.005)


def test_hcfr_gives_the_published_chromaticities(read):
    (sweep,) = read("hcfr/nintendo-3ds-top.xls").sweeps
    found = [xy(colour(sweep, name)[0]) for name in ("red", "green", "blue", "white")]
    assert_allclose(
        found, [(0.5842, 0.3446), (0.3223, 0.6114), (0.1461, 0.0691), (0.2804, 0.2754)], atol=5.1e-5
    )


def test_the_uniformity_readings_stand_where_the_report_shows_them(shared, read):
    name = "displaycal-report/koios-k2721ug-uniformity-3x3"
    (sweep,) = read(f"{name}.txt").sweeps
    rows = csv.DictReader((shared / "measurements" / f"{name}.expected.csv").read_text("utf-8").splitlines())
    expected = [[float(row[key]) for key in ("row", "col", "rgb", "X", "Y", "Z")] for row in rows]
    found = np.column_stack([sweep.pos_y * 3 - 0.5, sweep.pos_x * 3 - 0.5, sweep.rgb[:, 0], sweep.xyz])
    assert_allclose(found, expected, atol=1e-9)


def test_logs_without_a_stimulus_are_read_with_a_data_entry(read):
    (ramp,) = read("meter-csv/aw3225qf-pq-ramp.csv", patches=[*range(0, 993, 16), 1023]).sweeps
    assert (ramp.signal.bit_depth, ramp.xyz[-1, 1]) == (10, pytest.approx(1024.72, abs=0.005))
    entry = {"columns": {"time_s": "Date"}, "constants": {"rgb": "white"}}
    (hold,) = read("meter-csv/aw3225qf-peak-hold.csv", **entry).sweeps
    assert_allclose([hold.xyz[0, 1], hold.time_s[1]], [1019.85, 6.3146], atol=0.005)


@pytest.mark.parametrize(
    ("name", "white"),
    [
        ("true-black-pq-10pc", 463.38),
        ("true-black-pq-full", 256.53),
        ("peak1000-pq-10pc", 468.64),
        ("peak1000-pq-full", 251.05),
    ],
)
def test_the_hdr_ramps_are_read_with_the_manuals_entry(read, name, white):
    (ramp,) = read(f"hdr/aw3225qf-{name}.csv", patches=["0 to 992 by 16", 1023]).sweeps
    assert colour(ramp, "white")[0, 1] == pytest.approx(white, abs=0.005)


def test_the_medical_files_keep_what_dicom_needs(read):
    (bare,) = read("medical/luminance_measured.txt", columns={"Y": 1}, patches="0 to 255 by 5").sweeps
    assert (len(bare), bare.xyz[0, 1], bare.rgb[-1, 0]) == (52, 0.44, 255)
    assert read("medical/monitor.lut").room == {"ambient_cd_m2": 1, "ambient_included": False}
    data = read("medical/uLR_EA234WMi_35101882TW.txt")
    assert data.room == {"ambient_included": False}
    assert (np.ptp(data.sweeps[0].rgb, axis=1) == 0).sum() == 256
    assert_allclose(xy(colour(data.sweeps[0], "white")), [[0.3004, 0.3185]])


def test_corrections_and_lamps(shared):
    folder = shared / "measurements"
    assert read_ccmx(folder / "ccmx/huey-eizo-cg243.ccmx")[0].tolist() == [0.84312, -0.016137, 0.028123]
    assert read_ccmx(folder / "ccmx/surface-pro-2017.ccmx")[0].tolist() == [0.988486, -0.0243289, -0.00861075]
    assert read_lamp(folder / "sp/gti-d50-viewer.sp").wavelengths.tolist() == list(range(340, 731, 10))
    for name, expected in {
        "ccss/dell-up2516d-i1pro2.ccss": (4, 109, 370, 730),
        "ccss/lg-b7-wrgb-oled.ccss": (4, 481, 350, 830),
        "ccss/asus-pa32ucdm-qd-oled.ccss": (4, 401, 380, 780),
        "ccss/crt.ccss": (14, 118, 350, 740),
        "meter-csv/g3223q-colorcompass-spectra.csv": (2, 511, 340, 850),
    }.items():
        spectra = read_spectra(InputFile.open(folder / name))
        assert (*spectra.values.shape, *spectra.wavelengths[[0, -1]]) == expected
