//! Whole procedures, from a question to its answer. No search uses another: the strategy combines them.

pub mod branch_and_cut;
pub mod cdcl_t;
pub mod linear_program;
pub mod textbook;
