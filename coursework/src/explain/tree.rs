//! Branch and bound with Gomory cuts: where the bound B comes from, each node, each cut, and why each leaf is closed.

use farkas_certificates::BoundMethod;
use farkas_problem::{Linear, Rational, Relation, Sort, Term};
use farkas_solver::worked::{Event, Point, Tableau, value_at};

use super::outline::Outline;
use super::{Narrator, Phase, Story, simplex};
use crate::notation::{self, listing, set, tuple};
use crate::page::Ink;
use crate::page::markup::{formula, math, number};

#[derive(Default)]
pub struct Tree {
    outline: Outline,
    point: Point,
    /// The node in hand is closed by the best solution, so its refutation needs no telling.
    is_closed: bool,
}

fn tell_box(story: &mut Story, event: &Event) {
    let Event::Box { unknowns, method, b, bound, generators: [points, directions] } = event else { return };
    let (n, bound) = (unknowns.len(), Rational::from(bound.clone()));
    story.heading(1, "The bound B");
    story.say("The relaxation is unbounded, so branching alone might never end.");
    story.say(if *method == BoundMethod::Generators {
        let axes = formula!("({})", notation::commas(unknowns.iter().map(|&unknown| story.term(unknown))));
        let [hull, cone] = [points, directions].map(|vectors| set(vectors.iter().map(tuple)));
        format!(
            "In the coordinates {axes} it is hull {hull} + cone {cone}. No coordinate there is larger than {}.",
            formula!("b = {}", number(b))
        )
    } else {
        format!(
            "By Hadamard's inequality, it has generators with no coordinate larger than {}.",
            formula!("b = {}", number(b))
        )
    });
    let exact = b * Rational::from(1 + n as i64);
    story.say(format!(
        "Taking whole multiples of the directions off a solution leaves a solution. So if there is one, there is one within {}{}, \
         and each integer variable gets the bounds {} and {}.",
        formula!("B = b(1 + n) = {} · (1 + {n}) = {}", number(b), number(&exact)),
        if exact == bound { "" } else { ", rounded up" },
        number(&-&bound),
        number(&bound)
    ));
    story.plane.iter_mut().for_each(|plane| plane.bound = Some(bound.clone()));
}

fn tell_cut(story: &mut Story, tableau: &Tableau, basic: usize, distances: &[(Rational, usize, bool)], cut: &Linear) {
    let view = story.slacks.view(story.terms, tableau);
    let (variable, simplified) = (&view[basic], notation::tidy(story.terms, cut, Relation::Le));
    story.cuts.push(cut.clone());
    let unnamed = simplex::definitions(
        story,
        view.iter().filter(|variable| variable.column.owner.is_none() && variable.column.bounds != [None, None]),
    );
    story.say(format!(
        "Gomory cut {}, from this tableau{}{}:",
        story.cuts.len(),
        if unnamed.is_empty() { "" } else { ", in which " },
        listing(unnamed)
    ));
    simplex::show(story, &view);
    let (mut sets, mut parts) = (<[Vec<String>; 4]>::default(), Vec::new());
    for (factor, place, upper) in distances {
        let other = &view[*place];
        let upper = *upper != other.scale.is_negative();
        let is_falling = variable.column.row.iter().flatten().any(|entry| entry.1 == *place && entry.0.is_negative());
        sets[2 * usize::from(upper) + usize::from(is_falling)].push(other.shown());
        let (at, sign) = (&other.column.value.real, Rational::from(if upper { -1 } else { 1 }));
        let mut distance = [(sign.clone(), other.shown()), (-(at * sign), String::new())];
        distance.rotate_left(usize::from(upper));
        parts.push((factor / other.scale.abs(), formula!("({})", notation::sum(distance))));
    }
    let value = &variable.column.value.real;
    let sets =
        ["L⁺", "L⁻", "U⁺", "U⁻"].into_iter().zip(sets).map(|(name, members)| formula!("{name} = {}", set(members)));
    story.table(
        ["", ""],
        [
            ["row".into(), simplex::row(story, &view, variable)],
            [
                "fraction".into(),
                formula!(
                    "c = {0} − ⌊{0}⌋ = {1}",
                    if value.is_negative() { format!("({})", number(value)) } else { number(value) },
                    number(&value.fraction())
                ),
            ],
            ["sets".into(), notation::commas(sets)],
            ["cut".into(), formula!("{} ≥ 1", notation::sum(parts))],
            ["simplified".into(), simplified.clone()],
        ],
    );
    if story.cuts.len() == 1 {
        story.say(format!(
            "{} holds the variables of the row at their lower bounds and {} those at their upper bounds, by the sign of their coefficient {}. \
             The distance from the bound has the factor {} in {} and {}, and {} in {} and {}. The slack of an equation cannot move, and is left out.",
            math("L"), math("U"), math("a"), math("|a|/(1 − c)"), math("L⁺"), math("U⁻"), math("|a|/c"), math("L⁻"), math("U⁺")
        ));
    }
    story.plane.iter_mut().for_each(|plane| plane.line(story.terms, cut, Ink::Cut, simplified.clone()));
}

