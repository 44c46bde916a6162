"""OR-Tools' pywraplp, with its SCIP."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from ortools.linear_solver import linear_solver_pb2, pywraplp

from .model import Model, Result

FEATURES = {"indicators"}
WAYS: dict[str, Callable[[Any, Path], object]] = {
    "plain.lp": lambda built, path: path.write_text(built.ExportModelAsLpFormat(False)),
    "obfuscated.lp": lambda built, path: path.write_text(built.ExportModelAsLpFormat(True)),
    "plain.mps": lambda built, path: path.write_text(built.ExportModelAsMpsFormat(False, False)),
    "obfuscated.mps": lambda built, path: path.write_text(built.ExportModelAsMpsFormat(True, True)),
}


def build(model: Model) -> Any:
    built = pywraplp.Solver.CreateSolver("SCIP")
    x = [built.Var(v.low, v.high, v.integer, v.name) for v in model.variables]
    for row in model.rows:
        constraint = built.Constraint(row.low, row.high, row.name)
        for j, c in row.terms.items():
            constraint.SetCoefficient(x[j], c)
    for j, c in model.objective.items():
        built.Objective().SetCoefficient(x[j], c)
    built.Objective().SetOffset(model.constant)
    built.Objective().SetOptimizationDirection(model.maximize)
    if model.indicators:
        # pywraplp takes an indicator only in a protocol buffer.
        proto = linear_solver_pb2.MPModelProto()
        built.ExportModelToProto(proto)
        for each in model.indicators:
            row = each.row
            implied = linear_solver_pb2.MPConstraintProto(var_index=row.terms, coefficient=row.terms.values(), lower_bound=row.low, upper_bound=row.high)
            indicator = linear_solver_pb2.MPIndicatorConstraint(var_index=each.variable, var_value=int(each.value), constraint=implied)
            proto.general_constraint.add(name=row.name, indicator_constraint=indicator)
        if refusal := built.LoadModelFromProtoKeepNames(proto):
            raise ValueError(refusal)
    return built


def solve(built: Any) -> Result:
    built.SetTimeLimit(5000)
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, 0)
    status = built.Solve(parameters)
    if status == built.OPTIMAL:
        return Result("optimal", built.Objective().Value(), status)
    # OR-Tools has no status for "one or the other", and says INFEASIBLE.
    return Result({built.INFEASIBLE: "infeasible or unbounded", built.UNBOUNDED: "unbounded"}.get(status, "unknown"), None, status)
