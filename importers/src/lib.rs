//! Translates other tools' evidence into steps. Nothing here is trusted: a bug can lose a proof, but never forge one.
//!
//! This crate is a part of `farkas`, and its interface is not stable; programs should use the `farkas` library.

#![doc(hidden)]

mod alethe;
mod bare;
mod export;
mod failure;
mod linear;
mod model;
mod options;
mod recognise;
mod responses;
mod sat;
mod search;
mod solution;
mod target;
mod unread;
pub mod vipr;

pub use bare::Stated;
pub use export::Export;
use failure::counted;
pub use failure::{Details, Failure, Kind, Result};
pub use options::Options;
pub use recognise::Evidence;
pub use solution::Reported;
pub use target::{Findings, Sink, Target};
