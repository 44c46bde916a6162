//! Work and memory are counted where they arise: in the arithmetic of long numbers, and in whatever can be larger than
//! the text that asked for it. An operator cannot return an error, so the computation that passes a limit unwinds to its
//! [`Meter`]. No rule has to look at the count, and so none can forget to.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::Limit;

/// Work is counted in ticks, each about one product of machine words. An operation of the `work` limit has this many.
const TICKS: i128 = 256;
/// Honest work and memory grow with the evidence. So this many of its items earn the `work` limit once more, and each
/// earns this many words.
const ITEMS: i128 = 1 << 14;
const WORDS: i128 = 8;
/// No count gets this far.
const PLENTY: i64 = i64::MAX / 2;

thread_local! {
    /// The ticks and the words that are left.
    static LEFT: [Cell<i64>; 2] = const { [Cell::new(PLENTY), Cell::new(PLENTY)] };
}

#[inline]
fn take(account: usize, amount: usize) {
    match LEFT.with(|left| left[account].get()).saturating_sub_unsigned(amount as u64) {
        rest @ 0.. => LEFT.with(|left| left[account].set(rest)),
        _ => resume_unwind(Box::new([Limit::Work, Limit::Memory][account])),
    }
}

/// Counts work, before it is done.
#[inline]
pub fn spend(ticks: usize) {
    take(0, ticks);
}

/// Words of memory that count until this is dropped. Filling them is work too.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Held(u32);

impl Held {
    #[inline]
    pub fn words(words: usize) -> Held {
        spend(words);
        take(1, words);
        Held(words.try_into().unwrap_or(u32::MAX))
    }
}

impl std::ops::AddAssign for Held {
    fn add_assign(&mut self, mut other: Held) {
        self.0 = self.0.saturating_add(std::mem::take(&mut other.0));
    }
}

impl Clone for Held {
    #[inline]
    fn clone(&self) -> Held {
        Held::words(self.0 as usize)
    }
}

impl Drop for Held {
    #[inline]
    fn drop(&mut self) {
        LEFT.with(|left| left[1].set(left[1].get() + i64::from(self.0)));
    }
}

/// The account of one piece of evidence: the ticks and the words that it has earned, less those that it has used.
#[derive(Default)]
pub struct Meter([i128; 2]);

impl Meter {
    /// Does the work for this many more items, unless that passes a limit. Work that is cut off is not counted, and may
    /// leave half done whatever it was changing.
    pub fn run<T>(&mut self, items: usize, work: impl FnOnce() -> T) -> Result<T, String> {
        let (ticks, items) = (i128::from(Limit::Work.get()) * TICKS, items as i128);
        self.0 = [self.0[0] + ticks * items / ITEMS, self.0[1] + WORDS * items];
        let allowed = [ticks + self.0[0], i128::from(Limit::Memory.get() / 8) + self.0[1]];
        let allowed = allowed.map(|amount| amount.min(PLENTY.into()) as i64);
        let swap = |new: [i64; 2]| LEFT.with(|left| [left[0].replace(new[0]), left[1].replace(new[1])]);
        let (outer, result) = (swap(allowed), catch_unwind(AssertUnwindSafe(work)));
        let left = swap(outer);
        (usize::from(result.is_err())..2)
            .for_each(|account| self.0[account] -= i128::from(allowed[account] - left[account]));
        result.map_err(|cause| cause.downcast::<Limit>().unwrap_or_else(|panic| resume_unwind(panic)).refusal())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Int, Limits};

    fn under<T>(setting: &str, work: impl FnOnce() -> T) -> T {
        let mut limits = Limits::default();
        limits.set(setting).unwrap();
        limits.apply(work)
    }

    #[test]
    fn arithmetic_that_never_looks_at_a_limit_is_stopped_by_it() {
        let squares = || (0..60).fold(Int::from(3), |number, _| &number * &number);
        assert!(under("work=1000", || Meter::default().run(0, squares)).unwrap_err().contains("--limit work=N"));
        let long = Int::from(3).pow(1000);
        let copies = |count: usize| under("memory=10000", || Meter::default().run(0, || vec![long.clone(); count]));
        assert!(copies(10).is_ok() && copies(100).unwrap_err().contains("--limit memory=N"));
    }

    #[test]
    fn work_adds_up_and_is_earned_by_size() {
        under("work=1", || {
            let mut meter = Meter::default();
            let mut passes = |items, ticks| meter.run(items, || spend(ticks)).is_ok();
            assert_eq!([passes(0, 200), passes(0, 200), passes(0, 56), passes(0, 1)], [true, false, true, false]);
            assert_eq!([passes(1 << 14, 257), passes(0, 256)], [false, true]);
        });
    }

    #[test]
    fn memory_counts_until_it_is_given_back() {
        under("memory=800", || {
            let mut meter = Meter::default();
            let held = meter.run(0, || Held::words(60)).unwrap();
            assert!(meter.run(0, || Held::words(60)).is_err());
            meter.run(0, || drop(held)).unwrap();
            assert!(meter.run(0, || Held::words(101)).is_err() && meter.run(1, || Held::words(108)).is_ok());
        });
    }

    #[test]
    fn a_panic_is_not_taken_for_a_limit() {
        assert!(catch_unwind(|| Meter::default().run(0, || panic!("a bug"))).is_err());
    }
}
