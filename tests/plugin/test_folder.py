"""A run's folder says only what this run found, and the terminal says it quietly and as text."""

import errno
import os
import re
import sys
from pathlib import Path

import pytest

from pytest_display.cli import init, main
from pytest_display.formats import results
from pytest_display.formats.own import journal
from pytest_display.run import folder as names
from pytest_display.run import outputs
from tests.harness import write_display
from tests.iso12646.ideal import grey, grid

DUT = ("--display=dut.yaml", "--display-only=iso12646.tonality")
ESCAPE = "\x1b]0;title\x07"


@pytest.fixture
def passed(run, tmp_path):
    write_display(tmp_path, grid(), standards={"iso12646": {"strict": True}})
    done = run(*DUT, "--junitxml=out/junit.xml")
    assert done.code == 0
    (done.out / "report.html").write_text("pass")
    return done.out


def full_disk(*_, **__):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def listing(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_folders_names_are_those_of_the_formats():
    assert (names.RESULTS, names.JOURNAL) == (results.NAME, journal.NAME)


@pytest.mark.parametrize(
    "options",
    [
        ["--display=gone.yaml"],
        ["--display="],
        [*DUT, "--display-limits=a", "--display-limits=b"],
        [*DUT, "--no-such-option"],
        [*DUT, "no_such_test.py"],
        [*DUT, "--display-report=pdf"],
    ],
)
def test_a_run_that_exits_4_leaves_no_earlier_pass(passed, options):
    before = (passed / "results.json").read_bytes()
    assert pytest.main([*options, "--display-out=out", "--junitxml=out/junit.xml"]) == 4
    assert {"results.json", "report.html"}.isdisjoint(listing(passed))
    assert listing(passed / "earlier/run-1") == ["junit.xml", "report.html", "results.json", "run-inputs"]
    assert (passed / "earlier/run-1/results.json").read_bytes() == before


def test_nor_does_one_that_is_killed_while_it_loads_numpy(run, passed, tmp_path):
    (tmp_path / "conftest.py").write_text(
        "import os, sys\nsys.addaudithook(lambda e, a: e == 'import' and a[0] == 'numpy' and os._exit(9))\n"
    )
    assert (run(*DUT, apart=True).code, listing(passed)) == (9, ["earlier", "junit.xml"])


@pytest.mark.parametrize("option", ["--collect-only", "--help", "--markers", "--display-baseline=out"])
def test_listing_tests_or_naming_the_folder_as_baseline_moves_nothing(run, passed, option):
    before = listing(passed)
    run(*DUT, option)
    assert listing(passed) == before


def test_what_is_not_ours_to_move_stays(run, passed):
    (passed / "summary.csv").write_text("R,G,B,Y\n")
    run(*DUT, out="out/another")
    assert run("--display=out/run-inputs/dut.yaml", DUT[1]).code == 0
    assert listing(passed / "earlier/run-1") == ["report.html", "results.json"]
    assert (passed / "another/results.json").exists()


def test_a_folder_in_use_is_left_alone(run, passed):
    other = names.RunFolder(passed)
    assert (run(*DUT).code, (passed / "results.json").exists()) == (4, True)
    other.release()


def test_a_disk_too_full_for_a_folder_keeps_no_pass(run, passed, monkeypatch):
    mkdir = Path.mkdir
    monkeypatch.setattr(
        Path, "mkdir", lambda path, **how: full_disk() if "earlier" in path.parts else mkdir(path, **how)
    )
    assert run("--display=gone.yaml").code == 4
    assert {"results.json.earlier-1", "report.html.earlier-1"} <= set(listing(passed))
    assert "results.json" not in listing(passed)


def exit_codes(done):
    return done.code, done.json["exit_code"], *map(int, re.findall(r"Exit (\d+):", done.text))


def test_a_report_that_cannot_be_written_spoils_the_results_too(run, passed, monkeypatch):
    monkeypatch.setattr(outputs, "write_report", full_disk)
    done = run(*DUT, report="html")
    assert (exit_codes(done), "Report:" in done.text) == ((2, 2, 2), False)
    assert main(["verify", "out"]) == 0


def test_results_that_cannot_be_written_leave_no_report(run, passed, monkeypatch):
    monkeypatch.setattr(outputs, "results_text", full_disk)
    done = run(*DUT, report="html")
    assert (done.code, re.findall(r"Exit (\d+):", done.text)) == (2, ["2"])
    assert {"results.json", "report.html"}.isdisjoint(listing(passed))


def test_a_junit_file_that_cannot_be_written_is_no_miss_of_the_display(run, passed):
    assert exit_codes(run(*DUT, "--junitxml=dut.yaml/junit.xml")) == (2, 2, 2)


def test_the_summary_gives_an_exit_code_that_a_plugin_has_changed(passed, capfd):
    class Meddler:
        def pytest_sessionfinish(self, session):
            session.exitstatus = 7

    assert pytest.main([*DUT, "--display-report=none"], [Meddler()]) == 7
    assert re.findall(r"Exit (\d+):", capfd.readouterr().out) == ["7"]


def test_skipped_tests_show_only_on_request(run, tmp_path):
    write_display(tmp_path, [grey(255)], standards={"iso12646": {}})
    quiet, full = run(DUT[0], "--color=yes"), run(DUT[0], "-v", "-rs")
    assert not re.search(
        r"ss|\.py", re.sub(r"\x1b\[\d+m|passed|session|rootdir.*|Results.*|\w{3,}ss\w*", "", quiet.text)
    )
    assert full.text.count("SKIPPED") > 50
    counted = next(line for line in quiet.text.splitlines() if " skipped" in line)
    assert (quiet.code, counted.startswith("\x1b[33m"), "\x1b[32m" in quiet.text.splitlines()[-1]) == (
        5,
        True,
        False,
    )


@pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no control character in a name")
class TestNamesStayText:
    @pytest.fixture(autouse=True)
    def awkward(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "units").mkdir()
        write_display(tmp_path / "units", grid({(255, 0.1, 0.1): 0}), name=f"a{ESCAPE}.yaml")
        (tmp_path / f"units/b{ESCAPE}.yaml").write_text("display: [")

    @pytest.mark.parametrize("name", ["units", f"units/a{ESCAPE}.yaml", f"units/a{ESCAPE}.yml"])
    def test_in_a_run(self, run, name):
        text = run(f"--display={name}", DUT[1], "-ra", "-v", out=f"out{ESCAPE}").text
        assert ("\x1b" in text, r"\x1b]0;title\x07" in text) == (False, True)

    @pytest.mark.parametrize(
        "words",
        [
            ["init", f"new{ESCAPE}.yaml"],
            ["convert", f"units/a{ESCAPE}-1.csv", f"new{ESCAPE}.csv"],
            ["inspect", f"units/a{ESCAPE}-2.csv"],
            ["report", ESCAPE],
            ["verify", "a", ESCAPE],
        ],
    )
    def test_in_a_command(self, words, capfd, monkeypatch):
        monkeypatch.setattr(init, "find_screens", list)
        monkeypatch.setattr(init, "find_meters", lambda say: {})
        try:
            main(words)
        except SystemExit:
            assert words[0] == "verify"
        text = "".join(capfd.readouterr())
        assert ("\x1b" in text, r"\x1b]0;title\x07" in text) == (False, True)
