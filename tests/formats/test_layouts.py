"""People's layouts, each against the readings that its owner meant."""

import datetime
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from pytest_display.model.signal import Signal
from tests.formats.samples import TABLE_ROWS, XYZ, opendocument, read, refusal, sweep, workbook

W, K, R, G, B = (255, 255, 255), (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)
GREY, HALF = (128, 128, 128), (127.5, 127.5, 127.5)
THIRDS = (1 / 6, 0.5, 5 / 6)
PRIMARIES = [(R, 40.5), (G, 120.5), (B, 10.5), (W, 171.5)]
RAMPS = [((128, 0, 0), 9.5), (R, 40.5), ((0, 128, 0), 26.5), (G, 120.5), ((0, 0, 128), 2.5), (B, 10.5)]
REPEATS = [(K, 0.5), (K, 0.6), (K, 0.7), (W, 150.5), (W, 151.5), (W, 152.5)]
SCREEN = "141.5,142.5,143.5\n144.5,145.5,146.5\n147.5,148.5,149.5\n"
NINE = [(W, 141.5 + 3 * row + column, THIRDS[column], THIRDS[row]) for row in range(3) for column in range(3)]
TWO_PLACES = [(W, 150.5, 0.1, 0.9), (W, 160.5, 0.5, 0.5), (GREY, 30.5, 0.1, 0.9), (GREY, 32.5, 0.5, 0.5)]


def labelled(labels):
    return "".join(f"{label},{row}\n" for label, row in zip(labels, SCREEN.split(), strict=True))


