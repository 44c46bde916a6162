//! VIPR certificates of linear and mixed-integer programs: the claim, the solutions, and the way from the derivation to
//! the verdict. The copy of the problem is read by `farkas_problem::vipr`.

mod derive;
mod pairing;
mod store;
mod uses;

use std::io::BufRead;
use std::path::Path;

use farkas_certificates::{Claim, Combination, Comparison, Constraint, Id};
use farkas_problem::vipr::{Program, Row, Sense, Vector, Words};
use farkas_problem::{Format, Linear, Problem, Rational, Sort, Term};
use farkas_solver::Steering;

use crate::bare::Bare;
use crate::linear::{self, LinearProblem, Point};
use crate::{Failure, Kind, Options, Result, Stated, Target};
use derive::{Cutoff, Derivation};
use pairing::Pairing;

/// A solution is taken to be rounded if it misses the claimed value by no more than one part in so many.
const ROUNDING: i64 = 1_000_000_000;

/// What the file sets out to prove. Bounds are on its own objective, and `None` is infinite.
enum Goal {
    Infeasible,
    /// No solution is better than `far`, and one is as good as `near`.
    Range {
        far: Option<Rational>,
        near: Option<Rational>,
    },
}

/// Imports the rest of a file whose copy of the problem has been read. The target's problem is that copy, or the user's.
/// `path` is where the file can be read a second time, if it can.
pub fn import(
    program: &Program,
    mut words: Words<impl BufRead>,
    path: Option<&Path>,
    options: &Options,
    target: &mut Target,
) -> Result<()> {
    let line = words.line();
    let file = File { program, goal: Goal::read(&mut words, program.maximize)?, line, path };
    let problem = LinearProblem::of(target.problem(), "a VIPR certificate")?;
    let pairing = match file.pair(&problem, target) {
        Ok(pairing) => pairing,
        Err(difference) => return file.about_another(difference, None, words, options, target),
    };
    let mut derivation = Derivation::new(program, &pairing.variables, path);
    match pairing.rows(program, &problem, &mut derivation, target) {
        Ok(()) => file.derive(&problem, &pairing, derivation, words, target),
        Err(difference) => file.about_another(difference, Some(&pairing), words, options, target),
    }
}

/// All of a file that comes before its solutions.
struct File<'a> {
    program: &'a Program,
    goal: Goal,
    /// That of the goal.
    line: usize,
    path: Option<&'a Path>,
}

