//! Valid clauses, each proved by a few kernel steps. A proof may give a clause with fewer literals than was asked.

use farkas_certificates::{Combination, Id, Step};
use farkas_problem::{Op, Rational, Sort, Term, Terms};

use super::equalities::sides;
use crate::{Kind, Result, Target};

/// Facts are deleted in groups of this many.
const DELETION_BATCH: usize = 512;

/// Sends steps whose facts are deleted soon, unless they are kept.
pub(super) struct Lemmas<'t, 'p> {
    pub target: &'t mut Target<'p>,
    scratch: Vec<Id>,
}

/// A step that the checker finds wrong changes nothing, so another way can be tried.
pub(super) fn attempt(result: Result<Id>) -> Result<Option<Id>> {
    match result {
        Err(failure) if failure.kind == Kind::Invalid => Ok(None),
        other => other.map(Some),
    }
}

/// The defining clauses of a Boolean `=` or `ite`, in the order of the `unfold` rule.
pub(super) fn table(terms: &Terms, t: Term) -> Option<[[Term; 3]; 4]> {
    match (terms.op(t), terms.args(t)) {
        (Op::Eq, &[a, b]) if terms.sort(a) == Sort::Bool => Some([[!t, !a, b], [!t, a, !b], [t, a, b], [t, !a, !b]]),
        (Op::Ite, &[c, a, b]) if terms.sort(a) == Sort::Bool => {
            Some([[!t, !c, a], [!t, c, b], [t, !c, !a], [t, c, !b]])
        }
        _ => None,
    }
}

/// Which defining clause with this literal has all its other literals among those that `has` accepts.
fn case(terms: &Terms, literal: Term, has: impl Fn(Term) -> bool) -> Option<usize> {
    let (args, dual) = (terms.args(literal), *terms.op(literal) == Op::Or);
    match terms.op(literal) {
        Op::And | Op::Or if literal.is_negated() != dual => args.iter().position(|arg| has(arg.negated_if(dual))),
        Op::And | Op::Or => args.iter().all(|arg| has(arg.negated_if(!dual))).then_some(args.len()),
        _ => table(terms, literal.atom())?.iter().position(|clause| clause.iter().all(|&literal| has(literal))),
    }
}

