//! The general simplex: each tableau with its bounds and assignment, each pivot with its reason, and the conflict.

use farkas_problem::{Rational, Term};
use farkas_solver::worked::{Event, Tableau};

use super::{Narrator, Phase, Story};
use crate::notation::{self, listing};
use crate::page::markup::{formula, math, number};
use crate::page::{Block, Ink};
use crate::slacks::{Variable, delta};

#[derive(Default)]
pub struct Simplex {
    /// The last tableau that was told in this run.
    last: Option<Tableau>,
    pivots: usize,
    /// The form that the pivots push up, once all bounds hold.
    gain: Option<Vec<(Rational, Term)>>,
    /// Past the box of the bound B, a tree tells the rest.
    is_silent: bool,
}

fn is_hidden(story: &Story, variable: &Variable) -> bool {
    story.slacks.is_hidden(story.terms, &story.choices, variable)
}

/// Neither basic nor non-basic: a slack without bounds, whose row the solver does not keep.
fn is_asleep(story: &Story, variable: &Variable) -> bool {
    let is_unknown = variable.column.owner.is_some_and(|owner| story.slacks.of_literal(Some(owner)).is_none());
    !is_unknown && variable.column.row.is_none() && variable.column.bounds == [None, None]
}

/// What the hidden slacks of a typed tableau add to a row.
fn constant(story: &Story, view: &[Variable], basic: &Variable) -> Rational {
    let hidden = basic.column.row.iter().flatten().filter(|entry| is_hidden(story, &view[entry.1]));
    Rational::dot(hidden.map(|(rate, place)| (rate, &view[*place].column.value.real)))
}

/// `x = 1/2 s1 - y`.
pub fn row(story: &Story, view: &[Variable], basic: &Variable) -> String {
    let entries = basic.column.row.iter().flatten().filter(|entry| !is_hidden(story, &view[entry.1]));
    let parts = entries.map(|(rate, place)| (rate.clone(), view[*place].shown()));
    formula!("{} = {}", basic.shown(), notation::sum(parts.chain([(constant(story, view, basic), String::new())])))
}

fn bounds(variable: &Variable) -> String {
    let ends =
        variable.column.bounds.each_ref().map(|end| end.as_ref().map(|end| (end.real.clone(), !end.delta.is_zero())));
    match ends {
        [Some(_), Some(_)] => notation::range(&variable.shown(), &ends),
        _ => variable.bound(false) + &variable.bound(true),
    }
}

/// The basic variables down the side, the non-basic ones along the top, and the values and bounds of both at the ends.
pub fn show(story: &mut Story, view: &[Variable]) {
    let is_shown = |variable: &Variable| !is_hidden(story, variable) && !is_asleep(story, variable);
    let top: Vec<usize> =
        (0..view.len()).filter(|&place| view[place].column.row.is_none() && is_shown(&view[place])).collect();
    let line = |first: String, cell: &dyn Fn(usize) -> String, last: [String; 2]| -> Vec<String> {
        [first].into_iter().chain(top.iter().map(|&place| cell(place))).chain(last).collect()
    };
    let mut rows = vec![line(String::new(), &|place| view[place].shown(), ["value".into(), "bounds".into()])];
    for (variable, entries) in view.iter().filter_map(|variable| Some((variable, variable.column.row.as_ref()?))) {
        let rate =
            |place: usize| entries.iter().find(|entry| entry.1 == place).map_or(math(0), |entry| number(&entry.0));
        let verdict = if variable.violation().is_some() { " (violated)" } else { "" };
        rows.push(line(variable.shown(), &rate, [delta(&variable.column.value), bounds(variable) + verdict]));
    }
    rows.push(line("value".into(), &|place| delta(&view[place].column.value), Default::default()));
    if top.iter().any(|&place| !bounds(&view[place]).is_empty()) {
        rows.push(line("bounds".into(), &|place| bounds(&view[place]), Default::default()));
    }
    let constants = view.iter().filter(|own| own.column.row.is_some()).map(|own| constant(story, view, own));
    let constants: Vec<Rational> = constants.collect();
    if constants.iter().any(|own| !own.is_zero()) {
        let cells =
            ["constant".into()].into_iter().chain(constants.iter().map(number)).chain(std::iter::repeat(String::new()));
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.insert(top.len() + 1, cell));
    }
    story.push(Block::Table(rows));
}

fn is_slack(story: &Story, variable: &Variable) -> bool {
    variable.column.owner.is_none_or(|owner| story.slacks.of_literal(Some(owner)).is_some())
}

/// `s1 = x + y`, for the slacks among these variables.
pub fn definitions<'a>(story: &Story, variables: impl IntoIterator<Item = &'a Variable>) -> Vec<String> {
    let slacks = variables.into_iter().filter(|variable| is_slack(story, variable) && !is_hidden(story, variable));
    slacks.map(|slack| formula!("{} = {}", slack.shown(), notation::parts(story.terms, &slack.column.form))).collect()
}

fn introduce(story: &mut Story, view: &[Variable]) {
    story.heading(1, "Simplex");
    let slacks = definitions(story, view);
    if !slacks.is_empty() {
        story.say(format!("Slack variables turn the constraints into bounds: {}.", listing(slacks)));
    }
    if view.iter().flat_map(|variable| variable.column.bounds.iter().flatten()).any(|bound| !bound.delta.is_zero()) {
        story.say(format!(
            "A strict bound such as {} is read as {}, for a small enough {}.",
            math("s < 3"),
            math("s ≤ 3 − δ"),
            math("δ > 0")
        ));
    }
    let order: Vec<String> = view.iter().filter(|variable| !is_hidden(story, variable)).map(Variable::shown).collect();
    story.say(format!("Bland's rule takes the first suitable variable in the order {}.", order.join(", ")));
    show(story, view);
}

