//! Worked solutions in the style of the standard course. Each relaxation's outcome is certified from its own tableau.

mod duality;
mod graphical;
mod integers;
mod layout;
mod pivots;

use farkas_certificates::Claim;
use farkas_problem::{Problem, Rational};
use farkas_solver::worked::Choices;
use farkas_solver::{Method, Proof};

use super::exercise::Exercise;
use super::story::Story;
use super::{Explanation, READABLE};
use crate::choice::Variant;
use crate::input::{self, unusable};
use crate::judge::{Answer, Answers};
use crate::notation;
use crate::page::Page;
use crate::page::markup::{code, formula, name};
use crate::picture::Plane;
use crate::standard::{Goal, Outcome, Program, Run, Sense, Tableau};
use crate::{Judge, Trouble};
use pivots::Pivots;

/// What the lesson has found out about the problem itself.
enum Finding {
    Best(Vec<Rational>),
    NoSolution,
    /// The claim of a ray, for a program without integers.
    Unbounded(Claim),
    /// The relaxation is unbounded, which leaves two answers.
    Endless,
    /// The tree has grown too large.
    Open,
}

/// One worked solution, as it is being told.
struct Lesson<'a> {
    story: Story<'a>,
    judge: &'a Judge,
    exercise: &'a Exercise,
    pivots: Pivots,
}

pub(super) fn explain(
    problem: &mut Problem,
    mut page: Page,
    exercise: &Exercise,
    judge: &Judge,
) -> Result<Explanation, Trouble> {
    let mut program = Program::of(problem)?;
    refuse_misfits(&program, exercise)?;
    // The story borrows the problem, and the checker needs a graph that it can add to.
    let mut own = problem.clone();
    let story = Story::new(problem, 0, 0, &mut page, Choices::default());
    let pivots = Pivots::new(&program, exercise, if exercise.full { usize::MAX } else { READABLE });
    let mut lesson = Lesson { story, judge, exercise, pivots };
    lesson.story.plane = Plane::new(program.system());
    if let Some(plane) = &mut lesson.story.plane {
        plane.integer = [0, 1].map(|axis| program.variables[axis].is_integer);
    }
    lesson.story.heading(1, "Problem");
    state(&mut lesson.story, &program, &lesson.pivots.objective);
    if exercise.method == Method::Gomory {
        integers::clear_denominators(&mut lesson.story, &mut program);
    }
    let finding = lesson.tell(&program)?;
    let answer = answer(&mut own, &program, finding, judge)?;
    let is_cut_short = lesson.pivots.is_out_of_room();
    lesson.story.conclude(&answer, is_cut_short);
    let is_complete = !matches!(answer.claim, Claim::Unknown {} | Claim::Bounds { .. });
    Ok(Explanation { page, claims: vec![answer.verdict], is_complete })
}

fn refuse_misfits(program: &Program, exercise: &Exercise) -> Result<(), Trouble> {
    let Exercise { method, variant, order, eliminate, at, branch, .. } = exercise;
    let is_for_integers = matches!(method, Method::BranchAndBound | Method::Gomory) || !branch.is_empty();
    let unknown = branch.iter().find(|own| program.place(&input::name(own)).is_none());
    unusable(if !is_for_integers && !matches!(method, Method::Auto | Method::Simplex) {
        format!("the standard course has no method {}; leave `--style` out", method.name())
    } else if !order.is_empty() || !eliminate.is_empty() || at.is_some() {
        "`--order`, `--eliminate` and `--at` are for the general style; here `--basic` gives the first tableau".into()
    } else if is_for_integers && !program.has_integers() {
        "there is nothing to branch on or to cut: no variable is an integer".into()
    } else if let Some(unknown) = unknown {
        format!("the problem has no variable {}", input::quoted(unknown))
    } else if *variant == Some(Variant::Graphical) && program.variables.len() != 2 {
        format!("the graphical method is for two variables, and the problem has {}", program.variables.len())
    } else {
        return Ok(());
    })
}

/// The program as a textbook prints it.
fn state(story: &mut Story, program: &Program, objective: &str) {
    let sum = formula!("{objective} = {}", program.show_sum(&program.costs, &program.constant));
    story.say(match program.maximize {
        Some(maximize) => format!("{} {sum}, subject to", if maximize { "Maximize" } else { "Minimize" }),
        None => "Find a solution of".into(),
    });
    let those = |test: &dyn Fn(Option<Sense>, bool) -> bool| {
        notation::commas(
            program.variables.iter().filter(|own| test(own.sign, own.is_integer)).map(|own| name(&own.name)),
        )
    };
    let kinds = [
        (those(&|sign, _| sign == Some(Sense::AtLeast)), formula!("≥ 0")),
        (those(&|sign, _| sign == Some(Sense::AtMost)), formula!("≤ 0")),
        (those(&|sign, _| sign.is_none()), "free".into()),
        (those(&|_, is_integer| is_integer), "integer".into()),
    ];
    let kinds = kinds.into_iter().filter(|kind| !kind.0.is_empty());
    let constraints = program.constraints.iter().map(|own| [name(&own.label), program.show(own)]);
    story.table(["", ""], constraints.chain(kinds.map(|(names, kind)| [String::new(), format!("{names} {kind}")])));
}

