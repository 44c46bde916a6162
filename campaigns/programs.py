"""Random linear and mixed-integer programs, and the files that other people's writers make of them."""

import random
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import highspy
import pulp
import pyscipopt

Range = tuple[Decimal | None, Decimal | None]
Form = dict[str, Decimal]


@dataclass(frozen=True)
class Program:
    """Every number is short in binary and in decimal, so a writer that works in floating point prints it exactly."""

    bounds: dict[str, Range]
    integers: list[str]
    rows: list[tuple[Form, Range]]
    maximize: bool
    objective: Form
    constant: Decimal

    def sides(self) -> list[tuple[Form, str, Decimal]]:
        ranges = [*self.rows, *(({name: Decimal(1)}, ends) for name, ends in self.bounds.items())]
        return [(form, sign, end) for form, ends in ranges for sign, end in zip((">=", "<="), ends) if end is not None]


def program(rng: random.Random, has_integers: bool) -> Program:
    def number() -> Decimal:
        return Decimal(rng.choice([-1, 1]) * rng.randint(1, 12)) / rng.choice([1, 1, 1, 2, 4, 64])

    def around(middle: Decimal) -> Range:
        """Mostly a range that holds the middle, so that most programs are feasible."""
        low, high = middle - rng.randint(-1, 12), middle + rng.randint(1, 12)
        return rng.choice([(low, high), (low, high), (low, None), (None, high), (None, high), (middle, middle)])

    names = [f"x{index}" for index in range(rng.randint(1, 7))]
    integers = [name for name in names if has_integers and rng.random() < 0.7]
    point = {name: Decimal(rng.choice([0, 1, 1, -3, 5])) for name in names}
    usual: list[Range] = [(Decimal(0), None), (Decimal(0), Decimal(1)), (None, None)]
    bounds = {name: rng.choice(usual) if rng.random() < 0.4 else around(point[name]) for name in names}
    forms = [{name: number() for name in rng.sample(names, rng.randint(1, len(names)))} for _ in range(rng.randint(1, 5))]
    objective, constant = {name: number() for name in names}, rng.choice([Decimal(0), number()])
    rows = [(form, around(sum((c * point[name] for name, c in form.items()), Decimal(0)))) for form in forms]
    return Program(bounds, integers, rows, rng.random() < 0.5, objective, constant)


def smtlib(model: Program) -> str:
    """In the form that `farkas print` has."""

    def number(value: Decimal) -> str:
        return f"{value:.6f}" if value >= 0 else f"(- {-value:.6f})"

    def total(form: Form) -> str:
        parts = (f"(* {number(c)} {f'(to_real {x})' if x in model.integers else x})" for x, c in form.items())
        return f"(+ 0.0 {' '.join(parts)})"

    lines = [f"(declare-const {name} {'Int' if name in model.integers else 'Real'})" for name in model.bounds]
    lines += [f"(assert ({sign} {total(form)} {number(end)}))" for form, sign, end in model.sides()]
    sense = "maximize" if model.maximize else "minimize"
    return "\n".join([*lines, f"({sense} (+ {total(model.objective)} {number(model.constant)}))\n"])


def algebra(form: Form, times: str) -> str:
    return " ".join(f"{'-' if c < 0 else '+'} {abs(c):f}{times}{name}" for name, c in form.items())


def by_hand(model: Program, path: Path) -> None:
    lines = [f"int {name}" for name in model.integers]
    lines.append(f"{'maximize' if model.maximize else 'minimize'} {model.constant:f} {algebra(model.objective, '')}")
    path.write_text("\n".join([*lines, *(f"{algebra(form, ' ')} {sign} {end:f}" for form, sign, end in model.sides())]))


def floats(ends: Range) -> tuple[float | None, float | None]:
    return (None if ends[0] is None else float(ends[0]), None if ends[1] is None else float(ends[1]))


