//! Forging with an oracle: whatever the checker accepts must be true by a judge that shares no code with it.
//!
//! `FARKAS_FORGERIES` sets the number of cases, and `FARKAS_SEED` the first seed. `docs/trust.md` describes the method.

mod certificates;
mod changes;
mod damage;
mod imported;
mod invent;
mod judge;
mod meaning;
mod verified;
mod world;

use std::collections::BTreeMap;

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// For each kind of line, how many were refused and how many accepted.
#[derive(Default)]
struct Tally(BTreeMap<String, [u64; 2]>);

impl Tally {
    fn count(&mut self, kind: String, accepted: bool) {
        self.0.entry(kind).or_default()[usize::from(accepted)] += 1;
    }

    fn assert_reaches(&self, kinds: &[&str]) {
        println!("{:<20}{:>12}{:>12}", "", "refused", "accepted");
        self.0.iter().for_each(|(kind, [refused, accepted])| println!("{kind:<20}{refused:>12}{accepted:>12}"));
        for kind in kinds {
            let counts = self.0.get(*kind).copied().unwrap_or_default();
            assert!(!counts.contains(&0), "`{kind}` must be both refused and accepted, but has {counts:?}");
        }
    }
}

fn pick<'a, T>(random: &mut fastrand::Rng, items: &'a [T]) -> &'a T {
    &items[random.usize(..items.len())]
}