# Text, and each reading's codes, luminance and perhaps position.
LAYOUTS = {
    "names": ("Colour,Y\nRed,40.5\nGreen,120.5\nBlue,10.5\nWhite,171.5\n", PRIMARIES),
    "letters": (",x,y,Lv\nR,0.6,0.3,40.5\nG,0.3,0.6,120.5\nB,0.2,0.1,10.5\nW,0.3,0.3,171.5\n", PRIMARIES),
    "names with levels": (
        "No,Patch,Lv\n1,50% grey,30.5\n2,Grey 128,31.5\n3,Black,0.5\n",
        [(HALF, 30.5), (GREY, 31.5), (K, 0.5)],
    ),
    "names as patterns": ("Pattern,Lv\nFull white,150.5\nFull black,0.5\n", [(W, 150.5), (K, 0.5)]),
    "hex": ("Code,Y\n#ffffff,150.5\n#808080,30.5\n#ff0000,40.5\n", [(W, 150.5), (GREY, 30.5), (R, 40.5)]),
    "levels": (
        "Gamma of 3 May\nGray level,Luminance (cd/m²)\n128,30.5\n255,150.5\n",
        [(GREY, 30.5), (W, 150.5)],
    ),
    "levels in percent": ("IRE,Y\n50,30.5\n0,0.5\n", [(HALF, 30.5), (K, 0.5)]),
    "what was shown": (
        "IntensityIn,IntensityOut,Luminance\n0.2,0.5,30.5\n1,1,150.5\n",
        [(HALF, 30.5), (W, 150.5)],
    ),
    "colour and level": (
        "Channel,Level,Y\nred,128,9.5\nred,255,40.5\n"
        "green,128,26.5\ngreen,255,120.5\nblue,128,2.5\nblue,255,10.5\n",
        RAMPS,
    ),
    "turned": ("Panel 3\nR,255,0\nG,255,0\nB,255,0\nY,150.5,0.5\n", [(W, 150.5), (K, 0.5)]),
    "turned names": (
        ",Red,Green,Blue,White\nx,0.6,0.3,0.2,0.3\ny,0.3,0.6,0.1,0.3\nLv,40.5,120.5,10.5,171.5\n",
        PRIMARIES,
    ),
    "turned levels": ("Level,0,128,255\nLuminance,0.5,30.5,150.5\n", [(K, 0.5), (GREY, 30.5), (W, 150.5)]),
    "a column a colour": ("Level,Red,Green,Blue\n128,9.5,26.5,2.5\n255,40.5,120.5,10.5\n", RAMPS),
    "a column a colour, named": ("Code,Y_R,Y_G,Y_B\n128,9.5,26.5,2.5\n255,40.5,120.5,10.5\n", RAMPS),
    "a column a colour, in two rows": (
        "Level,Luminance,,\n,Red,Green,Blue\n128,9.5,26.5,2.5\n255,40.5,120.5,10.5\n",
        RAMPS,
    ),
    "a column a colour, and one for all three": (
        "Level,Red,Green,Blue,RGB\n128,9.5,26.5,2.5,38.5\n255,40.5,120.5,10.5,171.5\n",
        [*RAMPS, (GREY, 38.5), (W, 171.5)],
    ),
    "colours over x, y and luminance": (
        "Level,Red,,,Green,,,Blue,,\n,x,y,Lv,x,y,Lv,x,y,Lv\n"
        "128,0.6,0.3,9.5,0.3,0.6,26.5,0.2,0.1,2.5\n255,0.6,0.3,40.5,0.3,0.6,120.5,0.2,0.1,10.5\n",
        RAMPS,
    ),
    "colours joined to their quantities": (
        "Rx,Ry,RY,Gx,Gy,GY,Bx,By,BY,Wx,Wy,WLv\n0.6,0.3,40.5,0.3,0.6,120.5,0.2,0.1,10.5,0.3,0.3,171.5\n",
        PRIMARIES,
    ),
    "levels in other words": ("Digital driving level,L (nit)\n0,0.5\n255,150.5\n", [(K, 0.5), (W, 150.5)]),
    "levels of PsychoPy": ("rgb,lum\n-1,0.5\n0,30.5\n1,150.5\n", [(K, 0.5), (HALF, 30.5), (W, 150.5)]),
    "shares beside the luminance": ("Level,Y,Y_norm\n0,0.5,0.003\n255,150.5,1\n", [(K, 0.5), (W, 150.5)]),
    "a grey's balance": (
        "IRE,Y,Red,Green,Blue\n0,0.5,98.2,100.4,103.1\n50,30.5,99.1,100.2,101\n100,150.5,100,100,100\n",
        [(K, 0.5), (HALF, 30.5), (W, 150.5)],
    ),
    "white's luminance noted in each row": (
        "L255 (nit),Gray level,W_Y (nit)\n150.5,0,0.5\n150.5,255,150.5\n",
        [(K, 0.5), (W, 150.5)],
    ),
    "colours down and levels across": (
        "Colour,128,255\nRed,9.5,40.5\nGreen,26.5,120.5\nBlue,2.5,10.5\n",
        RAMPS,
    ),
    "a column a level": ("pos_x,pos_y,255,128\n0.1,0.9,150.5,30.5\n0.5,0.5,160.5,32.5\n", TWO_PLACES),
    "a column a level, named": (
        "pos_x,pos_y,Y255,Lv (128)\n0.1,0.9,150.5,30.5\n0.5,0.5,160.5,32.5\n",
        TWO_PLACES,
    ),
    "colours over XYZ": (
        ",,White,,,Grey 128,,\npos_x,pos_y,X,Y,Z,X,Y,Z\n"
        "0.1,0.9,9,150.5,9,8,30.5,8\n0.5,0.5,9,160.5,9,8,32.5,8\n",
        TWO_PLACES,
    ),
    "named places": (
        "Place,White (nit)\nTop left,141.5\nCentre,145.5\nbottom right,149.5\n",
        [NINE[0], NINE[4], NINE[8]],
    ),
    "rows and columns": (
        "row,col,Level,Y\n" + "".join(f"{n // 3 + 1},{n % 3 + 1},255,{141.5 + n}\n" for n in range(9)),
        NINE,
    ),
    "matrix": (f"White luminance (cd/m²)\n{SCREEN}", NINE),
    "matrix without a patch": (f"Report\n\nLuminance 3 x 3\n\n{SCREEN}\nMean,145.5\n", NINE),
    "matrix under two titles": (
        "Black\nLuminance\n" + SCREEN.replace("\n", "\n\n", 1),
        [(K, *rest) for _, *rest in NINE],
    ),
    "totals at the foot": ("No,R,G,B,Y\n1,255,255,255,150.5\nMean,9,9,9,9\nMax,9,9,9,9\n", [(W, 150.5)]),
    "a sheet that was HCFR's": (
        "% White,0,100\nX,1,9\nY,0.5,150.5\nZ,1,9\nR,1,151\nG,1,150\nB,1,149\nDeltaE,0,1\n",
        [(K, 0.5), (W, 150.5)],
    ),
    "matrix with letters": (f"White\n,A,B,C\n{labelled('123')}", NINE),
    "matrix with numbers": (f"Lv of white,1,2,3\n{labelled('ABC')}", NINE),
    "matrix with words": (f"White (nits)\n,Left,Centre,Right\n{labelled(['Top', 'Middle', 'Bottom'])}", NINE),
    "matrix from the bottom": (
        f"White (nits)\n,Left,Centre,Right\n{labelled(['Bottom', 'Middle', 'Top'])}",
        [(rgb, luminance, x, 1 - y) for rgb, luminance, x, y in NINE],
    ),
    "matrix with positions": (
        f"White\n,0.1,0.5,0.9\n{labelled([0.1, 0.5, 0.9])}",
        [(rgb, luminance, 1.2 * x - 0.1, 1.2 * y - 0.1) for rgb, luminance, x, y in NINE],
    ),
    "two matrices": (
        f"White luminance\n{SCREEN}Grey 128 luminance\n{SCREEN.replace('14', '3')}",
        NINE + [(GREY, luminance - 110, x, y) for _, luminance, x, y in NINE],
    ),
    "matrices side by side": (
        "White,,,,Black\n" + "".join(f"{row},,0.5,0.5,0.5\n" for row in SCREEN.split()),
        NINE + [(K, 0.5, x, y) for _, _, x, y in NINE],
    ),
    "repeats": (
        "R,G,B,Y1,Y2,Y3,Mean Y\n0,0,0,0.5,0.6,0.7,0.6\n255,255,255,150.5,151.5,152.5,151.5\n",
        REPEATS,
    ),
    "repeats from 0": (
        "Intensity,Luminance0,Luminance1,Luminance2\n0,0.5,0.6,0.7\n1,150.5,151.5,152.5\n",
        REPEATS,
    ),
    "repeats of no quantity": ("Level,Run 1,Run 2,Run 3\n0,0.5,0.6,0.7\n255,150.5,151.5,152.5\n", REPEATS),
    "repeats alike": ("Level,Lv,Lv,Lv\n0,0.5,0.6,0.7\n255,150.5,151.5,152.5\n", REPEATS),
    "repeats in two rows": (
        "R,G,B,Lv,,\n,,,1,2,3\n0,0,0,0.5,0.6,0.7\n255,255,255,150.5,151.5,152.5\n",
        REPEATS,
    ),
    "repeats with a gap": ("Level,Y1,Y2\n0,0.5,\n255,150.5,151.5\n", [(K, 0.5), (W, 150.5), (W, 151.5)]),
    "a prefix of its own": ("R,G,B,K10 X,K10 Y,K10 Z,Target Y\n255,255,255,9,150.5,9,160\n", [(W, 150.5)]),
}
SAVINGS = {
    "plain": lambda text: text,
    "upper case in UTF-16": lambda text: text.upper().encode("utf-16"),
    "lower case with tabs": lambda text: text.lower().replace(",", "\t"),
    "European": lambda text: ("sep=;\n" + text.replace(",", ";").replace(".", ",")).encode("cp1252"),
    "padded": lambda text: "".join(f"{line}{',' * (9 - line.count(','))}\r\n" for line in text.splitlines()),
    "ods": lambda text: opendocument([line.split(",") for line in text.splitlines()]),
}


