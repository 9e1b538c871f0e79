"""White, super white, black and contrast."""

import pytest

from .recordings import STUDIO, blacks, grades_met, result, row

ONE = {"pattern": "ebu-1"}


def whites(*pairs):
    return [row(940, read, setting=f"white-{asked}", **ONE) for asked, read in pairs]


def test_the_worked_simultaneous_contrast(tmp_path):
    rows = [row(940, 80.11, **ONE), *blacks([0.3333, 0.2222, 0.4444, 0.6666], **ONE)]
    assert result(tmp_path, "simultaneous-contrast", rows).value == pytest.approx(192.283, abs=5e-4)
    assert result(tmp_path, "black-level", rows).value == pytest.approx(0.417, abs=5e-4)


@pytest.mark.parametrize(
    ("white", "black"),
    [({}, {}), ({"area": 1}, {"area": 100}), ({"pattern": "ebu-3-1"}, {"pattern": "ebu-3-black"})],
)
def test_the_worked_full_screen_contrast(tmp_path, white, black):
    rows = [row(940, 83.33, None, **white), *blacks([0.4, 0.3, 0.3, 0.4], uv=None, **black)]
    found = result(tmp_path, "full-screen-contrast", rows)
    assert (found.value, found.status) == (pytest.approx(238.086, abs=5e-4), "fail")


@pytest.mark.parametrize(
    ("name", "grade", "inside", "outside"),
    [
        ("black-level", 1, 0.0499, 0.05),
        ("black-level", 2, 0.399, 0.4),
        ("black-level", 3, 0.699, 0.7),
        ("simultaneous-contrast", 1, 0.6, 0.601),
        ("simultaneous-contrast", 2, 1.2, 1.201),
        ("full-screen-contrast", 1, 0.0599, 0.06),
        ("full-screen-contrast", 2, 0.239, 0.24),
        ("full-screen-contrast", 3, 0.399, 0.4),
    ],
)
def test_each_side_of_the_limits_on_black_under_a_white_of_120(tmp_path, name, grade, inside, outside):
    found = [
        result(tmp_path, name, [row(940, 120), *blacks(b)], claim={"grade": grade}) for b in (inside, outside)
    ]
    assert [(each.status, each.binding) for each in found] == [("pass", True), ("fail", True)]


def test_pattern_1_and_the_black_screen_do_not_stand_for_each_other(tmp_path):
    on_grey = [row(940, 100, **ONE), *blacks(0.04, **ONE)]
    on_black = [row(940, 100, area=1), *blacks(0.01, area=100)]
    assert result(tmp_path, "full-screen-contrast", on_grey).status == "not-measured"
    assert result(tmp_path, "simultaneous-contrast", on_black).status == "not-measured"
    assert result(tmp_path, "simultaneous-contrast", on_grey + on_black).value == pytest.approx(2500)
    assert result(tmp_path, "full-screen-contrast", on_grey + on_black).value == pytest.approx(10000)


@pytest.mark.parametrize("black", [0, -0.0004])
@pytest.mark.parametrize(
    ("meter", "bound", "status"),
    [({}, 10000, "pass"), ({"floor": 0.001}, 100000, "pass"), ({"floor": 0.2}, 500, "indicative")],
)
def test_a_zero_black_gives_a_lower_bound(tmp_path, black, meter, bound, status):
    rows, keys = [row(940, 100, None), *blacks(black, uv=None)], {"claim": {"grade": 1}, "meter": meter}
    found = result(tmp_path, "full-screen-contrast", rows, **keys)
    assert (found.value, found.lower_bound, found.status) == (pytest.approx(bound), True, status)
    level = result(tmp_path, "black-level", rows, **keys)
    assert (level.value, level.status) == (0, status)


@pytest.mark.parametrize("rows", [blacks(0.01)[:3], [row(64, 0.01)]])
def test_black_at_other_points_is_indicative(tmp_path, rows):
    found = result(tmp_path, "full-screen-contrast", [row(940, 100), *rows])
    assert (found.status, found.value) == ("indicative", pytest.approx(10000))


def test_larger_whites_are_reported(tmp_path):
    rows = [row(940, 100, area=1), row(940, 60, area=81), *blacks(0.02, area=100)]
    found = result(tmp_path, "full-screen-contrast", rows)
    assert (found.value, found.details["contrast at 81 %"].value) == pytest.approx((5000, 3000))


@pytest.mark.parametrize(
    ("claim", "top"),
    [({"grade": 1}, 100), ({"grade": 2}, 200), ({"grade": 3}, 250), ({"grade": 3, "bright_room": True}, 400)],
)
def test_each_side_of_the_range_of_white(tmp_path, claim, top):
    ends = [(70, top), (70, top - 0.1), (70.1, top)]
    found = [
        result(tmp_path, "white-level", whites((0, low), (999, high)), claim=claim) for low, high in ends
    ]
    assert [each.status for each in found] == ["pass", "fail", "fail"]


