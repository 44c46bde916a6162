//! Conflict analysis. A contradiction under the decisions closes one node. Stated under the bounds that it really needs,
//! it also holds in other parts of the tree, and it shows which variables are worth branching on.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Conflict, Domain, Nogood, Reason};
use crate::base::Spent;
use crate::theories::program::log::Fact;

/// A nogood with more bounds than this, and one for every so many columns, would hardly ever apply.
const LONGEST: usize = 15;
const COLUMNS_PER_BOUND: usize = 40;

impl Domain<'_> {
    /// Replaces changes by their premises, until all are on integers and one alone is of the latest decision's level.
    pub fn learn(&mut self, conflict: &Conflict) -> Spent<Option<Rc<Nogood>>> {
        let is_integer = |domain: &Domain, variable: usize| domain.integer.get(variable) == Some(&true);
        // A switch gives way to the columns behind it, since a nogood over those can become a cut.
        let is_column = |domain: &Domain, variable: usize| domain.model.program.integer.get(variable) == Some(&true);
        if matches!(conflict, &Conflict::Crossed(variable) if is_integer(self, variable)) {
            return Ok(None);
        }
        let (first, root) = (self.conflict_premises(conflict)?, self.trail.root);
        let longest = LONGEST + self.integer.len() / COLUMNS_PER_BOUND + self.logic.switches.len().min(LONGEST);
        let mut open: BTreeSet<u32> = first.iter().copied().collect();
        let is_decision = |domain: &Domain, at: u32| matches!(domain.trail.change(at).reason, Reason::Decision);
        let level = (root..open.last().map_or(0, |last| last + 1)).rfind(|&at| is_decision(self, at)).unwrap_or(root);
        let (mut kept, mut replaced) = (Vec::new(), Vec::new());
        while kept.len() <= longest
            && let Some(position) = open.last().copied().filter(|&position| position >= root)
        {
            open.pop_last();
            let change = self.trail.change(position);
            let is_alone = open.last().is_none_or(|&next| next < level);
            if matches!(change.reason, Reason::Decision | Reason::Known)
                || (is_alone && is_column(self, change.bound.variable))
            {
                kept.push(position);
            } else if open.range(root..).nth(3 * longest).is_some() {
                return Ok(None);
            } else {
                let premises = self.premises(position)?;
                open.extend(&premises);
                replaced.push((position, premises));
            }
        }
        let bounds = kept.iter().chain(replaced.iter().map(|own| &own.0)).map(|&at| self.trail.change(at).bound);
        self.nogoods.note_conflict(bounds.filter(|bound| self.integer.get(bound.variable) == Some(&true)));
        if kept.len() > longest {
            return Ok(None);
        }
        let mut facts: FxHashMap<u32, Fact> =
            open.into_iter().map(|at| Ok((at, self.fact_at(at)?))).collect::<Spent<_>>()?;
        facts.extend(kept.iter().map(|&at| (at, self.log.assume(self.literal(self.trail.change(at).bound)))));
        for (position, premises) in replaced.into_iter().rev() {
            let fact = self.change_fact(position, &premises, &|premise| facts[&premise].clone());
            facts.insert(position, fact);
        }
        let fact = self.conflict_fact(conflict, &first, &|premise| facts[&premise].clone());
        let nogood = Rc::new(Nogood { bounds: kept.iter().map(|&at| self.trail.change(at).bound).collect(), fact });
        self.nogoods.add_learned(nogood.clone());
        Ok(Some(nogood))
    }
}
