import datetime
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pydantic import ValidationError

from pytest_display.model.data_entry import DataEntry
from pytest_display.model.signal import Signal
from tests.formats.samples import RGB, TABLE, TABLE_ROWS, XYZ, read, refusal, sweep, workbook

HEADER, BODY = TABLE.split("\n", 1)
EUROPEAN = TABLE.replace(",", ";").replace(".", ",")
NOON = 1738324800  # date -ud '2025-01-31 12:00' +%s
SAVED = {
    "plain": TABLE,
    **{name: TABLE.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "cp1252": TABLE.replace("Y", "Y [cd/m²]").encode("cp1252"),
    "cp1251": f"Измерение монитора\n{TABLE}".encode("cp1251"),
    "cp932": f"ディスプレイの測定結果\n{TABLE}".encode("cp932"),
    **{
        f"ends-{end!r}": TABLE.replace("\n", end)
        for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",\n", "\n,,,,,\n")
    },
    **{f"split-{mark!r}": TABLE.replace(",", mark) for mark in (";", "\t", ", ", " ; ", "|", "   ")},
    "decimal-commas": EUROPEAN,
    "decimal-commas-tabs": EUROPEAN.replace(";", "\t"),
    "decimal-commas-quoted": re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', TABLE),
    "thousands-commas": re.sub(r"\b1(\d{3}\.\d+)", r'"1,\1"', TABLE),
    "thousands-points": re.sub(r"\b1(\d{3},)", r"1.\1", EUROPEAN),
    "thousands-spaces": re.sub(r"\b1(\d{3},)", "1\xa0\\1", EUROPEAN),
    "title": f"Proof 27; luminance, colour\nY,100\n\nsep=,\n{TABLE}",
    "remarks": f"# {HEADER}\n{BODY}# end\n",
    "units-row": f"{HEADER}\n,,,cd/m²,cd/m²,cd/m²\n{BODY}",
    "number-as-heading": TABLE.replace("\n", ",7\n"),
    "lower-case": TABLE.lower(),
    "words": TABLE.replace("R,G,B", "Red,Green,Blue"),
    "no-last-line-end": TABLE.strip(),
    "rows-as-one-cell": re.sub("(.+)", r'"\1"', TABLE),
    "header-again": TABLE.replace("\n0,0,0", f"\n{HEADER}\n0,0,0"),
    "remark-column-left-out": TABLE.replace("Z\n", "Z,note\n").replace("0.25\n255", "0.25,dark\n255"),
    "xlsx": workbook(notes=[["by", "me"]], readings=[["Proof 27"], [], *TABLE_ROWS]),
}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_each_way_of_saving_gives_the_same_readings(tmp_path, content):
    found = sweep(tmp_path, content)
    assert_array_equal(found.rgb, RGB)
    assert_array_equal(found.xyz, XYZ)
    assert not found.source.relative
    assert not found.source.simulated


@pytest.mark.parametrize("case", [str, str.lower, str.upper, str.swapcase])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("X,Y,Z", "30,40,30"),
        ("x,y,Y", "0.3,0.4,40"),
        ("Y,x,y", "40,0.3,0.4"),
        ("Y,y,x", "40,0.4,0.3"),
        ("x,y,Lv", "0.3,0.4,40"),
        ("x,y,z,Lv", "0.3,0.4,0.3,40"),
        ("x,y,z,Y", "0.3,0.4,0.3,40"),
        ("X,Y,Z,Y,x,y", "30,40,30,40,0.3,0.4"),
        ("x,y,X,Y,Z", "0.3,0.4,30,40,30"),
        ("X,Lv,Z", "30,40,30"),
        ("u',v',Y", "0.16666666667,0.5,40"),
        ("u′,v′,Luminance (nits)", "0.16666666667,0.5,40"),
        ("X [mm],Y [mm],x,y,Lv", "120,80,0.3,0.4,40"),
    ],
)
def test_colour_columns_are_told_apart_in_any_case(tmp_path, case, header, row):
    assert_allclose(sweep(tmp_path, f"R,G,B,{case(header)}\n9,9,9,{row}\n").xyz, [[30, 40, 30]])


