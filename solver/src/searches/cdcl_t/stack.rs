//! A search over a stack of assertions, for the queries of a dialogue.
//!
//! Each assertion is a fact of level 0 in a scope of its own. When it is popped, so is all that was encoded for it, and a
//! later query pays nothing for it. The rest stays: clauses, what was learned without it, the tableau, the congruence
//! closure, activities and phases.

use farkas_certificates::Id;
use farkas_problem::Term;

use super::changes::Told;
use super::{Search, survey};
use crate::base::question::Decision;
use crate::base::{Context, Proof, Spent, Unknown};
use crate::engines::cdcl;
use crate::theories::equality;
use crate::theories::linear::atoms;

pub struct Stack {
    search: Search<'static>,
    scopes: Vec<Scope>,
}

/// The state before an assertion.
struct Scope {
    /// The index of the assertion. The facts that rest on earlier ones outlast it.
    assertion: usize,
    sat: cdcl::Mark,
    arithmetic: atoms::Mark,
    egraph: equality::Mark,
    survey: survey::Mark,
    needs: usize,
    unknowns: usize,
    applications: usize,
    assumptions: usize,
}

impl Stack {
    pub fn new(cx: &mut Context) -> Stack {
        let mut search = Search { told: Some(Told::default()), ..Search::default() };
        search.add_truth(cx);
        Stack { search, scopes: Vec::new() }
    }

    /// Pops the assertions from this index on.
    pub fn pop(&mut self, proof: &Proof, first: usize) {
        let kept = self.scopes.partition_point(|scope| scope.assertion < first);
        if let Some(scope) = self.scopes.drain(kept..).next() {
            self.search.restore(proof, scope);
        }
    }

    /// Starts a query, whose work is counted afresh.
    pub fn begin(&mut self, cx: &Context) {
        self.search.start_counting(cx.budget);
    }

    /// Pushes the assertion with this index.
    pub fn assert(&mut self, cx: &mut Context, index: usize, clause: &[Term]) -> Spent {
        if self.open_scope(cx, index, clause)? {
            let fact = cx.proof.input(index);
            self.search.add(cx, clause, fact, None);
        }
        Ok(())
    }

    /// Pushes an assertion as a decision, so that all that is learned under it holds without it, and a refutation names it.
    pub fn assume(&mut self, cx: &mut Context, index: usize, literal: Term) -> Spent {
        if self.open_scope(cx, index, &[literal])? {
            let lit = self.search.need(literal);
            self.search.assumptions.push(lit);
        }
        Ok(())
    }

    /// There is none after a refutation, which lasts at least as long as anything that comes after it.
    fn open_scope(&mut self, cx: &mut Context, assertion: usize, roots: &[Term]) -> Spent<bool> {
        let search = &mut self.search;
        search.back_to_start();
        search.encode(cx)?;
        if search.sat.refutation.is_none()
            && let Some(conflict) = search.infer(cx)?
        {
            search.sat.learn(cx.proof, &mut search.theories, conflict);
        }
        if search.sat.refutation.is_some() {
            return Ok(false);
        }
        self.scopes.push(Scope {
            assertion,
            sat: search.sat.mark(cx.proof),
            arithmetic: search.theories.arithmetic.mark(),
            egraph: search.theories.egraph.mark(),
            survey: search.survey.mark(),
            needs: search.needs.len(),
            unknowns: search.unknowns.len(),
            applications: search.applications.len(),
            assumptions: search.assumptions.len(),
        });
        search.look_over(cx.terms, roots.iter().copied());
        Ok(true)
    }

    /// Encodes what was pushed last.
    pub fn encode(&mut self, cx: &mut Context) -> Spent {
        self.search.encode(cx)
    }

    /// The nonlinear methods keep state of their own, which knows nothing of scopes.
    pub fn is_linear(&self) -> bool {
        self.search.is_linear()
    }

    /// As [`Search::run`]. The model of a solution holds only what has changed since the last one.
    pub fn run(&mut self, cx: &mut Context, work: u64) -> Result<Option<Decision>, Unknown> {
        self.search.run(cx, work)
    }

    pub fn facts(&self) -> impl Iterator<Item = Id> {
        self.search.facts()
    }
}

impl Search<'_> {
    fn restore(&mut self, proof: &Proof, scope: Scope) {
        self.back_to_start();
        self.tasks.clear();
        self.late.clear();
        for lit in self.needs.drain(scope.needs..) {
            self.needed[lit.code()] = false;
            self.auxiliary_sides.remove(&lit);
        }
        self.needed.truncate(2 * scope.sat.variables);
        self.sat.atoms()[scope.sat.variables..].iter().for_each(|&atom| *self.variables.at(atom) = None);
        self.unknowns.drain(scope.unknowns..).for_each(|unknown| *self.is_met.at(unknown) = false);
        self.applications.truncate(scope.applications);
        self.assumptions.truncate(scope.assumptions);
        self.survey.restore(scope.survey);
        self.theories.arithmetic.restore(scope.arithmetic);
        self.theories.egraph.restore(scope.egraph);
        self.theories.seen = scope.sat.trail;
        self.sat.restore(scope.sat, |fact| proof.rests_on(fact) <= scope.assertion);
    }
}
