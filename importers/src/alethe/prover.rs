//! From one Alethe step to a fact. Within a subproof, a fact that rests on an assumption has the negations of all the
//! open assumptions in its clause, so an assumption itself needs no fact.

use farkas_certificates::Id;
use farkas_problem::{Op, Rational, Sort, Term};
use rustc_hash::FxHashMap;

use super::equalities::{Equalities, sides};
use super::lemmas::{Lemmas, attempt};
use super::rewrite::{CONNECTIVES, LITERALS, REWRITE, Rewriter};
use super::rules::Means;
use super::spelling::Spellings;
use crate::search::{self, Outcome};
use crate::{Failure, Result, Target};

/// Why a hole is not proved, unless the whole proof turns out to justify it.
pub(super) const PERHAPS_SYMMETRY: &str = "no consequence of anything, but perhaps symmetry breaking";

/// A step that can be cited.
#[derive(Clone, Copy)]
pub(super) struct Premise {
    /// None for an assumption of a subproof.
    pub fact: Option<Id>,
    /// Where its clause stands among the prover's literals.
    start: usize,
    length: u32,
    /// It rests on an assumption, or on a step that is not proved.
    conditional: bool,
}

#[derive(Default)]
pub(super) struct Step {
    pub clause: Vec<Term>,
    /// For each literal, whether it is an equality that was written the other way round.
    pub turned: Vec<bool>,
    pub premises: Vec<Premise>,
    pub coefficients: Vec<Rational>,
    /// cvc5 says so of the hole.
    pub is_theory_lemma: bool,
}

impl Step {
    pub fn clear(&mut self) {
        self.clause.clear();
        self.turned.clear();
        self.premises.clear();
        self.coefficients.clear();
        self.is_theory_lemma = false;
    }
}

/// Something proved, or why it was neither proved nor refuted.
type Attempt<T> = Result<std::result::Result<T, &'static str>>;

pub(super) struct Prover<'t, 'p> {
    pub lemmas: Lemmas<'t, 'p>,
    /// The negations of the open assumptions.
    pub assumptions: Vec<Term>,
    /// The negations of the steps that are not proved. Only symmetry can discharge them.
    pub granted: Vec<Term>,
    /// The index of each assertion, by its term as a proof has it.
    asserted: FxHashMap<Term, usize>,
    spellings: Spellings,
    literals: Vec<Term>,
    /// The facts of the valid literals proved so far. Solvers repeat their rewrites.
    valid: FxHashMap<Term, Id>,
    rewriter: Rewriter,
    /// For each literal, the last round in which it was false.
    falsified: Vec<u64>,
    round: u64,
}

impl<'t, 'p> Prover<'t, 'p> {
    pub fn new(target: &'t mut Target<'p>, asserted: FxHashMap<Term, usize>) -> Self {
        Prover {
            lemmas: Lemmas::new(target),
            assumptions: Vec::new(),
            granted: Vec::new(),
            asserted,
            spellings: Spellings::default(),
            literals: Vec::new(),
            valid: FxHashMap::default(),
            rewriter: Rewriter::default(),
            falsified: Vec::new(),
            round: 0,
        }
    }

    fn premise(&mut self, clause: &[Term], fact: Option<Id>, conditional: bool) -> Premise {
        self.literals.extend(clause);
        Premise { fact, start: self.literals.len() - clause.len(), length: clause.len() as u32, conditional }
    }

    #[inline]
    fn clause(&self, premise: &Premise) -> &[Term] {
        &self.literals[premise.start..][..premise.length as usize]
    }

    pub fn assume(&mut self, literal: Term) -> Premise {
        self.assumptions.push(!literal);
        self.premise(&[literal], None, true)
    }

    /// Assumes a step for the rest of the proof, so that the others can still be checked.
    pub fn grant(&mut self, clause: &[Term]) -> Result<Premise> {
        let literal = self.lemmas.target.terms().or(clause);
        if !self.granted.contains(&!literal) {
            self.granted.push(!literal);
        }
        let fact =
            (clause.len() > 1).then(|| self.lemmas.unfold(literal, clause.len(), [clause, &[!literal]].concat()));
        let fact = fact.transpose()?.map(|fact| self.lemmas.keep(fact));
        Ok(self.premise(clause, fact, true))
    }

