"""Small problems for other solvers. Each has a twin that differs a little, and for which its answer is wrong."""

import random
from collections.abc import Callable
from dataclasses import dataclass, field, replace

Limit = float | None
Row = tuple[dict[str, float], Limit, Limit]


@dataclass(frozen=True)
class Program:
    """A minimisation, since GLPK and CBC read no other sense from MPS. Every lower bound is zero."""

    costs: dict[str, float]
    rows: list[Row]
    upper: dict[str, float] = field(default_factory=dict)
    integers: frozenset[str] = frozenset()
    constant: float = 0
    # The least value but zero of each semi-continuous variable, and the members of each SOS1.
    semi: dict[str, float] = field(default_factory=dict)
    sets: list[list[str]] = field(default_factory=list)
    # For a row, the binary variable that switches it on.
    indicators: dict[int, str] = field(default_factory=dict)

    def mps(self) -> str:
        """Each field stands where fixed MPS has it, as far as long numbers allow, since SoPlex and CBC guess by that."""

        def record(code: str, first: str, second: str = "", value: Limit = None) -> str:
            return f" {code:2} {first:8}  {second:8}  {'' if value is None else repr(value)}".rstrip()

        lines = ["NAME          p", "ROWS", record("N", "cost")]
        for number, (_, low, high) in enumerate(self.rows):
            lines.append(record("L" if low is None else "E" if low == high else "G", f"row{number}"))
        lines.append("COLUMNS")
        for name, cost in self.costs.items():
            entries = [record("", name, "cost", cost)]
            entries += [record("", name, f"row{k}", row[0][name]) for k, row in enumerate(self.rows) if name in row[0]]
            marks = [f"    M         'MARKER'                 '{mark}'" for mark in ("INTORG", "INTEND")]
            lines += [marks[0], *entries, marks[1]] if name in self.integers else entries
        lines += ["RHS", *([record("", "rhs", "cost", -self.constant)] if self.constant else [])]
        lines += [record("", "rhs", f"row{k}", high if low is None else low) for k, (_, low, high) in enumerate(self.rows)]
        widths = {k: b - a for k, (_, a, b) in enumerate(self.rows) if a is not None and b is not None and a != b}
        lines += ["RANGES"] * bool(widths) + [record("", "rng", f"row{k}", round(width, 6)) for k, width in widths.items()]
        lines += ["BOUNDS", *(record("LO", "bnd", name, least) for name, least in self.semi.items())]
        lines += [record("SC" if name in self.semi else "UP", "bnd", name, most) for name, most in self.upper.items()]
        lines += ["SOS"] * bool(self.sets)
        for number, members in enumerate(self.sets):
            lines += [record("S1", f"set{number}"), *(f"    {name:8}  {k + 1}" for k, name in enumerate(members))]
        lines += ["INDICATORS"] * bool(self.indicators)
        lines += [record("IF", f"row{k}", name, 1) for k, name in self.indicators.items()]
        return "\n".join([*lines, "ENDATA\n"])


def price(rng: random.Random) -> float:
    return round(rng.uniform(1, 30), 2)


def diet(rng: random.Random) -> Program:
    costs = {f"buy[{k}]": price(rng) for k in range(rng.randint(5, 9))}
    needs = [rng.randint(20, 30) * 10.0 ** rng.randint(1, 3) for _ in range(rng.randint(3, 5))]
    forms = [{name: round(rng.uniform(0.1, 9) * need / 1000, 3) for name in costs} for need in needs]
    rows: list[Row] = [(form, need, need * 4) for form, need in zip(forms, needs)]
    return Program(costs, rows, dict.fromkeys(costs, 500), constant=rng.choice([0, 1.5]))


def transport(rng: random.Random) -> Program:
    """The demands are computed in floating point."""
    plants, markets = range(rng.randint(2, 4)), range(rng.randint(3, 5))
    demands = [rng.randint(100, 900) / 7 for _ in markets]
    costs = {f"ship{p}_{m}": price(rng) for p in plants for m in markets}
    rows: list[Row] = [({f"ship{p}_{m}": 1 for p in plants}, demands[m], demands[m]) for m in markets]
    rows += [({f"ship{p}_{m}": 1 for m in markets}, None, 1.2 * sum(demands) / len(plants)) for p in plants]
    return Program(costs, rows)