impl File<'_> {
    fn is_decision(&self, problem: &LinearProblem) -> bool {
        problem.objective.is_none() && self.program.objective.is_empty()
    }

    fn pair(&self, problem: &LinearProblem, target: &mut Target) -> Result<Pairing> {
        let optimises = matches!(self.goal, Goal::Range { .. }) && !self.is_decision(problem);
        Pairing::new(self.program, problem, optimises, target)
    }

    /// The copy is not the user's problem. The answer can be proved instead, unless the file is wrong about its own copy.
    fn about_another(
        &self,
        difference: Failure,
        pairing: Option<&Pairing>,
        words: Words<impl BufRead>,
        options: &Options,
        target: &mut Target,
    ) -> Result<()> {
        if options.prove && difference.kind == Kind::Incomplete {
            let (mut copy, mut sink) = (self.program.problem(), target.sink.another());
            let aside = &mut Target::new(&mut copy, &mut *sink, target.budget);
            let problem = LinearProblem::of(aside.problem(), "a VIPR certificate")?;
            let pairing = self.pair(&problem, aside)?;
            let mut derivation = Derivation::new(self.program, &pairing.variables, self.path);
            pairing.rows(self.program, &problem, &mut derivation, aside)?;
            match self.derive(&problem, &pairing, derivation, words, aside) {
                Err(failure) if failure.kind == Kind::Invalid => return Err(failure),
                _ => {}
            }
        }
        let bare = match &self.goal {
            Goal::Infeasible => Stated::Infeasible.into(),
            Goal::Range { far: Some(far), near: Some(near) } => {
                // Presolving that removes variables also shifts the objective, by a constant that the file lacks.
                let whole =
                    pairing.filter(|pairing| pairing.variables.len() == target.problem().terms.symbols().count());
                let mut range = [far, near].map(|end| Some(whole?.objective_value(end)));
                range.sort();
                Bare { stated: Stated::Optimal, range }
            }
            Goal::Range { near: Some(_), .. } => Stated::Feasible.into(),
            Goal::Range { .. } => Stated::Unknown.into(),
        };
        bare.instead(difference, options, target)
    }

    /// SCIP may list its best solution rounded to floating point. If it falls just short of the claim, the best point
    /// with the same integers takes its place.
    fn completed(
        &self,
        (value, point): (Rational, Point),
        problem: &LinearProblem,
        pairing: &Pairing,
        target: &mut Target,
    ) -> (Rational, Point) {
        let Goal::Range { near: Some(near), .. } = &self.goal else { return (value, point) };
        let is_close = (near - &value).abs() * Rational::from(ROUNDING) <= near.abs();
        if !is_close || !is_better(near, &value, self.program.maximize) {
            return (value, point);
        }
        let fix_integers = |copy: &mut Problem| {
            let queries = std::mem::take(&mut copy.queries);
            for &variable in &problem.variables {
                if copy.terms.sort(variable) == Sort::Int {
                    let whole = copy.terms.number(point.get(&variable).cloned().unwrap_or_default());
                    let equation = copy.terms.equal(variable, whole);
                    copy.assert([equation], None, 0);
                }
            }
            copy.queries = queries;
        };
        let Claim::Optimal { model, .. } = target.solve(fix_integers, Steering::default()).claim else {
            return (value, point);
        };
        target.note("the listed solution is rounded, so an exact one with the same integers was solved for");
        let point = linear::point_of(&model, target.terms());
        (linear::value(&objective(self.program, pairing, target), &point), point)
    }

    fn derive(
        &self,
        problem: &LinearProblem,
        pairing: &Pairing,
        mut derivation: Derivation,
        mut words: Words<impl BufRead>,
        target: &mut Target,
    ) -> Result<()> {
        let (File { program, goal, .. }, claim_line, is_decision) = (self, self.line, self.is_decision(problem));
        let best = best_solution(program, pairing, problem, &mut words, target)?;
        let best = best.map(|best| self.completed(best, problem, pairing, target));
        let reached = best.as_ref().map(|best| &best.0);
        goal.compare(reached, program.maximize).map_err(|failure| failure.at(claim_line))?;
        derivation.cutoff = reached.map(|value| Cutoff::new(program, &pairing.variables, value, target.terms()));
        let proved = derivation.read(&mut words, |row| goal.follows_from(row, program), target)?;
        let missing = || {
            Failure::invalid(format!("no constraint without assumptions shows {}", goal.show(program))).at(claim_line)
        };
        let claim = match goal {
            Goal::Infeasible => Claim::Unsat { fact: proved.ok_or_else(missing)?.0 },
            Goal::Range { .. } if is_decision => {
                let none =
                    || Failure::incomplete("the file neither lists a solution nor claims infeasibility").at(claim_line);
                Claim::Sat { model: problem.model(&target.problem().terms, &best.ok_or_else(none)?.1) }
            }
            Goal::Range { far, near } => {
                let row = |bound: &Rational| {
                    let sense = if program.maximize { Sense::AtMost } else { Sense::AtLeast };
                    constraint(&program.objective, sense, bound.clone(), &pairing.variables)
                };
                let fact = match (far, proved) {
                    (None, _) => None,
                    (Some(far), Some((fact, None))) => Some(target.resolve_row(vec![], row(far), vec![fact])?),
                    (Some(far), Some((fact, Some(no_better)))) => {
                        Some(without_cutoff(fact, no_better, row(far), target)?)
                    }
                    (Some(far), None) if program.objective.is_empty() => Some(
                        target
                            .farkas(Combination { row: Some(row(far)), ..Combination::default() })
                            .map_err(|_| missing())?,
                    ),
                    (Some(_), None) => return Err(missing()),
                };
                let model = best.filter(|_| near.is_some()).map(|best| problem.model(&target.problem().terms, &best.1));
                let [far, near] = [far, near].map(|bound| bound.as_ref().map(|value| pairing.objective_value(value)));
                match (far, near, model, fact) {
                    (Some(far), Some(value), Some(model), Some(fact)) if far == value => {
                        Claim::Optimal { value, model, fact }
                    }
                    (upper, lower, model, fact) if pairing.maximize => Claim::Bounds { lower, upper, model, fact },
                    (lower, upper, model, fact) => Claim::Bounds { lower, upper, model, fact },
                }
            }
        };
        target.claim(claim).map_err(|failure| failure.at(claim_line))?;
        if target.problem().format == Format::Vipr {
            target.note("this is about the certificate's own copy of the problem; name your MPS or LP file too, to check against that");
        }
        Ok(())
    }
}

