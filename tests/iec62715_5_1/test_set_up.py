import math

import pytest

from pytest_display import InputError
from tests.harness import judge_tables
from tests.iec62715_5_1.ideal import BLACK, FIVE, ID, WHITE, at_places, column, judged

ALIGNED = {f"{ID}.geometry": "pass"}
ROOM = {"temperature_c": [24, 26], "humidity_percent": 50, "pressure_kpa": 100}


def geometry(folder, radius=None, shape="convex", attested=ALIGNED, axis="vertical", **meter):
    claim = {"bend": {"shape": shape, "radius_mm": radius, "axis": axis}} if radius else {}
    meter = {"field_angle_deg": 1, "field_mm": 5} | meter
    return judged(folder, "geometry", claim=claim, meter=meter, attested=attested)


@pytest.mark.parametrize(
    ("given", "status"),
    [
        ({"radius": 35}, "pass"),
        ({"radius": 34.9}, "fail"),
        ({"radius": 3, "shape": "foldable"}, "pass"),
        ({"radius": 100, "field_mm": 17.4}, "pass"),
        ({"radius": 100, "field_mm": 17.5}, "fail"),
        ({"radius": 40, "field_mm": 100}, "fail"),
        ({"field_angle_deg": 2}, "pass"),
        ({"field_angle_deg": 2.1}, "fail"),
        ({"field_mm": 134}, "pass"),
        ({"field_mm": 135}, "fail"),
        ({"attested": {}}, "not-measured"),
        ({"attested": {f"{ID}.geometry": "fail"}}, "fail"),
    ],
)
def test_each_side_of_the_geometry(tmp_path, given, status):
    assert geometry(tmp_path, **given).status == status


def test_the_field_follows_from_geometry_where_it_is_not_declared(tmp_path):
    result = geometry(tmp_path, radius=45, field_mm=None)
    assert (result.status, result.value) == ("fail", pytest.approx(5.6, abs=0.05))


@pytest.mark.parametrize(("field", "advised"), [(3.93, False), (3.91, True)])
def test_under_500_pixels_is_only_advice(tmp_path, field, advised):
    result = geometry(tmp_path, field_mm=field)
    assert (result.status, bool(result.deviations)) == ("pass", advised)


@pytest.mark.parametrize(
    ("axis", "heading", "arc"), [("vertical", "Right, °", 238.8), ("horizontal", "Up, °", 134.4)]
)
def test_the_turn_is_arc_over_radius(tmp_path, axis, heading, arc):
    result = geometry(tmp_path, radius=500, axis=axis)
    turns = dict(
        zip(*(column(result, "Turn of the display", each) for each in ("Point", heading)), strict=True)
    )
    angle = math.degrees(arc / 500)
    assert [turns["P0"], turns["P11"], turns["P19"]] == pytest.approx([0, angle, -angle])


def test_a_missed_set_up_is_not_the_displays_fault(tmp_path):
    claim = {"bend": {"shape": "concave", "radius_mm": 30}}
    record = judge_tables(tmp_path, standards={ID: claim}, only=f"{ID}.geometry")
    assert (record.verdicts[ID], record.exit_code) == ("incomplete", 2)


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"bend": {"shape": "convex"}}, "needs its radius_mm"),
        ({"bend": {"radius_mm": 100}}, "needs its shape"),
        ({"points": 7}, "5 or 9"),
        ({"scenes": {"Office": {"diffuse_lx": 1}}}, "another name"),
        ({"scenes": {"cave": {}}}, "needs diffuse_lx"),
        ({"reflective": True, "same_reflectance": True}, "remove same_reflectance"),
    ],
)
def test_a_claim_that_cannot_be_names_the_cause(tmp_path, claim, words):
    with pytest.raises(InputError, match=words):
        judged(tmp_path, "geometry", claim=claim)


@pytest.mark.parametrize(
    ("key", "inside", "outside"),
    [
        ("temperature_c", [22, 25], [21.9, 25]),
        ("temperature_c", [25, 28], [25, 28.1]),
        ("humidity_percent", 25, 24),
        ("humidity_percent", 85, 86),
        ("pressure_kpa", 86, 85),
        ("pressure_kpa", 106, 107),
    ],
)
def test_another_environment_is_noted_and_does_not_bind(tmp_path, key, inside, outside):
    assert judged(tmp_path, "environment", room=ROOM | {key: inside}).status == "pass"
    result = judged(tmp_path, "environment", room=ROOM | {key: outside})
    assert (result.status, result.binding) == ("fail", False)