@pytest.mark.parametrize(("header", "expected"), [("x,y,y", [0.15, 0.2, 0.15]), ("x,y,z", [0.3, 0.4, 0.2])])
def test_a_dark_table_is_told_by_its_header(tmp_path, header, expected):
    assert_allclose(sweep(tmp_path, f"r,g,b,{header}\n0,0,0,0.3,0.4,0.2\n").xyz, [expected])


def test_black_needs_no_chromaticity_and_a_row_may_give_luminance_alone(tmp_path):
    found = sweep(tmp_path, "R,G,B,x,y,Y\n0,0,0,0,0,0\n0,0,0,,,0\n9,9,9,,,2\n9,9,9,.25,.25,2\n")
    assert_array_equal(found.xyz, [[0, 0, 0], [0, 0, 0], [np.nan, 2, np.nan], [2, 2, 4]])


@pytest.mark.parametrize(
    ("header", "row"),
    [("X,Y [fL],Z", "10,10,10"), ("X,Y,Z,Lv (ft-L)", "10,10,10,10"), ("X,Y,Z", "10 fL,10 fL,10fL")],
)
def test_foot_lamberts_become_candelas(tmp_path, header, row):
    assert_allclose(sweep(tmp_path, f"R,G,B,{header}\n9,9,9,{row}\n").xyz, [[34.26259] * 3], rtol=1e-6)


@pytest.mark.parametrize(
    ("heading", "seconds"), [("time_s", 2), ("Time [min]", 120), ("elapsed_h", 7200), ("t/ms", 0.002)]
)
def test_times_become_seconds(tmp_path, heading, seconds):
    assert sweep(tmp_path, f"R,G,B,Y,{heading}\n9,9,9,1,2\n").time_s[0] == seconds


def test_every_column_of_the_table(tmp_path):
    data = read(
        tmp_path,
        "R,G,B,Y,pos_x,pos_y,theta,phi,area,time_s,on_s,room_c,pattern,setting,light,target,phase,sweep,simulated\n"
        "9,9,9,1,0.1,0.9,30,90,4,,600,23,EBU-1,OFF,diffuse,white-standard,start,Probe B,TRUE\n"
        "9,9,9,2,,,,,,60,,,,,,,,Probe A,\n",
    )
    first, second = data.sweeps
    assert (first.label, second.label, data.simulated) == ("Probe B", "Probe A", True)
    numbers = [first.pos_x, first.pos_y, first.theta, first.phi, first.area, first.on_s, first.room_c]
    assert_array_equal(np.ravel(numbers), [0.1, 0.9, 30, 90, 4, 600, 23])
    labels = [first.pattern, first.setting, first.light, first.target, first.phase]
    assert np.ravel(labels).tolist() == ["ebu-1", "off", "diffuse", "white-standard", "start"]
    assert (first.is_log[0], second.time_s[0], second.pos_x[0], second.line[0]) == (False, 60, 0.5, 3)


@pytest.mark.parametrize(
    "stamp",
    [
        "2025-01-31T12:00:00",
        "2025-01-31 13:00+01:00",
        "2025/01/31 12:00:00",
        "31.01.2025 12:00",
        "31/01/25 12:00",
        "1/31/2025 12:00:00 PM",
        "31 Jan 2025 7:00 -0500",
        "Friday, January 31, 2025 12:00:00",
        "Fri Jan 31 12:00:00 2025",
        "45688.5",
        str(NOON),
    ],
)
def test_time_stamps(tmp_path, stamp):
    assert sweep(tmp_path, f"R;G;B;Y;Time stamp\n9;9;9;1;{stamp}\n").taken_at[0] == NOON


def test_date_and_time_in_two_columns(tmp_path):
    assert sweep(tmp_path, "Date,Time,R,G,B,Y\n31.1.2025,12:00,9,9,9,1\n").taken_at[0] == NOON


def test_an_ambiguous_date_is_named_and_not_guessed(tmp_path):
    table = "R,G,B,Y,date\n9,9,9,1,01/02/2025 23:00\n9,9,9,1,01/02/2025 23:30\n"
    data = read(tmp_path, table)
    assert np.isnan(data.sweeps[0].taken_at).all()
    assert "line 2: '01/02/2025 23:00' under 'date' is ambiguous" in data.warnings[0]
    assert sweep(tmp_path, table, columns={"time_s": "date"}).time_s.tolist() == [0, 1800]
    two_days = table + "9,9,9,1,02/02/2025 00:10\n"
    assert "line 4: '02/02/2025 00:10' under 'date' is ambiguous" in refusal(
        tmp_path, two_days, columns={"time_s": "date"}
    )


