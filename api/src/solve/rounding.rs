//! Whether a program is infeasible only because its numbers were rounded, as when demands that were computed in floats
//! add up to a hair more than the supply. Its user expects a solution, and is told how to get the one that they mean.

use std::io;

use farkas_check::Answer;
use farkas_problem::{Op, Problem, Rational, Source};
use farkas_solver::{Budget, Method};

use crate::certify::Certifier;
use crate::control::{Control, Stage};
use crate::rows::is_program;

/// The sizes that are tried are 1e-6, the usual tolerance of a floating-point solver, down to 1e-18.
const LARGEST: u32 = 6;
const SMALLEST: u32 = 18;
/// Each trial may take as much work as the answer did, and this much more.
const SPARE_WORK: u64 = 20_000_000;

/// `work` is what it took to refute the problem.
pub(super) fn hint(source: &Source, problem: &Problem, work: u64, control: &Control) -> io::Result<Option<String>> {
    if !is_program(problem.format) || problem.loosened.is_some() || !has_rounded_numbers(problem) {
        return Ok(None);
    }
    let budget = control.budget();
    let trial = |exponent: u32| {
        budget.within(work.saturating_add(SPARE_WORK), || is_feasible(source, exponent, &budget, control))
    };
    if !trial(LARGEST)? {
        return Ok(None);
    }
    let (mut enough, mut too_little) = (LARGEST, SMALLEST + 1);
    while too_little - enough > 1 {
        let middle = enough.midpoint(too_little);
        if trial(middle)? { enough = middle } else { too_little = middle }
    }
    Ok(Some(format!(
        "the program is infeasible only by rounding: it has a solution once each limit moves by 1e-{enough} of its size; \
         to allow that, give --loosen 1e-{enough}"
    )))
}

/// Short numbers were typed and not computed, so most infeasible programs are spared a second search.
fn has_rounded_numbers(problem: &Problem) -> bool {
    let is_long = |number: &Rational| number.bits() > if number.is_integer() { 40 } else { 14 };
    problem.terms.all().any(|term| match problem.terms.op(term) {
        Op::Number(number) => is_long(number),
        Op::Sum(coefficients) => coefficients.iter().any(is_long),
        _ => false,
    })
}

/// Whether the checker accepts a point of the program that is loosened by 10 to the minus this.
fn is_feasible(source: &Source, exponent: u32, budget: &Budget, control: &Control) -> io::Result<bool> {
    let mut source = source.clone();
    source.reading.set("loosen", &format!("1e-{exponent}")).map_err(io::Error::other)?;
    let Some(mut problem) = budget.look().ok().and_then(|()| source.read().ok()) else { return Ok(false) };
    problem.queries[0].objectives.clear();
    control.enter(Stage::Searching);
    let outcome = farkas_solver::solve(&mut problem, 0, &[], Method::Auto, budget);
    let checked = Certifier::<io::Sink>::new(Method::Auto, None).certify(&mut problem, outcome, control)?;
    Ok(*checked.verdict.answer() == Answer::Sat)
}
