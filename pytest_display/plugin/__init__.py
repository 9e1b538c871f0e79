"""The pytest plugin. pytest imports this in every run, so all that is heavy waits for ``--display``."""

from __future__ import annotations

import gc
import sys
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

import pytest

from pytest_display.plugin.fixtures import PLUGIN_NAME, claim, conditions, display, judge, readings
from pytest_display.run.options import add_options

__all__ = ["claim", "conditions", "display", "judge", "readings"]


class _Unrewritten:
    """pytest would parse each module of a plugin again to rewrite its asserts, which costs us a second."""

    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        ours = name.startswith(("pytest_display.", "_standard_"))
        return PathFinder.find_spec(name, path, target) if ours else None


def pytest_addoption(parser: pytest.Parser) -> None:
    add_options(parser.getgroup("display", "display conformance").addoption)


def pytest_configure(config: pytest.Config) -> None:
    if config.option.display_display is not None and not config.option.help:
        # Nearly all that a run makes lives to its end, so looking for garbage often would take a tenth of it.
        config.add_cleanup(partial(gc.set_threshold, *gc.get_threshold()))
        gc.set_threshold(100_000)
        sys.meta_path.insert(0, _Unrewritten)
        config.add_cleanup(lambda: sys.meta_path.remove(_Unrewritten))
        _register_hooks(config)


def _register_hooks(config: pytest.Config) -> None:
    from pytest_display.plugin.controller import Controller
    from pytest_display.plugin.suite import Suite, as_usage_error

    with as_usage_error():
        suite = Suite(config)
    config.pluginmanager.register(suite, PLUGIN_NAME)
    if not suite.is_worker and not config.option.collectonly:
        config.pluginmanager.register(Controller(config, suite), "display-controller")
    if getattr(config.option, "htmlpath", None):
        from pytest_display.plugin.html import HtmlExtras

        config.pluginmanager.register(HtmlExtras(suite), "display-html")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    if item.config.option.display_display is None and hasattr(
        getattr(item, "obj", None), "display_requirement"
    ):
        pytest.skip("needs --display=FILE")