def readings(data):
    (found,) = data.sweeps
    return sorted(np.column_stack([found.rgb, found.xyz[:, 1], found.pos_x, found.pos_y]).round(6).tolist())


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_however_it_is_saved(tmp_path, name):
    text, meant = LAYOUTS[name]
    expected = sorted([*rgb, luminance, *(place or (0.5, 0.5))] for rgb, luminance, *place in meant)
    for saving, saved in SAVINGS.items():
        data = read(tmp_path, saved(text), Signal() if "case" in saving else None)
        assert_allclose(readings(data), expected, atol=1e-6, err_msg=saving)
        assert "The layout is a guess" in " ".join(data.sources[0].assumptions)


@pytest.mark.parametrize(
    "header",
    [
        "R,G,B,CIE1931 X,CIE 1931 Y,cie_1931_z",
        "Input R,Input G,Input B,Measured X,Measured Y,Measured Z",
        "R value,G value,B value,X (CIE 1931),Luminance Y (cd/m2),Tristimulus Z",
    ],
)
def test_headings_with_a_prefix(tmp_path, header):
    assert sweep(tmp_path, f"{header}\n255,0,0,41,21,2\n").xyz.tolist() == [[41, 21, 2]]


def test_a_unit_above_the_header_holds_for_columns_that_name_none(tmp_path):
    found = sweep(tmp_path, "Luminance (fL)\nLevel,Red,Green,Blue\n255,10,30,3\n")
    assert found.xyz[0, 1] == pytest.approx(34.26259)


