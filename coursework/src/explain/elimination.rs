//! Gaussian and Fourier-Motzkin elimination: the bounds on each variable, each combined pair, and back-substitution.

use farkas_problem::{Linear, Rational, Relation, Term};
use farkas_solver::worked::{Event, Inequality, Premise};
use rustc_hash::FxHashMap;

use super::{Narrator, Phase, Story};
use crate::notation::{self, range, scaled, sign};
use crate::page::markup::{formula, math, number, plain};

#[derive(Default)]
pub struct Elimination {
    labels: FxHashMap<usize, String>,
    /// The rows that are neither used up nor dropped.
    live: Vec<Inequality>,
    /// The unknown that is being eliminated, and its rows.
    stage: Option<(Term, Vec<Inequality>)>,
    /// The rows of the table that is being filled.
    lines: Vec<[String; 4]>,
    made: usize,
    substituting: bool,
}

fn rate(row: &Inequality, unknown: Term) -> Rational {
    row.form.parts.iter().find(|part| part.1 == unknown).map_or(Rational::ONE, |part| part.0.clone())
}

/// What the row compares the unknown with.
fn limit(row: &Inequality, unknown: Term) -> Linear {
    let mut limit = scaled(&row.form, &-rate(row, unknown).inverse());
    limit.parts.retain(|part| part.1 != unknown);
    limit
}

impl Elimination {
    fn start(&mut self, story: &mut Story, premises: &[Premise]) {
        let row = |(number, premise): (usize, &Premise)| Inequality {
            number,
            form: premise.form.clone(),
            relation: premise.relation,
        };
        let (labels, live) = (
            premises.iter().map(|premise| story.label(premise)).enumerate().collect(),
            premises.iter().enumerate().map(row).collect(),
        );
        *self = Elimination { labels, live, ..Elimination::default() };
        story.heading(1, "Variable elimination");
    }

    fn eliminate(&mut self, story: &mut Story, unknown: Term, rows: &[Inequality]) {
        self.live.retain(|live| rows.iter().all(|row| row.number != live.number));
        self.stage = Some((unknown, rows.to_vec()));
        let (terms, variable) = (story.terms, story.term(unknown));
        let end = |row: &Inequality| notation::form(terms, &limit(row, unknown));
        if let [equation @ Inequality { relation: Relation::Eq, .. }] = rows {
            story.heading(2, format!("Gauss: eliminating {variable}"));
            let label = &self.labels[&equation.number];
            return story.say(format!(
                "The equation {label} gives {}, which is put into the others.",
                formula!("{variable} = {}", end(equation))
            ));
        }
        story.heading(2, format!("Fourier-Motzkin: eliminating {variable}"));
        let (upper, lower): (Vec<&Inequality>, Vec<&Inequality>) =
            rows.iter().partition(|row| rate(row, unknown).is_positive());
        let line =
            |row: &Inequality, kind: &str, bound: String| [self.labels[&row.number].clone(), kind.to_owned(), bound];
        let lower_lines = lower
            .iter()
            .map(|row| line(row, "lower bound", formula!("{} {} {variable}", end(row), sign(row.relation, false))));
        let upper_lines = upper
            .iter()
            .map(|row| line(row, "upper bound", formula!("{variable} {} {}", sign(row.relation, false), end(row))));
        story.table(["", "", ""], lower_lines.chain(upper_lines));
        if rows.iter().all(|row| row.form.parts.len() == 1) {
            let ends = |side: &[&Inequality]| {
                side.iter().map(|row| (limit(row, unknown).constant, row.relation == Relation::Lt)).collect::<Vec<_>>()
            };
            let tightest = [
                ends(&lower).into_iter().max(),
                ends(&upper).into_iter().min_by_key(|(end, strict)| (end.clone(), !strict)),
            ];
            story.say(format!("The range left for {variable} is {}.", range(&variable, &tightest)));
        } else if lower.is_empty() || upper.is_empty() {
            let missing = if lower.is_empty() { "lower" } else { "upper" };
            story.say(format!("With no {missing} bound, {variable} can always satisfy these, so they are dropped."));
        }
    }

