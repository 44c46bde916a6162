//! Linear constraints over the rationals, in the two shapes that searches want.
//!
//! - `relaxation` is a stack of premises, and `atoms` with `implications` follows a Boolean trail. Both put their
//!   `forms` into the exact simplex.

pub mod atoms;
pub mod differences;
pub mod forms;
#[path = "../../worked/hooks/relaxation.rs"]
mod hooks;
pub mod implications;
pub mod relaxation;
