//! Congruence closure with backtracking and explanations, after Nieuwenhuis and Oliveras.
//!
//! An equality is a node like any application, and an assigned literal joins the class of `true` or of `false`. So a
//! disequality spreads by congruence, and a conflict is always the meeting of those two.

use farkas_certificates::Step;
use farkas_problem::Term;
use rustc_hash::FxHashMap;

use crate::base::Proof;
use crate::engines::cdcl::{Lemma, Lit, Sat, Tag};

pub const TAG: Tag = 0;

pub type NodeId = u32;

const TRUE: NodeId = 0;
const FALSE: NodeId = 1;

/// Every application has two arguments. One with more is a chain, and one with a single argument has it twice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Head {
    Equal,
    /// By any numbering of the functions.
    Function(u32),
    /// The first argument is the application so far.
    More,
}

type Signature = (Head, [NodeId; 2]);

/// A signature as two words, which hash quickly.
type Key = (u32, u64);

fn key(head: Head, [a, b]: [NodeId; 2]) -> Key {
    let code = match head {
        Head::Equal => 0,
        Head::More => 1,
        Head::Function(number) => 2 + number,
    };
    (code, u64::from(a) << 32 | u64::from(b))
}

#[derive(Clone, Copy)]
enum Why {
    Literal(Lit),
    /// The two nodes have equal arguments, maybe swapped. This was merge number `time`.
    Congruence {
        swapped: bool,
        time: u32,
    },
}

struct Node {
    /// A link of a chain has none.
    term: Option<Term>,
    lit: Option<Lit>,
    signature: Option<Signature>,
    /// The next member of the class, in a circle.
    next: NodeId,
    /// Of a root: the size of its class, and the applications with an argument in it.
    size: u32,
    parents: Vec<NodeId>,
    /// A congruent application stands for this one, or it is an equality between equals. Merges pass it by.
    is_redundant: bool,
    /// The edge towards the root of the proof forest.
    edge: Option<(NodeId, Why)>,
    /// The last search for an ancestor that passed here, and the last explanation that used the edge.
    stamps: [u32; 2],
}

enum Undo {
    /// With the number of parents that the root had.
    Merge {
        absorbed: NodeId,
        edge: [NodeId; 2],
        parents: u32,
    },
    Insert(Key),
    Redundant(NodeId),
    Node,
}

/// How long the log was, and how many literals were asserted.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize);

pub struct Egraph {
    nodes: Vec<Node>,
    roots: Vec<NodeId>,
    pub by_term: FxHashMap<Term, NodeId>,
    /// For each Boolean variable, the nodes of its two literals.
    by_var: Vec<[Option<NodeId>; 2]>,
    /// Entries whose arguments are no longer roots stay, and are right again after backtracking.
    table: FxHashMap<Key, NodeId>,
    pending: Vec<(NodeId, NodeId, Why)>,
    /// Literals that follow, each with two nodes whose equality shows it.
    found: Vec<(Lit, [NodeId; 2])>,
    /// For each implied Boolean variable, those two nodes.
    causes: Vec<[NodeId; 2]>,
    log: Vec<Undo>,
    /// For each literal that was asserted, its position on the trail and the length of the log before it.
    marks: Vec<(usize, usize)>,
    stamps: [u32; 2],
}

impl Default for Egraph {
    fn default() -> Egraph {
        let mut egraph = Egraph {
            nodes: vec![],
            roots: vec![],
            by_term: FxHashMap::default(),
            by_var: vec![],
            table: FxHashMap::default(),
            pending: vec![],
            found: vec![],
            causes: vec![],
            log: vec![],
            marks: vec![],
            stamps: [0; 2],
        };
        for term in [Term::TRUE, Term::FALSE] {
            egraph.add(Some(term), None);
        }
        egraph
    }
}

impl Egraph {
    #[inline]
    pub fn root(&self, node: NodeId) -> NodeId {
        self.roots[node as usize]
    }

