import subprocess
import sys
from pathlib import Path

import pytest

# The random models are those of the campaign on exports.
sys.path.append(str(Path(__file__).parents[2] / "campaigns"))

pytest_plugins = ["pytester"]


def pytest_addoption(parser):
    parser.addoption("--alone", action="store_true", help="this process is one test's own")


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """python-mip and OR-Tools each bring a CBC, and no process can load both. So each test of python-mip gets its own."""
    if "mip" not in pyfuncitem.name or pyfuncitem.config.getoption("alone"):
        return None
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", f"{pyfuncitem.path}::{pyfuncitem.name}", "--alone"]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return True
