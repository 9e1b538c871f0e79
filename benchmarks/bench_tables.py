"""Reading tables: against Python's csv with float, and against ten times the rows."""

from __future__ import annotations

import csv
import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, fastest
from pytest_display.formats.readers import read_data
from pytest_display.model.data_entry import DataEntry
from pytest_display.model.signal import Signal

ROWS = 100_000


def write_table(path: Path, rows: int) -> Path:
    random = np.random.default_rng(1)
    values = np.hstack([random.integers(0, 256, (rows, 3)), random.random((rows, 5)) * (300, 300, 300, 1, 1)])
    header = "R,G,B,X,Y,Z,pos_x,pos_y"
    np.savetxt(path, values, fmt=["%d"] * 3 + ["%.4f"] * 5, delimiter=",", header=header, comments="")
    return path


def ours(path: Path) -> object:
    return read_data(DataEntry(file=path.name), path.parent, Signal())


def plain_csv(path: Path) -> object:
    with path.open(newline="", encoding="utf-8") as file:
        rows = csv.reader(file)
        next(rows)
        return [[float(cell) for cell in row] for row in rows]


def peak_bytes(path: Path) -> int:
    tracemalloc.start()
    ours(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        small, table, large = (write_table(Path(name, f"{n}.csv"), n) for n in (25, ROWS, 10 * ROWS))
        european = Path(name, "european.csv")
        european.write_text(table.read_text("utf-8").replace(",", ";").replace(".", ","), "utf-16")
        base, plain, commas = fastest(lambda: plain_csv(table), lambda: ours(table), lambda: ours(european))
        yield Figure("100,000 rows, against csv with float", plain / base, 3, detail=f"{plain:.2f} s")
        yield Figure("the same in UTF-16 with decimal commas", commas / base, 3, detail=f"{commas:.2f} s")
        once, tenfold = fastest(lambda: ours(table), lambda: ours(large), rounds=2)
        # The small table reuses the process's memory, and the large one has to get more from the system.
        yield Figure("time for ten times the rows", tenfold / once, 13, detail=f"{tenfold:.1f} s")
        peak = peak_bytes(large)
        yield Figure(
            "memory for ten times the rows", peak / peak_bytes(table), 13, detail=f"{peak >> 20} MiB"
        )
        (each,) = fastest(lambda: ours(small), rounds=200)
        yield Figure(
            "a table of 25 rows, against 100,000", each / plain, 0.01, detail=f"{each * 1000:.2f} ms"
        )
