//! Exact numbers, terms, problems, and one reader for each input format.
//!
//! This crate is trusted: a problem that is misread is the one error that no certificate can catch. It is a part of
//! `farkas` and `farkas-check`, and its interface is not stable; programs should use the `farkas` library.

#![doc(hidden)]

mod decoded;
mod dimacs;
mod error;
mod format;
mod ineq;
mod limits;
mod loosen;
mod lp;
mod meter;
mod mps;
mod number;
mod problem;
mod program;
mod reading;
pub mod smtlib;
pub mod source;
mod term;
pub mod vipr;

pub use error::{ReadError, excerpt, printable, quote};
pub use format::Format;
pub use ineq::read_term;
pub use limits::{Limit, Limits};
pub use meter::{Held, Meter, spend};
pub use number::{Accumulator, Factor, Int, Rational};
pub use problem::{Assertion, Label, Objective, Problem, Query};
pub use reading::Reading;
pub use source::Source;
pub use term::{Linear, Op, Relation, Signature, Sort, Symbol, Term, Terms};
