//! Machinery that knows nothing of formulas. No engine uses another.

pub mod algebra;
pub mod cdcl;
pub mod cone;
pub mod differences;
pub mod exact_simplex;
pub mod float_simplex;
pub mod quadratic;
