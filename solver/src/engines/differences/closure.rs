//! The shortest paths between all pairs of nodes, kept up as edges come and go. They show every edge that the others
//! imply, which spares a search most of its conflicts where few nodes have many atoms, as in scheduling.

use super::{Edge, Node};

const NO_PATH: i64 = i64::MAX / 4;
const NONE: u32 = u32::MAX;

/// The moment at which a path became the shortest.
pub type ChangeId = u32;

struct Change {
    cell: u32,
    /// The newest edge of the path.
    edge: u32,
    /// The cell's length and its last change before this one.
    length: i64,
    previous: ChangeId,
}

/// An edge that is to be reported when it is implied, and the next one between the same nodes.
struct Watch {
    edge: Edge,
    next: u32,
}

/// The table has a cell for each pair of nodes, row by row.
pub struct Closure {
    capacity: usize,
    lengths: Vec<i64>,
    /// For each cell, its last change and its first watch.
    cells: Vec<(ChangeId, u32)>,
    changes: Vec<Change>,
    watches: Vec<Watch>,
    /// The nodes that a new edge brings nearer to its start, with their distances from its end.
    nearer: Vec<(usize, i64)>,
    pub work: usize,
}

impl Closure {
    pub fn new(capacity: usize) -> Closure {
        let mut lengths = vec![NO_PATH; capacity * capacity];
        lengths.iter_mut().step_by(capacity + 1).for_each(|length| *length = 0);
        let cells = vec![(NONE, NONE); lengths.len()];
        Closure { capacity, lengths, cells, changes: vec![], watches: vec![], nearer: vec![], work: 0 }
    }

    /// The most nodes that it can hold.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    #[inline]
    fn cell(&self, from: Node, to: Node) -> usize {
        from as usize * self.capacity + to as usize
    }

    #[inline]
    pub fn implies(&self, edge: Edge) -> bool {
        self.lengths[self.cell(edge.from, edge.to)] <= edge.weight
    }

    pub fn watch(&mut self, edge: Edge) {
        let cell = self.cell(edge.from, edge.to);
        let next = std::mem::replace(&mut self.cells[cell].1, self.watches.len() as u32);
        self.watches.push(Watch { edge, next });
    }

    /// Keeps this many watches.
    pub fn unwatch(&mut self, kept: usize) {
        while self.watches.len() > kept {
            let Some(Watch { edge, next }) = self.watches.pop() else { break };
            let cell = self.cell(edge.from, edge.to);
            self.cells[cell].1 = next;
        }
    }

    /// Takes in the last of the edges, which closes no negative cycle. Reports the reason of each watched edge that it
    /// makes implied.
    pub fn add(&mut self, edges: &[Edge], nodes: usize, mut report: impl FnMut(u32, ChangeId)) {
        let (edge, number) = (edges[edges.len() - 1], edges.len() as u32 - 1);
        let row = |node: Node| &self.lengths[node as usize * self.capacity..][..nodes];
        self.nearer.clear();
        for (node, (&onward, &known)) in row(edge.to).iter().zip(row(edge.from)).enumerate() {
            if onward != NO_PATH && edge.weight + onward < known {
                self.nearer.push((node, onward));
            }
        }
        self.work += nodes;
        for start in (0..nodes).map(|source| source * self.capacity) {
            let before = self.lengths[start + edge.from as usize];
            if before == NO_PATH || before + edge.weight >= self.lengths[start + edge.to as usize] {
                continue;
            }
            self.work += self.nearer.len();
            for &(target, onward) in &self.nearer {
                let (cell, new) = (start + target, before + edge.weight + onward);
                let length = self.lengths[cell];
                if new >= length {
                    continue;
                }
                let (change, (previous, mut next)) = (self.changes.len() as ChangeId, self.cells[cell]);
                (self.lengths[cell], self.cells[cell].0) = (new, change);
                self.changes.push(Change { cell: cell as u32, edge: number, length, previous });
                while let Some(watch) = self.watches.get(next as usize) {
                    if (new..length).contains(&watch.edge.weight) {
                        report(watch.edge.reason, change);
                    }
                    next = watch.next;
                }
            }
        }
    }

    /// The reasons of the edges along a path, as it was then.
    pub fn path(&self, edges: &[Edge], change: ChangeId) -> Vec<u32> {
        let (mut reasons, mut pending) = (Vec::new(), vec![change]);
        while let Some(moment) = pending.pop() {
            let Change { cell, edge, .. } = self.changes[moment as usize];
            let (source, target) = (cell / self.capacity as u32, cell % self.capacity as u32);
            let edge = edges[edge as usize];
            reasons.push(edge.reason);
            for (from, to) in [(source, edge.from), (edge.to, target)].into_iter().filter(|(from, to)| from != to) {
                let mut earlier = self.cells[self.cell(from, to)].0;
                while earlier > moment {
                    earlier = self.changes[earlier as usize].previous;
                }
                pending.push(earlier);
            }
        }
        reasons
    }

    /// Keeps what this many edges gave.
    pub fn backtrack(&mut self, edges: usize) {
        while let Some(change) = self.changes.pop_if(|change| change.edge as usize >= edges) {
            self.lengths[change.cell as usize] = change.length;
            self.cells[change.cell as usize].0 = change.previous;
            self.work += 2;
        }
    }
}
