//! Worked solutions: the events of the solver's own run, told in the textbook's words, and then the checker's verdict.
//!
//! Each family of methods has a [`Narrator`] in a file of its own, listed in [`narrators`]. Every narrator is shown every
//! event, and passes over those that are not its business.

mod cdcl;
mod certificate;
mod elimination;
mod equality;
mod exercise;
mod nonlinear;
mod outline;
mod recorder;
mod simplex;
mod standard;
mod story;
mod tree;

use farkas_certificates::Claim;
use farkas_problem::Problem;
use farkas_solver::worked::Event;
use farkas_solver::{Method, Proof};

use crate::input::unusable;
use crate::judge::{Answer, Answers, clauses};
use crate::page::Page;
use crate::page::markup::code;
use crate::{Judge, Trouble};
pub use certificate::Retelling;
pub use exercise::Exercise;
use recorder::Recorder;
use story::{Phase, Story};

/// About how many lines a trace may have, unless all of it is asked for.
const READABLE: usize = 1500;

trait Narrator {
    fn tell(&mut self, story: &mut Story, event: &Event);
    /// Every narrator hears of an event here before any tells it, so that what is unsaid comes before a new heading.
    fn pause(&mut self, story: &mut Story, next: &Event) {
        if matches!(next, Event::Question(_) | Event::Case { .. } | Event::Clause(_) | Event::Trail { .. }) {
            self.finish(story);
        }
    }
    /// A search is over.
    fn finish(&mut self, _story: &mut Story) {}
}

/// The Boolean search has nothing to tell about a conjunction of polynomial constraints.
fn narrators(story: &Story, events: &[Event]) -> Vec<Box<dyn Narrator>> {
    let is_polynomial = events.iter().any(|event| matches!(event, Event::Nonlinear(_)))
        && nonlinear::is_conjunction(story.problem, story.query);
    let mut narrators: Vec<Box<dyn Narrator>> = vec![
        Box::<nonlinear::Nonlinear>::default(),
        Box::<tree::Tree>::default(),
        Box::<simplex::Simplex>::default(),
        Box::<elimination::Elimination>::default(),
    ];
    narrators.extend((!is_polynomial).then(|| Box::<cdcl::Cdcl>::default() as _));
    narrators
}

pub struct Explanation {
    pub page: Page,
    /// The checker's verdict on each question.
    pub claims: Vec<String>,
    /// Whether every question has a full answer.
    pub is_complete: bool,
}

/// Solves the problem by the exercise's method, and tells how.
pub fn explain(problem: &mut Problem, title: &str, exercise: &Exercise, judge: &Judge) -> Result<Explanation, Trouble> {
    let page = Page { title: format!("Worked solution of {}", code(title)), ..Page::default() };
    if exercise.is_standard()? {
        return standard::explain(problem, page, exercise, judge);
    }
    let Exercise { method, eliminate, branch, basic, at, .. } = exercise;
    let is_free =
        *method == Method::Auto && at.is_none() && [eliminate, branch, basic].iter().all(|own| own.is_empty());
    match equality::abstracted(problem).filter(|_| is_free) {
        Some(mut abstracted) => observe(&mut abstracted, Some(problem), page, exercise, judge),
        None => observe(problem, None, page, exercise, judge),
    }
}

/// Has the checker confirm, for the user's own problem, an answer that was found for its abstraction.
fn carry_over(original: &mut Problem, answer: &Answer, judge: &Judge) -> Result<(), Trouble> {
    match &answer.claim {
        Claim::Sat { .. } => {
            judge.accept(original, Proof::default(), answer.claim.clone()).map(drop).map_err(Trouble::ours)
        }
        Claim::Unsat { .. } => {
            let given = clauses(original, 0);
            judge.rule_out(&mut original.terms, given, "the problem has a solution, and its abstraction none")
        }
        _ => Ok(()),
    }
}

/// Solves every query in front of an observer. The problem may be the abstraction of an original one.
fn observe(
    problem: &mut Problem,
    mut original: Option<&mut Problem>,
    mut page: Page,
    exercise: &Exercise,
    judge: &Judge,
) -> Result<Explanation, Trouble> {
    let (mut answers, mut claims, mut is_complete) = (Answers::new(judge), Vec::new(), true);
    let mut room = if exercise.full { usize::MAX } else { READABLE };
    while answers.query < problem.queries.len() {
        let (query, objective) = (answers.query, answers.settled.len());
        let method = exercise.method_for(problem, query)?;
        let recorder = Recorder::new(exercise.choices(problem, query, method)?, room);
        let answer = answers.next(judge, problem, method, Some(&recorder))?;
        original.iter_mut().try_for_each(|original| carry_over(original, &answer, judge))?;
        let (choices, events, told) = recorder.finish(&mut room);
        if matches!(answer.claim, Claim::Unknown {})
            && method != Method::Auto
            && events.len() <= 1
            && judge.budget.look().is_ok()
            && told == events.len()
            && room > 0
        {
            return unusable(answer.reason.unwrap_or_default());
        }
        let mut story = Story::new(problem, query, objective, &mut page, choices);
        if let Some(Event::Tableau { tableau, .. }) = events.iter().find(|event| matches!(event, Event::Tableau { .. }))
        {
            let view = story.slacks.view(story.terms, tableau);
            exercise.confirm_start(&story.choices, &view)?;
        }
        story.state_problem();
        (story.method, story.is_stopped) = (method, room == 0 || judge.budget.look().is_err());
        (story.is_full, story.is_abstraction) = (exercise.full, original.is_some());
        let mut narrators = narrators(&story, &events);
        for (place, event) in events.iter().enumerate() {
            story.is_muted = place >= told;
            narrators.iter_mut().for_each(|narrator| narrator.pause(&mut story, event));
            story.follow(event);
            narrators.iter_mut().for_each(|narrator| narrator.tell(&mut story, event));
        }
        narrators.iter_mut().for_each(|narrator| narrator.finish(&mut story));
        story.conclude(&answer, room == 0);
        is_complete &= !matches!(answer.claim, Claim::Unknown {} | Claim::Bounds { .. });
        claims.push(answer.verdict);
    }
    Ok(Explanation { page, claims, is_complete })
}
