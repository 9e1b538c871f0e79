"""Small requirements that exercise the engine without a standard."""

from pathlib import Path

from pytest_display import Dataset, Signal, Source, Stimulus, Sweep, requirement
from pytest_display.judging.cases import cases_of
from pytest_display.judging.evaluate import evaluate
from pytest_display.judging.inputs import Inputs
from pytest_display.model.display_file import DisplayFile
from pytest_display.model.limits_file import LimitEntry

WHITE, GREY, BLACK = (Stimulus((code,) * 3) for code in (255, 128, 0))
D65 = (0.9505, 1.0, 1.089)


def sweep(readings, relative=False, signal=None, **columns):
    """``readings`` are pairs of a grey's code and its luminance or XYZ."""
    rgb = [(code,) * 3 for code, _ in readings]
    xyz = [
        [light * share for share in D65] if isinstance(light, int | float) else light for _, light in readings
    ]
    lines = range(2, len(rgb) + 2)
    return Sweep.of(Source("a.csv", relative=relative), signal or Signal(), rgb, xyz, line=lines, **columns)


def inputs(*sweeps, limits=(), baseline=None, **sections):
    entries = [LimitEntry(requirement="house.test", **entry) for entry in limits]
    earlier = baseline and {baseline.key: baseline}
    return Inputs(DisplayFile(**sections), Path("dut.yaml"), {}, {}, Dataset(sweeps), entries, earlier)


def run(test, on, **declared):
    (case,) = cases_of(requirement("house.test", **declared)(test).display_requirement, on)
    return evaluate(case, on)


def white(readings, judge):
    judge(readings.luminance(WHITE))
