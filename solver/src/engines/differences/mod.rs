//! Constraints `to <= from + weight` as the edges of a graph, after Cotton and Maler. They have a solution unless a cycle
//! has negative weight. A solution is kept, and mended for each new edge by a search that visits only the nodes that
//! must move; taking an edge back costs nothing. On these constraints that beats the simplex, whose rows fill with paths.

pub mod closure;

use std::collections::BinaryHeap;

pub type Node = u32;

/// The node whose height stays zero.
pub const ZERO: Node = 0;

/// With weights below this, and fewer nodes than the next, no height leaves an `i64` before the graph [`has drifted`].
///
/// [`has drifted`]: Graph::has_drifted
pub const HEAVIEST: i64 = 1 << 38;
pub const MOST_NODES: usize = 1 << 20;
const FARTHEST: i64 = 1 << 60;

#[derive(Clone, Copy)]
pub struct Edge {
    pub from: Node,
    pub to: Node,
    pub weight: i64,
    /// The caller's name for why it holds.
    pub reason: u32,
}

/// An edge as one of its ends sees it.
#[derive(Clone, Copy)]
struct Arc {
    other: Node,
    reason: u32,
    weight: i64,
}

#[derive(Default)]
pub struct Graph {
    heights: Vec<i64>,
    edges: Vec<Edge>,
    /// For each node, the edges that leave it and those that enter it.
    arcs: Vec<[Vec<Arc>; 2]>,
    /// During a search, for each node: how far it must move, and from where it was reached for which reason.
    moves: Vec<(i64, Node, u32)>,
    reached: Vec<Node>,
    queue: BinaryHeap<(i64, Node)>,
    has_drifted: bool,
    pub work: usize,
}

enum Mended {
    Done,
    Cycle(Vec<u32>),
    TooLong,
    /// As much is done as can be without moving zero.
    UpToZero,
}

impl Graph {
    pub fn nodes(&self) -> usize {
        self.heights.len()
    }

    /// No edge may touch a node that goes. A new node has the value zero.
    pub fn resize(&mut self, nodes: usize) {
        self.heights.resize(nodes, 0);
        self.arcs.resize(nodes, Default::default());
        self.moves.resize(nodes, (0, ZERO, 0));
    }

    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    #[inline]
    pub fn value(&self, node: Node) -> i64 {
        self.heights[node as usize]
    }

    /// By how much the values violate an edge.
    #[inline]
    pub fn excess(&self, edge: Edge) -> i64 {
        self.heights[edge.to as usize] - self.heights[edge.from as usize] - edge.weight
    }

    /// No more edges may be added, since the heights could overflow.
    pub fn has_drifted(&self) -> bool {
        self.has_drifted
    }

    /// Adds an edge, or gives the reasons along the negative cycle that it would close.
    ///
    /// Either all that lies after the edge goes down, or all before it goes up. One side can be a whole chain where the
    /// other is a single node, so they take turns. If one side comes up against zero, the other has to do the rest,
    /// and meets zero only on its way round a negative cycle.
    pub fn add(&mut self, edge: Edge) -> Result<(), Vec<u32>> {
        let (mut upwards, mut patience, mut spares_zero) = (false, 64_usize, true);
        while self.excess(edge) > 0 {
            match self.mend(edge, upwards, patience, spares_zero) {
                Mended::Done => {}
                Mended::Cycle(reasons) => return Err(reasons),
                Mended::TooLong => patience *= 2,
                Mended::UpToZero => (patience, spares_zero) = (usize::MAX, false),
            }
            upwards = !upwards;
        }
        let Edge { from, to, weight, reason } = edge;
        self.arcs[from as usize][0].push(Arc { other: to, reason, weight });
        self.arcs[to as usize][1].push(Arc { other: from, reason, weight });
        self.edges.push(edge);
        Ok(())
    }

