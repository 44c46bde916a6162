//! What branching on each variable has gained before. It is kept by unknown, so that it outlasts a restart.

use super::domain::Domain;

/// Pseudo-costs are trusted after this many observations.
const RELIABLE: f64 = 4.0;

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }

    fn or(self, other: Mean) -> f64 {
        [self, other].into_iter().find(|mean| mean.count > 0.0).map_or(1.0, |mean| mean.sum / mean.count)
    }
}

/// Of branches downwards, and upwards.
#[derive(Clone, Copy, Default)]
struct Record {
    /// The rise in the problem's cost for each unit that the variable is moved.
    gains: [Mean; 2],
    /// The bounds that followed, and whether the branch was closed at once.
    consequences: [Mean; 2],
    closed: [Mean; 2],
}

#[derive(Clone)]
pub struct History {
    /// For each unknown, and then for each switch.
    records: Vec<Record>,
    overall: Record,
    /// The cost of the model at hand, for each unit of the problem's.
    pub scale: f64,
}

/// From a value to the integers below and above it.
pub fn distances(value: f64) -> [f64; 2] {
    [value - value.floor(), value.floor() + 1.0 - value]
}

/// The product of two multiples of their mean, mapped into [0, 1).
fn rating([down, up]: [f64; 2]) -> f64 {
    let product = down.max(1e-4) * up.max(1e-4);
    product / (1.0 + product)
}

impl History {
    pub fn new(variables: usize) -> History {
        History { records: vec![Record::default(); variables], overall: Record::default(), scale: 1.0 }
    }

    fn key(&self, domain: &Domain, variable: usize) -> usize {
        let switch = || self.records.len() - (domain.integer.len() - variable);
        domain.model.unknowns.get(variable).map_or_else(switch, |&unknown| unknown as usize)
    }

    fn both(&mut self, domain: &Domain, variable: usize) -> [&mut Record; 2] {
        let key = self.key(domain, variable);
        [&mut self.records[key], &mut self.overall]
    }

    pub fn note_gain(&mut self, domain: &Domain, variable: usize, up: bool, gain: f64, distance: f64) {
        let rate = gain.max(0.0) / distance / self.scale;
        if rate.is_finite() && distance > 1e-4 {
            self.both(domain, variable).into_iter().for_each(|record| record.gains[usize::from(up)].add(rate));
        }
    }

    pub fn note_branch(&mut self, domain: &Domain, variable: usize, up: bool, consequences: u32, closed: bool) {
        for record in self.both(domain, variable) {
            record.consequences[usize::from(up)].add(consequences.into());
            record.closed[usize::from(up)].add(f64::from(u8::from(closed)));
        }
    }

    pub fn is_reliable(&self, domain: &Domain, variable: usize) -> bool {
        self.records[self.key(domain, variable)].closed.iter().all(|mean| mean.count >= RELIABLE)
    }

    /// The expected rise in cost in each branch.
    pub fn gains(&self, domain: &Domain, variable: usize, value: f64) -> [f64; 2] {
        let (distances, record) = (distances(value), &self.records[self.key(domain, variable)]);
        [0, 1].map(|side| distances[side] * record.gains[side].or(self.overall.gains[side]) * self.scale)
    }

    /// The gains decide, unless they are all alike. Then it is conflicts, closed branches and consequences.
    pub fn score(&self, domain: &Domain, variable: usize, gains: [f64; 2]) -> f64 {
        let (record, overall) = (&self.records[self.key(domain, variable)], &self.overall);
        let mean = |[down, up]: [Mean; 2]| (down.sum + up.sum) / (down.count + up.count + 1.0) + 1e-9;
        let relative =
            |own: [Mean; 2], all: [Mean; 2]| [0, 1].map(|side| (own[side].or(all[side]) / mean(all)).max(0.1));
        rating(gains.map(|gain| gain / (mean(overall.gains) * self.scale)))
            + 1e-3 * rating(domain.conflict_activity(variable).map(|activity| activity.max(0.1) / 10.0))
            + 1e-5 * rating(relative(record.closed, overall.closed))
            + 1e-5 * rating(relative(record.consequences, overall.consequences))
    }
}
