//! Solution files.

use crate::{check, check_with, damaged, file, reported, text};

/// Each has two thirds in it, rounded.
const WRITTEN: [&str; 12] = [
    "highs-old",
    "soplex",
    "cbc-csv",
    "highs-raw",
    "highs-pretty",
    "highs-sparse",
    "scip",
    "cbc",
    "cbc-all",
    "glpk-plain",
    "glpk-basic",
    "glpk-printable",
];

#[test]
fn what_solvers_write_is_feasible_only_within_a_tolerance() {
    for solution in WRITTEN.map(|name| file(&format!("{name}.sol"))) {
        check(file("plan.lp"), &solution).is_invalid("c4 (line 7) is violated by");
        check_with(file("plan.lp"), &solution, &["--tolerance", "1e-5"]).is(
            0,
            "valid sat",
            "the point that was checked differs",
        );
        check_with(file("plan.lp"), &solution, &["--tolerance", "1e-5", "--optimal"]).proves("optimal 32/3");
        check_with(file("plan.lp"), &solution, &["--tolerance", "1e-20"]).is_invalid("no feasible point is within");
    }
}

#[test]
fn each_solver_s_names_and_stand_ins_are_matched() {
    for (problem, solution, optimum) in [
        ("plan.lp", "cplex.sol", "32/3"),
        ("plan.lp", "gurobi.sol", "32/3"),
        ("ranges.mps", "ranges-gurobi.sol", "21/2"),
        ("ranges-gurobi.lp", "ranges-gurobi.sol", "21/2"),
        ("ranges-gurobi.lp", "ranges-cbc.sol", "21/2"),
        ("ranges.mps", "ranges-cplex.sol", "21/2"),
        ("ranges-cplex.lp", "ranges-cplex.sol", "21/2"),
        ("docplex.lp", "docplex.sol", "13"),
    ] {
        check_with(file(problem), file(solution), &["--tolerance", "1e-9", "--optimal"])
            .proves(&format!("optimal {optimum}"));
    }
    for (problem, solution) in [
        ("gurobi-constant.lp", "gurobi-constant.sol"),
        ("cplex.lp", "cplex-xml.sol"),
        ("cplex.lp", "docplex.json"),
        ("diet.mps", "gurobi.json"),
    ] {
        check_with(reported(problem), reported(solution), &["--loosen", "1e-9"]).proves("sat (loosened by 1e-9)");
        let wrong = reported(solution).replace("21.598", "21.498");
        check_with(reported(problem), wrong, &["--tolerance", "1e-6"]).is_invalid("is violated by");
    }
    check_with(reported("mix.lp"), reported("cbc-csv.sol"), &["--optimal"]).proves("optimal 22");
}

/// A file that is cut anywhere, or lacks any one line, gets a verdict.
#[test]
fn no_layout_panics() {
    let problem = farkas::Problem::parse("plan.lp", &text("plan.lp").replace("General\n x\n", "")).unwrap();
    let names = WRITTEN.iter().chain(&["cplex", "gurobi", "highs-basic"]).map(|name| format!("{name}.sol"));
    for name in names.chain(["cbc.bas", "highs.bas", "soplex.duals"].map(String::from)) {
        let whole = text(&name);
        let cut = (0..whole.len()).step_by(5).map(|end| whole[..end].to_owned());
        for solution in cut.chain(whole.lines().map(|line| whole.replacen(line, "", 1))) {
            assert!(!problem.check(solution.as_bytes()).to_string().is_empty());
        }
    }
}

