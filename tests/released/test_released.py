"""What has been released keeps working: the public names, and files of format 1."""

import inspect
import pkgutil
from importlib import import_module
from pathlib import Path

import pytest

import pytest_display
from pytest_display import metrics
from pytest_display.cli import COMMANDS
from pytest_display.formats.results import read_results
from pytest_display.report.page import render_report
from pytest_display.run.options import OPTIONS, flag
from tests.harness import judge_file

HERE = Path(__file__).parent
FORMAT_1 = HERE / "format-1"


def surface_of(name, thing):
    """A line for each name, and for each argument with its place."""
    yield name
    if inspect.isclass(thing) and hasattr(thing, "model_fields"):
        yield from (f"{name}.{field}" for field in thing.model_fields)
    elif inspect.isfunction(thing) or (
        inspect.isclass(thing) and inspect.isfunction(vars(thing).get("__init__"))
    ):
        arguments = [each for each in inspect.signature(thing).parameters.values() if each.name != "self"]
        for place, each in enumerate(arguments, 1):
            if (
                not each.name.startswith("_")
                and name not in ("Judge", "ColourModel")
                and each.kind is not each.VAR_POSITIONAL
            ):
                yield (
                    f"{name}({each.name})"
                    if each.kind is each.KEYWORD_ONLY
                    else f"{name}({place}: {each.name})"
                )
    for member, inner in vars(thing).items() if inspect.isclass(thing) else ():
        if (member == "__call__" or not member.startswith(("_", "model_"))) and (
            callable(inner) or hasattr(inner, "__get__")
        ):
            yield from surface_of(f"{name}.{member}", getattr(inner, "__func__", inner))


def public_surface():
    named = {name: getattr(pytest_display, name) for name in pytest_display.__all__}
    for found in pkgutil.iter_modules(metrics.__path__):
        module = import_module(f"{metrics.__name__}.{found.name}")
        named |= {
            f"metrics.{found.name}.{name}": getattr(module, name) for name in getattr(module, "__all__", ())
        }
    lines = {line for name, thing in named.items() for line in surface_of(name, thing)}
    return lines | set(map(flag, OPTIONS)) | {f"pytest-display {name}" for name in COMMANDS}


def test_the_public_surface_is_the_released_one():
    released = set((HERE / "api.txt").read_text(encoding="utf-8").splitlines())
    assert not released - public_surface(), "these were released, and must keep working"
    assert not public_surface() - released, "if these are meant to be public for good, add them to api.txt"


def test_results_of_format_1_open_whole():
    record = read_results(FORMAT_1)
    assert (record.simulated, record.exit_code, len(record.results)) == (True, 1, 7)
    assert {type(each).__name__ for result in record.results for each in result.exhibits} >= {
        "Plot",
        "Table",
        "ScreenMap",
    }
    assert "Stored 24" in render_report(record)


def test_a_recording_display_file_and_limits_file_of_format_1_give_their_results():
    stored = read_results(FORMAT_1)
    files = {"data": (FORMAT_1 / "readings.jsonl",), "limits": FORMAT_1 / "limits.yaml", "baseline": FORMAT_1}
    again = judge_file(FORMAT_1 / "dut.yaml", only=stored.options["only"], **files)
    assert [(r.key, r.status) for r in again.results] == [(r.key, r.status) for r in stored.results]
    assert [r.value for r in again.results] == pytest.approx([r.value for r in stored.results])
    assert (again.simulated, again.verdicts) == (True, stored.verdicts)
