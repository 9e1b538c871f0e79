import pytest

from tests.harness import simulate


@pytest.fixture(scope="session")
def proofing(tmp_path_factory):
    """A whole ISO 12646 run that earns class B where A is claimed."""
    return simulate(
        tmp_path_factory.mktemp("proofing"),
        "iso-class-b",
        standards={"iso12646": {"class": "A"}},
        display={"serial": "0042"},
        meter={"accuracy_percent": 2, "calibrated": "2026-06-02"},
        lab={"name": "Example Lab", "report_number": "TR-117", "tested_by": "A. Tester"},
    )
