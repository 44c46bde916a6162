//! A forger against the checker. It strips a true covering of every factor and cell that the checker lets it do without.
//! If some test of the checker were too weak, the literals that are left would come to have a solution.

use farkas_certificates::{Covering, Reason, Step};
use farkas_check::Checker;
use farkas_problem::Problem;
use proptest::prelude::*;

use crate::base::numbers::tests::seeded;
use crate::theories::polynomial::Outcome;
use crate::theories::polynomial::tests::{cad, run, system};

/// Every covering with one cell, or one factor of a cell, less.
fn weakenings(step: &Covering) -> Vec<Covering> {
    let mut all = Vec::new();
    for (s, stack) in step.stacks.iter().enumerate() {
        for (c, cell) in stack.cells.iter().enumerate() {
            for part in 0..=cell.factors.len() {
                let mut weaker = step.clone();
                let cells = &mut weaker.stacks[s].cells;
                if part == 0 {
                    _ = cells.remove(c)
                } else {
                    _ = cells[c].factors.remove(part - 1)
                }
                all.push(weaker);
            }
        }
    }
    all
}

fn strip(mut step: Covering, problem: &mut Problem) -> Covering {
    let mut accepted =
        |step: &Covering| Checker::default().step(problem, Step::Covering(Box::new(step.clone()))).is_ok();
    assert!(accepted(&step));
    while let Some(weaker) = weakenings(&step).into_iter().find(&mut accepted) {
        step = weaker;
    }
    step
}

fn literals_in(step: &Covering, stack: usize) -> Vec<usize> {
    let below = |reason| match reason {
        Reason::Literal(index) => vec![index],
        Reason::Stack(above) => literals_in(step, above),
    };
    step.stacks[stack].cells.iter().flat_map(|cell| below(cell.reason)).collect()
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn what_the_checker_accepts_has_no_solution(text in system(2), x in -2..=2, y in -2..=2) {
        // A small box makes most systems unsatisfiable, and gives the forger something to remove.
        let text = format!("{x} <= x <= {x} + 1/4; {y} <= y <= {y} + 1/4; {text}");
        let (mut problem, proof, Ok(Outcome::Unsat(lemma))) = run(&text, &cad) else { return Ok(()) };
        let Some(Step::Covering(step)) = proof.prove(lemma.fact, 1).next() else { return Ok(()) };
        if step.stacks.len() <= 8 {
            let forged = strip(*step, &mut problem);
            let left: Vec<_> = literals_in(&forged, 0).into_iter().map(|i| problem.terms.show(!forged.clause[i])).collect();
            prop_assert!(matches!(run(&left.join(";"), &cad).2, Ok(Outcome::Unsat(_))), "{left:?}");
        }
    }
}
