//! Each kind of line of the standard course, rounded figures, and sheets in the other style.

use crate::{assert_marks, assert_marks_with};

const WORKSHOP: &str = "examples/workshop.ineq";
const CUTS: &str = "examples/fractional-cuts.ineq";

#[track_caller]
fn marks(problem: &str, sheet: &str) {
    assert_marks_with(problem, " --style standard", sheet);
}

#[test]
fn pivots_pass_the_ratio_test_and_their_rows_follow() {
    marks(
        WORKSHOP,
        "row: s1 = 4 - x1 - x2; x1 + 3x2 + x4 = 6; Z - 3x1 - 2x2 = 0 # correct
         ratios x1: 4, 6, 3 # correct
         ratios x2: 4, 6, - # wrong: the ratios are 4, 2
         pivot s3, x1: x1 = 3 - s3; z = 9 + 2 x2 - 3 s3 # correct: the least ratio, 3
         assignment: x1 = 3, s2 = 3, z = 9 # correct
         assignment: s1 = 2 # wrong: s1 = 1
         pivot x2, w1: z = 11 - 2 s1 + s3 # wrong: the row is z = -2s1 - s3 + 11
         pivot x1, s3 # wrong: does not help
         basis: x1, x2, s2 # correct: x1 = 3, x2 = 1
         basis: x2, s2, s3 # wrong: s2 = -6
         basis: x1, s1 # wrong: cannot be solved",
    );
    marks(WORKSHOP, "pivot s1, x1: x1 = 4 - x2 - s1 # wrong: the ratio test chooses s3");
    marks(WORKSHOP, "pivot s3, x2 # wrong: neither\npivot s2, x2 # correct\npivot s9, x1 # unreadable");
    assert_marks_with(WORKSHOP, " --rule dantzig", "pivot s2, x2 # wrong: the rule chooses x1");
    assert_marks_with(WORKSHOP, " --rule bland", "pivot s3, x1 # correct\npivot s2, x2 # wrong: the rule chooses s1");
    marks("max x; y - x <= 1; x, y >= 0", "pivot s1, x # wrong: unbounded");
}

#[test]
fn artificial_variables_and_the_dual_simplex_are_followed() {
    let problem = "examples/two-phases.ineq";
    marks(
        problem,
        "row: w = 9 - 7x1 - 4x2 + s2 # correct
         pivot a1, x1: x1 = 1 - 1/3 x2; w = 2 - 5/3 x2 + s2 + 7/3 a1 # correct
         pivot R2, x2: w = a1 + a2; z = 18/5 - 1/5 s2 # correct
         pivot s3, s2: z = 17/5 + 1/5 s3 # correct",
    );
    marks(
        problem,
        "row: z = 9M + (4 - 7M)x1 + (1 - 4M)x2 + M s2 # correct
         row: z = 9M + (4 + 7M)x1 + (1 - 4M)x2 + M s2 # wrong: with M =
         pivot a1, x2 # wrong: the ratio test chooses",
    );
    let problem = "examples/covering.ineq";
    marks(
        problem,
        "ratios s2: 3/4, 2/3 # correct\npivot s2, x2: z = 4 + 1/3 x1 + 2/3 s2 # correct\npivot s1, x1 # correct",
    );
    marks(problem, "pivot s2, x1 # wrong: the ratio test chooses x2");
    marks(problem, "pivot s3, x1 # wrong: no step of the dual simplex");
}

#[test]
fn prices_must_prove_the_optimum() {
    assert_marks(
        WORKSHOP,
        "dual: 2, 0, 1 # correct
         shadow prices: y3 = 7/3, c2 = 2/3, s1 = 0 # correct
         dual: y = (2, 0, 1) # correct
         dual: 3, 0, 0 # wrong: prove only the bound 12
         dual: 1, 0, 1 # wrong: y1 + y2 + y3 >= 3
         dual: -2, 0, -1 # wrong: violate
         dual: 2, 0 # wrong: expected 3 prices
         dual: 2,000, 1 # unreadable: thousands
         binding: c1, c2, c3 # correct
         binding: c1, c3 # wrong: {c1, c2, c3}
         corners: (0, 0), (3, 0), (3, 1), (0, 2) # correct
         corners: (0, 0), (3, 0), (3, 1) # wrong: (0, 2) is missing
         corners: (4, 0) # wrong: no corner",
    );
    assert_marks(
        "examples/two-phases.ineq",
        "dual: 7/5, 0, -1/5 # correct\ndual: 7/5, 0, 1/5 # correct\ndual: -7/5, 0, 1/5 # wrong",
    );
    assert_marks(CUTS, "dual: 28/11, 15/11 # wrong: relaxation's 63\ndual of the relaxation: 28/11, 15/11 # correct");
    assert_marks("max x; x - y <= 1; x, y >= 0", "dual: 1 # wrong: unbounded");
}

#[test]
fn the_dual_program_and_the_ranges_count_in_any_form() {
    assert_marks(
        WORKSHOP,
        "dual program: min w = 4u + 6v + 3y s.t. u + v + y >= 3, 2u + 6v >= 4, u, v, y >= 0 # correct
         dual program: min 4y1 + 6y2 + 3y3; y1 + y2 + y3 >= 3; y_i >= 0 # wrong: y1 + 3y2 >= 2 is missing
         dual program: min 4y1 + 6y2 + 3y3; y1 + y2 + y3 <= 3 # wrong: does not hold
         dual program: max 4y1 + 6y2 + 3y3 # wrong: a minimum
         dual program: min 4y1 + 6y2 + y3 # wrong: 3y3
         range x1: [2, inf) # correct
         range x1: [2/3, inf) # correct
         range x1: [1, inf) # wrong: just within
         range of c1: [3, 4] # correct
         range b2: [6, inf) # correct
         range q: [0, 1] # unreadable",
    );
    let rest = "3y1 + 4y2 - y3 <= 4; y1 + 3y2 - 2y3 <= 1; y2, y3 >= 0; y1 free";
    assert_marks("examples/two-phases.ineq", &format!("dual program: max 3y1 + 6y2 - 4y3; {rest} # correct"));
}

