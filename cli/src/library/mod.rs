//! The library's public interface: read or build, solve, check. It names no type of the crates beneath, so they can change.

mod answers;
mod error;
mod number;
mod options;
mod problem;
mod program;

pub use answers::{Claim, Solution, Verdict};
pub use error::Error;
pub use number::Number;
pub use options::Options;
pub use problem::Problem;
pub use program::{Interval, Program, Variable};