def test_a_sheets_name_may_say_what_its_matrix_shows(tmp_path):
    content = workbook(Black=[["Luminance"], *[[0.5] * 3] * 3])
    assert not sweep(tmp_path, content).rgb.any()


def test_formulas_without_results_matter_only_where_they_are_needed(tmp_path):
    rows = [[*"RGBXYZxy"], [9, 9, 9, 1, 2, 3, "=D2/6", "=E2/6"]]
    assert sweep(tmp_path, workbook(a=rows)).xyz.tolist() == [[1, 2, 3]]
    assert "formula with no saved result" in refusal(tmp_path, workbook(a=[[*"RGBY"], [9, 9, 9, "=A2"]]))


def test_unlit_channels_are_black_in_narrow_range(tmp_path):
    found = sweep(tmp_path, "Level,Red,Green,Blue\n235,10,30,3\n", Signal(8, "narrow"))
    assert found.rgb[0].tolist() == [235, 16, 16]


def test_matrices_of_one_patch_make_its_colours(tmp_path):
    text = "White x\n" + ".25,.25,.25\n" * 3 + "White y\n" + ".5,.5,.5\n" * 3
    assert sweep(tmp_path, f"{text}White Y\n{SCREEN}").xyz[0].tolist() == [70.75, 141.5, 70.75]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Colour,Y\nWhite,150\nRed,40\nSkin,50\n", "line 4: 'Skin' under 'Colour' is not a patch"),
        ("Colour,Y\nWhite,150\nGrey,40\n", "line 3: a grey needs its level"),
        ("Colour,Y\nWhite,150\nBlack,1\nGrey 1,40\n", "'Grey 1' under 'Colour' is not a patch"),
        ("Colour,Y\nW,150\nB,1\n", "no column R,G,B"),
        ("Level,R,G,B\n0,0,0,0\n255,255,250,240\n", "no column gives a luminance"),
        ("theta,0,45,90\n10,150,150,150\n", "holds no readings"),
        ("Delta E\npos_x,pos_y,White,Black\n0.1,0.1,2,3\n", "holds no readings"),
        ("R,G,B,Y before,Y after\n9,9,9,1,2\n", "unclear what the 2 readings in a row show"),
        ("R,G,B,Y,,R,G,B,Y\n9,9,9,1,,9,9,9,2\n", "Give block: A:D or F:I"),
        ("R,255,0\nG,255,0\nB,255,0\nY,150,ERR\n", "line 4, column C: 'ERR' beside 'Y'"),
        (f"White luminance\n{SCREEN.replace('145.5', 'ERR')}", "line 3: 'ERR'"),
        (f"White before (nit)\n{SCREEN}White after (nit)\n{SCREEN}", "Give block: A1:C4 or A5:C8"),
        (f"White luminance\n{SCREEN}\n{SCREEN}", "are no matrix of a screen"),
        (f"Grey\nLuminance\n{SCREEN}", "holds no readings"),
        ("Level,Red,Green,Blue\n128,ERR,26,2\n255,40,120,10\n", "line 2: 'ERR' under 'Red'"),
        (f"White deviation (%)\n{SCREEN}", "holds no readings"),
        ("Luminance,,\n0,0.1,0.2\n128,30,31\n255,150,151\n", "holds no readings"),
        (f"White luminance\n,100,200,300\n{labelled([100, 150, 200])}", "holds no readings"),
        (f"White luminance\n,0,30,60\n{labelled([0, 90, 180])}", "holds no readings"),
    ],
)
def test_what_is_in_doubt_is_refused(tmp_path, content, words):
    assert words in refusal(tmp_path, content)


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Time", ["0:05:00", "1:00:00", "25:00:00"]),
        ("Time", ["0 days 00:05:00", "0 days 01:00:00", "1 day, 1:00:00"]),
        ("Time", ["5 min", "1 h", "25 h"]),
        ("Time", ["0h 5m", "1h", "24h 59m 60s"]),
        ("Time", ["PT5M", "PT1H", "PT25H0M"]),
        ("Time (h:mm)", ["0:05", "1:00", "25:00"]),
        ("Elapsed [mm:ss]", ["05:00", "60:00", "1500:00"]),
        ("time_s", ["00:05:00", "01:00:00", "25:00:00"]),
        ("Time", [datetime.timedelta(minutes=minutes) for minutes in (5, 60, 1500)]),
    ],
)
def test_times_as_durations(tmp_path, heading, times):
    data = read(tmp_path, workbook(log=[[heading, *"RGBY"], *([time, 9, 9, 9, 5] for time in times)]))
    assert (data.sweeps[0].time_s.tolist(), data.warnings) == ([300, 3600, 90000], ())


