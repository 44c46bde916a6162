//! Reasoning about conjunctions of atoms, each conclusion with its steps. A theory leaves Boolean structure to a search.

mod domain;
pub mod equality;
pub mod integer;
pub mod linear;
pub mod polynomial;
pub mod program;
pub mod symmetry;
pub mod zero_one;
