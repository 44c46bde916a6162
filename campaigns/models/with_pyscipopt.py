"""SCIP, through PySCIPOpt."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyscipopt

from .model import Model, Result, Terms, finite, related


def way(generic: bool) -> Callable[[Any, Path], object]:
    return lambda built, path: built.writeProblem(str(path), genericnames=generic, verbose=False)


FEATURES = {"indicators", "sos"}
WAYS = {"plain.lp": way(False), "plain.mps": way(False), "generic.lp": way(True), "generic.mps": way(True)}


def build(model: Model) -> Any:
    def total(terms: Terms) -> Any:
        return pyscipopt.quicksum(c * x[j] for j, c in terms.items())

    built: Any = pyscipopt.Model()
    built.hideOutput()
    kinds = ["B" if v.integer and (v.low, v.high) == (0, 1) else "CI"[v.integer] for v in model.variables]
    x = [built.addVar(v.name, kind, finite(v.low), finite(v.high)) for v, kind in zip(model.variables, kinds)]
    for row in model.rows:
        built.addCons(pyscipopt.ExprCons(total(row.terms), finite(row.low), finite(row.high)), row.name)
    for each in model.indicators:
        row = each.row
        for name, relation, limit in [(row.name, "<", row.high), (f"{row.name}_2", ">", row.low)]:
            if finite(limit) is not None:
                built.addConsIndicator(related(total(row.terms), relation, limit), x[each.variable], each.value, name)
    for sos in model.sets:
        add = built.addConsSOS1 if sos.kind == 1 else built.addConsSOS2
        add([x[j] for j in sos.weights], list(sos.weights.values()), sos.name)
    built.setObjective(total(model.objective) + model.constant, "maximize" if model.maximize else "minimize")
    return built


def solve(built: Any) -> Result:
    built.setParam("limits/time", 5)
    built.optimize()
    status = built.getStatus()
    if status == "optimal":
        return Result(status, built.getObjVal())
    return Result({"infeasible": status, "unbounded": status, "inforunbd": "infeasible or unbounded"}.get(status, "unknown"))
