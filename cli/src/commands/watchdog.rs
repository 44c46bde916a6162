//! The last line of defence for `--timeout`. Searches stop by themselves; reading a huge file, or one operation on huge
//! numbers, cannot.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use farkas_api::GRACE;

use crate::output::{abandon, say_unknown};

/// Unless it is dropped in time, prints `unknown` and ends the process.
pub(super) struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    pub fn start(timeout: Duration, json: bool) -> Watchdog {
        let (alive, dropped) = mpsc::channel();
        std::thread::spawn(move || {
            if dropped.recv_timeout(timeout.saturating_add(GRACE + GRACE / 3)) == Err(RecvTimeoutError::Timeout) {
                say_unknown(json, "the time limit was reached");
                abandon(3);
            }
        });
        Watchdog { _alive: alive }
    }
}
