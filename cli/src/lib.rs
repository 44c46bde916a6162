//! Solves arithmetic constraints, and checks every answer before returning it.
//!
//! ```
//! let problem = farkas::Problem::parse("strip.ineq", "int x, y \n 1 <= 3x - 3y <= 2")?;
//! let solution = problem.solve(&farkas::Options::default());
//! assert_eq!(solution.claims(), ["unsat"]);
//! assert!(problem.check(solution.certificate().as_bytes()).is_valid());
//! # Ok::<(), farkas::Error>(())
//! ```
//!
//! [`Program`] builds a problem in code. With `default-features = false`, the command line's dependencies stay out.

#[cfg(feature = "cli")]
mod batch;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod commands;
mod library;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod progress;
#[cfg(feature = "cli")]
mod signals;

#[doc(hidden)]
pub use farkas_api::Writer;
pub use library::{Claim, Error, Interval, Number, Options, Problem, Program, Solution, Variable, Verdict};
