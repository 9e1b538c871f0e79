"""``pytest-display verify`` notices every edit, and calls no honest folder edited."""

import copy
import json
import os
import shutil
from dataclasses import replace

import pytest

from pytest_display.cli import main
from pytest_display.formats.results import CHECKSUM, checksum_of, read_results
from pytest_display.run import verification
from pytest_display.run.outputs import write_outputs
from pytest_display.run.replay import NOT_RECOMPUTED
from tests.harness import write_display
from tests.iso12646.ideal import grey, grid, log
from tests.released.test_released import FORMAT_1

LUMINANCE = "iec62715-5-1.luminance"
SECTIONS = {
    "standards": {"iso12646": {"strict": True}},
    "display": {"serial": "0042"},
    "meter": {"model": "M", "accuracy_percent": 2, "accuracy_xy": 0.002, "calibration_due": "2001-01-01"},
    "room": {"dark": True},
    "lab": {"name": "Example Lab"},
}


def judge(*options, report="none"):
    words = ["--display=lab/dut.yaml", "--display-out=run", f"--display-report={report}", "-qq", *options]
    return pytest.main([*words, "--assert=plain"])


def write_lab(folder):
    (folder / "lab").mkdir()
    rows = [row | {"taken_at": "2026-03-04T05:06:07Z"} for row in grid({(127, 0.1, 0.1): 1.2})]
    write_display(folder / "lab", rows, log(), **SECTIONS)
    return folder / "lab"


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_lab(tmp_path)


@pytest.fixture(scope="module")
def judged(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("judged"))
        write_lab(folder)
        assert judge("--display-only=*.tonality,*.reflection,*.calibration", report="html") == 1
    return folder / "run"


@pytest.fixture
def folder(judged, tmp_path):
    return shutil.copytree(judged, tmp_path / "run")


def load(folder):
    return json.loads((folder / "results.json").read_text(encoding="utf-8"))


def store(folder, content, sealed=False):
    """``sealed`` is an edit by someone who knows how the checksum is made."""
    content = content | {CHECKSUM: checksum_of(content)} if sealed else content
    (folder / "results.json").write_text(json.dumps(content, indent=1), encoding="utf-8")


def verify(folder):
    return main(["verify", str(folder)])


def places(content, path=()):
    """The path of every key, and of the first item of every list."""
    parts = content.items() if isinstance(content, dict) else enumerate(content[:1])
    for key, part in parts:
        yield (*path, key)
        if isinstance(part, dict | list):
            yield from places(part, (*path, key))


def edits(content):
    """Each kind of key, changed and deleted in turn."""
    paths = {path: path for path in places(content)}
    for at, result in enumerate(content["results"]):
        paths |= {("results", 0, *path): ("results", at, *path) for path in places(result)}
    for path in paths.values():
        for delete in (False, True):
            parent = edited = copy.deepcopy(content)
            for key in path[:-1]:
                parent = parent[key]
            old = parent[path[-1]]
            if delete:
                del parent[path[-1]]
            elif isinstance(old, dict | list):
                parent[path[-1]] = old | {"added": 1} if isinstance(old, dict) else [*old, *(old[:1] or [1])]
            elif isinstance(old, str | None):
                parent[path[-1]] = f"{old}x"
            else:
                parent[path[-1]] = not old if isinstance(old, bool) else old + 1
            yield path, edited


@pytest.mark.parametrize("sealed", [False, True])
def test_every_key_in_turn(folder, monkeypatch, sealed):
    """Without the page, which would give most edits away. The run is judged again only once, to be quick."""
    write_outputs(replace(read_results(folder), report_sha256=""), folder, report=False)
    content, replay = load(folder), verification.Replay(read_results(folder), folder, ())
    monkeypatch.setattr(verification, "Replay", lambda *_: replay)
    assert verify(folder) == 0
    tried = set()
    for path, edited in edits(content):
        if not (sealed and path[0] in (*NOT_RECOMPUTED, CHECKSUM)):
            store(folder, edited, sealed)
            assert verify(folder) in (1, 4), path
            tried.add(path[-1])
    assert {"verdicts", "measured", "meter", "room", "lab", "sources", "margin", "exhibits"} <= tried


def without_failures(content):
    content["results"] = [each for each in content["results"] if each["status"] != "fail"]
    content.update(exit_code=0, verdicts={"iso12646": "incomplete"})


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (without_failures, "iso12646.tonality: stored nothing, recomputed fail"),
        (lambda c: c["results"].append(c["results"][0]), "stored 2 times, recomputed once"),
        (lambda c: c["results"].append(c["results"][0] | {"params": {"a": 1}}), "recomputed nothing"),
        (lambda c: c["results"][0].update(finding="the run stopped before this test"), "status: stored"),
        (lambda c: c["meter"].update(model="Better"), "meter.model: stored Better, recomputed M"),
        (lambda c: c.update(inputs=c["inputs"][:1]), "was read, and is not among the inputs"),
    ],
)
def test_an_edit_with_a_fitting_checksum_is_named(folder, capsys, edit, message):
    (folder / "report.html").unlink()
    del (content := load(folder))["report_sha256"]
    edit(content)
    store(folder, content, sealed=True)
    assert (verify(folder), message in capsys.readouterr().out) == (1, True)


