from contextlib import ExitStack

import pytest

from pytest_display.bench.devices import Connection
from pytest_display.bench.meters import METERS, link, serial_meter
from pytest_display.model.meter_options import MeterOptions
from tests.bench.meters.stage import WHITE, Light, Operator, slope
from tests.emulators import EMULATORS
from tests.emulators.no_pauses import drop_pauses
from tests.emulators.spotread import SpotreadStandIn


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def light():
    return Light(WHITE)


@pytest.fixture
def hurried(monkeypatch):
    drop_pauses(monkeypatch)
    monkeypatch.setattr(link, "POLL_S", 0.005)
    monkeypatch.setattr(serial_meter, "ROLL_CALL_S", 0.1)


@pytest.fixture
def emulate(stack, light, hurried):
    return lambda name, **faults: stack.enter_context(EMULATORS[name](light, slope, **faults))


@pytest.fixture
def stand_in(stack, light, monkeypatch):
    def start(**settings):
        spotread = stack.enter_context(SpotreadStandIn(light, slope, **settings))
        monkeypatch.setenv("PATH", spotread.path)
        return spotread

    return start


@pytest.fixture
def connect(stack, tmp_path):
    """Gives an open meter, and what it said of itself."""

    def open_meter(name, port="", person=None, **options):
        person = person or Operator(present=False)
        connection = Connection(name, port, person, options=MeterOptions(**options), folder=tmp_path)
        meter = METERS.load(name)(connection)
        stack.callback(meter.close)
        return meter, meter.open()

    return open_meter
