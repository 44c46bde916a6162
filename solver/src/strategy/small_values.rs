//! The search for a solution with small values, which takes turns with the general search of a nonlinear formula.

use crate::base::question::{Decision, Given, Question};
use crate::base::{Context, Method, Spent, Unknown};
use crate::searches::cdcl_t::{Linear, Search};
use crate::theories::polynomial::Cases;

#[derive(Default)]
pub enum SmallValues {
    #[default]
    Unread,
    /// With the search in the present domains, once that has begun.
    Searching(Cases, Option<Box<Search<'static>>>),
    Useless,
}

impl SmallValues {
    /// Goes on for about this much work. The clauses are those at the top of the assertions.
    pub fn turn(&mut self, cx: &mut Context, given: &[Given], clauses: &[Given], work: u64) -> Spent<Option<Decision>> {
        if let SmallValues::Unread = self {
            *self = Cases::of(cx, given, clauses)?
                .map_or(SmallValues::Useless, |cases| SmallValues::Searching(cases, None));
        }
        let end = cx.budget.work().saturating_add(work);
        while let SmallValues::Searching(cases, paused) = self
            && cx.budget.work() < end
        {
            let search = match paused {
                Some(search) => search,
                None => {
                    let (given, assumptions) = (&[given, &cases.lemmas].concat(), &cases.walls(cx));
                    let question = Question { given, assumptions, objective: None, method: Method::Auto };
                    paused.insert(Box::new(Search::new(cx, &question, Linear::Auto)?))
                }
            };
            match search.run(cx, end.saturating_sub(cx.budget.work())) {
                Ok(Some(Decision::Refuted(refutation))) if !refutation.clause.is_empty() => {
                    *paused = None;
                    if !cases.grow(cx, &refutation.clause)? {
                        *self = SmallValues::Useless;
                    }
                }
                Ok(decision) => return Ok(decision),
                Err(Unknown::GaveUp(_)) => *self = SmallValues::Useless,
                Err(Unknown::Stopped) => return Err(crate::base::Stopped),
            }
        }
        Ok(None)
    }
}
