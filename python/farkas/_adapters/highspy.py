"""HiGHS's `Highs`."""

from typing import Any

from .._model import Claimed, Program, Status, unsupported
from . import Reading

STATUSES: dict[str, Status] = {
    "kOptimal": "optimal",
    "kInfeasible": "infeasible",
    "kUnbounded": "unbounded",
    "kUnboundedOrInfeasible": "infeasible or unbounded",
}
INTEGER, SEMI_CONTINUOUS, SEMI_INTEGER, IMPLICIT_INTEGER, FEASIBLE = 1, 2, 3, 4, 2


def read(model: Any) -> Reading:
    if model.getHessianNumNz():
        raise unsupported("the objective", "is quadratic")
    if hasattr(model, "getNumLinearObjectives") and model.getNumLinearObjectives():
        raise unsupported("the objective", "is one of several")
    lp = model.getLp()
    kinds, matrix = [int(kind) for kind in lp.integrality_] or [0] * lp.num_col_, lp.a_matrix_
    program = Program(
        columns=lp.col_names_ + [""] * (lp.num_col_ - len(lp.col_names_)),
        lower=list(lp.col_lower_),
        upper=list(lp.col_upper_),
        integer=[kind in (INTEGER, SEMI_INTEGER, IMPLICIT_INTEGER) for kind in kinds],
        semi=[j for j, kind in enumerate(kinds) if kind in (SEMI_CONTINUOUS, SEMI_INTEGER)],
        rows=lp.row_names_ + [""] * (lp.num_row_ - len(lp.row_names_)),
        row_lower=list(lp.row_lower_),
        row_upper=list(lp.row_upper_),
        starts=matrix.start_,
        indices=matrix.index_,
        values=matrix.value_,
        by_column=matrix.format_.name == "kColwise",
        costs=dict(enumerate(map(float, lp.col_cost_))),
        constant=lp.offset_,
        maximize=lp.sense_.name == "kMaximize",
    )

    def claimed(_: object) -> Claimed:
        has_point = model.getInfo().valid and model.getInfo().primal_solution_status == FEASIBLE
        status = STATUSES.get(model.getModelStatus().name, "feasible" if has_point else None)
        return Claimed(status, model.getSolution().col_value, model.getObjectiveValue())

    return program, claimed
