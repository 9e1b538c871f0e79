"""Whole runs, recorded and simulated."""

import json
import subprocess
import sys

import pytest

from tests.harness import judge_file, judge_tables, result_of, simulate, write_display

from .recordings import (
    BT709_UV,
    POINTS,
    PRIMARIES,
    STUDIO,
    SUB_BLACK,
    blacks,
    colour_row,
    example,
    greys,
    row,
)
from .test_angle_and_time import log, views
from .test_levels import pairs
from .test_uniformity import streaked

SET_UP = {"room": {"dark": True, "warm_up_min": 30}, "meter": {"traceable": True}, "attested": SUB_BLACK}
CLAIM = {
    "gamma": 2.35,
    "pixel_defects": {"lit": 0, "dark": 0, "sub_pixel": 0, "clusters": 0, "sub_pixel_clusters": 0},
}


@pytest.fixture
def recording(shared):
    """Of a grade 1 monitor."""
    return [
        row(940, 100, pattern="ebu-1"),
        *pairs((70, 86), (100, 123), (250, 307)),
        *blacks(0.04, pattern="ebu-1"),
        *blacks(0.02, area=100),
        *greys(2.35, area=1),
        row(1019, 122, area=1),
        *(
            row(PRIMARIES[name], y, BT709_UV[name], area=1)
            for name, y in zip(PRIMARIES, (21, 72, 7), strict=True)
        ),
        *(colour_row(each, area=1) for each in example(shared, "test-colours")),
        *(row(940, 100 - point / 10, point=point, area=100) for point in POINTS),
        *(each | {"area": 100} for each in (*views(), *log(24))),
        *streaked(0.1),
    ]


def run(folder, rows, claim=None, **keys):
    claims = {"ebu3325": CLAIM | (claim or {})}
    return judge_tables(folder, rows, standards=claims, display=STUDIO, **SET_UP | keys)


def verdict(folder, rows, claim=None, **keys):
    record = run(folder, rows, claim, **keys)
    return record.verdicts["ebu3325"], record.exit_code, " ".join(record.standards[0].remarks)


def lifted(recording):
    """Pattern 1's contrast is 167."""
    return [each | {"Y": 0.6} if each["Y"] == 0.04 else each for each in recording]


def test_tests_without_a_limit_are_not_needed_for_a_grade(tmp_path, recording):
    grade, code, remarks = verdict(tmp_path, recording, attested=SUB_BLACK | {"ebu3325.motion": "fail"})
    assert (grade, code) == ("grade 1", 0)
    assert "Rests on limits from Tech 3320 v3.0 for black-level" in remarks
    assert "on file for delay; image-sticking; noise" in remarks


@pytest.mark.parametrize(("claim", "code"), [({}, 0), ({"grade": 2}, 0), ({"grade": 1}, 1)])
def test_the_best_grade_is_given_with_what_holds_it_back(tmp_path, recording, claim, code):
    found = verdict(tmp_path, lifted(recording), claim)
    assert found[:2] == ("grade 2", code)
    assert "Not grade 1: missed simultaneous-contrast." in found[2]


def test_an_incomplete_run_says_which_grade_it_meets_so_far(tmp_path, recording):
    found = verdict(tmp_path, [each for each in lifted(recording) if "time_s" not in each])
    assert found[:2] == ("incomplete", 5)
    assert "No result for stability." in found[2]
    assert "As far as it was measured, it meets grade 2." in found[2]


def test_a_missed_condition_gives_no_grade(tmp_path, recording):
    assert verdict(tmp_path, recording, room={"illuminance_lx": 2, "warm_up_min": 30})[:2] == (
        "incomplete",
        2,
    )


def amendment(name, **ends):
    return [{"requirement": f"ebu3325.{name}", "grade": 1, "source": "Tech 3320 v9", **ends}]


def test_a_limits_file_amends_and_completes_tech_3320(tmp_path, recording):
    record = run(tmp_path, lifted(recording), limits=amendment("simultaneous-contrast", min=150))
    assert (record.verdicts["ebu3325"], "AMENDED LIMIT" in record.warnings[0]) == ("grade 1", True)
    part = amendment("viewing-angle", part="loss of contrast within 30° by 15°", max=-1)
    assert verdict(tmp_path, recording, limits=part)[0] == "grade 2"
    assert verdict(tmp_path, recording, {"grade": 1}, limits=amendment("noise", max=5))[1] == 5


