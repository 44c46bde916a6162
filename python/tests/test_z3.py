import random
from fractions import Fraction

import pytest
import scripts
import z3

import farkas

x, y = z3.Ints("x y")


def solver_of(*assertions, kind=z3.Solver):
    solver = kind()
    solver.add(*assertions)
    return solver


@pytest.mark.parametrize("logic", scripts.LOGICS)
def test_random_scripts_get_the_answer_of_z3(logic):
    for seed in range(8):
        solver = solver_of(z3.parse_smt2_string(scripts.script(random.Random(f"{logic} {seed}"), logic)))
        status = solver.check()
        assert farkas.solve(solver, assuming=[]).claims == [str(status)], f"seed {seed}"
        assert farkas.verify(solver, status), f"seed {seed}"
        assert farkas.verify(solver, z3.unsat if status == z3.sat else z3.sat).verdict == "invalid", f"seed {seed}"


def test_a_false_model_is_refuted_by_what_it_violates(monkeypatch):
    solver, other = solver_of(x > 0, x + y == 7), solver_of(x == 1, y == 1)
    other.check()
    monkeypatch.setattr(solver, "model", other.model)
    assert str(farkas.verify(solver, z3.sat)) == "invalid\nthe solver's model violates:\n  x + y == 7"


def test_the_conflict_is_irreducible():
    solver = solver_of(x > 0, y > 0, x < 9, x + y < 2)
    assert farkas.verify(solver, solver.check()).conflict == ["x > 0", "y > 0", "x + y < 2"]


def test_what_is_tracked_or_assumed_is_never_dropped():
    solver, p = solver_of(x < 0), z3.Bool("p")
    solver.assert_and_track(x > 0, p)
    assert "assuming:\n  p" in str(verdict := farkas.verify(solver, solver.check())) and verdict
    assert farkas.solve(solver, assuming=[p]).claims == ["unsat"]
    with pytest.raises(farkas.InputError, match="assuming"):
        farkas.solve(solver)


def test_objectives_keep_their_sense_and_order():
    solver = solver_of(x < 5, y > -9, x + y < 3, kind=z3.Optimize)
    solver.add_soft(x > 7, 2, id="g")
    solver.maximize(x + 1)
    solver.add_soft(x > 3, 3, id="g")
    solver.minimize(-y)
    claims = ["optimal 2", "optimal 5", "optimal 2"]
    assert farkas.solve(solver).claims == farkas.verify(solver, solver.check()).claims == claims


def test_an_optimum_that_is_missed_is_refuted(monkeypatch):
    solver, other = solver_of(x < 5, kind=z3.Optimize), solver_of(x == 3)
    solver.maximize(x)
    solver.check(), other.check()
    monkeypatch.setattr(solver, "model", other.model)
    assert farkas.verify(solver, z3.sat).better == {"x": 4}


def test_an_unbounded_objective():
    solver = solver_of(x > 5, kind=z3.Optimize)
    solver.maximize(x)
    assert farkas.verify(solver, solver.check()).claims == ["unbounded"]


def test_counts_powers_and_shared_terms():
    flags, r, big = z3.Bools("a b c"), z3.Real("r 1"), x
    for _ in range(60):
        big = big + big
    solver = solver_of(z3.AtLeast(*flags, 2), z3.PbLe(list(zip(flags, [5, -1, 2])), 3), z3.Sum([big]) == 2**60, z3.And([]), z3.Abs(y + 3) == 0)
    assert farkas.solve(solver).values == {"a": False, "b": True, "c": True, "x": 1, "y": -3}
    solver = solver_of(r**2 == 2, r > Fraction(1, 3))
    assert farkas.verify(solver, solver.check()) and float(farkas.solve(solver).values["r 1"]) == pytest.approx(2**0.5, abs=1e-15)


@pytest.mark.parametrize("assertion, named", [
    (z3.ForAll(x, x > y), "ForAll"),
    (z3.BitVec("bits", 8) > 1, "bits"),
    (x**y == 8, r"x\*\*y"),
    (z3.Real("x") > x, "second symbol"),
])
def test_what_cannot_be_expressed_is_named(assertion, named):
    with pytest.raises(farkas.UnsupportedError, match=named):
        farkas.solve(solver_of(assertion))
