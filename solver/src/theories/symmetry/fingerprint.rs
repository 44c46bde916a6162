//! A hash of the assertions that ignores what the checker's normal form ignores: nesting and order under `and` and `or`,
//! and order under `=`, `distinct`, sums and products. A swap of two variables that keeps it is a symmetry, short of a
//! collision, which the checker would catch.

use std::hash::BuildHasher;

use farkas_problem::{Op, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::base::TermMap;
use crate::base::connectives::{is_conjunction, members};

pub struct Assertions {
    conjuncts: Vec<Term>,
    /// All below those, each after its arguments.
    pub nodes: Vec<Term>,
    /// For each node its hash, and for an `and` or `or` the sum over its conjuncts.
    hashes: TermMap<(u64, u64)>,
}

/// The finaliser of SplitMix64.
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

impl Assertions {
    pub fn new(terms: &Terms, mut pending: Vec<Term>) -> Assertions {
        let (mut conjuncts, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(literal) = pending.pop() {
            if !seen.insert(literal) {
                continue;
            } else if is_conjunction(terms, literal) {
                pending.extend(members(terms, literal));
            } else {
                conjuncts.push(literal);
            }
        }
        Assertions { nodes: terms.reachable(conjuncts.iter().copied()), conjuncts, hashes: TermMap::default() }
    }

    fn hash(&self, term: Term) -> u64 {
        if term.is_negated() { !self.hashes.get(term).0 } else { self.hashes.get(term).0 }
    }

    /// The set of the hashes of the conjuncts, after a swap.
    pub fn fingerprint(&mut self, terms: &Terms, [a, b]: [Term; 2]) -> Vec<u64> {
        for place in 0..self.nodes.len() {
            let node = self.nodes[place];
            let image = if node == a {
                b
            } else if node == b {
                a
            } else {
                node
            };
            *self.hashes.at(node) = self.hash_node(terms, image);
        }
        let mut all: Vec<u64> = self.conjuncts.iter().map(|&conjunct| self.hash(conjunct)).collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    fn hash_node(&self, terms: &Terms, node: Term) -> (u64, u64) {
        let (op, args) = (terms.op(node), terms.args(node).iter().map(|&arg| self.hash(arg)));
        let head = || mix(FxBuildHasher.hash_one(op));
        let hash = match op {
            Op::And | Op::Or => {
                let share = |member: Term| match member {
                    Term::TRUE => 0,
                    _ if is_conjunction(terms, member) => self.hashes.get(member).1,
                    _ => mix(self.hash(member)),
                };
                let sum = members(terms, node.negated_if(*op == Op::Or)).map(share).fold(0, u64::wrapping_add);
                return (if *op == Op::Or { !mix(sum) } else { mix(sum) }, sum);
            }
            Op::Eq | Op::Distinct | Op::Product => args.map(mix).fold(head(), u64::wrapping_add),
            Op::Sum(factors) => {
                let parts = factors.iter().zip(args).map(|(factor, arg)| mix(FxBuildHasher.hash_one(factor) ^ arg));
                parts.fold(1, u64::wrapping_add)
            }
            _ => args.fold(head(), |so_far, arg| mix(so_far).wrapping_add(arg)),
        };
        (mix(hash), 0)
    }
}
