//! Every limit on input, in one place. Numbers are parsed inside serde, which takes no parameter, so the limits are
//! put in force around a call, on its thread. Whoever starts a thread hands them on.

use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Nesting,
    Digits,
    Exponent,
    Degree,
    Terms,
    Declared,
    Bytes,
    Work,
    Memory,
}

/// For each limit: its name on the command line, its default, and what it counts. Each default is reached within 2 GB.
const TABLE: [(Limit, &str, u64, &str); 9] = [
    (Limit::Nesting, "nesting", 1_000_000, "levels of nesting"),
    (Limit::Digits, "digits", 200_000, "digits in one number"),
    (Limit::Exponent, "exponent", 10_000, "as the exponent of a decimal"),
    (Limit::Degree, "degree", 1_000, "as the degree of a polynomial"),
    (Limit::Terms, "terms", 14_000_000, "terms and arguments"),
    (Limit::Declared, "declared", 5_000_000, "as a declared count"),
    (Limit::Bytes, "bytes", 1 << 29, "bytes in a problem, or in one line of evidence"),
    (Limit::Work, "work", 20_000_000, "operations to check the evidence"),
    (Limit::Memory, "memory", 1 << 30, "bytes that the checker holds"),
];

/// A value for each limit. Zero stands for the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Limits([u64; TABLE.len()]);

thread_local! {
    static IN_FORCE: Cell<Limits> = const { Cell::new(Limits([0; TABLE.len()])) };
}

impl Limit {
    #[inline]
    pub fn get(self) -> u64 {
        match IN_FORCE.get().0[self as usize] {
            0 => TABLE[self as usize].2,
            chosen => chosen,
        }
    }

    /// Refuses an amount past the limit, with a message that says how to raise it.
    #[inline]
    pub fn admit(self, amount: u64) -> Result<(), String> {
        if amount <= self.get() { Ok(()) } else { Err(self.refusal()) }
    }

    #[cold]
    pub(crate) fn refusal(self) -> String {
        let (_, name, _, counted) = TABLE[self as usize];
        format!("past the limit of {} {counted} (raise it with --limit {name}=N)", self.get())
    }

    /// Whether the cause with which a message ends is a limit. A user's own text never ends a message.
    pub fn explains(message: &str) -> bool {
        TABLE.iter().any(|row| message.ends_with(&row.0.refusal()))
    }

    /// Every limit as it stands, in the form that [`Limits::set`] takes.
    pub fn settings() -> Vec<String> {
        TABLE.iter().map(|(limit, name, ..)| format!("{name}={}", limit.get())).collect()
    }
}

impl Limits {
    /// Those of the call that this thread is in.
    pub fn in_force() -> Limits {
        IN_FORCE.get()
    }

    /// Does the work under these limits. The earlier ones return when it ends or panics.
    pub fn apply<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Limits);
        impl Drop for Restore {
            fn drop(&mut self) {
                IN_FORCE.set(self.0);
            }
        }
        let _outer = Restore(IN_FORCE.replace(self));
        work()
    }

    /// Takes a setting of the form `NAME=N`.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        let (name, value) = setting.split_once('=').unwrap_or((setting, ""));
        let Some(&(limit, ..)) = TABLE.iter().find(|row| row.1 == name) else {
            return Err(format!("there is no limit `{name}`; the limits are {}", TABLE.map(|row| row.1).join(", ")));
        };
        let value = value.parse().ok().filter(|&value: &u64| value > 0);
        self.0[limit as usize] = value.ok_or(format!("write {name}=N, with a positive whole number N"))?;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn limits_reach_neither_another_thread_nor_a_later_call() {
        let (default, mut limits) = (Limit::Digits.get(), Limits::default());
        limits.set("digits=7").unwrap();
        let elsewhere = || std::thread::spawn(|| Limit::Digits.get()).join().unwrap();
        assert_eq!(limits.apply(|| (Limit::Digits.get(), elsewhere())), (7, default));
        assert!(std::panic::catch_unwind(|| limits.apply(|| panic!("within the call"))).is_err());
        assert_eq!(Limit::Digits.get(), default);
    }
}
