"""What a sheet says outside the readings' own columns: in titles, its name and other columns."""

import pytest

from tests.formats.samples import read, refusal, sweep, workbook

FOOT_LAMBERT = 3.4262591  # cd/m², NIST SP 811
ENDS = "R,G,B,Y\n255,255,255,35.5\n0,0,0,0.5\n"
RAMP = "Level,Lv\n128,9.5\n255,40.5\n"
SCREEN = "95,97,94\n98,99,97\n93,96,92\n"


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        (f"Luminance in fL\n{ENDS}", FOOT_LAMBERT),
        (f"Unit,FL\nDate,2024-01-02\nMeter,LS-100\n\n{ENDS}", FOOT_LAMBERT),
        (f"# units=foot lamberts\n{ENDS}", FOOT_LAMBERT),
        ("R,G,B,x,y,Y,Unit\n255,255,255,0.3,0.3,35.5,fL\n", FOOT_LAMBERT),
        ("Unit: fL\nR,255,0\nG,255,0\nB,255,0\nY,35.5,0.5\n", FOOT_LAMBERT),
        (f"Unit: fL\nBy Kim,today,here\n\nWhite luminance\n35.5{SCREEN[2:]}", FOOT_LAMBERT),
        (f"Read in Miami FL (United States)\n{ENDS}", 1),
        (f"Luminance converted from fL\n{ENDS}", 1),
        (f"Operator: FL\n{ENDS}", 1),
        (f"Aim for luminance: 14 fL\n{ENDS}", 1),
        ("Meter's unit: fL\nR,G,B,Y [cd/m2]\n255,255,255,35.5\n", 1),
        ("Unit: fL\nR,G,B,Y\n255,255,255,35.5 fL\n", FOOT_LAMBERT),
    ],
)
def test_a_unit_counts_once_wherever_it_stands(tmp_path, text, factor):
    assert sweep(tmp_path, text).xyz[0, 1] == pytest.approx(35.5 * factor)


def test_two_units_are_refused_until_rows_of_one_are_chosen(tmp_path):
    text = "R,G,B,Y,Units\n255,255,255,150,cd/m2\n0,0,0,30,mcd/m2\n"
    assert "the unit of 'Y' is unclear" in refusal(tmp_path, text)
    assert sweep(tmp_path, text, where={"Units": "mcd/m2"}).xyz[0, 1] == pytest.approx(0.03)


@pytest.mark.parametrize(
    ("text", "relative"),
    [
        *((RAMP.replace("Lv", name), True) for name in ("Relative luminance", "Normalized Y", "Y/Ymax")),
        (f"Normalised to white\n{ENDS}", True),
        ("Level,Y,Unit\n255,99,%\n", True),
        (f"Normalized: no\n{ENDS}", False),
        (f"Relative humidity 40 %\n{ENDS}", False),
    ],
)
def test_shares_of_white_never_pass_for_candelas(tmp_path, text, relative):
    assert sweep(tmp_path, text).source.relative is relative


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("DDL,GSDF luminance,Measured\n0,1,1.2\n255,400,380\n", "no column gives a luminance"),
        ("Level,log luminance\n0,-1\n255,2.2\n", "no column gives a luminance"),
        ("Level,Curve luminance,Measured\n0,1,1.2\n255,400,380\n", "'Curve luminance' or 'Measured'"),
        ("APL,Lv\n2%,1000\n10%,900\n100%,350\n", "to say what was shown"),
        ("Input (cd/m2),Luminance\n50,48\n100,98\n", "to say what was shown"),
        ("Signal (mV),Y\n350,20\n700,100.5\n", "to say what was shown"),
        ("Patch,Lv\nWhite 6500,150\nWhite 9300,140\n", "to say what was shown"),
        ("Type,R,G,B,Y\nTarget,255,255,255,120\nRead,255,255,255,90\n", "'Target' under 'Type' may be aims"),
        ("Level,Y,Unit\n255,15,lx\n", "'lx' under 'Unit' is not a unit of luminance"),
        (f"Unit: cd/ft²\n{RAMP}", "is not a unit of luminance"),
        ("Level,Lv\n0,0.1\n255,150¹\n", "is not a number"),
        (f"White luminance by viewing angle\n{SCREEN}", "no readings"),
        (f"White uniformity %\n{SCREEN}", "no readings"),
        (f"Luminance at 50% brightness\n{SCREEN}", "no readings"),
    ],
)
def test_other_figures_are_taken_for_neither_readings_nor_greys(tmp_path, text, cause):
    assert cause in refusal(tmp_path, text)


@pytest.mark.parametrize(
    "text",
    [
        "Window (%),R,G,B,Y\n%,-,-,-,cd/m2\n10,255,255,255,900\n",
        f"White 10% window (cd/m2)\n{SCREEN}",
        "Window (%),Colour,Lv\n10%,White,900\n100%,White,350\n",
    ],
)
def test_a_window_is_an_area(tmp_path, text):
    found = sweep(tmp_path, text)
    assert (found.rgb[0].tolist(), found.area[0]) == ([255] * 3, 10)


@pytest.mark.parametrize(
    ("title", "rgb"),
    [("Red channel", [255, 0, 0]), ("Colour,Green", [0, 255, 0]), ("Blue light filter on", [255] * 3)],
)
def test_a_title_may_give_the_colour_of_the_levels(tmp_path, title, rgb):
    assert sweep(tmp_path, f"{title}\n\n{RAMP}").rgb[-1].tolist() == rgb


def test_a_sheet_for_each_colour(tmp_path):
    book = workbook(**{name: [["Level", "Lv"], [255, 40.5]] for name in ("Red", "B", "Grey")})
    assert [each.rgb[0].tolist() for each in read(tmp_path, book).sweeps] == [
        [255, 0, 0],
        [0, 0, 255],
        [255] * 3,
    ]


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (
            "H,V,Colour,Lv\n0,0,White,150\n30,0,White,120\n0,30,White,90\n",
            "under 'H' and 'V' are taken as repeats",
        ),
        ("Colour,Saturation,x,y,Y\nRed,25%,0.39,0.33,21\nRed,100%,0.64,0.33,21\n", "under 'Saturation'"),
        ("Zone,Colour,Lv\n1,White,150\n2,White,149\n", "'Zone' is ignored"),
        (f"Viewing angle: 45°\n{ENDS}", "count as read on axis"),
        (f"Viewing angle: 0°\n{ENDS}", ""),
        ("Humidity,Colour,Lv\n40,White,150\n45,White,151\n", ""),
    ],
)
def test_what_is_ignored_and_may_matter_draws_a_warning(tmp_path, text, named):
    warnings = read(tmp_path, text).warnings
    assert [named in each for each in warnings] == [True] * bool(named)