    /// An `assume` outside of any subproof.
    pub fn assertion(&mut self, literal: Term, equalities: &mut Equalities) -> Result<Premise> {
        self.suppose_false(&[literal]);
        let fact = match self.asserted.get(&literal) {
            Some(&index) => self.input(index, equalities)?.1,
            None => match self.trivial(&[literal])? {
                Some(fact) => fact,
                None => self.respelled(literal, equalities)?,
            },
        };
        self.lemmas.keep(fact);
        Ok(self.premise(&[literal], Some(fact), false))
    }

    /// An assertion as a proof has it, and its fact.
    fn input(&mut self, index: usize, equalities: &Equalities) -> Result<(Term, Id)> {
        let (written, fact) =
            (self.lemmas.target.problem().assertions[index].clause[0], self.lemmas.target.input(index)?);
        let image = equalities.image(written);
        if image == written {
            return Ok((image, fact));
        }
        let same = self.lemmas.congruence(vec![!written, image], equalities.pairs(self.lemmas.terms(), written))?;
        Ok((image, self.lemmas.resolve(vec![image], vec![fact, same])?))
    }

    /// A solver may print an assertion with its sums and connectives grouped otherwise.
    fn respelled(&mut self, literal: Term, equalities: &mut Equalities) -> Result<Id> {
        if sides(self.lemmas.terms(), literal).is_some_and(|(a, b)| self.spellings.agree(self.lemmas.terms(), a, b)) {
            // It spells out a definition.
            return self.replay(&[literal], &Step::default(), equalities)?.map_err(Failure::incomplete);
        }
        let missing = format!("{} is not asserted in the problem", self.lemmas.terms().show(literal));
        let index = self.spellings.find(self.lemmas.terms(), &self.asserted, literal).ok_or(missing.as_str())?;
        let (written, fact) = self.input(index, equalities)?;
        let same = equalities.equal(self.lemmas.target.terms(), written, literal);
        let lemma = self.replay(&[same], &Step::default(), equalities)?.map_err(|_| Failure::incomplete(missing))?;
        self.suppose_false(&[!same, !written, literal]);
        let has = |literal: Term| self.falsified[literal.code()] == self.round;
        let definition = self.lemmas.definition(&[!same, !written, literal], has)?;
        self.lemmas.resolve(vec![literal], [lemma, fact].into_iter().chain(definition).collect())
    }

    /// Starts a round in which the literals of the clause are false. Returns whether that is a contradiction.
    fn suppose_false(&mut self, clause: &[Term]) -> bool {
        self.round += 1;
        self.falsified.resize(2 * self.lemmas.terms().len(), 0);
        clause.iter().chain([&Term::FALSE]).for_each(|literal| self.falsified[literal.code()] = self.round);
        clause.iter().any(|&literal| self.is_false(!literal))
    }

    #[inline]
    fn is_false(&self, literal: Term) -> bool {
        self.falsified[literal.code()] == self.round
    }

    /// Proves the clause that is supposed false, if it has `true`, a literal and its negation, or is `t = t`.
    fn trivial(&mut self, clause: &[Term]) -> Result<Option<Id>> {
        if clause.iter().any(|&literal| self.is_false(!literal)) {
            return self.lemmas.resolve(clause.to_vec(), Vec::new()).map(Some);
        }
        let &[literal] = clause else { return Ok(None) };
        if sides(self.lemmas.terms(), literal).is_none_or(|(a, b)| a != b) {
            return Ok(None);
        }
        if !self.valid.contains_key(&literal) {
            let fact = self.lemmas.congruence(vec![literal], Vec::new())?;
            self.valid.insert(literal, self.lemmas.keep(fact));
        }
        Ok(self.valid.get(&literal).copied())
    }

    pub fn step(&mut self, step: &Step, means: Option<Means>, equalities: &mut Equalities) -> Attempt<Premise> {
        let Some(means) = means else { return Ok(Err("which is not known here")) };
        self.suppose_false(&step.clause);
        let (fact, conditional) = match (self.trivial(&step.clause)?, means) {
            (Some(fact), _) => (Some(fact), false),
            (None, Means::Resolution | Means::Subproof) => self.resolution(step, means)?,
            (None, _) => match self.by_lemma(step, means, equalities)? {
                Ok(proved) => proved,
                Err(why) => return Ok(Err(why)),
            },
        };
        let fact = fact.map(|fact| self.lemmas.keep(fact));
        Ok(Ok(self.premise(&step.clause, fact, conditional)))
    }

