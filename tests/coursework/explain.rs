//! A snapshot of each method's explanation, the facts that the exercises ask for, and the options.

use crate::{assert_has, assert_stored, farkas};

/// Checks an explanation for the exercise's own results, and then compares all of it with its snapshot.
#[track_caller]
fn snapshot(name: &str, arguments: &str, parts: &[&str]) {
    let text = farkas(&format!("explain {arguments}"), &[]).exits(0);
    assert_has(&text, parts);
    assert_stored(&format!("tests/coursework/snapshots/{name}"), &text);
}

macro_rules! snapshots {
    ($($name:ident: $arguments:literal, $parts:expr;)*) => {$(
        #[test]
        fn $name() {
            snapshot(concat!(stringify!($name), ".txt"), $arguments, &$parts);
        }
    )*};
}

snapshots! {
    gauss: "examples/gauss-then-eliminate.ineq --method fourier-motzkin", ["x = y - 1", "1 <= z <= 8/3"];
    fourier_motzkin: "examples/strict.ineq --method fourier-motzkin", ["z < z", "0 < 0"];
    simplex: "examples/simplex-conflict.ineq", ["s4 = 7/2 s1 - 1/2 s2", "{s1, s2, s4}", "0 <= -8"];
    given_tableau: "examples/tableau.ineq --basic s1,s2 --at x=1,y=0", ["Pivot 1: s1 and y"];
    disequality: "examples/disequality.ineq", ["The case x < y", "The case y < x"];
    gomory: "examples/gomory.ineq --method gomory --at x=3/4,y=3/2", ["c = 3/4", "U- = {s1, s2}", "simplified x >= 1"];
    branch_and_bound: "examples/mixed.ineq", ["n <= 0 node 2: infeasible"];
    optimisation: "examples/gomory-optimum.ineq", ["optimal 8"];
    pruning: "examples/knapsack.ineq", ["Pivot 1", "(1, 4): best so far, 37", "(3, 3): pruned", "The answer is optimal 40"];
    bound: "examples/hull-and-cone.ineq", ["hull {(4/3, 4/3)}", "B = b(1 + n) = 2 * (1 + 2) = 6"];
    cdcl: "examples/learned-unit.cnf", ["Watch lists", "The clause (x1)"];
    less_lazy_smt: "examples/equality-logic.smt2", ["The clause (a or b or not d) has", "The clause (a) has"];
    intervals: "examples/interval-propagation.ineq --method intervals", ["[-3, 4] * [5, 6] = [-18, 24]"];
    subtropical: "examples/subtropical.ineq --method subtropical", ["positive frame {(5, 3), (3, 4), (3, 2), (1, 1)}"];
    substitution: "examples/virtual-substitution.ineq --method virtual-substitution", ["y = 2 + epsilon", "What is left is x^2 > 0."];
    substitution_refutes: "examples/virtual-substitution-unsat.ineq --method virtual-substitution", ["2/y + epsilon y != 0"];
    root_isolation: "examples/root-isolation.ineq", ["(-2, 2] 4 - 0 = 4", "(-2, -1] 4 - 3 = 1", "(1, 2] 1 - 0 = 1"];
    cells: "examples/disc-and-hyperbola.ineq --method cad", ["x^4 - x^2 + 1", "the whole line of x"];
    nonlinear_integers: "examples/nonlinear-integers.ineq", ["split into y <= -3 and y >= -2"];
    lemmas_of_a_method: "tests/coursework/files/cases.ineq", ["T1 (not a or not c)", "T2 is false without any decision"];
    standard_tableau: "examples/workshop.ineq --style standard", ["Pivot 1: x1 enters, s3 leaves", "y1 = 2", "[3, 4]"];
    standard_dictionary: "examples/two-phases.ineq --layout dictionary", ["Phase one", "w = a1 + a2", "optimal 17/5"];
    standard_big_m: "examples/two-phases.ineq --method big-m", ["-4 + 7M", "optimal 17/5"];
    standard_dual_simplex: "examples/covering.ineq --method dual-simplex", ["s2 = -6, the most negative", "optimal 21/5"];
    standard_graphical: "examples/workshop.ineq --method graphical", ["C (3, 1) c1, c2, c3 11", "visit A, B and C"];
    standard_gomory: "examples/fractional-cuts.ineq --style standard --method gomory", ["7/22 s1 + 1/22 s2 >= 1/2", "optimal 55"];
    standard_tree: "examples/knapsack.ineq --style standard", ["pruned: no better", "z = 40", "optimal 40"];
    equality_logic: "tests/coursework/files/equalities.ineq", ["The clause (a or b or not d) has", "The clause (a) has"];
    stored_bounds: "examples/shifts.lp tests/coursework/files/shifts.cert", ["spare_lower -spare <= 0 1/3"];
    stored_cuts: "examples/gomory-optimum.ineq tests/coursework/files/gomory-optimum.cert", ["Gomory cut", "optimal 8"];
    stored_products: "examples/interval-propagation.ineq tests/coursework/files/interval-propagation.cert", ["products"];
    stored_covering: "examples/disc-and-hyperbola.ineq tests/coursework/files/disc-and-hyperbola.cert", ["cells cover"];
}

