//! Linear and mixed-integer programs as matrices, with a fact behind every row and bound.
//!
//! - `reading` turns assertions into a matrix, with their disjunctions as its `logic`.
//! - A `model` is such a matrix on its way through `presolve`, and `symmetry` finds the variables that can trade places.
//! - What is concluded about a model goes into the `log`, and the `writer` makes steps of the part that is needed.

pub mod log;
pub mod logic;
pub mod model;
pub mod presolve;
pub mod reading;
pub mod symmetry;
pub mod writer;
