"""Whole runs, recorded and simulated."""

import json
import subprocess
import sys

import pytest

from conformance.ebu3325.grades import FIGURES
from tests.harness import judge_file, judge_tables, result_of, simulate, write_display

from .recordings import BT709_UV, POINTS, PRIMARIES, STUDIO, blacks, colour_row, example, greys, row

LIMITED = [f"ebu3325.{glob}" for glob in ("*white*", "*-level", "*-contrast", "g*", "primaries", "*colour*")]


@pytest.fixture
def recording(shared):
    """Of a grade 1 monitor, with no column beyond the readings table's first ones."""
    return [
        *(row(940, white, pattern="ebu-1") for white in (70, 100, 250)),
        *(row(1019, 1.22 * white, pattern="ebu-2") for white in (70, 100, 250)),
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
    ]


def verdict(folder, rows, claim=None, **keys):
    record = judge_tables(
        folder, rows, standards={"ebu3325": {"gamma": 2.35} | (claim or {})}, display=STUDIO, **keys
    )
    return record.verdicts["ebu3325"], record.exit_code, " ".join(record.standards[0].remarks)


def lifted(recording):
    return [each | {"Y": 0.1} if each["Y"] == 0.04 else each for each in recording]


def test_tests_without_a_limit_are_not_needed_for_a_grade(tmp_path, recording):
    grade, code, remarks = verdict(tmp_path, recording, attested={"ebu3325.motion": "fail"})
    assert (grade, code) == ("grade 1", 0)
    assert "second-hand limits for white-level; black-level" in remarks
    assert "on file for luminance-uniformity; viewing-angle; delay" in remarks


@pytest.mark.parametrize(("claim", "code"), [({}, 0), ({"grade": 2}, 0), ({"grade": 1}, 1)])
def test_the_best_grade_is_given_with_what_holds_it_back(tmp_path, recording, claim, code):
    found = verdict(tmp_path, lifted(recording), claim)
    assert found[:2] == ("grade 2", code)
    assert "Not grade 1: missed black-level." in found[2]


def test_no_grade_is_given_without_any_one_of_the_readings(tmp_path, recording):
    needed = [
        each for each in recording if each["rgb"][0] not in (86, 138) and each.get("pattern") != "ebu-2"
    ]
    for lost in [needed[0], *needed[3::5]]:
        assert verdict(tmp_path, [each for each in recording if each is not lost])[:2] == ("incomplete", 5), (
            lost
        )


def test_a_limits_file_corrects_and_completes_the_grades(tmp_path, recording):
    def limit(name, most):
        return [{"requirement": f"ebu3325.{name}", "grade": 1, "max": most, "source": "Tech 3320"}]

    assert verdict(tmp_path, lifted(recording), limits=limit("black-level", 0.1))[0] == "grade 1"
    assert verdict(tmp_path, recording, limits=limit("luminance-uniformity", 1))[0] == "grade 2"
    for name in ("noise", "image-sticking"):
        assert verdict(tmp_path, recording, {"grade": 1}, limits=limit(name, 5))[1] == 5
    defects = {"pixel_defects": {"lit": 1, "dark": 0, "sub_pixel": 0, "clusters": 0, "sub_pixel_clusters": 0}}
    grades = [
        verdict(tmp_path, recording, defects, limits=limit("pixel-defects", most))[0] for most in (2, 1)
    ]
    assert grades == ["grade 1", "grade 2"]


def test_every_limit_on_file_has_a_source_and_a_confidence():
    entries = [entry for entries in FIGURES["limits"].values() for entry in entries]
    assert all(entry["source"] and entry["confidence"] for entry in entries)


def test_a_survey_without_readings_evaluates_nothing(tmp_path):
    record = judge_tables(tmp_path, only="ebu3325.*", display=STUDIO)
    assert len({each.requirement for each in record.results}) == 27
    assert {each.status for each in record.results} == {"not-measured", "not-applicable"}


def test_public_profiling_files_give_figures_and_no_error(shared):
    for path in (shared / "measurements" / "ti3").glob("*.ti3"):
        statuses = {each.status for each in judge_file(path, only="ebu3325.*").results}
        assert "indicative" in statuses
        assert "error" not in statuses


@pytest.mark.parametrize("display", [{}, STUDIO, STUDIO | {"bit_depth": 8, "width_mm": 480}])
def test_the_default_simulated_monitor_meets_everything(tmp_path, display):
    record = simulate(tmp_path, standards={"ebu3325": {"grade": 1}}, display=display)
    assert (record.verdicts, record.exit_code) == ({"ebu3325": "grade 1"}, 0)
    assert {each.status for each in record.results} == {"pass", "reported", "not-applicable"}


@pytest.mark.parametrize("grade", [1, 2, 3])
@pytest.mark.parametrize("claimed", [{}, {"grade": 1}])
def test_each_grade_has_a_preset(tmp_path, grade, claimed):
    record = simulate(tmp_path, f"ebu-grade-{grade}", LIMITED, standards={"ebu3325": claimed}, display=STUDIO)
    assert record.verdicts == {"ebu3325": f"grade {grade}"}


@pytest.mark.parametrize(
    "name",
    [
        *("conditions", "white-level", "lowest-white", "super-white", "black-level", "simultaneous-contrast"),
        *("full-screen-contrast", "gamma", "grey-scale", "primaries", "test-colours", "white-point"),
        "colour-uniformity",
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


def test_the_command_writes_results_and_a_report(tmp_path, recording):
    path = write_display(
        tmp_path, recording, standards={"ebu3325": {"grade": 1, "gamma": 2.35}}, display=STUDIO
    )
    command = [sys.executable, "-m", "pytest", f"--display={path}", "--display-out=out"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0
    assert json.loads((tmp_path / "out/results.json").read_bytes())["verdicts"] == {"ebu3325": "grade 1"}
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("unconfirmed", "one secondary source", "Error vectors"))


def test_passes_for_different_grades_show_no_grade(tmp_path, recording):
    only_grade_1_range = [each for each in lifted(recording) if each["Y"] < 200]
    assert verdict(tmp_path, only_grade_1_range)[:2] == ("incomplete", 5)
