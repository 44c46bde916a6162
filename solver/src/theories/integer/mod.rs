//! Integers on top of a linear relaxation: cuts, splits, and a `lattice` method that ends on every conjunction.

pub mod components;
pub mod directions;
pub mod divisibility;
pub mod gomory;
pub mod lattice;
mod reduction;
pub mod tree;
