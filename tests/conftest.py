import os
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def missing(reason):
    """Skip on a developer's machine, but never in CI."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def tsplib_dir():
    folder = os.environ.get("TSPLIB_DIR")
    if not folder or not Path(folder).is_dir():
        missing("set TSPLIB_DIR to a folder with the TSPLIB95 instances and optima.json")
    return Path(folder)


@pytest.fixture(scope="session")
def program():
    def find(name):
        return shutil.which(name) or missing(f"{name} is not installed")

    return find


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report
