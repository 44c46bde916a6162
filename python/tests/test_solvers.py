"""For each library that holds its answer itself: a solver that is set up to be wrong, and what we cannot express."""

from fractions import Fraction
from functools import partial

import pytest
from models import library
from models.model import Model, Row, Variable

import farkas

# The relaxation has x = 1.5, and the optimum is 13 at x = 1.
KNAPSACK = Model([Variable("x", 0, 9, integer=True)], [Row("room", {0: 2}, high=3)], {0: 3}, 10, maximize=True)


def test_highs_solves_only_the_relaxation():
    model = library("highspy").build(KNAPSACK)
    assert farkas.verify(model).verdict == "incomplete"
    model.setOptionValue("solve_relaxation", True)
    model.run()
    assert farkas.verify(model).violations == {"x": Fraction(1, 2)}
    model.passHessian(1, 1, 1, [0, 1], [0], [1.0])
    with pytest.raises(farkas.UnsupportedError, match="objective"):
        farkas.solve(model)


def test_highs_by_rows_and_without_names():
    import highspy

    model = highspy.Highs()
    model.silent()
    x, y = model.addVariable(0, 4), model.addVariable(1, 7)
    for limit in (10, 11, 12):
        model.addConstr(x + 2 * y <= limit)
    model.maximize(x + y)
    assert farkas.solve(model).values == {"x0": 4, "x1": 3} and farkas.verify(model)


def test_scip_calls_a_model_infeasible_for_its_objective_limit():
    model = library("pyscipopt").build(KNAPSACK)
    assert farkas.verify(model).verdict == "incomplete"
    model.setObjlimit(14)
    model.optimize()
    assert "the solver says infeasible, but the model has a solution" in str(farkas.verify(model))
    model.freeTransform()
    model.addCons(model.getVars()[0] ** 2 <= 1, "square")
    with pytest.raises(farkas.UnsupportedError, match="square"):
        farkas.solve(model)


def test_glop_ignores_integers():
    from ortools.linear_solver import pywraplp

    model = pywraplp.Solver.CreateSolver("GLOP")
    x = model.IntVar(0, 9, "x")
    model.Add(2 * x <= 3)
    model.Maximize(x)
    status = model.Solve()
    assert farkas.verify(model, status).violations == farkas.verify(model).violations == {"x": Fraction(1, 2)}
    assert farkas.verify(model, model.INFEASIBLE).verdict == "invalid"


def test_python_mip_solves_only_the_relaxation():
    model = library("mip").build(KNAPSACK)
    assert farkas.verify(model).verdict == "incomplete"
    model.optimize(relax=True)
    assert farkas.verify(model).violations == {"x": Fraction(1, 2)}
    model.add_sos([(model.vars[0], 1), (model.add_var("y"), 2)], 1)
    with pytest.raises(farkas.UnsupportedError, match="add_sos"):
        farkas.solve(model)


def test_python_mip_with_highs():
    import mip

    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    x = model.add_var("x", var_type=mip.INTEGER)
    model += 2 * x <= 3
    model.objective = mip.maximize(3 * x + 10)
    model.optimize()
    assert farkas.solve(model).claims == ["optimal 13"] and farkas.verify(model)


def test_gurobi_lets_a_flow_trickle_through_a_big_m():
    variables = [Variable("open", 0, 1, integer=True), Variable("flow", 0, 5)]
    model = library("gurobipy").build(Model(variables, [Row("link", {1: 1, 0: -1e7}, high=0)], {0: -100, 1: 1}, maximize=True))
    assert farkas.verify(model).verdict == "incomplete"
    model.Params.Presolve = model.Params.Heuristics = 0
    model.optimize()
    assert model.ObjVal > 4 and farkas.solve(model).objective == 0
    assert farkas.verify(model).violations == {"link": 5}


def test_gurobi_without_scipy(monkeypatch):
    monkeypatch.setattr("farkas._adapters.gurobipy.find_spec", lambda _: None)
    assert farkas.solve(library("gurobipy").build(KNAPSACK)).claims == ["optimal 13"]


@pytest.mark.parametrize("change, named", [
    (lambda model, x: model.addQConstr(x * x <= 1, "square"), "square"),
    (lambda model, x: model.addGenConstrAbs(model.addVar(), x, "size"), "size"),
    (lambda model, x: model.setObjective(x * x), "objective"),
    (lambda model, x: model.setObjectiveN(x, 1), "objective"),
    (lambda model, x: model.setPWLObj(x, [0, 1, 2], [0, 1, 5]), "objective"),
    (lambda model, x: model.addSOS(2, [x, model.addVar(), model.addVar()], [1, 2, 1]), "equal weights"),
])
def test_gurobi_names_what_cannot_be_expressed(change, named):
    model = library("gurobipy").build(KNAPSACK)
    change(model, model.getVars()[0])
    with pytest.raises(farkas.UnsupportedError, match=named):
        farkas.solve(model)


def test_scipy_takes_the_arguments_of_either_call():
    from scipy.optimize import Bounds, linprog, milp

    model = partial(linprog, [-1, -2], [[1, 1]], [4], bounds=(0, 3))
    result = model()
    assert farkas.verify(model, result) and farkas.verify({"c": [-1, -2], "A_ub": [[1, 1]], "b_ub": [4], "bounds": (0, 3)}, result)
    result.fun -= 0.01
    assert "but its point has -7" in str(farkas.verify(model, result))
    result.x[0] = 2
    assert farkas.verify(model, result).violations == {"A_ub[0]": 1}
    pairs = ((0, 1), (2, 3))
    assert farkas.solve(partial(linprog, [1, 1], bounds=pairs)).objective == linprog([1, 1], bounds=pairs).fun == 2
    assert farkas.solve(partial(milp, [1, 1], bounds=pairs)).objective == milp([1, 1], bounds=pairs).fun == 1
    assert farkas.solve({"c": [-1], "integrality": 1, "bounds": Bounds(0, 9), "constraints": ([[2]], 0, 3)}).objective == -1
    with pytest.raises(farkas.InputError, match="linprog's or milp's"):
        farkas.solve({"c": [1, 1], "bounds": pairs})
    with pytest.raises(farkas.InputError, match=r"A_ub\[0\] has the number NaN"):
        farkas.solve(partial(linprog, [1], [[float("nan")]], [1]))
