"""``pytest-display report`` and ``pytest --html``."""

import json
import subprocess
import sys

import pytest

from pytest_display.cli import main
from pytest_display.formats.results import results_text
from pytest_display.report.fleet import render_fleet_report
from pytest_display.report.page import render_report
from tests.harness import write_display

from .records import AWKWARD, Page, record, result


def store(folder, run):
    folder.mkdir(exist_ok=True)
    (folder / "results.json").write_text(results_text(run), encoding="utf-8")
    return run


def report_in(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["", "results.json"])
def test_report_rebuilds_a_run_whatever_its_verdict(tmp_path, capsys, name):
    run = store(tmp_path, record(result(9.0), verdict="fail"))
    assert main(["report", str(tmp_path / name)]) == 0
    assert report_in(tmp_path) == render_report(run)
    assert "report.html" in capsys.readouterr().out


def test_report_rebuilds_a_fleet_and_its_units(tmp_path):
    fleet = {stem: store(tmp_path / stem, record(result(value))) for stem, value in (("a", 1.0), ("b", 9.0))}
    assert main(["report", str(tmp_path)]) == 0
    assert report_in(tmp_path) == render_fleet_report(fleet, links=True)
    assert report_in(tmp_path / "b") == render_report(fleet["b"])


def test_damaged_results_count_as_no_pass_and_keep_their_report(tmp_path):
    for stem in "ab":
        store(tmp_path / stem, record(result()))
    (tmp_path / "b/results.json").write_text("{")
    (tmp_path / "b/report.html").write_text("earlier")
    assert main(["report", str(tmp_path)]) == 4
    assert "1 of 2 passed" in report_in(tmp_path)
    assert report_in(tmp_path / "b") == "earlier"


def test_report_of_a_folder_without_results_is_a_clear_error(tmp_path, capsys):
    assert main(["report", str(tmp_path / "nothing")]) == 4
    assert "no results.json" in capsys.readouterr().err


@pytest.mark.parametrize("workers", [[], ["-n1"]])
def test_pytest_html_gets_values_limits_figures_and_the_verdict(tmp_path, workers):
    places = [((column + 0.5) / 5, (row + 0.5) / 5) for row in range(5) for column in range(5)]
    rows = [
        {"rgb": [code] * 3, "xyz": [light * (1.2 if (code, x, y) == (127, 0.1, 0.1) else 1)] * 3}
        | {"pos_x": x, "pos_y": y, "simulated": "true"}
        for code, light in ((255, 160), (127, 35))
        for x, y in places
    ]
    attested = {"iso12646.reflection": {"result": "pass", "note": AWKWARD}}
    write_display(tmp_path, rows, standards={"iso12646": {"strict": True}}, attested=attested)
    options = ["--display=dut.yaml", "--display-only=*tonality,*reflection", "--display-report=none"]
    command = [sys.executable, "-m", "pytest", *options, "--html=page.html", *workers]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 1

    page = Page((tmp_path / "page.html").read_text(encoding="utf-8"))
    assert "ISO 12646:2015: ✕ fail SIMULATED" in page.text
    tests = json.loads(page.values_of("data-jsonblob")[0])["tests"]
    (tonality,), (reflection,) = (
        [t[0] for id, t in tests.items() if n in id] for n in ("tonality", "reflection")
    )
    assert Page(f"<tr>{''.join(tonality['resultsTableRow'])}").rows[0][2:4] == ["0.200", "< 0.1"]
    (extra,) = tonality["extras"]
    assert Page(extra["content"]).values_of("aria-label") == ["Tonality T"]
    attestation = Page(reflection["extras"][0]["content"])
    assert AWKWARD in attestation.text
    assert attestation.count("script") == 0
