"""How far a solver's point is from a program. This chooses the loosening and words the report; the checker decides what is valid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from . import _native
from ._model import Program
from ._numbers import Number, decimal, exact, scale
from ._posed import PosedProgram

INTEGRALITY = 1e-5
"""The widest of the solvers' default tolerances for an integer, and for the zero of a set or a semi-continuous variable."""


@dataclass(frozen=True)
class Miss:
    name: str
    amount: Fraction
    loosening: Fraction | None
    """The least that makes up for it, if any does."""
    text: str


def passing(name: str, value: Fraction, limit: Fraction, is_integer: bool = False) -> Miss:
    amount = abs(value - limit)
    text = f"{name} is {decimal(value)}, {'above' if value > limit else 'below'} its limit {decimal(limit)} by {decimal(amount, 3)}"
    return Miss(name, amount, None if is_integer else amount / scale(limit), text)


def completed(program: Program, point: Sequence[float | None]) -> list[Number | None]:
    """Solvers give no value to a variable that is fixed or stands nowhere, and any within its bounds will do."""
    if len(point) != len(program.columns):
        return [None] * len(program.columns)
    if None not in point:
        return list(point)
    used = {j for j, c in [*zip(program.indices, program.values), *program.costs.items()] if c}

    def any_value(j: int) -> Number | None:
        lower, upper = program.lower[j], program.upper[j]
        value = max(lower, min(upper, 0))
        value = (-(-value // 1) if value > 0 else value // 1) if program.integer[j] else value
        return value if j not in used or lower == upper else None

    return [any_value(j) if value is None else value for j, value in enumerate(point)]


def beyond_set(kind: int, members: list[int], point: Sequence[Number]) -> list[int]:
    """The members that would have to be zero, if the largest may stay."""
    first = max(range(len(members)), key=lambda at: sum(abs(float(point[j])) for j in members[at : at + kind]), default=0)
    return [j for j in members[:first] + members[first + kind :] if point[j]]


def rounded(program: Program, point: Sequence[Number], loosen: Fraction) -> list[Number]:
    """No loosening moves an integer or a zero, so those that are nearly so are made so."""
    reach = max(INTEGRALITY, float(loosen))
    point = [round(v) if is_integer and abs(float(v - round(v))) <= reach else v for v, is_integer in zip(point, program.integer)]
    zeros = [j for j in program.semi if not program.lower[j] <= point[j] <= program.upper[j]]
    for j in zeros + [j for _, kind, members in program.sets for j in beyond_set(kind, members, point)]:
        point[j] = 0 if -reach <= point[j] <= reach else point[j]
    return point


def misses(posed: PosedProgram, point: Sequence[Number]) -> Iterator[Miss]:
    program, semi = posed.program, set(posed.program.semi)
    for row, total, limit in _native.violations(program, point):
        if row not in program.guards or point[program.guards[row][0]] == program.guards[row][1]:
            yield passing(posed.rows[row], exact(total), exact(limit))
    for j, (value, lower, upper, is_integer) in enumerate(zip(point, program.lower, program.upper, program.integer)):
        if is_integer and value != round(value):
            amount = abs(exact(value) - round(value))
            yield Miss(posed.columns[j], amount, None, f"{posed.columns[j]} is {decimal(value)}, which is no integer")
        elif not (lower <= value <= upper or value == 0 and j in semi):
            yield passing(posed.columns[j], exact(value), exact(lower if value < lower else upper), is_integer)
    for at, (_, kind, members) in enumerate(program.sets):
        if beyond := beyond_set(kind, members, point):
            names = ", ".join(posed.columns[j] for j in members if point[j])
            allowed = "one member" if kind == 1 else "two neighbours"
            amount = max(abs(exact(point[j])) for j in beyond)
            yield Miss(posed.sets[at], amount, None, f"{posed.sets[at]} allows {allowed} not to be zero, and {names} are not")


def objective(program: Program, point: Sequence[Number]) -> tuple[Fraction, Fraction]:
    """Its value, and the sum of the sizes of its terms, to which an error of rounding is proportional."""
    terms = [exact(program.constant), *(exact(c) * exact(point[j]) for j, c in program.costs.items() if c and point[j])]
    return sum(terms, Fraction()), sum(map(abs, terms), Fraction())


def power_of_ten(least: Fraction) -> Fraction:
    power = Fraction(10) ** Decimal(decimal(least, 1)).adjusted()
    return power if power >= least else 10 * power


def points_printed_as(program: Program, point: Sequence[Number], digits: int) -> Program:
    """The program without its objective, held to the points that round to this one."""
    lower, upper, semi = list(program.lower), list(program.upper), set(program.semi)
    for j, value in enumerate(map(exact, point)):
        reach = 0 if program.integer[j] or not value else Fraction(10) ** (Decimal(decimal(value)).adjusted() + 1 - digits)
        lower[j], upper[j] = (0, 0) if j in semi and not value else (max(lower[j], value - reach), min(upper[j], value + reach))
    return replace(program, lower=lower, upper=upper, semi=[], costs={}, constant=0)