/// The row holds at points better than the best solution by the fact, and at the others since the solution obeys it.
fn without_cutoff(fact: Id, no_better: Term, row: Constraint, target: &mut Target) -> Result<Id> {
    let (clause, weights) = (vec![!no_better], vec![Rational::ONE]);
    let others = target.farkas(Combination { clause, weights, row: Some(row.clone()), ..Combination::default() })?;
    target.resolve_row(vec![], row, vec![fact, others])
}

fn constraint(vector: &Vector, sense: Sense, bound: Rational, variables: &[Term]) -> Constraint {
    let sum = vector.iter().map(|(coefficient, index)| (coefficient.clone(), variables[*index])).collect();
    Constraint { sum, comparison: comparison(sense), bound }
}

/// The copy's objective, over the user's variables.
fn objective(program: &Program, pairing: &Pairing, target: &Target) -> Linear {
    constraint(&program.objective, Sense::Equal, Rational::ZERO, &pairing.variables).form(&target.problem().terms).0
}

fn comparison(sense: Sense) -> Comparison {
    [Comparison::Le, Comparison::Eq, Comparison::Ge][sense as usize]
}

fn is_better(value: &Rational, than: &Rational, maximize: bool) -> bool {
    if maximize { value > than } else { value < than }
}

fn is_absurd(empty: bool, sense: Sense, bound: &Rational) -> bool {
    empty && [bound.is_negative(), !bound.is_zero(), bound.is_positive()][sense as usize]
}

impl Goal {
    fn read(words: &mut Words<impl BufRead>, maximize: bool) -> Result<Goal> {
        if words.choice(&["infeas", "range"])? == 0 {
            return Ok(Goal::Infeasible);
        }
        let mut end = |infinity: &str| if words.accept(infinity)? { Ok(None) } else { words.number().map(Some) };
        let (lower, upper) = (end("-inf")?, end("inf")?);
        Ok(if maximize { Goal::Range { far: upper, near: lower } } else { Goal::Range { far: lower, near: upper } })
    }

    /// Holds the goal against the value of the best solution.
    fn compare(&self, reached: Option<&Rational>, maximize: bool) -> Result<()> {
        let cause = match (self, reached) {
            (Goal::Infeasible, Some(_)) => "the file claims infeasibility, but lists a feasible solution".to_owned(),
            (Goal::Range { near: Some(near), .. }, None) => format!("no solution is listed to reach {near}"),
            (Goal::Range { near: Some(near), .. }, Some(value)) if is_better(near, value, maximize) => {
                format!("the best solution has the value {value}, and does not reach {near}")
            }
            (Goal::Range { far: Some(far), .. }, Some(value)) if is_better(value, far, maximize) => {
                format!("a solution has the value {value}, which is better than the claimed bound {far}")
            }
            _ => return Ok(()),
        };
        Err(cause.into())
    }

    fn follows_from(&self, row: &Row, program: &Program) -> bool {
        let absurd = is_absurd(row.vector.is_empty(), row.sense, &row.bound);
        let Goal::Range { far: Some(far), .. } = self else { return absurd };
        let useless = if program.maximize { Sense::AtLeast } else { Sense::AtMost };
        absurd
            || (row.sense != useless
                && !is_better(&row.bound, far, program.maximize)
                && row.vector == program.objective)
    }

    fn show(&self, program: &Program) -> String {
        match self {
            Goal::Range { far: Some(far), .. } => format!("OBJ {} {far}", if program.maximize { "<=" } else { ">=" }),
            _ => "a contradiction".to_owned(),
        }
    }
}

/// Reads the `SOL` section. Each solution must satisfy both the problem and the copy.
fn best_solution(
    program: &Program,
    pairing: &Pairing,
    problem: &LinearProblem,
    words: &mut Words<impl BufRead>,
    target: &Target,
) -> Result<Option<(Rational, Point)>> {
    words.choice(&["SOL"])?;
    let mut best: Option<(Rational, Point)> = None;
    let objective = objective(program, pairing, target);
    for _ in 0..words.count()? {
        let (name, line) = (words.word()?.to_owned(), words.line());
        let point: Point =
            program.vector(words)?.into_iter().map(|(value, index)| (pairing.variables[index], value)).collect();
        target.budget.spend(problem.rows.len())?;
        if let Some(violation) = problem.violations(target.problem(), &point).first() {
            let cause = format!("the solution is not feasible: {}", violation.describe(target.problem()));
            return Err(Failure::invalid(cause).at(line).in_step(name));
        }
        let value = linear::value(&objective, &point);
        if best.as_ref().is_none_or(|best| is_better(&value, &best.0, program.maximize)) {
            best = Some((value, point));
        }
    }
    Ok(best)
}