    #[inline]
    fn node(&mut self, node: NodeId) -> &mut Node {
        &mut self.nodes[node as usize]
    }

    /// Nodes are added at level 0 only.
    pub fn add(&mut self, term: Option<Term>, signature: Option<Signature>) -> NodeId {
        let id = self.nodes.len() as NodeId;
        self.nodes.push(Node {
            term,
            lit: None,
            signature,
            next: id,
            size: 1,
            parents: vec![],
            is_redundant: false,
            edge: None,
            stamps: [0; 2],
        });
        self.roots.push(id);
        self.log.push(Undo::Node);
        self.by_term.extend(term.map(|term| (term, id)));
        if let Some((_, args)) = signature {
            for arg in args.into_iter().take(if args[0] == args[1] { 1 } else { 2 }) {
                self.node(self.root(arg)).parents.push(id);
            }
            self.look_up(id);
        }
        id
    }

    /// Ties a Boolean node to its literal, at level 0.
    pub fn attach(&mut self, sat: &Sat, node: NodeId, lit: Lit) {
        self.node(node).lit = Some(lit);
        self.by_var.resize(self.by_var.len().max(lit.var() + 1), [None; 2]);
        self.causes.resize(self.by_var.len(), [TRUE; 2]);
        self.by_var[lit.var()][usize::from(lit.is_negated())] = Some(node);
        if !sat.is_open(lit) {
            self.enqueue(lit.negated_if(sat.is_false(lit)));
        }
        self.look_up(node);
    }

    pub fn knows(&self, lit: Lit) -> bool {
        self.by_var.get(lit.var()).is_some_and(|nodes| *nodes != [None; 2])
    }

    fn enqueue(&mut self, lit: Lit) {
        for (node, negated) in self.by_var[lit.var()].into_iter().zip([false, true]) {
            let Some(node) = node else { continue };
            let holds = negated == lit.is_negated();
            self.pending.push((node, if holds { TRUE } else { FALSE }, Why::Literal(lit)));
            if let Some((Head::Equal, [a, b])) = self.nodes[node as usize].signature.filter(|_| holds) {
                self.pending.push((a, b, Why::Literal(lit)));
            }
        }
    }

    /// Asserts the literal at this position of the trail, and implies what follows.
    pub fn assert(&mut self, sat: &mut Sat, proof: &mut Proof, lit: Lit, position: usize) -> Result<(), Lemma> {
        self.marks.push((position, self.log.len()));
        self.enqueue(lit);
        if sat.is_plain() {
            // Nothing was implied, so the sides of this equality may be equal already.
            self.by_var[lit.var()].into_iter().flatten().for_each(|node| self.look_up(node));
        }
        self.close(sat, proof)
    }

    /// Makes the pending merges.
    pub fn close(&mut self, sat: &mut Sat, proof: &mut Proof) -> Result<(), Lemma> {
        let mut next = 0;
        let result = loop {
            if let Some((lit, pair)) = self.found.pop() {
                if sat.is_false(lit) {
                    break Err(self.lemma(sat, proof, Some(lit), pair));
                } else if sat.is_open(lit) && !sat.is_plain() {
                    self.causes[lit.var()] = pair;
                    sat.imply(lit, TAG);
                }
            } else if let Some(&(a, b, why)) = self.pending.get(next) {
                next += 1;
                sat.work += self.merge(a, b, why);
                if self.root(TRUE) == self.root(FALSE) {
                    break Err(self.lemma(sat, proof, None, [TRUE, FALSE]));
                }
            } else {
                break Ok(());
            }
        };
        self.pending.clear();
        self.found.clear();
        result
    }

    pub fn explain(&mut self, sat: &Sat, proof: &mut Proof, lit: Lit) -> Lemma {
        self.lemma(sat, proof, Some(lit), self.causes[lit.var()])
    }

