//! Cuts from what a binary column implies. Literals that exclude one another in pairs are a clique, of which at most one
//! holds. And a bound that a literal implies can be interpolated: that is an implied bound.
//!
//! A switch that is off lets its column leave a bound, and the share of its range that the column takes counts like a
//! binary. So the members of special ordered sets form cliques too.
//!
//! The conflict graph is found by probing, and only around the columns that are fractional.

use std::rc::Rc;

use farkas_problem::{Int, Rational};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cut::{Argument, Cut, Row};
use crate::base::Spent;
use crate::base::numbers::float::{exactly, nearest_int};
use crate::base::numbers::primitive;
use crate::searches::branch_and_cut::domain::{Bound, Domain, NOW, Nogood};
use crate::searches::branch_and_cut::prepare::is_binary;
use crate::theories::program::log::{Conclusion, Inequality};

/// A clique's proof has a step for each pair.
const LARGEST_CLIQUE: usize = 40;
const VERTICES: usize = 600;
const CLIQUES: usize = 100;
/// The most implications that are kept.
const ROOM: usize = 1_000_000;

/// Twice a binary column or a switch, and one more if it is to be at its upper bound.
type Literal = usize;

#[derive(Default)]
struct Implied {
    /// Ascending.
    excluded: Vec<Literal>,
    /// On the other columns.
    bounds: Vec<Bound>,
}

#[derive(Default)]
pub struct Implications {
    known: FxHashMap<Literal, Rc<Implied>>,
    size: usize,
}

fn bound(domain: &Domain, literal: Literal) -> Bound {
    Bound::branch(literal / 2, domain.trail.bounds[literal / 2][0], literal % 2 == 1)
}

/// The bound that a column keeps unless the literal holds, and how far beyond that it can be.
fn measure(domain: &Domain, literal: Literal) -> Option<(Bound, f64)> {
    let Some(switch) = (literal / 2).checked_sub(domain.width()) else {
        return Some((bound(domain, literal).negated(), 1.0));
    };
    let kept = *domain.guarded[switch]
        .iter()
        .find(|own| literal.is_multiple_of(2) && own.upper && own.variable < domain.width())?;
    let range = domain.trail.bounds[kept.variable][1] - kept.value;
    (1e-3..1e7).contains(&range).then_some((kept, range))
}

fn value(domain: &Domain, values: &[f64], literal: Literal) -> f64 {
    measure(domain, literal)
        .map_or(0.0, |(kept, range)| (values[kept.variable] - kept.value) / if kept.upper { range } else { -range })
}

/// At most this many of the bounds, on different binary columns, hold.
fn at_most(count: usize, bounds: &[Bound]) -> (Row, Rational) {
    let mut row: Row =
        bounds.iter().map(|own| (own.variable as u32, Int::from(if own.upper { -1 } else { 1 }))).collect();
    row.sort_unstable();
    let none = bounds.iter().map(|own| if own.upper { -own.value - 1.0 } else { own.value - 1.0 });
    (row, exactly(none.sum::<f64>() + count as f64))
}

impl Implications {
    fn of(&mut self, domain: &mut Domain, literal: Literal) -> Spent<Rc<Implied>> {
        if let Some(implied) = self.known.get(&literal) {
            return Ok(implied.clone());
        }
        let (mark, mut implied) = (domain.trail.mark(), Implied::default());
        if domain.probe(bound(domain, literal))?.is_none() {
            let bounds = domain.trail.changes_since(mark).skip(1).map(|change| change.bound);
            for bound in bounds.filter(|own| own.variable < domain.integer.len()) {
                if is_binary(domain, bound.variable) {
                    implied.excluded.push(2 * bound.variable + usize::from(bound.upper));
                } else if domain.trail.bounds[bound.variable][usize::from(bound.upper)] == bound.value {
                    implied.bounds.push(bound);
                }
            }
        }
        domain.undo(mark);
        implied.excluded.sort_unstable();
        self.size += implied.excluded.len() + 3 * implied.bounds.len();
        if self.size > ROOM {
            *self = Implications::default();
        }
        Ok(self.known.entry(literal).or_insert(Rc::new(implied)).clone())
    }