@pytest.mark.parametrize("levels", [range(18), (1, 64, 128, 192, 256), (0, 25, 50, 100, 109)])
def test_levels_that_may_be_no_codes_draw_a_warning(tmp_path, levels):
    data = read(tmp_path, "Level,Y\n" + "".join(f"{level},{level + 0.5}\n" for level in levels))
    assert "far below white" in data.warnings[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Level,Rx,Gy\n128,0.63,0.59\n255,0.64,0.6\n", "no readings"),
        ("Level,50,100\n128,10,20\n255,50,90\n", "the rows give levels, and so do the headings"),
        ("Level,White (nit),Black (nit)\n50,150,0.1\n100,300,0.3\n", "and so do the headings"),
        ("Before\nLevel,Y\n0,1\n255,160\nAfter\nLevel,Y\n0,1\n255,120\n", "'After' stands between two"),
    ],
)
def test_what_only_the_owner_knows_is_asked(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


def test_codes_near_grey_stay_codes_where_they_are_whole_or_mapped(tmp_path):
    assert sweep(tmp_path, "Level,R,G,B,Y\n255,255,252,245,150\n").rgb.tolist() == [[255, 252, 245]]
    found = sweep(tmp_path, "Level,R,G,B,Y\n255,255,252.5,245,150\n", columns={"R": "R"})
    assert found.rgb.tolist() == [[255, 252.5, 245]]


def test_a_sheet_that_is_not_understood_points_to_the_others(tmp_path):
    content = workbook(data=TABLE_ROWS, sums=[["White"], *[[1, 50, 900]] * 3])
    assert "give sheet: 'data'" in refusal(tmp_path, content)


def test_times_that_make_no_log(tmp_path):
    assert "hours and minutes, or" in refusal(tmp_path, "Time,R,G,B,Y\n0:00,9,9,9,5\n5:00,9,9,9,5\n")
    assert "times of day" in read(tmp_path, "Time,R,G,B,Y\n14:00:00,9,9,9,5\n14:05:00,9,9,9,5\n").warnings[0]
    assert not sweep(tmp_path, "Time,R,G,B,Y\n0:00:01,9,9,9,5\n0:00:02,8,8,8,4\n").is_log.any()


def test_blank_templates_and_aims_are_passed_over(tmp_path):
    sheets = {"empty": TABLE_ROWS[:1], "form": [TABLE_ROWS[0], [9, 9, 9], [8, 8, 8, "=A1"]]}
    sheets |= {"Targets": [["Colour", "Y"], ["White", 120]], "data": TABLE_ROWS}
    data = read(tmp_path, workbook(**sheets))
    assert [found.xyz.tolist() for found in data.sweeps] == [XYZ]
    assert "ignored: 'empty', 'form', 'Targets'" in data.sources[0].assumptions[0]


GAPS = [
    ["pos_x", "pos_y", *"RGBY"],
    [0.1, 0.1, *W, 80],
    ["", "", *W, 81],
    [0.9, 0.9, *W, 99],
    ["", "", *W, 98],
]


def test_a_merged_cell_holds_for_its_range(tmp_path):
    merged = ["A1:F1", "A3:A4", "B3:B4", "A5:B6"]
    rows = [["White luminance"], *GAPS]
    for content in (workbook(merged, a=rows), opendocument(rows, merged)):
        found = sweep(tmp_path, content)
        assert found.pos_x.tolist() == found.pos_y.tolist() == [0.1, 0.1, 0.9, 0.9]


def test_gaps_like_merged_cells_are_ambiguous_until_the_entry_says(tmp_path):
    text = "".join(",".join(map(str, row)) + "\n" for row in GAPS)
    assert "line 3: the empty cell under 'pos_x' is ambiguous" in refusal(tmp_path, text)
    assert "under 'theta' is ambiguous" in refusal(tmp_path, text.replace("pos_x,pos_y", "theta,phi"))
    assert sweep(tmp_path, text, merged=True).pos_x.tolist() == [0.1, 0.1, 0.9, 0.9]
    assert sweep(tmp_path, text, merged=False).pos_x.tolist() == [0.1, 0.5, 0.9, 0.5]
    other_patches = text.replace("255,255,255,98", "0,0,0,1")
    assert sweep(tmp_path, other_patches).pos_x.tolist() == [0.1, 0.5, 0.9, 0.5]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("area", [10, 100]),
        ("time_s", [0, 60]),
        ("pattern", ["ebu-1", "ebu-2"]),
        ("setting", ["warm", "cool"]),
        ("light", ["diffuse", "directed"]),
    ],
)
def test_merged_gaps_are_noticed_under_any_condition(tmp_path, name, values):
    first, second = values
    text = f"{name},R,G,B,Y\n{first},255,255,255,150\n,9,9,9,1\n{second},255,255,255,140\n,9,9,9,2\n"
    assert f"line 3: the empty cell under '{name}' is ambiguous" in refusal(tmp_path, text)
    assert getattr(sweep(tmp_path, text, merged=True), name).tolist() == [first, first, second, second]
    # A value that is written again where it holds again was not merged.
    assert len(sweep(tmp_path, text.replace(f"\n{second},", f"\n{first},"))) == 4