def in_a_room(black, background):
    return [
        {"rgb": WHITE, "Y": 100 + background},
        {"rgb": BLACK, "Y": black + background},
        {"rgb": BLACK, "Y": background, "setting": "off"},
    ]


@pytest.mark.parametrize(
    ("black", "background", "subtracted"),
    [(1, 0.01, False), (1, 0.011, True), (0.1, 0.0049, False), (0.1, 0.0051, True)],
)
def test_room_light_over_the_limit_is_subtracted(tmp_path, black, background, subtracted):
    rows, left = in_a_room(black, background), 0 if subtracted else background
    room = judged(tmp_path, "dark-room", rows)
    assert (room.status, room.value, bool(room.deviations)) == ("pass", background, subtracted)
    assert judged(tmp_path, "contrast", rows).value == pytest.approx((100 + left) / (black + left))


def test_room_light_that_one_file_cannot_subtract_misses_the_set_up(tmp_path):
    rows = in_a_room(0.1, 0.5)
    assert judged(tmp_path, "dark-room", rows, rows[:2]).status == "fail"


def test_a_black_lost_in_the_room_light_bounds_the_contrast(tmp_path):
    result = judged(tmp_path, "contrast", in_a_room(0.0001, 5))
    assert (result.value, result.lower_bound) == (pytest.approx(100 / 0.05), True)


def test_a_window_no_brighter_than_the_room_is_an_error(tmp_path):
    rows = [{"rgb": WHITE, "Y": 2}, {"rgb": BLACK, "Y": 3, "setting": "off"}]
    assert judged(tmp_path, "luminance", rows, where={"colour": "white"}).status == "error"


@pytest.mark.parametrize(("dark", "status"), [(True, "pass"), (False, "fail"), (None, "not-measured")])
def test_without_a_reading_the_room_has_to_be_declared(tmp_path, dark, status):
    assert judged(tmp_path, "dark-room", room={"dark": dark}).status == status


@pytest.mark.parametrize(("last", "status"), [(104.9, "pass"), (105, "fail"), (95.1, "pass"), (95, "fail")])
def test_each_side_of_stability(tmp_path, last, status):
    rows = [{"rgb": WHITE, "Y": 100, "phase": "start"}, {"rgb": WHITE, "Y": last, "phase": "end"}]
    result = judged(tmp_path, "stability", rows)
    assert (result.status, result.value) == (status, pytest.approx(abs(last - 100)))


@pytest.mark.parametrize(
    ("again", "at_the_end", "status"), [(101, True, "pass"), (101, False, "indicative"), (109, False, "fail")]
)
def test_repeats_show_stability_only_across_the_run(tmp_path, again, at_the_end, status):
    rows = [{"rgb": WHITE, "Y": 100}, *({"rgb": (n, n, n), "Y": n / 10} for n in range(10, 100, 10))]
    rows.insert(len(rows) if at_the_end else 1, {"rgb": WHITE, "Y": again})
    assert judged(tmp_path, "stability", rows).status == status


def test_one_reading_or_a_log_does_not_show_stability(tmp_path):
    assert judged(tmp_path, "stability", [{"rgb": WHITE, "Y": 100}]).status == "not-measured"
    log = [{"rgb": WHITE, "Y": 100, "time_s": seconds} for seconds in (0, 60)]
    assert judged(tmp_path, "stability", log).status == "indicative"


@pytest.mark.parametrize(
    "between",
    [
        [{"Y": 94}, {"Y": 106}],
        [{"Y": 93, "phase": "middle"}],
        [{"Y": 93, "phase": "end"}],
        [{"Y": 93, "time_s": 4000}],
        [{"Y": 80, "area": 100}, {"Y": 70, "area": 100}],
    ],
)
def test_stability_sees_every_reading_whatever_is_attested(tmp_path, between):
    each = [{"Y": 100, "phase": "start"}, *between, {"Y": 102, "phase": "end"}]
    rows = [{"rgb": WHITE, "area": 4} | row for row in each]
    assert judged(tmp_path, "stability", rows, attested={f"{ID}.stability": "pass"}).status == "fail"


