//! Worked solutions of the standard course: the cases that end otherwise than in one optimum, and random programs.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::{Run, assert_has, farkas};

fn explain(problem: &str, options: &str) -> Run {
    farkas(&format!("explain p.ineq --style standard{options}"), &[("p.ineq", problem)])
}

#[test]
fn dantzigs_rule_cycles_and_blands_does_not() {
    let [dantzig, bland] =
        ["dantzig", "bland"].map(|rule| farkas(&format!("explain examples/cycling.ineq --rule {rule}"), &[]).exits(0));
    assert_has(&dantzig, &["the pivot is degenerate", "again that of 6 pivots ago", "optimal 1,"]);
    assert!(!bland.contains("cycle") && bland.contains("optimal 1,"), "{bland}");
}

#[test]
fn each_ending_is_told() {
    for (problem, options, parts) in [
        (
            "max x + y; x - y <= 1; x, y >= 0",
            "",
            &["along the direction (1, 1)", "It is infeasible", "is unbounded"][..],
        ),
        ("max x; x + y <= 1; x + y >= 2; x, y >= 0", "", &["stays at 1", "0 <= -1", "is infeasible"]),
        ("max x; x + y <= 1; x + y >= 2; x, y >= 0", " --method big-m", &["stays at 1", "is infeasible"]),
        ("min x; x + y <= 1; x + y >= 2; x, y >= 0", " --method dual-simplex", &["no variable can raise"]),
        ("max x + y; x + y <= 2; x, y >= 0", "", &["other optimal solutions"]),
        ("max x; x + y = 2; 2x + 2y = 4; x, y >= 0", "", &["follows from the others", "2 [2, 2]"]),
        ("min x - y; x >= -3; y <= 0", "", &["x = x' - x'' and y = -y'", "optimal -3"]),
        ("x + y >= 2; x - y = 1; x, y >= 0", "", &["Now w = 0", "The answer is sat"]),
        ("max x + y; x - y <= 1/2; x, y ∈ ℕ", "", &["unless it has no integer solution", "is unbounded"]),
        ("max x; 2x + 2y = 3; x, y ∈ ℕ", "", &["Every leaf is infeasible"]),
        ("max x; 2x + 2y = 3; x, y ∈ ℕ", " --method gomory", &["0 >= 1/2", "is infeasible"]),
        ("max 3x + 5y; x + y <= 4.5; x, y ∈ ℕ", " --method gomory", &["c1 as 2x + 2y <= 9", "optimal 20"]),
        ("max 2x + y; x + y <= 5/2; x ∈ ℕ; y >= 0", " --method gomory", &["mixed cut", "optimal 9/2"]),
        ("max 3x + 2y; x + y <= 4; x <= 3; x, y >= 0", " --basic x,s1", &["Pivot 1: y enters, s1 leaves"]),
        ("max 8x + 5y; s = 6 - x - y; x, y, s >= 0", " --layout dictionary", &["s = 6 - x - y allows x <= 6"]),
    ] {
        assert_has(&explain(problem, options).exits(0), parts);
    }
    assert_has(&explain("min x; 3x - 3y = 1; x, y ∈ ℕ", "").exits(3), &["the tree is still open"]);
}

#[test]
fn what_does_not_apply_says_why() {
    for (problem, options, cause) in [
        ("max x; x < 1", "", "no strict inequality"),
        ("max x*y; x <= 1", "", "not linear"),
        ("x <= 1 or x >= 2", "", "a conjunction of linear"),
        ("max x; 0 <= x <= 1", " --method dual-simplex", "--method two-phase"),
        ("max x; x <= 1", " --method graphical", "two variables"),
        ("max x; x <= 1", " --method gomory", "no variable is an integer"),
        ("max x; x <= 1", " --method cad", "no method cad"),
        ("max x; x <= 1", " --at x=1", "for the general style"),
        ("max x; 0 <= x <= 1", " --basic x,s1", "cannot be solved"),
    ] {
        explain(problem, options).refuses(cause);
    }
    farkas("explain examples/workshop.ineq --style general --rule bland", &[]).refuses("--style standard");
}

#[test]
fn the_picture_has_the_corners_the_objective_and_the_path() {
    let text = farkas("explain examples/two-phases.ineq --style standard --format svg", &[]).exits(0);
    let picture = roxmltree::Document::parse(&text).unwrap();
    let written: String = picture.descendants().filter_map(|node| node.text()).collect();
    assert_has(&written, &["A (2/5, 9/5)", "B (3/5, 6/5)", "z = 17/5", "the path of the pivots"]);
}

fn program() -> impl Strategy<Value = String> {
    let sum = || vec(-3..=4, 3).prop_map(|own| format!("{}*x + {}*y + {}*u", own[0], own[1], own[2]));
    let row = (sum(), select(&["<=", "<=", ">=", "="][..]), -2..=6)
        .prop_map(|(sum, sign, limit)| format!("{sum} {sign} {limit}\n"));
    let parts = (select(&["max", "min"][..]), sum(), vec(row, 1..4), select(&["u >= 0", "u <= 0", "u free"][..]));
    parts.prop_map(|(sense, objective, rows, last)| {
        format!("{sense} {objective} + 1\n{}x, y >= 0\n{last}\n", rows.concat())
    })
}

/// The sheet of a student who copies the pivots, rows and prices of a worked solution.
fn copied(text: &str) -> String {
    let mut sheet = String::new();
    for line in text.lines() {
        let row = line.split("allows").next().unwrap().trim();
        match line.strip_prefix("Pivot ").and_then(|rest| rest.split_once(": ")) {
            _ if line.starts_with("The dual program") => break,
            Some((_, pair)) => sheet += &format!("@pivot {}\n", pair.replace(" enters", "").replace(" leaves", "")),
            None if line.starts_with("  ") && row.split(' ').nth(1) == Some("=") => sheet += &format!("row: {row}\n"),
            None if line.starts_with("The last") => sheet += "@\n",
            None => {}
        }
    }
    // A pivot stands above the dictionary in which it is chosen.
    sheet
        .split('@')
        .map(|part| part.split_once('\n').map_or(String::new(), |(pivot, rows)| format!("{rows}{pivot}\n")))
        .collect()
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..Config::default() })]

    #[test]
    fn each_method_tells_the_answer_and_its_steps_pass_the_audit(problem in program()) {
        let answer = |problem: &str| {
            let solved = farkas("solve p.ineq", &[("p.ineq", problem)]).exits(0);
            format!("The answer is {}", solved.lines().next().unwrap())
        };
        let solved = answer(&problem);
        for options in [" --rule dantzig", " --rule bland --method big-m"] {
            let text = explain(&problem, &format!(" --layout dictionary{options}")).exits(0);
            assert_has(&text, &[&solved]);
            let (sheet, rule) = (copied(&text), options.replace(" --method big-m", ""));
            let marks = farkas(&format!("audit p.ineq sheet{rule}"), &[("p.ineq", &problem), ("sheet", &sheet)]);
            prop_assert_eq!(marks.status, 0, "{}{}", sheet, marks.out);
        }
        let integers = format!("{problem}int x, y\nx, y, u <= 7/2\nu >= -3");
        for method in [" --method gomory", " --method branch-and-bound"] {
            assert_has(&explain(&integers, method).exits(0), &[&answer(&integers)]);
        }
    }
}
