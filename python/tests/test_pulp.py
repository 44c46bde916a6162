"""PuLP, and with it the reports, which are the same for every library."""

import shlex
import subprocess
from fractions import Fraction

import pulp
import pytest

import farkas


def workshop():
    model = pulp.LpProblem("workshop", pulp.LpMaximize)
    chairs, tables = model.add_variable("chairs", 0, None, "Integer"), model.add_variable("tables(oak)", 0, 4)
    model += 3 * chairs + 5 * tables + 100
    model += chairs + 3 * tables <= 10, "wood"
    model += 2 * chairs + tables <= 11, "hours"
    return model, chairs, tables


def solved(model, **options):
    model.solve(pulp.PULP_CBC_CMD(msg=False, **options))
    return model


def test_solve_is_exact_and_in_the_users_names():
    answer = farkas.solve(workshop()[0])
    assert (answer.claims, answer.objective, answer.values) == (["optimal 122"], 122, {"chairs": 4, "tables(oak)": 2})
    assert all(type(value) is Fraction for value in answer.values.values())
    assert str(answer) == "optimal 122\nvalues:\n  chairs = 4\n  tables(oak) = 2"
    assert farkas.check(workshop()[0], answer.certificate)


def test_an_exact_point_is_not_loosened():
    verdict = farkas.verify(solved(workshop()[0]), gap=0)
    assert (verdict.verdict, verdict.claims, verdict.loosened, verdict.gap) == ("valid", ["optimal 122"], None, 0)


def test_a_point_is_loosened_only_as_far_as_it_needs():
    model, _, tables = workshop()
    solved(model).solver = None
    tables.varValue = 2 + 2e-9
    verdict = farkas.verify(model)
    assert verdict and verdict.loosened == Fraction(1, 10**9) and "(loosened by 1e-9)" in str(verdict)
    strict = farkas.verify(model, loosen=0)
    assert strict.violations == {"wood": Fraction(6, 10**9)} and "loosen=1e-9" in str(strict)


def test_violations_are_named_with_their_sizes():
    model, chairs, tables = workshop()
    solved(model)
    chairs.varValue, tables.varValue = 2.5, 4.25
    verdict = farkas.verify(model)
    assert not verdict and verdict.verdict == "invalid" and verdict.claims == []
    assert verdict.violations == {"wood": Fraction(21, 4), "chairs": Fraction(1, 2), "tables(oak)": Fraction(1, 4)}
    assert "wood is 15.25, above its limit 10 by 5.25" in str(verdict) and "chairs is 2.5, which is no integer" in str(verdict)


def test_a_point_that_is_not_optimal_gets_a_better_one_unless_the_gap_allows_it():
    model, chairs, tables = workshop()
    solved(model)
    chairs.varValue, tables.varValue = 5, 1
    verdict = farkas.verify(model)
    assert verdict.verdict == "invalid" and verdict.better == {"chairs": 4, "tables(oak)": 2}
    assert "120 is not optimal" in str(verdict) and "chairs = 4, not 5" in str(verdict)
    assert 0 <= farkas.verify(model, gap=0.05).gap <= 0.05
    model.sol_status = pulp.LpSolutionIntegerFeasible
    assert "not said to be optimal" in str(farkas.verify(model))


def test_an_infeasible_model_gives_its_conflict_whatever_the_solver_says():
    model, chairs, _ = workshop()
    solved(model)
    model += chairs >= 6, "orders"
    stale = farkas.verify(model)
    fresh = farkas.verify(solved(model))
    assert not stale and fresh.claims == ["infeasible"]
    for result in [stale, fresh, farkas.solve(model)]:
        assert sorted(result.conflict) == ["hours", "orders", "tables(oak) >= 0"] and "  orders" in str(result)


@pytest.mark.parametrize("status", [pulp.LpStatusInfeasible, pulp.LpStatusUnbounded])
def test_a_false_status_is_refuted(status):
    verdict = farkas.verify(solved(workshop()[0]), status)
    assert verdict.verdict == "invalid" and verdict.better.keys() == {"chairs", "tables(oak)"}


def test_an_optimum_of_an_unbounded_model_is_refuted():
    model, chairs, _ = workshop()
    solved(model)
    model.objective += (extra := model.add_variable("extra", 0))
    extra.varValue = 0
    verdict = farkas.verify(model)
    assert verdict.verdict == "invalid" and verdict.better["extra"] > 0


