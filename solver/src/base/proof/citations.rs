//! Where a step holds ids.

use farkas_certificates::{Claim, Combination, Id, Step};

pub(super) fn combination(step: &mut Step) -> Option<&mut Combination> {
    match step {
        Step::Farkas(sum) | Step::Round(sum) | Step::Gomory(sum) | Step::Gmi(sum) => Some(sum),
        _ => None,
    }
}

pub(super) fn conclusion(step: &mut Step) -> Option<&mut Id> {
    match step {
        Step::Unfold { id, .. } | Step::Resolve { id, .. } | Step::Split { id, .. } | Step::Congruence { id, .. } => {
            Some(id)
        }
        Step::Farkas(step) | Step::Round(step) | Step::Gomory(step) | Step::Gmi(step) => Some(&mut step.id),
        Step::Input(step) => Some(&mut step.id),
        Step::Rat(step) => Some(&mut step.id),
        Step::Branch(step) => Some(&mut step.id),
        Step::Bounded(step) => Some(&mut step.id),
        Step::Product(step) => Some(&mut step.id),
        Step::Covering(step) => Some(&mut step.id),
        Step::Renaming(step) => Some(&mut step.id),
        Step::Symmetry(step) => Some(&mut step.id),
        Step::Define(..) | Step::Resume {} | Step::Delete(_) | Step::Claim(_) => None,
    }
}

pub(super) fn for_each_citation(step: &mut Step, visit: &mut dyn FnMut(&mut Id)) {
    match step {
        Step::Resolve { hints, .. } | Step::Delete(hints) => hints.iter_mut().for_each(visit),
        Step::Farkas(step) | Step::Round(step) | Step::Gomory(step) | Step::Gmi(step) => {
            step.sum.iter_mut().map(|(_, id)| id).chain(step.bounds.iter_mut().flatten()).for_each(visit);
        }
        Step::Rat(step) => {
            let cases = step.cases.iter_mut().flat_map(|(id, hints)| [id].into_iter().chain(hints));
            step.hints.iter_mut().chain(cases).for_each(visit);
        }
        Step::Branch(step) => step.facts.iter_mut().for_each(visit),
        Step::Bounded(step) => visit(&mut step.fact),
        Step::Symmetry(step) => step.by.iter_mut().chain([&mut step.fact]).for_each(visit),
        Step::Claim(claim) => match &mut **claim {
            Claim::Unsat { fact } | Claim::Optimal { fact, .. } | Claim::Bounds { fact: Some(fact), .. } => visit(fact),
            Claim::Sat { .. } | Claim::Bounds { .. } | Claim::Unbounded { .. } | Claim::Unknown {} => {}
            Claim::SatAfter { .. } | Claim::UnboundedAlong { .. } => {}
        },
        Step::Define(..) | Step::Input(_) | Step::Unfold { .. } | Step::Split { .. } | Step::Congruence { .. } => {}
        Step::Product(_) | Step::Covering(_) | Step::Renaming(_) | Step::Resume {} => {}
    }
}
