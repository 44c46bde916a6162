//! A relaxation that is laid out as an exercise wants it, and shows its tableaux to an observer.

use farkas_problem::{Rational, Term, Terms};

use crate::base::events::{Choices, Column, Event, Tableau, rank};
use crate::base::premise::Premise;
use crate::base::{Context, Stopped};
use crate::engines::exact_simplex::{Simplex, Var};
use crate::theories::linear::relaxation::Relaxation;

impl Relaxation {
    /// Without an observer, the same as [`Relaxation::new`].
    pub fn observed(cx: &Context, premises: &[Premise]) -> Relaxation {
        let plain = || Relaxation::new(cx.terms, premises, false);
        cx.choices().map_or_else(plain, |choices| Relaxation::laid_out(cx.terms, premises, choices))
    }

    pub fn laid_out(terms: &Terms, premises: &[Premise], choices: &Choices) -> Relaxation {
        let unknowns = premises.iter().flat_map(|premise| &premise.form.parts).map(|part| (part.1, &[][..]));
        let slacks = premises.iter().filter_map(|premise| {
            let listed = |literal: &Term| choices.columns.contains(literal) && !premise.form.parts.is_empty();
            Some((premise.literal.filter(listed)?, &premise.form.parts[..]))
        });
        let mut columns: Vec<_> = unknowns.chain(slacks).collect();
        columns.sort_by_cached_key(|column| rank(&choices.columns, column.0));
        columns.dedup_by_key(|column| column.0);
        let mut relaxation = Relaxation::default();
        relaxation.is_observed = true;
        relaxation.forms.lay_out(terms, &columns);
        relaxation.forms.simplex.always_bland = true;
        premises.iter().for_each(|premise| relaxation.add(terms, premise.clone()));
        relaxation.start(choices);
        relaxation.prepare();
        relaxation
    }

    fn wake_bounded(&mut self) {
        let simplex = &mut self.forms.simplex;
        for var in simplex.variables() {
            if simplex.bound(var, false).or(simplex.bound(var, true)).is_some() {
                simplex.wake(var);
            }
        }
    }

    /// Does what a check does before its first pivot, so that the tableau can be shown as the check will find it.
    pub fn prepare(&mut self) {
        self.wake_bounded();
        self.forms.simplex.move_into_bounds();
    }

    /// Takes the values and the basis of the start, as far as they can be had.
    fn start(&mut self, choices: &Choices) {
        self.wake_bounded();
        let owners: Vec<Option<Term>> = self.forms.simplex.variables().map(|var| self.forms.owner(var)).collect();
        let simplex = &mut self.forms.simplex;
        for (unknown, value) in &choices.start {
            let var = owners.iter().position(|&owner| owner == Some(*unknown));
            var.into_iter().for_each(|var| simplex.move_to(var as Var, &value.clone().into()));
        }
        let stays = |(var, owner): (Var, &Option<Term>)| match &choices.basic[..] {
            [] => choices.start.is_empty() || simplex.tight(var, false).or(simplex.tight(var, true)).is_none(),
            basic => owner.is_some_and(|owner| basic.contains(&owner)),
        };
        let basic: Vec<bool> = (0..).zip(&owners).map(stays).collect();
        for leaving in simplex.variables().filter(|&var| !basic[var as usize]) {
            let mut row = simplex.row(leaving).into_iter().flat_map(|row| &row.entries).map(|entry| entry.var);
            if let Some(entering) = row.find(|&var| basic[var as usize]) {
                drop(row);
                simplex.exchange(leaving, entering);
            }
        }
    }

    pub fn tableau(&self, simplex: &Simplex) -> Tableau {
        let column = |var: Var| Column {
            form: self.forms.parts(var),
            owner: self.forms.owner(var),
            value: simplex.value(var),
            bounds: [false, true].map(|upper| simplex.bound(var, upper).map(|bound| bound.value.clone())),
            row: simplex
                .row(var)
                .map(|row| row.entries.iter().map(|entry| (row.rate(entry.var), entry.var as usize)).collect()),
        };
        Tableau { columns: simplex.variables().map(column).collect() }
    }

    pub(super) fn show_tableau(&mut self, cx: &Context) {
        if self.is_observed {
            self.prepare();
            cx.observe(|| Event::Tableau { tableau: self.tableau(&self.forms.simplex), pivot: None });
        }
    }

    /// Runs something that pivots, and shows each pivot.
    pub fn filmed<T>(&mut self, cx: &Context, run: impl FnOnce(&mut Relaxation) -> T) -> T {
        let Some(observer) = cx.observer.filter(|_| self.is_observed) else { return run(self) };
        self.forms.simplex.film.room = observer.room().div_ceil(1 + self.forms.simplex.variables().len());
        let result = run(self);
        for (pivot, simplex) in std::mem::take(&mut self.forms.simplex.film).frames {
            cx.observe(|| Event::Tableau {
                tableau: self.tableau(&simplex),
                pivot: Some(pivot.map(|var| var as usize)),
            });
        }
        result
    }

    /// Pushes a form with at least one part up as far as it goes.
    pub fn improve(&mut self, cx: &Context, gain: &[(Rational, Term)]) -> Result<(), Stopped> {
        let (var, scale) = self.forms.locate(cx.terms, gain);
        self.forms.simplex.wake(var);
        cx.observe(|| Event::Improve(gain.to_vec()));
        self.show_tableau(cx);
        if self.filmed(cx, |own| own.forms.simplex.optimize(var, scale.is_positive(), cx.budget))?.is_some() {
            cx.observe(|| Event::Endless);
        }
        Ok(())
    }
}
