//! The solver's tableau, as the exercise starts it and the sheet's pivots leave it.

use farkas_problem::Problem;
use farkas_solver::Method;
use farkas_solver::worked::{Choices, Pivoting, Premise};

use super::Sheet;
use crate::explain::Exercise;
use crate::slacks::{Slacks, Variable};
use crate::system::{System, named_conjuncts};
use crate::{Trouble, notation};

/// The basis and the assignment of the first tableau, if the exercise gives them, as they are given to [`Exercise`].
pub(super) fn start(problem: &mut Problem, basic: &[String], at: Option<&str>) -> Result<Choices, Trouble> {
    if basic.is_empty() && at.is_none() {
        return Ok(Choices::default());
    }
    let exercise = Exercise { basic: basic.to_vec(), at: at.map(str::to_owned), ..Exercise::default() };
    let start = exercise.choices(problem, 0, Method::Simplex)?;
    exercise.confirm_start(&start, &Progress::new(problem, &start)?.view(problem))?;
    Ok(start)
}

pub(super) struct Progress {
    pivoting: Pivoting,
    pub slacks: Slacks,
    pub choices: Choices,
}

impl Progress {
    fn new(problem: &Problem, start: &Choices) -> Result<Progress, Trouble> {
        System::of(problem, 0)?;
        let (terms, slacks) = (&problem.terms, Slacks::of(problem, 0));
        let premises: Vec<Premise> =
            named_conjuncts(problem, 0).into_iter().filter_map(|entry| Premise::of(terms, entry.1?, None)).collect();
        let columns = notation::variables(problem, 0).into_iter().chain(slacks.list.iter().map(|slack| slack.literal));
        let choices = Choices { columns: columns.collect(), ..start.clone() };
        Ok(Progress { pivoting: Pivoting::new(terms, &premises, &choices), slacks, choices })
    }

    fn view(&mut self, problem: &Problem) -> Vec<Variable> {
        let objective = problem.queries[0].objectives.first().copied();
        self.slacks.view(&problem.terms, &self.pivoting.tableau(&problem.terms, objective))
    }
}

/// The tableau after the sheet's pivots so far.
pub(super) fn view(sheet: &mut Sheet) -> Result<Vec<Variable>, Trouble> {
    let progress = match &mut sheet.tableau {
        Some(progress) => progress,
        none => none.insert(Progress::new(&sheet.problem, sheet.start.as_ref().map_err(Trouble::clone)?)?),
    };
    Ok(progress.view(&sheet.problem))
}

/// Exchanges two variables, unless they are one. The leaving one goes to its upper or lower bound as the sheet reads
/// them, or else to the one that it violates.
pub(super) fn carry_out(sheet: &mut Sheet, [leaving, entering]: [usize; 2], upper: Option<bool>) {
    let Some(progress) = &mut sheet.tableau else { return };
    let variable = &progress.view(&sheet.problem)[leaving];
    let bound = upper.and_then(|upper| variable.column.bounds[usize::from(upper)].as_ref());
    progress.pivoting.exchange(leaving, entering, bound.map(|bound| bound.scaled(&variable.scale.inverse())));
}
