import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.harness import write_display
from tests.iso12646.ideal import SET_UP, cone, grid, log


@dataclass
class Run:
    code: int
    text: str
    out: Path

    @property
    def json(self):
        return json.loads((self.out / "results.json").read_text(encoding="utf-8"))


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """pytest in ``tmp_path``: in this process, which is quicker, unless ``apart``."""
    monkeypatch.chdir(tmp_path)

    def start(*arguments, out="out", report="none", apart=False, **how):
        words = [*arguments, *([f"--display-out={out}"] if out else []), f"--display-report={report}"]
        if apart:
            command = [sys.executable, "-m", "pytest", *words]
            done = subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL, timeout=120, **how)
            code, text = done.returncode, (done.stdout + done.stderr).decode(errors="replace")
        else:
            code, text = pytest.main(words), "".join(capfd.readouterr())
        assert "INTERNALERROR" not in text
        return Run(code, text, tmp_path / (out or "."))

    return start


@pytest.fixture
def display_file(tmp_path):
    """A whole ISO 12646 recording, with faults as in ``cone`` and ``grid``."""

    def write(cone_faults=None, grid_faults=None, folder=tmp_path, name="dut.yaml", **sections):
        sections = {"standards": {"iso12646": {"class": "A"}}} | SET_UP | sections
        return write_display(folder, cone(cone_faults), grid(grid_faults), log(), name=name, **sections)

    return write
