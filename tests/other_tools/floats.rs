//! The promise of a floating-point solver: `--loosen`, `--gap`, and the objective value that a file states.

use crate::{check, check_with, damaged, reported};

#[test]
fn a_point_that_misses_by_rounding_is_told_how_far_to_loosen() {
    let (problem, solution) = (reported("third.lp"), reported("third.cbc.sol"));
    check(&problem, &solution).is_invalid("try --loosen 1e-8");
    check_with(&problem, &solution, &["--loosen", "1e-8"]).proves("sat (loosened by 1e-8)");
    check_with(&problem, &solution, &["--loosen", "1e-9"]).is_invalid("even when loosened");
    let far = check(&problem, "x 330");
    assert!(far.status == 1 && !far.output.contains("--loosen"), "{far:?}");
}

#[test]
fn a_model_that_is_infeasible_by_rounding_has_its_optimum_when_loosened() {
    let run = |options: &[&str]| check_with(reported("balanced.lp"), reported("balanced.sol"), options);
    run(&["--tolerance", "1e-6"]).is_invalid("try --loosen 1e-15");
    run(&["--loosen", "1e-9", "--optimal"]).is(3, "incomplete", "which --gap 1e-8 allows");
    let bounds = run(&["--loosen", "1e-9", "--optimal", "--gap", "1e-6"]);
    assert!(bounds.output.starts_with("valid bounds ") && bounds.output.contains("(loosened by 1e-9)"), "{bounds:?}");
}

#[test]
fn integers_are_rounded_and_never_loosened() {
    check_with(reported("trickle.lp"), reported("trickle.sol"), &["--loosen", "1e-6"]).is_invalid("link");
    let run = |value: &str| check_with(reported("trickle.lp"), format!("open {value}\nflow 10"), &["--loosen", "1e-9"]);
    run("0.9999999").proves("sat (loosened by 1e-9)");
    run("0.9").is_invalid("open is an integer variable");
}

#[test]
fn few_digits_stand_for_any_value_that_prints_alike() {
    let problem = "Minimize\n x\nSubject To\n a: 3 x >= 100000\n b: 7 x - y = 0\nEnd";
    let listing = |y: &str| format!("Optimal - objective value 33333.33333333\n 0 x 33333.333 0\n 1 y {y} 0\n");
    check_with(problem, listing("233333.33"), &["--loosen", "1e-6"]).is(0, "valid sat (loosened by 1e-6)", "differs");
    check_with(problem, listing("233333.35"), &["--loosen", "1e-6"]).is_invalid("b, part min");
}

#[test]
fn the_gap_decides_whether_a_better_point_matters() {
    let run = |options: &[&str]| check_with(reported("near.lp"), reported("near.sol"), options);
    let within = run(&["--optimal", "--gap", "1e-4"]);
    assert!(within.output.starts_with("valid bounds 100000 1000"), "{within:?}");
    run(&["--optimal", "--gap", "3e-5"]).proves("bounds 100000 100003");
    run(&["--optimal", "--gap", "2.9e-5"])
        .is_invalid("another has 100003; the gap is 3.00e-5, which --gap 1e-4 allows");
    run(&["--optimal", "--gap", "1e-6", "--loosen", "1e-6"]).is_invalid("  b = 1");
    run(&["--gap", "1e-4"]).is(0, "valid sat", "without --optimal");
}

#[test]
fn an_objective_value_must_be_right_to_the_digits_printed() {
    let solution = reported("facility-wrong-objective.sol");
    let run =
        |value: &str| check_with(reported("facility.lp"), damaged(&solution, "1000", value), &["--tolerance", "1e-6"]);
    ["1497", "1497.2", "1.49723e+03"].iter().for_each(|value| run(value).proves("sat"));
    ["1000", "1498", "1497.3", "1497.20", "-1497.23"]
        .iter()
        .for_each(|value| run(value).is_invalid("evidence:2: the file states"));
    check("maximize 3x\n3x <= 1", "=obj= 1.000000\nx 0.333").proves("sat");
    check("maximize 3x\n3x <= 1", "=obj= 1.000000\nx 0.333000").is_invalid("its point has 999/1000");
    check("maximize x + 5\nx <= 1", "=obj= 1\nx 1").is_invalid("--dialect constant=");
}

#[test]
fn a_solver_s_own_reading_of_the_objective_is_no_lie() {
    let problem = "Maximize\n x + 5\nSubject To\n a: x <= 1\nEnd";
    for (solution, habit) in [
        ("s mip 1 1 o -4\ni 1 1\nj 1 1\ne o f", "GLPK"),
        ("Optimal - objective value -6\n 0 x 1 0", "CBC"),
        ("Objective value : 1\nPrimal solution (name, value):\nx 1\nAll other variables are zero.", "SoPlex"),
    ] {
        check(problem, solution).is(0, "valid sat", habit);
        check(damaged(problem, "+ 5", "+ 7").replace(" x + 7", " 2 x + 7"), solution).is_invalid("the file states");
    }
}

#[test]
fn indicators_sets_and_semi_continuous_variables_take_every_option() {
    let problem = "Maximize\n 2 x + y + 3 z + 5 b - s\nSubject To\n a: 3 x + 3 y + 3 z <= 10\n i: b = 1 -> 3 s >= 7\n\
        Bounds\n 2 <= s <= 9\n z <= 1\nBinary\n b\nSemi-continuous\n s\nSOS\n one: S1:: x:1 y:2 z:3\nEnd";
    let rounded = "x 3.3333333333333335\ny 1e-12\nb 0.9999999999\ns 2.333333333333333";
    check(problem, "x 10/3\nb 1\ns 7/3").is(0, "valid sat", "the objective value is 28/3");
    check(problem, rounded).is_invalid("try --loosen 1e-12");
    check_with(problem, rounded, &["--tolerance", "1e-6", "--optimal"]).proves("optimal 28/3");
    check_with(problem, rounded, &["--loosen", "1e-9"]).proves("sat (loosened by 1e-9)");
    assert_eq!(check_with(problem, rounded, &["--loosen", "1e-9", "--optimal", "--gap", "1e-6"]).status, 0);
    check_with(problem, "x 10/3", &["--optimal"]).is_invalid("another has 28/3");
    for (point, broken) in [("x 1\nz 1", "one, part sos"), ("b 1\ns 2", "i (line 5)"), ("s 1", "s, part semi")] {
        for options in [&[][..], &["--tolerance", "1e-6"], &["--loosen", "1e-6"]] {
            check_with(problem, point, options).is_invalid(broken);
        }
    }
}
