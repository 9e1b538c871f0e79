"""Stages that move the meter in place of a person. They come from other packages."""

from pytest_display.model.registry import Registry

POSITIONERS = Registry("positioner", "pytest_display.positioners", {})
