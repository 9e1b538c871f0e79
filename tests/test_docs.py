"""The manual's examples work, its links lead somewhere, and its tables are those of the code.

``console`` and ``python`` blocks are run, page by page, beside the example files. ``sh`` blocks need hardware
or the reader's own files.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
import yaml

from pytest_display.bench.simulator.settings import Simulation
from pytest_display.cli import main
from pytest_display.formats.syntax.yaml_file import read_yaml
from pytest_display.judging.standards import Standards
from pytest_display.model.display_file import DisplayFile
from scripts.write_docs import pages
from tests.harness import judge_tables

ROOT = Path(__file__).parents[1]
PAGES = {
    str(path.relative_to(ROOT)): path for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}
IN_PROCESS = {"pytest": pytest.main, "pytest-display": main}


def blocks(page, *kinds):
    found = re.findall(r"^```(\w+)\n(.*?)^```", PAGES[page].read_text(encoding="utf-8"), re.M | re.S)
    return [(kind, text) for kind, text in found if kind in kinds]


def test_the_generated_parts_are_current():
    stale = [path.name for path, text in pages().items() if path.read_text(encoding="utf-8") != text]
    assert not stale, "run: python3 scripts/run.py docs"


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\((?!https?:)(.+?)\)", PAGES[page].read_text("utf-8"))
    ):
        path = PAGES[page].parent / target if target else PAGES[page]
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console", "python")])
def test_commands_and_code_run(page, tmp_path, system_tool, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "fixtures", tmp_path / "examples"))
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    for kind, text in blocks(page, "console", "python"):
        if named := re.match(r"# (\w+\.py)\n", text):
            Path(named[1]).write_text(text, encoding="utf-8")
        elif kind == "python":
            assert run_apart(sys.executable, "-c", text) == 0, text
        else:
            for line in text.replace("\\\n", "").splitlines():
                assert run_line(line, system_tool) == 0, line


def run_apart(*command):
    return subprocess.run(command, stdin=subprocess.DEVNULL).returncode


def run_line(line, system_tool):
    """In this process where no shell is needed, which saves a second or two of imports."""
    program, *words = shlex.split(line) or [""]
    unquoted = re.sub(r"'[^']*'|\"[^\"$`]*\"", "", line)
    if program not in IN_PROCESS or re.search(r"[][|&;<>*?$`~(){}#]", unquoted):
        return run_apart(system_tool("bash", "bash"), "-ec", line)
    return IN_PROCESS[program](words)


@pytest.mark.parametrize(
    "text",
    [text for page in PAGES for _, text in blocks(page, "yaml")]
    + [path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("fixtures/*.yaml"))],
    ids=lambda text: text[:30],
)
def test_files_are_valid_for_us_and_for_an_editor(text, tmp_path):
    (tmp_path / "example.yaml").write_text(text, encoding="utf-8")
    document = read_yaml(tmp_path / "example.yaml")
    if isinstance(document.content, list):
        assert judge_tables(tmp_path, limits=document.content).exit_code == 5
        return
    file = document.validate(DisplayFile, document.content)
    document.validate(Simulation, file.simulator)
    for id, claim in file.standards.items():
        document.validate(Standards().load(id).claim, claim)
    schema = json.loads((ROOT / "docs/display-file.schema.json").read_text(encoding="utf-8"))
    jsonschema.validate(json.loads(json.dumps(yaml.safe_load(text), default=str)), schema)
