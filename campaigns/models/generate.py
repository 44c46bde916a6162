"""Small random models with all that writers and readers get wrong. Each has one kind of name, so that a difference has one cause."""

import random
from collections.abc import Callable
from dataclasses import replace
from math import inf

from .model import Indicator, Model, Row, Sos, Terms, Variable

KEYWORDS = "end free bounds st inf min max bin gen sos e1 E2 obj RHS BOUND MARKER RANGES NAME S1 integer semi nan".split()

# From a stem and a number, to a name.
NAMINGS: dict[str, Callable[[random.Random, str, int], str]] = {
    "plain": lambda rng, stem, n: f"{stem}{n}",
    "hyphens": lambda rng, stem, n: rng.choice([f"{stem}{n}_San-Diego", f"{stem}-{n}", f"{stem}{n}-{stem}{n + 1}", f"{stem}{n}"]),
    "blanks": lambda rng, stem, n: rng.choice([f"{stem} {n}", f"{stem}{n} New York", f"{stem}{n}"]),
    "brackets": lambda rng, stem, n: rng.choice([f"{stem}[{n}]", f"{stem}[{n},a-b]", f"{stem}({n},2)", f"{stem}{{{n}}}", f"{stem}[{n},-1]"]),
    "digits": lambda rng, stem, n: rng.choice([f"{n + 1}{stem}", f"{n + 2}{stem}0", f"{n + 1}", f"{stem}{n}", f".{n}{stem}"]),
    "keywords": lambda rng, stem, n: rng.choice(KEYWORDS) if rng.random() < 0.4 else f"{stem}{n}",
    "repeated": lambda rng, stem, n: f"{stem}{n // 2}",
    "repeated-rows": lambda rng, stem, n: f"{stem}{n}" if stem == "x" else stem,
    "signs": lambda rng, stem, n: f"{stem}{rng.choice('+*/:<>=^#$%&!?@|~.,;é')}{n}",
    "long": lambda rng, stem, n: f"{stem}_{'long_' * rng.choice([2, 12, 60])}{n}",
}


def random_model(rng: random.Random, features: set[str], naming: str | None = None) -> Model:
    """Its limits mostly hold one point, so that about two models in three have an optimum."""
    naming = naming or rng.choice(["plain", "plain", *NAMINGS])
    wanted = {feature for feature in sorted(features) if rng.random() < 0.3}
    divisors = rng.choice([[1], [1, 2, 4, 64], [1, 10, 100], [1, 3, 7]])
    share_of_integers = rng.choice([0, 0.5, 0.5, 1])
    far = rng.choice([inf] * 7 + [1e6, 1e20, 1e30])
    taken: set[tuple[bool, str]] = set()

    def name(stem: str, n: int) -> str:
        chosen = NAMINGS[naming](rng, stem, n)
        if (stem == "x", chosen) in taken and not naming.startswith("repeated"):
            chosen = f"{stem}_{n}"
        taken.add((stem == "x", chosen))
        return chosen

    def number() -> float:
        return rng.choice([-1, 1]) * rng.randint(1, 12) / rng.choice(divisors)

    def around(middle: float) -> tuple[float, float]:
        low, high = round(middle) - rng.randint(0, 12), round(middle) + rng.randint(1, 12) + rng.choice([0, 0, 0.5])
        return rng.choice([(low, high), (low, high), (low, far), (-far, high), (-far, high)])

    def variable(j: int) -> Variable:
        plain = Variable(name("x", j), integer=rng.random() < share_of_integers)
        if "semi" in wanted and rng.random() < 0.4:
            point[j] = rng.choice([0, 5])
            return replace(plain, low=rng.randint(1, 5), high=rng.randint(5, 12), semi=True)
        usual = [(0, far), (-far, far), (point[j], point[j]), (0, 1), *(around(point[j]) for _ in range(5))]
        low, high = rng.choice([ends for ends in usual if ends[0] <= point[j] <= ends[1]])
        return replace(plain, low=low, high=high)

    def terms(least: int) -> Terms:
        return {j: number() for j in rng.sample(range(len(point)), rng.randint(least, len(point)))}

    def row(stem: str, n: int, shift: float) -> Row:
        parts = terms(1)
        middle = sum(c * point[j] for j, c in parts.items()) + shift
        if rng.random() < 0.15 and middle * 64 % 1 == 0 and all(c * 64 % 1 == 0 for c in parts.values()):
            return Row(name(stem, n), parts, middle, middle)
        return Row(name(stem, n), parts, *around(middle))

    point = [rng.choice([0, 0, 1, 1, -3, 5]) for _ in range(rng.randint(3, 7))]
    variables = [variable(j) for j in range(len(point))]
    rows = [row("r", n, rng.choice([0] * 11 + [40])) for n in range(rng.randint(2, 6))]
    objective = terms(len(point) - 1)
    sets, indicators = [], []
    for n in range(rng.randint(1, 2) if "sos" in wanted else 0):
        members = rng.sample(range(len(point)), rng.randint(3, len(point)))
        for j in members:
            if not variables[j].semi:
                variables[j] = replace(variables[j], low=rng.choice([0, 0, -4]), high=rng.randint(5, 9))
        sets.append(Sos(name("s", n), rng.randint(1, 2), dict(zip(members, rng.sample(range(1, 20), len(members))))))
    for n in range(rng.randint(1, 2) if "indicators" in wanted else 0):
        implied = row("i", n, number())
        _, relation, limit = rng.choice(implied.sides())
        if abs(limit) < 1e6:
            implied = replace(implied, low=-inf if relation == "<" else limit, high=inf if relation == ">" else limit)
            indicators.append(Indicator(len(variables), rng.random() < 0.5, implied))
            objective[len(variables)] = number()
            variables.append(Variable(name("x", len(variables)), 0, 1, integer=True))
    return Model(variables, rows, objective, rng.choice([0, number()]), rng.random() < 0.5, indicators, sets, naming)