    fn conclude(&mut self, clause: &[Term], hints: Vec<Id>, conditional: bool) -> Result<(Option<Id>, bool)> {
        let conditional = conditional && self.assumptions.len() + self.granted.len() > 0;
        let clause = if conditional { [clause, &self.assumptions, &self.granted].concat() } else { clause.to_vec() };
        Ok((Some(self.lemmas.target.resolve(clause, hints)?), conditional))
    }

    /// Orders the premises for unit propagation. For a chain of resolutions, backwards is such an order.
    fn resolution(&mut self, step: &Step, means: Means) -> Result<(Option<Id>, bool)> {
        let (mut pending, mut hints, mut conditional) =
            (step.premises.clone(), Vec::with_capacity(step.premises.len()), false);
        if let ([only], Means::Resolution) = (&pending[..], means)
            && only.fact.is_some()
            && self.clause(only).iter().all(|&literal| self.is_false(literal))
        {
            return Ok((only.fact, only.conditional));
        }
        loop {
            let mut waiting = Vec::new();
            self.lemmas.target.budget.spend(pending.len())?;
            for premise in pending.iter().rev() {
                let mut open = self.clause(premise).iter().copied().filter(|&literal| !self.is_false(literal));
                let first = open.next();
                if open.any(|other| Some(other) != first) {
                    waiting.push(*premise);
                    continue;
                }
                hints.extend(premise.fact);
                conditional |= premise.conditional;
                match first {
                    Some(literal) => self.falsified[(!literal).code()] = self.round,
                    None => {
                        return self
                            .conclude(&step.clause, hints, conditional)
                            .map_err(|failure| self.undischarged(step, means, failure));
                    }
                }
            }
            if waiting.len() == pending.len() || waiting.is_empty() {
                return Err(self.wrong(step).into());
            }
            pending = waiting;
        }
    }

    fn undischarged(&self, step: &Step, means: Means, failure: Failure) -> Failure {
        if means != Means::Subproof || failure.kind != crate::Kind::Invalid {
            return failure;
        }
        format!("{} does not discharge every assumption of the subproof", self.lemmas.terms().show_clause(&step.clause))
            .into()
    }

    fn wrong(&self, step: &Step) -> String {
        let source = if step.premises.is_empty() { "" } else { " from its premises" };
        format!("{} does not follow{source} by this rule", self.lemmas.terms().show_clause(&step.clause))
    }

    /// Proves the valid clause "the conclusion, or a premise is false", and resolves it with the premises.
    fn by_lemma(&mut self, step: &Step, means: Means, equalities: &mut Equalities) -> Attempt<(Option<Id>, bool)> {
        let (mut lemma, mut hints, mut conditional) = (step.clause.clone(), Vec::new(), false);
        for premise in &step.premises {
            let (literal, fact) = self.unit(premise)?;
            if means != Means::Congruence || sides(self.lemmas.terms(), literal).is_none_or(|(a, b)| a != b) {
                lemma.push(!literal);
                hints.extend(fact);
                conditional |= premise.conditional;
            }
        }
        let fact = if self.suppose_false(&lemma) {
            self.lemmas.resolve(lemma.clone(), Vec::new())?
        } else {
            match self.lemma(&lemma, step, means, equalities)? {
                Ok(fact) => fact,
                Err(why) => return Ok(Err(why)),
            }
        };
        if lemma.len() == step.clause.len() {
            return Ok(Ok((Some(fact), false)));
        }
        hints.push(fact);
        self.conclude(&step.clause, hints, conditional).map(Ok)
    }

    /// A premise as one literal.
    fn unit(&mut self, premise: &Premise) -> Result<(Term, Option<Id>)> {
        if let &[literal] = self.clause(premise) {
            return Ok((literal, premise.fact));
        }
        let clause = self.clause(premise).to_vec();
        let whole = self.lemmas.target.terms().or(&clause);
        let cases =
            clause.iter().enumerate().map(|(case, &literal)| self.lemmas.unfold(whole, case, vec![whole, !literal]));
        let hints = cases.chain(premise.fact.map(Ok)).collect::<Result<_>>()?;
        Ok((whole, self.conclude(&[whole], hints, premise.conditional)?.0))
    }