@pytest.mark.parametrize(
    ("name", "rows", "ends"),
    [
        ("white-level", pairs((60,), (75,)), {"min": 50}),
        ("super-white", pairs((70, 86), (100, 100)), {"min": 0}),
        ("primaries", [row(PRIMARIES["blue"], 7, (0.171, 0.151))], {"max": 1}),
    ],
)
def test_no_limits_file_loosens_tech_3325s_own(tmp_path, name, rows, ends):
    for limits in (amendment(name, **ends), [{"requirement": f"ebu3325.{name}", **ends}]):
        claim = {"grade": 1, "definition": "sd"}
        assert run(tmp_path, rows, claim, limits=limits, only=f"ebu3325.{name}").exit_code == 1


def test_a_survey_without_readings_evaluates_nothing(tmp_path):
    record = judge_tables(tmp_path, only="ebu3325.*", display=STUDIO)
    assert len({each.requirement for each in record.results}) == 27
    assert {each.status for each in record.results} == {"not-measured", "not-applicable"}


def test_public_profiling_files_give_figures_and_no_error(shared):
    for path in (shared / "measurements" / "ti3").glob("*.ti3"):
        statuses = {each.status for each in judge_file(path, only="ebu3325.*").results}
        assert "indicative" in statuses
        assert "error" not in statuses


@pytest.mark.parametrize("display", [{}, STUDIO | {"bit_depth": 8, "width_mm": 480}])
def test_the_default_simulated_monitor_meets_everything(tmp_path, display):
    record = simulate(tmp_path, standards={"ebu3325": {"grade": 1}}, display=display)
    assert (record.verdicts, record.exit_code) == ({"ebu3325": "grade 1"}, 0)
    assert {each.status for each in record.results} == {"pass", "reported", "not-applicable"}


@pytest.mark.parametrize(
    ("grade", "claim"), [(1, {"grade": 1}), (2, {"grade": 1}), (3, {}), (3, {"grade": 3})]
)
def test_each_grade_has_a_preset_that_earns_it_live_and_recorded(tmp_path, grade, claim):
    path = write_display(tmp_path, standards={"ebu3325": claim}, display=STUDIO)
    live = judge_file(path, instrument=f"sim:ebu-grade-{grade}")
    replay = judge_file(path, data=(tmp_path / "run/readings.jsonl",))
    assert live.verdicts == replay.verdicts == {"ebu3325": f"grade {grade}"}


@pytest.mark.parametrize(
    "name",
    [
        *("conditions", "white-level", "lowest-white", "super-white", "black-level", "simultaneous-contrast"),
        *("full-screen-contrast", "gamma", "grey-scale", "primaries", "test-colours", "white-point"),
        *("colour-uniformity", "luminance-uniformity", "viewing-angle", "streaking", "stability"),
        "pixel-defects",
    ],
)
def test_each_limit_has_a_preset_that_misses_it(tmp_path, name):
    only = "ebu3325." + name.replace("lowest-white", "white-level")
    record = simulate(tmp_path, f"ebu-miss-{name}", only, standards={"ebu3325": {"grade": 1}}, display=STUDIO)
    assert "fail" in {each.status for each in record.results}


def test_image_sticking_runs_only_on_request_and_with_a_person(tmp_path):
    def run(asked, **options):
        keys = {
            "standards": {"ebu3325": {"image_sticking": asked}},
            "simulator": {"presets": ["ideal"], "burn_in": 0.05},
        }
        record = judge_file(
            write_display(tmp_path, **keys), only="ebu3325.image-sticking", instrument="sim", **options
        )
        return result_of(record, "ebu3325.image-sticking")

    assert run(False).status == "not-applicable"
    assert run(True, unattended=True).status == "not-measured"
    assert run(True).value == pytest.approx(5 * 0.9**2.4, abs=0.05)


def test_an_amendment_stands_in_the_terminal_and_on_the_first_page(tmp_path, recording):
    path = write_display(tmp_path, recording, standards={"ebu3325": CLAIM}, display=STUDIO, **SET_UP)
    (tmp_path / "limits.yaml").write_text(json.dumps(amendment("black-level", max=0.1)), encoding="utf-8")
    command = [
        sys.executable,
        "-m",
        "pytest",
        f"--display={path}",
        "--display-limits=limits.yaml",
        "--display-out=out",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert (done.returncode, b"AMENDED LIMIT: ebu3325.black-level" in done.stdout) == (0, True)
    assert json.loads((tmp_path / "out/results.json").read_bytes())["verdicts"] == {"ebu3325": "grade 1"}
    first, _, rest = (tmp_path / "out/report.html").read_text(encoding="utf-8").partition('id="standard-')
    assert "AMENDED LIMIT" in first
    assert all(words in rest for words in ("unconfirmed", "Tech 3320 v3.0, 5.7", "Error vectors"))
