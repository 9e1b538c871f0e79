"""Against DICOM's own tables, DCMTK, and the figures that pacsDisplay's authors give for their displays."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from conformance.dicom.curve import Response, index_at, luminance_at
from tests.dicom.series import EXAMPLE, IDEAL, LEVELS, greys, judged, run, signed
from tests.harness import judge_file, result_of, write_display

TABLE_B1 = {
    1: 0.05,
    2: 0.0547,
    100: 1.8508,
    256: 15.2384,
    512: 130.0662,
    768: 755.6529,
    1000: 3439.221,
    1023: 3993.404,
}
DELL_3007, DELL_2405 = "cLR_DELL_3007WFP_FK28569SG40K.txt", "cLR_DELL_2405FPW_T613358G3N0S_{}.txt"


@pytest.mark.parametrize(("index", "luminance"), TABLE_B1.items())
def test_table_b1(index, luminance):
    assert luminance_at(index) == pytest.approx(luminance, abs=0.00005 + 2e-5 * luminance)


def test_the_indices_of_annex_d1():
    assert index_at([0.305, 84.34]) == pytest.approx([32.54, 453.85], abs=0.1)


@given(st.floats(1, 1023))
def test_the_two_formulae_undo_each_other(index):
    assert index_at(luminance_at(index)) == pytest.approx(index, abs=0.1)


@pytest.mark.parametrize(
    ("black", "white", "ambient", "levels"), [(0.7, 349.7, 0.3, 18), (0.1, 80, 0, 256), (2, 3000, 1.5, 1024)]
)
def test_dcmtk_gives_the_same_target(tmp_path, system_tool, black, white, ambient, levels):
    options = ["+Il", black, white, "+Ca", ambient, "+Cd", levels, "+Og", tmp_path / "out.txt"]
    subprocess.run([system_tool("dcmdspfn", "dcmtk"), *map(str, options)], check=True)
    lines = (tmp_path / "out.txt").read_text(encoding="utf-8").splitlines()
    theirs = [float(line.split()[1]) for line in lines if line[:1].isdecimal()]
    ours = Response(np.arange(levels), np.array([black, white]) + ambient).target
    assert ours == pytest.approx(theirs, abs=1e-5, rel=1e-7)


def test_the_ideal_series_and_a_gamma_of_2_2(tmp_path):
    assert abs(signed(tmp_path, greys())) < 0.05
    assert judged(tmp_path, "jnd", greys([*IDEAL[:-1], 350])).value == pytest.approx(581.617, abs=0.001)
    result = judged(tmp_path, "contrast-response", greys(1 + 349 * (np.array(LEVELS) / 255) ** 2.2))
    assert (result.value, result.at) == (pytest.approx(50.93, abs=0.005), "step 15–30")


@pytest.mark.parametrize(("included", "ratio", "error"), [(False, 497.4, 8.14), (True, 813.9, 19.98)])
def test_the_example_of_ps3_17(tmp_path, included, ratio, error):
    record = run(tmp_path, greys(EXAMPLE), ambient=0.408, claim={"ambient_included": included})
    assert (record.verdicts, record.exit_code) == ({"dicom": "complete"}, 0)
    assert result_of(record, "dicom.luminance-ratio").value == pytest.approx(ratio, abs=0.05)
    assert result_of(record, "dicom.contrast-response").value == pytest.approx(error, abs=0.005)
    assert result_of(record, "dicom.ambient-ratio").value == pytest.approx(0.408 / (0.64 - 0.408 * included))
    if not included:
        assert abs(result_of(record, "dicom.jnd").details["worst step"].value) == pytest.approx(
            10.48, abs=0.005
        )


@pytest.fixture
def real(tmp_path, shared):
    def judge(name, ambient, **options):
        path = write_display(tmp_path, standards={"dicom": {"ambient_cd_m2": ambient}})
        return judge_file(path, data=(shared / "measurements/medical" / name,), **options)

    return judge


@pytest.mark.parametrize(
    ("name", "ends", "jnds", "lum"),
    [
        (DELL_3007, (1.441, 420.3, 291.6724), (592.5217, 2.323614), (0.420755, 0.007534, 1.338056)),
        (
            DELL_2405.format("b2"),
            (1.036, 359.3, 346.8147),
            (584.0098, 2.290235),
            (0.37556, 0.002789, 1.219671),
        ),
    ],
)
def test_the_dell_displays_published_figures(real, name, ends, jnds, lum):
    found = {result.requirement[6:]: result for result in real(name, 0.3).results}
    jnd, fit = found["jnd"], found["lum-fit"]
    names = ("min-luminance", "max-luminance", "luminance-ratio")
    assert [found[name].value for name in names] == pytest.approx(ends, abs=0.00005)
    assert (jnd.value, jnd.details["JND per level"].value) == pytest.approx(jnds, rel=3e-7)
    deviations = (fit.details[f"{kind} deviation"].value for kind in ("mean", "largest"))
    assert (fit.value, *deviations) == pytest.approx(lum, abs=0.0003)


@pytest.mark.parametrize(
    ("name", "ambient", "error"),
    [
        (DELL_3007, 0, 4.58),
        (DELL_3007, 1, -15.77),
        (DELL_2405.format("a"), 0.3, -37.21),
        (DELL_2405.format("b"), 0.3, 11.17),
        (DELL_2405.format("b2"), 0.3, 2.66),
        ("monitor.lut", None, -54.27),
    ],
)
def test_the_contrast_error_of_real_files(real, name, ambient, error):
    (result,) = real(name, ambient, only="dicom.contrast-response").results
    assert (result.status, result.details["signed error"].value) == (
        "reported",
        pytest.approx(error, abs=0.005),
    )


def test_18_levels_are_judged_and_finer_series_reported(real):
    record = real(DELL_3007, 0.3, limits=Path("acr-mammography"))
    result = result_of(record, "dicom.contrast-response")
    finer = [abs(result.details[f"error on {count} levels"].value) for count in (52, 256)]
    assert (record.exit_code, [result.value, *finer]) == (0, pytest.approx([2.7, 8.5, 57.6], abs=0.05))
    assert result.exhibits[-1].rows[1][4:] == pytest.approx([0.017638, 0.018131, -2.72], rel=5e-5)


def test_every_requirement_of_the_sheet_is_there(tmp_path, shared):
    sheet = (shared / "standards/dicom.md").read_text(encoding="utf-8")
    assert {r.requirement for r in run(tmp_path).results} == set(re.findall(r"`(dicom\.[a-z-]+)`", sheet))


def test_a_real_white_point(real):
    (result,) = real("uLR_EA234WMi_35101882TW.txt", None, only="dicom.white-point").results
    assert result.value == pytest.approx(0.0089, abs=0.00005)


def test_only_a_survey_of_medical_data_includes_dicom(shared):
    def surveyed(name):
        return {result.standard for result in judge_file(shared / "measurements" / name).results}

    assert "dicom" in surveyed("medical/monitor.lut")
    assert "dicom" not in surveyed("ti3/colord-colorhug.ti3")
    advice = judge_file(shared / "measurements/medical" / DELL_3007).advice[0]
    assert "ambient_cd_m2 in the display file would give contrast response" in advice
