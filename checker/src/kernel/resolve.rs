//! The rule `resolve`: unit propagation along the hints.

use farkas_problem::Terms;

use super::{Basis, Cited, Fact, Goal, Kernel, Refusal, Row};

impl Kernel {
    pub fn resolve<'a>(
        &mut self,
        terms: &Terms,
        goal: Goal,
        hints: impl IntoIterator<Item = Result<Cited<'a>, Refusal>>,
    ) -> Result<Fact, Refusal> {
        self.suppose_false(terms, &goal.clause)?;
        let mut refuted = goal.clause.iter().any(|&literal| self.is_false[(!literal).code()]);
        for hint in hints {
            let cited @ (id, _) = hint?;
            if refuted {
                continue;
            }
            let hint = self.recall(cited)?;
            let is_false = |row: &Row| row.is_absurd() || goal.row.as_ref().is_some_and(|wanted| row.implies(wanted));
            if let Some(row) = hint.row.as_deref().filter(|row| !is_false(row)) {
                return Err(
                    format!("fact {id} gives {}, which does not imply {}", row.show(terms), goal.show(terms)).into()
                );
            }
            match self.remaining(&hint.clause) {
                Ok(Some(literal)) => self.falsify(!literal),
                Ok(None) => refuted = true,
                Err([a, b]) => {
                    let (a, b) = (terms.show(a), terms.show(b));
                    return Err(format!("fact {id} should leave one literal open, but leaves both {a} and {b}").into());
                }
            }
        }
        if !refuted {
            return Err(format!("the hints end without a conflict, so {} does not follow", goal.show(terms)).into());
        }
        Ok(self.record(terms, goal, Basis::Pure))
    }
}
