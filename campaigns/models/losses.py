"""What each writer leaves out of a file. `docs/linear-programs.md` tells users the same."""

from collections.abc import Callable
from dataclasses import replace

from .model import Model, Row, Terms


def negated(model: Model) -> Model:
    if not model.maximize:
        return model
    return replace(model, maximize=False, objective={j: -c for j, c in model.objective.items()}, constant=-model.constant)


def rounded(model: Model, layout: str) -> Model:
    def terms(parts: Terms) -> Terms:
        return {j: float(format(c, layout)) for j, c in parts.items()}

    def row(each: Row) -> Row:
        return Row(each.name, terms(each.terms), float(format(each.low, layout)), float(format(each.high, layout)))

    indicators = [replace(each, row=row(each.row)) for each in model.indicators]
    goal, constant = terms(model.objective), float(format(model.constant, layout))
    return replace(model, rows=[*map(row, model.rows)], indicators=indicators, objective=goal, constant=constant)


KINDS: dict[str, Callable[[Model], Model]] = {
    "constant": lambda model: replace(model, constant=0),
    "sense": lambda model: replace(model, maximize=False),
    "sign": negated,
    "sets": lambda model: replace(model, sets=[]),
    "digits": lambda model: rounded(model, ".6g"),
    "decimals": lambda model: rounded(model, ".5f"),
}

# By library, and then by the end of the file's name.
LOSSES: dict[str, dict[str, list[str]]] = {
    "pulp": {".lp": ["constant"], ".mps": ["constant", "sets"]},
    "pyomo": {},
    "highspy": {},
    "pyscipopt": {},
    "ortools": {"": ["digits"]},
    "mip": {".lp": ["constant", "sign", "sets", "decimals"], ".mps": ["constant", "sense", "sets"]},
    "gurobipy": {},
}


def written(model: Model, tool: str, way: str) -> tuple[Model, list[str]]:
    """The model that a file holds, and the kinds of loss that changed it."""
    lost: list[str] = []
    for kind in (kind for end, kinds in LOSSES[tool].items() if way.endswith(end) for kind in kinds):
        if (rest := KINDS[kind](model)) != model:
            model, lost = rest, [*lost, kind]
    return model, lost
