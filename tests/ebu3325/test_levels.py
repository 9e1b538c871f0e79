"""White, super white, black and contrast."""

import pytest

from .recordings import STUDIO, SUB_BLACK, blacks, grades_met, result, row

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


def on_both(white, black):
    return [row(940, white, **ONE), row(940, white, area=1), *blacks(black, **ONE), *blacks(black, area=100)]


@pytest.mark.parametrize(
    ("name", "grade", "inside", "outside"),
    [
        ("black-level", 1, 0.0499, 0.05),
        ("black-level", 2, 0.399, 0.4),
        ("black-level", 3, 0.699, 0.7),
        ("simultaneous-contrast", 1, 1.499, 1.5),
        ("simultaneous-contrast", 2, 2.999, 3),
        ("simultaneous-contrast", 3, 2.999, 3),
        ("full-screen-contrast", 1, 0.1499, 0.15),
        ("full-screen-contrast", 2, 0.599, 0.6),
        ("full-screen-contrast", 3, 0.999, 1),
    ],
)
def test_each_side_of_the_limits_on_black_under_a_white_of_300(tmp_path, name, grade, inside, outside):
    keys = {"claim": {"grade": grade}, "attested": SUB_BLACK}
    found = [result(tmp_path, name, on_both(300, black), **keys) for black in (inside, outside)]
    assert [(each.status, each.binding) for each in found] == [("pass", True), ("fail", True)]
    assert found[0].limit.source.startswith("Tech 3320 v3.0, 5.")


@pytest.mark.parametrize("name", ["black-level", "simultaneous-contrast", "full-screen-contrast"])
def test_black_and_contrast_need_white_at_the_level_of_the_method(tmp_path, name):
    def run(white, **claim):
        return result(tmp_path, name, on_both(white, 0.01), claim=claim, attested=SUB_BLACK)

    found = [run(76), run(75.9), run(237.5, grade=3), run(237.4, grade=3)]
    assert [each.status for each in found] == ["pass", "indicative"] * 2
    assert grades_met(found[0]) == {1: True, 2: True, 3: None}


def test_black_is_judged_on_a_black_screen(tmp_path):
    def run(*rows):
        return result(tmp_path, "black-level", rows, claim={"grade": 1}, attested=SUB_BLACK)

    white, flat, on_grey = row(940, 80, area=1), blacks(0.02, area=100), blacks(0.1, **ONE)
    found = run(white, *flat, *on_grey)
    assert (found.status, found.details["black of pattern 1"].value) == ("pass", pytest.approx(0.1))
    assert [run(white, *on_grey).status, run(*flat).status] == ["indicative"] * 2


@pytest.mark.parametrize(
    ("attested", "status"),
    [
        ({}, "not-measured"),
        ({"ebu3325.ringing": "pass"}, "pass"),
        ({"ebu3325.ringing": "pass", "ebu3325.ringing/sub-black": "fail"}, "fail"),
    ],
)
def test_sub_black_must_show(tmp_path, attested, status):
    assert result(tmp_path, "black-level", on_both(80, 0.01), attested=attested).status == status


def test_pattern_1_and_the_black_screen_do_not_stand_for_each_other(tmp_path):
    on_grey = [row(940, 100, **ONE), *blacks(0.04, **ONE)]
    on_black = [row(940, 100, area=1), *blacks(0.01, area=100)]
    assert result(tmp_path, "full-screen-contrast", on_grey).status == "not-measured"
    assert result(tmp_path, "simultaneous-contrast", on_black).status == "indicative"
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
    level = result(tmp_path, "black-level", rows, attested=SUB_BLACK, **keys)
    assert (level.value, level.upper_bound, level.status) == (pytest.approx(100 / bound), True, status)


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
        [[row(940, 80, **ONE), *whites((68, 68))]],
        [[row(940, 80, **ONE), *whites((103, 103), (206, 206))]],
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


