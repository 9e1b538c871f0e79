from contextlib import ExitStack

import pytest

from pytest_display.bench.meters import link
from pytest_display.bench.positioners import grbl_board
from tests.emulators.grbl import GrblEmulator


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def board(stack, monkeypatch):
    monkeypatch.setattr(link, "POLL_S", 0.002)
    monkeypatch.setattr(grbl_board, "POLL_S", 0.001)
    monkeypatch.setattr(grbl_board, "GREETING_S", 0.02)
    return lambda *letters, **settings: stack.enter_context(GrblEmulator(*letters, **settings))
