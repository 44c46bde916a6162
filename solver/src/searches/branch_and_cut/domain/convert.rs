//! From a model to a domain, and from the bounds of a domain back to a model.

use std::rc::Rc;

use farkas_problem::Int;
use rustc_hash::FxHashMap;

use super::{Agenda, Bound, Change, Domain, NOW, Nogood, Nogoods, Rows, Total, Trail, outwards};
use crate::base::{Budget, Spent};
use crate::theories::program::log::{Conclusion, Fact, Inequality, Log, Objective};
use crate::theories::program::logic::{Choice, Clause, Guarded, Logic};
use crate::theories::program::model::Model;

/// The rows that switches bound are added, and the bounds of each switch returned.
fn add_guarded(rows: &mut Rows, model: &Model, logic: &Logic) -> Vec<Vec<Bound>> {
    let mut known = FxHashMap::default();
    let column = |unknown: u32| model.column(unknown).expect("presolve keeps the columns of a disjunction");
    let mut bound = |Guarded { inequality: Inequality { row, upper, bound }, .. }: &Guarded| {
        let variable = match row[..] {
            [(unknown, _)] => column(unknown),
            _ => *known.entry(row.clone()).or_insert_with(|| {
                let entries: Vec<_> =
                    row.iter().map(|(unknown, value)| (column(*unknown) as u32, value.clone())).collect();
                let row = rows.add(&entries, Default::default(), Default::default(), &model.program.integer);
                rows.variable(row)
            }),
        };
        Bound { variable, upper: *upper, value: outwards(Some(bound), *upper) }
    };
    logic.switches.iter().map(|switch| switch.bounds.iter().map(&mut bound).collect()).collect()
}