    /// The clause is supposed false.
    fn lemma(&mut self, lemma: &[Term], step: &Step, means: Means, equalities: &mut Equalities) -> Attempt<Id> {
        let is_equality = matches!(step.clause[..], [literal] if sides(self.lemmas.terms(), literal).is_some());
        let found = match means {
            Means::Definition => {
                let has = |literal: Term| self.falsified[literal.code()] == self.round;
                match self.lemmas.definition(lemma, has)? {
                    None => self.rewriter.prove(lemma, CONNECTIVES, equalities, &mut self.lemmas)?,
                    found => found,
                }
            }
            Means::Transitivity | Means::Congruence => {
                match self.lemmas.equal_arguments(lemma, means == Means::Transitivity)? {
                    // An operator that is an abbreviation, or that folds numbers, hides its arguments.
                    None if is_equality && means == Means::Congruence && lemma.len() > 1 => {
                        return self.replay(lemma, step, equalities);
                    }
                    found => found,
                }
            }
            Means::Farkas if !step.coefficients.is_empty() => return self.farkas(step).map(Ok),
            Means::Farkas => match attempt(self.lemmas.farkas(lemma.to_vec(), vec![Rational::ONE; lemma.len()], true))?
            {
                None => return self.replay(lemma, step, equalities),
                found => found,
            },
            Means::Rewrite | Means::Let if !is_equality => return Err("the conclusion must be one equality".into()),
            _ => return self.replay(lemma, step, equalities),
        };
        Ok(Ok(found.ok_or_else(|| self.wrong(step))?))
    }

    /// Alethe reads each negated literal as `>=`, and gives the coefficient of an equation its sign accordingly.
    fn farkas(&mut self, step: &Step) -> Result<Id> {
        if step.coefficients.len() != step.clause.len() {
            return Err("there must be one coefficient for each literal".into());
        }
        let weight =
            |((coefficient, &literal), &turned): ((&Rational, &Term), &bool)| match self.lemmas.terms().op(literal) {
                Op::Eq if turned => coefficient.clone(),
                Op::Eq => -coefficient,
                _ => coefficient.abs(),
            };
        let weights = step.coefficients.iter().zip(&step.clause).zip(&step.turned).map(weight).collect();
        self.lemmas.farkas(step.clause.clone(), weights, true)
    }

    /// Proves a valid clause as a rewrite, or else by the solver.
    fn replay(&mut self, lemma: &[Term], step: &Step, equalities: &mut Equalities) -> Attempt<Id> {
        if let Some(&fact) = lemma.first().and_then(|literal| self.valid.get(literal)) {
            return Ok(Ok(fact));
        }
        let is_rewrite = lemma.first().is_some_and(|&literal| sides(self.lemmas.terms(), literal).is_some());
        let fact = match self.rewriter.prove(
            lemma,
            if is_rewrite { REWRITE } else { LITERALS },
            equalities,
            &mut self.lemmas,
        )? {
            Some(fact) => fact,
            None => match search::prove(&[], lemma, self.lemmas.target)? {
                Outcome::Proved(fact) => fact,
                Outcome::Unknown => return Ok(Err("neither proved nor refuted within the work limit")),
                Outcome::Refuted(_) if self.may_break_symmetry(step) => {
                    return Ok(Err(PERHAPS_SYMMETRY));
                }
                Outcome::Refuted(point) => {
                    return Err(format!("{} is false: {point}", self.lemmas.terms().show_clause(&step.clause)).into());
                }
            },
        };
        if let &[literal] = lemma {
            self.valid.insert(literal, self.lemmas.keep(fact));
        }
        Ok(Ok(fact))
    }

    /// Symmetry breaking says that a term of a declared sort equals one of some constants.
    fn may_break_symmetry(&self, step: &Step) -> bool {
        let terms = self.lemmas.terms();
        let disjuncts = match &step.clause[..] {
            &[only] if *terms.op(only) == Op::Or && !only.is_negated() => terms.args(only),
            clause => clause,
        };
        let chooses =
            |&literal: &Term| sides(terms, literal).is_some_and(|(a, _)| matches!(terms.sort(a), Sort::Declared(_)));
        step.is_theory_lemma && !disjuncts.is_empty() && disjuncts.iter().all(chooses)
    }
}