def test_a_merged_row_of_the_screen_is_ambiguous(tmp_path):
    text = "pos_y,pos_x,Colour,Y\n0.1,0.1,white,91\n,0.9,white,92\n0.9,0.1,white,93\n,0.9,white,94\n"
    assert "under 'pos_y' is ambiguous" in refusal(tmp_path, text)
    assert sweep(tmp_path, text, merged=True).pos_y.tolist() == [0.1, 0.1, 0.9, 0.9]


BEFORE, AFTER = ("R,G,B,Y\n" + f"255,255,255,{white}\n0,0,0,0.2\n" for white in (150, 140))


def test_runs_one_under_another_are_sweeps(tmp_path):
    found = read(tmp_path, f"{BEFORE}\n# calibrated\n{AFTER}").sweeps
    assert [each.xyz[:, 1].tolist() for each in found] == [[150, 0.2], [140, 0.2]]
    assert len(sweep(tmp_path, f"{BEFORE}R,G,B,Y\n255,255,255,151\n9,9,9,1\n99,99,99,20\n")) == 5


@pytest.mark.parametrize("title", ["After\n", "After,,,\n", "After\n\n"])
def test_a_title_between_tables_leads_to_a_block(tmp_path, title):
    text = f"Before\n{BEFORE}{title}{AFTER}"
    assert 'block: "2:4"' in refusal(tmp_path, text)
    assert sweep(tmp_path, text, block="2:4").xyz[:, 1].tolist() == [150, 0.2]


