"""``python -m benchmarks [NAME ...]`` runs the benchmarks, and exits with 1 if one misses its target."""

from __future__ import annotations

import subprocess
import sys
from importlib import import_module
from pathlib import Path


def main(chosen: list[str]) -> int:
    names = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(chosen) - set(names):
        print(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(names)}.")
        return 4
    if len(chosen) != 1:
        # Each in a process of its own, so that none inherits another's memory.
        commands = ([sys.executable, "-m", "benchmarks", name] for name in chosen or names)
        return max(subprocess.run(command).returncode for command in commands)
    missed = False
    for figure in import_module(f"benchmarks.bench_{chosen[0]}").run():
        met = figure.value <= figure.target
        missed |= not met
        result = f"{figure.value:.3g} {figure.unit} (at most {figure.target:g})"
        print(f"{'ok  ' if met else 'MISS'} {figure.name}: {result}  {figure.detail}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
