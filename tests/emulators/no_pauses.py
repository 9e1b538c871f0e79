"""A plugin that drops the pauses which only real meters need: ``-p tests.emulators.no_pauses``."""

import pytest

from pytest_display.bench.meters.colorimetry_research import ColorimetryResearch
from pytest_display.bench.meters.photo_research import PhotoResearch


def drop_pauses(monkeypatch):
    monkeypatch.setattr(ColorimetryResearch, "command_pause_s", 0)
    monkeypatch.setattr(ColorimetryResearch, "spectrum_pause_s", 0)
    for pause in ("command_pause_s", "byte_pause_s", "leave_pause_s"):
        monkeypatch.setattr(PhotoResearch, pause, 0)


def pytest_configure(config):
    monkeypatch = pytest.MonkeyPatch()
    drop_pauses(monkeypatch)
    config.add_cleanup(monkeypatch.undo)