def test_a_clock_may_pass_midnight(tmp_path):
    found = sweep(tmp_path, "R,G,B,Y,at\n9,9,9,1,23:50\n9,9,9,1,00:10:30\n", columns={"time_s": "at"})
    assert found.time_s.tolist() == [0, 1230]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        *(
            (TABLE.replace("0.125", cell), f"line 3: '{cell}' under 'X' is not a number")
            for cell in ("ERR", "NaN", "-inf", "1e999", "-nan(ind)", "#DIV/0!", "1_0", "1.2.3", "5 lx", "1 2")
        ),
        (TABLE.replace("0.125", ""), "line 3: the empty cell under 'X'"),
        (TABLE.replace("\n0,", "\n,"), "line 3: the empty cell under 'R'"),
        (TABLE[:-10], "line 4: '255, 0, 0, 480, 2' has only 5 of 6 cells"),
        (
            "R,G,B,Y\n9,9,9,1.50\n9,9,9,2.25\n9,9,9,2.75\n9,9,9,12",
            "line 5: '12' under 'Y' has fewer decimals",
        ),
        (TABLE.replace("0.125", "0,125"), "has 7 cells under a header of 6"),
        (TABLE.replace("0.125", '"0.125'), "line 3: a quotation mark is never closed"),
        (
            TABLE.replace("480", '"1,480"').replace("1095.5", "9").replace("0.125", "1"),
            "line 4: '1,480' under",
        ),
        ("R;G;B;Y\n9;9;9;1,234\n", "may be 1.234 or 1234"),
        ("R;G;B;x;y;Y\n9;9;9;0,3;0,3;1.234\n", "'1.234' under 'Y' is ambiguous"),
        ("R,G,B,Y,Y\n9,9,9,1,2\n", "'2' under 'Y' differs from '1'"),
        ("R,G,B,X,Y,Z,Lv\n9,9,9,95,100,108,250\n", "'250' under 'Lv' differs"),
        ("R,G,B,R,Y\n9,9,9,8,2\n", "'8' under 'R' differs"),
        ("R,G,B,Y [lx]\n9,9,9,1\n", "'Y [lx]' has a unit that does not fit"),
        ("R,G,B,X,Y\n9,9,9,20,30\n", "'X' lacks its fellow columns"),
        ("R,G,B,u,v,Y\n9,9,9,0.2,0.3,30\n", "CIE 1960"),
        ("R,G,B,x,y\n9,9,9,0.3,0.3\n", "no column gives a luminance"),
        ("R,G,B,x,y,Lv\n9,9,9,0.9,0.9,30\n", "line 2: 0.9, 0.9 under 'x' and 'y' is not a chromaticity"),
        ("R,G,B,Y,pos_x,pos_y\n9,9,9,1,0.1,\n", "the empty cell under 'pos_y'"),
        ("R,G,B,Y,theta,phi\n9,9,9,1,30,\n", "the empty cell under 'phi'"),
        ("R,G,B,Y,simulated\n9,9,9,1,perhaps\n", "'perhaps' under 'simulated'"),
        ("R,G,B\n9,9,9\n", "holds no readings"),
        ("R,G,Y\n9,9,9\n", "no column B"),
        (HEADER, "no rows under it"),
        ("", "it is empty"),
        ("Dear all,\nhello\n", "it starts 'Dear all"),
        (bytes(range(16)) * 9, "neither text nor of a known format"),
    ],
)
def test_bad_tables_are_refused_with_the_cause(tmp_path, content, words):
    message = refusal(tmp_path, content)
    assert words in message
    assert message.startswith(str(tmp_path / "data"))


@pytest.mark.parametrize(("decimal", "expected"), [("comma", 1.234), ("point", 1234)])
def test_the_data_entry_settles_an_ambiguous_number(tmp_path, decimal, expected):
    assert sweep(tmp_path, "R;G;B;Y\n9;9;9;1,234\n", decimal=decimal).xyz[0, 1] == expected


