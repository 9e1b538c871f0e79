import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tests.harness import write_display
from tests.iso12646.ideal import SET_UP, cone, grey, grid, log

DUT = "--display=dut.yaml"
GREY_90 = "conformance/iso12646/test_viewing_cone.py::test_viewing_colour[grey-90]"
MISS = {(127, 20, 90): 3}


def test_without_the_option_nothing_heavy_is_imported(tmp_path):
    (tmp_path / "test_light.py").write_text(
        "import sys\n"
        "def test_light():\n"
        "    assert 'pytest_display.plugin' in sys.modules\n"
        "    assert not {'numpy', 'colour', 'scipy', 'matplotlib', 'pydantic'} & set(sys.modules)\n"
    )
    command = [sys.executable, "-m", "pytest", "-p", "no:hypothesispytest"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_results_json_follows_the_interface(run, display_file):
    display_file()
    done = run(DUT)
    assert (done.code, done.json["format"], done.json["simulated"]) == (0, 1, False)
    assert done.json["verdicts"] == {"iso12646": "class A"}
    (result,) = [r for r in done.json["results"] if r["params"] == {"level": "grey", "azimuth": 90}]
    expected = {"requirement": "iso12646.viewing-colour", "clause": "4.3", "status": "pass", "binding": True}
    assert (expected | {"value": 0, "unit": "ΔE00"}).items() <= result.items()
    assert len({r["requirement"] for r in done.json["results"]}) == 12
    assert "ISO 12646: class A" in done.text


def test_a_node_id_works_when_pasted_back_from_anywhere(run, display_file):
    display_file(MISS)
    assert f"FAILED {GREY_90}" in run(DUT).text
    for pasted in (GREY_90, f"../../{GREY_90}"):
        done = run(DUT, pasted)
        assert (done.code, len(done.json["results"])) == (1, 1)
    assert run(DUT, GREY_90.replace("90", "91")).code == 4


def test_collect_only_lists_ascii_ids_and_writes_nothing(run, display_file):
    display_file()
    done = run(DUT, "--collect-only", "-q")
    ids = [line for line in done.text.splitlines() if "::" in line]
    assert (done.code, len(set(ids)), GREY_90 in ids, done.text.isascii()) == (0, 61, True, True)
    assert not done.out.exists()


@pytest.mark.parametrize(
    ("option", "results"),
    [
        ("-k=tonality", 1),
        ("-k=viewing-colour and grey", 12),
        ("-m=condition", 3),
        ("-m=iso12646 and should", 28),
        ("--display-only=*.tonality,*.warm-up", 2),
    ],
)
def test_selecting(run, display_file, option, results):
    display_file()
    done = run(DUT, "--strict-markers", option.replace("=", "", option[1] != "-"))
    assert (done.code, len(done.json["results"]), done.json["verdicts"]) == (
        0,
        results,
        {"iso12646": "incomplete"},
    )


def test_selecting_nothing_is_incomplete(run, display_file):
    display_file()
    assert run(DUT, "-k", "nothing").code == 5


def test_exitfirst_and_last_failed(run, display_file):
    display_file(MISS)
    first = run(DUT, "-x")
    assert (first.code, first.json["verdicts"], "1 failed" in first.text) == (1, {"iso12646": "fail"}, True)
    again = run(DUT, "--lf")
    assert [r["params"] for r in again.json["results"]] == [{"level": "grey", "azimuth": 90}]


def test_outcomes_and_junit_properties(run, display_file, tmp_path):
    display_file(MISS, {(127, 0.1, 0.1): 1.2})
    done = run(DUT, "--junitxml=junit.xml")
    assert all(words in done.text for words in ("2 failed", "2 advisory"))
    cases = {case.get("name"): case for case in ElementTree.parse(tmp_path / "junit.xml").iter("testcase")}
    found = {each.get("name"): each.get("value") for each in cases["test_tonality"].iter("property")}
    assert (float(found["value"]), found["limit"], found["status"]) == (pytest.approx(0.2), "< 0.1", "fail")
    assert cases["test_tonality"].find("failure") is None
    assert "limit < 10 (4.3)" in cases["test_viewing_colour[grey-90]"].find("failure").get("message")


def test_untrustworthy_readings_are_an_error(run, display_file):
    display_file(grid_faults={(255, 0.1, 0.1): 0})
    done = run(DUT)
    assert (done.code, "2 errors" in done.text, "Traceback" in done.text) == (2, True, False)
    assert done.json["verdicts"] == {"iso12646": "incomplete"}
    assert "dut-2.csv, line 2: white at (0.1, 0.1) is lit, but reads 0" in done.text


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (grey(255) | {"xyz": (1, "nan", 1)}, "line 2"),
        (grey(255) | {"xyz": (1, "inf", 1)}, "line 2"),
        (grey(256), "line 2: R,G,B 256, 256, 256 is outside the 8-bit codes"),
        (grey(255, pos_x=1.5), "line 2: pos_x 1.5 is off the screen"),
    ],
)
def test_a_bad_table_is_exit_4_without_a_traceback(run, tmp_path, row, message):
    write_display(tmp_path, [row])
    done = run(DUT)
    assert (done.code, message in done.text, "Traceback" in done.text, done.out.exists()) == (
        4,
        True,
        False,
        False,
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--display=gone.yaml"], "there is no such file"),
        (["--display="], "--display is missing or empty"),
        ([DUT, "--display-only=iso12646.tonalty"], "Did you mean iso12646.tonality"),
        ([DUT, "--instrument=i1por"], "Did you mean i1pro"),
        ([DUT, "--instrument=sim:iso-class-c"], "Did you mean iso-class-"),
        ([DUT, "--instrument=k10:loop://"], "needs a terminal"),
        ([DUT, "--instrument=sim", "-n2"], "one meter reads one display"),
        ([DUT, "--display-resume=out"], "needs --instrument"),
    ],
)
def test_a_bad_option_is_exit_4(run, display_file, options, message):
    display_file()
    done = run(*options, apart="terminal" in message)
    assert (done.code, message in done.text) == (4, True)


