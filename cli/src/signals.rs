//! Ctrl-C and SIGTERM. A search is asked to stop, and has a moment to get its best bounds checked. Anything else, such
//! as waiting on a pipe, ends at once, as does a search at the second signal.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use farkas_solver::Budget;

/// How long after a signal steps are still checked. Half as long again, and the process ends.
const GRACE: Duration = Duration::from_secs(1);

#[derive(Clone, Copy)]
enum Phase {
    Waiting,
    /// An answer is owed, as text or as JSON.
    Searching {
        json: bool,
    },
    Answered,
}

static PHASE: Mutex<Phase> = Mutex::new(Phase::Waiting);
static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static RECEIVED: OnceLock<Instant> = OnceLock::new();

fn enter(phase: Phase) {
    *PHASE.lock().unwrap_or_else(PoisonError::into_inner) = phase;
}

/// From now on a signal stops this budget, and leaves time to print an answer.
pub fn wind_down(budget: Budget, json: bool) -> Budget {
    enter(Phase::Searching { json });
    budget.or_when(interrupted)
}

/// The answer is there, and only has to be stored and printed.
pub fn answered() {
    enter(Phase::Answered);
}

/// From now on a signal ends the process. Returns whether one has come already.
pub fn stop_at_once() -> bool {
    enter(Phase::Waiting);
    interrupted()
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(SeqCst)
}

pub fn overdue() -> bool {
    RECEIVED.get().is_some_and(|received| received.elapsed() > GRACE)
}

/// Where signals cannot be caught, they end the process as they would any other.
pub fn listen() {
    #[cfg(unix)]
    let _ = unix::listen();
}

#[cfg(unix)]
mod unix {
    use std::time::{Duration, Instant};
    use std::{io, thread};

    use signal_hook::consts::{SIGABRT, SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::iterator::Signals;
    use signal_hook::{flag, low_level};

    use super::{Arc, AtomicBool, GRACE, INTERRUPTED, PHASE, Phase, PoisonError, RECEIVED, SeqCst};
    use crate::output::{abandon, discard_all, note, say_unknown};
    use crate::progress;

    /// How long the last words may take, in case their pipe is full.
    const LAST_WORDS: Duration = Duration::from_millis(200);

    pub fn listen() -> io::Result<()> {
        // Caught, a limit on file size is an error of the write that passes it.
        flag::register(SIGXFSZ, Arc::default())?;
        // When memory or stack runs out, the runtime says so and aborts. That is a limit reached, with its exit status.
        flag::register_conditional_shutdown(SIGABRT, 3, Arc::new(AtomicBool::new(true)))?;
        let mut signals = Signals::new([0; 0])?;
        let handle = signals.handle();
        thread::Builder::new().spawn(move || signals.forever().for_each(receive))?;
        [SIGINT, SIGTERM].into_iter().try_for_each(|signal| handle.add_signal(signal))
    }

    fn phase() -> Phase {
        *PHASE.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn receive(signal: i32) {
        let again = RECEIVED.set(Instant::now()).is_err();
        INTERRUPTED.store(true, SeqCst);
        if again || matches!(phase(), Phase::Waiting) || thread::Builder::new().spawn(end_after_grace).is_err() {
            briefly(|| progress::aside(|| ()));
            let _no_more = discard_all();
            let _ = low_level::emulate_default_handler(signal);
        }
    }

    fn end_after_grace() {
        thread::sleep(GRACE + GRACE / 2);
        briefly(|| {
            if let Phase::Searching { json } = phase() {
                say_unknown(json);
                note("interrupted");
            }
        });
        abandon(3)
    }

    fn briefly(work: impl FnOnce() + Send + 'static) {
        let (done, waiting) = std::sync::mpsc::channel();
        let _ = thread::Builder::new().spawn(move || {
            work();
            done.send(())
        });
        let _ = waiting.recv_timeout(LAST_WORDS);
    }
}
