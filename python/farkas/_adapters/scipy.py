"""SciPy has no model, so a call that is not yet made stands for one: `functools.partial(linprog, c, ...)`, or a dict of keywords."""

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy import optimize, sparse

from .._errors import InputError
from .._model import Claimed, Program, Status
from . import Reading

STATUSES: dict[int, Status] = {0: "optimal", 2: "infeasible", 3: "unbounded"}
Block = tuple[str, Any, Any, Any]
"""A name, a matrix, and the lower and upper limits of its rows."""


def read(model: Any) -> Reading:
    function, given, keywords = (function_of(model), (), model) if isinstance(model, Mapping) else (model.func, model.args, model.keywords)
    if function not in (optimize.linprog, optimize.milp):
        raise TypeError("a functools.partial must be of scipy.optimize.linprog or milp")
    arguments = inspect.signature(function).bind(*given, **keywords).arguments
    costs = floats(arguments["c"]).ravel()
    lower, upper, blocks = (of_linprog if function is optimize.linprog else of_milp)(arguments)
    kinds = each(0 if arguments.get("integrality") is None else arguments["integrality"], costs.size)
    program = Program(
        columns=[f"x[{j}]" for j in range(costs.size)],
        lower=each(lower, costs.size),
        upper=each(upper, costs.size),
        integer=[kind in (1, 3) for kind in kinds],
        semi=[j for j, kind in enumerate(kinds) if kind in (2, 3)],
        costs=dict(enumerate(costs.tolist())),
    )
    for name, matrix, low, high in blocks:
        matrix = sparse.csr_array(matrix if sparse.issparse(matrix) else np.atleast_2d(floats(matrix)), dtype=float)
        if matrix.shape[1] != costs.size:
            raise InputError(f"{name} has {matrix.shape[1]} columns, and c has {costs.size}")
        program.rows += [f"{name}[{i}]" for i in range(matrix.shape[0])]
        program.row_lower += each(low, matrix.shape[0])
        program.row_upper += each(high, matrix.shape[0])
        program.starts += (matrix.indptr[1:].astype(np.int64) + len(program.indices)).tolist()
        program.indices += matrix.indices.tolist()
        program.values += matrix.data.tolist()

    def claimed(result: Any) -> Claimed:
        if result is None:
            raise TypeError("SciPy keeps the answer apart: call verify(model, result), with what linprog or milp returned")
        if result.status == 4 and "unbounded or infeasible" in result.message:
            return Claimed("infeasible or unbounded")
        status = STATUSES.get(result.status, "feasible" if result.status == 1 and result.x is not None else None)
        return Claimed(status) if result.x is None else Claimed(status, floats(result.x).tolist(), result.fun)

    return program, claimed


def floats(array: Any) -> Any:
    return np.asarray(array.toarray() if sparse.issparse(array) else array, dtype=float)


def each(array: Any, size: int) -> list[Any]:
    return list(np.broadcast_to(floats(array).ravel(), size).tolist())


def function_of(keywords: Mapping[str, Any]) -> Any:
    """The two differ in what they make of `bounds`: a pair for each variable, or a pair of arrays."""
    if "constraints" in keywords or isinstance(keywords.get("bounds"), optimize.Bounds):
        return optimize.milp
    if keywords.keys() <= {"c", "bounds", "integrality", "options"} and np.ndim(np.array(keywords.get("bounds"), dtype=object)) > 1:
        raise InputError("these keywords could be linprog's or milp's; pass functools.partial(linprog, ...) or partial(milp, ...)")
    return optimize.linprog


def of_linprog(arguments: Mapping[str, Any]) -> tuple[Any, Any, list[Block]]:
    bounds = floats([] if arguments.get("bounds") is None else arguments["bounds"])
    if bounds.size > 2 and bounds.shape[1:] != (2,):
        raise InputError("the bounds of linprog are one pair, or a pair for each variable")
    lower, upper = (bounds if bounds.size else floats([0, None])).reshape(-1, 2).T
    get = arguments.get
    blocks: list[Block] = [("A_ub", get("A_ub"), -np.inf, get("b_ub")), ("A_eq", get("A_eq"), get("b_eq"), get("b_eq"))]
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper), [b for b in blocks if b[1] is not None]


def of_milp(arguments: Mapping[str, Any]) -> tuple[Any, Any, list[Block]]:
    def constraint(given: Any) -> Any:
        return given if isinstance(given, optimize.LinearConstraint) else optimize.LinearConstraint(*given)

    bounds, given = arguments.get("bounds"), arguments.get("constraints")
    bounds = bounds if isinstance(bounds, optimize.Bounds) else optimize.Bounds(*((0, np.inf) if bounds is None else bounds))
    given = [] if given is None else [given] if isinstance(given, optimize.LinearConstraint) else list(given)
    # As milp does, three items are first tried as one constraint.
    try:
        given = [constraint(given)] if len(given) == 3 else given
    except (TypeError, ValueError):
        pass
    names = ["constraints"] if len(given) == 1 else [f"constraints[{k}]" for k in range(len(given))]
    return bounds.lb, bounds.ub, [(name, row.A, row.lb, row.ub) for name, row in zip(names, map(constraint, given))]
