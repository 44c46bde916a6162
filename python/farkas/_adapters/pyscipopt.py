"""SCIP's `Model`, as it was before presolving."""

from typing import Any

from .._model import Claimed, Program, Status, unsupported
from . import Reading

STATUSES: dict[str, Status] = {"optimal": "optimal", "infeasible": "infeasible", "unbounded": "unbounded", "inforunbd": "infeasible or unbounded"}


def read(model: Any) -> Reading:
    program = Program(constant=model.getObjoffset(), maximize=model.getObjectiveSense() == "maximize")
    constraints = [(each, each.getConshdlrName()) for each in model.getConss(transformed=False)]
    # SCIP holds an indicator as a linear row with a slack variable. Those two are no part of the user's model.
    indicators = [each for each, kind in constraints if kind == "indicator"]
    helpers = {model.getLinearConsIndicator(each).ptr() for each in indicators}
    slacks = {model.getSlackVarIndicator(each).ptr() for each in indicators}
    variables = [v for v in model.getVars() if v.ptr() not in slacks or v.getObj()]
    index = {v.ptr(): program.add_column(v.name, v.getLbOriginal(), v.getUbOriginal(), v.vtype() != "CONTINUOUS") for v in variables}
    program.costs = {j: v.getObj() for j, v in enumerate(variables)}

    def columns(constraint: Any, members: list[Any]) -> list[int]:
        try:
            return [index[v.ptr()] for v in members]
        except KeyError:
            raise unsupported(f"the constraint {constraint.name}", "has a negated variable or an indicator's slack") from None

    def add_indicator(constraint: Any) -> None:
        row, slack, guard = model.getLinearConsIndicator(constraint), model.getSlackVarIndicator(constraint), model.getConsVars(constraint)[0]
        terms = [(v, c) for v, c in zip(model.getConsVars(row), model.getConsVals(row)) if v.ptr() != slack.ptr()]
        # A negated variable tells only by its name whose negation it is.
        is_plain = guard.ptr() in index
        guards = [guard] if is_plain else [v for v in variables if v.vtype() == "BINARY" and f"{v.name}_neg" == guard.name]
        if len(guards) != 1 or slack.ptr() in index:
            raise unsupported(f"the indicator {constraint.name}", "has a slack with a cost, or a variable whose name is not its alone")
        indices = columns(constraint, [v for v, _ in terms])
        at = program.add_row(constraint.name, indices, [c for _, c in terms], model.getLhs(row), model.getRhs(row))
        program.add_guard(at, index[guards[0].ptr()], is_plain)

    for each, kind in constraints:
        if kind == "indicator":
            add_indicator(each)
        elif kind in ("SOS1", "SOS2"):
            members = columns(each, model.getConsVars(each))
            program.add_set(each.name, int(kind[-1]), zip(members, range(len(members))))
        elif kind != "linear":
            raise unsupported(f"the constraint {each.name}", f"is of the kind {kind}")
        elif not helpers or each.ptr() not in helpers:
            program.add_row(each.name, columns(each, model.getConsVars(each)), model.getConsVals(each), model.getLhs(each), model.getRhs(each))

    def claimed(_: object) -> Claimed:
        has_point = model.getStageName() != "PROBLEM" and model.getNSols() > 0
        status = STATUSES.get(model.getStatus(), "feasible" if has_point else None)
        if status not in ("optimal", "feasible"):
            return Claimed(status)
        best = model.getBestSol()
        return Claimed(status, [model.getSolVal(best, v) for v in variables], model.getSolObjVal(best))

    return program, claimed
