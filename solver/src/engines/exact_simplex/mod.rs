//! The general simplex of Dutertre and de Moura: exact, sparse and incremental.
//!
//! Every constraint is a bound on a variable: on an unknown, or on a slack that is defined as an integer form of
//! unknowns. Non-basic variables are always within their bounds, so taking bounds back costs nothing. A basic slack
//! without bounds falls asleep: it loses its row until it gets a bound again, which keeps pivots cheap when most atoms
//! of a formula are not asserted.

#[path = "../../worked/hooks/exact_simplex.rs"]
mod hooks;
mod optimize;
mod tableau;

use farkas_problem::{Int, Rational};

use crate::base::numbers::Delta;
use crate::base::{Budget, Stopped};
pub use optimize::Ray;
pub use tableau::Row;
use tableau::{RowId, Tableau};

pub type Var = u32;

/// A position on the trail of bounds.
pub type BoundId = u32;

#[derive(Clone, Debug)]
pub struct Bound {
    pub var: Var,
    pub upper: bool,
    pub value: Delta,
    /// The caller's name for why the bound holds.
    pub reason: u32,
    /// The weaker bound that this one replaced.
    pub previous: Option<BoundId>,
}

/// Bounds with positive multipliers that add up to a contradiction.
pub type Conflict = Vec<(Int, Bound)>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    NonBasic,
    Basic(RowId),
    Asleep,
}

#[derive(Clone)]
struct Variable {
    state: State,
    /// The lower and the upper bound.
    bounds: [Option<BoundId>; 2],
    suspect: bool,
    is_slack: bool,
}

#[derive(Clone, Default)]
pub struct Simplex {
    tableau: Tableau,
    variables: Vec<Variable>,
    values: Vec<Delta>,
    /// For each slack, its form over the unknowns.
    definitions: Vec<Box<[(Var, Int)]>>,
    trail: Vec<Bound>,
    /// Holds every basic variable that is out of its bounds, and maybe others.
    suspects: Vec<Var>,
    /// Work that is not yet reported to the budget.
    work: usize,
    /// Follows Bland's rule from the first pivot on, as textbooks do.
    pub always_bland: bool,
    pub film: hooks::Film,
}

impl Simplex {
    /// Adds an unknown if the definition is empty, and otherwise a slack. The unknowns of a definition ascend.
    pub fn add_variable(&mut self, definition: Box<[(Var, Int)]>) -> Var {
        let is_slack = !definition.is_empty();
        let state = if is_slack { State::Asleep } else { State::NonBasic };
        self.variables.push(Variable { state, bounds: [None, None], suspect: false, is_slack });
        self.values.push(Delta::default());
        self.definitions.push(definition);
        self.tableau.add_column();
        self.variables.len() as Var - 1
    }

    /// Removes the newest variable, which has no bound, and gives its definition. The others keep their values, and as
    /// much of their basis as can be.
    pub fn remove_last_variable(&mut self) -> Box<[(Var, Int)]> {
        let var = self.variables.len() as Var - 1;
        let shortest = self.tableau.column(var).rows().min_by_key(|&id| self.tableau.row(id).entries.len());
        if let Some(id) = shortest {
            self.suspect(self.tableau.row(id).basic);
            self.pivot(id, var, None);
        }
        if let State::Basic(id) = self.state(var) {
            self.tableau.remove(id);
        }
        if self.variables.pop().is_some_and(|variable| variable.suspect) {
            let place = self.suspects.iter().rposition(|&suspect| suspect == var);
            place.into_iter().for_each(|place| _ = self.suspects.swap_remove(place));
        }
        self.values.pop();
        self.tableau.remove_last_column();
        self.definitions.pop().unwrap_or_default()
    }

    pub fn variables(&self) -> std::ops::Range<Var> {
        0..self.variables.len() as Var
    }

    /// Empty for an unknown.
    #[inline]
    pub fn definition(&self, var: Var) -> &[(Var, Int)] {
        &self.definitions[var as usize]
    }

    #[inline]
    fn state(&self, var: Var) -> State {
        self.variables[var as usize].state
    }

    pub fn value(&self, var: Var) -> Delta {
        if self.state(var) != State::Asleep {
            return self.values[var as usize].clone();
        }
        let mut value = Delta::default();
        for (unknown, coefficient) in self.definition(var) {
            value.add_scaled(&coefficient.clone().into(), &self.values[*unknown as usize]);
        }
        value
    }

    #[inline]
    pub fn bound_id(&self, var: Var, upper: bool) -> Option<BoundId> {
        self.variables[var as usize].bounds[usize::from(upper)]
    }

