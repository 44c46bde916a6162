//! The branching tree: which nodes are open, and how the contradictions of closed ones add up to the root's.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::domain::Change;
use super::log::{Fact, Log};
use crate::engines::float_simplex::revised::Status;

pub const ROOT: usize = 0;

#[derive(Default)]
pub struct Node {
    parent: usize,
    pub depth: usize,
    pub decision: Option<Rc<Change>>,
    /// What was concluded from the decision.
    pub consequences: Vec<Rc<Change>>,
    /// The downward branch, and then the upward one.
    children: Option<[usize; 2]>,
    contradiction: Option<Fact>,
    /// The parent's cost and basis, and how far the decision moves its column.
    pub cost: f64,
    pub basis: Option<Rc<[Status]>>,
    pub distance: f64,
    /// A cost, and a contradiction for any cutoff that is no higher.
    pub proven: Option<(f64, Fact)>,
}

impl Node {
    pub fn new(decision: Rc<Change>, cost: f64, basis: Rc<[Status]>, distance: f64) -> Node {
        Node { decision: Some(decision), cost, basis: Some(basis), distance, ..Node::default() }
    }
}

#[derive(PartialEq)]
struct Priority(f64);

impl Eq for Priority {}

impl Ord for Priority {
    fn cmp(&self, other: &Priority) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Priority {
    fn partial_cmp(&self, other: &Priority) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub struct Tree {
    pub nodes: Vec<Node>,
    /// The least cost first, and of equal ones the latest.
    open: BinaryHeap<(Reverse<Priority>, usize)>,
}

impl Tree {
    pub fn new() -> Tree {
        Tree { nodes: vec![Node::default()], open: BinaryHeap::new() }
    }

    pub fn contradiction(&self) -> Option<Fact> {
        self.nodes[ROOT].contradiction
    }

    /// The nodes from this one up to the root.
    pub fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| (node != ROOT).then(|| self.nodes[node].parent))
    }

    pub fn is_closed(&self, node: usize) -> bool {
        self.ancestry(node).any(|node| self.nodes[node].contradiction.is_some())
    }

    pub fn split(&mut self, parent: usize, children: [Node; 2]) -> [usize; 2] {
        let (first, depth) = (self.nodes.len(), self.nodes[parent].depth + 1);
        self.nodes.extend(children.map(|child| Node { parent, depth, ..child }));
        *self.nodes[parent].children.insert([first, first + 1])
    }

    pub fn postpone(&mut self, node: usize) {
        self.open.push((Reverse(Priority(self.nodes[node].cost)), node));
    }

    pub fn least_open_cost(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |(Reverse(Priority(cost)), _)| *cost)
    }

    pub fn take_best(&mut self) -> Option<usize> {
        while let Some((_, node)) = self.open.pop() {
            if !self.is_closed(node) {
                return Some(node);
            }
            self.nodes[node].basis = None;
        }
        None
    }

    /// The node's decision as a fact, if the contradiction assumes it.
    fn assumed_decision(&self, node: usize, contradiction: Fact, log: &Log) -> Option<Fact> {
        self.nodes[node].decision.as_ref()?.fact.get().filter(|&decision| log.assumes(contradiction, decision))
    }

    /// The contradiction for a node, from one for each child. One that does without its decision is enough alone.
    fn join(&self, children: [usize; 2], facts: [Option<Fact>; 2], log: &mut Log) -> Option<Fact> {
        let sides = [0, 1].map(|side| facts[side].and_then(|fact| self.assumed_decision(children[side], fact, log)));
        match (facts, sides) {
            ([Some(fact), _], [None, _]) | ([_, Some(fact)], [_, None]) => Some(fact),
            ([Some(down), Some(up)], [Some(below), Some(above)]) => Some(log.branch([below, above], [down, up], None)),
            _ => None,
        }
    }

    /// Closes the node, and the ancestors that this settles.
    pub fn close(&mut self, mut node: usize, mut fact: Fact, log: &mut Log) {
        loop {
            let closed = &mut self.nodes[node];
            (closed.contradiction, closed.consequences, closed.basis) = (Some(fact), Vec::new(), None);
            let parent = closed.parent;
            let Some(children) = self.nodes[parent].children.filter(|_| node != ROOT) else { return };
            let Some(joined) = self.join(children, children.map(|child| self.nodes[child].contradiction), log) else {
                return;
            };
            (node, fact) = (parent, joined);
        }
    }

    /// The highest cost that the tree so far proves no point to be under, and the contradiction for such a cutoff.
    pub fn lower_bound(&self, log: &mut Log) -> Option<(f64, Fact)> {
        let mut bounds = vec![f64::NEG_INFINITY; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let below = node.children.map_or(f64::NEG_INFINITY, |[down, up]| bounds[down].min(bounds[up]));
            let own = node.proven.map_or(f64::NEG_INFINITY, |proven| proven.0);
            bounds[index] = if node.contradiction.is_some() { f64::INFINITY } else { own.max(below) };
        }
        let mut facts = vec![None; self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let own =
                node.proven.filter(|proven| proven.0 >= bounds[ROOT]).map(|proven| proven.1).or(node.contradiction);
            facts[index] = own.or_else(|| self.join(node.children?, node.children?.map(|child| facts[child]), log));
        }
        Some((bounds[ROOT], facts[ROOT]?)).filter(|bound| bound.0.is_finite())
    }
}