#[test]
fn each_format_has_the_same_solution() {
    let arguments = "examples/gomory.ineq --method gomory --at x=3/4,y=3/2 --format";
    snapshot("gomory.md", &format!("{arguments} markdown"), &["| simplified | x ≥ 1 |"]);
    snapshot("gomory.tex", &format!("{arguments} latex"), &[r"\(x \ge 1\)", r"\end{document}"]);
    snapshot("gomory.html", &format!("{arguments} html"), &["<i>x</i> ≥ 1", "<svg"]);
}

#[test]
fn the_picture_of_the_manual_is_the_one_that_is_drawn() {
    let picture = farkas("explain examples/gomory.ineq --method gomory --format svg", &[]).exits(0);
    assert_stored("docs/pictures/gomory.svg", &picture);
    let picture = farkas("explain examples/workshop.ineq --method graphical --format svg", &[]).exits(0);
    assert_stored("docs/pictures/workshop.svg", &picture);
}

#[test]
fn each_picture_is_well_formed_and_labelled() {
    for (arguments, labels) in [
        ("examples/strip.ineq", &["B = 3", "node 1", "… 3 nodes"][..]),
        ("examples/simplex-conflict.ineq", &["s1", "s4"]),
        ("examples/subtropical.ineq --method subtropical", &["+", "−"]),
        ("examples/disc-and-hyperbola.ineq", &["c1", "c2", "−1"]),
        ("examples/root-isolation.ineq", &["≈0.5412"]),
        ("examples/nonlinear-integers.ineq", &["c1", "y ≤ −3", "infeasible"]),
    ] {
        let text = farkas(&format!("explain {arguments} --format svg"), &[]).exits(0);
        let picture = roxmltree::Document::parse(&text).unwrap();
        let written: Vec<&str> = picture.descendants().filter_map(|node| node.text()).collect();
        assert!(labels.iter().all(|label| written.contains(label)), "{arguments}: {written:?}");
        assert!(!text.contains("NaN") && !text.contains("inf "), "{arguments}");
    }
    farkas("explain examples/strict.ineq --format svg", &[]).refuses("there is no picture");
}

#[test]
fn the_options_fix_the_choices() {
    for (arguments, part) in [
        ("simplex-conflict.ineq --order s3,x2", "Pivot 1: s3 and x2"),
        (
            "fourier-motzkin.ineq --eliminate z",
            "Variable elimination ==================== Fourier-Motzkin: eliminating z",
        ),
        ("gomory.ineq --branch y", "split into y <= 1 and y >= 2"),
        ("gomory.ineq --method gomory --basic x,y,s3,s4", "Simplex"),
        ("learned-unit.cnf --order x2 --phase true", "1 x2 decision"),
        ("equality-logic.smt2 --order e,d", "1 not e decision"),
        ("disc-and-hyperbola.ineq --order y", "chosen for y, then x"),
        ("disc-and-hyperbola.ineq --eliminate x", "chosen for y, then x"),
        ("virtual-substitution.ineq --method virtual-substitution --eliminate x", "by case. Eliminating x"),
    ] {
        assert_has(&farkas(&format!("explain examples/{arguments}"), &[]).exits(0), &[part]);
    }
    let problem = [("p.ineq", "int x, y\nx^2 = 2\ny^2 = 3")];
    assert_has(&farkas("explain p.ineq --branch y", &problem).exits(0), &["node is split into y"]);
}