    #[inline]
    pub fn bound(&self, var: Var, upper: bool) -> Option<&Bound> {
        self.bound_id(var, upper).map(|id| &self.trail[id as usize])
    }

    /// The bounds in the order of their assertion. Its length is a mark to backtrack to.
    #[inline]
    pub fn trail(&self) -> &[Bound] {
        &self.trail
    }

    /// The bound at which a variable that is not asleep sits, on this side.
    #[inline]
    pub fn tight(&self, var: Var, upper: bool) -> Option<&Bound> {
        self.bound(var, upper).filter(|bound| bound.value == self.values[var as usize])
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        self.bound(var, false).zip(self.bound(var, true)).is_some_and(|(lower, upper)| lower.value == upper.value)
    }

    /// The row of a basic variable that is not asleep.
    pub fn row(&self, var: Var) -> Option<&Row> {
        if let State::Basic(id) = self.state(var) { Some(self.tableau.row(id)) } else { None }
    }

    /// Returns whether the bound is tighter than the one known.
    pub fn assert(&mut self, var: Var, upper: bool, value: &Delta, reason: u32) -> Result<bool, Conflict> {
        let beyond = |a: &Delta, b: &Delta| if upper { a > b } else { a < b };
        if self.bound(var, upper).is_some_and(|known| !beyond(&known.value, value)) {
            return Ok(false);
        }
        let bound = Bound { var, upper, value: value.clone(), reason, previous: self.bound_id(var, upper) };
        if let Some(opposite) = self.bound(var, !upper).filter(|opposite| beyond(&opposite.value, value)) {
            return Err(vec![(Int::ONE, opposite.clone()), (Int::ONE, bound)]);
        }
        self.variables[var as usize].bounds[usize::from(upper)] = Some(self.trail.len() as BoundId);
        self.trail.push(bound);
        self.suspect(var);
        Ok(true)
    }

    pub fn backtrack(&mut self, mark: usize) {
        for bound in self.trail.drain(mark..).rev() {
            self.variables[bound.var as usize].bounds[usize::from(bound.upper)] = bound.previous;
        }
    }

    #[inline]
    fn suspect(&mut self, var: Var) {
        if !std::mem::replace(&mut self.variables[var as usize].suspect, true) {
            self.suspects.push(var);
        }
    }

    #[inline]
    fn is_bounded(&self, var: Var) -> bool {
        self.variables[var as usize].bounds != [None, None]
    }

    /// Gives a sleeping slack its value and its row back.
    pub fn wake(&mut self, var: Var) {
        if self.state(var) != State::Asleep {
            return;
        }
        self.values[var as usize] = self.value(var);
        let id = self.tableau.insert(var, &self.definitions[var as usize]);
        for (unknown, _) in &self.definitions[var as usize] {
            if let State::Basic(source) = self.variables[*unknown as usize].state {
                self.work += self.tableau.substitute(id, source);
            }
        }
        self.variables[var as usize].state = State::Basic(id);
    }

    /// The bound that a variable violates, if any.
    #[inline]
    fn violated(&self, var: Var) -> Option<&Bound> {
        let value = &self.values[var as usize];
        self.bound(var, false)
            .filter(|lower| *value < lower.value)
            .or_else(|| self.bound(var, true).filter(|upper| *value > upper.value))
    }

    /// Finds values within all bounds, or a conflict. It repairs one violated bound at a time and keeps those that hold,
    /// so it cannot wander, and turns to Bland's rule when a repair stalls.
    pub fn check(&mut self, budget: &Budget) -> Result<Option<Conflict>, Stopped> {
        self.catch_up(budget)?;
        while let Some((id, bound)) = self.choose_leaving(self.always_bland) {
            let reached = if self.always_bland { self.jump(id, &bound, budget) } else { self.repair(&bound, budget) };
            if !reached? {
                return Ok(Some(self.explain(id, bound)));
            }
        }
        Ok(None)
    }

    /// The textbook's step: one pivot by Bland's rule puts the variable at its bound, whatever that does to the others.
    /// Returns whether there is such a pivot.
    fn jump(&mut self, id: RowId, goal: &Bound, budget: &Budget) -> Result<bool, Stopped> {
        let Some(entering) = self.choose_entering(id, !goal.upper, true) else { return Ok(false) };
        let distance = &goal.value - &self.values[goal.var as usize];
        self.shift(entering, &distance.scaled(&self.tableau.row(id).rate(entering).inverse()));
        self.pivot(id, entering, None);
        budget.spend(std::mem::take(&mut self.work)).map(|()| true)
    }

