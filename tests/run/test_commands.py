import pytest

from pytest_display.cli import main
from tests.harness import write_display
from tests.iso12646.ideal import grid, log


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "lab").mkdir()
    write_display(
        tmp_path / "lab", grid({(127, 0.1, 0.1): 1.2}), log(), standards={"iso12646": {"strict": True}}
    )
    return tmp_path / "lab"


def test_plan_lists_the_work_without_touching_hardware(lab, capsys):
    assert (
        main(
            ["plan", "lab/dut.yaml", "--instrument=k10:/no/such/port", "--display-only=*.tonality,*.warm-up"]
        )
        == 0
    )
    text = capsys.readouterr().out
    assert "50 readings, 25 placements" in text
    assert "Reused: 145 readings of dut-2.csv" in text


def test_demo_judges_the_example_and_names_its_report(tmp_path, capsys):
    assert main(["demo"]) == 0
    (report,) = tmp_path.glob("display-runs/*/report.html")
    text = capsys.readouterr().out
    assert ("class A   SIMULATED" in text, f"Report: {report.resolve()}" in text) == (True, True)
    assert "SIMULATED" in report.read_text(encoding="utf-8")