def test_only_conformance_tests_run_unless_paths_are_given(run, display_file, tmp_path):
    (tmp_path / "a b #²").mkdir()
    path = display_file(folder=tmp_path / "a b #²")
    (tmp_path / "test_mine_too.py").write_text("def test_mine():\n    assert False\n")
    assert run("--display", str(path)).code == 0
    both = run("--display", str(path), "test_mine_too.py")
    assert (both.code, both.json["verdicts"]) == (1, {"iso12646": "class A"})


def test_the_default_folder_is_new_and_earlier_readings_are_kept(run, tmp_path):
    write_display(tmp_path, standards={"iso12646": {}})
    live = (DUT, "--instrument=sim", "-k", "tonality")
    run(*live, out=None)
    assert "SIMULATED" in run(*live, out=None).text
    first, _ = sorted((tmp_path / "display-runs").iterdir())
    before = (first / "readings.jsonl").read_bytes()
    assert (run(*live, out=first).code, (first / "readings.jsonl").read_bytes()) == (4, before)


def test_the_terminal_degrades_under_a_windows_code_page(run, tmp_path):
    write_display(tmp_path, grid({(255, 0.1, 0.1): 2}), standards={"iso12646": {"strict": True}})
    done = run(DUT, report="html", apart=True, env=os.environ | {"PYTHONIOENCODING": "cp1252", "LC_ALL": "C"})
    assert (done.code, "dE00" in done.text) == (1, True)
    assert "ΔE00" in (done.out / "report.html").read_text(encoding="utf-8")
    assert str(done.out / "report.html") in done.text


def test_deselecting_a_corner_that_fails_earns_no_class(run, tmp_path):
    write_display(tmp_path, cone({(255, 30, 29.4): 3}), grid(), log(), standards={"iso12646": {}}, **SET_UP)
    assert run(DUT).json["verdicts"] == {"iso12646": "fail"}
    assert run(DUT, "-k", "not 29.4").json["verdicts"] == {"iso12646": "incomplete"}


def test_a_test_file_that_cannot_be_collected_spoils_the_run(run, display_file, tmp_path):
    display_file()
    (tmp_path / "test_broken_import.py").write_text("import no_such_module\n")
    assert run(DUT, "test_broken_import.py", "--continue-on-collection-errors").code == 2


def test_a_run_does_not_overwrite_its_baseline(run, display_file):
    display_file()
    run(DUT)
    assert run(DUT, "--display-baseline=out/results.json").code == 4


def test_exitfirst_measures_nothing_on_a_set_up_that_has_missed(run, tmp_path):
    write_display(tmp_path, standards={"iso12646": {}})
    done = run(DUT, "--instrument=sim:iso-miss-instrument", "-x")
    assert (done.code, '"reading"' in (done.out / "readings.jsonl").read_text()) == (2, False)


def test_a_second_limits_file_does_not_replace_the_first(run, display_file):
    display_file()
    done = run(DUT, "--display-limits=a.yaml", "--display-limits=b.yaml")
    assert (done.code, "more than once" in done.text) == (4, True)


def test_only_its_own_readings_replace_a_live_runs_results(run, display_file):
    display_file()
    run(DUT, "--instrument=sim", "-k", "tonality")
    assert run(DUT).code == 4
    assert run(DUT, "--display-data=out/readings.jsonl", "-k", "tonality").code == 0


def test_a_misspelt_column_is_pointed_at(run, tmp_path):
    write_display(tmp_path, [grey(255, thetha=10)])
    assert "Did you mean theta?" in run(DUT, "--display-only=iso12646.calibration").text