def facilities(rng: random.Random) -> Program:
    sites, clients = range(rng.randint(3, 4)), range(rng.randint(4, 6))
    opening = {f"open{s}": 10 * price(rng) for s in sites}
    loads = [rng.randint(3, 19) for _ in clients]
    costs = {name: round(cost, 1) for name, cost in opening.items()} | {f"x{s}_{c}": price(rng) for s in sites for c in clients}
    rows: list[Row] = [({f"x{s}_{c}": 1 for s in sites}, 1, 1) for c in clients]
    for s in sites:
        rows.append(({**{f"x{s}_{c}": loads[c] for c in clients}, f"open{s}": -round(0.47 * sum(loads))}, None, 0))
    return Program(costs, rows, dict.fromkeys(opening, 1), frozenset(opening))


def whole_diet(rng: random.Random) -> Program:
    program = diet(rng)
    return replace(program, integers=frozenset(list(program.costs)[::2]))


def with_choices(rng: random.Random) -> Program:
    """A diet with an ordered set, least orders, and a row that holds only if a discount is taken."""
    program = diet(rng)
    names = list(program.costs)
    rows: list[Row] = [*program.rows, ({names[2]: 1, names[3]: 1}, rng.randint(50, 200) / 3, None)]
    return replace(
        program,
        costs=program.costs | {"deal": -20 * price(rng)},
        rows=rows,
        upper=program.upper | {"deal": 1},
        integers=frozenset(["deal"]),
        semi=dict.fromkeys(names[3:], rng.randint(20, 90)),
        sets=[names[:3]],
        indicators={len(rows) - 1: "deal"},
    )


def optimal(program: Program) -> tuple[Program, Program]:
    """With the costs negated, what was cheapest is dearest."""
    return program, replace(program, costs={name: -cost for name, cost in program.costs.items()})


def infeasible(program: Program) -> tuple[Program, Program]:
    """A budget that is too small, and one that is ample."""
    small, ample = (replace(program, rows=[*program.rows, (program.costs, None, most)]) for most in (3.0, 1e6))
    return small, ample


def unbounded(program: Program) -> tuple[Program, Program]:
    """Two more variables that may grow together, or that have a bound."""
    rows: list[Row] = [*program.rows, ({"long": 3, "short": -7}, 1, 1)]
    endless = replace(program, costs=program.costs | {"long": -2.5, "short": 1}, rows=rows)
    return endless, replace(endless, upper=program.upper | {"long": 1000})


def formula(rng: random.Random, is_satisfiable: Callable[[str], bool]) -> tuple[str, str]:
    """An unsatisfiable random formula, and the same with its last clause made true."""
    count = rng.randint(20, 50)
    clauses = [" ".join(str(rng.choice([v, -v])) for v in rng.sample(range(1, count + 1), 3)) for _ in range(9 * count)]

    def text(chosen: list[str]) -> str:
        return f"p cnf {count} {len(chosen)}\n" + "".join(f"{clause} 0\n" for clause in chosen)

    low, high = 0, len(clauses)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if is_satisfiable(text(clauses[:middle])) else (low, middle)
    return text(clauses[:high]), text([*clauses[:low], "1 -1"])


def script(rng: random.Random, kind: str, is_satisfiable: Callable[[str], bool]) -> tuple[str, str]:
    """A script whose queries are satisfiable but for the last, and the same with that one satisfiable too."""
    logic, has_divisible = kind.split()[0], kind.endswith(" with divisible")
    sort = "Int" if logic.endswith("IA") else "Real"

    def number() -> str:
        value = rng.randint(-4, 6)
        return f"(- {-value})" if value < 0 else str(value)

    def term() -> str:
        x, y = rng.sample("xyz", 2)
        forms = [x, f"(+ {x} {number()})", f"(- (* 2 {x}) (* 3 {y}))"]
        return rng.choice(forms + [f"(f {x})"] * ("UF" in logic) + [f"(* {x} {y})"] * 2 * (logic == "QF_NRA"))

    def atom() -> str:
        if sort == "Int" and rng.random() < 0.15:
            return ("((_ divisible {}) {})" if has_divisible else "(= 0 (mod {1} {0}))").format(rng.randint(2, 4), term())
        return f"({rng.choice(['<', '<=', '>', '>=', '='])} {term()} {rng.choice([term(), '0', '0'])})"

    start = f"(set-logic {logic})\n" + "".join(f"(declare-const {name} {sort})\n" for name in "xyz")
    start += f"(declare-fun f ({sort}) {sort})\n" * ("UF" in logic)
    if rng.random() < 0.5:
        start += f"(push 1)\n(assert (< x y))\n(assert (< y {rng.choice('xz')}))\n(check-sat)\n(pop 1)\n"
    while True:
        longer = start + f"(assert {atom() if rng.random() < 0.6 else f'(or {atom()} {atom()})'})\n"
        if not is_satisfiable(longer + "(check-sat)\n"):
            return longer + "(check-sat)\n", start + "(check-sat)\n"
        start = longer