impl<'t, 'p> Lemmas<'t, 'p> {
    pub fn new(target: &'t mut Target<'p>) -> Self {
        Lemmas { target, scratch: Vec::new() }
    }

    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.target.problem().terms
    }

    #[inline]
    pub fn scratch(&mut self, fact: Result<Id>) -> Result<Id> {
        fact.inspect(|&id| self.scratch.push(id))
    }

    pub fn keep(&mut self, id: Id) -> Id {
        if let Some(place) = self.scratch.iter().rev().take_while(|&&other| other >= id).position(|&other| other == id)
        {
            self.scratch.remove(self.scratch.len() - 1 - place);
        }
        id
    }

    /// Between two steps of the proof.
    pub fn tidy(&mut self) -> Result<()> {
        if self.scratch.len() < DELETION_BATCH { Ok(()) } else { self.target.delete(std::mem::take(&mut self.scratch)) }
    }

    pub fn unfold(&mut self, term: Term, case: usize, clause: Vec<Term>) -> Result<Id> {
        let fact = self.target.conclude(|id| Step::Unfold { id, term, case, clause });
        self.scratch(fact)
    }

    pub fn congruence(&mut self, clause: Vec<Term>, pairs: Vec<[Term; 2]>) -> Result<Id> {
        let fact = self.target.conclude(|id| Step::Congruence { id, clause, pairs });
        self.scratch(fact)
    }

    pub fn farkas(&mut self, clause: Vec<Term>, weights: Vec<Rational>, tighten: bool) -> Result<Id> {
        let fact = self.target.farkas(Combination { clause, weights, tighten, ..Combination::default() });
        self.scratch(fact)
    }

    pub fn resolve(&mut self, clause: Vec<Term>, hints: Vec<Id>) -> Result<Id> {
        let fact = self.target.resolve(clause, hints);
        self.scratch(fact)
    }

    /// Proves a clause that holds a defining clause. `has` tells its literals.
    pub fn definition(&mut self, clause: &[Term], has: impl Fn(Term) -> bool) -> Result<Option<Id>> {
        // The connective is newer than its arguments.
        let newest = clause.iter().max().into_iter();
        let found = newest.chain(clause).find_map(|&literal| Some((literal, case(self.terms(), literal, &has)?)));
        found.map(|(literal, case)| self.unfold(literal.atom(), case, clause.to_vec())).transpose()
    }

    /// Proves a clause that equates two applications of one operator, or two terms of a chain of equalities.
    pub fn equal_arguments(&mut self, clause: &[Term], chain: bool) -> Result<Option<Id>> {
        let terms = self.terms();
        let wanted = clause.iter().find_map(|&literal| sides(terms, literal));
        let alike = |&(a, b): &(Term, Term)| {
            a.is_negated() == b.is_negated() && terms.op(a) == terms.op(b) && terms.args(a).len() == terms.args(b).len()
        };
        let is_premise = |(a, b): (Term, Term)| {
            let atoms = |(x, y): (Term, Term)| (x.atom().min(y.atom()), x.atom().max(y.atom()));
            clause.iter().filter_map(|&literal| sides(terms, !literal)).any(|premise| atoms(premise) == atoms((a, b)))
        };
        // For a predicate, the last two literals may be its two applications.
        let predicate = clause.last_chunk().map(|&[a, b]| (a.atom(), b.atom()));
        let pairs =
            [wanted.filter(|&pair| !is_premise(pair)), predicate].map(|pair| pair.filter(|_| !chain).filter(alike));
        for (a, b) in pairs.into_iter().flatten() {
            if let Some(fact) = attempt(self.congruence(clause.to_vec(), vec![[a, b]]))? {
                return Ok(Some(fact));
            }
        }
        if let Some(weights) = self.folded(clause).filter(|_| !chain) {
            return attempt(self.equation(clause, weights));
        }
        attempt(self.congruence(clause.to_vec(), Vec::new()))
    }

    /// A sum of numbers is a number, so congruence cannot equate it with a sum whose arguments equal those numbers.
    /// These are the weights of the premises that add up to that equation.
    fn folded(&self, clause: &[Term]) -> Option<Vec<Rational>> {
        let terms = self.terms();
        let (a, b) = sides(terms, *clause.first()?)?;
        let (sum, sign) = if terms.as_number(b).is_some() { (a, 1) } else { terms.as_number(a).map(|_| (b, -1))? };
        let Op::Sum(coefficients) = terms.op(sum) else { return None };
        let mut weights = vec![Rational::ZERO; clause.len()];
        for (coefficient, &arg) in
            coefficients.iter().zip(terms.args(sum)).filter(|part| terms.as_number(*part.1).is_none())
        {
            let fixes = |(place, &literal): (usize, &Term)| match sides(terms, !literal)? {
                (x, y) if x == arg && terms.as_number(y).is_some() => Some((place, sign)),
                (x, y) if y == arg && terms.as_number(x).is_some() => Some((place, -sign)),
                _ => None,
            };
            let (place, sign) = clause.iter().enumerate().find_map(fixes)?;
            weights[place] += coefficient * Rational::from(sign);
        }
        Some(weights)
    }

    /// The first literal is `a = b`, and the others are negated equations which, with these weights, add up to it.
    pub fn equation(&mut self, clause: &[Term], weights: Vec<Rational>) -> Result<Id> {
        let (a, b) = sides(self.terms(), clause[0]).ok_or("expected an equation")?;
        let bounds = [self.target.terms().le(a, b), self.target.terms().le(b, a)];
        let mut hints = Vec::new();
        for (bound, sign) in bounds.into_iter().zip([Rational::ONE, -Rational::ONE]) {
            let weights = [Rational::ONE].into_iter().chain(weights[1..].iter().map(|weight| weight * &sign));
            hints.push(self.farkas([&[bound], &clause[1..]].concat(), weights.collect(), false)?);
        }
        hints.push(self.unfold(clause[0], 2, vec![clause[0], !bounds[0], !bounds[1]])?);
        self.resolve(clause.to_vec(), hints)
    }
}
