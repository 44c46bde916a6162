//! Worked solutions, pictures, polyhedra and answer sheets. Nothing here is trusted: each question is put to the solver
//! as a problem, and only an answer that the [`Checker`] accepts is passed on.
//!
//! This crate is a part of `farkas`, and its interface is not stable; programs should use the `farkas` library.

#![doc(hidden)]

mod atoms;
pub mod audit;
pub mod choice;
mod copy;
pub mod explain;
mod figures;
mod input;
mod judge;
mod notation;
pub mod page;
mod picture;
pub mod polyhedron;
mod polynomial;
pub mod project;
mod slacks;
mod standard;
mod system;

pub use judge::{Checker, Judge, Trouble};
