"""``python -m benchmarks [NAME ...]`` runs the benchmarks, and exits with 1 if one misses its target."""

from __future__ import annotations

import sys
from importlib import import_module
from pathlib import Path


def main(chosen: list[str]) -> int:
    names = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
    if unknown := set(chosen) - set(names):
        print(f"There is no benchmark {', '.join(unknown)}. Choose from: {', '.join(names)}.")
        return 4
    missed = False
    for name in chosen or names:
        for figure in import_module(f"benchmarks.bench_{name}").run():
            met = figure.value <= figure.target
            missed |= not met
            result = f"{figure.value:.3g} {figure.unit} (at most {figure.target:g})"
            print(f"{'ok  ' if met else 'MISS'} {figure.name}: {result}  {figure.detail}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
