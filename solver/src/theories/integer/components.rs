//! The parts of a conjunction that share no unknown, other than those that it fixes.

use farkas_problem::{Rational, Term, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::premise::Premise;

pub struct Component {
    /// Those that are not fixed.
    pub unknowns: Vec<Term>,
    pub premises: Vec<Premise>,
}

/// The unknowns whose bounds meet.
fn fixed(terms: &Terms, premises: &[Premise]) -> FxHashSet<Term> {
    let mut sides: FxHashMap<(Term, Rational), [bool; 2]> = FxHashMap::default();
    for premise in premises.iter().filter(|premise| premise.form.parts.len() == 1) {
        let form = premise.clone().tightened(terms).form;
        for (coefficient, unknown) in &form.parts {
            sides.entry((*unknown, &form.constant / coefficient)).or_default()
                [usize::from(coefficient.is_positive())] = true;
        }
    }
    sides.into_iter().filter(|entry| entry.1 == [true; 2]).map(|entry| entry.0.0).collect()
}

/// The components that hold these unknowns, the smallest first.
pub fn around(terms: &Terms, premises: &[Premise], starts: impl Iterator<Item = Term>) -> Vec<Component> {
    let mut uses: FxHashMap<Term, Vec<usize>> = FxHashMap::default();
    for (index, premise) in premises.iter().enumerate() {
        premise.form.parts.iter().for_each(|part| uses.entry(part.1).or_default().push(index));
    }
    let (fixed, mut seen, mut components) = (fixed(terms, premises), FxHashSet::default(), Vec::new());
    for start in starts {
        if !seen.insert(start) {
            continue;
        }
        let (mut unknowns, mut members, mut next) = (vec![start], FxHashSet::default(), 0);
        let mut constants = FxHashSet::default();
        while let Some(unknown) = unknowns.get(next) {
            next += 1;
            for &index in uses.get(unknown).into_iter().flatten().filter(|&&index| members.insert(index)) {
                for &(_, other) in &premises[index].form.parts {
                    if fixed.contains(&other) {
                        constants.insert(other);
                    } else if seen.insert(other) {
                        unknowns.push(other);
                    }
                }
            }
        }
        members.extend(
            constants
                .iter()
                .flat_map(|constant| &uses[constant])
                .filter(|&&index| premises[index].form.parts.len() == 1),
        );
        let mut members = Vec::from_iter(members);
        members.sort_unstable();
        components
            .push(Component { unknowns, premises: members.into_iter().map(|index| premises[index].clone()).collect() });
    }
    components.sort_by_key(|component| component.unknowns.len());
    components
}
