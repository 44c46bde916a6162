//! The branching tree: which nodes are open, and how the contradictions of closed ones add up to the root's.
//!
//! A node that is closed frees all that is beneath it, so the tree is only as large as its open part.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::domain::Change;
use super::relaxation::SavedBasis;
use crate::theories::program::log::{Conclusion, Fact, Lit, Log};
use crate::theories::program::symmetry::Swap;

pub const ROOT: usize = 0;
/// Beyond this, a subtree is finished before another is begun, and the tree stops growing. A node counts for at least
/// `LEAST_BYTES`, so that a bound from all of them can be checked in the moment after a stop.
const MOST_BYTES: usize = 120 << 20;
const LEAST_BYTES: usize = 1000;

/// The upper bounds that the downward branch assumes. Each comes with the swaps that turn the upward branch's
/// contradiction into one for its own negation; the first needs none.
pub type Split = Vec<(Lit, Vec<Rc<Swap>>)>;

#[derive(Default)]
pub struct Node {
    pub decisions: Vec<Rc<Change>>,
    /// What was concluded from them.
    pub consequences: Vec<Rc<Change>>,
    /// The parent's cost and basis, and how far the decision moves its variable.
    pub cost: f64,
    pub basis: Option<Rc<SavedBasis>>,
    pub distance: f64,
    pub depth: usize,
    /// A cost, and a contradiction for any cutoff that is no higher. It is dropped once both children have one.
    pub proven: Option<(f64, Fact)>,
    pub contradiction: Option<Fact>,
    parent: usize,
    /// The downward branch, and then the upward one.
    children: Option<([usize; 2], Split)>,
    /// Tells the node from those that had its place before. A free place has zero.
    serial: u64,
    bytes: usize,
}

