"""Our own cost in a live run and at a station. The simulator's physics counts as ours."""

from __future__ import annotations

import gc
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.harness import Figure, fastest, floor
from pytest_display.judging.standards import shipped
from pytest_display.run.display_run import Run
from pytest_display.run.live import devices_for, measure
from pytest_display.run.options import Options
from pytest_display.run.shared_inputs import SharedInputs
from pytest_display.run.station import Station

READING_S = 0.1


def run() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        yield from _readings(Path(name))
        yield from _station(Path(name))


def _measure(folder: Path, only: str, at_each_reading: list[float], gauge: Callable[[], float]) -> None:
    path = shipped("fixtures") / "all-standards.yaml"
    run = Run(path, SharedInputs(Options(path, instrument="sim", only=(only,))))
    devices = devices_for(run, has_terminal=False)
    read = devices.meter.read
    devices.meter.read = lambda: (at_each_reading.append(gauge()), read())[1]
    folder.mkdir()
    measure(run, devices, folder)


def _readings(folder: Path) -> Iterator[Figure]:
    moments: list[float] = []
    _measure(folder / "cone", "iso12646.viewing-colour", moments, time.perf_counter)
    each = (moments[-1] - moments[1]) / (len(moments) - 2)
    yield Figure(
        "own cost of a reading over 100 ms", each / READING_S, 0.05, detail=f"{each * 1e3:.2f} ms, on disk"
    )

    sizes: list[float] = []
    tracemalloc.start()
    _measure(folder / "log", "iec61966-5.mid-term", sizes, lambda: tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    growth = (sizes[-1] - sizes[len(sizes) // 10]) / 1e6
    yield Figure("memory gained over a 24 h log", growth, 0.1, "MB", f"{len(sizes)} readings")


def _station(folder: Path) -> Iterator[Figure]:
    examples = shipped("fixtures")
    options = Options(
        examples / "line.yaml", instrument="sim", limits=examples / "line-limits.yaml", report="none"
    )
    station = Station(SharedInputs(options), folder / "station", has_terminal=False, stop_at_miss=True)
    record, _ = station.test("first")
    blocks, start = [], time.perf_counter()
    for run in range(1, 1001):
        station.test(str(run))
        if run in (100, 1000):
            gc.collect()
            blocks.append(sys.getallocatedblocks())
    each = (time.perf_counter() - start) / 1000
    station.close()
    (base,) = fastest(floor(folder, len(record.results)), rounds=3)
    yield Figure(
        "a station's unit over the floor", each / base, 0.1, detail=f"{each * 1e3:.0f} ms, {base:.2f} s"
    )
    yield Figure("objects held after 1,000 units over 100", blocks[1] / blocks[0], 1.02)
