"""Stages that move the meter in place of a person."""

from pytest_display.model.registry import Registry

POSITIONERS = Registry(
    "positioner", "pytest_display.positioners", {"grbl": "pytest_display.bench.positioners.grbl:GrblStage"}
)
