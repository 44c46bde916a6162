//! Reasoning about conjunctions of atoms, each conclusion with its steps. A theory leaves Boolean structure to a search.

pub mod equality;
pub mod integer;
pub mod linear;
pub mod polynomial;
