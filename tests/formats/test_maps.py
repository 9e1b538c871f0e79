"""What a data entry reaches, and the entry that ``inspect`` offers."""

import pytest
from numpy.testing import assert_allclose

from pytest_display.cli import main
from pytest_display.metrics.colorimetry import xy
from pytest_display.model.dataset import COLOUR_ONLY
from pytest_display.model.signal import Signal
from tests.formats.samples import cgats, read, refusal, sweep, workbook
from tests.harness import judge_file

BLOCKS = "Aim,,,,,Read,,,\nR,G,B,Y,,R,G,B,Y\n0,0,0,0,,0,0,0,0.5\n9,9,9,2,,9,9,9,2.5\n8,8,8,1,,,,,\n"
FAILED = "Intensity Luminance0 Luminance1\n0.5 nan 30\n1.0 150 151\n0.0 nan nan\n"


@pytest.mark.parametrize(
    ("entry", "luminances"),
    [
        ({"block": "F:I"}, [0.5, 2.5]),
        ({"block": "a2:d4"}, [0, 2]),
        ({"block": "F4:I9", "columns": {"rgb": 6, "Y": 9}}, [2.5]),
        ({"columns": {"R": 6, "G": 7, "B": 8, "Y": 9}}, [0.5, 2.5]),
    ],
)
def test_a_block_of_a_sheet(tmp_path, entry, luminances):
    for content in (BLOCKS, workbook(a=[line.split(",") for line in BLOCKS.splitlines()])):
        assert sweep(tmp_path, content, **entry).xyz[:, 1].tolist() == luminances


def test_rows_by_a_columns_value(tmp_path):
    text = "kind;gain;R;G;B;Y\nRaw;0,5;9;9;9;1\ncal;0,5;9;9;9;2\ncal;1;9;9;9;3\nmean;;;;;ERR\n"
    assert sweep(tmp_path, text, where={"Kind": ["raw", "CAL"], "gain": 0.5}).xyz[:, 1].tolist() == [1, 2]
    assert "no row has 'cak' under 'kind'. Did you mean cal?" in refusal(
        tmp_path, text, where={"kind": "cak"}
    )


@pytest.mark.parametrize(
    "codes",
    [
        "R,G,B\n255,255,255\n255,0,0\n",
        "1 1 1\n1 0 0\n",
        "#ffffff\n#FF0000\n",
        "patch\nwhite\nred\n",
        cgats(rows=["100 100 100", "100 0 0"], kind="CTI1", fields="RGB_R RGB_G RGB_B"),
    ],
)
def test_codes_in_a_second_file(tmp_path, codes):
    (tmp_path / "codes").write_text(codes)
    data = read(tmp_path, "Y\n150\n40\n", Signal(), patches="codes")
    assert data.sweeps[0].rgb.tolist() == [[255, 255, 255], [255, 0, 0]]
    assert "taken from codes (SHA-256" in data.sources[0].assumptions[0]
    assert "2 colours for 3 rows" in refusal(tmp_path, "Y\n1\n2\n3\n", patches="codes")


def test_a_list_of_patches_is_of_codes_and_may_hold_ramps(tmp_path):
    found = sweep(tmp_path, "Y\n1\n2\n3\n4\n", Signal(10), patches=["0 to 100 by 50", "#ff0000"])
    assert found.rgb[:, 0].tolist() == [0, 50, 100, 1023]


def test_failed_readings_are_left_out_only_on_request_and_counted(tmp_path):
    assert "line 2: 'nan' under 'Luminance0' is not a number. Correct it, or give missing: skip" in refusal(
        tmp_path, FAILED
    )
    data = read(tmp_path, FAILED, missing="skip")
    assert data.sweeps[0].xyz[:, 1].tolist() == [150, 30, 151]
    assert "line 2: 3 of 6 readings have no value" in data.warnings[0]
    assert sweep(tmp_path, "Y\n1\nNaN\n3\n", Signal(), patches=[7, 8, 9], missing="skip").rgb[
        :, 0
    ].tolist() == [7, 9]


def test_chromaticity_without_luminance_on_a_grid(tmp_path):
    text = ",A,,B,\n,White,,White,\nPoint,u',v',u',v'\n" + "".join(
        f"{n},0.2,0.4,0.25,0.5\n" for n in range(1, 7)
    )
    entry = {"columns": {"u'": 4, "v'": 5, "Y": None}, "constants": {"rgb": "white"}}
    found = sweep(tmp_path, text, grid=[3, 2], **entry)
    assert_allclose(xy(found.xyz), [[2.25 / 5.5, 2 / 5.5]] * 6)
    assert_allclose([found.pos_x[2], found.pos_y[2], found.pos_y[3]], [5 / 6, 0.25, 0.75])
    assert found.source.relative
    assert set(found.target.tolist()) == {COLOUR_ONLY}
    assert "has 9 cells, and the table 6 rows" in refusal(tmp_path, text, grid=[3, 3], **entry)


@pytest.mark.parametrize(
    ("content", "count"),
    [
        ("Messung\nStufe;Wert: Sonde\n0;0,5\n128;30,5\n255;150,5\n", 3),
        ("X,Y,Z,Y,x,y\n95,100,108,100,0.31,0.33\n", 1),
        ("0.44\n0.65\n", 2),
        (BLOCKS, 2),
        (FAILED, 3),
        ("serial,R,G,B,Y\n007,9,9,9,1\n008,9,9,9,2\n", 1),
        (workbook(notes=[["by me"]], data=[["a", "b"], [0, 1], [255, 99]]), 2),
    ],
    ids=range(7),
)
def test_inspect_prints_an_entry_that_reads_a_refused_table(tmp_path, capsys, content, count):
    path = tmp_path / "my: readings"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    assert main(["inspect", str(path)]) == 4
    (tmp_path / "dut.yaml").write_text(capsys.readouterr().out, "utf-8")
    assert main(["inspect", str(tmp_path / "dut.yaml")]) == 0
    assert f"readings   {count}\n" in capsys.readouterr().out


def test_chromaticity_alone_serves_colour_and_never_luminance(tmp_path):
    places = [(x, y) for y in (0.1, 0.5, 0.9) for x in (0.1, 0.5, 0.9)]
    rows = "".join(f"{x},{y},{0.203 if x == y == 0.1 else 0.2},0.47\n" for x, y in places)
    (tmp_path / "uv.csv").write_text(f"pos_x,pos_y,u',v'\n{rows}")
    (tmp_path / "dut.yaml").write_text("data: [{file: uv.csv, columns: {Y: null}, constants: {rgb: white}}]")
    values = {
        r.requirement: r.value for r in judge_file(tmp_path / "dut.yaml").results if r.value is not None
    }
    assert values.pop("iec62715-5-1.colour-uniformity") == pytest.approx(0.003)
    flexible = {f"iec62715-5-1.{name}" for name in ("chromaticity", "cct", "geometry")}
    assert set(values) == {"ebu3325.white-point", "iec61966-5.white", *flexible}
