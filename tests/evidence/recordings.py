"""For each installed standard, a simulated recording that passes it, and ways to change one."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from pytest_display.judging.standards import Standards
from pytest_display.run.display_run import Run
from pytest_display.run.live import devices_for, measure
from pytest_display.run.options import Options
from pytest_display.run.recording import record_of
from pytest_display.run.shared_inputs import SharedInputs
from tests.harness import write_display

STANDARDS = Standards().ids


@cache
def passing(id, also=""):
    """The judged run of the first simulated display that passes. ``also`` is a further preset."""
    standard = Standards().load(id)
    claim = dict(next(iter(standard.purposes.values()), {}))
    for preset in ("", *standard.presets):
        with TemporaryDirectory() as folder:
            path = write_display(Path(folder), standards={id: claim})
            presets = "+".join(filter(None, (preset, also)))
            run = Run(path, SharedInputs(Options(path, instrument=f"sim:{presets}")))
            devices = devices_for(run, has_terminal=False)
            measure(run, devices, Path(folder))
            devices.close()
            run.judge_the_rest()
            if record_of(run).exit_code == 0:
                return run
    raise AssertionError(f"no simulated display passes {id}")


def measured_cases(run):
    """By requirement, the cases that got their result from readings."""
    found = {}
    for case in run.cases:
        result = run.results[case.key]
        if result.status.evaluated and result.readings.get("served") and not result.attested:
            found.setdefault(case.requirement.id, []).append(case)
    return found


def served_rows(result):
    (ranges,) = result.readings["served"].values()
    ends = [[int(end) for end in each.split("-")] for each in ranges.split()]
    return np.concatenate([np.arange(each[0] - 1, each[-1]) for each in ends])


def with_sweeps(inputs, *sweeps, meter=None, **changes):
    file = inputs.file.model_copy(update={"meter": inputs.file.meter.model_copy(update=meter or {})})
    return replace(inputs, dataset=replace(inputs.dataset, sweeps=sweeps), file=file, **changes)


def relit(sweep, xyz):
    """With other XYZ, and spectra that are bent to match by a gain in each of three broad bands."""
    if not sweep.spectra:
        return replace(sweep, xyz=xyz)
    from pytest_display.metrics.spectral import observer

    nm, values = sweep.spectra.wavelengths, sweep.spectra.values.copy()
    bands = np.exp(-(((nm[:, None] - (600, 540, 450)) / 60) ** 2)) + 1e-9
    bands /= bands.sum(axis=1, keepdims=True)
    rows = np.flatnonzero(
        (sweep.xyz > 0).all(axis=1) & (xyz != sweep.xyz).any(axis=1) & ~np.isnan(values[:, 0])
    )
    effect = (values[rows] @ (observer(nm)[:, :, None] * bands[:, None]).reshape(len(nm), 9)).reshape(
        -1, 3, 3
    )
    wanted = effect.sum(axis=2) * xyz[rows] / sweep.xyz[rows]
    values[rows] *= np.linalg.solve(effect, wanted[..., None])[..., 0] @ bands.T
    return replace(sweep, xyz=xyz, spectra=replace(sweep.spectra, values=values))