@pytest.mark.parametrize(
    "tables",
    [
        [[row(940, 300, **ONE)]],
        [[row(940, 100, **ONE), row(940, 100.2, **ONE)]],
        [[row(940, 80, **ONE), row(940, 300, **ONE)]],
        [whites((70, 69.9), (100, 99.8))],
        # A panel that limits its power gives these at one setting.
        [[row(940, 65)], [row(940, 110)]],
        [[row(940, 65, area=100), row(940, 110, **ONE)]],
    ],
)
def test_whites_that_show_no_range_neither_pass_nor_fail(tmp_path, tables):
    assert result(tmp_path, "white-level", *tables, claim={"grade": 1}).status == "indicative"


@pytest.mark.parametrize("in_one_file", [True, False])
def test_whites_of_pattern_1_show_the_range_without_a_setting(tmp_path, in_one_file):
    rows = [row(940, luminance, **ONE) for luminance in (70, 80, 200)]
    found = result(tmp_path, "white-level", *([rows] if in_one_file else [[each] for each in rows]))
    assert (found.value, grades_met(found)) == (pytest.approx(200), {1: True, 2: True, 3: None})


def test_a_table_of_whites_alone_shows_the_range_without_a_pattern(tmp_path):
    rows = [row(940, 70), row(1019, 86), row(940, 100), row(1019, 123)]
    assert result(tmp_path, "white-level", rows, claim={"grade": 1}).status == "pass"
    for other in (row(502, 19), row(940, 69, point=2)):
        assert result(tmp_path, "white-level", [*rows, other], claim={"grade": 1}).status == "indicative"


def test_whites_at_other_settings_do_not_raise_the_contrast(tmp_path):
    rows = [*(row(940, luminance, **ONE) for luminance in (70, 80, 250)), *blacks(0.5, **ONE)]
    assert result(tmp_path, "simultaneous-contrast", rows).status == "indicative"
    for patch in (row(940, 81, area=1), row(940, 81)):
        found = result(tmp_path, "simultaneous-contrast", [*rows, patch], claim={"grade": 1})
        assert (found.value, found.status) == (pytest.approx(160), "fail")


@pytest.mark.parametrize(
    ("luminance", "status"), [(123, "pass"), (101.1, "pass"), (101, "fail"), (99.9, "fail")]
)
def test_super_white_must_not_clip(tmp_path, luminance, status):
    found = result(tmp_path, "super-white", [row(940, 100, **ONE), row(1019, luminance, pattern="ebu-2")])
    assert (found.status, found.value) == (status, pytest.approx(luminance))
    assert found.details["ratio to white"].value == pytest.approx(luminance / 100)


@pytest.mark.parametrize("named", [True, False])
def test_clipping_at_one_setting_is_not_averaged_away(tmp_path, named):
    rows = [
        row(code, luminance, pattern=pattern, **({"setting": f"white-{white}"} if named else {}))
        for white, top in ((70, 86), (100, 123), (250, 250))
        for code, luminance, pattern in ((940, white, "ebu-1"), (1019, top, "ebu-2"))
    ]
    assert grades_met(result(tmp_path, "super-white", rows)) == {1: named, 2: named, 3: False}


def super_white(folder, whites, supers):
    rows = [row(940, each, **ONE) for each in whites] + [row(1019, each, pattern="ebu-2") for each in supers]
    return result(folder, "super-white", rows, claim={"grade": 1})


@pytest.mark.parametrize(
    ("whites", "supers", "status"),
    [
        # The super white of 200 lies just under the white of 250.
        ((70, 100, 200, 250), (86, 123, 246, 307), "pass"),
        ((70, 80, 100, 200, 250), (86, 123, 246, 307), "pass"),
        ((70, 100), (80, 95), "fail"),
        ((70, 80, 100), (70, 100), "fail"),
        # That of 80 unclipped, or that of 100 clipped.
        ((70, 80, 100), (98.4,), "indicative"),
    ],
)
def test_super_whites_find_their_own_whites_without_a_setting(tmp_path, whites, supers, status):
    assert super_white(tmp_path, whites, supers).status == status


@pytest.mark.parametrize("code", [254, 255])
def test_super_white_at_8_bits_may_be_rounded_either_way(tmp_path, code):
    rows = [row(235, 100, **ONE), row(code, 123, pattern="ebu-2")]
    assert result(tmp_path, "super-white", rows, display=STUDIO | {"bit_depth": 8}).status == "pass"


def test_full_range_has_no_super_white(tmp_path):
    found = result(tmp_path, "super-white", [row(1023, 100)], display=STUDIO | {"range": "full"})
    assert found.status == "not-applicable"
