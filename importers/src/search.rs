//! The one way from an importer to the solver: a step that its format leaves open, with that step's premises alone.
//!
//! The solver works in a graph of its own, so that its cost follows the step and not the problem. It first sees each
//! `ite` and application as a variable, which is enough for most steps and spares it all that lies below them.

use farkas_certificates::Id;
use farkas_problem::{Op, Signature, Sort, Term, Terms};
use farkas_solver::{Decision, Proof};
use rustc_hash::FxHashMap;

use crate::{Failure, Result, Target};

/// The work that one step may take, beside so much for each term that it has.
const WORK: u64 = 300_000_000;
const WORK_PER_TERM: u64 = 100_000;

pub(crate) enum Outcome {
    /// A new fact, whose clause is the goal.
    Proved(Id),
    /// Says where the premises hold and the goal does not.
    Refuted(String),
    Unknown,
}

/// A part of the problem's graph, copied.
#[derive(Default)]
struct Copy {
    terms: Terms,
    /// From the problem's nodes to these.
    images: FxHashMap<Term, Term>,
    /// Some term has become a variable, so a model means nothing.
    abstracted: bool,
}

fn look_up(map: &FxHashMap<Term, Term>, term: Term) -> Option<Term> {
    map.get(&term.atom()).map(|found| found.negated_if(term.is_negated()))
}

/// Maps a term and all below it, each node after its arguments. `leaf` may map a node without a look below it.
fn translate(
    (from, to): (&Terms, &mut Terms),
    map: &mut FxHashMap<Term, Term>,
    root: Term,
    mut leaf: impl FnMut(Term, &mut Terms) -> Option<Term>,
) -> Result<Term> {
    let mut pending = vec![root.atom()];
    while let Some(&node) = pending.last() {
        let waiting = pending.len();
        if !map.contains_key(&node) {
            let mut image = leaf(node, to);
            if image.is_none() {
                pending.extend(from.args(node).iter().map(|arg| arg.atom()).filter(|arg| !map.contains_key(arg)));
            }
            if pending.len() > waiting {
                continue;
            } else if image.is_none() {
                let args: Vec<Term> = from.args(node).iter().filter_map(|&arg| look_up(map, arg)).collect();
                let op = operator(from, to, node);
                image = Some(to.try_build(op, &args)?);
            }
            map.extend(image.map(|image| (node, image)));
        }
        pending.pop();
    }
    Ok(look_up(map, root).expect("the root is mapped last"))
}

fn sort(from: &Terms, to: &mut Terms, sort: Sort) -> Sort {
    if let Sort::Declared(_) = sort { to.declare_sort(from.sort_name(sort)) } else { sort }
}

fn operator(from: &Terms, to: &mut Terms, node: Term) -> Op {
    let &Op::Apply(symbol) = from.op(node) else { return from.op(node).clone() };
    let Signature { parameters, result } = from.signature(symbol);
    let parameters = parameters.iter().map(|&parameter| sort(from, to, parameter)).collect();
    let result = sort(from, to, *result);
    Op::Apply(to.declare(from.name(symbol), Signature { parameters, result }))
}

impl Copy {
    fn clause(&mut self, from: &Terms, clause: &[Term], opaque: bool) -> Result<Box<[Term]>> {
        let mut leaf = |node: Term, to: &mut Terms| {
            let closed = matches!(from.op(node), Op::Ite | Op::Apply(_)) && from.sort(node).is_number();
            (opaque && closed && !from.args(node).is_empty()).then(|| {
                self.abstracted = true;
                to.variable(&format!("|term {}", node.index()), from.sort(node))
            })
        };
        clause.iter().map(|&literal| translate((from, &mut self.terms), &mut self.images, literal, &mut leaf)).collect()
    }

    fn send(self, proof: Proof, fact: Id, target: &mut Target) -> Result<Id> {
        let mut originals =
            self.images.iter().map(|(&node, image)| (image.atom(), node.negated_if(image.is_negated()))).collect();
        for step in proof.prove(fact, target.last + 1) {
            let step =
                step.map(&mut |term| translate((&self.terms, target.terms()), &mut originals, term, |_, _| None))?;
            target.last = step.heading().1.unwrap_or(target.last);
            target.send(step).map_err(|failure| {
                Failure::incomplete(format!("the solver's proof was not accepted: {}", failure.cause))
            })?;
        }
        Ok(target.last)
    }
}

/// Proves the goal from clauses that are facts.
pub(crate) fn prove(given: &[(Box<[Term]>, Id)], goal: &[Term], target: &mut Target) -> Result<Outcome> {
    for opaque in [true, false] {
        let (mut copy, mut proof, terms) = (Copy::default(), Proof::default(), &target.problem().terms);
        let premises = given.iter().map(|(clause, id)| Ok((copy.clause(terms, clause, opaque)?, proof.external(*id))));
        let premises: Vec<(Box<[Term]>, Id)> = premises.collect::<Result<_>>()?;
        let wanted = copy.clause(terms, goal, opaque)?;
        let (assumptions, budget): (Vec<Term>, _) = (wanted.iter().map(|&literal| !literal).collect(), target.budget);
        let work = WORK + WORK_PER_TERM * copy.terms.len() as u64;
        match budget
            .within(work, || farkas_solver::decide(&mut copy.terms, &mut proof, budget, &premises, &assumptions))
        {
            Ok(Decision::Refuted(refutation)) => {
                let fact = proof.resolve(wanted, [refutation.fact]);
                return copy.send(proof, fact, target).map(Outcome::Proved);
            }
            Ok(Decision::Solved(solution)) if !copy.abstracted => {
                return Ok(Outcome::Refuted(format!("a counterexample has {}", crate::bare::show(&solution.model))));
            }
            _ if !copy.abstracted => break,
            _ => budget.look()?,
        }
    }
    target.budget.look()?;
    Ok(Outcome::Unknown)
}