impl Tree {
    fn feasible(&mut self, story: &mut Story, point: &Point) {
        let terms = story.terms;
        let is_whole = point.iter().all(|(&unknown, value)| terms.sort(unknown) != Sort::Int || value.is_integer());
        let worth =
            story.objective.map(|objective| number(&value_at(&terms.linear([(Rational::ONE, objective.term)]), point)));
        story.say(format!(
            "The relaxation has the solution {}{}.{}",
            notation::point(terms, point),
            worth.map_or(String::new(), |worth| format!(", with the objective value {worth}")),
            match (is_whole, story.objective) {
                (true, None) => " It is integral where it must be, so the search ends here.",
                (true, Some(_)) => " It is integral where it must be.",
                (false, _) => "",
            }
        ));
        let mut values: Vec<_> = point.iter().collect();
        notation::sort_naturally(terms, &mut values, |entry| *entry.0);
        let ink = if is_whole { Ink::Solution } else { Ink::Region };
        self.outline.describe(tuple(values.into_iter().map(|entry| entry.1)), ink);
        story.plane.iter_mut().for_each(|plane| plane.mark(terms, point, Ink::Plain));
        self.point = point.clone();
    }

    fn close(&mut self, story: &mut Story, best: &Rational, is_new: bool) {
        self.is_closed = true;
        if is_new {
            story.say("It is the best solution so far. Nothing in this node is better, so the node is closed.");
            self.outline.remark(format!("best so far, {}", number(best)), Ink::Solution);
        } else {
            story.say(format!("That is no better than {}, the best so far, so the node is pruned.", number(best)));
            self.outline.remark("pruned".into(), Ink::Cut);
        }
    }

    fn split(&mut self, story: &mut Story, unknown: Term, sides: [Term; 2]) {
        let [below, above] = sides.map(|side| story.term(side));
        let value =
            formula!("{} = {}", story.term(unknown), number(&self.point.get(&unknown).cloned().unwrap_or_default()));
        story.say(format!("Since {value} is not an integer, the node is split into {below} and {above}."));
        self.outline.split([below, above]);
        for (form, _) in sides.into_iter().filter_map(|side| story.terms.constraint(side)) {
            story.plane.iter_mut().for_each(|plane| plane.line(story.terms, &form, Ink::Branch, String::new()));
        }
    }
}

impl Narrator for Tree {
    fn tell(&mut self, story: &mut Story, event: &Event) {
        match event {
            Event::Box { .. } => tell_box(story, event),
            Event::Root => {
                self.finish(story);
                story.heading(1, "The search for integers");
                self.outline.start(story);
            }
            _ if story.phase != Phase::Tree => {}
            Event::Feasible(point) => self.feasible(story, point),
            Event::Endless => story.say("The objective is unbounded on the relaxation."),
            Event::Cut { tableau, basic, distances, cut } => tell_cut(story, tableau, *basic, distances, cut),
            Event::Split { unknown, sides } => self.split(story, *unknown, *sides),
            Event::Branch { depth, side } => self.outline.enter(story, *depth, &story.term(*side)),
            Event::Closed { best, is_new } => self.close(story, best, *is_new),
            Event::Abandoned => {
                story.say("There is no solution yet, and this tree might never end. The search starts again.")
            }
            Event::Infeasible { .. } if std::mem::take(&mut self.is_closed) => {}
            Event::Infeasible { sum, .. } => {
                story.contradiction(sum);
                self.outline.describe("infeasible".into(), Ink::Cut);
            }
            _ => {}
        }
    }

    fn finish(&mut self, story: &mut Story) {
        self.outline.finish(story);
    }
}
