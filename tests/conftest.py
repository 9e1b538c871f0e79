import os
import shutil
from contextlib import suppress
from pathlib import Path

import pytest

pytest_plugins = ["pytester"]

# pytest also loads this file for a user who runs "pytest --display" in the checkout, without our test tools.
with suppress(ImportError):
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "seeded", derandomize=True, max_examples=40, deadline=None, suppress_health_check=list(HealthCheck)
    )
    settings.load_profile("seeded")

# Idle threads of the linear algebra would cost each process that a test starts a tenth of its time.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def unavailable():
    """Skips for a user, but fails in CI, where every test must run."""

    def stop(reason):
        if os.environ.get("CI"):
            pytest.fail(f"{reason}, and CI must run this test")
        pytest.skip(reason)

    return stop


@pytest.fixture(scope="session")
def shared(unavailable):
    """The folder of public measurement files, which is kept beside the checkout."""
    if not (SHARED / "measurements").is_dir():
        unavailable("needs the public measurement files in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def system_tool(unavailable):
    def find(command, package):
        return shutil.which(command) or unavailable(f"needs {command} (Debian package {package})")

    return find