@pytest.mark.parametrize("sample", [{"time_s": 60, "area": 4}, {"time_s": 4000}])
def test_warming_up_or_a_log_of_unknown_size_is_not_held_against_the_run(tmp_path, sample):
    ends = [{"rgb": WHITE, "Y": 100, "area": 4, "phase": phase} for phase in ("start", "end")]
    log = [{"rgb": WHITE, "Y": 90, **sample}, {"rgb": WHITE, "Y": 100, "area": 4, "time_s": 4100}]
    assert judged(tmp_path, "stability", ends + log).status == "pass"


def test_an_attestation_is_not_given_as_the_reason_for_a_miss(tmp_path):
    result = judged(tmp_path, "dark-room", room={"dark": False}, attested={f"{ID}.dark-room": "pass"})
    assert (result.status, result.finding.startswith("not met")) == ("fail", True)


def test_stability_needs_both_ends(tmp_path):
    rows = [{"rgb": WHITE, "Y": 100, "phase": "start"}, {"rgb": WHITE, "Y": 101}]
    assert judged(tmp_path, "stability", rows).status == "indicative"


def test_each_place_has_its_own_room_light_subtracted(tmp_path):
    glare = [{"rgb": BLACK, "Y": 10, "setting": "off", "pos_x": 0.9, "pos_y": 0.9}]
    rows = [*at_places(FIVE, [101, 101, 101, 101, 110]), {"rgb": BLACK, "Y": 1, "setting": "off"}, *glare]
    assert judged(tmp_path, "luminance-uniformity", rows).value == pytest.approx(0)
    assert judged(tmp_path, "dark-room", rows).value == 10


def test_room_light_below_the_meters_floor_is_not_subtracted(tmp_path):
    result = judged(tmp_path, "contrast", in_a_room(0.05, 0.009), meter={"floor": 0.01})
    assert result.value == pytest.approx(100.009 / 0.059)


@pytest.mark.parametrize(("bend", "status"), [("pass", "pass"), ("fail", "fail"), (None, "not-measured")])
def test_each_part_of_the_geometry_has_its_own_answer(tmp_path, bend, status):
    said = dict.fromkeys(["normal", "places", "field-angle", "overlap"], "pass") | {"bend": bend}
    attested = {f"{ID}.geometry/{part}": word for part, word in said.items() if word}
    assert geometry(tmp_path, 100, attested=attested, field_mm=None, field_angle_deg=None).status == status


@pytest.mark.parametrize(("again", "status", "value"), [(19.1, "pass", 1), (19, "fail", 5), (21, "fail", 5)])
def test_repeats_of_a_colour_can_show_that_the_display_is_not_stable(tmp_path, again, status, value):
    rows = [{"rgb": WHITE, "Y": 100, "phase": "start"}, {"rgb": WHITE, "Y": 101, "phase": "end"}]
    result = judged(tmp_path, "stability", rows + [{"rgb": (255, 0, 0), "Y": each} for each in (20, again)])
    assert (result.status, result.value) == (status, pytest.approx(value))


@pytest.mark.parametrize(("black", "statuses"), [(0.76, ("pass", "reported")), (0.74, ("error", "error"))])
def test_black_cannot_be_far_darker_than_the_switched_off_screen(tmp_path, black, statuses):
    rows = [{"rgb": WHITE, "Y": 100}, {"rgb": BLACK, "Y": black}, {"rgb": BLACK, "Y": 1, "setting": "off"}]
    assert tuple(judged(tmp_path, name, rows).status for name in ("dark-room", "contrast")) == statuses


@pytest.mark.parametrize(("recorded", "status"), [(28, "pass"), (28.1, "fail")])
def test_a_recorded_temperature_outranks_the_declared(tmp_path, recorded, status):
    room = {"temperature_c": [24, 25], "humidity_percent": 50, "pressure_kpa": 100}
    rows = [{"rgb": WHITE, "Y": 100, "room_c": recorded}]
    assert judged(tmp_path, "environment", rows, room=room).status == status
