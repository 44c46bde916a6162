"""A model apart from any library, and its meaning as SMT-LIB."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import inf

Terms = dict[int, float]
"""Coefficients, by the index of the variable."""


@dataclass(frozen=True)
class Variable:
    name: str
    low: float = 0
    high: float = inf
    integer: bool = False
    semi: bool = False


@dataclass(frozen=True)
class Row:
    name: str
    terms: Terms
    low: float = -inf
    high: float = inf

    def sides(self) -> list[tuple[str, str, float]]:
        """Names, relations and limits, for a library that has no ranges."""
        if self.low == self.high:
            return [(self.name, "=", self.low)]
        sides = [(relation, limit) for relation, limit in [(">", self.low), ("<", self.high)] if abs(limit) != inf]
        return [(self.name + suffix, *side) for suffix, side in zip(["", "_2"], sides)]


@dataclass(frozen=True)
class Indicator:
    variable: int
    value: bool
    row: Row


@dataclass(frozen=True)
class Sos:
    name: str
    kind: int
    weights: Terms


@dataclass(frozen=True)
class Model:
    variables: list[Variable]
    rows: list[Row]
    objective: Terms
    constant: float = 0
    maximize: bool = False
    indicators: list[Indicator] = field(default_factory=list)
    sets: list[Sos] = field(default_factory=list)
    naming: str = "plain"


@dataclass(frozen=True)
class Result:
    """What a library's own solver says."""

    status: str
    """`optimal`, `infeasible`, `unbounded`, `infeasible or unbounded` or `unknown`."""
    objective: float | None = None
    answer: object = None
    """What the library returned, if it keeps that apart from the model."""

    def agrees(self, claim: str) -> bool:
        word, _, value = claim.partition(" ")
        if word == self.status == "optimal" and self.objective is not None:
            return abs(Fraction(value) - Fraction(self.objective)) <= 1e-6 * max(1, abs(self.objective))
        return word in self.status.split(" or ")


def finite(limit: float) -> float | None:
    return None if abs(limit) == inf else limit


def related(left: object, relation: str, right: object) -> object:
    return getattr(left, {"<": "__le__", ">": "__ge__", "=": "__eq__"}[relation])(right)


def smtlib(model: Model) -> str:
    """Shares nothing with a reader of MPS or LP, or an adapter. A limit of 1e20 or more is infinite, as in the solvers."""

    def number(value: float) -> str:
        exact = Fraction(repr(value))
        size = f"(/ {abs(exact.numerator)}.0 {exact.denominator}.0)"
        return f"(- {size})" if exact < 0 else size

    def total(terms: Terms) -> str:
        return f"(+ 0.0 0.0 {' '.join(f'(* {number(c)} {x[j]})' for j, c in terms.items())})"

    def within(term: str, low: float, high: float) -> str:
        sides = [f"({sign} {term} {number(end)})" for sign, end in [(">=", low), ("<=", high)] if abs(end) < 1e20]
        return f"(and true true {' '.join(sides)})"

    x = [f"(to_real x{j})" if v.integer else f"x{j}" for j, v in enumerate(model.variables)]
    facts = [f"(or {within(x[j], v.low, v.high)} {f'(= {x[j]} 0.0)' if v.semi else 'false'})" for j, v in enumerate(model.variables)]
    facts += [within(total(row.terms), row.low, row.high) for row in model.rows]
    for each in model.indicators:
        facts.append(f"(=> (= x{each.variable} {each.value:d}) {within(total(each.row.terms), each.row.low, each.row.high)})")
    for sos in model.sets:
        order = sorted(sos.weights, key=lambda j: sos.weights[j])
        facts += [f"(or (= {x[a]} 0.0) (= {x[b]} 0.0))" for at, a in enumerate(order) for b in order[at + sos.kind :]]
    lines = [f"(declare-const x{j} {'Int' if v.integer else 'Real'})" for j, v in enumerate(model.variables)]
    lines += [f"(assert {fact})" for fact in facts]
    goal = f"({'maximize' if model.maximize else 'minimize'} (+ {total(model.objective)} {number(model.constant)}))"
    return "\n".join([*lines, goal, "(check-sat)\n"])