    /// The domain is at its root. Probing stops once the budget's work has reached `end`.
    pub fn separate(&mut self, domain: &mut Domain, values: &[f64], end: u64) -> Spent<Vec<Cut>> {
        let is_open = |&column: &usize| is_binary(domain, column) && !domain.trail.is_fixed(column);
        let literals = (0..domain.integer.len()).filter(is_open).flat_map(|column| [2 * column, 2 * column + 1]);
        let weighted = literals.map(|literal| (literal, value(domain, values, literal)));
        let mut vertices: Vec<(Literal, f64)> =
            weighted.filter(|own| own.1 > 1e-3 && (own.1 < 0.999 || own.0 / 2 >= domain.width())).collect();
        vertices.sort_by(|a, b| b.1.total_cmp(&a.1));
        vertices.truncate(VERTICES);
        let places: FxHashMap<Literal, usize> =
            vertices.iter().enumerate().map(|(place, own)| (own.0, place)).collect();
        let (mut edges, mut cuts) = (vec![vec![false; vertices.len()]; vertices.len()], Vec::new());
        for (place, &(literal, weight)) in vertices.iter().enumerate() {
            if domain.budget.work() > end {
                break;
            }
            let implied = self.of(domain, literal)?;
            domain.budget.spend(10 * (implied.excluded.len() + implied.bounds.len()) + 2 * vertices.len())?;
            for &other in &implied.excluded {
                if let Some(&other) = places.get(&other) {
                    (edges[place][other], edges[other][place]) = (true, true);
                } else if !domain.trail.is_fixed(other / 2) && value(domain, values, other) >= 0.999 && weight > 0.02 {
                    cuts.extend(clique_cut(domain, &[literal, other]));
                }
            }
            let bounds = implied.bounds.iter().filter(|_| literal / 2 < domain.width());
            cuts.extend(bounds.filter_map(|&own| implied_bound(domain, values, literal, own)));
        }
        let mut seen = FxHashSet::default();
        for start in 0..vertices.len() {
            let mut members = vec![start];
            for other in (0..vertices.len()).filter(|&other| edges[start][other]) {
                if members.len() < LARGEST_CLIQUE && members.iter().all(|&member| edges[other][member]) {
                    members.push(other);
                }
            }
            members.sort_unstable();
            let mut clique: Vec<Literal> = members.iter().map(|&place| vertices[place].0).collect();
            let is_violated = members.iter().map(|&place| vertices[place].1).sum::<f64>() > 1.02;
            if is_violated && seen.len() < CLIQUES && seen.insert(members) {
                self.extend(domain, &mut clique, end)?;
                cuts.extend(clique_cut(domain, &clique));
            }
        }
        Ok(cuts)
    }

    /// Adds the literals that exclude all the members, whatever their values. Otherwise the point just moves to those.
    fn extend(&mut self, domain: &mut Domain, clique: &mut Vec<Literal>, end: u64) -> Spent {
        let mut candidates = self.of(domain, clique[0])?.excluded.clone();
        let mut next = 1;
        while clique.len() < LARGEST_CLIQUE && !candidates.is_empty() && domain.budget.work() < end {
            if let Some(&member) = clique.get(next) {
                let implied = self.of(domain, member)?;
                domain.budget.spend(20 * candidates.len())?;
                candidates.retain(|other| implied.excluded.binary_search(other).is_ok());
                next += 1;
            } else {
                let is_new = |own: &Literal| {
                    !domain.trail.is_fixed(own / 2)
                        && measure(domain, *own).is_some()
                        && clique.iter().all(|other| other / 2 != own / 2)
                };
                clique.extend(candidates.pop().filter(is_new));
            }
        }
        Ok(())
    }
}

