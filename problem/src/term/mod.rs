//! The term graph. Equal terms are one node, nodes are never changed, and every node is well sorted.

mod build;
mod linear;
mod operator;
mod show;

use std::ops::Not;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::{Held, Limit, Rational};
pub use linear::{Linear, Relation};

/// A node of the graph, or the negation of a Boolean node. A literal is a Boolean term.
///
/// A node's arguments are older than the node, so ascending order is an order of evaluation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    pub const TRUE: Term = Term(0);
    pub const FALSE: Term = Term(1);

    /// The number of the node, below [`Terms::len`]. A literal and its negation share it.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A number below twice [`Terms::len`] that tells a literal from its negation.
    #[inline]
    pub fn code(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The term without its negation.
    #[inline]
    pub fn atom(self) -> Term {
        Term(self.0 & !1)
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Term {
        Term(self.0 ^ u32::from(negate))
    }
}

impl Not for Term {
    type Output = Term;
    #[inline]
    fn not(self) -> Term {
        self.negated_if(true)
    }
}

/// `Int` is a subsort of `Real`: a term has sort `Int` only if its value is an integer in every model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// A sort from `declare-sort`, made by [`Terms::declare_sort`].
    Declared(u32),
}

impl Sort {
    pub fn is_number(self) -> bool {
        matches!(self, Sort::Int | Sort::Real)
    }

    /// Whether every value of the other sort is one of this sort.
    pub fn includes(self, other: Sort) -> bool {
        self == other || (self, other) == (Sort::Real, Sort::Int)
    }
}

/// A declared variable or function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(u32);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub parameters: Vec<Sort>,
    pub result: Sort,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    True,
    Number(Box<Rational>),
    /// A declared function; without arguments, a variable.
    Apply(Symbol),
    And,
    Or,
    Ite,
    /// Two arguments of any one sort.
    Eq,
    /// Three or more arguments.
    Distinct,
    /// `a <= b`. Its negation is `b < a`.
    Le,
    /// The arguments, each times its coefficient, added up.
    Sum(Box<[Rational]>),
    /// Two or more factors, none of them a number.
    Product,
    /// Real division by anything but a number other than zero.
    Divide,
    Div,
    Mod,
    Abs,
    ToInt,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    op: Op,
    args: Box<[Term]>,
}

/// How large a term is when multiplied out: its degree, and about the length of its longest coefficient.
#[derive(Clone, Copy, Default)]
struct Growth {
    degree: u32,
    bits: u32,
}

#[derive(Clone)]
pub struct Terms {
    nodes: IndexMap<Node, (Sort, Growth), FxBuildHasher>,
    symbols: IndexMap<String, Signature, FxBuildHasher>,
    sorts: IndexSet<String, FxBuildHasher>,
    outside: FxHashMap<Symbol, &'static str>,
    size: u64,
    /// Rules add terms too.
    held: Held,
}

impl Default for Terms {
    fn default() -> Terms {
        let nodes =
            IndexMap::from_iter([(Node { op: Op::True, args: Box::default() }, (Sort::Bool, Growth::default()))]);
        Terms {
            nodes,
            symbols: IndexMap::default(),
            sorts: IndexSet::default(),
            outside: FxHashMap::default(),
            size: 0,
            held: Held::default(),
        }
    }
}

impl Terms {
    /// The number of nodes.
    #[allow(clippy::len_without_is_empty)] // `true` is always there.
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Every node, oldest first.
    pub fn all(&self) -> impl Iterator<Item = Term> + use<> {
        (0..self.len() as u32).map(|index| Term(2 * index))
    }

    #[inline]
    fn node(&self, term: Term) -> &Node {
        self.nodes.get_index(term.index()).expect("a term belongs to the graph that made it").0
    }

    /// The operator of the term's node, whether or not the term is negated.
    #[inline]
    pub fn op(&self, term: Term) -> &Op {
        &self.node(term).op
    }