#[test]
fn a_cut_joins_the_tableau_and_a_node_has_its_bound() {
    marks(
        CUTS,
        "cut at (9/2, 7/2): 7/22 s1 + 1/22 s2 >= 1/2 # correct
         pivot s3, s1: x1 = 32/7 - 1/7 s2 + 1/7 s3; z = 59 - s2 - 8 s3 # correct
         cut at (32/7, 3): 1/7 s2 + 6/7 s3 >= 4/7 # correct
         pivot s4, s2: z = 55 - 2 s3 - 7 s4 # correct
         model: x1 = 4, x2 = 3, s1 = 1, s2 = 4, z = 55 # correct",
    );
    assert_marks(
        CUTS,
        "node: optimal 63 at (9/2, 7/2) # correct
         node x1 <= 4: pruned # wrong: no earlier line
         node x1 <= 4: z = 58 # correct
         node x1 <= 4, x2 >= 4: infeasible # correct
         node x1 <= 4, x2 <= 3: optimal 55 at (4, 3) # correct
         node x1 >= 5: pruned # correct: its bound 35
         node x1 <= 4: pruned # wrong: room for better
         node x1 >= 5: infeasible # wrong: the optimum 35
         node x1 <= 4: 58 at (4, 3) # wrong
         node x1 <= 4: soon # unreadable
         branch at (99.5, 0): x1 <= 99; x1 >= 100 # wrong: outside the relaxation
         cut at (100, 100): x1 <= 50 # wrong: violates c1",
    );
}

#[test]
fn a_model_reaches_the_optimum_that_the_sheet_states() {
    assert_marks(
        CUTS,
        "answer: optimal z = 55 # correct\nmodel: x1 = 0, x2 = 0 # wrong: the value 0\nmodel: (4, 3) # correct",
    );
    assert_marks(CUTS, "model: (5, 0) # correct\nmodel: (4, 2) # wrong: the value 46\nanswer: optimal 55 # correct");
    assert_marks(CUTS, "answer: optimal 35 # wrong\nmodel: (5, 0) # correct\nmodel: (4, 3) # correct: is optimal");
}

#[test]
fn a_sheet_in_the_other_style_is_recognised() {
    let sheet = "cut at (9/2, 7/2): 21/22 s1 + 3/22 s2 >= 1/2 # correct: marked with --style standard
                 model: x1 = 4, x2 = 3, s1 = 1, s2 = 4 # correct
                 model: x1 = 4, x2 = 3, s1 = 2 # wrong";
    assert_marks(CUTS, sheet);
    assert_marks_with(CUTS, " --style general", &sheet.replace("correct: marked", "wrong: the other style;"));
    marks(CUTS, "model: x1 = 4, x2 = 3, s1 = 5 # wrong: --style general\nimplies: s2 <= 35 # correct");
}

#[test]
fn a_typed_tableau_has_constants_and_its_bounds_are_named_by_their_variables() {
    let problem = "max 8x1 + 5x2\ns1 = 6 - x1 - x2\ns2 = 45 - 9x1 - 5x2\nx1, x2, s1, s2 >= 0";
    for style in ["general", "standard"] {
        let sheet = "pivot s2, x1: x1 = 5 - 5/9 x2 - 1/9 s2; z = 40 + 5/9 x2 - 8/9 s2 # correct";
        assert_marks_with(problem, &format!(" --basic s1,s2 --style {style}"), sheet);
    }
    assert_marks(
        "s2 = s1 + 2 s3\ns4 = 3 s1 - s3\ns1 >= 3\ns2 <= -1\ns3 <= -1\ns4 <= 3",
        "minimal infeasible subset: s4, s1, s2 # correct
         infeasible subset: s4, s1 # wrong
         farkas: 7/2 s1 + 1/2 s2 + s4 # correct
         farkas: 3 s1 + 1/2 s2 + s4 # wrong: the equations allow",
    );
}

#[test]
fn a_rounded_figure_is_right_to_the_digits_shown() {
    let problem = "min 22M + 48S\nM + S = 1000\n0.08M + 0.45S >= 200\nM, S >= 0";
    assert_marks_with(
        problem,
        " --rounded",
        "answer: optimal 30432.43 # correct
         answer: optimal 30432.44 # wrong
         answer: optimal 30,432 # unreadable: thousands
         model: M ≈ 675.68, S = 324.3 # correct
         model: M = 675.67, S = 324.33 # wrong
         dual: 16.38, 70.27 # correct
         dual: 16.38, 70.28 # wrong
         corners: (0, 1000), (675.7, 324.3) # correct",
    );
    assert_marks(problem, "answer: optimal 30432.43 # wrong\ndual: 16.38, 70.27 # wrong");
    let sheet = "pivot s2, x2: x2 = 2 - 0.33 x1 - 0.333 s2 # correct\nrow: x2 = 2 - 0.34 x1 - 1/3 s2 # wrong";
    assert_marks_with(WORKSHOP, " --rounded --style standard", sheet);
    assert_marks(
        "max x\nx <= 18",
        "answer: optimal 18,000 # unreadable: thousands\nmodel: (18,000) # unreadable: thousands",
    );
}
