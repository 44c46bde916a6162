//! Claims and steps as data, and their form as JSON Lines. `spec/certificates.md` defines the format.
//!
//! This crate is trusted. It is a part of `farkas` and `farkas-check`, and its interface is not stable; programs should
//! use the `farkas` library, or the format itself.

#![doc(hidden)]

mod constraint;
mod model;
mod nonlinear;
mod read;
mod size;
mod step;
mod strict;
mod syntax;
mod table;

pub use constraint::{Comparison, Constraint};
pub use model::{ByZero, Function, Model, Moving, Named, Quotient, Value};
pub use nonlinear::{
    Algebraic, Cell, Covering, InField, MOST_VARIABLES, Monomials, Product, Reason, Root, Sample, Stack, Summand,
};
pub use read::{Definitions, Header, Lines, VERSION};
pub use step::{BoundMethod, Bounded, Branch, Claim, Combination, Id, Input, Rat, Renaming, Step, Symmetry};
pub use syntax::Syntax;
pub use table::Table;
