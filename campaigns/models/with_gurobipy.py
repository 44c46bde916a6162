"""Gurobi, under the licence for small models that comes with gurobipy."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import gurobipy

from .model import Model, Result, Terms

FEATURES = {"indicators", "sos", "semi"}
WAYS: dict[str, Callable[[Any, Path], object]] = dict.fromkeys(
    ["plain.lp", "plain.mps", "renamed.rlp", "renamed.rew"], lambda built, path: built.write(str(path))
)


@cache
def environment() -> Any:
    return gurobipy.Env(params={"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "TimeLimit": 5})


def build(model: Model) -> Any:
    def total(terms: Terms) -> Any:
        return gurobipy.LinExpr(list(terms.values()), [x[j] for j in terms])

    built: Any = gurobipy.Model(env=environment())
    kinds = ["B" if v.integer and (v.low, v.high) == (0, 1) else "CISN"[v.integer + 2 * v.semi] for v in model.variables]
    x = [built.addVar(v.low, v.high, vtype=kind, name=v.name) for v, kind in zip(model.variables, kinds)]
    for row in model.rows:
        if row.low < row.high < row.low + 100:
            built.addRange(total(row.terms), row.low, row.high, row.name)
        else:
            for name, relation, limit in row.sides():
                built.addLConstr(total(row.terms), relation, limit, name)
    for each in model.indicators:
        for name, relation, limit in each.row.sides():
            built.addGenConstrIndicator(x[each.variable], each.value, total(each.row.terms), relation, limit, name)
    for sos in model.sets:
        built.addSOS(sos.kind, [x[j] for j in sos.weights], list(sos.weights.values()))
    built.setObjective(total(model.objective) + model.constant, -1 if model.maximize else 1)
    built.update()
    return built


def solve(built: Any) -> Result:
    built.optimize()
    status = {2: "optimal", 3: "infeasible", 4: "infeasible or unbounded", 5: "infeasible or unbounded"}.get(built.Status, "unknown")
    return Result(status, built.ObjVal if status == "optimal" else None)
