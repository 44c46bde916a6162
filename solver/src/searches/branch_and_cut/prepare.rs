//! From a model to the domain that a search starts with. Presolve, propagation and probing each give the others more to
//! do, so they take turns for as long as that pays.

use super::domain::{Bound, Change, Conflict, Domain};
use super::subproblem::{Halt, Setting, take_cutoff};
use crate::base::Spent;
use crate::theories::program::log::{Conclusion, Fact};
use crate::theories::program::model::Model;
use crate::theories::program::presolve::{End, presolve};

const ROUNDS: usize = 4;
/// Probing ends after this many columns in a row that show nothing.
const USELESS: usize = 300;

pub enum Prepared<'a> {
    Closed(Fact),
    Open(Box<Domain<'a>>),
}

/// Probing may take this much work for each entry of the matrix.
pub fn prepare(mut model: Model, setting: Setting<'_>, mut effort: u64) -> Result<Prepared<'_>, Halt> {
    let Setting { reading, log, budget, incumbent, .. } = setting;
    for round in 1.. {
        model = match presolve(model, reading, true, log, budget) {
            Ok(model) if model.program.fits_floating_point() => model,
            Err(End::Contradiction(fact)) => return Ok(Prepared::Closed(fact)),
            Ok(_) | Err(End::Stopped) => break,
        };
        budget.spend(20 * model.program.rows.size())?;
        let mut domain = Domain::new(model, &reading.logic, log, budget);
        take_cutoff(&mut domain, incumbent);
        let start = domain.trail.mark();
        let mut conflict = domain.settle_root()?;
        // Probing waits until presolve has seen the bounds that propagation gives.
        if conflict.is_none() && effort > 0 && (round > 1 || domain.trail.mark() == start) {
            let before = domain.trail.mark();
            conflict = probe(&mut domain, effort)?;
            effort = if domain.trail.mark() > before { effort / 2 } else { 0 };
        }
        if let Some(conflict) = conflict {
            return Ok(Prepared::Closed(domain.explain(&conflict)?));
        }
        let changes = (domain.trail.mark() - start) as usize;
        if round == ROUNDS || changes == 0 || (round > 1 && 50 * changes < domain.width()) {
            return Ok(Prepared::Open(Box::new(domain)));
        }
        model = domain.export(&[])?;
    }
    Err(Halt::Stopped)
}

pub fn is_binary(domain: &Domain, column: usize) -> bool {
    let [lower, upper] = [false, true].map(|upper| domain.trail.before(column, upper, domain.trail.root).0);
    domain.integer[column] && upper - lower == 1.0 && lower.abs() < 1e9
}

/// Tries both values of each binary column. One that fails fixes the column, and what follows from both holds anyway.
fn probe(domain: &mut Domain, effort: u64) -> Spent<Option<Conflict>> {
    let end = domain.budget.work() + effort * (domain.rows.columns.size() as u64 + 2000);
    let mut columns: Vec<usize> = (0..domain.width()).filter(|&column| is_binary(domain, column)).collect();
    columns.sort_by_key(|&column| std::cmp::Reverse(domain.rows.columns[column].len()));
    let mut useless = 0;
    for column in columns {
        if domain.budget.work() > end || useless > USELESS {
            break;
        } else if domain.trail.is_fixed(column) {
            continue;
        }
        let root = domain.trail.root;
        let up = Bound::branch(column, domain.trail.bounds[column][0], true);
        if let Err(conflict) = probe_column(domain, up)? {
            return Ok(Some(conflict));
        } else if domain.trail.mark() == root {
            useless += 1;
        } else if let Some(conflict) = domain.settle_root()? {
            return Ok(Some(conflict));
        } else {
            useless = 0;
        }
    }
    Ok(None)
}

fn probe_column(domain: &mut Domain, up: Bound) -> Spent<Result<(), Conflict>> {
    let (root, mut common) = (domain.trail.root, Vec::new());
    for decision in [up, up.negated()] {
        if let Some(conflict) = domain.probe(decision)? {
            let fact = domain.explain(&conflict)?;
            domain.undo(root);
            return Ok(domain.apply(domain.deny(decision, fact)));
        } else if decision == up {
            let integers = domain.trail.changes_since(root).map(|change| change.bound);
            common.extend(integers.filter(|bound| bound.variable < domain.width() && domain.integer[bound.variable]));
        } else {
            common.retain(|&bound| domain.trail.holds(bound));
        }
        domain.undo(root);
    }
    let (log, mut sides) = (domain.log, [Vec::new(), Vec::new()]);
    for (decision, facts) in [up, up.negated()].into_iter().zip(&mut sides).filter(|_| !common.is_empty()) {
        let is_open = domain.probe(decision)?.is_none();
        for &bound in &common {
            facts.push((is_open && domain.trail.holds(bound)).then(|| domain.prove(bound)).transpose()?);
        }
        domain.undo(root);
    }
    let [above, below] = sides;
    Ok(common.into_iter().zip(above.into_iter().zip(below)).try_for_each(|(bound, facts)| {
        let (Some(above), Some(below)) = facts else { return Ok(()) };
        let conclusion = Conclusion::Literal(domain.literal(bound));
        domain.apply(Change::known(bound, log.resolve(vec![(!domain.literal(up), above)], below, conclusion)))
    }))
}
