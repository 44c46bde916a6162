//! Finding variables that can trade places: those of two bins, two colours, two machines or two equal items.
//!
//! The terms form a graph. Its nodes are coloured by their neighbours' colours until nothing more splits. If two nodes
//! still look alike, each in turn is given a colour of its own, and the nodes that then look alike across the two
//! colourings are paired. That is a guess at a swap, and a hash of the assertions tests it. No search is made for
//! symmetries of other kinds, which models seldom have.

use std::hash::BuildHasher;
use std::rc::Rc;

use farkas_problem::{Op, Term, Terms};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::base::{Budget, Spent};

/// The most pairs in all swaps together.
const ROOM: usize = 1_000_000;
/// Nodes that look alike are given up on after this many guesses that fail.
const FAILURES: usize = 2;

/// A swap that the checker is asked to verify.
pub struct Generator {
    pub number: usize,
    pub images: Vec<(Term, Term)>,
}

/// A symmetry of the assertions and the objective that is its own inverse.
pub struct Swap {
    /// The unknowns that it moves, ascending, with their images.
    pub images: Vec<(u32, u32)>,
    /// It is these, one after the other.
    pub word: Vec<Rc<Generator>>,
}

impl Swap {
    pub fn image(&self, unknown: u32) -> u32 {
        self.images.binary_search_by_key(&unknown, |pair| pair.0).map_or(unknown, |place| self.images[place].1)
    }

    /// Where this swaps a and b and the other a and c, the swap of b and c.
    fn conjugate(&self, other: &Swap) -> Swap {
        let mut images: Vec<_> = other.images.iter().map(|&(from, to)| (self.image(from), self.image(to))).collect();
        images.sort_unstable();
        Swap { images, word: [&self.word[..], &other.word, &self.word].concat() }
    }
}

fn mix(a: u64, b: u64) -> u64 {
    let x = (a ^ b.rotate_left(32)).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(b);
    let x = (x ^ x >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x ^ x >> 32
}

/// Each node comes after its arguments.
struct Graph {
    nodes: Vec<Term>,
    /// What a node is, apart from its arguments and a variable's name.
    kinds: Vec<u64>,
    /// How often a node is asserted or optimised, and with what sign.
    roles: Vec<u64>,
    /// A node, an argument of it, and the argument's coefficient or place. They ascend.
    edges: Vec<(u32, u32, u64)>,
}

impl Graph {
    fn new(terms: &Terms, asserted: &[Term], objective: Option<Term>) -> Graph {
        let mut nodes = terms.reachable(asserted.iter().copied().chain(objective));
        nodes.retain(|&node| terms.as_number(node).is_none());
        let mut places = vec![None; terms.len()];
        (0..).zip(&nodes).for_each(|(place, node)| places[node.index()] = Some(place));
        let mut graph = Graph { kinds: Vec::new(), roles: vec![0; nodes.len()], edges: Vec::new(), nodes };
        for (place, &node) in (0..).zip(&graph.nodes) {
            let op = terms.op(node);
            let mut kind = FxBuildHasher.hash_one((std::mem::discriminant(op), terms.sort(node)));
            for (position, &arg) in terms.args(node).iter().enumerate() {
                let label = match op {
                    Op::Sum(coefficients) => FxBuildHasher.hash_one(&coefficients[position]),
                    Op::And | Op::Or => u64::from(arg.is_negated()),
                    _ => (2 * position + usize::from(arg.is_negated())) as u64,
                };
                match places[arg.index()] {
                    Some(below) => graph.edges.push((place, below, mix(label, 1))),
                    None => kind = kind.wrapping_add(mix(label, FxBuildHasher.hash_one(terms.as_number(arg)))),
                }
            }
            graph.kinds.push(kind);
        }
        let roles = asserted.iter().map(|&literal| (literal, 1 + u64::from(literal.is_negated())));
        for (root, role) in roles.chain(objective.map(|term| (term, 3))) {
            places[root.index()].into_iter().for_each(|place: u32| graph.roles[place as usize] |= 1 << role);
        }
        graph
    }

    /// Colours the nodes by their arguments, from the bottom up.
    fn upwards(&self, colours: &mut [u64]) {
        for edges in self.edges.chunk_by(|a, b| a.0 == b.0) {
            let sum = edges.iter().fold(0_u64, |sum, edge| sum.wrapping_add(mix(colours[edge.1 as usize], edge.2)));
            colours[edges[0].0 as usize] = mix(colours[edges[0].0 as usize], sum);
        }
    }

    fn refine(&self, mut colours: Vec<u64>, budget: &Budget) -> Spent<Vec<u64>> {
        let mut count = 0;
        loop {
            budget.spend(10 * self.edges.len() + 20 * colours.len())?;
            self.upwards(&mut colours);
            let mut above = vec![0_u64; colours.len()];
            for &(node, arg, label) in self.edges.iter().rev() {
                let colour = mix(colours[node as usize], above[node as usize]);
                above[arg as usize] = above[arg as usize].wrapping_add(mix(colour, !label));
            }
            colours.iter_mut().zip(above).for_each(|(colour, above)| *colour = mix(*colour, above));
            if std::mem::replace(&mut count, colours.iter().collect::<FxHashSet<_>>().len()) == count {
                return Ok(colours);
            }
        }
    }

    /// A hash of the assertions and the objective, with these variables renamed.
    fn fingerprint(&self, terms: &Terms, images: &FxHashMap<u32, u32>) -> u64 {
        let colour = |(node, &kind): (u32, &u64)| match terms.args(self.nodes[node as usize]) {
            [] => mix(kind, u64::from(*images.get(&node).unwrap_or(&node))),
            _ => kind,
        };
        let mut colours: Vec<u64> = (0..).zip(&self.kinds).map(colour).collect();
        self.upwards(&mut colours);
        let roots = colours.iter().zip(&self.roles).filter(|pair| *pair.1 != 0);
        roots.fold(0, |sum, (&colour, &role)| sum.wrapping_add(mix(colour, role)))
    }
}

/// Pairs the nodes whose colours differ between two colourings. Those of one colour are paired in their order.
fn pair_up(first: &[u64], second: &[u64]) -> Option<Vec<(u32, u32)>> {
    let moved = |own: &[u64]| {
        let differing = (0..own.len()).filter(|&node| first[node] != second[node]);
        let mut nodes: Vec<(u64, u32)> = differing.map(|node| (own[node], node as u32)).collect();
        nodes.sort_unstable();
        nodes
    };
    moved(first).into_iter().zip(moved(second)).map(|(a, b)| (a.0 == b.0).then_some((a.1, b.1))).collect()
}

fn representative(parents: &mut [u32], mut node: u32) -> u32 {
    while parents[node as usize] != node {
        parents[node as usize] = parents[parents[node as usize] as usize];
        node = parents[node as usize];
    }
    node
}

struct Finder<'a> {
    terms: &'a Terms,
    unknowns: &'a [Term],
    graph: Graph,
    fingerprint: u64,
    /// Joins the nodes that the swaps so far map to one another.
    orbits: Vec<u32>,
    /// The swaps of one node with each of several others.
    families: Vec<Vec<Swap>>,
    generators: usize,
}

