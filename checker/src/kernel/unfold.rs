//! The rule `unfold`: the clauses that define an operator. `spec/rules.md` has the same table.

use farkas_problem::{Op, Rational, Sort, Term, Terms, spend};

use super::{Basis, Fact, Goal, Kernel, Refusal};

impl Kernel {
    pub fn unfold(&mut self, terms: &mut Terms, term: Term, case: usize, clause: Vec<Term>) -> Result<Fact, Refusal> {
        let defining = definition(terms, term.atom(), case, clause.len())?;
        let defining = defining.ok_or_else(|| format!("{} has no defining clause {case}", terms.show(term.atom())))?;
        spend(defining.len());
        self.suppose_false(terms, &clause)?;
        if self.remaining(&defining) != Ok(None) {
            return Err(format!("expected the clause {}", terms.show_clause(&defining)).into());
        }
        Ok(self.conclude(terms, Goal::clause(clause), Basis::Meaning))
    }
}

/// `room` is the length of the step's clause, which keeps a short step from asking for a huge one.
fn definition(terms: &mut Terms, t: Term, case: usize, room: usize) -> Result<Option<Vec<Term>>, Refusal> {
    let args = terms.args(t);
    let boolean = args.last().is_some_and(|&arg| terms.sort(arg) == Sort::Bool);
    Ok(match (terms.op(t), args) {
        (Op::And | Op::Or, _) => {
            // A disjunction is the negated conjunction of its negated arguments.
            let dual = *terms.op(t) == Op::Or;
            let all = || args.iter().map(|arg| arg.negated_if(!dual)).chain([t.negated_if(dual)]).collect();
            args.get(case)
                .map(|arg| vec![t.negated_if(!dual), arg.negated_if(dual)])
                .or_else(|| (case == args.len()).then(all))
        }
        (Op::Eq, &[a, b]) if boolean => [[!t, !a, b], [!t, a, !b], [t, a, b], [t, !a, !b]].get(case).map(Vec::from),
        (Op::Ite, &[c, a, b]) if boolean => [[!t, !c, a], [!t, c, b], [t, !c, !a], [t, c, !b]].get(case).map(Vec::from),
        (Op::Ite, &[c, a, b]) => [(!c, a), (c, b)].get(case).map(|&(guard, value)| vec![guard, terms.equal(t, value)]),
        (Op::Eq, &[a, b]) if terms.sort(a).is_number() => {
            let (at_most, at_least) = (terms.le(a, b), terms.le(b, a));
            [&[!t, at_most][..], &[!t, at_least], &[t, !at_most, !at_least]].get(case).map(|clause| clause.to_vec())
        }
        (Op::Distinct, _) => distinct(terms, t, case, room)?,
        (Op::Abs, &[a]) if case < 2 => {
            let zero = terms.number(Rational::ZERO);
            let value = if case == 0 { a } else { terms.sum([(-Rational::ONE, a)]) };
            Some(vec![terms.le(zero, a).negated_if(case == 0), terms.equal(t, value)])
        }
        (Op::ToInt, &[a]) if case < 2 => {
            let one = terms.number(Rational::ONE);
            Some(vec![sandwich(terms, t, a, one, case)])
        }
        (Op::Div | Op::Mod | Op::Divide, &[a, b]) => quotient(terms, t, a, b, case),
        _ => None,
    })
}

/// Case 0 is `low <= a`, and case 1 is `a < low + width`.
fn sandwich(terms: &mut Terms, low: Term, a: Term, width: Term, case: usize) -> Term {
    if case == 0 {
        return terms.le(low, a);
    }
    let high = terms.sum([(Rational::ONE, low), (Rational::ONE, width)]);
    terms.lt(a, high)
}

/// Nothing is said of a quotient whose divisor is zero.
fn quotient(terms: &mut Terms, t: Term, a: Term, b: Term, case: usize) -> Option<Vec<Term>> {
    let op = terms.op(t).clone();
    let quotient = if op == Op::Mod { terms.build(Op::Div, &[a, b]) } else { t };
    let multiple = terms.product(&[b, quotient]);
    let divisor = terms.as_number(b).filter(|divisor| !divisor.is_zero()).map(Rational::abs);
    let statement = match (op, case) {
        (Op::Divide, 0) => terms.equal(multiple, a),
        (Op::Div, 0 | 1) => {
            let width = match divisor.clone() {
                Some(size) => terms.number(size),
                None => terms.build(Op::Abs, &[b]),
            };
            sandwich(terms, multiple, a, width, case)
        }
        (Op::Mod, 0) => {
            let remainder = terms.sum([(Rational::ONE, a), (-Rational::ONE, multiple)]);
            terms.equal(t, remainder)
        }
        _ => return None,
    };
    let zero = terms.number(Rational::ZERO);
    Some(if divisor.is_some() { vec![statement] } else { vec![terms.equal(b, zero), statement] })
}

/// Of n arguments, case `i * n + j` with i < j says that two differ, and case `n * n` that some two are equal.
fn distinct(terms: &mut Terms, t: Term, case: usize, room: usize) -> Result<Option<Vec<Term>>, Refusal> {
    let n = terms.args(t).len();
    let mut equal = |i: usize, j: usize| terms.equal(terms.args(t)[i], terms.args(t)[j]);
    if Some(case) != n.checked_mul(n) {
        return Ok((case / n < case % n).then(|| vec![!t, !equal(case / n, case % n)]));
    }
    if room <= (case - n) / 2 {
        return Err(format!("expected the clause with all {} equalities", (case - n) / 2).into());
    }
    Ok(Some((0..n).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| equal(i, j)).chain([t]).collect()))
}
