"""python-mip's `Model`."""

from collections.abc import Iterator
from typing import Any

from .._errors import UnsupportedError
from .._model import Claimed, Program, Status, sides, unsupported
from . import Reading

STATUSES: dict[str, Status] = {
    "OPTIMAL": "optimal",
    "FEASIBLE": "feasible",
    "INFEASIBLE": "infeasible",
    "INT_INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
    "INF_OR_UNBD": "infeasible or unbounded",
}
SENSES = {b"L": "<", b"G": ">", b"E": "=", b"N": "free"}
LAZY = "python-mip does not give back what add_lazy_constr was given, so no such row is in the problem"

Row = tuple[list[int], list[float], str, float]


def read(model: Any) -> Reading:
    if model.lazy_constrs_generator is not None:
        raise unsupported("lazy_constrs_generator", "makes its constraints during the search")
    program = Program(constant=model.objective_const, maximize=model.sense == "MAX", notes=[LAZY])
    variables = list(model.vars)
    for v in variables:
        program.costs[program.add_column(v.name, v.lb, v.ub, v.var_type != "C")] = v.obj
    rows = rows_of_cbc(model) if type(model.solver).__name__ == "SolverCbc" else rows_of_others(model)
    for (indices, values, sense, limit), row in zip(rows, model.constrs):
        if sense == "free":
            continue
        if sense not in ("<", ">", "="):
            raise unsupported(f"the constraint {row.name}", "is a range whose limits python-mip does not give back")
        program.add_row(row.name, indices, values, *sides(sense, limit))

    def claimed(status: Any) -> Claimed:
        word = STATUSES.get((model.status if status is None else status).name)
        return Claimed(word, [v.x for v in variables], model.objective_value) if word in ("optimal", "feasible") else Claimed(word)

    return program, claimed


def refuse_sets(count: int) -> None:
    if count:
        raise UnsupportedError(f"the model has {count} SOS from add_sos, which python-mip does not give back")


def rows_of_cbc(model: Any) -> Iterator[Row]:
    """`Constr.expr` is many times slower, and fails on an empty row."""
    from mip import cbc

    api, unpack, handle = cbc.cbclib, cbc.ffi.unpack, model.solver._model
    refuse_sets(api.Cbc_numberSOS(handle))
    for i in range(model.num_rows):
        size = api.Cbc_getRowNz(handle, i)
        indices, values = (unpack(get(handle, i), size) if size else [] for get in (api.Cbc_getRowIndices, api.Cbc_getRowCoeffs))
        yield indices, values, SENSES.get(api.Cbc_getRowSense(handle, i), ""), api.Cbc_getRowRHS(handle, i)


def rows_of_others(model: Any) -> Iterator[Row]:
    if type(model.solver).__name__ == "SolverGurobi":
        refuse_sets(model.solver.get_int_attr("NumSOS"))
    for row in model.constrs:
        form = row.expr
        yield [v.idx for v in form.expr], list(form.expr.values()), form.sense, -form.const