    /// Finds what an application is congruent to now.
    fn look_up(&mut self, node: NodeId) {
        let Some((head, args)) = self.nodes[node as usize].signature else { return };
        let mut roots = args.map(|arg| self.root(arg));
        if head == Head::Equal {
            if roots[0] == roots[1] {
                self.retire(node);
                return self.found.extend(self.nodes[node as usize].lit.map(|lit| (lit, args)));
            }
            roots = [roots[0].min(roots[1]), roots[0].max(roots[1])];
        }
        let twin = *self.table.entry(key(head, roots)).or_insert_with(|| {
            self.log.push(Undo::Insert(key(head, roots)));
            node
        });
        if twin != node {
            self.retire(node);
        }
        if self.root(twin) != self.root(node) {
            let swapped =
                self.nodes[twin as usize].signature.is_some_and(|(_, own)| self.root(own[0]) != self.root(args[0]));
            self.pending.push((node, twin, Why::Congruence { swapped, time: 0 }));
        }
    }

    fn retire(&mut self, node: NodeId) {
        if !std::mem::replace(&mut self.node(node).is_redundant, true) {
            self.log.push(Undo::Redundant(node));
        }
    }

    /// Returns the work done.
    fn merge(&mut self, a: NodeId, b: NodeId, mut why: Why) -> usize {
        if self.root(a) == self.root(b) {
            return 1;
        }
        let weight = |node: NodeId| {
            let root = &self.nodes[self.root(node) as usize];
            (self.root(node) <= FALSE, root.size as usize + root.parents.len())
        };
        let (a, b) = if weight(a) > weight(b) { (b, a) } else { (a, b) };
        let (absorbed, root) = (self.root(a), self.root(b));
        if let Why::Congruence { time, .. } = &mut why {
            *time = self.log.len() as u32;
        }
        let mut turning = Some((a, (b, why)));
        while let Some((node, edge)) = turning {
            turning = self.node(node).edge.replace(edge).map(|(above, why)| (above, (node, why)));
        }
        let parents = self.node(root).parents.len() as u32;
        self.log.push(Undo::Merge { absorbed, edge: [a, b], parents });
        let mut member = absorbed;
        for _ in 0..self.node(absorbed).size {
            self.roots[member as usize] = root;
            let Node { lit, next, .. } = self.nodes[member as usize];
            self.found.extend(
                lit.filter(|_| root <= FALSE && absorbed > FALSE)
                    .map(|lit| (lit.negated_if(root == FALSE), [member, root])),
            );
            member = next;
        }
        self.swap_circles(absorbed, root);
        self.node(root).size += self.node(absorbed).size;
        let parents = std::mem::take(&mut self.node(absorbed).parents);
        let mut work = 10 + parents.len();
        for &parent in &parents {
            if !self.node(parent).is_redundant {
                work += 7;
                self.look_up(parent);
            }
            if !self.node(parent).is_redundant {
                self.node(root).parents.push(parent);
            }
        }
        self.node(absorbed).parents = parents;
        work
    }

    /// Joins two circles, or parts them again.
    fn swap_circles(&mut self, a: NodeId, b: NodeId) {
        let next = self.node(a).next;
        self.node(a).next = std::mem::replace(&mut self.node(b).next, next);
    }

    /// Forgets the literals from this position of the trail on.
    pub fn backtrack(&mut self, position: usize) {
        let kept = self.marks.partition_point(|mark| mark.0 < position);
        let Some(&(_, length)) = self.marks.get(kept) else { return };
        self.undo(Mark(length, kept));
    }

    pub fn mark(&self) -> Mark {
        Mark(self.log.len(), self.marks.len())
    }

    /// Removes the nodes and literals that came after the mark.
    pub fn restore(&mut self, mark: Mark) {
        self.pending.clear();
        self.found.clear();
        self.undo(mark);
    }