def test_named_ends_that_fall_short_miss_only_the_grade_that_they_were_set_for(tmp_path):
    def run(top, **claim):
        return grades_met(result(tmp_path, "white-level", whites((60, 60), (top, top)), claim=claim))

    assert run(75) == {1: False, 2: False, 3: False}
    assert run(103) == {1: True, 2: None, 3: None}
    assert run(103, grade=2) == {1: True, 2: False, 3: None}


def test_whites_at_settings_that_are_not_named_give_no_contrast(tmp_path):
    rows = [*(row(940, luminance, **ONE) for luminance in (70, 80, 250)), *blacks(0.5, **ONE)]
    found = result(tmp_path, "simultaneous-contrast", rows)
    assert (found.status, "setting" in found.finding) == ("error", True)


def pairs(*found, codes=(940, 1019), patterns=("ebu-1", "ebu-2")):
    return [
        row(code, luminance, pattern=pattern, setting=f"white-{pair[0]}")
        for pair in found
        for code, luminance, pattern in zip(codes, pair, patterns, strict=False)
    ]


@pytest.mark.parametrize("patterns", [("ebu-1", "ebu-2"), ("", "")])
@pytest.mark.parametrize(("luminance", "status"), [(101.1, "pass"), (101, "fail"), (99.9, "fail")])
def test_super_white_must_not_clip(tmp_path, patterns, luminance, status):
    found = result(tmp_path, "super-white", pairs((70, 86), (100, luminance), patterns=patterns))
    assert (found.status, found.value) == (status, pytest.approx(luminance))
    assert found.details["ratio to white"].value == pytest.approx(luminance / 100)


@pytest.mark.parametrize(
    ("found", "met"),
    [
        ([(70, 86), (100, 123), (250, 250)], [True, False, False]),
        ([(70, 86), (100, 123), (230, 280), (400, 400)], [True, True, False]),
        ([(70, 70), (250, 307)], [False, False, False]),
        ([(70, 86), (100, 123), (250,)], [True, None, None]),
    ],
)
@pytest.mark.parametrize("in_one_file", [True, False])
def test_super_white_is_judged_up_to_the_setting_that_proves_the_range(tmp_path, found, met, in_one_file):
    tables = [pairs(*found)] if in_one_file else map(pairs, found)
    assert list(grades_met(result(tmp_path, "super-white", *tables)).values()) == met


@pytest.mark.parametrize(
    ("found", "status"),
    [([(100, 123)], "indicative"), ([(100, 100)], "fail"), ([(70,), (80, 98), (100, 123)], "indicative")],
)
def test_super_white_that_lacks_a_setting_can_only_miss(tmp_path, found, status):
    assert result(tmp_path, "super-white", pairs(*found)).status == status


@pytest.mark.parametrize("code", [254, 255])
def test_super_white_at_8_bits_may_be_rounded_either_way(tmp_path, code):
    rows = pairs((70, 86), (100, 123), codes=(235, code))
    assert result(tmp_path, "super-white", rows, display=STUDIO | {"bit_depth": 8}).status == "pass"


def test_full_range_has_no_super_white(tmp_path):
    found = result(tmp_path, "super-white", [row(1023, 100)], display=STUDIO | {"range": "full"})
    assert found.status == "not-applicable"


@pytest.mark.parametrize(
    ("low", "high", "status"),
    [(70, 99.6, "indicative"), (70.3, 100, "indicative"), (70, 97.9, "fail"), (71.5, 100, "fail")],
)
def test_a_white_set_to_the_very_end_and_read_a_shade_inside_is_no_miss(tmp_path, low, high, status):
    assert (
        result(tmp_path, "white-level", whites((70, low), (100, high)), claim={"grade": 1}).status == status
    )


@pytest.mark.parametrize(("black", "status"), [(0.049, "pass"), (0.05, "fail")])
def test_a_file_of_blacks_alone_is_judged_at_the_white_of_the_others(tmp_path, black, status):
    keys = {"claim": {"grade": 1}, "attested": SUB_BLACK}
    for first in ([row(940, 80)], [row(940, 80), *blacks(0.02)]):
        assert result(tmp_path, "black-level", first, blacks(black), **keys).status == status
