import csv
import json
import shutil
import socket
import subprocess
import sys

import pytest

from pytest_display.cli import main
from tests.harness import write_display
from tests.iso12646.ideal import grey

LUMINANCE = "iec62715-5-1.luminance"
FLEET = ("--display=units", "--display-limits=limits.yaml", f"--display-only={LUMINANCE}")


@pytest.fixture
def units(tmp_path):
    (folder := tmp_path / "units").mkdir()
    (tmp_path / "limits.yaml").write_text(
        f"- {{requirement: {LUMINANCE}, where: {{colour: white}}, min: 150}}"
    )
    for name, gain in {"a": 1, "b c": 0.9, "d": 1.1}.items():
        write_display(folder, [grey(255, gain)], name=f"{name}.yaml", display={"serial": f"={name}"})
    return folder


def outcome(out):
    found = {
        path.parent.name: json.loads(path.read_text(encoding="utf-8")) for path in out.glob("*/results.json")
    }
    return {stem: (content["exit_code"], content["results"]) for stem, content in found.items()}


def codes(out):
    return {stem: code for stem, (code, _) in outcome(out).items()}


def test_each_unit_is_judged_on_its_own(run, units):
    done = run(*FLEET, report="fleet")
    assert (done.code, codes(done.out)) == (1, {"a": 0, "b c": 1, "d": 0})
    rows = list(csv.DictReader((done.out / "summary.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [row["serial"][0] for row in rows] == ["'"] * 3
    assert ("yield 66.7%" in done.text, (done.out / "report.html").exists()) == (True, True)

    (pasted,) = [line.split()[1] for line in done.text.splitlines() if line.startswith("FAILED")]
    assert "1 failed in" in run(*FLEET, pasted).text


def test_an_unreadable_unit_spoils_the_exit_code_and_stops_no_other(run, units):
    run(*FLEET)
    (units / "a-1.csv").write_text("R,G,B,Y\n255,255,255,ERR\n")
    done = run(*FLEET)
    assert (done.code, codes(done.out), "a-1.csv, line 2" in done.text) == (
        4,
        {"a": 4, "b c": 1, "d": 0},
        True,
    )


def test_two_units_with_one_serial(run, units):
    write_display(units, [grey(255)], name="e.yaml", display={"serial": "=a"})
    done = run(*FLEET)
    assert (done.code, codes(done.out)) == (4, {"a": 4, "b c": 1, "d": 0, "e": 4})
    assert "a; e have the same serial" in done.text


def test_local_workers_give_the_same_results(run, units):
    (units / "broken.yaml").write_text("display: [")
    alone, shared = run(*FLEET), run(*FLEET, "-n2", out="shared", apart=True)
    assert (shared.code, outcome(shared.out)) == (alone.code, outcome(alone.out))
    assert (shared.out / "summary.csv").read_bytes() == (alone.out / "summary.csv").read_bytes()


def test_one_display_under_xdist(run, display_file):
    display_file({(127, 20, 90): 1.2})
    alone, shared = run("--display=dut.yaml"), run("--display=dut.yaml", "-n2", out="shared", apart=True)
    assert (shared.code, shared.json["verdicts"]) == (1, {"iso12646": "class B"})
    assert shared.json["results"] == alone.json["results"]


def test_a_remote_gateway_gives_the_same_results(run, units, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    (elsewhere := tmp_path / "elsewhere").mkdir()
    command = [sys.executable, "-um", "execnet.script.socketserver", address]
    with subprocess.Popen(command, cwd=elsewhere, stdout=subprocess.PIPE) as server:
        try:
            server.stdout.readline()
            remote = run(*FLEET, "-d", f"--tx=socket={address}", out="remote", apart=True)
        finally:
            server.kill()
    assert (remote.code, outcome(remote.out)) == (1, outcome(run(*FLEET).out))


def test_selecting_one_unit_sets_the_others_results_aside(run, units):
    run(*FLEET)
    done = run(*FLEET, "units/a")
    assert (done.code, codes(done.out)) == (0, {"a": 0})
    assert codes(done.out / "earlier/run-1") == {"a": 0, "b c": 1, "d": 0}


def test_a_removed_unit_keeps_no_pass(run, units, capfd):
    run(*FLEET)
    for name in ("a", "d"):
        (units / f"{name}.yaml").unlink()
    done = run(*FLEET)
    assert (codes(done.out), "Exit 1: " in done.text) == ({"b c": 1}, True)
    # As 0.1 would have left it.
    shutil.copytree(done.out / "earlier/run-1/a", done.out / "a")
    assert main(["report", "out"]) == 0
    assert "0 of 1 passed" in (done.out / "report.html").read_text(encoding="utf-8")
    assert "a is left out" in capfd.readouterr().err


def test_a_misspelt_fleet_keeps_no_pass(run, units):
    run(*FLEET)
    done = run("--display=unitz")
    assert (done.code, [path.name for path in done.out.iterdir()]) == (4, ["earlier"])


@pytest.mark.parametrize("gone", ["summary.csv", "b c/results.json"])
def test_part_of_a_fleet_gets_no_yield(run, units, gone):
    (run(*FLEET).out / gone).unlink()
    assert (main(["report", "out"]), main(["verify", "out"])) == (4, 1)


def test_verify_checks_a_fleets_summary_and_page(run, units):
    (units / "broken.yaml").write_text("display: [")
    out = run(*FLEET, report="fleet").out
    assert main(["verify", "out"]) == 0
    for name, old, new in (("summary.csv", "fail,1", "pass,0"), ("report.html", "2 of 4", "4 of 4")):
        before = (out / name).read_bytes()
        (out / name).write_bytes(before.replace(old.encode(), new.encode()))
        assert main(["verify", "out"]) == 1
        (out / name).write_bytes(before)
