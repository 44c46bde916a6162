"""PuLP's `LpProblem`."""

from typing import Any

from .._model import Claimed, Program, Status, sides
from . import Reading

STATUSES: dict[int, Status] = {1: "optimal", -1: "infeasible", -2: "unbounded"}
SENSES = {-1: "<", 0: "=", 1: ">"}


def read(model: Any) -> Reading:
    program = Program(maximize=model.sense == -1)
    sets = [(name, kind, members) for kind, each in [(1, model.sos1), (2, model.sos2)] for name, members in each.items()]
    # By identity, since == on variables makes a constraint.
    variables = {id(v): v for v in [*model.variables(), *(v for _, _, members in sets for v in members)]}
    index = {key: program.add_column(v.name, v.lowBound, v.upBound, v.cat == "Integer") for key, v in variables.items()}
    rows = model.constraints() if callable(model.constraints) else model.constraints.values()
    for row in rows:
        program.add_row(row.name or "", map(index.__getitem__, map(id, row.keys())), row.values(), *sides(SENSES[row.sense], -row.constant))
    for name, kind, members in sets:
        program.add_set(str(name), kind, ((index[id(v)], weight) for v, weight in members.items()))
    if model.objective is not None:
        program.costs = {index[id(v)]: cost for v, cost in model.objective.items()}
        program.constant = model.objective.constant

    def claimed(status: int | None) -> Claimed:
        # A search that stops early with a point has the status "Optimal" too.
        word = STATUSES.get(model.status if status is None else status)
        word = "feasible" if word == "optimal" and model.sol_status == 2 else word
        is_cbc = any(kind.__name__ == "COIN_CMD" for kind in type(model.solver).__mro__)
        return Claimed(word, [v.varValue for v in variables.values()], digits=8 if is_cbc else None)

    return program, claimed
