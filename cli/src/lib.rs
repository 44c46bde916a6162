//! Solves arithmetic constraints, and checks every answer before returning it.
//!
//! ```
//! let problem = farkas::Problem::parse("strip.ineq", "int x, y \n 1 <= 3x - 3y <= 2")?;
//! let solution = problem.solve(&farkas::Options::default());
//! assert_eq!(solution.claims(), ["unsat"]);
//! assert!(problem.check(solution.certificate().as_bytes()).is_valid());
//! # Ok::<(), farkas::Error>(())
//! ```

mod api;
mod batch;
mod certify;
mod clock;
#[doc(hidden)]
pub mod commands;
mod evidence;
mod output;
mod program;
mod progress;
mod script;
mod signals;
mod writer;

pub use api::{Error, Options, Problem, Solution, Verdict};
#[doc(hidden)]
pub use writer::Writer;
