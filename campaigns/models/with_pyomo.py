"""Pyomo, with HiGHS, or with Gurobi where there are sets."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from .model import Model, Result, finite


def way(writer: str, symbolic: bool) -> Callable[[Any, Path], object]:
    return lambda built, path: built.write(str(path), format=writer, io_options={"symbolic_solver_labels": symbolic})


FEATURES = {"sos"}
WAYS = {
    "plain.lp": way("lp", False),
    "symbolic.lp": way("lp", True),
    "first-writer.lp": way("lp_v1", True),
    "plain.mps": way("mps", False),
    "symbolic.mps": way("mps", True),
}


def build(model: Model) -> Any:
    built = pyo.ConcreteModel()
    x = [pyo.Var(bounds=(finite(v.low), finite(v.high)), domain=pyo.Integers if v.integer else pyo.Reals) for v in model.variables]
    for variable, each in zip(model.variables, x):
        built.add_component(variable.name, each)
        if variable.low == variable.high:
            each.fix(variable.low)
    built.rows = pyo.Block()
    for row in model.rows:
        total = sum(c * x[j] for j, c in row.terms.items())
        relation = total == row.low if row.low == row.high else (finite(row.low), total, finite(row.high))
        built.rows.add_component(row.name, pyo.Constraint(expr=relation))
    for sos in model.sets:
        members = ([x[j] for j in sos.weights], list(sos.weights.values()))
        built.rows.add_component(sos.name, pyo.SOSConstraint(rule=lambda _, members=members: members, sos=sos.kind))
    total = sum(c * x[j] for j, c in model.objective.items()) + model.constant
    built.goal = pyo.Objective(expr=total, sense=pyo.maximize if model.maximize else pyo.minimize)
    return built


def solve(built: Any) -> Result:
    has_sets = any(True for _ in built.component_objects(pyo.SOSConstraint))
    results = pyo.SolverFactory("gurobi_direct" if has_sets else "highs").solve(built, load_solutions=False, timelimit=5)
    condition = str(results.solver.termination_condition)
    if condition == "optimal":
        built.solutions.load_from(results)
        return Result(condition, pyo.value(built.goal), results)
    known = {"infeasible": condition, "unbounded": condition, "infeasibleOrUnbounded": "infeasible or unbounded"}
    return Result(known.get(condition, "unknown"), None, results)
