"""The IDMS gamut volume from a file: against cielab-gamut-tools, and against ten times the points."""

from __future__ import annotations

import tempfile
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Figure, fastest
from pytest_display.formats.readers import read_data
from pytest_display.metrics.gamut import cube_surface, hull_gamut, idms_gamut
from pytest_display.model.data_entry import DataEntry

PUBLIC_FILES = Path(__file__).resolve().parents[2] / "shared" / "measurements" / "idms-cgats"
SRGB = np.array([[41.24, 21.26, 1.93], [35.76, 71.52, 11.92], [18.05, 7.22, 95.05]])


def write_surface(path: Path, levels: int) -> Path:
    """An sRGB display with a little noise: 602 colours for 11 levels, and 6146 for 33."""
    rgb = cube_surface(np.floor(np.linspace(0, 255, levels)))
    xyz = ((rgb / 255) ** 2.2 @ SRGB + 0.1) * np.random.default_rng(1).normal(1, 0.001, rgb.shape)
    fields = "SampleID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z"
    header = f"CGATS.17\nBEGIN_DATA_FORMAT\n{fields}\nEND_DATA_FORMAT\nNUMBER_OF_SETS {len(rgb)}\nBEGIN_DATA"
    rows = np.column_stack([np.arange(len(rgb)) + 1, rgb, xyz])
    np.savetxt(path, rows, ["%d"] * 4 + ["%.4f"] * 3, "\t", header=header, footer="END_DATA", comments="")
    return path


def idms_volume(path: Path) -> float:
    (sweep,) = read_data(DataEntry(file=path.name), path.parent, None).sweeps
    gamut = idms_gamut(sweep.rgb, sweep.xyz)
    assert gamut
    return gamut.volume


def annex_a_volume(path: Path) -> float:
    (sweep,) = read_data(DataEntry(file=path.name), path.parent, None).sweeps
    return hull_gamut(sweep.xyz).volume


def peer_volume(path: Path) -> float:
    from cielab_gamut_tools import Gamut

    return float(Gamut.from_cgats(path).volume())


def peak_bytes(job: Callable[[], object]) -> int:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        small, large = (write_surface(Path(name, f"{levels}-levels.txt"), levels) for levels in (11, 33))
        for path in sorted(PUBLIC_FILES.glob("*.txt")) or [small]:
            ours, theirs = partial(idms_volume, path), partial(peer_volume, path)
            off = 100 * abs(ours() / theirs() - 1)
            yield Figure(f"{path.name}: off cielab-gamut-tools by", off, 0.05, "%")
            own_s, peer_s = fastest(ours, theirs, rounds=40)
            detail = f"{own_s * 1000:.2f} ms against {peer_s * 1000:.0f} ms"
            yield Figure(f"{path.name}: file to volume, over its time", own_s / peer_s, 1 / 20, detail=detail)
        for method, volume in (("IDMS", idms_volume), ("annex A", annex_a_volume)):
            once, tenfold = partial(volume, small), partial(volume, large)
            once_s, tenfold_s = fastest(once, tenfold)
            detail = f"{tenfold_s * 1000:.0f} ms"
            yield Figure(f"{method}: time for ten times the points", tenfold_s / once_s, 13, detail=detail)
            yield Figure(
                f"{method}: memory for ten times the points", peak_bytes(tenfold) / peak_bytes(once), 13
            )
