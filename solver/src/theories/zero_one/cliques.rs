//! Literals of which no two hold together. Pair by pair, the linear relaxation lets each be one half; it takes the whole
//! clique to say that n + 1 pigeons do not fit n holes.

use std::collections::BTreeMap;

use farkas_certificates::{Id, Step};
use farkas_problem::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::{Budget, Context, Spent};

/// Why two literals exclude each other.
#[derive(Clone, Copy)]
pub enum Why {
    Clause(Id),
    /// They give one value to the sides of this equation, which the fact denies.
    Differ(Term, Id),
}

#[derive(Default)]
pub struct Exclusions {
    neighbours: BTreeMap<Term, Vec<Term>>,
    pairs: FxHashMap<[Term; 2], Why>,
}

fn ordered([a, b]: [Term; 2]) -> [Term; 2] {
    [a.min(b), a.max(b)]
}

impl Exclusions {
    pub fn add(&mut self, [a, b]: [Term; 2], why: Why) {
        if a.atom() != b.atom() && self.pairs.insert(ordered([a, b]), why).is_none() {
            self.neighbours.entry(a).or_default().push(b);
            self.neighbours.entry(b).or_default().push(a);
        }
    }

    /// Cliques of three or more, each grown greedily from a pair that no earlier one holds.
    pub fn cliques(&self, budget: &Budget) -> Spent<Vec<Vec<Term>>> {
        let (mut cliques, mut covered) = (Vec::new(), FxHashSet::default());
        for (&first, neighbours) in &self.neighbours {
            for &second in neighbours.iter().filter(|&&second| first < second) {
                if covered.contains(&[first, second]) {
                    continue;
                }
                let mut clique = vec![first, second];
                for &next in neighbours {
                    if clique[1..].iter().all(|&member| self.pairs.contains_key(&ordered([member, next]))) {
                        clique.push(next);
                    }
                }
                budget.spend(4 * (neighbours.len() + clique.len().pow(2)))?;
                if clique.len() > 2 {
                    covered.extend(
                        clique.iter().flat_map(|&a| clique.iter().filter(move |&&b| a < b).map(move |&b| [a, b])),
                    );
                    cliques.push(clique);
                }
            }
        }
        Ok(cliques)
    }

    /// The fact that not both hold.
    pub fn fact(&self, cx: &mut Context, [a, b]: [Term; 2]) -> Id {
        match self.pairs[&ordered([a, b])] {
            Why::Clause(fact) => fact,
            Why::Differ(equation, fact) => {
                let chain = cx.proof.add(Step::Congruence { id: 0, clause: vec![!a, !b, equation], pairs: Vec::new() });
                cx.proof.resolve([!a, !b], [fact, chain])
            }
        }
    }
}
