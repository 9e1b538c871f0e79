"""From nothing to a first result: ``init``, and the commands that find its file."""

import io
import re
import shlex
import sys

import pytest
import yaml

from pytest_display.bench import keyboard
from pytest_display.cli import init, main
from pytest_display.judging.standards import Standards
from tests.harness import judge_file, write_display
from tests.iso12646.ideal import grid

LAPTOP = {"name": "eDP-1", "model": "", "maker": "", "serial": "0", "width": 1920, "height": 1200, "bits": 8}
LAPTOP["size_mm"] = (301.6, 188.5)
MONITOR = LAPTOP | {
    "name": "DP-1",
    "model": 'CG: "27" #1',
    "maker": "No",
    "serial": "0042",
    "size_mm": (597, 373),
}


@pytest.fixture(autouse=True)
def computer(tmp_path, monkeypatch):
    found = {"screens": [LAPTOP], "meters": {"i1display": "i1 Display Pro"}}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(init, "find_screens", lambda: found["screens"])
    monkeypatch.setattr(init, "find_meters", lambda say: found["meters"])
    return found


@pytest.fixture
def typing(monkeypatch):
    def type_ahead(*lines):
        monkeypatch.setattr(keyboard, "has_terminal", lambda: True)
        monkeypatch.setattr("sys.stdin", io.StringIO("".join(f"{line}\n" for line in lines)))

    return type_ahead


def written(folder, name="dut.yaml"):
    return yaml.safe_load((folder / name).read_text(encoding="utf-8"))


def test_with_no_terminal_it_fills_in_what_the_computer_knows_and_never_overwrites(tmp_path, capsys):
    assert (main(["init"]), main(["init"]), main(["init", "no/such.yaml"])) == (0, 4, 4)
    display = {"model": "My display", "width_mm": 302, "height_mm": 188, "resolution": [1920, 1200]}
    assert written(tmp_path)["display"] == display
    assert "  pytest --display=dut.yaml --instrument=i1display\n" in capsys.readouterr().out


@pytest.mark.parametrize("purpose", [[], ["--for", "iso12646"], ["--for", "displayhdr"]], ids=str)
def test_whatever_the_display_is_for_the_first_run_is_short_and_at_the_centre(
    tmp_path, computer, capsys, purpose
):
    computer["screens"] = []
    assert (main(["init", *purpose]), main(["plan"])) == (0, 0)
    readings, placements = re.search(
        r"(\d+) readings\D+(\d+) placement", shown := capsys.readouterr().out
    ).groups()
    assert (int(readings) * 2.5 < 300, placements, "log" in shown.split("Wrote")[1]) == (True, "1", False)
    assert all(f" {id}: {{" in (tmp_path / "dut.yaml").read_text(encoding="utf-8") for id in purpose[1:])


def test_a_long_claim_waits_as_a_comment_beside_the_first_run_that_is_chosen(tmp_path, typing):
    typing("2", "")
    assert main(["init", "--for", "broadcast"]) == 0
    assert written(tmp_path)["standards"] == {"accuracy": {"target": "bt709"}}
    assert "  # ebu3325: {grade: 1, gamma: 2.4}\n" in (tmp_path / "dut.yaml").read_text(encoding="utf-8")
    assert judge_file(tmp_path / "dut.yaml", instrument="sim").verdicts == {"accuracy": "complete"}


def test_a_key_that_only_the_owner_knows_is_left_blank_and_explained(tmp_path, capsys):
    assert main(["init", "--for", "dicom"]) == 0
    assert re.search(r"For DICOM.*\(about \d+ min, 13 placements\)", capsys.readouterr().out)
    text = (tmp_path / "dut.yaml").read_text(encoding="utf-8")
    assert "  # dicom: {ambient_cd_m2: null}\n  #   Give ambient_cd_m2 in place of null. Lamb" in text


def test_it_asks_which_screen_and_meter(tmp_path, computer, typing, capsys):
    computer |= {"screens": [LAPTOP, MONITOR], "meters": {"i1pro": "i1 Pro 2", "k10:COM3": "K-10A"}}
    typing("", "7", "two", "2", "2")
    assert main(["init", "my lab.yaml"]) == 0
    display = written(tmp_path, "my lab.yaml")["display"]
    assert [display[key] for key in ("model", "maker", "serial")] == ['CG: "27" #1', "No", "0042"]
    shown = capsys.readouterr().out
    assert all(Standards().load(id).title.split()[-1] in shown for id in ("iso12646", "ebu3325"))
    command = ["--display=my lab.yaml", "--instrument=k10:COM3", "--display-patterns=window:2"]
    assert shlex.split(re.search(r"  pytest (.*)", shown)[1]) == command


def test_a_phone_gets_the_page_and_none_of_this_screens_facts(tmp_path, typing, capsys):
    typing("", "2")
    assert main(["init"]) == 0
    assert written(tmp_path)["display"] == {"model": "My display"}
    assert "--display-patterns=web:0.0.0.0:" in capsys.readouterr().out


def test_q_or_an_unknown_purpose_writes_nothing(tmp_path, typing):
    typing("q")
    assert (main(["init"]), main(["init", "--for", "toaster"]), list(tmp_path.iterdir())) == (2, 4, [])


@pytest.mark.parametrize(
    ("size_mm", "width_mm"),
    [((0, 0), None), ((16, 10), None), ((160, 90), None), ((400, 300), None), ((188, 302), 302)],
)
def test_a_size_that_cannot_be_true_is_left_out(size_mm, width_mm):
    assert init.display_keys(LAPTOP | {"size_mm": size_mm}).get("width_mm") == width_mm


def test_every_commented_key_is_valid(tmp_path):
    main(["init"])
    lines = (tmp_path / "dut.yaml").read_text(encoding="utf-8").partition("format: 1")[2].splitlines()
    bare = [re.sub(r"^( *)# (?= *[a-z][\w.-]*:)", r"\1", line) for line in lines]
    kept = [line for line in bare if not any(name in line for name in (".csv", ".ccss", ".png"))]
    content = yaml.safe_load("\n".join(kept))
    assert sorted(content["standards"]) == sorted(Standards().ids)
    for id, claim in content.pop("standards").items():
        Standards().load(id).claim.model_validate(claim)
    (tmp_path / "dut.yaml").write_text(yaml.safe_dump(content), encoding="utf-8")
    assert judge_file(tmp_path / "dut.yaml", only="iso12646.set-up").results


@pytest.mark.parametrize(
    "command", [["plan", "--display-only=*.tonality"], ["inspect"], ["convert", "out.csv"]]
)
def test_the_commands_find_the_file(tmp_path, capsys, command):
    assert main(command) == 4
    assert "pytest-display init" in capsys.readouterr().err
    write_display(tmp_path, grid({}), standards={"iso12646": {}})
    assert main(command) == 0


@pytest.mark.skipif(sys.platform == "win32", reason="has no such names")
def test_a_name_with_a_control_code_leaves_the_file_valid(tmp_path):
    assert main(["init", "a\x1b[31m.yaml"]) == 0
    assert written(tmp_path, "a\x1b[31m.yaml")["format"] == 1
