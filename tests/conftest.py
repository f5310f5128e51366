import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from solver._compiling import load_kernels

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Once for all workers."""
    load_kernels()
    load_kernels(shift=True)


@pytest.fixture(autouse=True)
def private_home(tmp_path, monkeypatch):
    """No test sees or changes the user's own log and settings."""
    monkeypatch.setenv("FMT_DESKTOP_HOME", str(tmp_path / "home"))


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "maps").is_dir():
        pytest.skip("needs the sample maps and instances in ../shared")
    return folder
