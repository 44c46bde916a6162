"""OR-Tools' `pywraplp.Solver`, through the protocol buffer in which it gives its numbers as they are."""

from typing import Any

from ortools.linear_solver import linear_solver_pb2

from .._model import Claimed, Program, Status, unsupported
from . import Reading

STATUSES: dict[int, Status] = {0: "optimal", 1: "feasible", 2: "infeasible", 3: "unbounded"}


def read(model: Any) -> Reading:
    messages: Any = linear_solver_pb2
    proto = messages.MPModelProto()
    model.ExportModelToProto(proto)
    program = Program(constant=proto.objective_offset, maximize=proto.maximize)
    for v in proto.variable:
        program.costs[program.add_column(v.name, v.lower_bound, v.upper_bound, v.is_integer)] = v.objective_coefficient
    for row in proto.constraint:
        program.add_row(row.name, row.var_index[:], row.coefficient[:], row.lower_bound, row.upper_bound)
    for each in proto.general_constraint:
        if not each.HasField("indicator_constraint"):
            raise unsupported(f"the constraint {each.name}", f"is a {each.WhichOneof('general_constraint')}")
        indicator, row = each.indicator_constraint, each.indicator_constraint.constraint
        at = program.add_row(each.name or row.name, row.var_index, row.coefficient, row.lower_bound, row.upper_bound)
        program.add_guard(at, indicator.var_index, bool(indicator.var_value))

    def claimed(status: int | None) -> Claimed:
        response = messages.MPSolutionResponse()
        model.FillSolutionResponseProto(response)
        return Claimed(STATUSES.get(response.status if status is None else status), response.variable_value[:], response.objective_value)

    return program, claimed