impl<'a> Domain<'a> {
    /// Every row is yet to be propagated.
    pub fn new(mut model: Model, logic: &'a Logic, log: &'a Log, budget: &'a Budget) -> Domain<'a> {
        let (width, entries) = (model.unknowns.len(), std::mem::take(&mut model.program.rows));
        let integer = [model.program.integer.clone(), vec![true; logic.switches.len()]].concat();
        let mut rows = Rows { first_variable: integer.len(), own: entries.count() as u32, ..Rows::default() };
        let sides = model.program.bounds.split_off(width).into_iter().zip(model.facts.split_off(width));
        entries.iter().zip(sides).for_each(|(row, (sides, facts))| _ = rows.add(row, sides, facts, &integer));
        let guarded = add_guarded(&mut rows, &model, logic);
        let costs: Vec<(u32, Int)> =
            (0..).zip(model.program.costs.iter().cloned()).filter(|cost| !cost.1.is_zero()).collect();
        let integral = model.program.has_integral_objective();
        let fact = log.objective(Objective { row: model.named(&costs), link: model.link.clone(), integral });
        rows.objective = rows.add(&costs, Default::default(), [None, Some(fact)], &integer);
        rows.columns = rows.floats.transposed(width, 0);
        let (agenda, nogoods) = (Agenda::new(rows.count() as usize), Nogoods::new(integer.len()));
        let (trail, total) = (trail(&model, logic, &rows), Total::new(width));
        let mut domain = Domain {
            log,
            budget,
            logic,
            model,
            rows,
            trail,
            integer,
            guarded,
            agenda,
            nogoods,
            total,
            seen: 0,
            explained: 0,
        };
        for row in 0..domain.rows.count() {
            domain.agenda.measure(&domain.rows, &domain.trail, &domain.integer, row);
            [false, true].into_iter().for_each(|upper| domain.agenda.wake(row, upper));
        }
        logic.clauses.iter().for_each(|clause| domain.nogoods.add_given(domain.nogood(clause)));
        domain
    }

    /// The bound that says that a choice holds.
    pub fn choice(&self, choice: Choice) -> Bound {
        match choice {
            Choice::Switch(switch) => Bound { variable: self.width() + switch, upper: false, value: 1.0 },
            Choice::Bound { unknown, upper, value } => {
                let variable = self.model.column(unknown).expect("presolve keeps the columns of a disjunction");
                Bound { variable, upper, value: value as f64 }
            }
        }
    }

    fn nogood(&self, Clause { guard, choices, fact }: &Clause) -> Nogood {
        let (log, guard) = (self.log, guard.map(|switch| self.choice(Choice::Switch(switch))));
        let literals =
            guard.map(|bound| self.literal(bound)).into_iter().chain(choices.iter().map(|own| !log.term(own.1)));
        let mut fact = log.given_conflict(*fact, literals.collect());
        // The file has its own spelling of a bound on an integer.
        for &(choice, term) in choices.iter().filter(|choice| matches!(choice.0, Choice::Bound { .. })) {
            let (spelled, denial) = (log.term(term), log.assume(self.literal(self.choice(choice).negated())));
            let lemma = log.plain_sum(vec![log.assume(spelled)], vec![denial], Conclusion::Literal(!spelled));
            fact = log.resolve(vec![(!spelled, lemma)], fact, Conclusion::Absurd);
        }
        Nogood {
            bounds: guard.into_iter().chain(choices.iter().map(|own| self.choice(own.0).negated())).collect(),
            fact,
        }
    }

    /// The model under the bounds at the root, with these cuts as rows.
    pub fn export(&mut self, cuts: &[u32]) -> Spent<Model> {
        self.export_with(cuts, |domain, position, bound| {
            let fact = domain.fact_at(position)?;
            if !fact.is_unconditional() {
                return Ok(fact);
            }
            let row = Conclusion::row(bound, false);
            let fact = if fact.literal().is_some() { domain.log.plain_sum(vec![fact], Vec::new(), row) } else { fact };
            domain.log.make_permanent(&fact);
            Ok(fact)
        })
    }

    /// The model under the bounds in force, for a search whose facts are never written.
    pub fn export_unproved(&mut self, cuts: &[u32]) -> Spent<Model> {
        let unproved = self.log.unproved();
        self.export_with(cuts, |_, _, _| Ok(unproved.clone()))
    }

    fn export_with(&mut self, cuts: &[u32], prove: impl Fn(&mut Self, u32, Inequality) -> Spent<Fact>) -> Spent<Model> {
        self.budget.spend(30 * self.rows.columns.size() + 50 * self.width())?;
        let mut model = self.model.clone();
        for (column, upper) in (0..self.width()).flat_map(|column| [(column, false), (column, true)]) {
            if let Some(position) = self.trail.before(column, upper, NOW).1
                && let Some(value) = self.exact_bound(column, upper, NOW)
            {
                let fact = prove(self, position, Inequality::on(model.unknowns[column], upper, value.clone()))?;
                model.program.bounds[column][usize::from(upper)] = Some(value);
                model.facts[column][usize::from(upper)] = Some(fact);
            }
        }
        for row in (0..self.rows.own).chain(cuts.iter().copied()).map(|row| row as usize) {
            model.program.rows.add_list(self.rows.exact[row].iter().cloned());
            model.program.bounds.push(self.rows.sides[row].clone());
            model.facts.push(self.rows.facts[row].clone());
        }
        Ok(model)
    }
}

/// A column's bound that is not permanent starts the trail, so that the sums which use it cite it.
fn trail(model: &Model, logic: &Logic, rows: &Rows) -> Trail {
    let (mut trail, mut cited): (_, Vec<Rc<Change>>) = (Trail::default(), Vec::new());
    for (variable, (range, facts)) in model.program.bounds.iter().zip(&model.facts).enumerate() {
        trail.add_variable([false, true].map(|upper| {
            let value = outwards(range[usize::from(upper)].as_ref(), upper);
            let Some(fact) = facts[usize::from(upper)].as_ref().filter(|fact| !fact.is_permanent()) else {
                return value;
            };
            cited.push(Change::known(Bound { variable, upper, value }, fact.clone()));
            outwards(None, upper)
        }));
    }
    logic.switches.iter().for_each(|_| trail.add_variable([0.0, 1.0]));
    for [lower, upper] in &rows.sides {
        trail.add_variable([outwards(lower.as_ref(), false), outwards(upper.as_ref(), true)]);
    }
    cited.into_iter().for_each(|change| _ = trail.push(change));
    trail
}
