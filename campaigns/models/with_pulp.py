"""PuLP, with the CBC that it ships."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pulp

from .model import Model, Result, finite, related

FEATURES = {"sos"}
WAYS: dict[str, Callable[[Any, Path], object]] = {
    "plain.lp": lambda built, path: built.writeLP(path),
    "plain.mps": lambda built, path: built.writeMPS(path),
    "objsense.mps": lambda built, path: built.writeMPS(path, with_objsense=True),
    "renamed.mps": lambda built, path: built.writeMPS(path, rename=True),
}


def build(model: Model) -> Any:
    built = pulp.LpProblem("model", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    x = [built.add_variable(v.name, finite(v.low), finite(v.high), "Integer" if v.integer else "Continuous") for v in model.variables]
    built += pulp.LpAffineExpression([(each, model.objective.get(j, 0)) for j, each in enumerate(x)], model.constant)
    for row in model.rows:
        total = pulp.LpAffineExpression([(x[j], c) for j, c in row.terms.items()])
        for name, relation, limit in row.sides():
            built += related(total, relation, limit), name
    for sos in model.sets:
        (built.sos1 if sos.kind == 1 else built.sos2)[sos.name] = {x[j]: weight for j, weight in sos.weights.items()}
    return built


def solve(built: Any) -> Result:
    # Only the LP file carries the sets to CBC.
    try:
        built.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=5), use_mps=not (built.sos1 or built.sos2))
    except pulp.PulpSolverError:
        return Result("unknown")
    status = {1: "optimal", -1: "infeasible", -2: "unbounded"}.get(built.sol_status or built.status, "unknown")
    return Result(status, pulp.value(built.objective))
