//! Difference logic. While every atom compares two unknowns, or one with a number, a graph takes the place of the
//! simplex. It reads the simplex's own trail of bounds, so either can take over from the other at any time. A negative
//! cycle is a Farkas sum whose multipliers are all one.

use farkas_problem::{Int, Rational};

use super::atoms::{Arithmetic, Atom};
use super::forms::Forms;
use crate::base::Proof;
use crate::base::numbers::Delta;
use crate::engines::cdcl::{Lemma, Lit, Sat, Tag};
use crate::engines::differences::closure::{ChangeId, Closure};
use crate::engines::differences::{Edge, Graph, HEAVIEST, MOST_NODES, Node, ZERO};
use crate::engines::exact_simplex::Var;

pub const TAG: Tag = 2;

/// With fewer atoms the simplex is as quick, and its values are plainer.
const FEWEST_ATOMS: usize = 24;
/// All shortest paths are kept for at most this many nodes, if each has so many atoms.
const MOST_CLOSED: usize = 600;
const ATOMS_PER_NODE: usize = 4;
/// Reals are counted in steps of one over this, and a strict bound is a step tighter. No simple cycle has as many edges,
/// so the steps never add up to a whole.
const STEPS: i64 = MOST_NODES as i64;

#[derive(Default)]
pub struct Differences {
    graph: Graph,
    closure: Option<Closure>,
    /// For each variable of the simplex that is an unknown, its node.
    nodes: Vec<Node>,
    /// For each atom up to the first that is no difference, the edges of its lower and its upper bound. Their reasons
    /// are their places in the flattened list.
    sides: Vec<[Edge; 2]>,
    are_integers: bool,
    /// For each bound on the simplex's trail that has been read, the number of edges before it.
    read: Vec<usize>,
    /// For each implied Boolean variable, the path that implied it.
    causes: Vec<ChangeId>,
    is_active: bool,
    /// How many negative cycles there have been since the last scope ended.
    cycles: usize,
}

impl Differences {
    #[inline]
    pub fn is_active(&self) -> bool {
        self.is_active && !self.graph.has_drifted()
    }

    /// Whether every implied atom is found, so that bound propagation has nothing to add.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.is_active() && self.closure.is_some()
    }

    fn steps(&self) -> i64 {
        if self.are_integers { 1 } else { STEPS }
    }

    fn edges_of(&mut self, forms: &Forms, atom: &Atom) -> Option<[Edge; 2]> {
        let (plus, minus) = match forms.simplex.definition(atom.var) {
            [] => (atom.var, None),
            [(a, one), (b, other)] if one.is_one() && other.as_i64() == Some(-1) => (*a, Some(*b)),
            _ => return None,
        };
        if self.sides.is_empty() {
            self.are_integers = forms.is_integer(plus);
        }
        if [plus].into_iter().chain(minus).any(|var| forms.is_integer(var) != self.are_integers) {
            return None;
        }
        let weight = |limit: &Delta| {
            let whole = limit.real.numerator().as_i64().filter(|_| limit.real.is_integer())?;
            let weight = whole.checked_mul(self.steps()).filter(|weight| weight.unsigned_abs() < HEAVIEST as u64)?;
            Some(weight + limit.delta.sign() as i64)
        };
        let (plus, minus) = (self.nodes[plus as usize], minus.map_or(ZERO, |var| self.nodes[var as usize]));
        let reason = 2 * self.sides.len() as u32;
        Some([
            Edge { from: plus, to: minus, weight: -weight(&atom.limits[0])?, reason },
            Edge { from: minus, to: plus, weight: weight(&atom.limits[1])?, reason: reason + 1 },
        ])
    }

    /// Takes in the unknowns and atoms that are new. Returns whether the closure has to be [made anew](Self::close) first.
    pub fn extend(&mut self, forms: &Forms, atoms: &[Atom]) -> bool {
        let mut count = self.graph.nodes().max(1);
        for var in forms.simplex.variables().skip(self.nodes.len()) {
            let is_unknown = forms.simplex.definition(var).is_empty();
            self.nodes.push(if is_unknown { count as Node } else { ZERO });
            count += usize::from(is_unknown);
        }
        self.graph.resize(count);
        let is_outgrown = self.closure.as_ref().is_some_and(|closure| closure.capacity() < count);
        while let Some(edges) = atoms.get(self.sides.len()).and_then(|atom| self.edges_of(forms, atom)) {
            self.sides.push(edges);
            for closure in self.closure.iter_mut().filter(|_| !is_outgrown) {
                edges.into_iter().for_each(|edge| closure.watch(edge));
            }
        }
        self.is_active = self.sides.len() == atoms.len() && atoms.len() >= FEWEST_ATOMS && count < MOST_NODES;
        is_outgrown
    }

    /// The closure costs a pass over its table for each edge, which pays only where the search keeps running into cycles.
    #[inline]
    pub fn lacks_closure(&self) -> bool {
        self.closure.is_none() && self.suits_closure()
    }

    fn suits_closure(&self) -> bool {
        let nodes = self.graph.nodes();
        self.is_active && self.cycles > nodes && nodes <= MOST_CLOSED && self.sides.len() >= ATOMS_PER_NODE * nodes
    }

    /// No literal that was implied here may still need its explanation.
    pub fn close(&mut self) {
        self.backtrack(0);
        let nodes = self.graph.nodes();
        self.closure = self.suits_closure().then(|| Closure::new(nodes + nodes / 8 + 4));
        for closure in self.closure.iter_mut() {
            self.sides.iter().flatten().for_each(|&edge| closure.watch(edge));
        }
    }

    /// Keeps this many of the simplex's bounds.
    pub fn backtrack(&mut self, bounds: usize) {
        let Some(&edges) = self.read.get(bounds) else { return };
        self.read.truncate(bounds);
        self.graph.backtrack(edges);
        self.closure.iter_mut().for_each(|closure| closure.backtrack(edges));
    }

    /// Keeps so many variables of the simplex and so many atoms, on which all the bounds are.
    pub fn truncate(&mut self, variables: usize, atoms: usize) {
        let gone = self.nodes.drain(variables.min(self.nodes.len())..).filter(|&node| node != ZERO).count();
        self.graph.resize(self.graph.nodes() - gone);
        self.sides.truncate(atoms);
        self.cycles = 0;
        self.closure.iter_mut().for_each(|closure| closure.unwatch(2 * atoms));
    }

    /// The value of an unknown. An integer among reals is in no atom, so any value will do.
    #[inline]
    pub fn value(&self, forms: &Forms, var: Var) -> Rational {
        let node = self.nodes.get(var as usize).copied().unwrap_or(ZERO);
        Rational::new(self.graph.value(node).into(), if forms.is_integer(var) { 1 } else { self.steps() }.into())
    }

    /// Whether the values are above the upper limit of an atom.
    #[inline]
    pub fn exceeds(&self, atom: u32) -> bool {
        self.graph.excess(self.sides[atom as usize][1]) > 0
    }
}