fn clique_cut(domain: &Domain, clique: &[Literal]) -> Option<Cut> {
    let mut measures: Vec<(Bound, f64)> =
        clique.iter().map(|&literal| measure(domain, literal)).collect::<Option<_>>()?;
    measures.sort_by_key(|own| own.0.variable);
    measures.windows(2).all(|pair| pair[0].0.variable != pair[1].0.variable).then_some(())?;
    let widest = measures.iter().map(|own| own.1).fold(1.0, f64::max);
    let scale = if measures.iter().all(|own| own.1 == 1.0) { 1.0 } else { (widest * 1e6).ceil() };
    let (mut row, mut most) = (Row::new(), exactly(scale));
    for (kept, range) in measures {
        let size = if range == 1.0 { scale } else { (scale / range * (1.0 - 1e-12)).floor() };
        let coefficient = nearest_int(if kept.upper { size } else { -size });
        most += exactly(kept.value) * Rational::from(coefficient.clone());
        row.push((kept.variable as u32, coefficient));
    }
    let cases = clique.iter().map(|&literal| bound(domain, literal)).collect();
    Some(Cut { row, bound: most, argument: Argument::Probing(cases) })
}

/// `x <= u - (u - v) * literal`, where the literal implies `x <= v`; and the same for a lower bound.
fn implied_bound(domain: &Domain, values: &[f64], literal: Literal, implied: Bound) -> Option<Cut> {
    let (Bound { variable, upper, value: tight }, case) = (implied, bound(domain, literal));
    let (sign, loose) = (if upper { 1.0 } else { -1.0 }, domain.trail.bounds[variable][usize::from(upper)]);
    let gain = sign * (loose - tight);
    let violation = sign * (values[variable] - loose) + gain * value(domain, values, literal);
    if !(1e-6..1e7).contains(&gain) || violation < 1e-3 * gain.max(1.0) {
        return None;
    }
    let loose = exactly(sign) * domain.exact_bound(variable, upper, NOW)?;
    let (gain, (own, none)) = (&loose - exactly(sign * tight), at_most(0, &[case]));
    let (integers, factor) = primitive([exactly(sign), &gain * Rational::from(own[0].1.clone())].iter());
    let mut row: Row = [variable as u32, own[0].0].into_iter().zip(integers).collect();
    row.sort_unstable();
    let is_short = gain.is_positive() && row.iter().all(|entry| entry.1.bits() < 40);
    is_short.then(|| Cut { row, bound: (loose + gain * none) / factor, argument: Argument::Probing(vec![case]) })
}

/// Adds the row that says what a nogood over binary columns does. The relaxation knows nothing of the disjunctions, and
/// this is how it hears of them.
pub fn add_nogood(domain: &mut Domain, nogood: &Nogood) -> Spent<Option<u32>> {
    let is_literal = |own: &Bound| {
        let (is_column, root) =
            (own.variable < domain.width(), |upper| domain.trail.before(own.variable, upper, domain.trail.root).0);
        is_column && is_binary(domain, own.variable) && own.value == root(!own.upper)
    };
    let (row, bound) = at_most(nogood.bounds.len().max(1) - 1, &nogood.bounds);
    if row.len() < 2 || !nogood.bounds.iter().all(is_literal) || row.windows(2).any(|pair| pair[0].0 == pair[1].0) {
        return Ok(None);
    }
    let ends = domain.bound_facts(nogood.bounds.iter().map(|own| (own.variable, !own.upper)), domain.trail.root)?;
    let (log, inequality) =
        (domain.log, Inequality { row: domain.model.named(&row), upper: true, bound: bound.clone() });
    let unless = |own: &Bound| {
        let bounds = ends.iter().cloned().chain([log.assume(!domain.literal(*own))]).collect();
        (domain.literal(*own), log.plain_sum(Vec::new(), bounds, Conclusion::row(inequality.clone(), false)))
    };
    let fact = log.resolve(
        nogood.bounds.iter().map(unless).collect(),
        nogood.fact.clone(),
        Conclusion::row(inequality.clone(), false),
    );
    Ok(Some(domain.add_cut(&row, bound, fact)))
}
