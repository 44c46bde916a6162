//! Bases, dual values, Farkas rays and unbounded rays.

use crate::{check, check_with, damaged, file, reported, text};

const INFEASIBLE: &str =
    "Minimize\n x + y\nSubject To\n a: 3 x + y >= 10\n b: 7 x + 3 y <= 2\n c: x - y = 0.5\nBounds\n y free\nEnd";
const UNBOUNDED: &str = "Maximize\n x + y\nSubject To\n a: 3 x - 7 y = 1\n b: x + y >= 2\nEnd";

fn relaxed() -> String {
    damaged(&text("plan.lp"), "General\n x\n", "")
}

fn list(heading: &str, entries: &str) -> String {
    format!("\n{heading} (name, value):\n{entries}\nAll other entries are zero (within 1.0e-16).\n")
}

#[test]
fn an_optimal_basis_proves_the_optimum() {
    for basis in ["soplex.bas", "cbc.bas", "highs.bas"] {
        check(relaxed(), file(basis)).proves("optimal 32/3");
        check(damaged(&relaxed(), "Maximize", "Minimize"), file(basis)).is_invalid("is not optimal");
        check(damaged(&relaxed(), "x <= 2", "x <= 4"), file(basis)).is_invalid("is not feasible");
        check(file("plan.lp"), file(basis)).is(3, "incomplete", "without integers");
    }
    let first_version = "HiGHS v1\nValid\n# Columns 4\n2 1 1 1 \n# Rows 4\n2 2 1 0 \n";
    check(relaxed(), first_version).proves("optimal 32/3");
    check(file("ranges.mps"), file("ranges-gurobi.bas")).proves("optimal 21/2");
}

#[test]
fn a_basis_may_be_off_by_rounding_and_no_more() {
    let problem = |cost: &str| format!("Maximize\n x + {cost} y\nSubject To\n a: x + y <= 1\nEnd");
    let basis = "NAME\n XU x a\nENDATA";
    check(problem("1.000000001"), basis).is(0, "valid optimal 1000000001/1000000000", "further pivots");
    check(problem("1.001"), basis).is_invalid("--gap 1e-3");
    check(damaged(&problem("2"), "End", "Bounds\n x <= 0.5\nEnd"), basis).is_invalid("x, part upper");
    check(problem("2"), "NAME\n XU x q\nENDATA").is_invalid("evidence:2: the problem has no row `q`");
    check(problem("2"), "NAME\n XU x a\n").is_invalid("cut short");
}

#[test]
fn a_last_basis_leads_to_the_reason_why_there_is_no_optimum() {
    let basis = "NAME\n XL x a\n XL y c\nENDATA";
    check(INFEASIBLE, basis).proves("infeasible");
    check_with(INFEASIBLE, basis, &["--optimal"]).is_invalid("the problem is infeasible");
    check(UNBOUNDED, "NAME\n XL y a\nENDATA").proves("unbounded");
}

#[test]
fn a_wrong_basis_beside_a_right_point_only_misleads() {
    let solution = damaged(&text("highs-basic.sol"), "x 2\ny 1\n", "x 1\ny 0\n");
    check_with(relaxed(), solution, &["--tolerance", "1e-9", "--optimal"]).proves("optimal 32/3");
}

#[test]
fn dual_values_prove_the_optimum_that_they_give() {
    check(relaxed(), file("soplex.duals")).proves("optimal 32/3");
    let duals = |entries: &str| check(relaxed(), list("Dual solution", entries));
    duals("c1 1\na_very_long_constraint_name 1").is_invalid("give the bound 18");
    duals("c1 0.3").is_invalid("no bound pays");
    duals("c1 -1").is_invalid("wrong sign");
}

#[test]
fn a_farkas_ray_must_add_up() {
    check(reported("inf.mps"), reported("inf.soplex.ray")).proves("infeasible");
    let ray = |entries: &str| check_with(INFEASIBLE, list("Dual ray", entries), &["--prove"]);
    ray("a 10/99\nb -4/99\nc -2/99").proves("infeasible");
    ray("a -5\nb 2\nc 1").proves("infeasible");
    ray("a 0.333333333\nb -0.133333333\nc -0.0666666667").is(0, "valid infeasible", "exact ones were solved for");
    ray("a 0.33\nb -0.13\nc -0.07").is_invalid("no bound pays");
    ray("a 5\nb 2\nc -1").is_invalid("wrong sign");
    let thin = damaged(INFEASIBLE, "<= 2", "<= 24.7499999");
    check_with(thin, list("Dual ray", "a 5\nb -2\nc -1"), &["--loosen", "1e-4"]).is(
        3,
        "incomplete",
        "without --loosen",
    );
    ray("").is_invalid("no contradiction");
    check(damaged(INFEASIBLE, "<= 2", "<= 25"), list("Dual ray", "a 5\nb -2\nc -1")).is_invalid("no contradiction");
}

#[test]
fn an_unbounded_ray_must_stay_inside_and_improve() {
    let ray = |entries: &str| check_with(UNBOUNDED, list("Primal ray", entries), &["--prove"]);
    ray("x 7/10\ny 3/10").proves("unbounded");
    ray("x 0.7000000000000001\ny 0.2999999999999999").is(0, "valid unbounded", "an exact one was solved for");
    ray("x 0.7\ny 0.31").is_invalid("leaves a (line 4)");
    ray("x -0.7\ny -0.3").is_invalid("does not improve");
    let empty = damaged(UNBOUNDED, "End", " c: 3 x - 7 y <= 0\nEnd");
    check(empty, list("Primal ray", "x 7\ny 3")).is_invalid("there is no solution");
}
