//! Branch and bound. The node of least cost is taken first, and the search plunges from it while that looks promising.

use std::rc::Rc;

use farkas_problem::{Int, Rational};

use super::branching::{Choice, PseudoCosts, distances};
use super::domain::{Change, Domain, LARGEST_BOUND, RowSum};
use super::heuristics::locks;
use super::log::Fact;
use super::relaxation::{INTEGRALITY, Relaxation};
use super::tree::{Node, ROOT, Tree};
use crate::base::numbers::float::{approximate, approximate_int};
use crate::base::{Budget, Stopped};
use crate::engines::float_simplex::exact::{self, Solution};
use crate::engines::float_simplex::lifting::Fractions;
use crate::engines::float_simplex::program::{Program, float};
use crate::engines::float_simplex::revised::{Limits, Outcome};
use crate::theories::linear::as_program::Reading;

/// A search that is stopped hands in the bound that it had when its log reached this size, so that checking is brief.
const BOUND_PROOF_SIZE: usize = 15_000_000;
/// Branching on an integer with a wider range than this may go on for ever, or as good as.
const WIDE: f64 = 1e4;

pub struct Incumbent {
    pub point: Fractions,
    pub values: Vec<f64>,
    pub cost: Rational,
}

/// Why the search ended before the root was closed.
pub enum Halt {
    /// The budget is spent, or the search is unlikely to end.
    Stopped,
    /// The relaxation has this ray.
    Unbounded(Vec<Int>),
}

impl From<Stopped> for Halt {
    fn from(_: Stopped) -> Halt {
        Halt::Stopped
    }
}

enum Finding {
    Contradiction(Fact),
    Branch(Choice),
}

pub struct Search<'a> {
    pub(super) budget: &'a Budget,
    patience: u64,
    pub(super) domain: Domain,
    pub(super) lp: Relaxation,
    pub(super) tree: Tree,
    pub(super) costs: Vec<f64>,
    pub(super) integral_objective: bool,
    pub(super) incumbent: Option<Incumbent>,
    pub(super) pseudo_costs: PseudoCosts,
    pub(super) locks: Vec<[u32; 2]>,
    /// The work done before the search, for its first relaxation, and in dives.
    pub(super) start: u64,
    pub(super) relaxation_work: u64,
    pub(super) dive_work: u64,
    pub(super) dives: usize,
    /// The changes up to this mark hold at every node.
    root_mark: usize,
    root_duals: Option<RowSum>,
    /// The cutoff has improved since the root's bounds were last tightened.
    pub(super) root_is_stale: bool,
    /// A point that was feasible in floating point was not so exactly. The next node may be like it.
    pub(super) was_misled: bool,
    /// Once the log is too long for more, the lower bound that was reached.
    kept_bound: Option<Option<(f64, Fact)>>,
}

