"""A concrete Pyomo model, or a block of one."""

from fractions import Fraction
from typing import Any

from pyomo.core import Constraint, Objective, SOSConstraint, expr, value
from pyomo.repn import generate_standard_repn

from .._errors import InputError
from .._model import Claimed, Program, Status, unsupported
from .._numbers import Number, exact
from . import Reading

# The kinds of component that are read, and those that constrain nothing.
KNOWN = {"Constraint", "Objective", "SOSConstraint", "Block", "Var", "BooleanVar", "Param", "Set", "RangeSet", "SetOf"}
KNOWN |= {"Expression", "Suffix", "BuildAction", "BuildCheck", "ExternalFunction", "Port"}

# In the words of each of Pyomo's three interfaces to solvers.
STATUSES: dict[str, Status] = {
    "optimal": "optimal",
    "globallyOptimal": "optimal",
    "convergenceCriteriaSatisfied": "optimal",
    "infeasible": "infeasible",
    "provenInfeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasibleOrUnbounded": "infeasible or unbounded",
}
STOPPED = {"feasible", "locallyOptimal", "maxTimeLimit", "maxIterations", "iterationLimit", "maxEvaluations", "objectiveLimit", "interrupted"}


def read(model: Any) -> Reading:
    if not model.is_constructed():
        raise InputError("an abstract model has no data; pass the result of create_instance")
    program, index, variables = Program(), dict[int, int](), list[Any]()

    def column(v: Any) -> int:
        if id(v) not in index:
            if not (v.is_integer() or v.is_continuous()):
                raise unsupported(f"the variable {v.name}", f"has the domain {v.domain}")
            lower, upper = (value(v), value(v)) if v.fixed else v.bounds
            index[id(v)] = program.add_column(v.name, lower, upper, v.is_integer() and not v.fixed)
            variables.append(v)
        return index[id(v)]

    def linear(part: Any, expression: Any) -> tuple[list[int], Any, Number]:
        form = generate_standard_repn(expression, quadratic=False, compute_values=not has_fixed)
        if not form.is_linear():
            raise unsupported(f"the {part.ctype.__name__.lower()} {part.name}", "is not linear")
        indices = [column(v) for v in form.linear_vars]
        if has_fixed:
            return indices, [c if type(c) in (int, float) else evaluated(c) for c in form.linear_coefs], evaluated(form.constant)
        return indices, form.linear_coefs, form.constant

    for part in model.component_objects(active=True):
        if part.ctype.__name__ not in KNOWN:
            raise unsupported(part.name, f"is a {part.ctype.__name__}; transform the model first")
        if part.ctype.__name__ == "Var":
            for v in part.values():
                if v.fixed:
                    column(v)
    has_fixed = bool(variables)
    objectives = list(model.component_data_objects(Objective, active=True))
    if len(objectives) > 1:
        raise unsupported(f"the objective {objectives[1].name}", f"is active beside {objectives[0].name}")
    for objective in objectives:
        indices, costs, program.constant = linear(objective, objective.expr)
        program.costs, program.maximize = dict(zip(indices, costs)), not objective.is_minimizing()
    for row in model.component_data_objects(Constraint, active=True):
        indices, values, constant = linear(row, row.body)
        lower, upper = (end if end is None or not constant else exact(end) - exact(constant) for end in (row.lb, row.ub))
        program.add_row(row.name, indices, values, lower, upper)
    for sos in model.component_data_objects(SOSConstraint, active=True):
        program.add_set(sos.name, sos.level, ((column(v), value(weight)) for v, weight in sos.get_items()))

    def claimed(results: Any) -> Claimed:
        if results is None:
            raise TypeError("Pyomo keeps the status apart: call verify(model, results), with what the solver's solve returned")
        condition = (results if hasattr(results, "termination_condition") else results.solver).termination_condition
        word, point = getattr(condition, "name", str(condition)), [v.value for v in variables]
        status = STATUSES.get(word, "feasible" if word in STOPPED and None not in point else None)
        objective = getattr(results, "incumbent_objective", getattr(results, "best_feasible_objective", None))
        return Claimed(status, point, objective, digits=8 if is_cbc(results) else None)

    return program, claimed


def evaluated(term: Any) -> Fraction:
    """Pyomo would add up the terms of fixed variables in floating point, and so round a limit."""
    if isinstance(term, expr.SumExpression):
        return sum(map(evaluated, term.args), Fraction())
    if isinstance(term, expr.ProductExpression):
        return evaluated(term.arg(0)) * evaluated(term.arg(1))
    if isinstance(term, expr.DivisionExpression):
        return evaluated(term.arg(0)) / evaluated(term.arg(1))
    return -evaluated(term.arg(0)) if isinstance(term, expr.NegationExpression) else exact(value(term))


def is_cbc(results: Any) -> bool:
    """Pyomo's plugin does not name the solver, but it alone reports these statistics."""
    return hasattr(results, "solver") and "black_box" in str(results.solver).lower().replace(" ", "_")