impl Lesson<'_> {
    fn tell(&mut self, program: &Program) -> Result<Finding, Trouble> {
        let mut tableau = self.first_tableau(program)?;
        let is_graphical = self.exercise.variant == Some(Variant::Graphical);
        if !is_graphical {
            pivots::standard_form(&mut self.story, &tableau);
        }
        self.pivots.is_silent = is_graphical;
        let outcome = self.run(&mut tableau)?;
        self.pivots.is_silent = false;
        let path = std::mem::take(&mut self.pivots.path);
        if program.variables.len() == 2 {
            graphical::tell(self, &tableau, &outcome, &path, is_graphical)?;
        }
        Ok(match outcome {
            Outcome::Infeasible(weights) => {
                duality::contradiction(&mut self.story, program, &weights);
                Finding::NoSolution
            }
            Outcome::Unbounded(_) if program.has_integers() => {
                self.story.say("So the program itself is unbounded, unless it has no integer solution at all.");
                Finding::Endless
            }
            Outcome::Unbounded(column) => {
                duality::without_optimum(
                    &mut self.story,
                    program,
                    "infeasible, since any prices would bound the objective",
                );
                Finding::Unbounded(tableau.unbounded(column))
            }
            Outcome::Optimal if program.has_integers() => integers::tell(self, tableau)?,
            Outcome::Optimal => {
                if program.maximize.is_some() && !program.constraints.is_empty() && !is_graphical {
                    duality::tell(self, &tableau)?;
                }
                Finding::Best(tableau.point())
            }
        })
    }

    fn first_tableau(&self, program: &Program) -> Result<Tableau, Trouble> {
        let (is_dual, basic) = (self.exercise.variant == Some(Variant::DualSimplex), &self.exercise.basic);
        let mut tableau = Tableau::new(program, !is_dual && basic.is_empty());
        if !basic.is_empty() {
            tableau.rebase(&basic.iter().map(|own| input::name(own)).collect::<Vec<_>>())?;
            if tableau.rows.iter().all(|row| !tableau.is_artificial(row.basic)) {
                tableau.drop_artificials();
            }
        }
        if (is_dual || !tableau.is_feasible()) && (tableau.has_artificials() || !tableau.is_dual_feasible()) {
            return unusable(format!(
                "the dual simplex starts from a basis in which no variable improves the objective, and this is none; \
                 give one with {}, or take {}",
                code("--basic"),
                code("--method two-phase")
            ));
        }
        Ok(tableau)
    }

    /// Pivots to the end, and has the checker confirm the outcome.
    fn run(&mut self, tableau: &mut Tableau) -> Result<Outcome, Trouble> {
        let first = if self.exercise.variant == Some(Variant::BigM) { Goal::Penalised } else { Goal::Feasibility };
        let watch = &mut |tableau: &Tableau, event| self.pivots.tell(&mut self.story, tableau, event);
        let rule = self.exercise.rule.unwrap_or_default();
        let outcome = Run { rule, budget: &self.judge.budget, watch }.solve(tableau, first)?;
        tableau.confirm(self.judge, &outcome).map(|()| outcome)
    }
}

/// The checked answer to the user's own problem, with the lesson's point or ray in it.
fn answer(problem: &mut Problem, program: &Program, finding: Finding, judge: &Judge) -> Result<Answer, Trouble> {
    let accept = |problem: &mut Problem, claim| judge.accept(problem, Proof::default(), claim).map_err(Trouble::ours);
    match finding {
        Finding::Unbounded(claim) => {
            return Ok(Answer { verdict: accept(problem, claim.clone())?, claim, reason: None });
        }
        Finding::Open => {
            let reason = Some("the tree is still open, and may never end; the general style bounds it".into());
            return Ok(Answer { claim: Claim::Unknown {}, verdict: "unknown".into(), reason });
        }
        _ => {}
    }
    let mut answer = Answers::new(judge).next(judge, problem, Method::Auto, None)?;
    let agrees = match (&finding, &answer.claim) {
        (Finding::Best(point), Claim::Optimal { value, .. }) => program.worth(point) == *value,
        (Finding::Best(_), Claim::Sat { .. }) | (Finding::NoSolution, Claim::Unsat { .. }) => true,
        (Finding::Endless, _) | (_, Claim::Unknown {} | Claim::Bounds { .. }) => true,
        _ => false,
    };
    if let (Finding::Best(point), Claim::Optimal { model, .. } | Claim::Sat { model }) = (finding, &mut answer.claim) {
        *model = program.system().model(&point);
        accept(problem, Claim::Sat { model: model.clone() })?;
    }
    if agrees { Ok(answer) } else { Err(Trouble::Wrong("the tableau and the solver differ".into()).ours()) }
}
