//! Mixed-integer programs at real size: branch and cut in floating point, with every step made safe.
//!
//! - `prepare` presolves a model, and `search` walks its `tree` from the `root`.
//! - A `subproblem` is the node at hand: a `domain` of bounds and a `relaxation`, with `exact` arithmetic behind it.
//! - `cuts`, `heuristics` and `branching` work on that, with a `history`, the `orbits` and the `disjunctions`.
//! - The `incumbent` is the best point, and the `report` hands on the steps for what is finished.

mod branching;
mod cuts;
mod disjunctions;
mod domain;
mod exact;
mod heuristics;
mod history;
mod incumbent;
mod orbits;
mod prepare;
mod relaxation;
mod report;
mod root;
mod search;
mod subproblem;
mod tree;

use farkas_certificates::Claim;
use farkas_problem::{Int, Problem, Rational};

use crate::base::numbers::float::approximate;
use crate::base::steering::Steering;
use crate::base::{Budget, Proof};
use crate::engines::float_simplex::program::Program;
use crate::theories::program::log::Log;
use crate::theories::program::model::Model;
use crate::theories::program::reading::Reading;
use crate::theories::program::writer::Writer;
use history::History;
use incumbent::Incumbent;
use report::Report;
use search::Campaign;
use subproblem::{Halt, Setting};

/// The answer, or as much of it as was reached before the budget or the patience ran out; and whether it is all that was
/// asked for, as bounds within the gap are.
pub fn solve(
    problem: &mut Problem,
    proof: &mut Proof,
    budget: &Budget,
    (reading, program): (&Reading, &Program),
    steering: &mut Steering,
    patience: u64,
) -> (Claim, bool) {
    if !program.fits_floating_point() {
        return (Claim::Unknown {}, false);
    }
    let start = (!steering.point.is_empty()).then(|| reading.values(&steering.point));
    let cost = |values: &Vec<Rational>| {
        values
            .iter()
            .zip(&program.costs)
            .fold(Rational::ZERO, |sum, (value, cost)| sum + value * Rational::from(cost.clone()))
    };
    let (log, gap) = (&Log::new(), steering.gap.clone().unwrap_or_default());
    let incumbent = &Incumbent::new(reading, program.has_integral_objective(), gap, start.as_ref().map(cost).as_ref());
    let setting = Setting { reading, log, budget, incumbent, patience };
    let mut report = Report::new(Writer::new(problem, proof, reading, log), steering);
    let close = |program: Program, report: &mut Report| {
        let model = Model::new(reading, program, log);
        model.facts[..reading.unknowns.len()].iter().flatten().flatten().for_each(|fact| log.make_permanent(fact));
        let history = History::new(reading.unknowns.len() + reading.logic.switches.len());
        let start = start.as_ref().map(|values| values.iter().map(approximate).collect());
        Campaign::new(Some(report), history, start).close(model, setting)
    };
    let (mut result, mut ray) = (close(program.clone(), &mut report), None);
    if let Err(Halt::Unbounded(found)) = result {
        // With a ray, the problem is unbounded if it has any point at all.
        report.stop_handing_over();
        (ray, result) = (Some(found), Err(Halt::Stopped));
        if incumbent.best().is_none() {
            result = close(Program { costs: vec![Int::ZERO; program.width()], ..program.clone() }, &mut report);
        }
    }
    if report.is_refused {
        return (Claim::Unknown {}, true);
    }
    let (writer, is_closed) = (&mut report.writer, result.is_ok());
    let best = incumbent.take().map(|best| (best.cost, best.cutoff, reading.model(writer.terms(), best.values)));
    let proven = match (result, best, ray) {
        (_, Some((.., model)), Some(ray)) => return (reading.unbounded(writer.terms(), model, &ray), true),
        (_, Some((.., model)), None) if reading.objective.is_none() => return (Claim::Sat { model }, true),
        (Ok(fact), None, _) => return (Claim::Unsat { fact: writer.conclude(&fact, None) }, true),
        (Ok(fact), Some((cost, cutoff, model)), None) => (Some((cost, model)), Some((cutoff, fact))),
        (Err(_), best, None) if reading.objective.is_some() => {
            let bound = report.bound.take().map(|(bound, fact)| {
                (best.iter().fold(shortened(&bound), |bound, best| bound.min(best.1.clone())), fact)
            });
            (best.map(|(cost, _, model)| (cost, model)), bound)
        }
        (Err(_), ..) => (None, None),
    };
    let (reached, model) = proven.0.unzip();
    let (fact, far) = proven.1.map(|(cost, fact)| (report.writer.conclude(&fact, Some(&cost)), cost)).unzip();
    let [near, far] = [reached, far].map(|cost| cost.map(|cost| reading.value(&cost)));
    let claim = match (model, fact, reading.objective.is_some_and(|objective| objective.maximize)) {
        (None, None, _) => Claim::Unknown {},
        (Some(model), Some(fact), _) if near == far => {
            return (Claim::Optimal { value: near.unwrap_or_default(), model, fact }, true);
        }
        (model, fact, true) => Claim::Bounds { lower: near, upper: far, model, fact },
        (model, fact, false) => Claim::Bounds { lower: far, upper: near, model, fact },
    };
    (claim, is_closed)
}

/// The number, rounded down to about nine decimal digits unless it is whole.
fn shortened(number: &Rational) -> Rational {
    let digits = number.abs().floor().bits() * 3 / 10;
    let scale = Int::from(10).pow(9_u64.saturating_sub(digits) as u32);
    Rational::new((number * Rational::from(scale.clone())).floor(), scale)
}
