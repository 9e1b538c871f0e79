"""An operator and a connection for the sources' tests."""

from dataclasses import dataclass, field

from pytest_display.bench.devices import Connection
from pytest_display.bench.sources import SOURCES
from pytest_display.model.display_file import Display


@dataclass
class Operator:
    present: bool = True
    told: list = field(default_factory=list)
    instructed: list = field(default_factory=list)

    def tell(self, text):
        self.told.append(text)

    def confirm(self, instruction):
        self.instructed.append(instruction)


def make(name, port="", operator=None, timeout_s=10, **display):
    connection = Connection(
        name, port, operator or Operator(), Display(**display), connect_timeout_s=timeout_s
    )
    return SOURCES.load(name)(connection)
