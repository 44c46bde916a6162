//! How much of the work the simplex may take on partial assignments. Where clauses and bound propagation find nearly all
//! the conflicts, as with constraints over 0 and 1, its pivots are wasted; so its share follows its yield.

#[derive(Default)]
pub(super) struct Pace {
    start: u64,
    /// All conflicts of the search, and those that the simplex found.
    pub conflicts: u64,
    found: u64,
    spent: u64,
}

/// The simplex may always take this much, beside a share of the other work.
const FREE: f64 = 2e6;
const LEAST_SHARE: f64 = 0.25;
/// Its share if it finds every conflict.
const FULL_SHARE: f64 = 200.0;

impl Pace {
    pub fn starting_at(work: u64) -> Pace {
        Pace { start: work, ..Pace::default() }
    }

    pub fn is_due(&self, work: u64) -> bool {
        let rate = (self.found + 1) as f64 / (self.conflicts + 1) as f64;
        self.spent as f64 <= FREE + (LEAST_SHARE + FULL_SHARE * rate * rate) * (work - self.start - self.spent) as f64
    }

    pub fn record(&mut self, work: u64, found: bool) {
        self.spent += work;
        self.found += u64::from(found);
    }
}
