//! A problem without a solution implies everything, so there each line must be a step of its kind.

use crate::assert_marks;

#[test]
fn a_learned_clause_follows_by_propagation_from_the_earlier_ones() {
    let all = (0..8).map(|signs| {
        [1, 2, 3].map(|own| format!("{} ", if signs >> (own - 1) & 1 == 1 { own } else { -own })).concat()
    });
    let problem = format!("p cnf 3 8\n{}0\n", all.collect::<Vec<_>>().join("0\n"));
    assert_marks(
        &problem,
        "learn: x1 # wrong: finds no conflict
         learn: x1 or x2 # correct: by propagation
         learn: x1 # correct
         learn: x2 # correct
         learn: () # correct",
    );
    assert_marks(
        "x < 0 or y < 0\nx > 1\ny > 1 or u > 5\ny > 2 or u < 4",
        "learn: x >= 0 # correct\nlearn: u < 4 # correct\nlearn: y > 9 # undecided",
    );
}

#[test]
fn a_branch_leaves_out_no_integer_point() {
    assert_marks(
        "examples/strip.ineq",
        "branch at (1/3, 0): x <= 0; x >= 1 # correct
         branch at (1/3, 0): x - y <= 0; x - y >= 1 # correct
         branch at (1/3, 0): x <= 0; x >= 2 # wrong: leaves out the point x = 1",
    );
    assert_marks("2x + 2y = 1\nx, y binary", "branch at (1/2, 0): x = 0; x = 1 # correct");
}

#[test]
fn a_cut_follows_by_one_rounding_or_split() {
    assert_marks(
        "examples/strip.ineq",
        "cut at (1/3, 0): x >= 100 # wrong: only because there is no solution
         cut at (1/3, 0): x - y >= 1 # correct
         cut at (1/3, 0): 0 >= 1 # correct
         cut at (1/3, 0): x != 1/3 # undecided",
    );
    // A thin triangle. The first cut comes from the split on x, and no rounding of its own form gives it.
    let problem = "int x, y\n10y <= 10x + 4\n10y <= -10x + 14\n10y >= 1";
    assert_marks(problem, "cut at (1/2, 9/10): 10y <= 4 # correct");
    let problem = "int x\nreal y\ny <= x + 0.4\ny <= 1.4 - x\ny >= 0.5";
    assert_marks(problem, "cut at (1/2, 9/10): y <= 0.3 # wrong\ncut at (1/2, 9/10): y <= 0.4 # correct");
}

#[test]
fn a_consequence_follows_from_a_part_that_has_a_solution() {
    assert_marks(
        "x + y <= 1\nx >= 1\ny >= 1\nu >= 0",
        "implies: y <= 0 # correct: a part of the constraints
         implies: x + y >= 2 # correct
         implies: u >= 7 # undecided: imply anything
         implies from c1, c2, c3: y <= -1 # undecided
         implies: 0 <= -1 # correct",
    );
    assert_marks(
        "examples/interval-propagation.ineq",
        "interval b*c: [-18, 24] # correct\ninterval a: [7, 8] # undecided\ninterval r: empty # correct",
    );
    assert_marks("x > 1\nx < 0", "candidates x: -inf, 1 + eps # correct\ncandidates x: -inf # undecided: x > 1");
}