def test_an_unsolved_model_is_incomplete():
    verdict = farkas.verify(workshop()[0])
    assert not verdict and verdict.verdict == "incomplete"


def test_the_sets_that_pulp_keeps_from_cbc_are_missed():
    model, chairs, tables = workshop()
    model.sos1["one_product"] = {chairs: 1, tables: 2}
    assert farkas.verify(solved(model)).violations == {"one_product": 2}


def test_the_eight_digits_of_cbc_are_no_fault_of_its_answer():
    model = pulp.LpProblem("flow")
    x, y = model.add_variable("x", 0), model.add_variable("y", 0)
    model += x + y
    model += 3 * x >= 10000
    model += 7 * y - x == 0
    assert abs(7 * solved(model).variablesDict()["y"].varValue - x.varValue) > 1e-6
    assert farkas.verify(model) and "8 digits" in str(farkas.verify(model))


def test_loosening_large_limits_does_not_beat_a_right_answer():
    model = pulp.LpProblem("margin", pulp.LpMaximize)
    x, y, z = model.add_variable("x", 0, 10**7), model.add_variable("y", 10**7), model.add_variable("z", 0)
    model += x - y + z
    model += 3 * z <= 2
    assert farkas.verify(solved(model)).claims == ["optimal 2/3"]


def test_floats_are_their_shortest_decimals_and_other_numbers_are_exact():
    model = pulp.LpProblem("numbers", pulp.LpMaximize)
    x, y, z = model.add_variable("x", 0, 10**17 + 1), model.add_variable("y", 0, Fraction(1, 3)), model.add_variable("z")
    model += x + y + z
    model += 0.1 * z <= 0.3
    assert farkas.solve(model).values == {"x": 10**17 + 1, "y": Fraction(1, 3), "z": 3}


def test_keywords_and_look_alikes_are_names_like_any_other():
    words = "min max st subject to bounds general generals int bin semi semis sos S1 end free inf infinity nan pwl scenario obj e1 x X x_ x_0"
    model = pulp.LpProblem("words", pulp.LpMaximize)
    variables = [model.add_variable(word, 0, None, "Integer") for word in words.split()]
    model += pulp.lpSum(variables)
    for at, variable in enumerate(variables):
        model += variable <= at + 0.5, variable.name
    assert farkas.solve(model).values == {word: at for at, word in enumerate(words.split())}


def test_a_model_without_objective_or_rows_is_proved():
    model = pulp.LpProblem("empty")
    assert farkas.solve(model).claims == ["optimal 0"]
    model += model.add_variable("x") >= 1
    assert farkas.verify(solved(model))


def test_what_is_kept_passes_farkas_check(tmp_path):
    model, _, tables = workshop()
    solved(model)
    tables.varValue += 2e-9
    first, second = (farkas.verify(model, keep=tmp_path) for _ in range(2))
    assert first.kept != second.kept and first.loosened
    command = shlex.split((first.kept / "report.txt").read_text().splitlines()[0])
    checked = subprocess.run(command, cwd=first.kept, capture_output=True, text=True, check=True)
    assert checked.stdout.startswith(f"valid {first.claims[0]} (loosened by 1e-9)")


def test_pytest_shows_the_report_and_keeps_certificates(pytester):
    pytester.makepyfile(test_plan="""
        import farkas, pulp

        def model(value):
            model = pulp.LpProblem("plan")
            model += (x := model.add_variable("x")) + 0
            model += x >= 3, "demand"
            model.status, x.varValue = 1, value
            return model

        def test_right(): assert farkas.verify(model(3))
        def test_wrong(): assert farkas.verify(model(2))
        def test_named():
            verdict = farkas.verify(model(1))
            assert verdict
    """)
    result = pytester.runpytest_subprocess("--farkas-keep", "kept")
    result.assert_outcomes(passed=1, failed=2)
    result.stdout.fnmatch_lines(["*- farkas -*", "  demand is 2, below its limit 3 by 1", "*- farkas -*", "  demand is 1, below its limit 3 by 2"])
    assert {path.name for path in (pytester.path / "kept/test_plan-py-test_right").iterdir()} == {"model.lp", "answer.cert", "report.txt"}