@pytest.mark.parametrize(
    ("codes", "signal", "white"),
    [
        ((0, 255), Signal(), 255),
        ((0, 235), Signal(), 235),
        ((16, 235), Signal(8, "narrow"), 235),
        ((0, 256), Signal(10), 256),
        ((64, 940), Signal(10, "narrow"), 940),
        ((0, 4095), Signal(12), 4095),
        ((0, 1), Signal(), 255),
    ],
)
def test_a_bare_table_gives_away_its_signal(tmp_path, codes, signal, white):
    data = read(tmp_path, "R,G,B,Y\n" + "".join(f"{code},{code},{code},5\n" for code in codes))
    assert (data.sweeps[0].signal, data.sweeps[0].rgb[1, 0]) == (signal, white)
    assert data.display == {"bit_depth": signal.bit_depth, "range": signal.range}
    assert str(signal) in " ".join(data.sources[0].assumptions)


def test_codes_are_the_displays_unless_the_table_says_otherwise(tmp_path):
    video = Signal(10, "narrow")
    assert "as in 8-bit full range" in read(tmp_path, TABLE, video).warnings[0]
    assert not read(tmp_path, TABLE, Signal()).warnings
    assert "shares of white" in read(tmp_path, "R,G,B,Y\n100,100,100,250\n", Signal()).warnings[0]
    assert sweep(tmp_path, TABLE, video, constants={"bit_depth": 8, "range": "full"}).rgb[2].tolist() == [
        940,
        64,
        64,
    ]
    assert sweep(tmp_path, "R [%],G [%],B [%],Y\n100,50,0,9\n", video).rgb[0].tolist() == [940, 502, 64]


@pytest.mark.parametrize(
    ("heading", "white", "relative"),
    [
        ("Y", 1, True),
        ("Y [cd/m2]", 1, False),
        ("Y", 100, False),
        ("Y [%]", 100, True),
        ("Y_norm", 0.98, True),
    ],
)
def test_relative_tables_are_marked(tmp_path, heading, white, relative):
    assert sweep(tmp_path, f"R,G,B,{heading}\n255,255,255,{white}\n").source.relative is relative


def test_a_stray_byte_does_not_spoil_the_rest_of_a_label(tmp_path):
    content = "R,G,B,Y,sweep\n9,9,9,1,Sôvü-Luçnö ".encode() + "ë".encode("cp1252")
    assert sweep(tmp_path, content).label == "Sôvü-Luçnö ë"


def test_a_constant_cannot_take_a_mark_away(tmp_path):
    assert read(tmp_path, "R,G,B,Y,simulated\n9,9,9,1,yes\n", constants={"simulated": False}).simulated


def test_columns_that_would_be_misread_as_repeats_draw_a_warning(tmp_path):
    assert "'Angle' is ignored" in read(tmp_path, "R,G,B,Y,Angle\n9,9,9,5,0\n9,9,9,4,30\n").warnings[0]
    assert "'time' has no unit" in read(tmp_path, "R,G,B,Y,time\n9,9,9,5,0\n9,9,9,4,30\n").warnings[0]


def test_a_map_and_constants_cover_another_layout(tmp_path):
    found = sweep(
        tmp_path,
        "Zeit;Stufe;Wert;a;b\n2;128;10;0,25;0,25\n",
        columns={"time_s": "zeit [min]", "rgb": "Stufe", "Lv": "Wert", "x": "4", "y": "b"},
        constants={"area": "4", "pattern": "EBU-1"},
    )
    assert (found.rgb.tolist(), found.xyz.tolist()) == ([[128] * 3], [[10, 10, 20]])
    assert (found.time_s[0], found.area[0], found.pattern[0]) == (120, 4, "ebu-1")
    assert "Did you mean wert?" in refusal(
        tmp_path, "Zeit;wert\n1;2\n", columns={"time_s": "Zeit", "Y": "Wort"}
    )


def test_a_table_without_a_header(tmp_path):
    found = sweep(tmp_path, BODY, columns=dict(zip("RGBXYZ", range(1, 7), strict=True)))
    assert_array_equal(found.xyz, XYZ)


def test_series_unfold_a_wide_table(tmp_path):
    series = [
        {"columns": {"R": "code", "Y": "red_Y"}, "constants": {"G": 0, "B": 0}},
        {"columns": {"Y": "corner"}, "constants": {"rgb": "white", "pos_x": 0.1}},
    ]
    found = sweep(tmp_path, "code,red_Y,corner\n8,1,90\n16,2,91\n", Signal(10), series=series)
    assert found.rgb.tolist() == [[8, 0, 0], [16, 0, 0], [1023] * 3, [1023] * 3]
    assert (found.xyz[:, 1].tolist(), found.pos_x.tolist()) == ([1, 2, 90, 91], [0.5, 0.5, 0.1, 0.1])