    /// Does what asserting bounds left undone: moves non-basic variables into their bounds, and wakes bounded slacks.
    fn catch_up(&mut self, budget: &Budget) -> Result<(), Stopped> {
        for place in 0..self.suspects.len() {
            let var = self.suspects[place];
            match self.state(var) {
                State::Asleep if self.is_bounded(var) => self.wake(var),
                State::NonBasic => {
                    if let Some(distance) = self.violated(var).map(|bound| &bound.value - &self.values[var as usize]) {
                        self.shift(var, &distance);
                    }
                }
                _ => {}
            }
            budget.spend(1 + std::mem::take(&mut self.work))?;
        }
        Ok(())
    }

    /// Of the rows whose basic variable violates a bound, the shortest; under Bland's rule, the first.
    fn choose_leaving(&mut self, bland: bool) -> Option<(RowId, Bound)> {
        let mut best: Option<((usize, Var), RowId)> = None;
        let mut place = 0;
        self.work += self.suspects.len();
        while let Some(&var) = self.suspects.get(place) {
            if let State::Basic(id) = self.state(var) {
                let rank = (if bland { 0 } else { self.tableau.row(id).entries.len() }, var);
                let outranked = best.is_some_and(|(known, _)| known < rank);
                if outranked || self.violated(var).is_some() {
                    best = if outranked { best } else { Some((rank, id)) };
                    place += 1;
                    continue;
                }
            }
            self.variables[var as usize].suspect = false;
            self.suspects.swap_remove(place);
        }
        best.and_then(|((_, var), id)| Some((id, self.violated(var)?.clone())))
    }

    /// Of the variables that can move the row's basic variable this way, the one in the fewest rows, and one without
    /// bounds before all others; under Bland's rule, the first.
    fn choose_entering(&self, id: RowId, upwards: bool, bland: bool) -> Option<Var> {
        let mut best: Option<((bool, usize), Var)> = None;
        for entry in &self.tableau.row(id).entries {
            let rank = (self.is_bounded(entry.var), self.tableau.column(entry.var).count());
            if best.is_none_or(|(known, _)| rank < known)
                && self.tight(entry.var, entry.coefficient.is_positive() == upwards).is_none()
            {
                best = Some((rank, entry.var));
                if bland {
                    break;
                }
            }
        }
        best.map(|(_, var)| var)
    }

    /// The row cannot reach the bound, since each of its variables sits at the bound that stops it.
    fn explain(&self, id: RowId, violated: Bound) -> Conflict {
        let (row, upwards) = (self.tableau.row(id), !violated.upper);
        let stops = row.entries.iter().filter_map(|entry| {
            Some((entry.coefficient.abs(), self.bound(entry.var, entry.coefficient.is_positive() == upwards)?.clone()))
        });
        stops.chain([(row.denominator.clone(), violated)]).collect()
    }

    /// Moves a non-basic variable, and the basic ones with it.
    fn shift(&mut self, var: Var, distance: &Delta) {
        self.values[var as usize].add_scaled(&Rational::ONE, distance);
        for row in self.tableau.column(var).rows().map(|id| self.tableau.row(id)) {
            self.values[row.basic as usize].add_scaled(&row.rate(var), distance);
            let basic = &mut self.variables[row.basic as usize];
            if basic.bounds != [None, None] && !std::mem::replace(&mut basic.suspect, true) {
                self.suspects.push(row.basic);
            }
        }
        self.work += 8 * self.tableau.column(var).count();
    }

    /// Unbounded slacks whose rows the pivot would change fall asleep instead, except the one that is watched.
    fn pivot(&mut self, id: RowId, entering: Var, watched: Option<Var>) {
        for other in self.tableau.column(entering).rows().collect::<Vec<RowId>>() {
            let basic = self.tableau.row(other).basic;
            if other != id
                && self.variables[basic as usize].is_slack
                && !self.is_bounded(basic)
                && Some(basic) != watched
            {
                self.tableau.remove(other);
                self.variables[basic as usize].state = State::Asleep;
            }
        }
        let leaving = self.tableau.row(id).basic;
        self.variables[leaving as usize].state = State::NonBasic;
        self.variables[entering as usize].state = State::Basic(id);
        self.work += 10 + self.tableau.pivot(id, entering);
        self.suspect(entering);
        if self.film.room > 0 {
            self.record([leaving, entering]);
        }
    }

    /// A value for the infinitesimal with which every bound still holds. The last check must have succeeded.
    pub fn small_enough_delta(&self) -> Rational {
        let mut delta = Rational::ONE;
        for bound in &self.trail {
            if bound.value.delta == self.values[bound.var as usize].delta {
                continue;
            }
            let room = &bound.value - &self.values[bound.var as usize];
            if room.delta.is_negative() == bound.upper {
                let limit = -(room.real / room.delta);
                while delta > limit {
                    delta /= Rational::from(2);
                }
            }
        }
        delta
    }
}
