"""Seeded random models, and how each modelling library builds, solves and exports one.

The campaign `exports.py` and the tests of the Python package share them.
"""

import importlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, Protocol, cast

from .model import Model, Result

LIBRARIES = ["pulp", "pyomo", "highspy", "pyscipopt", "ortools", "mip", "gurobipy", "scipy"]


class Library(Protocol):
    """What each module `with_NAME` has."""

    FEATURES: set[str]
    """Which of `indicators`, `sos` and `semi` the library can express."""
    WAYS: dict[str, Callable[[Any, Path], object]]
    """Each way to export, under the name of the file that it writes."""

    def build(self, model: Model) -> Any: ...

    def solve(self, built: Any) -> Result: ...


def library(name: str) -> Library:
    return cast(Library, importlib.import_module(f".with_{name}", __name__))