#[test]
fn gurobi_and_miplib_files_are_checked_as_written() {
    let point = "x 2\ny 1.5e0\nw 1/2\n";
    for solution in [format!("# Objective value = 9\n{point}"), format!("=obj= 9\n{point}")] {
        check(file("plan.lp"), &solution).is(0, "valid sat", "the objective value is 9\n1 variable left out");
        check_with(file("plan.lp"), &solution, &["--optimal"]).is_invalid("its value is 9, and another has 32/3");
    }
    check(file("plan.lp"), format!("=obj= 10\n{point}")).is_invalid("states the objective value 10");
    check_with(file("plan.lp"), "x 2\ny 2\nw 2/3\na_very_long_variable_name 2/3", &["--optimal"])
        .proves("optimal 32/3");
    check_with("maximize x\nx >= 1", "x 1", &["--optimal"]).is_invalid("unbounded");
}

#[test]
fn the_worst_violation_comes_first() {
    let run = check(file("plan.lp"), "x 1.25\ny 6\nw 1\n");
    run.is_invalid("3 violations");
    let named: Vec<&str> = run.output.lines().skip(2).filter_map(|line| line.split(' ').next()).collect();
    assert_eq!(named[1..], ["a_very_long_constraint_name", "c4", "x"]);
}

#[test]
fn a_tolerance_rounds_integers_and_never_moves_them_further() {
    let problem = "int n\nn >= 0.4";
    check_with(problem, "n 0.9999999", &["--tolerance", "1e-6"]).proves("sat");
    check_with(problem, "n 0.99", &["--tolerance", "1e-6"]).is_invalid("n is an integer variable");
    check_with(problem, "n 0.3", &["--tolerance", "5"]).is_invalid("no feasible point");
}

#[test]
fn malformed_files_are_invalid() {
    for (solution, detail) in [
        ("x 1\nz 1\n".to_owned(), "evidence:2: the problem has no variable `z`"),
        ("x 1\nx 1\n".to_owned(), "two values"),
        ("x nan\n".to_owned(), "is not a number"),
        ("x\n".to_owned(), "expected a variable and its value"),
        (damaged(&text("cplex.sol"), "</CPLEXSolution>", ""), "cut short"),
        (damaged(&text("cplex.sol"), "name=\"w\"", "name=\"v\""), "no variable `v`"),
        (damaged(&text("gurobi.sol"), "}]}", ""), "EOF"),
        (damaged(&text("soplex.sol"), "Dual solution", "x 1\nDual solution").replace("All other", ""), "cut short"),
        (String::new(), "empty"),
        (damaged(&text("highs-raw.sol"), "Columns 4", "Columns 9999999999999"), "cut short"),
        (damaged(&text("glpk-plain.sol"), "e o f", ""), "cut short"),
        (damaged(&text("glpk-plain.sol"), "j 4", "j 5"), "no column 5"),
    ] {
        check(file("plan.lp"), solution).is_invalid(detail);
    }
}

#[test]
fn what_solve_prints_or_stores_is_evidence() {
    let pigeons = "p cnf 2 2\n1 2 0\n-1 0\n".to_owned();
    for problem in [crate::text("plan.lp"), "x > 1 or x < -1\nx != 2".into(), "x^2 = 2\nx*y = 3\nz = 1".into(), pigeons]
    {
        let place = crate::place(&problem, "");
        let run = |arguments: &[&str]| crate::farkas(place.path(), arguments);
        std::fs::write(place.path().join("evidence"), run(&["solve", "problem"]).output).unwrap();
        run(&["check", "problem", "evidence"]).proves("sat");
        if !problem.starts_with("p cnf") {
            assert_eq!(run(&["solve", "problem", "--solution", "stored"]).status, 0);
            run(&["check", "problem", "stored"]).proves("sat");
        }
    }
    check("x > 1 or x < -1", "sat\nx = 1").is_invalid("c1");
    check("x^2 = 2\nx > 0", "x (root-obj (+ (^ x 2) (- 2)) 1) ~ -1.41?").is_invalid("c2");
    check("x^2 = 2", "\nx (root-obj (+ (^ x 2) 2) 1)").is_invalid(":2: the polynomial has no such root");
    check("x > 1", "unsat").is(3, "incomplete", "--prove");
}
