//! Searching near known points. The columns on which the relaxation agrees with the best point are fixed (RINS) or,
//! without one, those at which it is whole (RENS). What is left is a small program for the same solver.

use crate::base::Spent;
use crate::engines::float_simplex::revised::jitter;
use crate::searches::branch_and_cut::disjunctions::Violations;
use crate::searches::branch_and_cut::domain::Bound;
use crate::searches::branch_and_cut::subproblem::Subproblem;
use crate::theories::program::logic::Choice;
use crate::theories::program::model::Model;

/// With more of the integers left open, the program would be nearly as hard as the whole.
const MOST_OPEN: f64 = 0.6;
/// Columns are fixed this many at a time, and propagated together.
const BATCH: usize = 16;

/// Leaves open `breadth` times as many columns as disagree, and leaves the node with the others fixed.
pub fn smaller_model(node: &mut Subproblem, guided: bool, breadth: f64, seed: usize) -> Spent<Option<Model>> {
    let (mut columns, mut disagreeing) = (Vec::new(), 0.0);
    let trail = &node.domain.trail;
    let root = |column: usize| [false, true].map(|upper| trail.before(column, upper, trail.root).0);
    for (column, [lower, upper]) in node.lp.integers.iter().map(|&at| (at, root(at))).filter(|own| own.1[0] < own.1[1])
    {
        let value = node.lp.simplex.value(column);
        let target = node.best_value(column).filter(|_| guided).unwrap_or(value).round().max(lower).min(upper);
        let (distance, price) = ((value - target).abs(), node.lp.simplex.reduced_cost(column).abs());
        disagreeing += f64::from(u8::from(distance > 1e-3));
        // Of those that agree, the ones that the relaxation is surest of are fixed first.
        let rank = if distance > 1e-3 { distance } else { -(price + 1e-6) * jitter(seed * 7919 + column).powi(3) };
        columns.push((rank, column, target));
    }
    let switches = agreeing_switches(node, breadth, seed);
    columns.sort_by(|a, b| a.0.total_cmp(&b.0));
    let open = (breadth * (disagreeing + 5.0)).min(MOST_OPEN * columns.len() as f64);
    columns.truncate(columns.len() - open as usize);
    columns.extend(switches.into_iter().map(|switch| (0.0, switch, 1.0)));
    if columns.is_empty() {
        return Ok(None);
    }
    let cuts = node.lp.tight_cuts(&node.domain);
    for batch in columns.chunks(BATCH.max(columns.len() / 50)) {
        let (mark, domain) = (node.domain.trail.mark(), &mut node.domain);
        let sides =
            |&(_, variable, value): &(f64, usize, f64)| [false, true].map(|upper| Bound { variable, upper, value });
        let bounds: Vec<Bound> =
            batch.iter().flat_map(sides).filter(|own| !domain.trail.holds(own.negated())).collect();
        if bounds.into_iter().try_for_each(|bound| domain.decide(bound)).is_err() || domain.propagate()?.is_some() {
            domain.undo(mark);
        }
    }
    let left = node.lp.integers.iter().filter(|&&column| !node.domain.trail.is_fixed(column)).count();
    (left as f64 <= 1.5 * open + 5.0).then(|| node.domain.export_unproved(&cuts)).transpose()
}

/// The switches that hold at both points, but for the few that are cheapest to give up. They are given as variables.
fn agreeing_switches(node: &Subproblem, breadth: f64, seed: usize) -> Vec<usize> {
    let (domain, width) = (&node.domain, node.lp.width);
    let best = (0..width).map(|column| node.best_value(column)).collect::<Option<Vec<f64>>>();
    let Some(best) = best.filter(|_| !domain.logic.is_empty()) else { return Vec::new() };
    let values = node.lp.values();
    let points = [Violations::rough(domain, &values), Violations::rough(domain, &best)];
    let agreeing = domain.guarded.iter().enumerate().filter_map(|(switch, bounds)| {
        let column = bounds.first().map(|bound| bound.variable).filter(|&variable| variable < width)?;
        let price = (node.lp.simplex.reduced_cost(column).abs() + 1e-6) * jitter(seed * 7919 + switch).powi(3);
        points.iter().all(|point| point.of(Choice::Switch(switch)) == 0.0).then_some((price, width + switch))
    });
    let mut switches: Vec<(f64, usize)> = agreeing.collect();
    switches.sort_by(|a, b| a.0.total_cmp(&b.0));
    let open = (0.05 * breadth).min(MOST_OPEN) * switches.len() as f64;
    switches.into_iter().skip(open as usize).map(|own| own.1).collect()
}