fn literal(atoms: &[Atom], reason: u32) -> Lit {
    atoms[reason as usize / 2].at_most.negated_if(reason.is_multiple_of(2))
}

impl Arithmetic {
    /// Adds the edges of the new bounds, and implies what follows from them.
    pub(super) fn follow_edges(&mut self, sat: &mut Sat, proof: &mut Proof) -> Result<(), Lemma> {
        let Differences { graph, closure, sides, read, causes, cycles, .. } = &mut self.differences;
        let mut cycle = None;
        for bound in &self.forms.simplex.trail()[read.len()..] {
            let (edge, before) = (sides[bound.reason as usize][usize::from(bound.upper)], graph.edges().len());
            if graph.has_drifted() {
                break;
            } else if closure.as_ref().is_some_and(|closure| closure.implies(edge)) {
                read.push(before);
                continue;
            }
            cycle = graph.add(edge).err();
            if cycle.is_some() {
                *cycles += 1;
                break;
            }
            read.push(before);
            let Some(closure) = closure else { continue };
            causes.resize(sat.variables(), 0);
            closure.add(graph.edges(), graph.nodes(), |reason, change| {
                let lit = literal(&self.atoms, reason);
                if sat.is_open(lit) {
                    causes[lit.var()] = change;
                    sat.imply(lit, TAG);
                }
            });
            sat.work += std::mem::take(&mut closure.work) / 2;
        }
        sat.work += std::mem::take(&mut graph.work);
        cycle.map_or(Ok(()), |cycle| Err(self.deny_path(sat, proof, cycle, None)))
    }

    pub fn explain_path(&self, sat: &Sat, proof: &mut Proof, lit: Lit) -> Lemma {
        let Differences { graph, closure, causes, .. } = &self.differences;
        let closure = closure.as_ref().expect("the closure implied the literal");
        self.deny_path(sat, proof, closure.path(graph.edges(), causes[lit.var()]), Some(!lit))
    }

    fn deny_path(&self, sat: &Sat, proof: &mut Proof, reasons: Vec<u32>, closing: Option<Lit>) -> Lemma {
        let lits = reasons.into_iter().map(|reason| literal(&self.atoms, reason)).chain(closing);
        self.deny(sat, proof, lits.map(|lit| (Int::ONE, lit)))
    }
}
