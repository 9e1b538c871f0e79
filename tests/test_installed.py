"""The package as users get it: from a wheel and from a git URL, used far from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.fixture(params=["wheel", "git"])
def site(request, tmp_path, system_tool):
    source = tmp_path / "source"
    for name in ("pytest_display", "conformance", "fixtures"):
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    if request.param == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, source], check=True)
        (package,) = tmp_path.glob("*.whl")
    else:
        git = [
            system_tool("git", "git"),
            "-C",
            source,
            "-c",
            "user.name=test",
            "-c",
            "user.email=test@example.com",
        ]
        for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "test"]):
            subprocess.run([*git, *words], check=True)
        package = f"git+{source.as_uri()}"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", tmp_path / "site", package], check=True)
    shutil.rmtree(source, ignore_errors=True)
    return tmp_path / "site"


def test_it_has_one_top_level_name_and_runs_from_any_folder(site, tmp_path):
    assert {path.name for path in site.iterdir() if "." not in path.name} - {"bin"} == {"pytest_display"}
    (elsewhere := tmp_path / "elsewhere").mkdir()
    example = site / "pytest_display/fixtures/proof-27.yaml"
    (elsewhere / "conftest.py").write_text(
        "from pytest_display.judging.standards import shipped\n"
        f"assert shipped('conformance').is_relative_to({str(site)!r})"
    )
    command = [sys.executable, "-m", "pytest", f"--display={example}", "-v", "-k", "warm"]
    done = subprocess.run(
        command, cwd=elsewhere, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert "conformance/iso12646/test_warm_up.py::test_warm_up PASSED" in done.stdout
    assert len(list(elsewhere.glob("display-runs/*/report.html"))) == 1
