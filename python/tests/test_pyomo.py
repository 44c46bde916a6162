from fractions import Fraction

import pyomo.environ as pyo
import pytest
from pyomo.contrib import appsi
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.gdp import Disjunction

import farkas


def plan():
    model = pyo.ConcreteModel()
    model.ship = pyo.Var(["San-Diego", "New York"], domain=pyo.NonNegativeReals)
    model.trucks = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.rate = pyo.Param(initialize=4, mutable=True)
    model.site = pyo.Block()
    model.site.load = pyo.Constraint(expr=sum(model.ship.values()) + 0.1 <= model.rate * model.trucks)
    model.site.fleet = pyo.Constraint(expr=(1, model.trucks, 2.5))
    model.goal = pyo.Objective(expr=3 * model.ship["San-Diego"] + model.ship["New York"] - model.trucks + 7, sense=pyo.maximize)
    return model


def test_fixed_and_deactivated_parts_count_as_they_do_for_pyomo():
    model = plan()
    assert farkas.solve(model).objective == Fraction("28.7")
    model.ship["San-Diego"].fix(1)
    model.rate = 5
    assert farkas.solve(model).values == {"ship[San-Diego]": 1, "ship[New York]": Fraction("8.9"), "trucks": 2}
    model.square = pyo.Constraint(expr=model.trucks**2 <= 1)
    model.other = pyo.Objective(expr=model.trucks)
    for part in (model.square, model.other, model.site):
        part.deactivate()
    assert farkas.solve(model).claims == ["unbounded"]


@pytest.mark.parametrize("solver", [lambda: pyo.SolverFactory("highs"), appsi.solvers.Highs, Highs])
def test_each_interface_to_solvers_is_verified_and_a_changed_value_is_not(solver):
    model = plan()
    results = solver().solve(model)
    assert farkas.verify(model, results)
    model.ship["New York"].value = 1
    assert list(farkas.verify(model, results).violations) == ["site.load"]


def test_a_fixed_variable_rounds_no_limit():
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(), pyo.Var(domain=pyo.NonNegativeReals)
    model.row = pyo.Constraint(expr=0.1 * model.x + model.x * model.y == 0.3)
    model.x.fix(3)
    assert farkas.solve(model).values == {"x": 3, "y": 0}


def test_a_false_objective_is_refuted():
    model = plan()
    results = Highs().solve(model)
    results.incumbent_objective += 0.001
    assert "but its point has 28.7" in str(farkas.verify(model, results))


def test_the_results_are_needed_and_must_be_loaded():
    model = plan()
    results = pyo.SolverFactory("highs").solve(model, load_solutions=False)
    assert farkas.verify(model, results).verdict == "incomplete"
    with pytest.raises(TypeError, match="results"):
        farkas.verify(model)


@pytest.mark.parametrize("part", [
    lambda m: pyo.Constraint(expr=m.trucks * m.ship["New York"] <= 1),
    lambda m: pyo.Objective(expr=m.trucks),
    lambda m: pyo.LogicalConstraint(expr=pyo.BooleanConstant(False)),
    lambda m: Disjunction(expr=[[m.trucks <= 1], [m.trucks >= 3]]),
])
def test_what_cannot_be_expressed_is_named(part):
    model = plan()
    model.awkward = part(model)
    with pytest.raises(farkas.UnsupportedError, match="awkward"):
        farkas.solve(model)
