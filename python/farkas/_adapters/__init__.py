"""One module for each modelling library. They are trusted: no certificate can show that a model was misread.

Each has `read(model)`. It gives the program, and a function from the library's separate answer, if any, to what is claimed.
"""

from __future__ import annotations

import functools
import importlib
from collections.abc import Callable, Mapping
from typing import Any

from .._model import Claimed, Program

Reading = tuple[Program, Callable[[Any], Claimed]]

# By the package and name of a model's class, so that no library is imported to tell.
CLASSES = {
    ("pulp", "LpProblem"): "pulp",
    ("pyomo", "BlockData"): "pyomo",
    ("pyomo", "_BlockData"): "pyomo",
    ("highspy", "_Highs"): "highspy",
    ("pyscipopt", "Model"): "pyscipopt",
    ("ortools", "Solver"): "ortools",
    ("mip", "Model"): "mip",
    ("gurobipy", "Model"): "gurobipy",
    ("z3", "Solver"): "z3",
    ("z3", "Optimize"): "z3",
}


def owner_of(model: object) -> str:
    if isinstance(model, (functools.partial, Mapping)):
        return "scipy"
    for kind in type(model).__mro__:
        if library := CLASSES.get((kind.__module__.partition(".")[0], kind.__name__)):
            return library
    raise TypeError(
        f"{type(model).__module__}.{type(model).__name__} is no model that farkas reads: those are pulp.LpProblem, "
        "Pyomo's ConcreteModel, highspy.Highs, pyscipopt.Model, pywraplp.Solver, mip.Model, gurobipy.Model, z3.Solver, "
        "z3.Optimize, and a functools.partial of SciPy's linprog or milp"
    )


def read(model: object) -> Reading:
    reading: Reading = importlib.import_module(f".{owner_of(model)}", __name__).read(model)
    return reading
