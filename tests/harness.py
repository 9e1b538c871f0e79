"""Judges displays in this process, without pytest around it: the quick way to test a standard."""

import csv
from pathlib import Path

import yaml

from pytest_display.run.display_run import Run
from pytest_display.run.folder import new_folder
from pytest_display.run.live import devices_for, measure
from pytest_display.run.options import Options
from pytest_display.run.recording import record_of
from pytest_display.run.shared_inputs import SharedInputs

DISPLAY = {"model": "Test 27", "width_mm": 597, "height_mm": 336, "resolution": [3840, 2160]}


def write_table(path, rows):
    """``rows`` are mappings of a readings table's columns; ``rgb`` and ``xyz`` stand for three each."""
    flat = []
    for row in map(dict, rows):
        for short, names in (("rgb", "RGB"), ("xyz", "XYZ")):
            if short in row:
                row |= dict(zip(names, map(float, row.pop(short)), strict=True))
        flat.append(row)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(dict.fromkeys(name for row in flat for name in row)))
        writer.writeheader()
        writer.writerows(flat)
    return path


def write_display(folder, *tables, name="dut.yaml", **sections):
    """A display file with these sections. Each table becomes a file under its ``data``."""
    stem = Path(name).stem
    data = [write_table(folder / f"{stem}-{n}.csv", rows).name for n, rows in enumerate(tables, 1)]
    content = {"data": data} | sections | {"display": DISPLAY | sections.get("display", {})}
    (folder / name).write_text(yaml.safe_dump(content, allow_unicode=True), encoding="utf-8")
    return folder / name


def judge_file(path, out=None, only=(), **options):
    """The run record. ``options`` are those of ``Options``; a live run's journal goes into ``out``."""
    only = (only,) if isinstance(only, str) else tuple(only)
    run = Run(path, SharedInputs(Options(path, only=only, **options)))
    if options.get("instrument"):
        devices = devices_for(run, has_terminal=False)
        try:
            measure(run, devices, out or options.get("resume") or new_folder(path.parent, "run"))
        finally:
            devices.close()
    run.judge_the_rest()
    return record_of(run)


def judge_tables(folder, *tables, only=(), limits=None, **sections):
    """Writes a display file and its tables, and judges them."""
    if limits:
        (folder / "limits.yaml").write_text(yaml.safe_dump(limits), encoding="utf-8")
    path = write_display(folder, *tables, **sections)
    return judge_file(path, only=only, limits=limits and folder / "limits.yaml")


def simulate(folder, presets="", only=(), **sections):
    """A live run on the simulator. ``presets`` is as in ``--instrument=sim:A+B``."""
    return judge_file(write_display(folder, **sections), only=only, instrument=f"sim:{presets}")


def result_of(record, requirement, **params):
    (found,) = [
        r for r in record.results if r.requirement == requirement and params.items() <= r.params.items()
    ]
    return found
