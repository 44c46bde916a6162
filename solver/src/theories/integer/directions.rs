//! In which directions a polyhedron is bounded.
//!
//! A row is bounded on both sides exactly when it is zero all over the recession cone. Asking all the others to be
//! negative there at once either gives a ray that leaves them all behind, or a Farkas sum of rows that are bounded.

use farkas_problem::Rational;

use crate::base::numbers::Delta;
use crate::base::{Budget, Stopped};
use crate::engines::exact_simplex::{Simplex, Var};
use crate::theories::linear::forms::Forms;

pub struct Directions {
    /// The variables with a bound that are bounded on both sides over the polyhedron.
    pub bounded: Vec<Var>,
    /// For each variable, its rate along a ray that keeps the bounded ones still and moves all others off their bounds.
    pub ray: Vec<Rational>,
}

pub fn analyse(forms: &Forms, budget: &Budget) -> Result<Directions, Stopped> {
    let original = &forms.simplex;
    let mut cone = Simplex::default();
    original.variables().for_each(|var| _ = cone.add_variable(original.definition(var).into()));
    let has = |var: Var, upper: bool| original.bound(var, upper).is_some();
    let (mut bounded, mut open): (Vec<Var>, Vec<Var>) = original
        .variables()
        .filter(|&var| has(var, false) || has(var, true))
        .partition(|&var| has(var, false) && has(var, true));
    loop {
        cone.backtrack(0);
        let still = bounded.iter().flat_map(|&var| [(var, false, 0), (var, true, 0)]);
        let leaving = open.iter().map(|&var| (var, has(var, true), if has(var, true) { -1 } else { 1 }));
        for (var, upper, rate) in still.chain(leaving) {
            cone.assert(var, upper, &Delta::from(Rational::from(rate)), 0).expect("no variable gets crossing bounds");
        }
        let Some(conflict) = cone.check(budget)? else {
            bounded.sort_unstable();
            return Ok(Directions { bounded, ray: cone.variables().map(|var| cone.value(var).real).collect() });
        };
        bounded.extend(open.extract_if(.., |var| conflict.iter().any(|(_, bound)| bound.var == *var)));
    }
}