#[test]
fn what_does_not_apply_says_why() {
    for (arguments, cause) in [
        ("disc-and-hyperbola.ineq --method simplex", "it is for linear constraints"),
        ("queens-3.cnf --method gomory", "no arithmetic"),
        ("gomory.ineq --order q", "no variable or slack variable `q`"),
        ("gomory.ineq --method fourier-motzkin --at x=1", "a method that pivots"),
        ("gomory.ineq --eliminate x", "branch-and-bound eliminates nothing"),
        ("simplex-conflict.ineq --branch x1", "a method that branches"),
        ("tableau.ineq --basic s1,s2 --at x=5,y=0", "within its bounds"),
    ] {
        farkas(&format!("explain examples/{arguments}"), &[]).refuses(cause);
    }
    for (arguments, cause) in [
        ("strip.ineq --method simplex", "works over the rationals"),
        ("disc-and-hyperbola.ineq --method subtropical", "No direction is found"),
        ("tangent-curves.ineq --method intervals", "neither refute nor confirm"),
    ] {
        let text = farkas(&format!("explain examples/{arguments}"), &[]).exits(3);
        assert_has(&text, &["The answer is unknown", cause]);
        assert!(!text.contains("has verified"), "{text}");
    }
}

#[test]
fn a_theory_call_has_the_false_inequalities_too() {
    let text = farkas("explain p.ineq", &[("p.ineq", "x < 2 or y > 0\nx >= 1 or y > 1")]).exits(0);
    assert_has(&text, &["{x >= 2, x < 1} is infeasible"]);
}

#[test]
fn a_variable_that_meets_its_own_bound_moves_without_a_pivot() {
    let text = farkas("explain p.ineq", &[("p.ineq", "maximize 3x + 2y\nx + y <= 6\n0 <= x <= 4\ny >= 0")]).exits(0);
    assert_has(&text, &["x can rise until it meets its own bound x <= 4", "It can rise until s1 = 6", "optimal 16"]);
}

#[test]
fn an_optimum_takes_one_tree_wherever_that_ends() {
    let explain = |problem| farkas("explain p.ineq --full", &[("p.ineq", problem)]).exits(0);
    let covering = explain("int x, y\nminimize 4x + 5y\n3x + y >= 2\nx + 4y >= 5\n3x + 2y >= 7\nx, y >= 0");
    assert_has(&covering, &["the best so far, so the node is pruned", "optimal 13"]);
    assert!(!covering.contains("Is there a solution"), "{covering}");
    let strip = explain("int x, y\nminimize x\n1 <= 3x - 3y <= 2\nx >= 0");
    assert_has(&strip, &["might never end. The search starts again.", "The bound B", "The answer is infeasible"]);
}

#[test]
fn a_long_trace_is_cut_short_and_its_tree_is_folded() {
    let problem = [("p.ineq", "int x, y\n1 <= 3x - 3y <= 2\n0 <= x <= 200")];
    let [short, full] = ["", " --full"].map(|option| farkas(&format!("explain p.ineq{option}"), &problem).exits(0));
    assert_has(&short, &["cut short here. --full tells all", "The answer is unsat"]);
    assert!(!full.contains("cut short") && full.len() > short.len());
    assert_has(&farkas("explain p.ineq --format svg", &problem).exits(0), &["The branching tree of 803 nodes, folded"]);
}

#[test]
fn a_long_sturm_sequence_is_written_only_on_request() {
    let [short, full] =
        ["", " --full"].map(|option| farkas(&format!("explain examples/subtropical.ineq{option}"), &[]).exits(0));
    assert!(short.contains("--full lists them") && !short.contains("p20 =") && full.contains("p20 ="));
}

#[test]
fn many_splits_of_a_box_are_listed_and_the_rule_is_told_once() {
    let line = "explain examples/tangent-curves.ineq --method intervals";
    let [short, full] = ["", " --full"].map(|option| farkas(&format!("{line}{option}"), &[]).exits(3));
    assert_eq!([&short, &full].map(|text| text.matches("the box is split").count()), [1, 1]);
    assert!(short.lines().count() < 110 && full.lines().count() > 400 && short.contains("All parts"), "{short}");
}

#[test]
fn the_row_of_the_objective_keeps_its_scale() {
    let problem = [("p.ineq", "max 300x + 200y\n2x + y <= 100\nx + y <= 80\nx, y >= 0")];
    assert_has(&farkas("explain p.ineq", &problem).exits(0), &["z = 300x + 200y", "z 100 100 18000"]);
}

#[test]
fn a_power_of_a_power_gets_parentheses() {
    let line = "explain examples/disc-and-hyperbola.ineq --method virtual-substitution --format latex";
    assert_has(&farkas(line, &[]).exits(0), &["(y^{2})^{2}"]);
}

#[test]
fn a_false_certificate_is_not_told() {
    let forged = include_str!("files/gomory-optimum.cert").replace("\"value\":8", "\"value\":7");
    let text = farkas("explain examples/gomory-optimum.ineq c", &[("c", &forged)]).exits(1);
    assert!(text.starts_with("invalid"), "{text}");
}
