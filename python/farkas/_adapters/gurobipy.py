"""Gurobi's `Model`."""

from importlib.util import find_spec
from typing import Any

from gurobipy import GRB

from .._model import Claimed, Program, Status, sides, unsupported
from . import Reading

# Gurobi's UNBOUNDED promises a ray, and no feasible point.
STATUSES: dict[int, Status] = {2: "optimal", 3: "infeasible", 4: "infeasible or unbounded", 5: "infeasible or unbounded"}


def read(model: Any) -> Reading:
    model.update()
    for row in model.getQConstrs():
        raise unsupported(f"the constraint {row.QCName}", "is quadratic")
    faults = {"NumQNZs": "is quadratic", "NumPWLObjVars": "is piecewise linear", "IsMultiObj": "is one of several", "NumScenarios": "has scenarios"}
    for attribute, fault in faults.items():
        if model.getAttr(attribute):
            raise unsupported("the objective", fault)
    variables, rows = model.getVars(), model.getConstrs()
    names, lower, upper, kinds, costs = (model.getAttr(each, variables) for each in ("VarName", "LB", "UB", "VType", "Obj"))
    program = Program(names, lower, upper, [kind in "BIN" for kind in kinds], [j for j, kind in enumerate(kinds) if kind in "SN"])
    program.costs, program.constant, program.maximize = dict(enumerate(costs)), model.ObjCon, model.ModelSense == GRB.MAXIMIZE
    for j in (j for j, kind in enumerate(kinds) if kind == "B"):
        program.make_binary(j)

    def add_row(name: str, form: Any, sense: str, limit: float) -> int:
        places = range(form.size())
        return program.add_row(name, [form.getVar(k).index for k in places], map(form.getCoeff, places), *sides(sense, limit))

    names, senses, limits = (model.getAttr(each, rows) for each in ("ConstrName", "Sense", "RHS"))
    # The whole matrix comes many times faster, but only as one of SciPy's.
    if rows and variables and find_spec("scipy"):
        matrix = model.getA().tocsr()
        program.rows, program.starts, program.indices, program.values = names, matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
        program.row_lower, program.row_upper = map(list, zip(*map(sides, senses, limits)))
    else:
        for row, name, sense, limit in zip(rows, names, senses, limits):
            add_row(name, model.getRow(row), sense, limit)
    for each in model.getGenConstrs():
        if each.GenConstrType != GRB.GENCONSTR_INDICATOR:
            raise unsupported(f"the constraint {each.GenConstrName}", "is a general constraint other than an indicator")
        guard, value, form, sense, limit = model.getGenConstrIndicator(each)
        program.add_guard(add_row(each.GenConstrName, form, sense, limit), guard.index, bool(value))
    for each in model.getSOSs():
        kind, members, weights = model.getSOS(each)
        program.add_set("", kind, zip((v.index for v in members), weights))

    def claimed(_: object) -> Claimed:
        status = STATUSES.get(model.Status, "feasible" if model.SolCount else None)
        return Claimed(status, model.getAttr("X", variables), model.ObjVal) if status in ("optimal", "feasible") else Claimed(status)

    return program, claimed
