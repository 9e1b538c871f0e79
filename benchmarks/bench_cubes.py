"""A calibration cube from its file to the survey's verdict, as a process, against the floor."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.harness import Figure, fastest, floor, results_in, run_pytest

_SRGB = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
_HEAD = """CTI3
DEVICE_CLASS "DISPLAY"
COLOR_REP "RGB_XYZ"
LUMINANCE_XYZ_CDM2 "114.06 120 130.68"
NORMALIZED_TO_Y_100 "YES"
NUMBER_OF_FIELDS 7
BEGIN_DATA_FORMAT
SAMPLE_ID RGB_R RGB_G RGB_B XYZ_X XYZ_Y XYZ_Z
END_DATA_FORMAT
NUMBER_OF_SETS {}
BEGIN_DATA"""


def write_cube(path: Path, side: int) -> None:
    """Of a display with a gamma of 2.2 and a contrast of 1000, read with noise of 0.1 %."""
    steps = np.linspace(0, 255, side).round() / 255
    rgb = np.stack(np.meshgrid(steps, steps, steps), axis=-1).reshape(-1, 3)
    xyz = (0.999 * rgb**2.2 + 0.001) @ _SRGB.T * np.random.default_rng(side).normal(1, 0.001, rgb.shape)
    rows = np.column_stack([np.arange(len(rgb)) + 1, 100 * rgb, 100 * xyz])
    np.savetxt(
        path, rows, ["%d", *["%.5f"] * 6], header=_HEAD.format(len(rgb)), footer="END_DATA", comments=""
    )


def run() -> Iterator[Figure]:
    with TemporaryDirectory() as name:
        folder = Path(name)

        def survey(side: int, report: str = "none") -> float:
            return run_pytest(
                folder,
                f"--display={side}.ti3",
                f"--display-out={report}-{side}",
                f"--display-report={report}",
            )

        for side in (21, 46):
            write_cube(folder / f"{side}.ti3", side)
        survey(21)
        jobs = partial(survey, 21), partial(survey, 46), partial(survey, 46, "html")
        base, small, large, reported = fastest(floor(folder, results_in(folder / "none-21")), *jobs)
        yield Figure("a 21³ cube over the floor", small / base, 1.5, detail=f"{small:.2f} s, {base:.2f} s")
        yield Figure(
            "a 46³ cube over the floor",
            large / base,
            3,
            detail=f"{large:.2f} s, {reported:.2f} s with its report",
        )
        yield Figure("its peak memory, with its report", jobs[2](), 500, "MB")
        yield Figure("time for 10.5 times the rows", large / small, 13)
