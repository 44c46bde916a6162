//! On integers either the floating-point search or the exact one can be far the better, and nothing tells which
//! beforehand. So they take ever longer turns.

use farkas_certificates::Claim;
use farkas_problem::Problem;

use super::Outcome;
use super::program::ProgramSearch;
use crate::base::steering::Steering;
use crate::base::{Budget, Unknown};

/// The work of the exact search's first turn, and the factor by which turns grow.
const FIRST_TURN: u64 = 2_000_000;
const GROWTH: u64 = 8;
/// A unit of floating-point work is this many times quicker than one of the exact search.
const FLOAT_SPEED: u64 = 4;

/// The floating-point search goes first, and ends its own turn if it is not getting anywhere. But where the question
/// `is_decision`, whether a formula has an integer point, it goes second and has a limit too.
pub fn alternate(
    problem: &mut Problem,
    mut floating: ProgramSearch,
    exact: impl Fn(&mut Problem) -> Outcome,
    is_decision: bool,
    budget: &Budget,
    steering: &mut Steering,
) -> Outcome {
    let (mut turn, mut patience) = (FIRST_TURN, 1_u64);
    let (mut claim, mut exact_is_next) = (Claim::Unknown {}, is_decision);
    while is_open(&claim) && budget.look().is_ok() {
        let start = budget.work();
        if exact_is_next {
            let mut outcome = budget.within(turn, || exact(problem));
            let (gave_up, is_last) = (budget.work() - start <= turn, budget.look().is_err());
            if !is_open(&outcome.claim) || ((gave_up || is_last) && claim == (Claim::Unknown {})) {
                outcome.proof.continue_after(&floating.proof);
                return outcome;
            }
            (turn, patience) = (turn.saturating_mul(GROWTH), patience.saturating_mul(GROWTH));
        } else {
            let work = if is_decision { turn.saturating_mul(FLOAT_SPEED) } else { u64::MAX };
            let (latest, is_final) = budget.within(work, || floating.solve(problem, patience, budget, steering));
            if is_final {
                return Outcome { proof: floating.proof, claim: latest, reason: None };
            }
            // Once steps are handed over, those of an earlier claim are gone.
            claim = if latest == (Claim::Unknown {}) && !floating.proof.has_sent_facts() { claim } else { latest };
            turn = turn.max((budget.work() - start) / (FLOAT_SPEED * GROWTH));
        }
        exact_is_next = !exact_is_next;
    }
    let reason = is_open(&claim).then(|| Unknown::Stopped.to_string());
    Outcome { proof: floating.proof, claim, reason }
}

fn is_open(claim: &Claim) -> bool {
    matches!(claim, Claim::Unknown {} | Claim::Bounds { .. })
}