impl Node {
    pub fn new(decisions: Vec<Rc<Change>>, cost: f64, basis: Rc<SavedBasis>, distance: f64) -> Node {
        Node { decisions, cost, basis: Some(basis), distance, ..Node::default() }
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

/// A node's serial number, and its place.
pub type Handle = (u64, usize);

pub struct Tree {
    pub nodes: Vec<Node>,
    free: Vec<usize>,
    serial: u64,
    bytes: usize,
    /// The least cost first, and of equal ones the latest.
    waiting: BinaryHeap<(Reverse<Priority>, Handle)>,
    /// The open nodes that the plunge at hand has passed.
    passed: Vec<Handle>,
}

impl Tree {
    pub fn new() -> Tree {
        let (nodes, waiting) = (vec![Node { serial: 1, ..Node::default() }], BinaryHeap::new());
        Tree { nodes, free: Vec::new(), serial: 1, bytes: 0, waiting, passed: Vec::new() }
    }

    pub fn size(&self) -> usize {
        self.nodes.len() - self.free.len()
    }

    pub fn handle(&self, node: usize) -> Handle {
        (self.nodes[node].serial, node)
    }

    /// The nodes from this one up to the root.
    pub fn ancestry(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| (node != ROOT).then(|| self.nodes[node].parent))
    }

    fn is_open(&self, handle: Handle) -> bool {
        self.handle(handle.1) == handle && self.nodes[handle.1].contradiction.is_none()
    }

    /// The child that is to go first is taken next, unless it costs too much by then.
    pub fn split(&mut self, parent: usize, children: [Node; 2], split: Split, up_first: bool) {
        let (depth, consequences) = (self.nodes[parent].depth + 1, self.nodes[parent].consequences.len());
        let places = children.map(|child| {
            let bytes =
                (40 * consequences + child.basis.as_ref().map_or(0, |basis| basis.bytes() / 2)).max(LEAST_BYTES);
            let place = self.free.pop().unwrap_or(self.nodes.len());
            self.nodes.resize_with(self.nodes.len().max(place + 1), Node::default);
            (self.serial, self.bytes) = (self.serial + 1, self.bytes + bytes);
            self.nodes[place] = Node { parent, depth, serial: self.serial, bytes, ..child };
            place
        });
        self.nodes[parent].children = Some((places, split));
        self.passed.extend([!up_first, up_first].map(|up| self.handle(places[usize::from(up)])));
        self.drop_needless_bound(self.nodes[parent].parent);
    }

    /// The bound that a node has from its parent.
    pub fn inherited_bound(&self, node: usize) -> Option<&(f64, Fact)> {
        self.nodes[self.nodes[node].parent].proven.as_ref()
    }

    fn drop_needless_bound(&mut self, node: usize) {
        let is_done =
            |&child: &usize| self.nodes[child].children.is_some() || self.nodes[child].contradiction.is_some();
        if self.nodes[node].children.as_ref().is_some_and(|children| children.0.iter().all(is_done)) {
            self.nodes[node].proven = None;
        }
    }

    pub fn least_open_cost(&self) -> f64 {
        let passed = self.passed.iter().filter(|&&handle| self.is_open(handle)).map(|handle| self.nodes[handle.1].cost);
        self.waiting
            .peek()
            .map(|(Reverse(Priority(cost)), _)| *cost)
            .into_iter()
            .chain(passed)
            .fold(f64::INFINITY, f64::min)
    }

    /// The latest node if it costs at most this, since the search is nearly there; and otherwise the cheapest.
    pub fn take_next(&mut self, affordable: f64) -> Option<usize> {
        while let Some(handle) = self.passed.pop() {
            let cost = self.nodes[handle.1].cost;
            if !self.is_open(handle) {
                continue;
            } else if cost <= affordable || self.bytes > MOST_BYTES {
                return Some(handle.1);
            }
            let rest = self.passed.drain(..).chain([handle]);
            self.waiting.extend(rest.map(|handle| (Reverse(Priority(self.nodes[handle.1].cost)), handle)));
        }
        while let Some((_, handle)) = self.waiting.pop() {
            if self.is_open(handle) {
                return Some(handle.1);
            }
        }
        None
    }

    /// Closes the node, and the ancestors that this settles.
    pub fn close(&mut self, mut node: usize, mut fact: Fact, log: &Log) {
        loop {
            let closed = &mut self.nodes[node];
            (closed.contradiction, closed.consequences, closed.basis, closed.proven) =
                (Some(fact), Vec::new(), None, None);
            let (parent, mut beneath) = (closed.parent, Vec::from_iter(closed.children.take()));
            while let Some((children, _)) = beneath.pop() {
                for child in children {
                    let freed = std::mem::take(&mut self.nodes[child]);
                    beneath.extend(freed.children);
                    self.bytes -= freed.bytes;
                    self.free.push(child);
                }
            }
            let Some((children, split)) = self.nodes[parent].children.as_ref() else { return };
            let Some(joined) = join(split, children.map(|child| self.nodes[child].contradiction.clone()), log) else {
                return self.drop_needless_bound(parent);
            };
            (node, fact) = (parent, joined);
        }
    }

    /// The highest cost that the tree so far proves no point to be under, and the contradiction for such a cutoff.
    pub fn lower_bound(&self, log: &Log) -> Option<(f64, Fact)> {
        let (mut order, mut next) = (vec![ROOT], 0);
        while let Some(&node) = order.get(next) {
            order.extend(self.nodes[node].children.iter().flat_map(|children| children.0));
            next += 1;
        }
        let mut bounds = vec![f64::NEG_INFINITY; self.nodes.len()];
        for (index, node) in order.iter().rev().map(|&index| (index, &self.nodes[index])) {
            let below =
                node.children.as_ref().map_or(f64::NEG_INFINITY, |&([down, up], _)| bounds[down].min(bounds[up]));
            let own = node.proven.as_ref().map_or(f64::NEG_INFINITY, |proven| proven.0);
            bounds[index] = if node.contradiction.is_some() { f64::INFINITY } else { own.max(below) };
        }
        let mut facts = vec![None; self.nodes.len()];
        for (index, node) in order.iter().rev().map(|&index| (index, &self.nodes[index])) {
            let own = node.proven.iter().filter(|proven| proven.0 >= bounds[ROOT]).map(|proven| &proven.1);
            facts[index] = own.chain(&node.contradiction).next().cloned().or_else(|| {
                let (children, split) = node.children.as_ref()?;
                join(split, children.map(|child| facts[child].take()), log)
            });
        }
        Some((bounds[ROOT], facts[ROOT].take()?)).filter(|bound| bound.0.is_finite())
    }
}

/// The contradiction for a node, from one for each child. One that does without its decisions is enough alone.
fn join(split: &Split, [down, up]: [Option<Fact>; 2], log: &Log) -> Option<Fact> {
    let needed = || split.iter().filter(|own| down.as_ref().is_none_or(|down| down.assumes(own.0)));
    if up.as_ref().is_some_and(|up| !up.assumes(!split[0].0)) {
        return up;
    } else if needed().next().is_none() {
        return down;
    }
    let (last, up) = (down.clone()?, up?);
    let units =
        needed().map(|(literal, swaps)| (*literal, swaps.iter().fold(up.clone(), |fact, swap| log.image(fact, swap))));
    Some(log.resolve(units.collect(), last, Conclusion::Absurd))
}
