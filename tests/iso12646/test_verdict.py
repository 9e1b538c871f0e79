import pytest

from pytest_display.model.errors import InputError
from tests.harness import judge_tables, result_of, simulate
from tests.iso12646.ideal import GRID, METER, SET_UP, cone, gain_for, grey, grid, log

ROOM = SET_UP["room"] | {"warm_up_min": 300}
CLASS_B = {(127, 30, 0): 1.2}
FAILING = {(255, 30, 0): gain_for(11, 255)}


def verdict(folder, *tables, claim=None, only=(), **sections):
    record = judge_tables(folder, *tables, only=only, standards={"iso12646": claim}, **SET_UP | sections)
    return record.verdicts["iso12646"], record.exit_code


@pytest.mark.parametrize(
    ("faults", "claimed", "expected"),
    [
        ({}, "A", ("class A", 0)),
        ({}, "B", ("class A", 0)),
        (CLASS_B, "A", ("class B", 1)),
        (CLASS_B, "B", ("class B", 0)),
        (CLASS_B, None, ("class B", 0)),
        (FAILING, "B", ("fail", 1)),
        (FAILING, None, ("fail", 1)),
    ],
)
def test_classes(tmp_path, faults, claimed, expected):
    assert verdict(tmp_path, cone(faults), log(), grid(), claim={"class": claimed}) == expected


def test_a_missing_shall_leaves_it_incomplete_but_a_miss_fails_all_the_same(tmp_path):
    assert verdict(tmp_path, cone()) == ("incomplete", 5)
    assert verdict(tmp_path, cone(FAILING)) == ("fail", 1)


@pytest.mark.parametrize("part", [[], grid(places=GRID[1:]), grid({(255, 0.1, 0.3): 2}, places=GRID[5:])])
def test_no_class_without_the_whole_grid(tmp_path, part):
    assert verdict(tmp_path, cone(), log(), *[part] * bool(part)) == ("incomplete", 5)


def test_a_whole_grid_that_misses_leaves_the_class_alone(tmp_path):
    assert verdict(tmp_path, cone(), log(), grid({(255, 0.1, 0.3): 2})) == ("class A", 0)


def test_a_claim_cannot_allow_itself_over_180_minutes(tmp_path):
    slow = log(lambda minutes: 1.05 if minutes < 200 else 1)
    assert verdict(tmp_path, cone(), slow, grid(), claim={"stable_within_min": 600}, room=ROOM) == ("fail", 1)


def test_a_missing_should_matters_only_when_strict(tmp_path):
    assert verdict(tmp_path, cone(codes=(255, 127)), log(), grid()) == ("class A", 0)
    assert verdict(tmp_path, cone(codes=(255, 127)), log(), grid(), claim={"strict": True}) == (
        "incomplete",
        5,
    )
    assert verdict(tmp_path, cone(), log(), grid(), claim={"strict": True}) == ("class A", 0)


@pytest.mark.parametrize("faults", [{}, FAILING])
def test_a_missed_condition_says_nothing_about_the_display(tmp_path, faults):
    assert verdict(tmp_path, cone(faults), log(), meter=METER | {"half_angle_deg": 9}) == ("incomplete", 2)


def test_a_display_that_never_settles_fails(tmp_path):
    assert verdict(tmp_path, cone(), log(lambda minutes: 1 + minutes / 3000)) == ("fail", 1)


def test_reflection_shall_be_judged_and_should_be_hazy(tmp_path):
    glossy = {"iso12646.reflection": "fail"}
    assert verdict(tmp_path, cone(), log(), grid(), attested={}) == ("incomplete", 5)
    assert verdict(tmp_path, cone(), log(), grid(), attested=glossy) == ("class A", 0)
    assert verdict(tmp_path, cone(), log(), attested=glossy, claim={"strict": True}) == ("fail", 1)


def test_deselecting_leaves_it_incomplete_without_changing_the_exit_code(tmp_path):
    assert verdict(tmp_path, cone(), log(), only="iso12646.viewing-*") == ("incomplete", 0)


def test_a_measured_limit_cannot_be_attested(tmp_path):
    with pytest.raises(InputError, match="only conditions and visual checks"):
        verdict(tmp_path, attested={"iso12646.warm-up": "pass"})


def test_a_survey_binds_nothing(tmp_path):
    record = judge_tables(tmp_path, cone(FAILING), only="iso12646")
    result = result_of(record, "iso12646.viewing-colour", level="white", azimuth=0)
    assert (record.verdicts, record.exit_code, result.status, result.binding) == ({}, 0, "fail", False)


def test_calibration_finds_the_gamma(tmp_path):
    record = judge_tables(tmp_path, [grey(code) for code in range(0, 256, 51)], only="iso12646.calibration")
    (result,) = record.results
    found = {name: detail.value for name, detail in result.details.items()}
    assert (result.status, result.value) == ("reported", 160)
    assert found == pytest.approx({"x": 0.3457, "y": 0.3585, "gamma": 2.2, "offset": 0}, abs=1e-4)


@pytest.mark.parametrize(
    ("preset", "expected", "missed"),
    [
        ("class-a", "class A", None),
        ("class-b", "class B", "delta-gamma"),
        ("miss-room-temperature", "incomplete", "room-temperature"),
        ("miss-warm-up", "fail", "warm-up"),
        ("miss-tone-uniformity", "class A", "tone-uniformity"),
        ("miss-tonality", "class A", "tonality"),
        ("miss-viewing-colour", "fail", "viewing-colour"),
        ("miss-reflection", "class A", "reflection"),
        ("miss-instrument", "incomplete", "instrument"),
    ],
)
def test_each_preset_does_what_it_says(tmp_path, preset, expected, missed):
    record = simulate(tmp_path, f"iso-{preset}", standards={"iso12646": {}})
    assert (record.verdicts["iso12646"], record.simulated) == (expected, True)
    others = {result.requirement for result in record.results if result.status not in ("pass", "reported")}
    assert others == ({f"iso12646.{missed}"} if missed else set())
