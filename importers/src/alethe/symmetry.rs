//! cvc5 breaks symmetries by lemmas that are not true in every model, and prints them as holes. The rest of its proof
//! then shows that they do not all hold, and the rule `symmetry` gets the empty clause from that.

use farkas_certificates::Id;
use farkas_problem::{Op, Term};
use farkas_solver::Proof;

use crate::{Result, Target};

/// `denial` is the fact of the clause `granted`. None if the holes are no sound breaking of symmetries.
pub(super) fn discharge(target: &mut Target, granted: &[Term], denial: Id) -> Result<Option<(Proof, Id)>> {
    let (terms, mut proof) = (&target.problem().terms, Proof::default());
    let mut choices: Vec<Term> = granted.iter().map(|&denied| !denied).collect();
    // A proof cites them as it needs them. They were made in this order, each with one more constant at least.
    choices.sort_by_key(|&choice| if *terms.op(choice) == Op::Or { terms.args(choice).len() } else { 1 });
    let denial = proof.external(denial);
    let fact = target.refute_by_symmetry(&mut proof, &choices, denial).map(|fact| proof.resolve([], [fact]));
    target.budget.look()?;
    Ok(fact.map(|fact| (proof, fact)))
}
