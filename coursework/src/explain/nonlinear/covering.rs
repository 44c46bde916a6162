//! Cylindrical decomposition by coverings: each sample, the roots by Sturm's sequence and bisection, each cell, and each
//! projection.

use std::cmp::Ordering;

use farkas_problem::{Rational, Term};
use farkas_solver::worked::{Condition, Enclosure, Progress, Sparse};
use farkas_solver::{Budget, Method};

use super::{Names, Part, Story};
use crate::notation::{commas, listing, set};
use crate::page::markup::{code, formula, math, name, number, plain};
use crate::picture::Cells;
use crate::polynomial::{self, enclosed, located};

/// A Sturm sequence with a polynomial of more letters than this is not written out.
const LONGEST_MEMBER: usize = 300;

type Counts = Vec<([Rational; 2], usize)>;

#[derive(Default)]
pub struct Covering {
    order: Vec<Term>,
    conditions: Vec<Condition>,
    /// The sample below the line that the last heading is about.
    line: Option<Vec<Enclosure>>,
    /// The isolations for the cell that is told next, and the polynomials whose isolation has been told.
    isolations: Vec<(Vec<Sparse>, Counts)>,
    isolated: Vec<Sparse>,
    picture: Option<Cells>,
    /// Another method has refuted the constraints, and the covering is only its certificate.
    is_silent: bool,
    is_started: bool,
    has_projected: bool,
}