fn direction(upwards: bool) -> &'static str {
    if upwards { "rise" } else { "fall" }
}

fn reason(before: &[Variable], after: &[Variable], [leaving, entering]: [usize; 2]) -> String {
    let (out, into) = (&before[leaving], &before[entering]);
    let moves = direction(after[entering].column.value > into.column.value);
    let target = formula!("{} = {}", out.shown(), delta(&after[leaving].column.value));
    match out.violation() {
        Some(above) => format!(
            "The first basic variable out of its bounds is {}, which violates {}. The first variable of its row that can repair it is {}, \
             which must {moves} until {target}.",
            formula!("{} = {}", out.shown(), delta(&out.column.value)),
            out.bound(above),
            into.shown()
        ),
        None if after[entering].column.value == into.column.value => {
            format!(
                "The first variable that would help is {}, but {target} is at its bound, so no value changes.",
                into.shown()
            )
        }
        None => format!(
            "The first variable that helps is {}. It can {moves} until {target} reaches its bound.",
            into.shown()
        ),
    }
}

/// Tells the row of the conflict, and returns the constraint that its basic variable stands for.
fn conflict(story: &mut Story, view: &[Variable]) -> Option<Term> {
    let (basic, above) = view
        .iter()
        .filter(|variable| variable.column.row.is_some())
        .find_map(|variable| Some((variable, variable.violation()?)))?;
    let entries = basic.column.row.iter().flatten().filter(|entry| !is_hidden(story, &view[entry.1]));
    let stops: Vec<String> = entries.map(|(rate, place)| view[*place].bound(rate.is_positive() != above)).collect();
    let held =
        if stops.is_empty() { "has no variable to move".to_owned() } else { format!("is held by {}", listing(stops)) };
    let row = row(story, view, basic);
    story.say(format!(
        "{} must {} to satisfy {}, but its row {row} {held}.",
        basic.shown(),
        direction(!above),
        basic.bound(above)
    ));
    basic.column.owner
}

impl Simplex {
    fn tableau(&mut self, story: &mut Story, tableau: &Tableau, pivot: Option<[usize; 2]>) {
        let view = story.slacks.view(story.terms, tableau);
        match (self.last.replace(tableau.clone()), pivot) {
            (Some(last), Some([moved, same])) if moved == same => {
                let upwards = view[moved].column.value > story.slacks.view(story.terms, &last)[moved].column.value;
                story.heading(2, format!("Moving {}", view[moved].shown()));
                story.say(format!(
                    "{} can {} until it meets its own bound {}, before any other variable meets one. So it stays non-basic.",
                    view[moved].shown(),
                    direction(upwards),
                    view[moved].bound(upwards)
                ));
                show(story, &view);
            }
            (Some(last), Some(pair)) => {
                let before = story.slacks.view(story.terms, &last);
                self.pivots += 1;
                story.heading(
                    2,
                    format!("Pivot {}: {} and {}", self.pivots, view[pair[0]].shown(), view[pair[1]].shown()),
                );
                story.say(reason(&before, &view, pair));
                show(story, &view);
            }
            (Some(last), None) if self.gain.is_some() && last.columns.len() < view.len() => {
                let definition = listing(definitions(story, &view[last.columns.len()..]));
                story.say(format!("The objective gets a row of its own, {definition}."));
                show(story, &view);
            }
            (Some(_), None) if self.gain.is_some() => {}
            _ => {
                self.pivots = 0;
                introduce(story, &view);
            }
        }
    }
}

impl Narrator for Simplex {
    fn tell(&mut self, story: &mut Story, event: &Event) {
        match event {
            Event::Question(_) | Event::Case { .. } | Event::Trail { .. } => *self = Simplex::default(),
            Event::Box { .. } => self.is_silent = true,
            _ if story.phase != Phase::Simplex || self.is_silent => {}
            Event::Infeasible { sum, from_row } => {
                story.heading(2, "Conflict");
                let view = self.last.take().filter(|_| *from_row).map(|last| story.slacks.view(story.terms, &last));
                let owner = view.and_then(|view| conflict(story, &view));
                // With the multiplier 1 for the violated constraint, the others are the entries of its row.
                let own = sum.iter().find(|part| owner.is_some() && part.1.literal == owner && !part.0.is_zero());
                let unit = own.map_or(Rational::ONE, |own| own.0.abs());
                story.contradiction(
                    &sum.iter().map(|(weight, premise)| (weight / &unit, premise.clone())).collect::<Vec<_>>(),
                );
            }
            // The pivots of a search that starts again would repeat those of the first.
            Event::Tableau { .. } | Event::Improve(_) if story.is_improving => {}
            Event::Tableau { tableau, pivot } => self.tableau(story, tableau, *pivot),
            Event::Improve(gain) => {
                let (form, goal) = match story.objective {
                    Some(objective) if objective.maximize => (gain.clone(), "large"),
                    _ => (gain.iter().map(|(factor, unknown)| (-factor, *unknown)).collect(), "small"),
                };
                story.say(format!(
                    "All bounds hold. Next, {} is made as {goal} as they allow.",
                    notation::parts(story.terms, &form)
                ));
                self.gain = Some(gain.clone());
            }
            Event::Endless => story.say("A variable that improves it can move for ever without meeting a bound."),
            Event::Feasible(point) => {
                story.say(format!(
                    "All bounds hold{}{}.",
                    if point.is_empty() { "" } else { " at " },
                    notation::point(story.terms, point)
                ));
                story.plane.iter_mut().for_each(|plane| plane.mark(story.terms, point, Ink::Plain));
            }
            _ => {}
        }
    }
}
