//! From a query to its claim: `query` states it, `route` picks its search, and `optimize` improves what that finds.

mod optimize;
mod program;
mod query;
mod route;
mod turns;

use farkas_certificates::Claim;

use crate::base::Proof;
pub use query::{solve, solve_observed, solve_steered};
pub use route::decide;

/// A claim, the steps behind it, and why there is no full answer if there is none.
pub struct Outcome {
    pub proof: Proof,
    pub claim: Claim,
    pub reason: Option<String>,
}
