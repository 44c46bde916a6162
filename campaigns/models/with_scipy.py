"""SciPy: `linprog` for a model with an odd number of rows, and `milp` for the others."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, sparse

from .model import Model, Result, Terms, finite

FEATURES = {"semi"}
WAYS: dict[str, Callable[[Any, Path], object]] = {}


def build(model: Model) -> Any:
    """SciPy only minimises, and has no constant."""

    def dense(terms: Terms, sign: int = 1) -> list[float]:
        return [sign * terms.get(j, 0) for j in range(len(model.variables))]

    shared = {"c": dense(model.objective), "integrality": [v.integer + 2 * v.semi for v in model.variables], "options": {"mip_rel_gap": 0}}
    if len(model.rows) % 2 == 0:
        matrix = sparse.coo_array(np.array([dense(row.terms) for row in model.rows]))
        rows = optimize.LinearConstraint(matrix, [row.low for row in model.rows], [row.high for row in model.rows])
        return partial(optimize.milp, bounds=([v.low for v in model.variables], [v.high for v in model.variables]), constraints=rows, **shared)
    for name, signs in [("ub", {"<": 1, ">": -1}), ("eq", {"=": 1})]:
        sides = [(row.terms, signs[relation], limit) for row in model.rows for _, relation, limit in row.sides() if relation in signs]
        if sides:
            shared |= {f"A_{name}": [dense(terms, sign) for terms, sign, _ in sides], f"b_{name}": [sign * limit for _, sign, limit in sides]}
    return partial(optimize.linprog, bounds=[(finite(v.low), finite(v.high)) for v in model.variables], **shared)


def solve(built: Any) -> Result:
    result = built()
    either = "infeasible or unbounded" if "unbounded or infeasible" in result.message else "unknown"
    return Result({0: "optimal", 2: "infeasible", 3: "unbounded"}.get(result.status, either), result.fun, result)
