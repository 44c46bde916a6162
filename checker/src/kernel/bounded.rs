//! The rule `bounded`: linear constraints that have no mixed-integer point in the box [-B, B]^n have none at all.

use farkas_certificates::{BoundMethod, Bounded};
use farkas_problem::{Int, Limit, Rational, Relation, Term, Terms, spend};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Basis, Cited, Fact, Goal, Kernel, Refusal, Row, expect_literals, generators};

impl Kernel {
    pub fn bounded(&mut self, terms: &Terms, step: Bounded, cited @ (id, fact): Cited) -> Result<Fact, Refusal> {
        let inside = self.recall(cited)?;
        if fact.basis != Basis::Pure || inside.row.is_some() {
            return Err(
                format!("fact {id} must be a clause that rests on linear arithmetic alone, and on no input").into()
            );
        }
        expect_literals(terms, &step.clause)?;
        let rows =
            step.clause.iter().map(|&literal| self.linear_literal(terms, !literal)).collect::<Result<Vec<_>, _>>()?;
        let own: FxHashSet<Term> = step.clause.iter().copied().collect();
        for &literal in inside.clause.iter().filter(|literal| !own.contains(literal)) {
            if !self.reading(terms, !literal).is_some_and(|row| holds_in_box(&row, &step.bound)) {
                let (assumed, bound) = (terms.show(!literal), &step.bound);
                return Err(format!(
                    "fact {id} assumes {assumed}, which is neither in this step nor given by the bound {bound}"
                )
                .into());
            }
        }
        let columns: FxHashMap<Term, usize> = step.unknowns.iter().copied().zip(0..).collect();
        if let Some((_, unknown)) = rows.iter().flat_map(|row| &row.parts).find(|part| !columns.contains_key(&part.1)) {
            return Err(format!("{} is missing from the unknowns", terms.show(*unknown)).into());
        }
        let n = step.unknowns.len();
        let b = match step.method {
            BoundMethod::Hadamard => hadamard(rows.iter().map(|row| &**row), n)?,
            BoundMethod::Generators => generators::largest_coordinate(rows.iter().map(|row| &**row), &columns, n),
        };
        let needed = &b * Rational::from(1 + n as i64);
        if step.bound < needed {
            return Err(
                format!("with b = {b} and n = {n} the bound must be at least {needed}, not {}", step.bound).into()
            );
        }
        Ok(self.conclude(terms, Goal::clause(step.clause), Basis::Pure))
    }
}

fn holds_in_box(row: &Row, bound: &Rational) -> bool {
    let reach = |(_, upper, value): (Term, bool, Rational)| if upper { value } else { -value };
    row.relation != Relation::Eq && row.as_bounds().any(|side| row.relation.holds(bound.cmp(&reach(side))))
}

/// At least 1, and at least every minor of [A | b] of order up to n: the product of the n greatest lengths of a row.
fn hadamard<'a>(rows: impl Iterator<Item = &'a Row>, n: usize) -> Result<Rational, Refusal> {
    let squared_length = |row: &Row| {
        let entries = row.parts.iter().map(|part| &part.0).chain([&row.constant]);
        entries.fold(Int::ZERO, |sum, entry| sum + entry * entry).max(Int::ONE)
    };
    let mut squares: Vec<Int> = rows.map(squared_length).collect();
    squares.sort_unstable_by(|a, b| b.cmp(a));
    squares.truncate(n);
    Limit::Digits.admit(squares.iter().map(Int::bits).sum::<u64>() * 3 / 20).map_err(Refusal::Incomplete)?;
    let product = squares.iter().fold(Int::ONE, |product, square| product * square);
    spend(product.words().saturating_pow(2).saturating_mul(4));
    // Minors are integers, so the root may be rounded down.
    Ok(Int::from(product.to_big().sqrt()).into())
}