impl<'a> Search<'a> {
    pub fn new(program: Program, reading: &Reading, patience: u64, budget: &'a Budget) -> Search<'a> {
        let domain = Domain::new(&program, reading);
        Search {
            budget,
            patience,
            tree: Tree::new(),
            costs: program.costs.iter().map(float).collect(),
            integral_objective: program.has_integral_objective(),
            incumbent: None,
            pseudo_costs: PseudoCosts::new(program.width()),
            locks: locks(&domain),
            start: budget.work(),
            relaxation_work: 0,
            dive_work: 0,
            dives: 0,
            root_mark: 0,
            root_duals: None,
            root_is_stale: false,
            was_misled: false,
            kept_bound: None,
            lp: Relaxation::new(program, (0..domain.objective_row).collect(), &domain),
            domain,
        }
    }

    /// What floating point cannot tell from no difference, near this cost.
    fn noise(cost: f64) -> f64 {
        1e-9 * cost.abs() + 1e-7
    }

    /// A relaxation may stop once it is clearly above the cutoff.
    pub(super) fn limits(&self) -> Limits {
        Limits { cutoff: self.domain.cutoff() + 100.0 * Self::noise(self.domain.cutoff()), ..Limits::NONE }
    }

    /// Whether a point of about this cost would be clearly better than the incumbent.
    pub(super) fn would_improve(&self, cost: f64) -> bool {
        let (cutoff, step) = (self.domain.cutoff(), f64::from(u8::from(self.integral_objective)));
        self.incumbent.is_none() || cost < cutoff + Self::noise(cutoff).min(step - Self::noise(cutoff))
    }

    /// Whether no point of at least this cost is better than the incumbent.
    fn exclusion(&self) -> impl Fn(&Rational) -> bool + use<> {
        let (best, integral) = (self.incumbent.as_ref().map(|best| best.cost.clone()), self.integral_objective);
        move |cost| {
            best.as_ref().is_some_and(|best| if integral { Rational::from(cost.ceil()) >= *best } else { cost >= best })
        }
    }

    /// Returns the contradiction that no point is better than the incumbent, or that there is no point at all.
    pub fn run(&mut self) -> Result<Fact, Halt> {
        if let Some(conflict) = self.domain.propagate(true, self.budget)? {
            return Ok(self.domain.explain(conflict, self.budget)?);
        }
        self.domain.commit(self.budget)?;
        self.prepare_root()?;
        let mut next = Some(ROOT);
        loop {
            if let Some(fact) = self.tree.contradiction() {
                return Ok(fact);
            }
            next = match next {
                Some(node) => self.process(node)?,
                None => self.tree.take_best().map_or(Err(Halt::Stopped), |node| self.go_to(node))?,
            };
            if self.kept_bound.is_none() && self.domain.log.size > BOUND_PROOF_SIZE {
                self.kept_bound = Some(self.tree.lower_bound(&mut self.domain.log));
            }
        }
    }

    pub fn lower_bound(&mut self) -> Option<(f64, Fact)> {
        self.kept_bound.unwrap_or_else(|| self.tree.lower_bound(&mut self.domain.log))
    }

    fn prepare_root(&mut self) -> Result<(), Stopped> {
        self.lp =
            Relaxation::new(std::mem::take(&mut self.lp.program), std::mem::take(&mut self.lp.rows), &self.domain);
        let mut outcome = self.lp.solve(&self.domain, Limits::NONE, self.budget)?;
        self.relaxation_work = self.budget.work() - self.start + 100_000;
        if outcome == Outcome::Optimal {
            self.prove_bound(ROOT)?;
            self.dive_if_due(true)?;
            outcome = self.add_cuts()?;
        }
        if outcome == Outcome::Optimal {
            self.prove_bound(ROOT)?;
            self.dive_work = 0;
            self.dive_if_due(true)?;
            let margin = 1e3 * Self::noise(self.lp.simplex.objective());
            self.root_duals = Some(self.lp.dual_sum(&self.domain, margin));
            self.root_is_stale = self.incumbent.is_some();
        }
        self.tighten_root()
    }

    /// Draws the consequences of a better cutoff for the bounds at the root.
    pub(super) fn tighten_root(&mut self) -> Result<(), Stopped> {
        if std::mem::take(&mut self.root_is_stale) {
            if let Some(duals) = &self.root_duals {
                self.domain.propagate_sum(duals, self.budget)?;
            }
            self.domain.wake(self.domain.objective_row, true);
            if let Some(conflict) = self.domain.propagate(true, self.budget)? {
                let fact = self.domain.explain(conflict, self.budget)?;
                self.tree.close(ROOT, fact, &mut self.domain.log);
            }
        }
        self.root_mark = self.domain.mark();
        Ok(())
    }

    /// Restores the bounds and the basis of a node's parent. Returns the node, unless that closed it.
    fn go_to(&mut self, node: usize) -> Result<Option<usize>, Halt> {
        self.domain.undo(self.root_mark);
        self.tighten_root()?;
        if self.tree.contradiction().is_some() {
            return Ok(None);
        }
        let path: Vec<usize> = self.tree.ancestry(node).skip(1).collect();
        for &ancestor in path.iter().rev() {
            let Node { decision, consequences, .. } = &self.tree.nodes[ancestor];
            self.budget.spend(5 + 5 * consequences.len())?;
            if let Err(conflict) =
                decision.iter().chain(consequences).try_for_each(|change| self.domain.replay(change.clone()))
            {
                let fact = self.domain.explain(conflict, self.budget)?;
                self.tree.close(ancestor, fact, &mut self.domain.log);
                return Ok(None);
            }
        }
        self.tree.nodes[node].basis.take().inspect(|basis| self.lp.simplex.set_basis(basis));
        Ok(Some(node))
    }

    /// Closes a node or branches on it, from its parent's bounds. Returns the child to plunge into.
    fn process(&mut self, node: usize) -> Result<Option<usize>, Halt> {
        let decided = self.tree.nodes[node].decision.clone().map_or(Ok(()), |decision| self.domain.apply(decision));
        let mark = self.domain.mark();
        let conflict =
            if let Err(conflict) = decided { Some(conflict) } else { self.domain.propagate(false, self.budget)? };
        let finding = match conflict {
            Some(conflict) => Finding::Contradiction(self.domain.explain(conflict, self.budget)?),
            None => self.relax(node)?,
        };
        match finding {
            Finding::Contradiction(fact) => {
                self.tree.close(node, fact, &mut self.domain.log);
                Ok(None)
            }
            Finding::Branch(choice) => {
                self.tree.nodes[node].consequences = self.domain.changes_since(mark).collect();
                self.branch(node, choice)
            }
        }
    }

    fn relax(&mut self, node: usize) -> Result<Finding, Halt> {
        let outcome = self.lp.solve(&self.domain, self.limits(), self.budget)?;
        if let (Node { decision: Some(decision), cost, distance, .. }, Outcome::Optimal | Outcome::Cutoff) =
            (&self.tree.nodes[node], outcome)
        {
            self.pseudo_costs.observe(decision.column, !decision.upper, self.lp.simplex.objective() - cost, *distance);
        }
        if outcome == Outcome::Optimal && std::mem::take(&mut self.was_misled) {
            let state = self.lp.simplex.state.clone();
            if let Solution::Infeasible(multipliers) = self.lp.solve_exactly(&self.domain, outcome, self.budget)? {
                return Ok(Finding::Contradiction(self.lp.record(
                    &mut self.domain,
                    &multipliers,
                    Int::ZERO,
                    self.budget,
                )?));
            }
            self.lp.simplex.state = state;
        }
        if outcome == Outcome::Optimal {
            let mut fractional = self.lp.fractional(&self.domain, INTEGRALITY);
            self.round(&fractional)?;
            if fractional.is_empty() {
                fractional = self.lp.fractional(&self.domain, 1e-3 * INTEGRALITY);
            } else {
                self.dive_if_due(false)?;
            }
            if !fractional.is_empty() && self.would_improve(self.lp.simplex.objective()) {
                self.prove_bound(node)?;
                return Ok(Finding::Branch(self.choose(fractional)?));
            }
        }
        self.prune(outcome)
    }

    /// Closes a node that floating point sees no reason to branch on, by the cheapest means that works.
    fn prune(&mut self, mut outcome: Outcome) -> Result<Finding, Halt> {
        let cutoff = self.domain.cutoff();
        if let Some(fact) = self.lp.refute(&mut self.domain, outcome, cutoff, self.budget)? {
            return Ok(Finding::Contradiction(fact));
        }
        if outcome == Outcome::Cutoff {
            outcome = self.lp.solve(&self.domain, Limits::NONE, self.budget)?;
            if let Some(fact) = self.lp.refute(&mut self.domain, outcome, cutoff, self.budget)? {
                return Ok(Finding::Contradiction(fact));
            }
        }
        let excluded = self.exclusion();
        if let Some(fact) = self.lp.refute_exactly(&mut self.domain, outcome, excluded, self.budget)? {
            return Ok(Finding::Contradiction(fact));
        }
        self.settle(outcome)
    }

    /// Decides by the exact solution of the relaxation what floating point could not.
    fn settle(&mut self, outcome: Outcome) -> Result<Finding, Halt> {
        let (multipliers, objective) = match self.lp.solve_exactly(&self.domain, outcome, self.budget)? {
            Solution::Unbounded { ray, .. } => return Err(Halt::Unbounded(ray)),
            Solution::Infeasible(multipliers) => (multipliers, Int::ZERO),
            Solution::Optimal { point, reduced_costs } => {
                match self.exactly_fractional(&point) {
                    None => self.offer(point),
                    Some(_) if self.exclusion()(&exact::cost(&self.lp.program, &point)) => {}
                    Some(column) => {
                        let floor = approximate_int(&point.numerators[column].div_floor(&point.denominator));
                        let choice = Choice { column, value: floor + 0.5, up: false };
                        return if floor.abs() < LARGEST_BOUND {
                            Ok(Finding::Branch(choice))
                        } else {
                            Err(Halt::Stopped)
                        };
                    }
                }
                (reduced_costs.numerators, reduced_costs.denominator)
            }
        };
        Ok(Finding::Contradiction(self.lp.record(&mut self.domain, &multipliers, objective, self.budget)?))
    }

    pub(super) fn exactly_fractional(&self, point: &Fractions) -> Option<usize> {
        self.lp.integers.iter().copied().find(|&column| !(&point.numerators[column] % &point.denominator).is_zero())
    }

    /// Records what the node's relaxation proves, in case the search is stopped.
    fn prove_bound(&mut self, node: usize) -> Result<(), Stopped> {
        if self.kept_bound.is_none() {
            let cost = self.lp.simplex.objective();
            let bound = cost - 100.0 * Self::noise(cost);
            let mut fact = self.lp.refute(&mut self.domain, Outcome::Optimal, bound, self.budget)?;
            if fact.is_none() && node == ROOT {
                fact = self.lp.refute_exactly(
                    &mut self.domain,
                    Outcome::Optimal,
                    |cost| approximate(cost) > bound + Self::noise(bound),
                    self.budget,
                )?;
            }
            self.tree.nodes[node].proven = fact.map(|fact| (bound, fact)).or(self.tree.nodes[node].proven);
        }
        Ok(())
    }

    /// The complete integer methods are the better bet once a wide column has kept the search busy for long.
    fn is_hopeless(&self, depth: usize, column: usize) -> bool {
        let [lower, upper] = self.domain.permanent[column];
        let work =
            self.patience.saturating_mul(self.relaxation_work * if self.incumbent.is_some() { 20_000 } else { 1_000 });
        upper - lower > WIDE && (depth > 200 + 10 * self.lp.integers.len() || self.budget.work() - self.start > work)
    }

    fn branch(&mut self, node: usize, Choice { column, value, up }: Choice) -> Result<Option<usize>, Halt> {
        if self.is_hopeless(self.tree.nodes[node].depth, column) {
            return Err(Halt::Stopped);
        }
        let (cost, basis) = (self.lp.simplex.objective(), Rc::<[_]>::from(self.lp.simplex.basis()));
        let children = [false, true].map(|up| {
            let (decision, distance) = (Change::decision(column, value.floor(), up), distances(value)[usize::from(up)]);
            Node::new(decision, cost, basis.clone(), distance)
        });
        let children = self.tree.split(node, children);
        let (first, second) = (children[usize::from(up)], children[usize::from(!up)]);
        self.tree.postpone(second);
        let least = self.tree.least_open_cost();
        if cost - least > 0.5 * (self.domain.cutoff() - least) {
            self.tree.postpone(first);
            return Ok(None);
        }
        self.tree.nodes[first].basis = None;
        Ok(Some(first))
    }
}
