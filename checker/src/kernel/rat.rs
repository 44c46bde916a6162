//! The rule `rat`: a clause that does not follow from the facts, but leaves them satisfiable. See `spec/rat.md`.

use farkas_problem::{Format, Problem, Term, Terms, spend};

use super::{Basis, Cited, Fact, Goal, Kernel, Refusal};

/// A fact with the negated pivot, and the hints that refute the negation of its resolvent.
pub(crate) type Case<'a> = (Cited<'a>, Vec<Cited<'a>>);

/// For each literal, how often it stands in the facts that have not been given back.
#[derive(Default)]
pub(super) struct Occurrences(Vec<usize>);

impl Occurrences {
    #[inline]
    pub(super) fn add(&mut self, terms: &Terms, clause: &[Term]) {
        self.0.resize(2 * terms.len(), 0);
        clause.iter().for_each(|literal| self.0[literal.code()] += 1);
    }
}

impl Fact {
    /// How often the literal stands in the clause.
    pub fn count(&self, literal: Term) -> usize {
        spend(self.goal.clause.len());
        self.goal.clause.iter().filter(|&&other| other == literal).count()
    }
}

impl Kernel {
    /// Takes a fact back. It cannot be copied, so it is never cited again, and `rat` need not answer for it.
    #[inline]
    pub fn forget(&mut self, fact: Fact) {
        if fact.section != u32::MAX {
            fact.goal.clause.iter().for_each(|literal| self.occurrences.0[literal.code()] -= 1);
        }
    }

    pub fn occurrences(&self, literal: Term) -> usize {
        self.occurrences.0.get(literal.code()).copied().unwrap_or(0)
    }

    /// Whether the section has had a `rat` step.
    pub fn is_redundant(&self) -> bool {
        self.section.redundant
    }

    /// The first literal of the clause is the pivot.
    pub fn rat(
        &mut self,
        problem: &Problem,
        clause: Vec<Term>,
        hints: &[Cited],
        cases: &[Case],
    ) -> Result<Fact, Refusal> {
        if problem.format != Format::Dimacs || self.section.symmetries.any() {
            return Err("this rule is for DIMACS problems only, and for sections without a `renaming`".into());
        }
        let (terms, goal) = (&problem.terms, Goal::clause(clause));
        self.suppose_false(terms, &goal.clause)?;
        let pivot = goal.clause.first().copied().filter(|&pivot| terms.variable_name(pivot).is_some());
        let pivot = pivot.ok_or("the clause must start with its pivot, which is a variable or its negation")?;
        if !self.refutes(terms, &goal.clause, hints)? {
            let mut distinct: Vec<&Fact> = cases.iter().map(|case| case.0.1).collect();
            distinct.sort_unstable_by_key(|&fact| std::ptr::from_ref(fact));
            distinct.dedup_by_key(|fact| std::ptr::from_ref(*fact));
            if distinct.iter().map(|fact| fact.count(!pivot)).sum::<usize>() != self.occurrences(!pivot) {
                return Err(format!("a fact with {} has no case", terms.show(!pivot)).into());
            }
            cases.iter().try_for_each(|case| self.case(terms, pivot, case))?;
        }
        self.section.redundant = true;
        Ok(self.record(terms, goal, Basis::Section))
    }

    /// The fact holds without its negated pivot, or has the pivot too.
    fn case(&mut self, terms: &Terms, pivot: Term, (cited @ (id, fact), hints): &Case) -> Result<(), Refusal> {
        let known = self.falsified.len();
        let mut rest = self.recall(*cited)?.clause.to_vec();
        rest.retain(|&literal| literal != !pivot);
        for &literal in &rest {
            if !self.is_false[literal.code()] {
                self.falsify(literal);
            }
        }
        if fact.count(pivot) == 0 && !self.refutes(terms, &rest, hints)? {
            let (fact, pivot) = (fact.goal.show(terms), terms.show(pivot));
            return Err(format!("no hints show that the resolvent on {pivot} with fact {id}, {fact}, follows").into());
        }
        self.falsified.drain(known..).for_each(|literal| self.is_false[literal.code()] = false);
        Ok(())
    }

    /// Propagates along the hints, once the literals of the clause are false. Returns whether there is a conflict.
    fn refutes(&mut self, terms: &Terms, clause: &[Term], hints: &[Cited]) -> Result<bool, Refusal> {
        if clause.iter().any(|&literal| self.is_false[(!literal).code()]) {
            return Ok(true);
        }
        for &cited @ (id, _) in hints {
            let hint = self.recall(cited)?;
            match self.remaining(&hint.clause).ok().filter(|_| hint.row.is_none()) {
                Some(None) => return Ok(true),
                Some(Some(literal)) if self.is_false[(!literal).code()] => {}
                Some(Some(literal)) => self.falsify(!literal),
                None => return Err(format!("fact {id}, {}, should leave one literal open", hint.show(terms)).into()),
            }
        }
        Ok(false)
    }
}
