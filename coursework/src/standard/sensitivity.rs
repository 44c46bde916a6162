//! The ranges within which a cost or a right-hand side can move while a basis stays optimal.

use farkas_problem::{Rational, Relation, Sort, Term};

use super::program::{Program, Sense};
use super::tableau::{Role, Tableau};
use crate::judge::units;
use crate::system::{Row, literal};
use crate::{Judge, Trouble};

/// The lowest and the highest value, where there is one.
pub type Range = [Option<Rational>; 2];

#[derive(Clone, Copy)]
pub enum Subject {
    /// Of this variable.
    Cost(usize),
    /// Of this constraint.
    Limit(usize),
}

/// The values of `now + d` for which each `room + d * rate` is at least zero.
fn keeping(now: &Rational, conditions: &[[Rational; 2]]) -> Range {
    let ends = |rising: bool| {
        let binding = conditions.iter().filter(move |[_, rate]| !rate.is_zero() && rate.is_positive() == rising);
        binding.map(|[room, rate]| now - room / rate)
    };
    [ends(true).max(), ends(false).min()]
}

impl Tableau {
    /// The range in an optimal tableau, confirmed by the checker from the program and the basis alone.
    pub fn range(&self, subject: Subject, judge: &Judge) -> Result<Range, Trouble> {
        let program = &self.program;
        let has_basic =
            |is_own: &dyn Fn(Role) -> bool| self.rows.iter().any(|row| is_own(self.columns[row.basic].role));
        let is_basic = |place: usize| has_basic(&|role| matches!(role, Role::Part(own, _) if own == place));
        let is_loose = |place: usize| has_basic(&|role| role == Role::Slack(place));
        let (range, failure) = match subject {
            Subject::Limit(place) => {
                let rows = self.rows.iter().filter(|row| !self.is_free(row));
                let mut conditions: Vec<_> = rows.map(|row| [row.value.clone(), row.origin[place].clone()]).collect();
                for origin in &self.dependent {
                    conditions.extend([[Rational::ZERO, origin[place].clone()], [Rational::ZERO, -&origin[place]]]);
                }
                let range = keeping(&program.constraints[place].limit, &conditions);
                (
                    range.clone(),
                    is_misjudged(judge, program, place, &range, |own| !is_loose(own), |own| !is_basic(own))?,
                )
            }
            Subject::Cost(place) => {
                let mut unit = vec![Rational::ZERO; program.variables.len()];
                unit[place] = Rational::ONE;
                let (change, loss) = (self.line(|column| self.share(&unit, column)).rates, -program.direction());
                let rates = self.objective().rates.into_iter().zip(change);
                let conditions: Vec<_> = rates.map(|(rate, change)| [rate * &loss, change * &loss]).collect();
                let range = keeping(&program.costs[place], &conditions);
                (range.clone(), is_misjudged(judge, &program.dual(), place, &range, is_basic, is_loose)?)
            }
        };
        if failure { Err(Trouble::Wrong("a range of sensitivity is not exact".into()).ours()) } else { Ok(range) }
    }

    /// The other optimal tableaux that pivots lead to. A degenerate optimum has several, each with its own ranges.
    pub fn alternatives(&self) -> Vec<Tableau> {
        const MOST: usize = 32;
        let (mut found, mut next) = (vec![self.clone()], 0);
        while let Some(tableau) = found.get(next).cloned().filter(|_| found.len() < MOST) {
            let rates = tableau.objective().rates;
            for (place, row) in tableau.rows.iter().enumerate() {
                let is_idle =
                    |&own: &usize| !row.entries[own].is_zero() && (row.value.is_zero() || rates[own].is_zero());
                for column in (0..rates.len()).filter(is_idle).take(MOST) {
                    let mut other = tableau.clone();
                    other.pivot(place, column);
                    let is_new = found.len() < MOST && found.iter().all(|known| known.basis() != other.basis());
                    found.extend((is_new && other.is_feasible() && other.is_dual_feasible()).then_some(other));
                }
            }
            next += 1;
        }
        found
    }
}

/// Whether the range differs from the right-hand sides of one constraint for which the basic solution is feasible. In
/// that solution, the `tight` constraints hold as equations and the `idle` variables are zero.
fn is_misjudged(
    judge: &Judge,
    program: &Program,
    place: usize,
    [low, high]: &Range,
    tight: impl Fn(usize) -> bool,
    idle: impl Fn(usize) -> bool,
) -> Result<bool, Trouble> {
    let mut system = program.system();
    let (terms, own) = (&mut system.terms, &program.constraints[place]);
    let limit = terms.variable("|limit", Sort::Real);
    system.rows[place].0.parts.push((-own.sense.unit(), limit));
    system.rows[place].0.constant = Rational::ZERO;
    let rows = system.rows[..program.constraints.len()].iter().enumerate().filter(|row| tight(row.0));
    let zeros = system.variables.iter().enumerate().filter(|variable| idle(variable.0));
    let zeros = zeros.map(|(_, &variable)| terms.linear([(Rational::ONE, variable)]));
    let solution: Vec<Row> = rows.map(|row| row.1.0.clone()).chain(zeros).map(|form| (form, Relation::Eq)).collect();
    let mut ends = Vec::new();
    for (end, sense) in [(low, Sense::AtLeast), (high, Sense::AtMost)] {
        let Some(end) = end.clone().map(|end| terms.number(end)) else { continue };
        ends.push(if sense == Sense::AtMost { terms.le(limit, end) } else { terms.le(end, limit) });
    }
    let all: Vec<Term> = system.rows.iter().map(|row| literal(terms, row)).collect();
    let sides = [terms.and(&ends), terms.and(&all)];
    let differ = !terms.equal(sides[0], sides[1]);
    let question = units(solution.iter().map(|row| literal(terms, row)).chain([differ]));
    Ok(judge.solve(terms, question)?.is_some())
}