def test_a_key_that_stands_twice(folder):
    path = folder / "results.json"
    path.write_bytes(path.read_bytes().replace(b"{", b'{"exit_code": 0,', 1))
    assert verify(folder) == 1


def test_the_page(folder, capsys):
    page = folder / "report.html"
    assert (verify(folder), "Cannot be recomputed: the times" in capsys.readouterr().out) == (0, True)
    page.write_bytes(page.read_bytes().replace(b"Example Lab", b"Another Lab"))
    assert (verify(folder), "report.html is not the page" in capsys.readouterr().out) == (1, True)
    page.unlink()
    assert verify(folder) == 1
    assert (main(["report", str(folder)]), verify(folder)) == (0, 0)


@pytest.mark.parametrize(
    "options",
    [
        (),
        ("-x",),
        ("-k", "tonality"),
        ("--instrument=sim", "-k", "tonality"),
        ("--display-only=*.tonality", "test_plain_and_failing.py"),
    ],
)
def test_a_run_verifies_from_its_folder_alone(lab, tmp_path, options):
    (tmp_path / "test_plain_and_failing.py").write_text("def test(no_such_fixture): pass\n")
    judge(*options)
    shutil.rmtree(lab)
    assert verify((tmp_path / "run").rename("moved")) == 0


def test_so_does_one_that_was_set_aside_or_names_a_file_in_a_finding(lab, tmp_path):
    (lab / "limits.yaml").write_text(f"- {{requirement: {LUMINANCE}, min: 1}}")
    write_display(lab, [grey(255, 0)])
    assert judge("--display-limits=lab/limits.yaml", f"--display-only={LUMINANCE}") == 2
    judge("--instrument=sim", "--display-limits=lab/limits.yaml")
    assert judge() == 4
    assert [verify(f"run/earlier/run-{n}") for n in (1, 2)] == [0, 0]


def test_a_baseline_may_be_named_by_its_folder(lab, tmp_path):
    judge("-k", "tonality")
    (tmp_path / "run").rename("first")
    judge("--display-baseline=first", "--display-only=*.tonality")
    shutil.rmtree("first")
    assert verify("run") == 0


@pytest.mark.parametrize("name", ["lab/dut-1.csv", "run/run-inputs/dut-1.csv"])
def test_changed_readings(lab, tmp_path, capsys, name):
    judge("-k", "tonality")
    (tmp_path / name).write_text((tmp_path / name).read_text().replace("160.0", "161.0", 1))
    assert (verify("run"), "dut-1.csv has changed since the run" in capsys.readouterr().out) == (1, True)


@pytest.fixture
def of_0_1(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    for each in load(folder)["inputs"]:
        if not (kept := folder / each["copy"]).exists():
            kept.parent.mkdir(exist_ok=True)
            shutil.copy(folder / kept.name, kept)
    return folder


def test_a_folder_of_an_earlier_version_is_not_called_edited(of_0_1, capsys):
    assert verify(of_0_1) in (0, 5)
    assert "made with version 0.1.0" in capsys.readouterr().out


@pytest.mark.parametrize("edit", [lambda c: c.update(exit_code=0), lambda c: c["meter"].update(model="X")])
def test_an_edited_one_is(of_0_1, edit):
    edit(content := load(of_0_1))
    store(of_0_1, content)
    assert verify(of_0_1) == 1


def test_its_page_tells_of_deleted_results(of_0_1):
    line = '<span class="faint">1 fail, 1 attested, 3 pass, 2 reported. Exit&nbsp;code&nbsp;1.</span></p>'
    (of_0_1 / "report.html").write_text(f"{line} pytest-display 0.1.0", encoding="utf-8")
    assert verify(of_0_1) == 5
    content = load(of_0_1)
    store(of_0_1, content | {"results": content["results"][1:]})
    assert verify(of_0_1) == 1


def test_a_reader_that_stops_early_changes_no_exit_code(folder, monkeypatch):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as pipe:
        monkeypatch.setattr("sys.stdout", pipe)
        assert verify(folder) == 0


def test_an_edit_cannot_pass_for_an_earlier_version(folder):
    without_failures(content := load(folder))
    del content[CHECKSUM], content["report_sha256"]
    store(folder, content | {"version": "0.1.0"})
    assert verify(folder) == 1
    (folder / "report.html").unlink()
    assert verify(folder) in (1, 5)


def test_another_versions_wording_is_no_edit_but_its_verdict_is_not_confirmed(folder):
    content = load(folder) | {"version": "0.2.99", "decision_rule": "Other words."}
    store(folder, content, sealed=True)
    assert verify(folder) == 0
    store(folder, content | {"verdicts": {"iso12646": "class A"}}, sealed=True)
    assert verify(folder) == 5


def test_among_several_runs_one_that_left_no_results_is_named(tmp_path, capsys):
    (tmp_path / "killed").mkdir()
    (tmp_path / "killed/readings.jsonl").touch()
    assert main(["verify", str(tmp_path)]) == 4
    assert "killed: there is no results.json here" in capsys.readouterr().err
