//! Which disjunctions a point violates, and what to branch on for them.

use farkas_problem::{Int, Rational};

use super::domain::{Bound, Domain};
use crate::engines::float_simplex::lifting::Fractions;
use crate::theories::program::log::Inequality;
use crate::theories::program::logic::{Choice, Clause};

/// Strong branching would try only the first few anyway.
const CANDIDATES: usize = 40;

/// By how much each switch is from holding, whether it is on or not.
pub struct Violations<'a> {
    domain: &'a Domain<'a>,
    switches: Vec<f64>,
    /// Of a bound on a column.
    violation: Box<dyn Fn(Bound) -> f64 + 'a>,
}

impl<'a> Violations<'a> {
    /// At a point with these values of the columns.
    pub fn rough(domain: &'a Domain, values: &'a [f64]) -> Violations<'a> {
        let violation = move |Bound { variable, upper, value }: Bound| {
            let (own, norm) = match variable.checked_sub(domain.rows.first_variable) {
                Some(row) => (domain.rows.value(row as u32, values), domain.rows.norms[row].max(1.0)),
                None => (values[variable], 1.0),
            };
            Some(if upper { own - value } else { value - own } / norm).filter(|&excess| excess > 1e-7).unwrap_or(0.0)
        };
        let own = domain.guarded.iter().map(|bounds| bounds.iter().copied().map(violation).sum()).collect();
        Violations::new(domain, own, Box::new(violation))
    }

    pub fn exact(domain: &'a Domain, point: &'a Fractions) -> Violations<'a> {
        let denominator = Rational::from(point.denominator.clone());
        let violation = move |numerator: Int, upper: bool, bound: &Rational| {
            let order = Rational::from(numerator).cmp(&(bound * &denominator));
            f64::from(u8::from(if upper { order.is_gt() } else { order.is_lt() }))
        };
        let of_row = |Inequality { row, upper, bound }: &Inequality| {
            let term = |(unknown, value): &(u32, Int)| Some(value * &point.numerators[domain.model.column(*unknown)?]);
            violation(row.iter().filter_map(term).fold(Int::ZERO, |sum, term| sum + term), *upper, bound)
        };
        let switches = domain.logic.switches.iter();
        let own =
            switches.map(|switch| switch.bounds.iter().map(|guarded| of_row(&guarded.inequality)).sum()).collect();
        let of_bound = move |bound: Bound| {
            violation(point.numerators[bound.variable].clone(), bound.upper, &(bound.value as i64).into())
        };
        Violations::new(domain, own, Box::new(of_bound))
    }

    fn new(domain: &'a Domain, switches: Vec<f64>, violation: Box<dyn Fn(Bound) -> f64 + 'a>) -> Violations<'a> {
        let mut violations = Violations { domain, switches, violation };
        for (clause, guard) in domain.logic.clauses.iter().filter_map(|clause| Some((clause, clause.guard?))) {
            violations.switches[guard] += violations.least(clause).0;
        }
        violations
    }

    pub fn of(&self, choice: Choice) -> f64 {
        match choice {
            Choice::Switch(switch) => self.switches[switch],
            Choice::Bound { .. } => (self.violation)(self.domain.choice(choice)),
        }
    }

    /// The choice that is nearest to holding.
    fn least(&self, clause: &Clause) -> (f64, Choice) {
        let rated = clause.choices.iter().map(|&(choice, _)| (self.of(choice), choice));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a clause has a choice")
    }

    pub fn all_hold(&self) -> bool {
        self.domain.logic.clauses.iter().all(|clause| clause.guard.is_some() || self.least(clause).0 == 0.0)
    }

    /// For each clause without a guard, the bound that says that its nearest choice holds.
    pub fn nearest_choices(&self) -> Vec<Bound> {
        let clauses = self.domain.logic.clauses.iter().filter(|clause| clause.guard.is_none());
        clauses.map(|clause| self.domain.choice(self.least(clause).1)).collect()
    }

    /// The open choices of the clauses that are in force and violated most. Each is a variable, and a value between its
    /// two branches. An integer stands for its whole clause, since either branch on it decides the other choice.
    pub fn candidates(&self) -> Vec<(usize, f64)> {
        let (domain, trail) = (self.domain, &self.domain.trail);
        let in_force =
            |clause: &&Clause| clause.guard.is_none_or(|guard| trail.holds(domain.choice(Choice::Switch(guard))));
        let rated = domain.logic.clauses.iter().filter(in_force).map(|clause| (self.least(clause).0, clause));
        let mut violated: Vec<_> = rated.filter(|own| own.0 > 0.0).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut candidates: Vec<(usize, f64)> = Vec::new();
        for (_, clause) in violated {
            let bounds = || clause.choices.iter().map(|choice| (domain.choice(choice.0), self.of(choice.0)));
            let open = || bounds().filter(|own| !trail.holds(own.0.negated()));
            if candidates.len() < CANDIDATES && !bounds().any(|own| trail.holds(own.0)) {
                let has_integer = open().any(|own| own.0.variable < domain.width());
                let total: f64 = bounds().map(|own| own.1).sum();
                for (bound, violation) in open().filter(|own| !has_integer || own.0.variable < domain.width()) {
                    // A switch counts as nearly on if the other choices are violated far more.
                    let distance = if has_integer { 0.5 } else { (violation / total).clamp(0.05, 0.95) };
                    if candidates.iter().all(|own| own.0 != bound.variable) {
                        candidates.push((bound.variable, bound.value + if bound.upper { distance } else { -distance }));
                    }
                }
            }
        }
        candidates
    }
}