impl Finder<'_> {
    fn explore(&mut self, budget: &Budget) -> Spent {
        let start = self.graph.kinds.iter().zip(&self.graph.roles).map(|(&kind, &role)| mix(kind, role));
        let colours = self.graph.refine(start.collect(), budget)?;
        let mut nodes: Vec<u32> = (0..colours.len() as u32).collect();
        nodes.sort_by_key(|&node| colours[node as usize]);
        let mut cells: Vec<&[u32]> = nodes.chunk_by(|&a, &b| colours[a as usize] == colours[b as usize]).collect();
        // In a small cell each node stands for one whole bin or item, and not for an item in a bin.
        cells.sort_by_key(|cell| (cell.len(), cell[0]));
        for cell in cells {
            let (mut own, mut failures) = (None, 0);
            self.families.push(Vec::new());
            for &other in &cell[1..] {
                let joined = representative(&mut self.orbits, cell[0]) == representative(&mut self.orbits, other);
                if joined || failures >= FAILURES {
                    continue;
                }
                let singled_out = |node: u32| {
                    let mut colours = colours.clone();
                    colours[node as usize] ^= 1;
                    self.graph.refine(colours, budget)
                };
                let first = if let Some(first) = &own { first } else { &*own.insert(singled_out(cell[0])?) };
                let swap = pair_up(first, &singled_out(other)?).and_then(|pairs| self.verify(&pairs));
                failures += usize::from(swap.is_none());
                self.families.last_mut().into_iter().zip(swap).for_each(|(family, swap)| family.push(swap));
            }
        }
        Ok(())
    }

    fn verify(&mut self, pairs: &[(u32, u32)]) -> Option<Swap> {
        let term = |node: u32| self.graph.nodes[node as usize];
        let variables = || pairs.iter().copied().filter(|pair| self.terms.variable_name(term(pair.0)).is_some());
        let images: FxHashMap<u32, u32> = variables().collect();
        let is_swap = variables().all(|(from, to)| images.get(&to) == Some(&from));
        if !is_swap || self.graph.fingerprint(self.terms, &images) != self.fingerprint {
            return None;
        }
        let mut images: Vec<(Term, Term)> = variables().map(|(from, to)| (term(from), term(to))).collect();
        images.sort_unstable();
        for &(from, to) in pairs {
            let from = representative(&mut self.orbits, from);
            self.orbits[from as usize] = representative(&mut self.orbits, to);
        }
        let unknown = |variable: &Term| self.unknowns.binary_search(variable).ok().map(|place| place as u32);
        let moved = images.iter().filter_map(|(from, to)| unknown(from).zip(unknown(to))).collect();
        self.generators += 1;
        Some(Swap { images: moved, word: vec![Rc::new(Generator { number: self.generators, images })] })
    }
}

/// The swaps that are found within this much work. The unknowns ascend, and the assertions are linear constraints.
pub fn find(
    terms: &Terms,
    asserted: &[Term],
    objective: Option<Term>,
    unknowns: &[Term],
    work: u64,
    budget: &Budget,
) -> Vec<Swap> {
    let graph = Graph::new(terms, asserted, objective);
    let (fingerprint, orbits) =
        (graph.fingerprint(terms, &FxHashMap::default()), (0..graph.nodes.len() as u32).collect());
    let mut finder = Finder { terms, unknowns, graph, fingerprint, orbits, families: Vec::new(), generators: 0 };
    // What was found before the work ran out is as good.
    budget.within(work, || finder.explore(budget)).ok();
    // Once the first bin is in use, the others must still swap among themselves. Neighbours come first.
    let (mut swaps, mut size) = (Vec::new(), 0);
    for distance in 1..finder.families.iter().map(Vec::len).max().unwrap_or(0) {
        for (a, b) in finder.families.iter().flat_map(|family| family.iter().zip(family.iter().skip(distance))) {
            size += b.images.len();
            swaps.extend((size < ROOM).then(|| a.conjugate(b)));
        }
    }
    finder.families.into_iter().flatten().chain(swaps).collect()
}
