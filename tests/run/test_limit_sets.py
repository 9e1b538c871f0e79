from pathlib import Path

import pytest

from pytest_display.cli import main
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.judging.standards import Standards
from pytest_display.model.errors import InputError
from pytest_display.report.page import render_report
from pytest_display.run.limit_sets import limits_in
from pytest_display.run.summary import summary_of
from tests.harness import judge_file, write_display

SET = """title: Bright <enough>
source: A trade paper
second_hand: true
limits:
  - {requirement: iec62715-5-1.luminance, where: {colour: white}, min: 300}
"""


@pytest.fixture
def judge(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop/limits").mkdir(parents=True)
    (tmp_path / "shop/limits/bright.yaml").write_text(SET)
    (tmp_path / "shop/standard.py").write_text(
        "from pytest_display import Standard\nSTANDARD = Standard(id='shop', title='Shop')"
    )
    dut = write_display(tmp_path, [{"rgb": (255, 255, 255), "xyz": (190, 200, 218)}])
    return lambda name: judge_file(
        dut, only="iec62715-5-1.luminance", limits=Path(name), standard=(tmp_path / "shop",)
    )


def test_a_set_binds_and_is_named_with_its_source(judge):
    Path("Bright").mkdir()
    record = judge("Bright")
    assert record.exit_code == 1
    for text in (render_report(record), " ".join(line for line, _ in summary_of(record))):
        assert "Limits “bright”" in text
        assert "Source: A trade paper. Known only second-hand." in text


def test_a_file_of_that_name_comes_first_and_a_changed_copy_loses_the_name(judge):
    Path("bright").write_text(SET.replace("300", "100"))
    record = judge("bright")
    assert (record.limit_set.name, record.results[0].status) == ("", "pass")


def test_an_unknown_name_gets_the_nearest(judge):
    with pytest.raises(InputError, match="Did you mean bright"):
        judge("brigt")
    with pytest.raises(InputError, match="shop"):
        judge("shop/bright")


def test_the_command_lists_and_prints(judge, capsys):
    assert main(["limits", "--display-standard=shop"]) == 0
    assert "≥ 300" in capsys.readouterr().out
    assert main(["limits", "bright", "--display-standard=shop"]) == 0
    assert capsys.readouterr().out == SET
    assert main(["limits", "brigt"]) == 4


def test_every_shipped_set_has_a_source_and_bounds_real_requirements():
    standards = Standards()
    known = {each.id for id in standards.ids for each in standards.requirements(id)}
    for name, path in standards.limit_sets.items():
        entries, about = limits_in(read_yaml(path), standards)
        assert (about.name, bool(about.title), bool(about.source)) == (name, True, True)
        assert {entry.requirement for entry in entries} <= known