    fn combined(&mut self, story: &Story, row: &Inequality, parents: [usize; 2], factor: &Rational) {
        let Some((unknown, rows)) = &self.stage else { return };
        self.made += 1;
        let (label, [first, second]) =
            (formula!("({})", self.made), parents.map(|parent| self.labels[&parent].clone()));
        let mut result = notation::tidy(story.terms, &row.form, row.relation);
        if row.form.parts.is_empty() {
            result = if row.relation.holds(row.form.constant.sign()) { "true" } else { "false" }.into();
        }
        let find = |number: usize| {
            rows.iter().find(|row| row.number == number).map(|row| notation::form(story.terms, &limit(row, *unknown)))
        };
        self.lines.push(match parents.map(find) {
            [Some(low), Some(high)] => [
                label.clone(),
                format!("{first} with {second}"),
                formula!("{low} {} {high}", sign(row.relation, false)),
                result,
            ],
            _ => {
                self.live.retain(|live| live.number != parents[0]);
                let sum = notation::sum([(Rational::ONE, first), (factor.clone(), second)]);
                [label.clone(), sum, notation::constraint(story.terms, &row.form, row.relation), result]
            }
        });
        self.lines
            .last_mut()
            .filter(|line| plain(&line[2]) == plain(&line[3]))
            .into_iter()
            .for_each(|line| line[3].clear());
        self.labels.insert(row.number, label);
        self.live.extend((!row.form.parts.is_empty()).then(|| row.clone()));
    }

    fn flush(&mut self, story: &mut Story) {
        let lines = std::mem::take(&mut self.lines);
        if std::mem::take(&mut self.substituting) {
            story.heading(2, "Back-substitution");
            story.say("No contradiction is left. From the last variable to the first, each takes a value in the range that the values so far leave it.");
            return story.table(["range", "value"], lines.into_iter().map(|[range, value, ..]| [range, value]));
        }
        let made = lines.len();
        story.table(["", "from", "gives", "that is"], lines);
        let kept = &self.live[..self.live.len().saturating_sub(made)];
        if self.stage.take().is_some() && !kept.is_empty() {
            story.say(format!(
                "Unchanged: {}.",
                notation::listing(kept.iter().map(|row| self.labels[&row.number].clone()))
            ));
        }
    }
}

impl Narrator for Elimination {
    fn tell(&mut self, story: &mut Story, event: &Event) {
        if !(matches!(event, Event::Combined { .. }) || (matches!(event, Event::Range { .. }) && self.substituting)) {
            self.flush(story);
        }
        match event {
            Event::Rows(premises) => self.start(story, premises),
            Event::Eliminate { unknown, rows } => self.eliminate(story, *unknown, rows),
            Event::Combined { row, parents, factor } => self.combined(story, row, *parents, factor),
            Event::Dropped(numbers) => {
                self.live.retain(|row| !numbers.contains(&row.number));
                let weaker = notation::listing(numbers.iter().map(|number| self.labels[number].clone()));
                let dropped = if numbers.is_empty() {
                    String::new()
                } else {
                    format!(" Weaker than a parallel row, and dropped: {weaker}.")
                };
                story.say(format!(
                    "With this many rows, a pair that Chernikov's rule shows to be redundant is not combined.{dropped}"
                ));
            }
            Event::Range { unknown, limits, value } => {
                let variable = story.term(*unknown);
                self.substituting = true;
                self.lines.push([
                    range(&variable, limits),
                    math(format!("{variable} = {}", number(value))),
                    String::new(),
                    String::new(),
                ]);
            }
            Event::Infeasible { sum, .. } if story.phase == Phase::Elimination => {
                story.heading(2, "Contradiction");
                story.contradiction(sum);
            }
            _ => {}
        }
    }

    fn finish(&mut self, story: &mut Story) {
        self.flush(story);
    }
}
