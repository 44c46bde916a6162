//! Deadlines, which the solver knows only as a reason to stop.

use std::time::Instant;

pub fn past(deadline: Option<Instant>) -> impl Fn() -> bool + Send + Sync + 'static {
    move || deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
