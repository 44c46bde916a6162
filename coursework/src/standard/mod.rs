//! The standard course in linear programming: programs as typed, their duals, and the tableau of the usual textbooks.
//!
//! The solver's tableau keeps bounds beside its rows and has no artificial variables, so it cannot show these methods.
//! This one is dense, small and only for telling. What it finds becomes a certificate for the checker.

mod certify;
mod cuts;
mod program;
mod sensitivity;
mod simplex;
mod tableau;

pub(crate) use cuts::Cut;
pub(crate) use program::{Constraint, Program, Sense};
pub(crate) use sensitivity::Subject;
pub(crate) use simplex::{Event, Outcome, Run};
pub(crate) use tableau::{Goal, Role, Row, Tableau};