    fn undo(&mut self, Mark(length, literals): Mark) {
        self.marks.truncate(literals);
        while self.log.len() > length {
            match self.log.pop() {
                Some(Undo::Merge { absorbed, edge, parents }) => self.separate(absorbed, edge, parents),
                Some(Undo::Insert(signature)) => _ = self.table.remove(&signature),
                Some(Undo::Redundant(node)) => self.node(node).is_redundant = false,
                Some(Undo::Node) => self.remove_last_node(),
                None => {}
            }
        }
    }

    fn remove_last_node(&mut self) {
        let Some(Node { term, lit, signature, .. }) = self.nodes.pop() else { return };
        self.roots.pop();
        term.iter().for_each(|term| _ = self.by_term.remove(term));
        lit.iter().for_each(|lit| self.by_var[lit.var()][usize::from(lit.is_negated())] = None);
        if let Some((_, args)) = signature {
            for arg in args.into_iter().take(if args[0] == args[1] { 1 } else { 2 }) {
                self.node(self.root(arg)).parents.pop();
            }
        }
    }

    fn separate(&mut self, absorbed: NodeId, [a, b]: [NodeId; 2], parents: u32) {
        let holder = if self.node(a).edge.is_some_and(|(above, _)| above == b) { a } else { b };
        self.node(holder).edge = None;
        let (root, size) = (self.root(absorbed), self.node(absorbed).size);
        self.swap_circles(absorbed, root);
        let root = self.node(root);
        root.size -= size;
        root.parents.truncate(parents as usize);
        let mut member = absorbed;
        for _ in 0..size {
            self.roots[member as usize] = absorbed;
            member = self.node(member).next;
        }
    }

    fn common_ancestor(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.stamps[0] += 1;
        let (stamp, mut next) = (self.stamps[0], Some(a));
        while let Some(node) = next {
            self.node(node).stamps[0] = stamp;
            next = self.node(node).edge.map(|edge| edge.0);
        }
        let mut above = std::iter::successors(Some(b), |&node| self.nodes[node as usize].edge.map(|edge| edge.0));
        above.find(|&node| self.nodes[node as usize].stamps[0] == stamp).expect("equal nodes are in one tree")
    }

    /// The lemma that gives the literal, if any, from the literals which make the two nodes equal.
    fn lemma(&mut self, sat: &Sat, proof: &mut Proof, implied: Option<Lit>, pair: [NodeId; 2]) -> Lemma {
        self.stamps[1] += 1;
        let (mut lits, mut congruences, mut open) = (Vec::new(), Vec::new(), vec![pair]);
        while let Some(ends) = open.pop() {
            let ancestor = self.common_ancestor(ends[0], ends[1]);
            for mut node in ends {
                while let Some((above, why)) = self.node(node).edge.filter(|_| node != ancestor) {
                    let stamp = self.stamps[1];
                    let fresh = std::mem::replace(&mut self.node(node).stamps[1], stamp) != stamp;
                    let (own, other) = (&self.nodes[node as usize], &self.nodes[above as usize]);
                    match (why, own.signature.zip(other.signature)) {
                        (Why::Literal(lit), _) if fresh => lits.push(!lit),
                        (Why::Congruence { swapped, time }, Some(((_, mine), (_, theirs)))) if fresh => {
                            let arguments =
                                [[mine[0], theirs[usize::from(swapped)]], [mine[1], theirs[usize::from(!swapped)]]];
                            open.extend(arguments.into_iter().filter(|pair| pair[0] != pair[1]));
                            congruences.extend(own.term.zip(other.term).map(|(a, b)| (time, [a, b])));
                        }
                        _ => {}
                    }
                    node = above;
                }
            }
        }
        lits.extend(implied);
        lits.sort_unstable();
        lits.dedup();
        congruences.sort_unstable();
        let pairs = congruences.into_iter().map(|(_, pair)| pair).collect();
        let fact = proof.add(Step::Congruence { id: 0, clause: sat.terms(&lits), pairs });
        (lits, fact)
    }
}