def by_highs(model: Program, path: Path) -> None:
    def finite(ends: Range) -> tuple[float, float]:
        low, high = floats(ends)
        return (-highspy.kHighsInf if low is None else low, highspy.kHighsInf if high is None else high)

    highs, names = highspy.Highs(), list(model.bounds)
    highs.silent()
    for name, ends in model.bounds.items():
        kind = highspy.HighsVarType.kInteger if name in model.integers else highspy.HighsVarType.kContinuous
        highs.addVariable(*finite(ends), obj=float(model.objective[name]), type=kind, name=name)
    for form, ends in model.rows:
        highs.addRow(*finite(ends), len(form), [names.index(name) for name in form], [float(c) for c in form.values()])
    highs.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize)
    highs.changeObjectiveOffset(float(model.constant))
    highs.writeModel(str(path))


def by_scip(model: Program, path: Path) -> None:
    scip = pyscipopt.Model()
    scip.hideOutput()
    x = {name: scip.addVar(name, "CI"[name in model.integers], *floats(ends)) for name, ends in model.bounds.items()}
    for form, ends in model.rows:
        scip.addCons(pyscipopt.ExprCons(pyscipopt.quicksum(float(c) * x[name] for name, c in form.items()), *floats(ends)))
    objective = pyscipopt.quicksum(float(c) * x[name] for name, c in model.objective.items()) + float(model.constant)
    scip.setObjective(objective, "maximize" if model.maximize else "minimize")
    scip.writeProblem(str(path), verbose=False)


def by_pulp(model: Program, path: Path) -> None:
    problem = pulp.LpProblem("model", pulp.LpMaximize if model.maximize else pulp.LpMinimize)
    kinds = (pulp.LpContinuous, pulp.LpInteger)
    x = {name: pulp.LpVariable(name, *floats(ends), kinds[name in model.integers]) for name, ends in model.bounds.items()}
    # PuLP writes no constant of the objective, so a fixed variable carries it.
    one = pulp.LpVariable("one", 1, 1)
    problem += pulp.lpSum(float(c) * x[name] for name, c in model.objective.items()) + float(model.constant) * one
    for form, ends in model.rows:
        total, (low, high) = pulp.lpSum(float(c) * x[name] for name, c in form.items()), floats(ends)
        for row in ([] if low is None else [total >= low]) + ([] if high is None else [total <= high]):
            problem += row
    if path.suffix == ".lp":
        problem.writeLP(path)
    else:
        problem.writeMPS(path, with_objsense=True)


def by_glpk(model: Program, path: Path) -> None:
    """GLPK writes no constant into LP and no sense into MPS, so a fixed variable carries one, and a section the other."""
    lines = ["var one = 1;"]
    for name, ends in model.bounds.items():
        limits = [f"{sign} {end:f}" for sign, end in zip((">=", "<="), ends) if end is not None]
        lines.append(f"var {name} {', '.join(limits + ['integer'] * (name in model.integers))};")
    objective = algebra({**model.objective, "one": model.constant}, " * ")
    lines.append(f"{'maximize' if model.maximize else 'minimize'} cost: {objective};")
    for number, (form, (low, high)) in enumerate(model.rows):
        total = algebra(form, " * ")
        row = f"{total} <= {high:f}" if low is None else f"{total} >= {low:f}" if high is None else f"{low:f} <= {total} <= {high:f}"
        lines.append(f"s.t. r{number}: {row};")
    source = path.with_suffix(".mod")
    source.write_text("\n".join([*lines, "end;\n"]))
    option = "--wlp" if path.suffix == ".lp" else "--wmps" if "fixed" in path.name else "--wfreemps"
    subprocess.run(["glpsol", "--check", "-m", source, option, path], capture_output=True, check=True)
    if path.suffix == ".mps" and model.maximize:
        path.write_text(path.read_text().replace("\nROWS", "\nOBJSENSE\n    MAX\nROWS"))


WRITERS: dict[str, Callable[[Program, Path], None]] = {
    "plain.ineq": by_hand,
    "highs.mps": by_highs,
    "highs.lp": by_highs,
    "scip.mps": by_scip,
    "scip.lp": by_scip,
    "glpk.mps": by_glpk,
    "glpk-fixed.mps": by_glpk,
    "glpk.lp": by_glpk,
    "pulp.mps": by_pulp,
    "pulp.lp": by_pulp,
}
