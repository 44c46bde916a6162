//! Linear facts about how many of some literals hold. The number for an atom p is the term `ite(p, 1, 0)`, which the
//! rules take for an integer unknown, and that for its negation is one less that.

use farkas_certificates::{Combination, Id};
use farkas_problem::{Op, Rational, Term};
use rustc_hash::FxHashMap;

use crate::base::question::{Decision, Given};
use crate::base::{Context, Spent};

#[derive(Default)]
pub struct Rows {
    pub facts: Vec<Given>,
    columns: FxHashMap<Term, Column>,
}

/// By the truth of an atom: the fact that its number has that value or else the atom has not, and the bound at that value.
#[derive(Clone, Copy)]
struct Column {
    number: Term,
    values: [Id; 2],
    bounds: [Id; 2],
}

/// The clause holds, since otherwise the facts would add up to its first literal.
fn sum_up(cx: &mut Context, clause: Vec<Term>, sum: Vec<(Rational, Id)>) -> Id {
    cx.proof.farkas(Combination { clause, weights: vec![Rational::ONE], sum, ..Combination::default() })
}

fn sign(literal: Term) -> Rational {
    Rational::from(if literal.is_negated() { -1 } else { 1 })
}

/// The fact of a small clause that follows from a few others, if it does.
pub fn derive(cx: &mut Context, given: &[Given], goal: &[Term]) -> Spent<Option<Id>> {
    let denied: Vec<Term> = goal.iter().map(|&literal| !literal).collect();
    match (cx.decide)(cx.terms, cx.proof, cx.budget, given, &denied) {
        Ok(Decision::Refuted(refutation)) => Ok(Some(cx.proof.resolve(goal, [refutation.fact]))),
        _ => cx.budget.look().map(|()| None),
    }
}

impl Rows {
    fn column(&mut self, cx: &mut Context, literal: Term) -> Column {
        let atom = literal.atom();
        *self.columns.entry(atom).or_insert_with(|| {
            let [zero, one] = [Rational::ZERO, Rational::ONE].map(|value| cx.terms.number(value));
            let number = cx.terms.build(Op::Ite, &[atom, one, zero]);
            let cases = [(atom, zero, 1), (!atom, one, 0)];
            let values = cases
                .map(|(escape, value, case)| cx.proof.unfold(number, case, [escape, cx.terms.equal(number, value)]));
            let bounds = [(cx.terms.le(zero, number), -1), (cx.terms.le(number, one), 1)].map(|(bound, weight)| {
                let hints =
                    [0, 1].map(|case| sum_up(cx, vec![bound, cases[case].0], vec![(weight.into(), values[case])]));
                let fact = cx.proof.resolve([bound], hints);
                self.facts.push(([bound].into(), fact));
                fact
            });
            Column { number, values, bounds }
        })
    }

    /// The term `constant + sum of the weights of the literals that hold`.
    pub fn total(&mut self, cx: &mut Context, mut constant: Rational, weighted: &[(Rational, Term)]) -> Term {
        let mut parts = Vec::new();
        for (weight, literal) in weighted {
            parts.push((weight * sign(*literal), self.column(cx, *literal).number));
            if literal.is_negated() {
                constant += weight;
            }
        }
        parts.push((constant, cx.terms.number(Rational::ONE)));
        cx.terms.sum(parts)
    }

    fn at_most(&mut self, cx: &mut Context, literals: &[Term], most: usize) -> Term {
        let weighted: Vec<_> = literals.iter().map(|&literal| (Rational::ONE, literal)).collect();
        let (total, most) = (self.total(cx, Rational::ZERO, &weighted), cx.terms.number((most as i64).into()));
        cx.terms.le(total, most)
    }

    /// The summand for a literal's number, where the literal has this truth.
    fn known(&mut self, cx: &mut Context, literal: Term, truth: bool) -> (Rational, Id) {
        (sign(literal), self.column(cx, literal).values[usize::from(truth != literal.is_negated())])
    }

    /// The summand which says that it is at most one.
    fn capped(&mut self, cx: &mut Context, literal: Term) -> (Rational, Id) {
        (Rational::ONE, self.column(cx, literal).bounds[usize::from(!literal.is_negated())])
    }

    /// Not all the literals of a clause are false.
    pub fn add_clause(&mut self, cx: &mut Context, (clause, fact): &Given) -> Spent {
        cx.budget.spend(10 * clause.len().pow(2))?;
        let mut denied: Vec<Term> = clause.iter().map(|&literal| !literal).collect();
        denied.sort_unstable();
        denied.dedup();
        let goal = self.at_most(cx, &denied, denied.len() - 1);
        let caps: Vec<_> = denied.iter().map(|&literal| self.capped(cx, literal)).collect();
        let mut hints = Vec::new();
        for (place, &literal) in denied.iter().enumerate() {
            let mut sum = caps.clone();
            sum[place] = self.known(cx, literal, false);
            hints.push(sum_up(cx, vec![goal, literal], sum));
        }
        self.facts.push(([goal].into(), cx.proof.resolve([goal], hints.into_iter().chain([*fact]))));
        Ok(())
    }

    /// At most one of the literals holds, by induction on their number. `exclude` gives the fact that two do not.
    pub fn add_clique(
        &mut self,
        cx: &mut Context,
        clique: &[Term],
        mut exclude: impl FnMut(&mut Context, [Term; 2]) -> Id,
    ) -> Spent {
        let (mut goal, mut so_far) = (Term::TRUE, self.capped(cx, clique[0]));
        for (count, &newest) in clique.iter().enumerate().skip(1) {
            cx.budget.spend(50 * count)?;
            goal = self.at_most(cx, &clique[..=count], 1);
            let without = vec![so_far, self.known(cx, newest, false)];
            let mut hints = vec![sum_up(cx, vec![goal, newest], without)];
            hints.extend(clique[..count].iter().map(|&other| exclude(cx, [other, newest])));
            let alone = clique[..=count].iter().map(|&literal| self.known(cx, literal, literal == newest)).collect();
            hints.push(sum_up(cx, [&[goal, !newest], &clique[..count]].concat(), alone));
            so_far = (Rational::ONE, cx.proof.resolve([goal], hints));
        }
        self.facts.push(([goal].into(), so_far.1));
        Ok(())
    }

    /// Adds a constraint if it follows from a few clauses. Returns whether it does.
    pub fn add_derived(&mut self, cx: &mut Context, given: &[Given], constraint: Term) -> Spent<bool> {
        let fact = derive(cx, given, &[constraint])?;
        self.facts.extend(fact.map(|fact| ([constraint].into(), fact)));
        Ok(fact.is_some())
    }
}
