import pytest

from pytest_display.bench.sources import pgenerator


@pytest.fixture
def no_relock(monkeypatch):
    monkeypatch.setattr(pgenerator, "RELOCK_S", 0)
