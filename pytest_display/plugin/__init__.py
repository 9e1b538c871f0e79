"""The pytest plugin. pytest imports this in every run, so all that is heavy waits for ``--display``."""

from __future__ import annotations

import pytest

from pytest_display.plugin.fixtures import claim, conditions, display, judge, readings
from pytest_display.run.options import add_options

__all__ = ["claim", "conditions", "display", "judge", "readings"]


def pytest_addoption(parser: pytest.Parser) -> None:
    add_options(parser.getgroup("display", "display conformance").addoption)


def pytest_configure(config: pytest.Config) -> None:
    if config.option.display_display is not None and not config.option.help:
        from pytest_display.plugin.session import start

        start(config)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item: pytest.Item) -> None:
    if item.config.option.display_display is None and hasattr(
        getattr(item, "obj", None), "display_requirement"
    ):
        pytest.skip("needs --display=FILE")