    fn mend(&mut self, edge: Edge, upwards: bool, patience: usize, spares_zero: bool) -> Mended {
        let (start, goal, sign) = if upwards { (edge.from, edge.to, -1) } else { (edge.to, edge.from, 1) };
        self.reach(start, self.excess(edge), goal, edge.reason);
        // What is left for the other side to do.
        let (mut rest, mut work) = (0, 0);
        let mended = loop {
            let Some((distance, node)) = self.queue.pop() else { break Mended::Done };
            if distance < self.moves[node as usize].0 {
                continue;
            } else if node == ZERO && spares_zero {
                rest = distance;
                break Mended::UpToZero;
            } else if work > patience {
                break Mended::TooLong;
            }
            let arcs = std::mem::take(&mut self.arcs[node as usize][usize::from(upwards)]);
            for arc in &arcs {
                let slack = arc.weight + sign * (self.heights[node as usize] - self.heights[arc.other as usize]);
                if distance - slack > self.moves[arc.other as usize].0 {
                    self.reach(arc.other, distance - slack, node, arc.reason);
                }
            }
            work += 4 + arcs.len();
            self.arcs[node as usize][usize::from(upwards)] = arcs;
            if self.moves[goal as usize].0 > 0 {
                break Mended::Cycle(self.cycle(goal));
            }
        };
        for node in self.reached.drain(..) {
            let distance = std::mem::take(&mut self.moves[node as usize].0);
            if distance > rest && matches!(mended, Mended::Done | Mended::UpToZero) {
                self.heights[node as usize] -= sign * (distance - rest);
                self.has_drifted |= self.heights[node as usize].abs() > FARTHEST;
            }
        }
        self.queue.clear();
        self.work += work;
        mended
    }

    #[inline]
    fn reach(&mut self, node: Node, distance: i64, from: Node, reason: u32) {
        if std::mem::replace(&mut self.moves[node as usize], (distance, from, reason)).0 == 0 {
            self.reached.push(node);
        }
        self.queue.push((distance, node));
    }

    fn cycle(&self, goal: Node) -> Vec<u32> {
        let before = |&node: &Node| Some(self.moves[node as usize].1).filter(|&before| before != goal);
        std::iter::successors(Some(goal), before).map(|node| self.moves[node as usize].2).collect()
    }

    /// Keeps this many edges.
    pub fn backtrack(&mut self, edges: usize) {
        for edge in self.edges.drain(edges..) {
            self.arcs[edge.from as usize][0].pop();
            self.arcs[edge.to as usize][1].pop();
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::closure::Closure;
    use super::*;

    const NODES: usize = 7;

    /// By Floyd and Warshall.
    fn distances(edges: &[Edge]) -> [[i64; NODES]; NODES] {
        let mut table: [[i64; NODES]; NODES] =
            std::array::from_fn(|a| std::array::from_fn(|b| 1000 * i64::from(a != b)));
        for edge in edges {
            let cell = &mut table[edge.from as usize][edge.to as usize];
            *cell = edge.weight.min(*cell);
        }
        for (via, a, b) in (0..NODES.pow(3)).map(|n| (n / NODES / NODES, n / NODES % NODES, n % NODES)) {
            table[a][b] = table[a][b].min(table[a][via] + table[via][b]);
        }
        table
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]
        #[test]
        fn edges_hold_unless_they_close_a_negative_cycle_and_the_closure_finds_what_they_imply(
            steps in prop::collection::vec((0..NODES as u32, 1..NODES as u32, -6..9_i64, 0..30_usize), 1..40)
        ) {
            let edge = |(reason, &(from, step, weight, _))| Edge { from, to: (from + step) % NODES as u32, weight, reason };
            let all: Vec<Edge> = (0..).zip(&steps).map(edge).collect();
            let weight = |reasons: Vec<u32>| reasons.iter().map(|&reason| all[reason as usize].weight).sum::<i64>();
            let (mut graph, mut closure) = (Graph::default(), Closure::new(NODES));
            graph.resize(NODES);
            all.iter().for_each(|&edge| closure.watch(edge));
            for (&edge, &(.., kept)) in all.iter().zip(&steps) {
                graph.backtrack(kept.min(graph.edges().len()));
                closure.backtrack(graph.edges().len());
                let before = distances(graph.edges());
                if let Err(cycle) = graph.add(edge) {
                    prop_assert!(weight(cycle) < 0);
                } else {
                    let (after, mut found) = (distances(graph.edges()), Vec::new());
                    closure.add(graph.edges(), NODES, |reason, change| found.push((reason, change)));
                    let follows = |table: &[[i64; NODES]; NODES], e: &Edge| table[e.from as usize][e.to as usize] <= e.weight;
                    let new = all.iter().filter(|other| follows(&after, other) && !follows(&before, other));
                    found.sort_unstable();
                    prop_assert!(new.map(|other| other.reason).eq(found.iter().map(|entry| entry.0)));
                    for (reason, change) in found {
                        prop_assert!(weight(closure.path(graph.edges(), change)) <= all[reason as usize].weight);
                    }
                }
                prop_assert!(graph.value(ZERO) == 0 && graph.edges().iter().all(|&edge| graph.excess(edge) <= 0));
            }
        }
    }
}
