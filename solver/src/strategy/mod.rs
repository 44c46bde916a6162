//! From a query to its claim: `query` states it, `route` picks its search, and `optimize` improves what that finds.

mod dialogue;
mod formula;
mod optimize;
mod program;
mod query;
mod route;
mod small_values;
mod turns;

use farkas_certificates::Claim;

use crate::base::question::Decision;
use crate::base::{Proof, Unknown};
pub use dialogue::Dialogue;
pub use formula::refute_by_symmetry;
pub use query::{solve, solve_observed, solve_steered};
pub use route::{decide, suits_dialogue};

/// A claim, the steps behind it, and why there is no full answer if there is none.
pub struct Outcome {
    pub proof: Proof,
    pub claim: Claim,
    pub reason: Option<String>,
}

impl Outcome {
    fn of(proof: Proof, decision: Result<Decision, Unknown>) -> Outcome {
        let (claim, reason) = match decision {
            Ok(Decision::Solved(solution)) => (Claim::Sat { model: solution.model }, None),
            Ok(Decision::Refuted(refutation)) => (Claim::Unsat { fact: refutation.fact }, None),
            Err(reason) => (Claim::Unknown {}, Some(reason.to_string())),
        };
        Outcome { proof, claim, reason }
    }
}
