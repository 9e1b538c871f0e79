"""Runs a task in the project's own environment, which it makes in .venv on first use.

python3 scripts/run.py demo     judge the example display
python3 scripts/run.py test     run the project's tests; further arguments go to pytest
python3 scripts/run.py lint     ruff, mypy and import-linter
python3 scripts/run.py bench    the benchmarks; further arguments name some
python3 scripts/run.py docs     write the parts of the manual that come from the code
"""

from __future__ import annotations

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
TASKS = {
    "demo": ("", ["pytest-display demo"]),
    "test": ("test,window", ["pytest -n auto --maxprocesses 4"]),
    "lint": ("test,window,lint", ["ruff check", "ruff format --check", "mypy", "lint-imports"]),
    "bench": ("test,bench", ["python -m benchmarks"]),
    "docs": ("", ["python -m scripts.write_docs"]),
}


def install(extras: str) -> None:
    project = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()[:12]
    stamp = ENVIRONMENT / f"installed-{project}-{extras}"
    if stamp.exists():
        return
    print(f"Installing into {ENVIRONMENT} ...", flush=True)
    if not any(PROGRAMS.glob("pip*")):
        subprocess.run([sys.executable, "-m", "venv", ENVIRONMENT], check=True)
    pip = [str(PROGRAMS / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, "--editable", f".[{extras}]" if extras else "."], cwd=ROOT, check=True)
    stamp.touch()


def main(task: str = "", *arguments: str) -> int:
    if task not in TASKS:
        sys.exit(__doc__)
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("pytest-display needs Python 3.11 or later.")
    extras, commands = TASKS[task]
    path = {"PATH": f"{PROGRAMS}{os.pathsep}{os.environ.get('PATH', '')}"}
    try:
        install(extras)
        for program, *words in (command.split() for command in commands):
            subprocess.run(
                [PROGRAMS / program, *words, *arguments], cwd=ROOT, env=os.environ | path, check=True
            )
    except subprocess.CalledProcessError as failure:
        return failure.returncode
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