fn changes(signs: &[Ordering]) -> usize {
    let signs: Vec<_> = signs.iter().filter(|sign| sign.is_ne()).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// Over an irrational sample the polynomials still hold its coordinates, and only the counts are shown.
fn sturm(story: &mut Story, x: Term, sequence: &[Sparse], counts: &Counts) {
    let terms = story.terms;
    let poly = polynomial::show(terms, &sequence[0]);
    if counts.iter().all(|count| count.1 == 0) {
        return story.say(format!("By its Sturm sequence, {poly} has no real root."));
    }
    story.say(format!("The roots of {poly} are isolated with its Sturm sequence."));
    let members: Vec<String> = sequence.iter().map(|poly| polynomial::show(terms, poly)).collect();
    if story.is_full || members.iter().all(|member| plain(member).len() <= LONGEST_MEMBER) {
        let line = |(place, member)| [formula!("{} = {member}", name(&format!("p{place}")))];
        story.table([""], members.iter().enumerate().map(line));
    } else {
        story.say(format!("Its {} polynomials are long. {} lists them.", members.len(), code("--full")));
    }
    let signs = |at: &Rational| -> Option<Vec<Ordering>> {
        let value = |poly: &Sparse| poly.given(|unknown| (unknown == x).then_some(at), &Budget::default()).ok();
        sequence
            .iter()
            .map(|poly| value(poly).filter(|rest| rest.degree() == 0).map(|rest| rest.offset().sign()))
            .collect()
    };
    let mut probes: Vec<&Rational> = counts.iter().flat_map(|count| &count.0).collect();
    probes.sort();
    probes.dedup();
    let probe = |at: &Rational| {
        let signs = signs(at)?;
        let shown: Vec<String> = signs.iter().map(|&sign| math(["−", "0", "+"][(sign as i8 + 1) as usize])).collect();
        Some([number(at), shown.join(" "), changes(&signs).to_string()])
    };
    let header = [story.term(x), "signs".into(), format!("sign changes {}", math("σ"))];
    story.table(header.each_ref().map(String::as_str), probes.into_iter().filter_map(probe));
    let is_split = |[low, high]: &[Rational; 2]| counts.iter().any(|(other, _)| other[0] == *low && other[1] < *high);
    let line = |(ends, count): &([Rational; 2], usize)| {
        let difference =
            signs(&ends[0]).zip(signs(&ends[1])).map(|(a, b)| format!("{} − {} = ", changes(&a), changes(&b)));
        [
            formula!("({}, {}]", number(&ends[0]), number(&ends[1])),
            formula!("{}{count}", difference.unwrap_or_default()),
            if is_split(ends) { "bisected" } else { ["dropped", "isolating"][usize::from(*count > 0)] }.into(),
        ]
    };
    story.table(["interval", "roots", ""], counts.iter().map(line));
}

impl Covering {
    fn sample(&self, story: &Story, sample: &[Enclosure]) -> String {
        commas(self.order.iter().zip(sample).map(|(&unknown, value)| located(story.terms, unknown, value)))
    }

    fn start(&mut self, story: &mut Story, names: &Names, order: &[Term], conditions: &[Condition]) {
        self.is_silent = story.method == Method::VirtualSubstitution;
        if self.is_silent {
            return story.say("No case is left, so there is no solution. A covering with cylindrical cells is the certificate of this.");
        }
        (self.order, self.conditions, self.line) = (order.to_vec(), conditions.to_vec(), None);
        let is_first = !std::mem::replace(&mut self.is_started, true);
        let labelled = conditions.iter().map(|condition| (condition, names.label(story, condition))).collect();
        self.picture = Cells::new(story.terms, order, labelled).filter(|_| is_first || !story.has_integers);
        if !story.has_integers {
            story.heading(1, "Cylindrical algebraic decomposition");
        }
        if is_first {
            story.say(format!(
                "Samples are chosen for {}. Where a sample fails, the whole cell around it is excluded, in which the polynomials \
                 at fault keep their signs. Only these cells are built.",
                order.iter().map(|&unknown| story.term(unknown)).collect::<Vec<_>>().join(", then ")
            ));
        }
    }

    /// Opens the section on the line above a sample, unless it is the one in hand.
    fn enter(&mut self, story: &mut Story, below: &[Enclosure]) {
        if self.line.replace(below.to_vec()).as_deref() != Some(below) && self.order.len() > 1 {
            let above = if below.is_empty() { String::new() } else { format!(" above {}", self.sample(story, below)) };
            let text = format!("The line of {}{above}", story.term(self.order[below.len()]));
            if story.has_integers { story.say(text + ":") } else { story.heading(2, text) }
        }
    }

    fn excluded(&mut self, story: &mut Story, cause: Option<String>, sample: &[Enclosure], cell: String) {
        let Some((last, below)) = sample.split_last() else { return };
        let x = self.order[below.len()];
        let cause = cause
            .inspect(|_| self.enter(story, below))
            .map(|label| format!("The sample {} violates {label}.", located(story.terms, x, last)));
        let mut isolations = std::mem::take(&mut self.isolations);
        isolations.retain(|(sequence, _)| !self.isolated.contains(&sequence[0]));
        let mut text = cause.map_or(String::new(), |cause| cause + " ");
        if !isolations.is_empty() && !text.is_empty() {
            story.say(std::mem::take(&mut text).trim_end());
        }
        for (sequence, counts) in isolations {
            sturm(story, x, &sequence, &counts);
            self.isolated.extend(sequence.into_iter().take(1).filter(|poly| poly.unknowns().len() == 1));
        }
        story.say(format!("{text}So the cell {cell} is excluded."));
    }
}

impl Part for Covering {
    fn tell(&mut self, story: &mut Story, names: &Names, progress: &Progress) {
        match progress {
            Progress::Covering { order, conditions } => self.start(story, names, order, conditions),
            _ if self.is_silent || self.order.is_empty() => {}
            Progress::Isolated { sequence, counts } => self.isolations.push((sequence.clone(), counts.clone())),
            Progress::Excluded { sample, ends, closed, violated } => {
                let x = self.order[sample.len() - 1];
                let cell = match ends {
                    [Some(low), Some(high)] if low == high => located(story.terms, x, low),
                    _ => {
                        let ends = ends.each_ref().map(|end| end.as_ref().map(|end| (enclosed(end), !closed)));
                        formula!("{} ∈ {}", story.term(x), polynomial::between(ends))
                    }
                };
                self.picture.iter_mut().for_each(|picture| picture.exclude(sample, ends, violated.is_some()));
                self.excluded(story, violated.map(|index| names.label(story, &self.conditions[index])), sample, cell);
            }
            Progress::Covered { sample, .. } if sample.is_empty() => {
                let line = story.term(self.order[0]);
                story.say(format!(
                    "The cells now cover the whole line of {line}, so these constraints have no real solution."
                ));
                self.finish(story, names);
            }
            Progress::Covered { sample, projection } => {
                let varying = projection.iter().filter(|poly| poly.degree() > 0);
                let factors = set(varying.map(|poly| polynomial::show(story.terms, poly)));
                let line = format!("{} above {}", story.term(self.order[sample.len()]), self.sample(story, sample));
                story.say(format!("The cells cover the line of {line}. Their projection has the factors {factors}."));
                if !std::mem::replace(&mut self.has_projected, true) {
                    story.say("These come from coefficients, discriminants and resultants. As long as they keep their signs, the same cells cover each line nearby.");
                }
            }
            Progress::Found(point) => {
                let sample: Vec<Enclosure> = point.iter().map(|entry| entry.1.clone()).collect();
                let values = listing(point.iter().map(|(unknown, value)| located(story.terms, *unknown, value)));
                story.say(format!("The sample with {values} satisfies every constraint."));
                self.picture.iter_mut().for_each(|picture| picture.solve(&sample));
                self.finish(story, names);
            }
            _ => {}
        }
    }

    fn finish(&mut self, story: &mut Story, _: &Names) {
        self.picture.take().iter().for_each(|picture| story.illustrate(|| picture.draw()));
        self.order.clear();
        self.isolations.clear();
    }
}