def test_a_spotread_log_needs_its_patches(tmp_path):
    log = "Reading\tX\tY\tZ\tL*\ta*\tb*\n1\t95.0\t99.0\t108.0\t99\t0\t0\n2\t41.0\t21.0\t2.0\t53\t80\t67\n"
    assert "no column R,G,B" in refusal(tmp_path, log)
    assert "3 colours for 2 rows" in refusal(tmp_path, log, patches=[1, 2, 3])
    assert sweep(tmp_path, log, patches=["White", [255, 0, 0]]).rgb.tolist() == [[255, 255, 255], [255, 0, 0]]


def flat_spectrum(value, luminance):
    bands = range(380, 785, 5)
    return (
        f"R,G,B,Y,{','.join(f'{nm} nm' for nm in bands)}\n"
        + f"9,9,9,{luminance},{','.join([str(value)] * len(bands))}\n"
    )


@pytest.mark.parametrize(("value", "luminance"), [(0.001, 72.98), (1, 72.98), (0.005, 72.98), (0.001, "")])
def test_spectra_are_brought_to_watts_per_nanometre(tmp_path, value, luminance):
    # The area under the CIE's ȳ is 106.857 nm, so 1 mW/(sr·m²·nm) gives 72.98 cd/m².
    data = read(tmp_path, flat_spectrum(value, luminance))
    assert_allclose(data.sweeps[0].spectra.values, 0.001)
    assert_allclose(data.sweeps[0].xyz, 72.98, rtol=1e-3)
    assert not data.warnings


def test_spectra_in_no_known_unit_draw_a_warning(tmp_path):
    assert "fits no usual unit" in read(tmp_path, flat_spectrum(0.03, 72.98)).warnings[0]


def test_workbooks(tmp_path):
    dated = [["R", "G", "B", "Y", "date"], [9, 9, 9, 1.234, datetime.datetime(2025, 1, 31, 12)]]
    content = workbook(first=TABLE_ROWS, second=dated)
    assert [found.label for found in read(tmp_path, content).sweeps] == ["first", "second"]
    second = sweep(tmp_path, content, sheet="Second")
    assert (second.xyz[0, 1], second.taken_at[0]) == (1.234, NOON)
    assert "Did you mean first?" in refusal(tmp_path, content, sheet="frist")
    assert "sheet 'a', line 2: '=1+1' under 'B'" in refusal(
        tmp_path, workbook(a=[list("RGBY"), [9, 9, "=1+1", 5]])
    )
    assert "damaged or cut short" in refusal(tmp_path, content[:-200])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"columns": {"Y_white": "Y"}}, "our name first"),
        ({"constants": {"rgb": "pink"}}, "three codes"),
        ({"correction": {"refrence": "a"}}, "unknown key"),
    ],
)
def test_bad_data_entries(given, words):
    with pytest.raises(ValidationError, match=words):
        DataEntry.model_validate({"file": "a", **given})


@pytest.mark.parametrize("heading", ["CCT", "Tcp", "tc [K]", "T (K)", "Colour temperature"])
def test_a_meters_own_cct_is_kept_and_never_refused(tmp_path, heading):
    cells = ["6504", "6504,5", "6.504 K", "10 250", "---", "0", "-1", ""]
    found = sweep(tmp_path, f"R;G;B;Y;{heading}\n" + "".join(f"9;9;9;1;{cell}\n" for cell in cells))
    assert_allclose(found.cct, [6504, 6504.5, 6504, 10250, *[np.nan] * 4])
    assert np.isnan(sweep(tmp_path, TABLE).cct).all()


def test_rows_may_give_their_colour_as_x_and_y_where_others_give_x_and_z(tmp_path):
    found = sweep(
        tmp_path, "R,G,B,X,Y,Z,x,y\n255,255,255,95,100,109,,\n255,0,0,,20,,0.6,0.3\n0,0,0,,0.1,,,\n"
    )
    assert_allclose(found.xyz, [[95, 100, 109], [40, 20, 20 / 3], [np.nan, 0.1, np.nan]])
