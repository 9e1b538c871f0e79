"""The light and the operator that the drivers' tests share."""

import time
from contextlib import contextmanager
from dataclasses import dataclass

from pytest_display.model.errors import BenchFault

WHITE, RED, BLUE, BLACK = (95.05, 100.0, 108.9), (41.24, 21.26, 1.933), (18.05, 7.22, 95.05), (0.0, 0.0, 0.0)


def slope(wavelengths):
    return wavelengths * 1e-6


@contextmanager
def impatient(meter, timeout_s):
    """Only the reading that is meant to time out gets little time, so a busy computer fails no test."""
    usual = meter.options
    meter.options = usual.model_copy(update={"timeout_s": timeout_s})
    try:
        yield
    finally:
        meter.options = usual


def eventually(condition):
    deadline = time.monotonic() + 10
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.01)
    return condition()


@dataclass
class Light:
    xyz: tuple

    def __call__(self):
        return self.xyz


class Operator:
    def __init__(self, *typed, present=True, on_confirm=lambda instruction: None):
        self.present, self._typed, self._on_confirm = present, list(typed), on_confirm
        self.told, self.confirmed, self.asked = [], [], []

    def tell(self, text):
        self.told.append(text)

    def confirm(self, instruction):
        if not self.present:
            raise AssertionError(f"nobody is there to confirm: {instruction}")
        self.confirmed.append(instruction)
        self._on_confirm(instruction)

    def ask(self, question):
        if not self._typed:
            raise BenchFault("the operator has left")
        self.asked.append(question)
        return self._typed.pop(0)
