//! Branch and bound for nonlinear integers. The narrators of the real methods tell what happens inside each node.

use farkas_problem::Rational;
use farkas_solver::worked::Progress;

use super::{Names, Part, Story};
use crate::explain::outline::Outline;
use crate::notation::{self, commas};
use crate::page::Ink;
use crate::page::markup::{formula, number};
use crate::polynomial::{self, enclosed};

#[derive(Default)]
pub struct Tree {
    outline: Outline,
    /// The real solution of the node in hand, where the method has told it.
    found: Option<String>,
}

impl Part for Tree {
    fn tell(&mut self, story: &mut Story, _: &Names, progress: &Progress) {
        match progress {
            _ if !story.has_integers => {}
            Progress::Root { limit } => {
                if self.outline.is_started() {
                    self.outline.finish(story);
                    story.heading(1, format!("The search again, to depth {limit}"));
                } else {
                    story.heading(1, "Branch and bound over the reals");
                    story.say("Each node is decided over the reals; below the root, intervals are tried first.");
                }
                self.outline.start(story);
            }
            Progress::Found(point) => {
                let mut point = point.clone();
                notation::sort_naturally(story.terms, &mut point, |entry| entry.0);
                self.found = Some(formula!("({})", commas(point.iter().map(|entry| enclosed(&entry.1)))));
            }
            Progress::Fractional { unknown, floor } => {
                let [x, below, above] = [story.term(*unknown), number(floor), number(&(floor + Rational::ONE))];
                let (between, sides) =
                    (formula!("{below} < {x} < {above}"), [formula!("{x} ≤ {below}"), formula!("{x} ≥ {above}")]);
                story.say(format!(
                    "The real solution has {between}, so the node is split into {} and {}.",
                    sides[0], sides[1]
                ));
                self.outline.describe(self.found.take().unwrap_or(between), Ink::Region);
                self.outline.split(sides);
            }
            Progress::Branch { depth, side } => {
                self.outline.enter(story, *depth, &polynomial::condition(story.terms, side))
            }
            Progress::Leaf { is_solved: Some(true) } => {
                story.say("It is integral where it must be.");
                self.outline.describe(self.found.take().unwrap_or("solved".into()), Ink::Solution);
            }
            Progress::Leaf { is_solved: Some(false) } => self.outline.describe("infeasible".into(), Ink::Cut),
            Progress::Leaf { is_solved: None } => {
                story.say("This node is left open.");
                self.outline.describe("open".into(), Ink::Faint);
            }
            _ => {}
        }
    }

    fn finish(&mut self, story: &mut Story, _: &Names) {
        self.outline.finish(story);
    }
}
