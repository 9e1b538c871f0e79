"""The pytest plugin. pytest imports this in every run, so all that is heavy waits for ``--display``."""

from __future__ import annotations

import gc
import sys
from contextlib import suppress
from functools import partial
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

import pytest

from pytest_display.plugin.fixtures import PLUGIN_NAME, claim, conditions, display, judge, readings
from pytest_display.run.options import add_options

__all__ = ["claim", "conditions", "display", "judge", "readings"]
_CONFIGURED = pytest.StashKey[bool]()


class _Unrewritten:
    """pytest would parse each module of a plugin again to rewrite its asserts, which costs us a second."""

    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        ours = name.startswith(("pytest_display.", "_standard_"))
        return PathFinder.find_spec(name, path, target) if ours else None


def pytest_addoption(parser: pytest.Parser) -> None:
    add_options(parser.getgroup("display", "display conformance").addoption)


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config: pytest.Config) -> None:
    """An unknown option, or a conftest.py that breaks, ends a run before it is configured."""

    def clear_folder_at_last() -> None:
        from pytest_display.plugin.start import clear_folder

        if _CONFIGURED not in early_config.stash:
            with suppress(pytest.UsageError):
                if folder := clear_folder(early_config, given):
                    folder.release()

    if (given := vars(early_config.known_args_namespace)).get("display_display") is not None:
        early_config.add_cleanup(clear_folder_at_last)


def pytest_configure(config: pytest.Config) -> None:
    config.stash[_CONFIGURED] = True
    if config.option.display_display is not None and not config.option.help:
        # Nearly all that a run makes lives to its end, so looking for garbage often would take a tenth of it.
        config.add_cleanup(partial(gc.set_threshold, *gc.get_threshold()))
        gc.set_threshold(100_000)
        sys.meta_path.insert(0, _Unrewritten)
        config.add_cleanup(lambda: sys.meta_path.remove(_Unrewritten))
        _register_hooks(config)


def _register_hooks(config: pytest.Config) -> None:
    from pytest_display.plugin.start import as_usage_error, clear_folder

    # Before the slow imports, during which a run may be killed.
    folder = clear_folder(config, vars(config.option))

    from pytest_display.plugin.controller import Controller
    from pytest_display.plugin.suite import Suite
    from pytest_display.plugin.terminal import QuietProgress

    with as_usage_error():
        suite = Suite(config)
    config.pluginmanager.register(suite, PLUGIN_NAME)
    if not suite.is_worker and not config.option.collectonly:
        config.pluginmanager.register(Controller(config, suite, folder), "display-controller")
        config.pluginmanager.register(QuietProgress(config, suite.cases), "display-progress")
    if getattr(config.option, "htmlpath", None):
        from pytest_display.plugin.html import HtmlExtras

        config.pluginmanager.register(HtmlExtras(suite), "display-html")


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    if item.config.option.display_display is None and hasattr(
        getattr(item, "obj", None), "display_requirement"
    ):
        pytest.skip("needs --display=FILE")
