"""The example adds a standard, a meter and a file format through the public API alone."""

import ast
import json
import os
import socket
import subprocess
import sys
import threading
import tomllib
from pathlib import Path

import pytest

from tests.generators import ResolveEmulator
from tests.harness import write_display

EXAMPLE = Path(__file__).parents[1] / "example"
CLAIM = {"standards": {"signage": {}}}


@pytest.fixture
def run(tmp_path):
    """Runs a module with the example installed, as far as entry points go."""
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
    (info := tmp_path / "site/house-1.0.dist-info").mkdir(parents=True)
    (info / "METADATA").write_text("Name: house\nVersion: 1.0\n")
    groups = project["entry-points"].items()
    lines = [line for group, points in groups for line in (f"[{group}]", *map(" = ".join, points.items()))]
    (info / "entry_points.txt").write_text("\n".join(lines))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(EXAMPLE), str(info.parent)])}

    def start(*options):
        command = [sys.executable, "-m", "pytest", "--display=dut.yaml", "--display-out=out", *options]
        code = subprocess.run(command, cwd=tmp_path, env=environment, stdin=subprocess.DEVNULL).returncode
        return code, json.loads((tmp_path / "out/results.json").read_text(encoding="utf-8"))

    return start


def test_it_is_short_and_uses_only_public_names():
    texts = [path.read_text(encoding="utf-8") for path in EXAMPLE.rglob("*.py")]
    assert (
        sum(text.count("\n") for text in texts) + (EXAMPLE / "pyproject.toml").read_text().count("\n") < 150
    )
    modules = {
        node.module
        for text in texts
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.ImportFrom)
    }
    assert modules == {"pytest_display"}


def test_the_standard_gets_planning_the_simulator_and_the_report(run, tmp_path):
    write_display(tmp_path, **CLAIM)
    code, content = run("--instrument=sim:signage-bright")
    assert (code, content["verdicts"]) == (0, {"signage": "complete"})
    assert "Corners, red" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_the_format_is_read(run, tmp_path):
    (tmp_path / "sign.txt").write_text("HOUSE-LOG\n255 255 255 -> 380 400 436\n")
    write_display(tmp_path, **CLAIM, data=["sign.txt"])
    code, content = run("--display-report=none")
    assert (code, content["verdicts"], content["results"][0]["value"]) == (1, {"signage": "fail"}, 400)


def test_the_meter_measures(run, tmp_path):
    def serve():
        with server.accept()[0] as link:
            for _ in link.makefile("rb"):
                luminance = 0.5 + 600 * (generator.colour_at((0.5, 0.5))[1] / 255) ** 2
                link.sendall(f"{luminance} {luminance} {luminance}\n".encode())

    write_display(tmp_path, **CLAIM, bench={"settle_s": 0})
    with ResolveEmulator() as generator, socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        meter = f"--instrument=linemeter:socket://127.0.0.1:{server.getsockname()[1]}"
        options = (f"--display-patterns={generator.option}", "--display-unattended", "--display-report=none")
        code, content = run(meter, *options, "--display-only=signage.peak")
    assert (code, content["results"][0]["value"], content["meter"]["model"]) == (0, 600.5, "House line meter")