@pytest.mark.parametrize(
    ("title", "patch"), [("White level", W), ("Black level", K), ("Grey level 128", GREY)]
)
def test_a_matrix_under_a_title_with_the_word_level(tmp_path, title, patch):
    assert sweep(tmp_path, f"{title}\n{SCREEN}").rgb.tolist() == [list(patch)] * 9


@given(st.sampled_from([1, 100]), st.lists(st.integers(0, 254), min_size=1, max_size=5))
def test_shares_of_white_mean_the_same_bare_and_under_data(tmp_path_factory, white, codes):
    folder = tmp_path_factory.getbasetemp()
    text = "R,G,B,Y\n" + "".join(f"{f'{code / 255 * white:.6f},' * 3}5\n" for code in [*codes, 255])
    for signal in (None, Signal()):
        assert sweep(folder, text, signal).rgb[:, 0].tolist() == [*codes, 255]


def runs(heading, *groups):
    rows = [f"{label},{code},{code},{code},{code + 1}\n" for label, codes in groups for code in codes]
    return f"{heading},R,G,B,Y\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        (runs("Einstellung", ("hell", [0, 9, 255]), ("dunkel", [0, 9, 255])), ["hell", "dunkel"]),
        (runs("Run", (1, [0, 9, 99, 255]), (2, [255])), ["Run 1", "Run 2"]),
        (runs("Profile", ("sRGB", [255]), ("native", [255])), ["sRGB", "native"]),
        (runs("meter", ("a", [0, 255]), ("b", [0, 255])), ["a", "b"]),
        (runs("Profile", ("a", [0]), ("", [255]), ("b", [0]), ("", [255])), ["a", "b"]),
        (runs("Name", ("white", [255, 255]), ("grey 100", [255]), ("black", [0])), [""]),
        (runs("Category", ("ramp", [0, 9, 19, 99, 255]), ("ends", [0, 255])), [""]),
        (runs("Stamp", *((f"t{n}", [0 if n % 2 else 255]) for n in range(6))), [""]),
        (runs("Brightness", *((n / 7, [0 if n % 2 else 255]) for n in range(6))), [""]),
        (runs("S/N", (1, [0]), (2, [9]), (3, [255])), [""]),
    ],
    ids=lambda value: value.partition(",")[0] if isinstance(value, str) else "",
)
def test_only_a_column_under_which_patches_recur_makes_sweeps(tmp_path, content, labels):
    assert [found.label for found in read(tmp_path, content).sweeps] == labels
    assert len(read(tmp_path, content, columns={"sweep": None}).sweeps) == 1


@pytest.mark.parametrize("heading", ["serial", "Serial No.", "S/N", "Unit", "DUT ID"])
def test_two_units_are_never_one_dataset(tmp_path, heading):
    content = runs(heading, ("0042", [255]), ("42", [0]))
    for entry in ({}, {"columns": {"sweep": heading}}):
        assert "tells 2 displays apart: '0042', '42'" in refusal(tmp_path, content, **entry)
    assert sweep(tmp_path, content, where={heading: "0042"}).rgb.tolist() == [list(W)]
    assert len(sweep(tmp_path, content, columns={"serial": None})) == 2


def test_a_tables_serial_is_the_displays(tmp_path):
    assert read(tmp_path, runs("SN", ("A1", [0, 255]))).display["serial"] == "A1"
    sheets = {name: [["serial", *"RGBY"], [name, 9, 9, 9, 1]] for name in "ab"}
    assert re.search("serial 'b', and another of 'a'", refusal(tmp_path, workbook(**sheets)))