    #[inline]
    pub fn args(&self, term: Term) -> &[Term] {
        &self.node(term).args
    }

    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].0
    }

    /// Whether the term is a node of this graph, negated only if it is Boolean.
    #[inline]
    pub fn contains(&self, term: Term) -> bool {
        term.index() < self.len() && (!term.is_negated() || self.sort(term) == Sort::Bool)
    }

    pub fn as_number(&self, term: Term) -> Option<&Rational> {
        if let Op::Number(number) = self.op(term) { Some(number) } else { None }
    }

    /// The name of the term, if its node is a variable.
    pub fn variable_name(&self, term: Term) -> Option<&str> {
        match self.op(term) {
            Op::Apply(symbol) if self.args(term).is_empty() => Some(self.name(*symbol)),
            _ => None,
        }
    }

    /// The name by which a certificate knows the symbol.
    pub fn name(&self, symbol: Symbol) -> &str {
        self.symbols.get_index(symbol.0 as usize).expect("a symbol belongs to the graph that made it").0
    }

    pub fn signature(&self, symbol: Symbol) -> &Signature {
        &self.symbols[symbol.0 as usize]
    }

    pub fn find_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get_index_of(name).map(|index| Symbol(index as u32))
    }

    /// Every symbol, in the order of declaration.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.symbols.len() as u32).map(Symbol)
    }

    /// The symbol of this name and signature. If the name is taken with another signature, as it can be in a script
    /// after `pop`, the symbol is called `name|2`, then `name|3`, and so on.
    pub fn declare(&mut self, name: &str, signature: Signature) -> Symbol {
        let (mut unique, mut count) = (name.to_owned(), 1);
        while self.symbols.get(&unique).is_some_and(|taken| *taken != signature) {
            count += 1;
            // `|2` is the name of a parameter.
            unique = if name.is_empty() { format!("||{count}") } else { format!("{name}|{count}") };
        }
        Symbol(self.symbols.insert_full(unique, signature).0 as u32)
    }

    /// A symbol that stands for something of another theory. Its name must be one that no other kind of symbol has.
    pub(crate) fn declare_outside(&mut self, name: &str, signature: Signature, theory: &'static str) -> Symbol {
        let symbol = self.declare(name, signature);
        self.outside.insert(symbol, theory);
        symbol
    }

    /// The theory that fixes the symbol's meaning. A refutation may take it for any function, but no model may choose it.
    pub fn outside(&self, symbol: Symbol) -> Option<&'static str> {
        self.outside.get(&symbol).copied()
    }

    pub fn declare_sort(&mut self, name: &str) -> Sort {
        Sort::Declared(self.sorts.insert_full(name.to_owned()).0 as u32)
    }

    pub fn sort_name(&self, sort: Sort) -> &str {
        match sort {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Real => "Real",
            Sort::Declared(index) => &self.sorts[index as usize],
        }
    }

    /// The nodes below the roots, the roots included, each after its arguments.
    pub fn reachable(&self, roots: impl IntoIterator<Item = Term>) -> Vec<Term> {
        self.reachable_until(roots, |_| false)
    }

    /// The same, without the nodes that are known, and what is reached only through them.
    pub fn reachable_until(&self, roots: impl IntoIterator<Item = Term>, known: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut seen = FxHashSet::default();
        let mut is_new = |&term: &Term| !known(term) && seen.insert(term);
        let mut found: Vec<Term> = roots.into_iter().map(Term::atom).filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(&term) = found.get(next) {
            found.extend(self.args(term).iter().map(|arg| arg.atom()).filter(&mut is_new));
            next += 1;
        }
        found.sort_unstable();
        found
    }

    /// Refuses a graph that has grown past its limit. Readers call this as they go.
    pub fn admit(&self) -> Result<(), String> {
        Limit::Terms.admit(self.size)
    }

    fn growth(&self, op: &Op, args: &[Term]) -> Growth {
        let below = args.iter().map(|&arg| self.nodes[arg.index()].1);
        let length = |number: &Rational| u32::try_from(number.bits().saturating_sub(1)).unwrap_or(u32::MAX);
        let (degrees, lengths) = (below.clone().map(|arg| arg.degree), below.map(|arg| arg.bits));
        let (degree, bits) = match op {
            Op::Number(number) => (0, length(number)),
            Op::Product | Op::Divide => (degrees.fold(0, u32::saturating_add), lengths.fold(0, u32::saturating_add)),
            Op::Sum(factors) => (
                degrees.fold(1, u32::max),
                lengths.zip(factors).fold(0, |most, (bits, factor)| most.max(bits.saturating_add(length(factor)))),
            ),
            _ => (degrees.fold(1, u32::max), lengths.fold(0, u32::max)),
        };
        Growth { degree, bits }
    }

    fn intern(&mut self, op: Op, args: Box<[Term]>, sort: Sort) -> Term {
        let growth = self.growth(&op, &args);
        // A long number takes the room of many terms.
        let bits = match &op {
            Op::Number(number) => number.bits(),
            Op::Sum(coefficients) => coefficients.iter().map(Rational::bits).filter(|&bits| bits >= 256).sum(),
            _ => 0,
        };
        let size = 1 + args.len() as u64 + bits / 256;
        let (index, known) = self.nodes.insert_full(Node { op, args }, (sort, growth));
        if known.is_none() {
            self.size += size;
            self.held += Held::words(5 * size as usize);
        }
        Term(u32::try_from(2 * index).expect("fewer than 2^31 terms fit in memory"))
    }
}
